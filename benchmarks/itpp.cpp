// The generator's baseline: prints the Rayleigh samples per second of each of IT++'s filtering
// generators at its best block size. Its sum-of-sinusoids generator is some fifty times slower.
// Usage: itpp DOPPLER_OVER_UPDATE_RATE
#include <itpp/itcomm.h>

#include <ctime>
#include <iostream>
#include <string>

template <typename Generator>
void report(const char* label, double doppler) {
  constexpr long kSamples = 1 << 22;
  double fastest = 0;
  Generator fading(doppler);
  fading.init();
  itpp::cvec samples;
  // The best of several rounds, so that neither the allocator nor a noisy host flatters fadectl.
  for (int trial = 0; trial < 18; ++trial) {
    const int bits = 12 + 2 * (trial % 6);
    const std::clock_t began = std::clock();
    for (long left = kSamples >> bits; left > 0; --left) fading.generate(1 << bits, samples);
    fastest = std::max(fastest, 1.0 * kSamples * CLOCKS_PER_SEC / (std::clock() - began));
  }
  std::cout << label << ' ' << static_cast<long>(fastest) << '\n';
}

int main(int, char** arguments) {
  const double doppler = std::stod(arguments[1]);
  report<itpp::FIR_Fading_Generator>("fir", doppler);
  report<itpp::IFFT_Fading_Generator>("ifft", doppler);
}
