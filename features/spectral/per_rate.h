#ifndef TIMBREL_FEATURES_SPECTRAL_PER_RATE_H_
#define TIMBREL_FEATURES_SPECTRAL_PER_RATE_H_

#include <map>
#include <mutex>

namespace timbrel {

// The result of the lambda `make`, such as a filter bank, which is made once for each sample rate
// and kept until the program ends. The lambda may depend on nothing else. Thread-safe.
template <typename Make>
const auto& OncePerRate(int sample_rate_hz, const Make& make) {
  static std::mutex mutex;
  static auto* const made = new std::map<int, decltype(make())>();
  const std::lock_guard lock(mutex);
  const auto found = made->find(sample_rate_hz);
  return (found != made->end() ? found : made->emplace(sample_rate_hz, make()).first)->second;
}

}  // namespace timbrel

#endif  // TIMBREL_FEATURES_SPECTRAL_PER_RATE_H_
