# srsRAN 4G over ZeroMQ, for the profile srsran-4g. docs/srsran.md has the radios' settings.
# The levels are for the stock tx_gain of 80 dB and 50 PRB, at full load.
version: 1
sample_rate: 23.04 MS/s

radios:
  - node: enb
    in: tcp://127.0.0.1:2000        # its tx_port
    out: tcp://127.0.0.1:2101       # its rx_port
    input_power: 65 dB
    full_load: true
    snr_bandwidth: 9 MHz            # 180 kHz for each PRB
  - node: ue
    in: tcp://127.0.0.1:2001
    out: tcp://127.0.0.1:2100
    input_power: 64 dB
    full_load: true
    snr_bandwidth: 9 MHz
    optional: true                  # the cell goes on while this UE is not running
