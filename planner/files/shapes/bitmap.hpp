// Decodes PNG, JPEG and PBM files to pixels.
#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace tiltd {

using Rgba = std::array<std::uint8_t, 4>;

struct ColourBitmap {
  int width = 0;
  int height = 0;
  std::vector<Rgba> pixels;  // Row by row.
  bool lossy = false;        // Its colours have a JPEG's noise.

  [[nodiscard]] const Rgba& At(int x, int y) const {
    return pixels[static_cast<std::size_t>(y) * width + x];
  }
};

// Refuses a size past the limit.
ColourBitmap BlankColourBitmap(std::uint64_t width, std::uint64_t height, const std::string& file);

// Nothing unless the bytes start as a PNG or JPEG file does.
std::optional<ColourBitmap> DecodeColourBitmap(std::string_view bytes, const std::string& file);

struct Bitmap {
  int width = 0;
  int height = 0;
  std::vector<std::uint8_t> dark;  // 1 or 0, row by row.
};

// Plain (P1) or raw (P4).
Bitmap DecodePbm(std::string_view bytes, const std::string& file);

}  // namespace tiltd
