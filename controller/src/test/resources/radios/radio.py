"""A radio that keeps lock step over libzmq, as srsRAN's do. The other scripts here are run after it."""
import queue
import threading

import numpy
import zmq

SUBFRAME = 1920
LEAD = 4 * SUBFRAME


class Radio:
    """Takes its sent sample n and its received sample n to be simultaneous."""

    def __init__(self, tx, rx):
        self.context = zmq.Context()
        self.txs = []
        for address in tx.split(","):
            self.txs.append(self.context.socket(zmq.REP))
            self.txs[-1].bind(address)
        self.sent = self.now = 0
        self.replies = {address: queue.Queue() for address in rx.split(",")}
        self.unread = {address: numpy.zeros(0, "c8") for address in self.replies}
        for address in self.replies:
            threading.Thread(target=self.ask_ahead, args=[address], daemon=True).start()

    def ask_ahead(self, address):
        rx = self.context.socket(zmq.REQ)
        rx.connect(address)
        while True:
            rx.send(b"\xff")
            self.replies[address].put(numpy.frombuffer(rx.recv(), "c8"))

    def send(self, at, samples):
        for block in numpy.zeros(max(0, at - self.sent)), samples:
            if len(block):
                for tx in self.txs:
                    tx.recv()
                    tx.send((numpy.asarray(block) / len(self.txs)).astype("c8").tobytes())
                self.sent += len(block)

    def read(self):
        """Gives the next subframe and its time, after padding what is sent to its end."""
        self.now += SUBFRAME
        self.send(self.now, [])
        return self.now - SUBFRAME, sum(map(self.take, self.replies)) / len(self.replies)

    def take(self, address):
        unread = self.unread[address]
        while len(unread) < SUBFRAME:
            unread = numpy.concatenate([unread, self.replies[address].get()])
        self.unread[address] = unread[SUBFRAME:]
        return unread[:SUBFRAME]
