"""What "emulate" is measured beside and between. Run it through benchmarks/samples."""
import subprocess
import sys
import threading
import time


def gnuradio():
    from gnuradio import blocks, channels, filter, gr
    taps = 8
    contenders = {
        "selective-fading": (2_000_000, channels.selective_fading_model(
            8, 1e-5, False, 4, 1, [float(lag) for lag in range(taps)], [taps ** -0.5] * taps, taps)),
        "static-fir": (100_000_000, filter.fir_filter_ccc(1, [0.25 + 0.25j] * taps)),
    }
    for name, (count, block) in contenders.items():
        graph = gr.top_block()
        graph.connect(blocks.null_source(8), blocks.head(8, count), block, blocks.null_sink(8))
        began = time.monotonic()
        graph.run()
        print(name, count / (time.monotonic() - began))


def zeromq(fadectl, profile):
    import zmq
    subframe = b"\0\0\x80\x3f" * 2 * 23_040
    seconds = 20
    context = zmq.Context()
    sender = context.socket(zmq.REP)
    port = sender.bind_to_random_port("tcp://127.0.0.1")

    def send():
        for _ in range(1000 * seconds):
            sender.recv()
            sender.send(subframe, copy=False)

    threading.Thread(target=send).start()
    command = [fadectl, "emulate", profile, "--sample-rate=23.04MHz", f"--duration={seconds}s",
               f"--in=tcp://127.0.0.1:{port}", "--out=tcp://127.0.0.1:0"]
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as emulator:
        receiver = context.socket(zmq.REQ)
        receiver.connect(next(line for line in emulator.stderr if "serving" in line).split()[-1])
        began, count = time.monotonic(), 0
        while count < seconds * 23_040_000:
            receiver.send(b"\xff")
            count += len(receiver.recv(copy=False)) // 8
        print(f"  {count / (time.monotonic() - began) / 1e6:.0f} MS/s")
        emulator.stderr.read()


{"gnuradio": gnuradio, "zeromq": zeromq}[sys.argv[1]](*sys.argv[2:])
