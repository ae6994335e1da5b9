# The set-up of Gan et al. (2011): 8 senders and 8 receivers in an office, some carried and
# some on desks, for 113 s at 3.8 GHz. Every sender is linked to every receiver: 64 links.
#
#   fadectl check profiles/office-8x8.yaml     says what this file amounts to
#   fadectl run profiles/office-8x8.yaml       plays it
#
# docs/profiles.md lists every key.
version: 1
seed: 7                 # the same seed always gives the same channel
carrier: 3.8 GHz        # with the speeds, it sets the Doppler: 1 m/s is 12.68 Hz
update_rate: 1 kHz      # frames of coefficients per second
duration: 113 s

nodes:                  # a node without a speed is static
  - {name: tx1, role: tx, speed: 1 m/s}
  - {name: tx2, role: tx, speed: 1 m/s}
  - {name: tx3, role: tx, speed: 0.5 m/s}
  - {name: tx4, role: tx, speed: 0.5 m/s}
  - {name: tx5, role: tx}
  - {name: tx6, role: tx}
  - {name: tx7, role: tx}
  - {name: tx8, role: tx}
  - {name: rx1, role: rx, speed: 1 m/s}
  - {name: rx2, role: rx, speed: 1 m/s}
  - {name: rx3, role: rx, speed: 0.5 m/s}
  - {name: rx4, role: rx, speed: 0.5 m/s}
  - {name: rx5, role: rx}
  - {name: rx6, role: rx}
  - {name: rx7, role: rx}
  - {name: rx8, role: rx}

defaults:               # settings for every link
  # "measured" picks by mobility: the paper's double-mobile table if both ends move, its
  # single-mobile table if one does, and Ricean fading with K = 10 dB if neither does.
  fading: measured
  motion: small-scale   # within 1 m²; large-scale is across a room
  taps: tgn-b           # the paper gives no delay profile; this is an indoor one of 9 taps
