"""Radios for a sweep of a flat channel's loss, made of radio.py's Radio.

    stay_up.py stay TX RX STATE
    stay_up.py visit TX RX

A radio that stays sends a tone whose phase counts its samples, and never ends. It must hear that
count as its own: any sample that is lost, repeated or out of step is a break. After each subframe it
writes what it has heard to the file STATE, as JSON.

A visitor sends silence, hears ten subframes, and prints the same. Its count may begin anywhere.
"""
import json
import os
import sys

PERIOD = 10007


def tone(first):
    return numpy.exp(2j * numpy.pi * (numpy.arange(first, first + SUBFRAME) % PERIOD) / PERIOD)


def listen(radio, stays):
    """Gives the state after each subframe that has the tone."""
    state = dict(samples=0, breaks=0, losses_db=[])
    offset = 1 if stays else None
    while True:
        at, heard = radio.read()
        radio.send(at + LEAD, tone(at + LEAD) * stays)
        if at < LEAD:
            continue
        gains = heard / tone(at)
        offset = offset or gains[0] / abs(gains[0])
        in_step = abs(gains / abs(gains) - offset) < 0.5 * 2 * numpy.pi / PERIOD
        state["breaks"] += int(numpy.count_nonzero(~in_step))
        state["samples"] += SUBFRAME
        losses_db = -20 * numpy.log10(abs(gains))
        state["loss_db"] = float(losses_db[-1])
        whole = numpy.rint(losses_db).astype(int)
        for loss_db in whole[numpy.diff(whole, prepend=(state["losses_db"] or [-1])[-1]) != 0]:
            state["losses_db"].append(int(loss_db))
        yield state


def main(mode, tx, rx, path=None):
    for state in listen(Radio(tx, rx), mode == "stay"):
        if path:
            with open(path + ".new", "w") as file:
                json.dump(state, file)
            os.replace(path + ".new", path)
        elif state["samples"] == 10 * SUBFRAME:
            print(json.dumps(state), flush=True)
            os._exit(0)


main(*sys.argv[1:])
