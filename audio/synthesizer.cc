#include "audio/synthesizer.h"

#include <fluidsynth.h>

#include <algorithm>
#include <cmath>
#include <filesystem>

#include "absl/strings/str_cat.h"
#include "audio/audio.h"
#include "audio/resampler.h"
#include "base/shared_library.h"
#include "base/status_macros.h"

namespace timbrel {
namespace {

// FluidSynth interpolates without a low-pass filter, so the analysis rate itself would alias.
constexpr int kRenderRateHz = 48000;

struct FluidApi {
  SharedLibrary library{"libfluidsynth.so.3", "libfluidsynth3"};
  TIMBREL_IMPORT(library, new_fluid_settings);
  TIMBREL_IMPORT(library, delete_fluid_settings);
  TIMBREL_IMPORT(library, fluid_settings_setint);
  TIMBREL_IMPORT(library, fluid_settings_setnum);
  TIMBREL_IMPORT(library, new_fluid_synth);
  TIMBREL_IMPORT(library, delete_fluid_synth);
  TIMBREL_IMPORT(library, fluid_is_soundfont);
  TIMBREL_IMPORT(library, fluid_set_log_function);
  TIMBREL_IMPORT(library, fluid_synth_sfload);
  TIMBREL_IMPORT(library, fluid_synth_program_select);
  TIMBREL_IMPORT(library, fluid_synth_noteon);
  TIMBREL_IMPORT(library, fluid_synth_noteoff);
  TIMBREL_IMPORT(library, fluid_synth_all_sounds_off);
  TIMBREL_IMPORT(library, fluid_synth_write_float);

  FluidApi() {
    if (!library.status().ok()) return;
    for (int level = 0; level < LAST_LOG_LEVEL; ++level)
      fluid_set_log_function(level, nullptr, nullptr);
  }
};

const FluidApi& Fluid() {
  static const FluidApi api;
  return api;
}

}  // namespace

struct Synthesizer::Engine {
  std::unique_ptr<fluid_settings_t, void (*)(fluid_settings_t*)> settings{
      Fluid().new_fluid_settings(), Fluid().delete_fluid_settings};
  std::unique_ptr<fluid_synth_t, void (*)(fluid_synth_t*)> synth{nullptr,
                                                                 Fluid().delete_fluid_synth};
  int font = 0;
  std::pair<int, int> preset = {-1, -1};  // Bank and program.
  bool has_preset = false;

  // Appends the next `seconds`, in whole blocks so that no note leaks into the next.
  void Play(double seconds, std::vector<float>& mono) const {
    constexpr int kFluidBlock = 64;
    const int size =
        kFluidBlock *
        static_cast<int>(std::ceil(std::max(0.0, seconds) * kRenderRateHz / kFluidBlock));
    std::vector<float> left(size);
    std::vector<float> right(size);
    Fluid().fluid_synth_write_float(synth.get(), size, left.data(), 0, 1, right.data(), 0, 1);
    for (int i = 0; i < size; ++i) left[i] = 0.5F * (left[i] + right[i]);
    mono.insert(mono.end(), left.begin(), left.end());
  }
};

Synthesizer::Synthesizer(std::unique_ptr<Engine> engine) : engine_(std::move(engine)) {}
Synthesizer::~Synthesizer() = default;

absl::StatusOr<std::unique_ptr<Synthesizer>> Synthesizer::Create(
    const std::string& soundfont_path) {
  const FluidApi& fluid = Fluid();
  TIMBREL_RETURN_IF_ERROR(fluid.library.status());
  if (std::error_code error; !std::filesystem::exists(soundfont_path, error)) {
    return absl::NotFoundError(absl::StrCat(soundfont_path, ": no such file"));
  }
  if (fluid.fluid_is_soundfont(soundfont_path.c_str()) == 0) {
    return absl::InvalidArgumentError(
        absl::StrCat(soundfont_path, ": not a SoundFont (.sf2 or .sf3)"));
  }
  auto engine = std::make_unique<Engine>();
  fluid.fluid_settings_setnum(engine->settings.get(), "synth.sample-rate", kRenderRateHz);
  fluid.fluid_settings_setnum(engine->settings.get(), "synth.gain", 0.8);
  for (const char* setting : {"synth.reverb.active", "synth.chorus.active", "synth.lock-memory"}) {
    fluid.fluid_settings_setint(engine->settings.get(), setting, 0);
  }
  fluid.fluid_settings_setint(engine->settings.get(), "synth.dynamic-sample-loading", 1);
  engine->synth.reset(fluid.new_fluid_synth(engine->settings.get()));
  if (engine->synth == nullptr) return absl::InternalError("cannot start FluidSynth");
  engine->font = fluid.fluid_synth_sfload(engine->synth.get(), soundfont_path.c_str(), 0);
  if (engine->font == FLUID_FAILED) {
    return absl::InvalidArgumentError(absl::StrCat(soundfont_path, ": the SoundFont is damaged"));
  }
  return std::unique_ptr<Synthesizer>(new Synthesizer(std::move(engine)));
}

absl::StatusOr<std::vector<float>> Synthesizer::Render(const Note& note, int sample_rate_hz) {
  const FluidApi& fluid = Fluid();
  fluid_synth_t* synth = engine_->synth.get();
  constexpr int kDrumBank = 128;
  // Selecting a program anew would load its samples anew.
  const std::pair preset(note.drums ? kDrumBank : 0, note.program);
  if (preset != engine_->preset) {
    engine_->preset = preset;
    engine_->has_preset = fluid.fluid_synth_program_select(synth, 0, engine_->font, preset.first,
                                                           preset.second) == FLUID_OK;
  }
  std::vector<float> mono(std::lround(note.onset_s * kRenderRateHz));
  if (engine_->has_preset) {
    const double sounding_s = note.length_s - note.onset_s;
    fluid.fluid_synth_noteon(synth, 0, note.key, note.velocity);
    engine_->Play(std::min(note.hold_s, sounding_s), mono);
    fluid.fluid_synth_noteoff(synth, 0, note.key);
    engine_->Play(sounding_s - note.hold_s, mono);
    fluid.fluid_synth_all_sounds_off(synth, 0);
    std::vector<float> discarded;
    engine_->Play(0.01, discarded);
  }
  mono.resize(std::lround(note.length_s * kRenderRateHz));
  return Resample(mono, kRenderRateHz, sample_rate_hz);
}

}  // namespace timbrel
