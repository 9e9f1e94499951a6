#include "planner/files/shapes/chequer.hpp"

#include "planner/files/shapes/shade.hpp"

namespace tiltd {
namespace {

constexpr float kMostChequerContrast = 80;
constexpr double kLeastShareOfEachGrey = 0.3;  // Grid lines take less of a border.
constexpr int kFewestChequerSquares = 4;       // Along a side.

bool IsOpaqueGrey(Shade shade) { return Contrast(shade, {shade.luma, 0, 0, 255}) <= kSameShade; }

// Whether the two greys, and nothing else, take turns along one side of the picture.
bool AlternateAlong(const ColourBitmap& picture, int axis, const std::array<Rgba, 2>& greys) {
  const int size_px = axis == 0 ? picture.width : picture.height;
  std::array<int, 2> counts{};
  int squares = 0;
  for (int at = 0, last = -1; at < size_px; ++at) {
    const Rgba& pixel = axis == 0 ? picture.At(at, 0) : picture.At(0, at);
    const int grey = SamePixel(pixel, greys[0]) ? 0 : 1;
    if (!SamePixel(pixel, greys[grey])) return false;
    ++counts[grey];
    squares += grey != last ? 1 : 0;
    last = grey;
  }
  return squares >= kFewestChequerSquares &&
         std::ranges::min(counts) >= kLeastShareOfEachGrey * size_px;
}

}  // namespace

bool ClearChequeredGround(ColourBitmap& picture) {
  std::array greys = {picture.At(0, 0), picture.At(0, 0)};
  for (int x = 1; x < picture.width && SamePixel(greys[0], greys[1]); ++x)
    greys[1] = picture.At(x, 0);
  const std::array shades = {ShadeOf(greys[0]), ShadeOf(greys[1])};
  const auto is_ground = [&](const Rgba& pixel) {
    return SamePixel(pixel, greys[0]) || SamePixel(pixel, greys[1]);
  };
  if (!std::ranges::all_of(shades, IsOpaqueGrey) ||
      Contrast(shades[0], shades[1]) > kMostChequerContrast || !AlternateAlong(picture, 0, greys) ||
      !AlternateAlong(picture, 1, greys) || std::ranges::all_of(picture.pixels, is_ground)) {
    return false;
  }
  std::ranges::replace_if(picture.pixels, is_ground, Rgba{});
  return true;
}

}  // namespace tiltd
