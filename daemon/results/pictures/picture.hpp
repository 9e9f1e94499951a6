// A picture as a list of plain shapes, which can be saved as SVG or turned into pixels.
#pragma once

#include <cstdint>
#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

namespace cv {
class Mat;
}

namespace tiltd {

struct Picture {
  using Rgb = std::uint32_t;  // 0xRRGGBB
  enum class Anchor { kStart, kMiddle, kEnd };

  // All lengths are in pixels, from the top left.
  struct Box {
    double x, y, width, height;
    Rgb colour;
  };
  struct Line {
    double x1, y1, x2, y2, width;
    Rgb colour;
  };
  struct Label {
    double x, y;  // y is the middle of a capital letter.
    double size;
    std::string text;
    Rgb colour;
    Anchor anchor = Anchor::kStart;
  };

  double width_px = 0;
  double height_px = 0;
  // Painted in this order.
  std::vector<Box> boxes;
  std::vector<Line> lines;
  std::vector<Label> labels;

  // These two grow the picture to hold what they add.
  void Insert(const Picture& other, double x, double y);
  void Write(Label label);

  [[nodiscard]] Picture WithMargin(double margin_px) const;
};

namespace palette {
inline constexpr Picture::Rgb kPaper = 0xffffff;
inline constexpr Picture::Rgb kInk = 0x1c2430;
inline constexpr Picture::Rgb kFaint = 0x6b7686;
inline constexpr Picture::Rgb kWall = 0x3b4656;
inline constexpr Picture::Rgb kFloor = 0xf2f4f7;
inline constexpr Picture::Rgb kGrid = 0xd8dde4;
inline constexpr Picture::Rgb kOutlet = 0xa9e0b8;
inline constexpr Picture::Rgb kRed = 0xdd4438;
inline constexpr Picture::Rgb kBlue = 0x2f7de1;
inline constexpr Picture::Rgb kMark = 0xf5a800;
}  // namespace palette

double TextWidth_px(const std::string& text, double size_px);

std::string ToSvg(const Picture& picture);

// BGR, with even sides, as video needs.
cv::Mat Rasterise(const Picture& picture);
// Paints over what `image` holds.
void PaintOnto(cv::Mat& image, const Picture& picture);

// As .png or .svg, by the ending. Throws InputError.
void WritePicture(const std::filesystem::path& path, const Picture& picture);

}  // namespace tiltd
