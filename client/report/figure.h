#ifndef TIMBREL_CLIENT_REPORT_FIGURE_H_
#define TIMBREL_CLIENT_REPORT_FIGURE_H_

#include <span>
#include <string>
#include <vector>

#include "features/math/matrix.h"

namespace timbrel {

// A colour that stands apart from its neighbours in the sequence.
const char* SeriesColour(size_t index);

// One self-contained SVG picture, drawn a panel at a time.
class Figure {
 public:
  struct Axis {
    std::string title;
    double low = 0;
    double high = 1;
    bool logarithmic = false;
    // In place of numbers: name i stands between i and i + 1.
    std::vector<std::string> names;
  };

  // The plotting area in pixels. Ticks and titles go around it.
  struct Box {
    double left, top, width, height;
  };

  Figure(int width, int height, const std::string& title);

  // What is drawn next goes into this panel, in the units of its axes.
  void Panel(const Box& box, const std::string& title, const Axis& x, const Axis& y);

  // Fills the panel: rows run along x and columns along y. A colour scale goes to the right.
  void Heatmap(const Matrix& values, double low, double high, const std::string& unit);
  void Line(std::span<const double> x, std::span<const double> y, const std::string& colour,
            double opacity = 1);
  void Dot(double x, double y, double radius, const std::string& colour, double opacity = 1);
  // Beside the point, wherever it covers no earlier label.
  void Label(double x, double y, const std::string& text);
  // In a row under the panel's title.
  void Legend(const std::string& text, const std::string& colour);

  std::string Svg() const { return svg_ + "</svg>\n"; }

 private:
  double ToX(double x) const;
  double ToY(double y) const;
  void Text(double x, double y, const std::string& text, const std::string& attributes);
  void DrawTicks(const Axis& axis, bool horizontal);

  std::string svg_;
  Box box_{};
  Axis x_;
  Axis y_;
  std::vector<Box> labels_;
  double legend_end_ = 0;
};

}  // namespace timbrel

#endif  // TIMBREL_CLIENT_REPORT_FIGURE_H_
