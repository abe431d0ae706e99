#include "client/report/figure.h"

#include <algorithm>
#include <cmath>

#include "absl/strings/escaping.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "base/text.h"
#include "client/report/png.h"

namespace timbrel {
namespace {

constexpr double kCharacterWidth = 6.6;
constexpr int kMaxPixels = 1500;

double Fraction(const Figure::Axis& axis, double value) {
  const double fraction = axis.logarithmic
                              ? std::log(value / axis.low) / std::log(axis.high / axis.low)
                              : (value - axis.low) / (axis.high - axis.low);
  return std::isfinite(fraction) ? fraction : 0.5;
}

std::vector<double> TickValues(const Figure::Axis& axis, double pixels) {
  const double low = std::min(axis.low, axis.high);
  const double high = std::max(axis.low, axis.high);
  if (!(high - low > 1e-12) || !std::isfinite(high - low)) return {};
  std::vector<double> ticks;
  if (axis.logarithmic) {
    for (const double tick : {20, 50, 100, 200, 500, 1000, 2000, 5000}) {
      if (tick >= low && tick <= high) ticks.push_back(tick);
    }
    return ticks;
  }
  const double rough = (high - low) / std::max(2.0, pixels / 35);
  const double decade = std::pow(10, std::floor(std::log10(rough)));
  const double step = decade * (rough > 5 * decade   ? 10
                                : rough > 2 * decade ? 5
                                : rough > decade     ? 2
                                                     : 1);
  for (auto i = static_cast<int64_t>(std::ceil(low / step));
       static_cast<double>(i) * step <= high + 1e-9 * step; ++i)
    ticks.push_back(static_cast<double>(i) * step);
  return ticks;
}

// From near black through purple and orange to pale yellow; grey for NaN.
Rgb HeatColour(double fraction) {
  if (std::isnan(fraction)) return {200, 200, 200};
  constexpr std::array<Rgb, 5> kStops = {
      {{8, 8, 32}, {78, 24, 120}, {184, 56, 116}, {250, 140, 90}, {252, 250, 190}}};
  const double position = std::clamp(fraction, 0.0, 0.9999) * (kStops.size() - 1);
  const auto stop = static_cast<size_t>(position);
  Rgb colour;
  for (size_t c = 0; c < 3; ++c)
    colour[c] = static_cast<uint8_t>(
        std::lerp(kStops[stop][c], kStops[stop + 1][c], position - std::floor(position)));
  return colour;
}

// Cells are repeated up to the box's size, because viewers blur a small image as they enlarge it.
std::string HeatImage(const Figure::Box& box, const Matrix& values, double low, double high) {
  const int width = std::clamp(values.rows(), static_cast<int>(box.width), kMaxPixels);
  const int height = std::clamp(values.cols(), static_cast<int>(box.height), kMaxPixels);
  std::vector<Rgb> pixels;
  for (int64_t y = height - 1; y >= 0; --y) {
    for (int64_t x = 0; x < width; ++x) {
      const float value = values(static_cast<int>(x * values.rows() / width),
                                 static_cast<int>(y * values.cols() / height));
      pixels.push_back(HeatColour(high > low ? (value - low) / (high - low) : 0));
    }
  }
  return absl::StrFormat(
      R"(<image x="%.1f" y="%.1f" width="%.1f" height="%.1f" preserveAspectRatio="none" href="data:image/png;base64,%s"/>)"
      "\n",
      box.left, box.top, box.width, box.height, absl::Base64Escape(EncodePng(pixels, width)));
}

}  // namespace

const char* SeriesColour(size_t index) {
  constexpr std::array kColours = {"#1b66b3", "#d9541e", "#2a9147", "#8b4bb8",
                                   "#c2940a", "#13949e", "#c8377f", "#7a5535",
                                   "#5d6875", "#84a610", "#24307a", "#9c1c24"};
  return kColours[index % kColours.size()];
}

Figure::Figure(int width, int height, const std::string& title)
    : svg_(absl::StrFormat(
          R"(<svg xmlns="http://www.w3.org/2000/svg" width="%d" height="%d" viewBox="0 0 %d %d" font-family="sans-serif" )"
          R"(font-size="12" fill="#1b2430"><rect width="100%%" height="100%%" fill="#fff"/>)"
          "\n",
          width, height, width, height)) {
  Text(16, 28, title, R"(font-size="17" font-weight="bold")");
}

double Figure::ToX(double x) const { return box_.left + box_.width * Fraction(x_, x); }
double Figure::ToY(double y) const { return box_.top + box_.height * (1 - Fraction(y_, y)); }

void Figure::Text(double x, double y, const std::string& text, const std::string& attributes) {
  absl::StrAppendFormat(&svg_, "<text x=\"%.1f\" y=\"%.1f\" %s>%s</text>\n", x, y, attributes,
                        MarkupText(text));
}

void Figure::DrawTicks(const Axis& axis, bool horizontal) {
  const double bottom = box_.top + box_.height;
  const double pixels = horizontal ? box_.width : box_.height;
  const auto count = static_cast<double>(axis.names.size());
  for (size_t i = 0; i < axis.names.size();
       i += static_cast<size_t>(std::ceil(12 * count / pixels))) {
    const double value = static_cast<double>(i) + 0.5;
    const double x = horizontal ? ToX(value) + 4 : box_.left - 6;
    const double y = horizontal ? bottom + 6 : ToY(value) + 4;
    Text(x, y, axis.names[i],
         absl::StrFormat(R"x(font-size="11" text-anchor="end" transform="rotate(%d %.1f %.1f)")x",
                         horizontal ? -90 : 0, x, y));
  }
  if (!axis.names.empty()) return;
  for (const double tick : TickValues(axis, pixels)) {
    const double x = horizontal ? ToX(tick) : box_.left;
    const double y = horizontal ? bottom : ToY(tick);
    absl::StrAppendFormat(&svg_, "<path d=\"M%.1f %.1f%s\" stroke=\"#66707c\"/>", x, y,
                          horizontal ? "v4" : "h-4");
    Text(horizontal ? x : x - 7, horizontal ? y + 17 : y + 4, absl::StrCat(tick),
         horizontal ? R"(text-anchor="middle")" : R"(text-anchor="end")");
  }
}

void Figure::Panel(const Box& box, const std::string& title, const Axis& x, const Axis& y) {
  box_ = box;
  x_ = x;
  y_ = y;
  legend_end_ = box.left + 8;
  absl::StrAppendFormat(&svg_,
                        "<rect x=\"%.1f\" y=\"%.1f\" width=\"%.1f\" height=\"%.1f\" fill=\"none\" "
                        "stroke=\"#66707c\"/>\n",
                        box.left, box.top, box.width, box.height);
  Text(box.left, box.top - 8, title, R"(font-size="13" font-weight="bold")");
  DrawTicks(x, true);
  DrawTicks(y, false);
  Text(box.left + box.width / 2, box.top + box.height + 34, x.title, R"(text-anchor="middle")");
  const double middle = box.top + box.height / 2;
  Text(box.left - 48, middle, y.title,
       absl::StrFormat(R"x(text-anchor="middle" transform="rotate(-90 %.1f %.1f)")x", box.left - 48,
                       middle));
}

void Figure::Heatmap(const Matrix& values, double low, double high, const std::string& unit) {
  svg_ += HeatImage(box_, values, low, high);
  Matrix ramp(1, 64);
  for (int i = 0; i < ramp.cols(); ++i) ramp(0, i) = static_cast<float>(i);
  const double left = box_.left + box_.width + 10;
  svg_ += HeatImage({left, box_.top, 12, box_.height}, ramp, 0, ramp.cols() - 1);
  Text(left + 16, box_.top + 10, absl::StrFormat("%.3g", high), "");
  Text(left + 16, box_.top + box_.height / 2, unit, "");
  Text(left + 16, box_.top + box_.height, absl::StrFormat("%.3g", low), "");
}

void Figure::Line(std::span<const double> x, std::span<const double> y, const std::string& colour,
                  double opacity) {
  absl::StrAppendFormat(
      &svg_,
      R"(<polyline fill="none" stroke="%s" stroke-width="1.5" stroke-linejoin="round" stroke-opacity="%.2f" points=")",
      colour, opacity);
  for (size_t i = 0; i < x.size(); ++i)
    absl::StrAppendFormat(&svg_, "%.1f,%.1f ", ToX(x[i]),
                          std::clamp(ToY(y[i]), box_.top, box_.top + box_.height));
  svg_ += "\"/>\n";
}

