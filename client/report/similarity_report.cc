#include "client/report/similarity_report.h"

#include <algorithm>
#include <array>

#include "api/json_value.h"
#include "base/text.h"
#include "client/report/figure.h"
#include "client/report/numbers.h"
#include "client/report/text_table.h"
#include "models/studies/similarity.h"

namespace timbrel {
namespace {

std::string ThreePlaces(double value) {
  return std::isnan(value) ? "-" : absl::StrFormat("%.3f", value);
}

std::string SimilarityText(const SimilarityReport& report) {
  TextTable table = {{"LABEL"}};
  for (const std::string& label : report.labels) table.push_back({label});
  std::string summary;
  for (const auto& [name, means] : report.features) {
    table[0].insert(table[0].end(), {name + " SELF", "CROSS", "SD"});
    std::array<double, 2> sums = {};
    int counted = 0;
    int distinct = 0;
    for (int g = 0; g < means.rows(); ++g) {
      const SelfAndCross row = SummariseGroup(means, g);
      table[g + 1].insert(table[g + 1].end(), {ThreePlaces(row.self), ThreePlaces(row.cross_mean),
                                               ThreePlaces(row.cross_deviation)});
      if (std::isnan(row.self + row.cross_mean)) continue;
      ++counted;
      sums = {sums[0] + row.self, sums[1] + row.cross_mean};
      distinct += row.self > row.cross_mean + row.cross_deviation ? 1 : 0;
    }
    absl::StrAppendFormat(
        &summary, "%s: mean self %s, mean cross %s; self is above cross + SD for %d of %d labels\n",
        name, ThreePlaces(sums[0] / counted), ThreePlaces(sums[1] / counted), distinct, counted);
  }
  return TableAsText(table) + "\n" + summary;
}

std::string SimilarityCsv(const SimilarityReport& report) {
  std::string csv = "feature,label,self,cross_mean,cross_deviation";
  for (const std::string& label : report.labels) csv += "," + CsvText(label);
  for (const auto& [name, means] : report.features) {
    for (int g = 0; g < means.rows(); ++g) {
      const SelfAndCross row = SummariseGroup(means, g);
      absl::StrAppend(&csv, "\n", name, ",", CsvText(report.labels[g]), ",",
                      JoinNumbers(std::array{row.self, row.cross_mean, row.cross_deviation}), ",",
                      JoinNumbers(means.row(g)));
    }
  }
  return csv + "\n";
}

std::string SimilarityJson(const SimilarityReport& report) {
  Json json = {{"labels", report.labels}};
  for (const auto& [name, means] : report.features) {
    Json& feature = json[name];
    for (int g = 0; g < means.rows(); ++g) feature["matrix"].push_back(NumbersAsJson(means.row(g)));
    for (const auto& [key, field] :
         {std::pair("self", &SelfAndCross::self),
          std::pair("cross_mean", &SelfAndCross::cross_mean),
          std::pair("cross_deviation", &SelfAndCross::cross_deviation)}) {
      std::vector<double> values(means.rows());
      for (int g = 0; g < means.rows(); ++g) values[g] = SummariseGroup(means, g).*field;
      feature[key] = NumbersAsJson(values);
    }
  }
  return JsonLine(json);
}

std::string SimilaritySvg(const SimilarityReport& report) {
  const auto count = static_cast<double>(report.labels.size());
  const double side = std::clamp(13 * count, 340.0, 780.0);
  const Figure::Axis across{"", 0, count, false, report.labels};
  const Figure::Axis down{"", count, 0, false, report.labels};
  Figure figure(static_cast<int>(2 * side + 470), static_cast<int>(side + 580),
                "Mean cosine similarity between clips");
  double left = 160;
  for (const auto& [name, means] : report.features) {
    Matrix top_down = means;
    for (int g = 0; g < means.rows(); ++g) std::ranges::reverse(top_down.row(g));
    figure.Panel({left, 66, side, side}, name, across, down);
    figure.Heatmap(top_down, 0, 1, "");
    figure.Panel({left, side + 240, side, 190}, name + ": self against cross", across,
                 {"similarity", 0, 1.15});
    for (int g = 0; g < means.rows(); ++g) {
      const SelfAndCross row = SummariseGroup(means, g);
      if (!std::isnan(row.cross_mean)) {
        figure.Line(
            std::array{g + 0.5, g + 0.5},
            std::array{row.cross_mean - row.cross_deviation, row.cross_mean + row.cross_deviation},
            SeriesColour(1));
        figure.Dot(g + 0.5, row.cross_mean, 2.5, SeriesColour(1));
      }
      if (!std::isnan(row.self)) figure.Dot(g + 0.5, row.self, 3.5, SeriesColour(0));
    }
    figure.Legend("self", SeriesColour(0));
    figure.Legend("cross, with its deviation", SeriesColour(1));
    left += side + 230;
  }
  return figure.Svg();
}

}  // namespace

std::string FormatSimilarity(const SimilarityReport& report, const std::string& format) {
  if (format != "npy")
    return (format == "csv"    ? SimilarityCsv
            : format == "json" ? SimilarityJson
            : format == "svg"  ? SimilaritySvg
                               : SimilarityText)(report);
  std::vector<float> values;
  for (const auto& [name, means] : report.features)
    values.insert(values.end(), means.values().begin(), means.values().end());
  return NpyBytes(values, absl::StrCat(report.features.size(), ", ", report.labels.size(), ", ",
                                       report.labels.size()));
}

}  // namespace timbrel
