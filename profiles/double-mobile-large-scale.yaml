# Two people walk across a room: the harshest of the four measured scenarios.
version: 1
seed: 4
duration: 60 s

nodes:
  - {name: near, role: tx, speed: 1 m/s}
  - {name: far, role: rx, speed: 1.2 m/s}

defaults:
  motion: large-scale
  taps: tdla30          # a delay profile by name (see delays/), or the path of a CSV file
