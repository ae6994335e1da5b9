# Shares the links of relay.yaml between two devices. Both are simulated here; on a real bench
# the URIs would be, say, tcp://10.0.0.5:5000 and serial:///dev/ttyUSB0?baud=921600.
version: 1
clock: main             # the master; this is the default, as it is the first timed device
max_skew: 10 ms

devices:
  - name: main
    uri: "sim:"
    links:
      - source:relay                                           # on channel 1
      - {link: "source:destination", channel: 4, offset: 1.5 dB}
  - name: board         # without a list of links, it plays what is left
    uri: "sim:?format=block16&drift=20ppm"
    update_rate: 500 Hz
