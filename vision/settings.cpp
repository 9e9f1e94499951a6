#include "vision/settings.hpp"

#include <fmt/core.h>

#include <charconv>

#include "planner/base/errors.hpp"
#include "planner/base/fields.hpp"
#include "planner/base/text.hpp"

namespace tiltd {
namespace {

std::optional<Rgb> ParseRgb(std::string_view text) {
  if (text.starts_with('#')) text.remove_prefix(1);
  unsigned bits = 0;
  const char* end = text.data() + text.size();
  if (text.size() != 6 || std::from_chars(text.data(), end, bits, 16).ptr != end) return {};
  return Rgb{static_cast<std::uint8_t>(bits >> 16), static_cast<std::uint8_t>(bits >> 8),
             static_cast<std::uint8_t>(bits)};
}

Field ColourField(std::string key, std::optional<Rgb>& colour, std::string help) {
  return {std::move(key), "none, or six hex digits in quotes, such as \"#d0b820\"", std::move(help),
          [&colour](std::string_view text) {
            const std::optional<Rgb> parsed = ParseRgb(Trim(text));
            if (!parsed && Lowercase(Trim(text)) != "none") return false;
            colour = parsed;
            return true;
          },
          [&colour]() -> std::string {
            if (!colour) return "none";
            return fmt::format("\"#{:02x}{:02x}{:02x}\"", colour->red, colour->green, colour->blue);
          }};
}

Field OrientationField(std::optional<Orientation>& orientation) {
  return {"orientation", "auto, turn-N or mirror-turn-N, where N is 0, 90, 180 or 270",
          "How the picture shows a symmetric maze: mirrored left to right, then turned clockwise.",
          [&orientation](std::string_view text) {
            const std::string word = Lowercase(Trim(text));
            std::optional<Orientation> named;
            for (int index = 0; index < 8; ++index) {
              const Orientation each{index % 4 * 90, index >= 4};
              if (word == Name(each)) named = each;
            }
            if (!named && word != "auto") return false;
            orientation = named;
            return true;
          },
          [&orientation] { return orientation ? Name(*orientation) : "auto"; }};
}

bool IsConvex(const std::array<Point, 4>& corners) {
  int turns = 0;
  for (int index = 0; index < 4; ++index) {
    const Point corner = corners[index];
    const double turn = Cross(corners[(index + 1) % 4] - corner, corners[(index + 3) % 4] - corner);
    turns += static_cast<int>(turn > 1) - static_cast<int>(turn < -1);
  }
  return std::abs(turns) == 4;
}

}  // namespace

void ListFields(VisionSettings& settings, FieldList& fields) {
  fields.Add(OrientationField(settings.orientation));
  fields.AddList("corners_px", settings.corners_px, 8, -100'000, 100'000,
                 "Fallback: x and y in the picture of the plan's top left, top right, bottom right "
                 "and bottom left corners.");
  fields.AddChoice("tile_shape", settings.tile_shape, {"square", "round"},
                   "A tile's outline as the camera sees it.");
  fields.AddChoice("tiles_lie", settings.tiles_lie, {"near", "far"},
                   "far if the camera looks down on tiles that are much lower than the walls.");
  fields.Add(ColourField("wall_colour", settings.wall_colour,
                         "The walls' colour in the picture, where they are not simply dark."));
  fields.Add(ColourField("red_colour", settings.red_colour,
                         "The colour of the plan's R tiles, for a colour camera."));
  fields.Add(ColourField("blue_colour", settings.blue_colour,
                         "The colour of the plan's B tiles, for a colour camera."));
}

void CheckVisionSettings(const VisionSettings& settings) {
  if (settings.wall_colour && !settings.UsesColour()) {
    throw InputError(
        "'vision.wall_colour' needs the tiles' colours too; add 'vision.red_colour' and "
        "'vision.blue_colour'");
  }
  if (const auto corners = GivenCorners(settings); corners && !IsConvex(*corners)) {
    throw InputError(
        "'vision.corners_px' do not go round the board; give x and y of the plan's top left, top "
        "right, bottom right and bottom left corners, in that order");
  }
}

std::optional<std::array<Point, 4>> GivenCorners(const VisionSettings& settings) {
  const std::vector<double>& xy = settings.corners_px;
  if (xy.size() != 8) return std::nullopt;
  return {{{{xy[0], xy[1]}, {xy[2], xy[3]}, {xy[4], xy[5]}, {xy[6], xy[7]}}}};
}

}  // namespace tiltd
