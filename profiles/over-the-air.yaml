# Two handsets and two access points for the bench in benches/over-the-air.yaml.
# docs/tasks/over-the-air.md goes through the steps.
version: 1
seed: 31
duration: 113 s

nodes:                  # senders and receivers are on the switches' ports in this order
  - {name: phone1, role: tx, speed: 1 m/s}
  - {name: phone2, role: tx, speed: 0.5 m/s}
  - {name: ap1, role: rx, base_station: true}
  - {name: ap2, role: rx, base_station: true}

defaults:
  taps: tgn-b
