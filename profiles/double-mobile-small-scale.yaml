# Two handsets that are both moved about their desks: one link with two taps.
version: 1
seed: 3
duration: 60 s

nodes:
  - {name: left, role: tx, speed: 0.5 m/s}
  - {name: right, role: rx, speed: 0.5 m/s}

defaults:
  # A scenario can be named outright. So can rayleigh, double-rayleigh, none,
  # {k_factor: 6 dB}, {a: 0.3, b: 0.2}, or the path of a table like those in fading/.
  fading: double-mobile-small-scale
  crossfade: 10 ms      # how long a change of state takes; 0 ms is the paper's hard switch
  taps:
    - {delay: 0 ns, power: 0 dB}
    - {delay: 100 ns, power: -3 dB}
