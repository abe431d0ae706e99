#include "client/report/space_report.h"

#include <algorithm>
#include <array>
#include <map>

#include "api/json_value.h"
#include "base/text.h"
#include "client/report/figure.h"
#include "client/report/numbers.h"
#include "client/report/text_table.h"

namespace timbrel {
namespace {

constexpr int kShownAxes = 3;

struct LabelCentre {
  std::array<double, kShownAxes> position{};
  std::vector<int> members;
};

std::map<std::string, LabelCentre> CentresOfLabels(const TimbreSpace& space, const Dataset& clips) {
  std::map<std::string, LabelCentre> centres;
  for (int i = 0; i < std::ssize(clips); ++i) centres[clips[i].labels.label].members.push_back(i);
  for (auto& [label, centre] : centres) {
    for (const int i : centre.members) {
      for (int a = 0; a < kShownAxes; ++a)
        centre.position[a] += space.coordinates(i, a) / static_cast<double>(centre.members.size());
    }
  }
  return centres;
}

std::string SpaceText(const TimbreSpace& space, const Dataset& clips) {
  TextTable axes = {{"AXIS", "VARIANCE", "CUMULATIVE", "CORRELATION WITH BRIGHTNESS"}};
  double cumulative = 0;
  for (const TimbreSpace::Axis& axis : space.axes) {
    cumulative += axis.variance_share;
    axes.push_back({absl::StrCat(axes.size()), Percent(axis.variance_share), Percent(cumulative),
                    absl::StrFormat("%.2f", axis.brightness_correlation)});
  }
  TextTable labels = {{"LABEL", "CLIPS", "AXIS 1", "AXIS 2", "AXIS 3"}};
  for (const auto& [label, centre] : CentresOfLabels(space, clips)) {
    labels.push_back({label, absl::StrCat(centre.members.size())});
    for (const double value : centre.position)
      labels.back().push_back(absl::StrFormat("%.1f", value));
  }
  return TableAsText(axes) + "\n" + TableAsText(labels);
}

std::string SpaceCsv(const TimbreSpace& space, const Dataset& clips) {
  std::string csv = "path,label";
  for (size_t a = 1; a <= space.axes.size(); ++a) absl::StrAppend(&csv, ",axis_", a);
  for (int i = 0; i < std::ssize(clips); ++i) {
    absl::StrAppend(&csv, "\n", CsvText(clips[i].path), ",", CsvText(clips[i].labels.label), ",",
                    JoinNumbers(space.coordinates.row(i)));
  }
  return csv + "\n";
}

std::string SpaceJson(const TimbreSpace& space, const Dataset& clips) {
  Json axes = Json::array();
  for (const TimbreSpace::Axis& axis : space.axes) {
    axes.push_back({{"variance_share", NumberAsJson(axis.variance_share)},
                    {"brightness_correlation", NumberAsJson(axis.brightness_correlation)},
                    {"envelope_db", NumbersAsJson(axis.envelope_db)}});
  }
  Json sounds = Json::array();
  for (int i = 0; i < std::ssize(clips); ++i) {
    sounds.push_back({{"path", ToUtf8(clips[i].path)},
                      {"label", clips[i].labels.label},
                      {"coordinates", NumbersAsJson(space.coordinates.row(i))}});
  }
  return JsonLine({{"bands_hz", NumbersAsJson(space.bands_hz)},
                   {"mean_envelope_db", NumbersAsJson(space.mean_envelope_db)},
                   {"axes", axes},
                   {"sounds", sounds}});
}

std::string AxisTitle(const TimbreSpace& space, int axis) {
  return absl::StrCat("Axis ", axis + 1, ": ", Percent(space.axes[axis].variance_share),
                      " of the variance");
}

void DrawSoundMap(const TimbreSpace& space, const Dataset& clips, Figure& figure) {
  const auto range = [&](int a) {
    Figure::Axis axis{AxisTitle(space, a), 0, 0};
    for (int i = 0; i < space.coordinates.rows(); ++i) {
      axis.low = std::min(axis.low, 1.15 * space.coordinates(i, a));
      axis.high = std::max(axis.high, 1.15 * space.coordinates(i, a));
    }
    return axis;
  };
  figure.Panel({80, 66, 720, 640}, "The sounds; a large dot is a label's mean", range(0), range(1));
  const auto centres = CentresOfLabels(space, clips);
  size_t series = 0;
  for (const auto& [label, centre] : centres) {
    for (const int i : centre.members)
      figure.Dot(space.coordinates(i, 0), space.coordinates(i, 1), 2, SeriesColour(series), 0.35);
    figure.Dot(centre.position[0], centre.position[1], 5.5, SeriesColour(series++));
  }
  for (const auto& [label, centre] : centres)
    figure.Label(centre.position[0], centre.position[1], label);
}

std::string SpaceSvg(const TimbreSpace& space, const Dataset& clips) {
  Figure figure(1280, 760, "Timbre space: the principal components of steady-state MFCC");
  DrawSoundMap(space, clips, figure);
  const auto [lowest, highest] = std::ranges::minmax(space.mean_envelope_db);
  const double reach =
      std::ranges::max(space.axes[0].envelope_db) - std::ranges::min(space.axes[0].envelope_db);
  for (int a = 0; a < kShownAxes; ++a) {
    figure.Panel({890, 66 + 238.0 * a, 370, 164}, AxisTitle(space, a),
                 {"frequency (Hz)", space.bands_hz.front(), space.bands_hz.back(), true},
                 {"envelope (dB)", lowest - reach, highest + reach + 5});
    for (const auto& [steps, name, colour] :
         {std::tuple(0, "mean", 8), std::tuple(1, "+1 deviation", 1),
          std::tuple(-1, "-1 deviation", 0)}) {
      std::vector<double> envelope(space.bands_hz.size());
      for (size_t b = 0; b < envelope.size(); ++b)
        envelope[b] =
            space.mean_envelope_db[b] + static_cast<float>(steps) * space.axes[a].envelope_db[b];
      figure.Line(space.bands_hz, envelope, SeriesColour(colour));
      figure.Legend(name, SeriesColour(colour));
    }
  }
  return figure.Svg();
}

}  // namespace

std::string FormatSpace(const TimbreSpace& space, const Dataset& clips, const std::string& format) {
  if (format == "npy")
    return NpyBytes(space.coordinates.values(),
                    absl::StrCat(space.coordinates.rows(), ", ", space.coordinates.cols()));
  return (format == "csv"    ? SpaceCsv
          : format == "json" ? SpaceJson
          : format == "svg"  ? SpaceSvg
                             : SpaceText)(space, clips);
}

}  // namespace timbrel
