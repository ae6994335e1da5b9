# An emulator whose four paths reach the radios through cables, antennas and a chamber, and so
# with unequal losses. Here all of that is simulated, and "loss" gives each channel's.
version: 1

devices:
  - name: emulator
    uri: "sim:?loss=3dB,7.5dB,11dB,5.2dB"

sounder:
  device: emulator      # the simulated emulator has a sounder of its own
  # With real parts it would be:
  #   analyser: pna://10.0.0.7?if-bandwidth=100kHz&power=-10dBm
  #   sender_switch: minicircuits-switch://10.0.0.8?type=sp4t&switch=A
  #   receiver_switch: scpi-switch://10.0.0.9?channels=1011,1012
