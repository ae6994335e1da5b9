# srsRAN Project's gNB and a UE over ZeroMQ, for the profile srsran-5g-2x2. docs/srsran.md has
# the radios' settings. The levels are for 20 MHz at 30 kHz (51 PRB) and a tx_gain of 0, at full load.
version: 1
sample_rate: 23.04 MS/s

radios:
  - node: gnb
    in: ['tcp://127.0.0.1:2000', 'tcp://127.0.0.1:2002']      # its tx_port0 and tx_port1
    out: ['tcp://127.0.0.1:2101', 'tcp://127.0.0.1:2103']     # its rx_port0 and rx_port1
    input_power: -15 dB             # of each antenna: the stock back-off of 12 dB is for both together
    full_load: true
    snr_bandwidth: 18.36 MHz        # 360 kHz for each PRB
    noise_power: -90 dB             # leave it out for --snr to hold here too, once the UE has its input_power
    full_scale: 1
  - node: ue
    in: ['tcp://127.0.0.1:2001', 'tcp://127.0.0.1:2003']
    out: ['tcp://127.0.0.1:2100', 'tcp://127.0.0.1:2102']
    snr_bandwidth: 18.36 MHz
    full_scale: 1
    optional: true                  # the cell goes on while this UE is not running
