#ifndef TIMBREL_BASE_RANDOM_H_
#define TIMBREL_BASE_RANDOM_H_

#include <cmath>
#include <cstdint>
#include <numbers>
#include <random>
#include <vector>

namespace timbrel {

// Seeded draws that are the same with every standard library, unlike its distributions.
class Random {
 public:
  explicit Random(uint64_t seed, uint64_t stream = 0)
      : engine_(seed * 0x9E3779B97F4A7C15 + stream) {}

  double Uniform(double low = 0, double high = 1) {
    return low + (high - low) * static_cast<double>(engine_() >> 11) * 0x1p-53;
  }
  // From 0 to `count` - 1.
  int Below(size_t count) { return static_cast<int>(engine_() % count); }
  bool Chance(double probability) { return Uniform() < probability; }
  // Bell-shaped, with a variance of 1: the sum of four uniform draws.
  float Noise() {
    const uint64_t bits = engine_();
    const auto sum = static_cast<float>((bits & 0xFFFF) + (bits >> 16 & 0xFFFF) +
                                        (bits >> 32 & 0xFFFF) + (bits >> 48));
    return (sum * 0x1p-16F - 2) * std::numbers::sqrt3_v<float>;
  }

  template <typename T>
  void Shuffle(std::vector<T>& items) {
    for (size_t i = items.size(); i > 1; --i) std::swap(items[i - 1], items[Below(i)]);
  }

 private:
  std::mt19937_64 engine_;
};

}  // namespace timbrel

#endif  // TIMBREL_BASE_RANDOM_H_
