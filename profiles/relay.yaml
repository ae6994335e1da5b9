# A source reaches a destination both directly and through a relay that someone carries.
# The roles leave three links: source:relay, source:destination and relay:destination.
version: 1
seed: 11
duration: 60 s

nodes:
  - {name: source, role: tx, speed: 0.3 m/s}
  - {name: relay, speed: 1 m/s}              # the default role is both
  - {name: destination, role: rx}

defaults:
  path_loss: 10 dB
  taps:
    - {delay: 0 ns, power: 0 dB}
    - {delay: 60 ns, power: -5 dB}

links:                  # any default can be overridden for a single link
  - from: source
    to: destination
    path_loss: 25 dB
    fading: double-rayleigh                  # round a corner, with no line of sight
