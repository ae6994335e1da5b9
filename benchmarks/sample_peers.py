"""What "emulate" is measured beside and between. Run it through benchmarks/samples."""
import os
import subprocess
import sys
import threading
import time


def gnuradio():
    from gnuradio import blocks, filter, gr

    count = 100_000_000
    graph = gr.top_block()
    fir = filter.fir_filter_ccc(1, [0.25 + 0.25j] * 8)
    graph.connect(blocks.null_source(8), blocks.head(8, count), fir, blocks.null_sink(8))
    began = time.monotonic()
    graph.run()
    print("static-fir", count / (time.monotonic() - began))


def noise(path, seconds):
    import numpy
    second = numpy.random.default_rng(1).normal(0, 0.5 ** 0.5, 2 * 23_040_000).astype("<f4")
    with open(path, "wb") as samples:
        for _ in range(int(seconds)):
            second.tofile(samples)


def files(antennas, path, *emulate):
    """Fades the file on each antenna, and prints the MS/s of each while its second half is read. Needs Linux."""
    size = int(antennas) * os.path.getsize(path)
    ports = int(antennas) * [f"--in={path}", "--out=/dev/null"]
    with subprocess.Popen([*emulate, "--sample-rate=23.04MHz", *ports], stdout=subprocess.DEVNULL, stderr=subprocess.PIPE) as emulator:

        def read_until(share):
            while emulator.poll() is None:
                with open(f"/proc/{emulator.pid}/io") as counts:
                    read = int(counts.readline().split()[1])
                if read >= share * size:
                    return read, time.monotonic()
                time.sleep(0.01)
            sys.exit(emulator.stderr.read().decode())

        (first, began), (last, ended) = read_until(0.5), read_until(0.95)
        print((last - first) / 8 / int(antennas) / (ended - began) / 1e6)
        emulator.stderr.read()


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


{"gnuradio": gnuradio, "noise": noise, "files": files, "zeromq": zeromq}[sys.argv[1]](*sys.argv[2:])
