#!/usr/bin/python3
"""A GMSK packet modem made of GNU Radio's blocks, for files of complex64 samples.

A packet is a preamble, an access code, its length, its payload and a CRC-32. The receiver filters,
demodulates with a frequency discriminator, recovers the symbol clock, and counts the good CRCs.

    ./modem.py send sent.cf32
    fadectl sweep walk.yaml -o gmsk --sample-rate 100kHz --in sent.cf32 --out received.cf32 \\
      --seeds 1..5 --loss 15dB..33dB --loss-step 6dB --require 'per<=0.2@15dB' \\
      -- ./modem.py receive received.cf32 --noise -35
"""
import argparse
import json
import random

from gnuradio import analog, blocks, digital, gr
from gnuradio import filter as filters

SAMPLES_PER_BIT = 4
PACKETS = 500
PAYLOAD_BYTES = 16
PREAMBLE = [0x55] * 4
ACCESS_CODE = digital.packet_utils.default_access_code
ACCESS_CODE_ERRORS = 8
LENGTH_TAG = "length"


def tagged_bytes(graph, data, length):
    """Returns a block that gives the data in packets of that length."""
    tagger = blocks.stream_to_tagged_stream(gr.sizeof_char, 1, length, LENGTH_TAG)
    graph.connect(blocks.vector_source_b(list(data)), tagger)
    return tagger


def send(arguments):
    graph = gr.top_block()
    payloads = random.Random(0).randbytes(PACKETS * PAYLOAD_BYTES)
    crc = digital.crc32_bb(False, LENGTH_TAG)
    header = digital.protocol_formatter_bb(digital.header_format_default(ACCESS_CODE, 0), LENGTH_TAG)
    packets = blocks.tagged_stream_mux(gr.sizeof_char, LENGTH_TAG)
    graph.connect(tagged_bytes(graph, payloads, PAYLOAD_BYTES), crc)
    graph.connect(tagged_bytes(graph, PREAMBLE * PACKETS, len(PREAMBLE)), (packets, 0))
    graph.connect(crc, header, (packets, 1))
    graph.connect(crc, (packets, 2))
    # Some more bits after each packet push its last ones through the filters.
    graph.connect(tagged_bytes(graph, PREAMBLE * PACKETS, len(PREAMBLE)), (packets, 3))
    graph.connect(packets, digital.gmsk_mod(SAMPLES_PER_BIT), blocks.file_sink(gr.sizeof_gr_complex, arguments.file))
    graph.run()


def receive(arguments):
    graph = gr.top_block()
    noisy = blocks.add_cc()
    noise = analog.noise_source_c(analog.GR_GAUSSIAN, 10 ** (arguments.noise / 20), arguments.noise_seed)
    good = blocks.vector_sink_b()
    graph.connect(blocks.file_source(gr.sizeof_gr_complex, arguments.file), (noisy, 0))
    graph.connect(noise, (noisy, 1))
    graph.connect(
        noisy,
        filters.fir_filter_ccf(1, filters.firdes.low_pass(1, SAMPLES_PER_BIT, 0.55, 0.3)),
        digital.gmsk_demod(SAMPLES_PER_BIT),
        digital.correlate_access_code_bb_ts(ACCESS_CODE, ACCESS_CODE_ERRORS, LENGTH_TAG),
        blocks.repack_bits_bb(1, 8, LENGTH_TAG, False, gr.GR_MSB_FIRST),
        digital.crc32_bb(True, LENGTH_TAG),
        good,
    )
    graph.run()
    lost = PACKETS - len(good.data()) // PAYLOAD_BYTES
    print(json.dumps({"per": lost / PACKETS}))


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    commands = parser.add_subparsers(required=True)
    sender = commands.add_parser("send", help="writes the samples of %d packets" % PACKETS)
    sender.add_argument("file")
    sender.set_defaults(run=send)
    receiver = commands.add_parser("receive", help="prints the packet error rate as JSON")
    receiver.add_argument("file")
    receiver.add_argument("--noise", type=float, default=-50, help="its own, in dB against the sent signal")
    receiver.add_argument("--noise-seed", type=int, default=random.randrange(1, 2**31), help="default: a new one")
    receiver.set_defaults(run=receive)
    arguments = parser.parse_args()
    arguments.run(arguments)


if __name__ == "__main__":
    main()
