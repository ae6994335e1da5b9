# The direct link of a relay network fails and comes back. Does the route follow?
version: 1
seed: 22
duration: 60 s

nodes:
  - {name: source, speed: 0.3 m/s}
  - {name: relay}
  - {name: destination, speed: 0.3 m/s}

defaults:
  path_loss: 15 dB

timeline:               # an event changes both directions of a reciprocal link
  - {at: 10 s, link: source:destination, loss: 20 dB, over: 2 s}    # someone steps in the way
  - {at: 20 s, link: source:destination, block: true}               # a steel door shuts
  - {at: 30 s, node: relay, fading: double-rayleigh}                # the detour at its worst
  - {at: 40 s, link: '*', block: false, loss: 0 dB, fading: auto}   # all is as it was
