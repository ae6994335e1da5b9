# A base station and a handset with two antennas each, for the bench in benches/chamber.yaml.
# docs/tasks/over-the-air.md goes through the steps.
version: 2
seed: 18
duration: 113 s

nodes:                  # each antenna has a port on the sounder's switches, in this order
  - {name: gnb, role: tx, antennas: 2}
  - {name: ue, role: rx, antennas: 2, speed: 1 m/s}

defaults:
  fading: rayleigh
  taps: eva
  correlation: medium-a
