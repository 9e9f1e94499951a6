#include "planner/files/shapes/bitmap.hpp"

#include <fmt/core.h>
#include <png.h>

#include <charconv>
#include <memory>

#include "planner/base/errors.hpp"
#include "planner/base/scanning.hpp"
#include "planner/base/text.hpp"
#include "planner/files/shapes/jpeg.hpp"

namespace tiltd {
namespace {

constexpr std::uint64_t kMaxPicturePixels = 4096 * 4096;

void CheckPictureSize(std::uint64_t width, std::uint64_t height, const std::string& file) {
  if (width * height > kMaxPicturePixels) {
    throw InputError({file}, fmt::format("is {} x {} pixels, past the limit of {} in all; scale "
                                         "it down to one pixel per tile",
                                         width, height, kMaxPicturePixels));
  }
}

Bitmap BlankBitmap(std::uint64_t width, std::uint64_t height, const std::string& file) {
  CheckPictureSize(width, height, file);
  return {static_cast<int>(width), static_cast<int>(height),
          std::vector<std::uint8_t>(width * height)};
}

void SkipPbmSpace(std::string_view& rest) {
  while (!rest.empty() && (rest[0] == '#' || static_cast<unsigned char>(rest[0]) <= ' ')) {
    if (rest[0] == '#') {
      TakeLine(rest);
    } else {
      rest.remove_prefix(1);
    }
  }
}

std::uint32_t TakePbmSide(std::string_view& rest, const std::string& file) {
  SkipPbmSpace(rest);
  std::uint32_t side = 0;
  const auto [end, error] = std::from_chars(rest.data(), rest.data() + rest.size(), side);
  if (error != std::errc() || side == 0) {
    throw InputError({file}, "has no valid width and height after its PBM mark; save it again");
  }
  rest.remove_prefix(end - rest.data());
  return side;
}

ColourBitmap DecodePngColours(std::string_view bytes, const std::string& file) {
  png_image image{.version = PNG_IMAGE_VERSION};
  const std::unique_ptr<png_image, void (*)(png_image*)> release(&image, png_image_free);
  const auto check = [&](int succeeded) {
    if (succeeded != 0) return;
    throw InputError({file}, fmt::format("is a damaged PNG picture ({}); save it again",
                                         Printable(image.message)));
  };
  check(png_image_begin_read_from_memory(&image, bytes.data(), bytes.size()));
  ColourBitmap bitmap = BlankColourBitmap(image.width, image.height, file);
  image.format = PNG_FORMAT_RGBA;
  image.flags |= PNG_IMAGE_FLAG_16BIT_sRGB;
  check(png_image_finish_read(&image, nullptr, bitmap.pixels.data(), 0, nullptr));
  return bitmap;
}

}  // namespace

ColourBitmap BlankColourBitmap(std::uint64_t width, std::uint64_t height, const std::string& file) {
  CheckPictureSize(width, height, file);
  return {static_cast<int>(width), static_cast<int>(height), std::vector<Rgba>(width * height)};
}

std::optional<ColourBitmap> DecodeColourBitmap(std::string_view bytes, const std::string& file) {
  if (bytes.starts_with("\x89PNG")) return DecodePngColours(bytes, file);
  if (bytes.starts_with("\xFF\xD8\xFF")) return DecodeJpegColours(bytes, file);
  return std::nullopt;
}

Bitmap DecodePbm(std::string_view bytes, const std::string& file) {
  std::string_view rest = bytes.substr(2);
  const std::uint32_t width = TakePbmSide(rest, file);
  Bitmap bitmap = BlankBitmap(width, TakePbmSide(rest, file), file);
  const auto check = [&](bool fits) {
    if (fits) return;
    throw InputError({file}, fmt::format("does not hold the {} x {} pixels, each 0 or 1, that its "
                                         "PBM header announces; correct it or save it again",
                                         bitmap.width, bitmap.height));
  };
  if (bytes[1] == '1') {
    for (std::uint8_t& pixel : bitmap.dark) {
      SkipPbmSpace(rest);
      check(rest.starts_with('0') || rest.starts_with('1'));
      pixel = rest[0] - '0';
      rest.remove_prefix(1);
    }
    SkipPbmSpace(rest);
    check(rest.empty());
    return bitmap;
  }
  const std::size_t stride = (width + 7) / 8;
  const std::size_t size = stride * bitmap.height;
  check(rest.size() > size);
  rest.remove_prefix(rest.size() == size + 2 && rest.starts_with("\r\n") ? 2 : 1);
  for (std::size_t y = 0; y < static_cast<std::size_t>(bitmap.height); ++y) {
    for (std::size_t x = 0; x < width; ++x) {
      bitmap.dark[y * width + x] = rest[y * stride + x / 8] >> (7 - x % 8) & 1;
    }
  }
  return bitmap;
}

}  // namespace tiltd
