// The rig file's `vision` section. The defaults read bright channels, dark walls and dark tiles.
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "vision/geometry/cell_map.hpp"

namespace tiltd {

class FieldList;

struct Rgb {
  std::uint8_t red = 0;
  std::uint8_t green = 0;
  std::uint8_t blue = 0;

  friend bool operator==(Rgb, Rgb) = default;
};

enum class TileOutline : std::uint8_t { kSquare, kRound };

// Tall walls look alike from both ends, so the picture cannot tell at which end the tiles lie.
enum class TilePlane : std::uint8_t { kNear, kFar };

struct VisionSettings {
  // Both settle what the walls leave open. A maze that lies otherwise is no view.
  std::optional<Orientation> orientation;
  std::vector<double> corners_px;  // None, or x and y of each of BoardCorners.

  TileOutline tile_shape = TileOutline::kSquare;
  TilePlane tiles_lie = TilePlane::kNear;
  std::optional<Rgb> wall_colour;
  std::optional<Rgb> red_colour;
  std::optional<Rgb> blue_colour;

  [[nodiscard]] bool UsesColour() const { return red_colour || blue_colour; }
};

void ListFields(VisionSettings& settings, FieldList& fields);

// Throws InputError where the keys contradict each other.
void CheckVisionSettings(const VisionSettings& settings);

std::optional<std::array<Point, 4>> GivenCorners(const VisionSettings& settings);

}  // namespace tiltd
