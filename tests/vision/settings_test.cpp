#include "vision/settings.hpp"

#include <gtest/gtest.h>

#include "planner/base/fields.hpp"

namespace tiltd {
namespace {

VisionSettings VisionFrom(std::string_view yaml) {
  VisionSettings settings;
  FieldList fields;
  ListFields(settings, fields);
  for (const YamlEntry& entry : ReadYamlEntries(yaml, "rig.yaml")) fields.Set(entry);
  CheckVisionSettings(settings);
  return settings;
}

TEST(VisionSettings, ReadWhatTheyWrite) {
  VisionSettings settings = VisionFrom(
      "orientation: Mirror-Turn-270\ntile_shape: round\nwall_colour: '#D0BE2D'\nred_colour: "
      "001122\n"
      "corners_px: [[10, 10], [90, 12], [88, 60], [11, 61]]\n");
  FieldList fields;
  ListFields(settings, fields);
  const VisionSettings again = VisionFrom(fields.ToYaml());
  EXPECT_EQ(again.orientation, (Orientation{270, true}));
  EXPECT_EQ(again.tile_shape, TileOutline::kRound);
  EXPECT_EQ(again.wall_colour, (Rgb{0xd0, 0xbe, 0x2d}));
  EXPECT_EQ(again.red_colour, (Rgb{0, 0x11, 0x22}));
  EXPECT_EQ(again.blue_colour, std::nullopt);
  EXPECT_EQ(again.corners_px, (std::vector<double>{10, 10, 90, 12, 88, 60, 11, 61}));
}

TEST(VisionSettings, RefuseMalformedOrientationsColoursAndCorners) {
  for (const std::string_view yaml :
       {"orientation: turn-45", "red_colour: red", "red_colour: '#12345'", "red_colour: #d22337",
        "wall_colour: '#d0be2d'", "corners_px: [1, 2, 3]", "corners_px: [0, 0, 0, 0, 0, 0, 0, 0]",
        "corners_px: [0, 0, 90, 0, 0, 60, 90, 60]"}) {
    EXPECT_THROW(VisionFrom(yaml), InputError) << yaml;
  }
}

}  // namespace
}  // namespace tiltd
