// A picture as lists of plain shapes. svg.hpp writes it as SVG; drivers/media/painting.hpp turns it
// into pixels or PDF, and saves it by a file's ending.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "planner/drawing/text_width.hpp"

namespace tiltd {

using HexColour = std::uint32_t;  // 0xRRGGBB

namespace palette {
inline constexpr HexColour kPaper = 0xffffff;
inline constexpr HexColour kInk = 0x1c2430;
inline constexpr HexColour kFaint = 0x6b7686;
inline constexpr HexColour kWall = 0x3b4656;
inline constexpr HexColour kFloor = 0xf2f4f7;
inline constexpr HexColour kGrid = 0xd8dde4;
inline constexpr HexColour kOutlet = 0xa9e0b8;
inline constexpr HexColour kRed = 0xdd4438;
inline constexpr HexColour kBlue = 0x2f7de1;
inline constexpr HexColour kMark = 0xf5a800;
}  // namespace palette

// All lengths are in the picture's `unit`, from its top left corner.
struct Picture {
  enum class Unit { kPixel, kMillimetre };
  enum class Anchor { kStart, kMiddle, kEnd };

  struct Point {
    double x, y;
  };
  struct Box {
    double x, y, width, height;
    HexColour colour;
  };
  struct Line {
    std::vector<Point> points;
    double width = 1;
    HexColour colour = palette::kInk;
  };
  // Closed outlines under a name, by which a cutter's program tells them from the others.
  struct Layer {
    std::string name;
    double line_width;
    HexColour colour;
    std::vector<std::vector<Point>> outlines;
  };
  struct Disc {
    double x, y, radius;
    HexColour colour;
    std::string tooltip;  // Shown by a browser.
  };
  // One line of UTF-8, in any script.
  struct Label {
    static constexpr double kCapitalHeight = 0.7;  // Of the size.
    static constexpr double kBoldWidening = 1.12;

    double x, y;  // Of its anchor, half way up a capital letter.
    double size;
    std::string text;
    HexColour colour = palette::kInk;
    Anchor anchor = Anchor::kStart;
    bool is_bold = false;
    bool reads_upward = false;

    // The room that it gets along its line.
    [[nodiscard]] double Length() const {
      return TextWidth(text, size) * (is_bold ? kBoldWidening : 1);
    }
    // From its anchor down to the line on which its letters stand.
    [[nodiscard]] double BaselineDrop() const { return size * kCapitalHeight / 2; }
    // The share of its length that comes before its anchor.
    [[nodiscard]] double ShareBeforeAnchor() const {
      return anchor == Anchor::kStart ? 0 : anchor == Anchor::kMiddle ? 0.5 : 1;
    }
  };

  double width = 0;
  double height = 0;
  Unit unit = Unit::kPixel;
  std::optional<HexColour> background = palette::kPaper;
  // Painted in this order.
  std::vector<Box> boxes;
  std::vector<Line> lines;
  std::vector<Layer> layers;
  std::vector<Disc> discs;
  std::vector<Label> labels;

  // These two grow the picture, to the right and down, to hold what they add.
  void Insert(Picture other, double x, double y);
  void Write(Label label);

  [[nodiscard]] Picture WithMargin(double margin) const;
};

}  // namespace tiltd
