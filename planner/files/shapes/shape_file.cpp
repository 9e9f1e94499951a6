#include "planner/files/shapes/shape_file.hpp"

#include <fmt/core.h>

#include <array>

#include "planner/base/text.hpp"
#include "planner/base/text_file.hpp"
#include "planner/files/drawings.hpp"
#include "planner/files/shapes/bitmap.hpp"
#include "planner/files/shapes/captions.hpp"
#include "planner/files/shapes/matrix.hpp"
#include "planner/files/shapes/picture.hpp"
#include "planner/files/shapes/source_code.hpp"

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
      {"RIFF", "a WebP picture or a film", kAsPng},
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
  std::vector<std::string>& said = notes != nullptr ? *notes : unwanted;
  if (std::optional<ColourBitmap> picture = DecodeColourBitmap(bytes, file)) {
    return ShapeOfPicture(std::move(*picture), file, options, said);
  }
  if (bytes.starts_with("P4")) return ShapeOfPicture(DecodePbm(bytes, file), file, options, said);
  RefuseForeignFormat(bytes, file);
  const std::string text = DecodeText(std::move(bytes), file);
  if (Trim(text).starts_with("P1")) {
    return ShapeOfPicture(DecodePbm(Trim(text), file), file, options, said);
  }
  if (std::optional<Shape> shape = ParseSourceCode(text, {file, 1}, said)) return std::move(*shape);
  const CaptionedText body = SkipCaptions(text, {file, 1}, said);
  std::optional<Shape> shape = ParseMatrix(body.text, body.origin, body.headings, &said);
  return shape ? std::move(*shape) : ParseShapeDrawing(body.text, body.origin);
}

Shape ReadShapeFile(const std::filesystem::path& path, const PictureOptions& options,
                    std::vector<std::string>* notes) {
  return ParseShape(ReadBytes(path, kMaxShapeBytes), DisplayName(path), options, notes);
}

}  // namespace tiltd
