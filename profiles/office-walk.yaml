# Someone carries a handset down a corridor, waits at a desk and walks back, past two access points.
version: 1
seed: 23
duration: 70 s

nodes:
  - {name: ap-west, position: [0 m, 4 m, 2.5 m]}
  - {name: ap-east, position: [24 m, 4 m, 2.5 m]}
  - name: handset
    speed: 1 m/s                                  # for the Doppler, and for waypoints without a time
    position: [1 m, 0 m, 1 m]
    waypoints:
      - [22 m, 0 m, 1 m]
      - [22 m, -6 m, 1 m]
      - {at: 40 s, position: [22 m, -6 m, 1 m]}   # the same place again: wait there until 40 s
      - [22 m, 0 m, 1 m]
      - [1 m, 0 m, 1 m]

defaults:               # example figures, not the paper's
  motion: large-scale
  taps: tgn-b
  path_loss: {exponent: 3}                        # from the free-space loss at 1 m
  shadowing: {static: 4 dB, dynamic: 3 dB, decorrelation_distance: 2 m}