void Figure::Dot(double x, double y, double radius, const std::string& colour, double opacity) {
  absl::StrAppendFormat(
      &svg_, "<circle cx=\"%.1f\" cy=\"%.1f\" r=\"%.1f\" fill=\"%s\" fill-opacity=\"%.2f\"/>\n",
      ToX(x), ToY(y), radius, colour, opacity);
}

void Figure::Label(double x, double y, const std::string& text) {
  Box place{0, 0, kCharacterWidth * static_cast<double>(TextWidth(text)), 13};
  const auto covered = [&](const Box& other) {
    return place.left < other.left + other.width && other.left < place.left + place.width &&
           std::abs(place.top - other.top) < place.height;
  };
  // Right and left of the point, then ever further above and below it.
  int row = 0;
  for (int attempt = 0; attempt < 40; ++attempt) {
    row = (attempt + 2) / 4 * (attempt / 2 % 2 == 0 ? 1 : -1);
    place.left = attempt % 2 == 0 ? ToX(x) + 8 : ToX(x) - 8 - place.width;
    place.top = ToY(y) + 4 + place.height * row;
    if (place.left > box_.left && place.left + place.width < box_.left + box_.width &&
        std::ranges::none_of(labels_, covered))
      break;
  }
  labels_.push_back(place);
  const bool on_right = place.left > ToX(x);
  const double near = on_right ? place.left : place.left + place.width;
  if (row != 0)
    absl::StrAppendFormat(&svg_, "<path d=\"M%.1f %.1fL%.1f %.1f\" stroke=\"#98a2ae\"/>", ToX(x),
                          ToY(y), near, place.top - 4);
  Text(near, place.top, text, on_right ? "" : R"(text-anchor="end")");
}

void Figure::Legend(const std::string& text, const std::string& colour) {
  Text(legend_end_, box_.top + 15, text,
       absl::StrFormat(R"(fill="%s" font-weight="bold")", colour));
  legend_end_ += 1.15 * kCharacterWidth * static_cast<double>(TextWidth(text)) + 12;
}

}  // namespace timbrel
