# A handset that is moved about a desk, heard by a fixed receiver: one link with one tap.
# This is the least that a profile needs. The carrier is 3.8 GHz and the update rate 1 kHz
# unless they are given, and the default fading is the measured scenario that fits the nodes.
version: 1
seed: 1
duration: 60 s

nodes:
  - {name: handset, role: tx, speed: 0.5 m/s}
  - {name: desk, role: rx}
