# Four radios that all send and receive: 12 links. The two directions between a pair are
# equal, as they are on the air, and an override of one holds for both.
version: 1
seed: 21
duration: 60 s

nodes:
  - {name: gateway}
  - {name: sensor}
  - {name: robot, speed: 0.8 m/s}
  - {name: tablet, speed: 1.2 m/s}

defaults:
  motion: large-scale
  path_loss: 20 dB
  taps: tdl-a           # tdl-a to tdl-e are scaled to the RMS delay spread that you give
  delay_spread: 30 ns

links:
  # Between static nodes, only people who pass by move the channel.
  - {from: gateway, to: sensor, fading: {k_factor: 6 dB}, ambient_doppler: 2 Hz}
  # Directions that use different frequencies fade independently.
  - {from: robot, to: tablet, reciprocal: false, path_loss: 26 dB}
