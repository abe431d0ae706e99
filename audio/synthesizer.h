#ifndef TIMBREL_AUDIO_SYNTHESIZER_H_
#define TIMBREL_AUDIO_SYNTHESIZER_H_

#include <memory>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "audio/audio.h"

namespace timbrel {

// Plays single notes from a General MIDI SoundFont (FluidSynth), dry. One thread at a time.
class Synthesizer {
 public:
  struct Note {
    int program = 0;  // From 0; with `drums`, the kit.
    bool drums = false;
    int key = 60;
    int velocity = 100;
    double onset_s = 0;
    double hold_s = 1;    // From the onset to the key's release.
    double length_s = 2;  // Of the clip.
  };

  static absl::StatusOr<std::unique_ptr<Synthesizer>> Create(const std::string& soundfont_path);
  ~Synthesizer();

  // Mono, and all zeroes where the SoundFont has no such sound.
  absl::StatusOr<std::vector<float>> Render(const Note& note,
                                            int sample_rate_hz = kDefaultSampleRateHz);

 private:
  struct Engine;
  explicit Synthesizer(std::unique_ptr<Engine> engine);

  std::unique_ptr<Engine> engine_;
};

}  // namespace timbrel

#endif  // TIMBREL_AUDIO_SYNTHESIZER_H_
