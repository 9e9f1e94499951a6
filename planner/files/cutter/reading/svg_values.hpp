// The small languages of SVG's attributes. Each gives nothing, or false, for text that breaks it.
#pragma once

#include "planner/files/cutter/reading/strokes.hpp"

namespace tiltd {

inline constexpr double kSvgPixel_mm = 25.4 / 96;

// Of mm, cm, m, um, in, pt, pc or px.
std::optional<double> LengthOfUnit_mm(std::string_view unit);

struct SvgLength {
  double pixels = 0;
  bool is_physical = false;  // It was given in a unit other than pixels.
};

// `whole` is what 100% stands for.
std::optional<SvgLength> ParseSvgLength(std::string_view text, double whole);

std::optional<std::vector<double>> ParseSvgNumbers(std::string_view text, std::size_t most);

std::optional<SpotTransform> ParseSvgTransform(std::string_view text);

// #rgb, #rrggbb, rgb(...) or one of the common names.
std::optional<HexColour> ParseSvgColour(std::string_view text);

// Its common name, or #rrggbb.
std::string NameOfColour(HexColour colour);

bool DrawSvgPath(StrokePen& pen, std::string_view path);

}  // namespace tiltd
