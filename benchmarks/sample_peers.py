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


def noise(path, seconds):
    import numpy
    second = numpy.random.default_rng(1).normal(0, 0.5 ** 0.5, 2 * 23_040_000).astype("<f4")
    with open(path, "wb") as samples:
        for _ in range(int(seconds)):
            second.tofile(samples)


def zeromq(antennas, *emulate):
    """Sends 20 s of noise in subframes on each antenna, and prints the MS/s of each after the first 5 s."""
    import numpy
    import zmq
    antennas, start_s, seconds, rate = int(antennas), 5, 20, 23_040_000
    subframe = numpy.random.default_rng(1).normal(0, 0.5 ** 0.5, 2 * rate // 1000).astype("<f4")
    context = zmq.Context()
    senders = [context.socket(zmq.REP) for _ in range(antennas)]
    command = [*emulate, f"--sample-rate={rate}Hz", f"--duration={seconds}s"]
    for sender in senders:
        port = sender.bind_to_random_port("tcp://127.0.0.1")
        command += [f"--in=tcp://127.0.0.1:{port}", "--out=tcp://127.0.0.1:0"]

    def send():
        for _ in range(1000 * seconds):
            for each in senders:
                each.recv()
                each.send(subframe, copy=False)

    threading.Thread(target=send, daemon=True).start()
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as emulator:
        addresses = (line.split()[-1] for line in emulator.stderr if "serving" in line)
        counts = {context.socket(zmq.REQ): 0 for _ in range(antennas)}
        for receiver in counts:
            receiver.connect(next(addresses))
            receiver.send(b"\xff")

        def receive_until(samples):
            while min(counts.values()) < samples:
                receiver = min(counts, key=counts.get)
                counts[receiver] += len(receiver.recv(copy=False)) // 8
                receiver.send(b"\xff")
            return time.monotonic()

        began = receive_until(start_s * rate)
        print((seconds - start_s) * rate / (receive_until(seconds * rate) - began) / 1e6)
        emulator.stderr.read()
    context.destroy(linger=0)


{"gnuradio": gnuradio, "noise": noise, "zeromq": zeromq}[sys.argv[1]](*sys.argv[2:])
