// A vector drawing as plain polylines: what the readers of DXF and SVG give.
#pragma once

#include <cmath>
#include <map>
#include <optional>
#include <set>
#include <string>
#include <string_view>
#include <vector>

#include "planner/base/errors.hpp"
#include "planner/drawing/picture.hpp"

namespace tiltd {

inline constexpr std::size_t kMaxStrokePoints = 1'000'000;
inline constexpr std::size_t kMaxDrawnElements = 1'000'000;  // With every copy of a block or group.
inline constexpr int kMaxDrawingDepth = 64;

// In the drawing's own unit, with y down.
struct Spot {
  double x = 0;
  double y = 0;

  friend bool operator==(Spot, Spot) = default;
  friend Spot operator+(Spot a, Spot b) { return {a.x + b.x, a.y + b.y}; }
  friend Spot operator-(Spot a, Spot b) { return {a.x - b.x, a.y - b.y}; }
  friend Spot operator*(Spot a, double factor) { return {a.x * factor, a.y * factor}; }
  [[nodiscard]] double Length() const { return std::sqrt(x * x + y * y); }
};

// Takes (1, 0) to `origin + across`, and (0, 1) to `origin + down`.
struct SpotTransform {
  Spot across{1, 0};
  Spot down{0, 1};
  Spot origin;

  static SpotTransform Shift(Spot by) { return {.origin = by}; }
  static SpotTransform Scale(double x, double y) { return {{x, 0}, {0, y}}; }
  static SpotTransform Turn(double degrees);

  Spot operator()(Spot spot) const { return origin + across * spot.x + down * spot.y; }
  // `inner` comes first.
  SpotTransform operator*(const SpotTransform& inner) const;
};

struct StrokeStyle {
  std::size_t offset = 0;  // Of its element in the file's text.
  int layer = 0;
  std::optional<HexColour> pen;
  std::optional<HexColour> fill;
  bool fills_even_odd = false;
  double pen_width = 0;  // Where the file states one.
};

struct DrawnStroke {
  StrokeStyle style;
  std::size_t element = 0;  // The strokes of one element are filled together.
  std::vector<Spot> spots;  // A closed one ends where it starts.
};

// A layer of a DXF or a named group of an SVG.
struct StrokeLayer {
  std::string name;
  int parent = -1;
};

struct VectorDrawing {
  std::string_view text;
  std::string file;
  std::vector<DrawnStroke> strokes;
  std::vector<StrokeLayer> layers = {{}};
  double unit_mm = 1;
  bool states_unit = false;
  bool has_y_up = false;              // In the file, and so in messages.
  std::map<std::string, int> unread;  // How many there are of each kind of thing that was left out.

  std::set<std::string> unapplied;  // Properties that change how it looks, but were passed over.

  [[nodiscard]] Origin OriginAt(std::size_t offset) const;
};

// Adds strokes to a drawing, with curves as short lines. Throws InputError past the limits above.
class StrokePen {
 public:
  explicit StrokePen(VectorDrawing& drawing) : drawing_(drawing) {}

  // Counts an element, drawn or not, that lies `depth` blocks or groups deep.
  void Visit(std::size_t offset, int depth);
  void Begin(const StrokeStyle& style, const SpotTransform& transform);

  void MoveTo(Spot spot);
  void LineTo(Spot spot);
  void CurveTo(Spot first_handle, Spot second_handle, Spot end);
  // Along the unit circle as `ellipse` transforms it. Angles are in radians.
  void ArcTo(const SpotTransform& ellipse, double start, double sweep);
  void Arc(const SpotTransform& ellipse, double start, double sweep);
  void Close();

  [[nodiscard]] Spot position() const { return position_; }

 private:
  void Add(Spot spot);

  VectorDrawing& drawing_;
  StrokeStyle style_;
  SpotTransform transform_;
  Spot start_;
  Spot position_;
  bool is_down_ = false;
  std::size_t elements_ = 0;
  std::size_t points_ = 0;
};

}  // namespace tiltd
