// Converts cameras' pixel codings.
#include "drivers/camera/raw_picture.hpp"

#include <algorithm>
#include <opencv2/imgproc.hpp>

#include "drivers/media/media.hpp"
#include "planner/base/errors.hpp"

namespace tiltd {
namespace {

int BytesPerPixel(Coding coding) {
  if (coding == Coding::kMono8) return 1;
  return coding == Coding::kRgb || coding == Coding::kBgr ? 3 : 2;
}

bool DecodeJpegPicture(std::span<const std::uint8_t> bytes, bool colour, cv::Mat& image) {
  try {
    const std::string_view text(reinterpret_cast<const char*>(bytes.data()), bytes.size());
    CopyInWantedColours(DecodeImage(text, "camera"), colour, image);
    return true;
  } catch (const InputError&) {
    return false;  // USB cameras lose a packet now and then.
  }
}

}  // namespace

void CopyInWantedColours(const cv::Mat& from, bool colour, cv::Mat& to) {
  if (colour || from.channels() == 1) {
    from.copyTo(to);
  } else {
    cv::cvtColor(from, to, cv::COLOR_BGR2GRAY);
  }
}

bool PictureDecoder::Decode(const RawPicture& picture, cv::Mat& image) {
  if (picture.coding == Coding::kJpeg) return DecodeJpegPicture(picture.bytes, colour_, image);
  const int pixel_bytes = BytesPerPixel(picture.coding);
  const std::size_t row_bytes = static_cast<std::size_t>(picture.size.width) * pixel_bytes;
  if (picture.size.empty() || picture.stride < row_bytes ||
      picture.bytes.size() < picture.stride * (picture.size.height - 1) + row_bytes) {
    return false;
  }
  const cv::Mat view(picture.size, CV_8UC(pixel_bytes),
                     const_cast<std::uint8_t*>(picture.bytes.data()), picture.stride);
  switch (picture.coding) {
    case Coding::kMono8:
      Demosaic(view, picture.bayer, image);
      break;
    case Coding::kYuyv:
      cv::cvtColor(view, image, colour_ ? cv::COLOR_YUV2BGR_YUYV : cv::COLOR_YUV2GRAY_YUYV);
      break;
    case Coding::kUyvy:
      cv::cvtColor(view, image, colour_ ? cv::COLOR_YUV2BGR_UYVY : cv::COLOR_YUV2GRAY_UYVY);
      break;
    case Coding::kRgb:
      cv::cvtColor(view, image, colour_ ? cv::COLOR_RGB2BGR : cv::COLOR_RGB2GRAY);
      break;
    case Coding::kBgr:
      CopyInWantedColours(view, colour_, image);
      break;
    default:
      Narrow(picture);
      Demosaic(narrowed_, picture.bayer, image);
  }
  return true;
}

void PictureDecoder::Narrow(const RawPicture& picture) {
  const int high = picture.coding == Coding::kMono16BigEndian ? 0 : 1;
  const bool depth_known = picture.depth_bits >= 8 && picture.depth_bits <= 16;
  const int shift = fills_from_top_ || !depth_known ? 8 : picture.depth_bits - 8;
  narrowed_.create(picture.size, CV_8UC1);
  unsigned bits_seen = 0;
  for (int y = 0; y < narrowed_.rows; ++y) {
    const std::uint8_t* from = picture.bytes.data() + y * picture.stride;
    std::uint8_t* to = narrowed_.ptr(y);
    for (int x = 0; x < narrowed_.cols; ++x) {
      const unsigned level = (from[2 * x + high] << 8 | from[2 * x + 1 - high]) >> shift;
      bits_seen |= level;
      to[x] = static_cast<std::uint8_t>(level);
    }
  }
  // The standard puts 10 or 12 bits at the low end, but many cameras put them at the high end.
  if (bits_seen > 0xff) {
    fills_from_top_ = true;
    Narrow(picture);
  }
}

void PictureDecoder::Demosaic(const cv::Mat& mosaic, BayerPattern labelled, cv::Mat& image) const {
  const auto convert = [&](int to_colour, int to_grey) {
    cv::cvtColor(mosaic, image, colour_ ? to_colour : to_grey);
  };
  switch (bayer_ == BayerPattern::kAuto ? labelled : bayer_) {
    case BayerPattern::kRggb:
      return convert(cv::COLOR_BayerRGGB2BGR, cv::COLOR_BayerRGGB2GRAY);
    case BayerPattern::kGbrg:
      return convert(cv::COLOR_BayerGBRG2BGR, cv::COLOR_BayerGBRG2GRAY);
    case BayerPattern::kGrbg:
      return convert(cv::COLOR_BayerGRBG2BGR, cv::COLOR_BayerGRBG2GRAY);
    case BayerPattern::kBggr:
      return convert(cv::COLOR_BayerBGGR2BGR, cv::COLOR_BayerBGGR2GRAY);
    default:
      mosaic.copyTo(image);
  }
}

}  // namespace tiltd
