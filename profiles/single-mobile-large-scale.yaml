# A person walks across a room, heard by a fixed receiver: one link with three taps.
version: 1
seed: 2
duration: 60 s

nodes:
  - {name: walker, role: tx, speed: 1 m/s}   # km/h works too
  - {name: desk, role: rx}

defaults:
  motion: large-scale
  taps:                 # powers are relative: they are scaled to a sum of 1
    - {delay: 0 ns, power: 0 dB}
    - {delay: 50 ns, power: -4 dB}
    - {delay: 120 ns, power: -10 dB}
