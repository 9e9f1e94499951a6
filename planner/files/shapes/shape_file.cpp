#include "planner/files/shapes/shape_file.hpp"

#include <fmt/core.h>

#include <array>

#include "planner/base/text.hpp"
#include "planner/base/text_file.hpp"
#include "planner/files/drawings.hpp"
#include "planner/files/shapes/bitmap.hpp"
#include "planner/files/shapes/matrix.hpp"
#include "planner/files/shapes/picture.hpp"

namespace tiltd {
namespace {

constexpr std::size_t kMaxShapeBytes = 64 * kMebibyte;

void RefuseForeignFormat(std::string_view bytes, const std::string& file) {
  struct Foreign {
    std::string_view magic;
    std::string_view what;
    std::string_view remedy;
  };
  constexpr std::string_view kAsPng = "save it as PNG";
  constexpr std::array<Foreign, 10> kForeign = {{
      {"\xFF\xD8\xFF", "a JPEG picture", kAsPng},
      {"GIF8", "a GIF picture", kAsPng},
      {"BM", "a BMP picture", kAsPng},
      {"P2", "a PGM picture", kAsPng},
      {"P3", "a PPM picture", kAsPng},
      {"P5", "a PGM picture", kAsPng},
      {"P6", "a PPM picture", kAsPng},
      {"PK\x03\x04", "a workbook or archive", "save the sheet as CSV"},
      {"MATLAB ", "a MAT-file", "save the matrix with writematrix"},
      {"format:", "a plan", "give a drawing of the shape alone"},
  }};
  for (const Foreign& format : kForeign) {
    if (!bytes.starts_with(format.magic)) continue;
    throw InputError({file},
                     fmt::format("is {}, not a shape file; {}", format.what, format.remedy));
  }
}

}  // namespace

Shape ParseShape(std::string bytes, const std::string& file, const PictureOptions& options,
                 std::vector<std::string>* notes) {
  std::vector<std::string> unwanted;
  const auto from_picture = [&](const Bitmap& bitmap) {
    return ShapeOfPicture(bitmap, file, options, notes != nullptr ? *notes : unwanted);
  };
  if (bytes.starts_with("\x89PNG")) return from_picture(DecodePng(bytes, file));
  if (bytes.starts_with("P4")) return from_picture(DecodePbm(bytes, file));
  RefuseForeignFormat(bytes, file);
  const std::string text = DecodeText(std::move(bytes), file);
  if (Trim(text).starts_with("P1")) return from_picture(DecodePbm(Trim(text), file));
  if (std::optional<Shape> shape = ParseMatrix(text, {file, 1})) return std::move(*shape);
  return ParseShapeDrawing(text, {file, 1});
}

Shape ReadShapeFile(const std::filesystem::path& path, const PictureOptions& options,
                    std::vector<std::string>* notes) {
  return ParseShape(ReadBytes(path, kMaxShapeBytes), DisplayName(path), options, notes);
}

}  // namespace tiltd
