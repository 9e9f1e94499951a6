#include "planner/files/shapes/jpeg.hpp"

#include <fmt/core.h>

#include <csetjmp>
#include <cstdio>
// libjpeg's headers need <cstdio> first, and each other in this order.
// clang-format off
#include <jpeglib.h>
#include <jerror.h>
// clang-format on

#include "planner/base/errors.hpp"
#include "planner/base/text.hpp"

namespace tiltd {
namespace {

// Each scan of a progressive file is a pass over the picture. Encoders write about ten.
constexpr int kMaxJpegScans = 32;
constexpr int kExifMarker = JPEG_APP0 + 1;

// libjpeg reports a failure by a call that must not return.
class JpegDecoder {
 public:
  JpegDecoder() {
    info.err = jpeg_std_error(&errors_);
    info.client_data = this;
    errors_.error_exit = Fail;
    errors_.emit_message = [](j_common_ptr common, int level) {
      const int code = common->err->msg_code;
      const bool is_harmless =
          code == JWRN_EXTRANEOUS_DATA || code == JWRN_JFIF_MAJOR || code == JWRN_ADOBE_XFORM;
      // After other warnings libjpeg makes up the pixels that it lacks.
      if (level < 0 && !is_harmless) Fail(common);
    };
    progress_.progress_monitor = [](j_common_ptr common) {
      if (Of(common).info.input_scan_number > kMaxJpegScans) Fail(common);
    };
    jpeg_create_decompress(&info);
    info.progress = &progress_;
  }
  JpegDecoder(const JpegDecoder&) = delete;
  JpegDecoder& operator=(const JpegDecoder&) = delete;
  ~JpegDecoder() { jpeg_destroy_decompress(&info); }

  // A failure jumps out of `calls`, so it must hold nothing that has a destructor.
  template <class Calls>
  void Run(const std::string& file, Calls calls) {
    if (setjmp(way_out_) == 0) return calls();
    if (info.input_scan_number > kMaxJpegScans) {
      throw InputError(
          {file}, fmt::format("is past the limit of {} JPEG scans; save it as PNG", kMaxJpegScans));
    }
    throw InputError({file}, fmt::format("is a JPEG picture that cannot be read ({}); save it "
                                         "again, best as PNG",
                                         Printable(message_.data())));
  }

  jpeg_decompress_struct info{};

 private:
  static JpegDecoder& Of(j_common_ptr common) {
    return *static_cast<JpegDecoder*>(common->client_data);
  }
  [[noreturn]] static void Fail(j_common_ptr common) {
    common->err->format_message(common, Of(common).message_.data());
    std::longjmp(Of(common).way_out_, 1);
  }

  jpeg_error_mgr errors_{};
  jpeg_progress_mgr progress_{};
  std::jmp_buf way_out_{};
  std::array<char, JMSG_LENGTH_MAX> message_{};
};

// From 1 (upright) to 8. Exif data is a TIFF file, whose first directory has 12 bytes an entry.
int ExifOrientation(jpeg_saved_marker_ptr marker) {
  constexpr std::string_view kExifMark("Exif\0\0", 6);
  constexpr std::size_t kOrientationTag = 0x112;
  for (; marker != nullptr; marker = marker->next) {
    std::string_view tiff(reinterpret_cast<const char*>(marker->data), marker->data_length);
    if (!tiff.starts_with(kExifMark)) continue;
    tiff.remove_prefix(kExifMark.size());
    const auto number = [&](std::size_t at, std::size_t size) {
      std::size_t value = 0;
      for (std::size_t byte = 0; byte < size && at + size <= tiff.size(); ++byte) {
        const std::size_t next = tiff[0] == 'M' ? at + byte : at + size - 1 - byte;
        value = value << 8 | static_cast<unsigned char>(tiff[next]);
      }
      return value;
    };
    const std::size_t directory = number(4, 4);
    for (std::size_t entry = 0; entry < number(directory, 2); ++entry) {
      const std::size_t at = directory + 2 + 12 * entry;
      if (number(at, 2) == kOrientationTag) return static_cast<int>(number(at + 8, 2));
    }
  }
  return 1;
}

ColourBitmap TurnedUpright(ColourBitmap stored, int orientation) {
  if (orientation < 2 || orientation > 8) return stored;
  const bool transposes = orientation >= 5;
  const bool flips_x = orientation == 2 || orientation == 3 || orientation >= 7;
  const bool flips_y = orientation == 3 || orientation == 4 || orientation == 6 || orientation == 7;
  ColourBitmap upright = stored;
  if (transposes) std::swap(upright.width, upright.height);
  auto pixel = upright.pixels.begin();
  for (int y = 0; y < upright.height; ++y) {
    for (int x = 0; x < upright.width; ++x) {
      const int column = transposes ? y : x;
      const int row = transposes ? x : y;
      *pixel++ = stored.At(flips_x ? stored.width - 1 - column : column,
                           flips_y ? stored.height - 1 - row : row);
    }
  }
  return upright;
}

}  // namespace

ColourBitmap DecodeJpegColours(std::string_view bytes, const std::string& file) {
  JpegDecoder decoder;
  jpeg_decompress_struct& info = decoder.info;
  decoder.Run(file, [&] {
    jpeg_mem_src(&info, reinterpret_cast<const unsigned char*>(bytes.data()), bytes.size());
    jpeg_save_markers(&info, kExifMarker, 0xFFFF);
    jpeg_read_header(&info, TRUE);
  });
  const int orientation = ExifOrientation(info.marker_list);
  ColourBitmap bitmap = BlankColourBitmap(info.image_width, info.image_height, file);
  bitmap.lossy = true;
  decoder.Run(file, [&] {
    info.out_color_space = JCS_EXT_RGBA;
    jpeg_start_decompress(&info);
    while (info.output_scanline < info.output_height) {
      JSAMPROW row = bitmap.pixels[std::size_t{info.output_scanline} * bitmap.width].data();
      jpeg_read_scanlines(&info, &row, 1);
    }
  });
  return TurnedUpright(std::move(bitmap), orientation);
}

}  // namespace tiltd
