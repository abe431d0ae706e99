#include "server/feature_kinds.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <map>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "absl/strings/str_join.h"
#include "audio/codecs/sndfile_codec.h"
#include "base/status_macros.h"
#include "features/spectral/bark_regression.h"
#include "features/spectral/cepstrum.h"
#include "features/spectral/cqt_deconvolution.h"
#include "features/spectral/mfcc.h"
#include "features/spectral/partial_tracks.h"
#include "features/spectral/shape_table.h"

namespace timbrel {
namespace {

// Options could otherwise ask for any amount of memory or time.
constexpr int64_t kMaxResultValues = int64_t{1} << 24;
constexpr int64_t kMaxTransformedSamples = int64_t{1} << 27;

struct Extraction {
  std::span<const float> samples;
  const v1::FeatureOptions& options;
  const Interrupt& interrupt;

  absl::Status CheckCost(int hop_length, int columns, int frame_length) const {
    const int64_t frames = CountFrames(samples.size(), hop_length);
    if (frames * columns <= kMaxResultValues && frames * frame_length <= kMaxTransformedSamples)
      return absl::OkStatus();
    return absl::OutOfRangeError(absl::StrCat(
        frames, " frames of this size are over the limit; use a longer hop or a shorter clip"));
  }
};

struct FeatureTable {
  Matrix values;
  int hop_length;
  std::vector<std::string> columns;
  std::vector<double> frequencies_hz;
};

template <typename T>
void Override(T& value, T given) {
  if (given != T()) value = given;
}

std::vector<std::string> Numbered(absl::string_view stem, int first, int count) {
  std::vector<std::string> names(count);
  for (int i = 0; i < count; ++i) names[i] = absl::StrCat(stem, first + i);
  return names;
}

template <typename Transform>
FeatureTable OverFrequency(Matrix values, const Transform& transform) {
  FeatureTable table{std::move(values), transform.options().hop_length};
  for (int k = 0; k < table.values.cols(); ++k) {
    table.frequencies_hz.push_back(transform.BinFrequencyHz(k));
    table.columns.push_back(absl::StrFormat("hz_%.2f", table.frequencies_hz.back()));
  }
  return table;
}

absl::StatusOr<Cqt> MakeCqt(const Extraction& job) {
  Cqt::Options options;
  Override(options.hop_length, job.options.hop_length());
  Override(options.min_frequency_hz, job.options.min_frequency_hz());
  Override(options.bins_per_octave, job.options.bins_per_octave());
  options.num_bins = Cqt::CountBinsThatFit(options);
  Override(options.num_bins, job.options.num_bins());
  TIMBREL_ASSIGN_OR_RETURN(Cqt cqt, Cqt::Create(options));
  TIMBREL_RETURN_IF_ERROR(job.CheckCost(options.hop_length, options.num_bins, 0));
  return cqt;
}

absl::StatusOr<FeatureTable> ExtractCqt(const Extraction& job) {
  TIMBREL_ASSIGN_OR_RETURN(const Cqt cqt, MakeCqt(job));
  return OverFrequency(cqt.Magnitude(job.samples), cqt);
}

absl::StatusOr<FeatureTable> ExtractCqtSec(const Extraction& job) {
  int count = 20;
  Override(count, job.options.num_coefficients());
  TIMBREL_ASSIGN_OR_RETURN(const Cqt cqt, MakeCqt(job));
  TIMBREL_ASSIGN_OR_RETURN(const CqtDeconvolution deconvolution,
                           CqtDeconvolution::Create(cqt.options(), count));
  return FeatureTable{deconvolution.Coefficients(cqt.Power(job.samples)), cqt.options().hop_length,
                      Numbered("sec_", 1, count)};
}

template <auto kPart>
absl::StatusOr<FeatureTable> ExtractCqtPart(const Extraction& job) {
  TIMBREL_ASSIGN_OR_RETURN(const Cqt cqt, MakeCqt(job));
  TIMBREL_ASSIGN_OR_RETURN(const CqtDeconvolution deconvolution,
                           CqtDeconvolution::Create(cqt.options(), 1));
  return OverFrequency((deconvolution.*kPart)(cqt.Power(job.samples)), cqt);
}

absl::StatusOr<HierarchicalCqt> MakeHierarchicalCqt(const Extraction& job) {
  HierarchicalCqt::Options options;
  Override(options.hop_length, job.options.hop_length());
  Override(options.min_frequency_hz, job.options.min_frequency_hz());
  Override(options.bins_per_octave, job.options.bins_per_octave());
  Override(options.num_levels, job.options.num_levels());
  Override(options.threshold_db, std::abs(job.options.threshold_db()));
  TIMBREL_ASSIGN_OR_RETURN(HierarchicalCqt transform, HierarchicalCqt::Create(options));
  TIMBREL_RETURN_IF_ERROR(job.CheckCost(options.hop_length, transform.num_bins(), 0));
  return transform;
}

absl::StatusOr<FeatureTable> ExtractHierarchicalCqt(const Extraction& job) {
  TIMBREL_ASSIGN_OR_RETURN(const HierarchicalCqt transform, MakeHierarchicalCqt(job));
  TIMBREL_ASSIGN_OR_RETURN(HierarchicalCqt::Result result,
                           transform.Compute(job.samples, job.interrupt));
  return OverFrequency(std::move(result.amplitudes), transform);
}

absl::StatusOr<FeatureTable> ExtractBark(const Extraction& job) {
  BarkRegression::Options options;
  Override(options.frequency_resolution_hz, job.options.frequency_resolution_hz());
  Override(options.time_resolution_s, job.options.time_resolution_s());
  Override(options.time_slots, job.options.time_slots());
  TIMBREL_ASSIGN_OR_RETURN(const BarkRegression bark, BarkRegression::Create(options));
  TIMBREL_RETURN_IF_ERROR(job.CheckCost(bark.layout().hop_length, BarkRegression::kNumFeatures,
                                        bark.layout().fft_length));
  FeatureTable table{bark.Compute(job.samples), bark.layout().hop_length};
  for (int band = 1; band <= BarkRegression::kNumFeatures / 3; ++band) {
    for (const char* coefficient : {"a_", "b_", "c_"})
      table.columns.push_back(absl::StrCat(coefficient, band));
  }
  table.columns.insert(table.columns.end(), {"formant_1", "formant_2"});
  return table;
}

absl::StatusOr<Stft> MakeStft(const Extraction& job, FrameLayout layout = {}) {
  constexpr int kMostColumns = 128;  // Of MFCC and the shapes.
  Override(layout.hop_length, job.options.hop_length());
  Override(layout.fft_length, job.options.fft_length());
  TIMBREL_ASSIGN_OR_RETURN(Stft stft, Stft::Create(layout));
  TIMBREL_RETURN_IF_ERROR(job.CheckCost(layout.hop_length, kMostColumns, layout.fft_length));
  return stft;
}

absl::StatusOr<FeatureTable> ExtractMfcc(const Extraction& job) {
  using enum Mfcc::Style;
  const std::map<std::string, Mfcc::Style> styles = {
      {"", kLibrosa}, {"librosa", kLibrosa},   {"dm", kDavisMermelstein},
      {"htk", kHtk},  {"sat", kSlaneyToolbox}, {"boatin", kBoatin}};
  const auto style = styles.find(job.options.mfcc_style());
  if (style == styles.end())
    return absl::InvalidArgumentError("the MFCC style must be librosa, dm, htk, sat or boatin");
  Mfcc::Options options{.style = style->second};
  Override(options.num_coefficients, job.options.num_coefficients());
  Override(options.max_frequency_hz, job.options.max_frequency_hz());
  TIMBREL_ASSIGN_OR_RETURN(const Stft stft,
                           MakeStft(job, options.style == kBoatin ? kBoatinLayout : FrameLayout()));
  TIMBREL_ASSIGN_OR_RETURN(const Mfcc mfcc, Mfcc::Create(options, stft.layout()));
  return FeatureTable{mfcc.Compute(stft.Power(job.samples)), stft.layout().hop_length,
                      Numbered("mfcc_", 0, options.num_coefficients)};
}

absl::StatusOr<FeatureTable> ExtractCepstrum(const Extraction& job) {
  TIMBREL_ASSIGN_OR_RETURN(const Stft stft, MakeStft(job));
  TIMBREL_RETURN_IF_ERROR(job.CheckCost(stft.layout().hop_length, stft.layout().num_bins(), 0));
  return FeatureTable{RealCepstrum(stft.Power(job.samples), stft.fft()), stft.layout().hop_length,
                      Numbered("q_", 0, stft.fft().size() / 2)};
}

absl::StatusOr<FeatureTable> ExtractShape(const Extraction& job) {
  ShapeOptions options;
  Override(options.rolloff_fraction, job.options.rolloff_fraction());
  Override(options.flux_beta, job.options.flux_beta());
  Override(options.min_frequency_hz, job.options.min_frequency_hz());
  Override(options.max_frequency_hz, job.options.max_frequency_hz());
  TIMBREL_ASSIGN_OR_RETURN(const Stft stft, MakeStft(job));
  TIMBREL_ASSIGN_OR_RETURN(Matrix shapes,
                           ComputeShapes(stft.Power(job.samples), stft.layout(), options));
  return FeatureTable{std::move(shapes), stft.layout().hop_length, ShapeColumns()};
}

// The columns that start with `stem`, which stand side by side.
FeatureTable KeepColumns(FeatureTable all, const std::string& stem) {
  if (stem.empty()) return all;
  const auto wanted = [&](const std::string& column) { return column.starts_with(stem); };
  FeatureTable table{.hop_length = all.hop_length};
  std::ranges::copy_if(all.columns, std::back_inserter(table.columns), wanted);
  const size_t first = std::ranges::find_if(all.columns, wanted) - all.columns.begin();
  for (int n = 0; n < all.values.rows(); ++n)
    table.values.AppendRow(all.values.row(n).subspan(first, table.columns.size()));
  return table;
}

struct FeatureKind {
  const char* name;
  absl::StatusOr<FeatureTable> (*extract)(const Extraction&);
  const char* column_stem = "";
};

constexpr FeatureKind kFeatureKinds[] = {
    {"cqt", ExtractCqt},
    {"cqt-sec", ExtractCqtSec},
    {"cqt-envelope", ExtractCqtPart<&CqtDeconvolution::Envelope>},
    {"cqt-pitch", ExtractCqtPart<&CqtDeconvolution::Pitch>},
    {"hcqt", ExtractHierarchicalCqt},
    {"bark", ExtractBark},
    {"mfcc", ExtractMfcc},
    {"cepstrum", ExtractCepstrum},
    {"shape", ExtractShape},
    {"rolloff", ExtractShape, "rolloff"},
    {"flux", ExtractShape, "flux"},
    {"centroid", ExtractShape, "centroid"},
    {"spread", ExtractShape, "spread"},
    {"decrease", ExtractShape, "decrease"},
};

double FrameTime(int64_t frame, int hop_length) {
  return static_cast<double>(frame * hop_length) / kDefaultSampleRateHz;
}

}  // namespace

std::vector<std::string> FeatureKindNames() {
  std::vector<std::string> names;
  for (const FeatureKind& kind : kFeatureKinds) names.emplace_back(kind.name);
  return names;
}

absl::StatusOr<v1::ExtractFeaturesResponse> ComputeFeatures(std::span<const float> samples,
                                                            const std::string& kind,
                                                            const v1::FeatureOptions& options,
                                                            const Interrupt& interrupt) {
  const auto* found = std::ranges::find_if(
      kFeatureKinds, [&](const FeatureKind& known) { return kind == known.name; });
  if (found == std::end(kFeatureKinds)) {
    return absl::InvalidArgumentError(absl::StrCat("the kind of feature must be one of ",
                                                   absl::StrJoin(FeatureKindNames(), ", ")));
  }
  TIMBREL_ASSIGN_OR_RETURN(FeatureTable all, found->extract({samples, options, interrupt}));
  const FeatureTable table = KeepColumns(std::move(all), found->column_stem);
  v1::ExtractFeaturesResponse response;
  response.mutable_columns()->Assign(table.columns.begin(), table.columns.end());
  response.mutable_frequencies_hz()->Assign(table.frequencies_hz.begin(),
                                            table.frequencies_hz.end());
  response.mutable_values()->Assign(table.values.values().begin(), table.values.values().end());
  for (int n = 0; n < table.values.rows(); ++n)
    response.add_times_s(FrameTime(n, table.hop_length));
  return response;
}

absl::StatusOr<v1::TrackPartialsResponse> ComputePartials(std::span<const float> samples,
                                                          const v1::FeatureOptions& options,
                                                          bool include_audio,
                                                          const Interrupt& interrupt) {
  TIMBREL_ASSIGN_OR_RETURN(const HierarchicalCqt transform,
                           MakeHierarchicalCqt({samples, options, interrupt}));
  TIMBREL_ASSIGN_OR_RETURN(const HierarchicalCqt::Result result,
                           transform.Compute(samples, interrupt));
  const int hop_length = transform.options().hop_length;
  const std::vector<PartialTrack> tracks = TrackPartials(result.peaks);
  v1::TrackPartialsResponse response;
  for (const PartialTrack& track : tracks) {
    v1::Partial& partial = *response.add_partials();
    for (const SpectralPeak& peak : track.peaks) {
      partial.add_times_s(FrameTime(track.first_frame + partial.times_s_size(), hop_length));
      partial.add_frequencies_hz(peak.frequency_hz);
      partial.add_amplitudes(peak.amplitude);
      partial.add_phases(peak.phase);
    }
  }
  const std::vector<float> resynthesis = Resynthesize(tracks, hop_length, samples.size());
  const Residual residual = SubtractResynthesis(samples, resynthesis);
  response.set_residual_db(residual.level_db);
  response.set_operations(result.operations);
  response.set_fixed_operations(result.fixed_operations);
  if (include_audio) {
    TIMBREL_ASSIGN_OR_RETURN(*response.mutable_resynthesis(),
                             EncodeAudio(resynthesis, AudioFormat::kWavFloat));
    TIMBREL_ASSIGN_OR_RETURN(*response.mutable_residual(),
                             EncodeAudio(residual.samples, AudioFormat::kWavFloat));
  }
  return response;
}

}  // namespace timbrel
