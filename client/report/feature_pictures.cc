#include "client/report/feature_pictures.h"

#include <algorithm>
#include <cmath>

#include "absl/strings/str_format.h"
#include "audio/codecs/decode.h"
#include "client/report/figure.h"

namespace timbrel {
namespace {

constexpr double kPlotLeft = 80;
constexpr double kPlotWidth = 820;
constexpr int kPictureWidth = 990;
constexpr double kPanelGap = 72;

// What one panel shows.
struct View {
  std::string title;
  Matrix values;  // One column is drawn as a line.
  Figure::Axis y;
  std::string unit;
  double low = 0;
  double high = 0;  // The values' own range if equal to `low`.

  double height() const { return values.cols() == 1 ? 90 : 200; }
};

Matrix EveryNthColumn(const Matrix& all, int first, int step, int count) {
  Matrix part(all.rows(), count);
  for (int n = 0; n < all.rows(); ++n) {
    for (int c = 0; c < count; ++c) part(n, c) = all(n, first + c * step);
  }
  return part;
}

View InDecibels(View view, float per_decade) {
  const float top = std::max(1e-30F, std::ranges::max(view.values.values()));
  for (float& value : view.values.values())
    value = per_decade * std::log10(std::max(value / top, 1e-10F));
  return {view.title, view.values, view.y, "dB", -60, 0};
}

std::vector<View> ViewsOf(const std::string& kind, const v1::ExtractFeaturesResponse& features) {
  const Matrix all(features.columns_size(), {features.values().begin(), features.values().end()});
  const auto counted = [](const std::string& title, int first, int count) {
    return Figure::Axis{title, first - 0.5, first + count - 0.5};
  };
  const auto& hz = features.frequencies_hz();
  const double half_bin = hz.size() < 2 ? 1.03 : std::sqrt(hz[1] / hz[0]);
  const Figure::Axis frequency = hz.empty() ? Figure::Axis()
                                            : Figure::Axis{"frequency (Hz)", hz[0] / half_bin,
                                                           hz[hz.size() - 1] * half_bin, true};
  if (kind == "cqt") return {InDecibels({"Constant-Q spectrogram", all, frequency}, 20)};
  if (kind == "hcqt")
    return {InDecibels({"Hierarchical constant-Q spectrogram", all, frequency}, 20)};
  if (kind == "cqt-envelope")
    return {InDecibels({"Pitch-independent envelope", all, frequency}, 10)};
  if (kind == "cqt-pitch") return {{"Energy-normalised pitch component", all, frequency, "", 0, 1}};
  if (kind == "cqt-sec")
    return {InDecibels(
        {"CQT-SEC: the envelope at the harmonics", all, counted("harmonic", 1, all.cols())}, 10)};
  if (kind == "mfcc" || kind == "cepstrum") {
    const bool mfcc = kind == "mfcc";
    if (all.cols() == 1) return {{features.columns(0), all}};
    return {{mfcc ? "MFCC, without c0" : "Real cepstrum, from quefrency 1",
             EveryNthColumn(all, 1, 1, all.cols() - 1),
             counted(mfcc ? "coefficient" : "quefrency (samples)", 1, all.cols() - 1), "",
             mfcc ? 0 : -0.05, mfcc ? 0 : 0.2}};
  }
  if (kind == "bark") {
    const auto plane = [&](const char* title, int first, const char* unit) {
      return View{title, EveryNthColumn(all, first, 3, 32), counted("Bark band", 1, 32), unit};
    };
    return {plane("Slope over frequency (a)", 0, "dB/Hz"), plane("Slope over time (b)", 1, "dB/s"),
            plane("Offset (c)", 2, "dB")};
  }
  std::vector<View> views;
  for (int c = 0; c < all.cols(); ++c)
    views.push_back({features.columns(c), EveryNthColumn(all, c, 1, 1)});
  return views;
}

// The least and the greatest sample for each pixel.
void DrawWave(Figure& figure, const std::vector<float>& samples, const char* colour) {
  std::vector<double> times;
  std::vector<double> values;
  const size_t step = 1 + static_cast<size_t>(static_cast<double>(samples.size()) / kPlotWidth);
  for (size_t i = 0; i < samples.size(); i += step) {
    const auto [low, high] =
        std::ranges::minmax(std::span(samples).subspan(i, std::min(step, samples.size() - i)));
    times.insert(times.end(), 2, static_cast<double>(i) / kDefaultSampleRateHz);
    values.insert(values.end(), {low, high});
  }
  figure.Line(times, values, colour);
}

}  // namespace

std::string DrawFeatures(const std::string& title, std::span<const NamedFeatures> all) {
  std::vector<View> views;
  for (const NamedFeatures& named : all)
    std::ranges::move(ViewsOf(named.kind, named.features), std::back_inserter(views));
  double height = 50;
  for (const View& view : views) height += view.height() + kPanelGap;
  const std::vector<double> times(all[0].features.times_s().begin(),
                                  all[0].features.times_s().end());
  const double half_hop = times.size() < 2 ? 0.01 : times[1] / 2;
  Figure figure(kPictureWidth, static_cast<int>(height), title);
  double top = 66;
  for (View& view : views) {
    if (view.low == view.high) {
      view.low = std::ranges::min(view.values.values());
      view.high = std::ranges::max(view.values.values());
    }
    const bool line = view.values.cols() == 1;
    figure.Panel({kPlotLeft, top, kPlotWidth, view.height()}, view.title,
                 {"time (s)", -half_hop, times.back() + half_hop},
                 line ? Figure::Axis{"", view.low, view.high} : view.y);
    if (line) {
      figure.Line(times,
                  std::vector<double>(view.values.values().begin(), view.values.values().end()),
                  SeriesColour(0));
    } else {
      figure.Heatmap(view.values, view.low, view.high, view.unit);
    }
    top += view.height() + kPanelGap;
  }
  return figure.Svg();
}

std::string DrawPartials(const std::string& title, const v1::TrackPartialsResponse& partials) {
  const Figure::Axis time{"time (s)", 0, partials.audio().duration_s()};
  float loudest = 1e-9F;
  float lowest_hz = 1000;
  for (const v1::Partial& partial : partials.partials()) {
    loudest = std::max(loudest, std::ranges::max(partial.amplitudes()));
    lowest_hz = std::min(lowest_hz, std::ranges::min(partial.frequencies_hz()));
  }
  Figure figure(kPictureWidth - 60, 770, title);
  figure.Panel({kPlotLeft, 66, kPlotWidth, 400}, "Partial tracks; louder ones are darker", time,
               {"frequency (Hz)", 0.85 * lowest_hz, 8000, true});
  for (const v1::Partial& partial : partials.partials()) {
    const double level_db = 20 * std::log10(std::ranges::max(partial.amplitudes()) / loudest);
    figure.Line(
        std::vector(partial.times_s().begin(), partial.times_s().end()),
        std::vector<double>(partial.frequencies_hz().begin(), partial.frequencies_hz().end()),
        SeriesColour(0), std::max(0.12, 1 + level_db / 55));
  }
  const AudioLimits own_audio{.max_bytes = INT64_MAX, .max_seconds = 1e9};
  const std::vector<float> resynthesis =
      DecodeAudio(partials.resynthesis(), own_audio).value_or(Audio()).samples;
  double peak = 1e-6;
  for (const float sample : resynthesis) peak = std::max<double>(peak, 1.3 * std::abs(sample));
  figure.Panel({kPlotLeft, 540, kPlotWidth, 180},
               absl::StrFormat("The residual is at %.1f dB", partials.residual_db()), time,
               {"amplitude", -peak, peak});
  DrawWave(figure, resynthesis, SeriesColour(0));
  DrawWave(figure, DecodeAudio(partials.residual(), own_audio).value_or(Audio()).samples,
           SeriesColour(1));
  figure.Legend("resynthesis", SeriesColour(0));
  figure.Legend("residual", SeriesColour(1));
  return figure.Svg();
}

}  // namespace timbrel
