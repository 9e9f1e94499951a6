// Decodes PNG and PBM files to dark and light pixels.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

namespace tiltd {

struct Bitmap {
  int width = 0;
  int height = 0;
  std::vector<std::uint8_t> dark;  // 1 or 0, row by row.

  [[nodiscard]] bool IsDark(int x, int y) const {
    return dark[static_cast<std::size_t>(y) * width + x] != 0;
  }
};

// Transparent pixels are light. Refuses shades that are neither.
Bitmap DecodePng(std::string_view bytes, const std::string& file);

// Plain (P1) or raw (P4).
Bitmap DecodePbm(std::string_view bytes, const std::string& file);

}  // namespace tiltd
