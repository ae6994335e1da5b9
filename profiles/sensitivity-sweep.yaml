# A sensitivity test: the loss rises by 1 dB every 2 s, under the measured fading.
# Run your packet counter beside it:  fadectl run sensitivity-sweep -- ./count-packets.sh
version: 1
seed: 21
duration: 90 s

nodes:
  - {name: generator, role: tx, speed: 1 m/s}
  - {name: dut, role: rx}

defaults:
  path_loss: 20 dB

timeline:
  # A timeline's loss comes on top of the path loss. Without "steps", the ramp is smooth.
  - {at: 5 s, link: generator:dut, loss: 40 dB, over: 80 s, steps: 40}
