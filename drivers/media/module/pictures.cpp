// Converts between FFmpeg's frames and OpenCV's images.
#include "drivers/media/module/pictures.hpp"

#include <cmath>
#include <opencv2/core.hpp>

#include "drivers/media/media.hpp"

namespace tiltd {
namespace {

// The scaler's vector code reads and writes a little past the end of a row.
constexpr int kRowSlack_px = 64;

cv::Mat ViewWithSlack(cv::Mat& storage, cv::Size size, int type) {
  storage.create(size.height + 1, (size.width / kRowSlack_px + 2) * kRowSlack_px, type);
  return storage(cv::Rect({0, 0}, size));
}

AvHandle<AVCodecContext> NewContext(const AVCodec* codec, AVCodecID id) {
  if (codec == nullptr) {
    throw std::runtime_error(std::string("this FFmpeg lacks the codec ") + avcodec_get_name(id));
  }
  return AvOwn(avcodec_alloc_context3(codec));
}

// `image` has its opacity in its last channel.
void LayOverWhite(const cv::Mat& image, cv::Mat& opaque) {
  const int colours = image.channels() - 1;
  opaque.create(image.size(), CV_8UC(colours));
  for (int y = 0; y < image.rows; ++y) {
    const uint8_t* from = image.ptr(y);
    uint8_t* to = opaque.ptr(y);
    for (int x = 0; x < image.cols; ++x, from += colours + 1) {
      for (int colour = 0; colour < colours; ++colour) {
        *to++ = static_cast<uint8_t>(255 - (255 - from[colour]) * from[colours] / 255);
      }
    }
  }
}

void TurnUpright(const uint8_t* display_matrix, cv::Mat& image) {
  // Stored (x, y) is shown at (a x + c y, b x + d y).
  const auto* matrix = reinterpret_cast<const int32_t*>(display_matrix);
  const bool transposed = std::abs(int64_t{matrix[1]}) > std::abs(int64_t{matrix[0]});
  if (transposed) image = image.t();
  if (matrix[transposed ? 3 : 0] < 0) cv::flip(image, image, 1);
  if (matrix[transposed ? 1 : 4] < 0) cv::flip(image, image, 0);
}

}  // namespace

AvHandle<AVCodecContext> NewDecoder(AVCodecID id) {
  auto decoder = NewContext(avcodec_find_decoder(id), id);
  decoder->max_pixels = kMostImagePixels;
  return decoder;
}

AvHandle<AVCodecContext> NewEncoder(AVCodecID id, cv::Size size, AVPixelFormat format) {
  auto encoder = NewContext(avcodec_find_encoder(id), id);
  encoder->width = size.width;
  encoder->height = size.height;
  encoder->pix_fmt = format;
  encoder->time_base = {1, 1000};
  encoder->thread_count = 1;
  return encoder;
}

SwsContext* PixelConverter::Scaler(cv::Size size, AVPixelFormat from, AVPixelFormat to) {
  constexpr int kFlags = SWS_BILINEAR | SWS_ACCURATE_RND | SWS_FULL_CHR_H_INT;
  scaler_.reset(sws_getCachedContext(scaler_.release(), size.width, size.height, from, size.width,
                                     size.height, to, kFlags, nullptr, nullptr, nullptr));
  if (!scaler_) throw std::runtime_error("its pixel format is not supported");
  return scaler_.get();
}

void PixelConverter::ToImage(const AVFrame& frame, const uint8_t* display_matrix, cv::Mat& image) {
  const auto stored = static_cast<AVPixelFormat>(frame.format);
  const AVPixFmtDescriptor& layout = *av_pix_fmt_desc_get(stored);
  const bool has_alpha = (layout.flags & AV_PIX_FMT_FLAG_ALPHA) != 0;
  const bool grey = layout.nb_components == 1 && (layout.flags & AV_PIX_FMT_FLAG_PAL) == 0;
  const AVPixelFormat colour_format = has_alpha ? AV_PIX_FMT_BGRA : AV_PIX_FMT_BGR24;
  const int colour_channels = has_alpha ? 4 : 3;

  const cv::Size size(frame.width, frame.height);
  const cv::Mat view = ViewWithSlack(padded_, size, CV_8UC(grey ? 1 : colour_channels));
  const std::array<uint8_t*, 4> planes{view.data};
  const std::array<int, 4> strides{static_cast<int>(view.step)};
  SwsContext* scaler = Scaler(size, stored, grey ? AV_PIX_FMT_GRAY8 : colour_format);
  if (frame.colorspace == AVCOL_SPC_BT709) {  // As phones record; the scaler assumes BT.601.
    const int* matrix = sws_getCoefficients(SWS_CS_ITU709);
    const int full_range = frame.color_range == AVCOL_RANGE_JPEG ? 1 : 0;
    constexpr int kUnchanged = 1 << 16;
    sws_setColorspaceDetails(scaler, matrix, full_range, matrix, 1, 0, kUnchanged, kUnchanged);
  }
  AvCheck(sws_scale(scaler, frame.data, frame.linesize, 0, frame.height, planes.data(),
                    strides.data()));
  if (has_alpha) {
    LayOverWhite(view, image);
  } else {
    view.copyTo(image);
  }
  if (display_matrix != nullptr) TurnUpright(display_matrix, image);
}

AvHandle<AVFrame> PixelConverter::ToFrame(const cv::Mat& image, AVPixelFormat format) {
  if (image.empty() || (image.type() != CV_8UC1 && image.type() != CV_8UC3)) {
    throw std::runtime_error("the picture is empty, or neither 8-bit grey nor BGR");
  }
  auto frame = AvOwn(av_frame_alloc());
  frame->width = image.cols;
  frame->height = image.rows;
  frame->format = format;
  AvCheck(av_frame_get_buffer(frame.get(), kRowSlack_px));

  cv::Mat view = ViewWithSlack(padded_, image.size(), image.type());
  image.copyTo(view);
  const std::array<const uint8_t*, 4> planes{view.data};
  const std::array<int, 4> strides{static_cast<int>(view.step)};
  const AVPixelFormat given = image.channels() == 1 ? AV_PIX_FMT_GRAY8 : AV_PIX_FMT_BGR24;
  AvCheck(sws_scale(Scaler(image.size(), given, format), planes.data(), strides.data(), 0,
                    image.rows, frame->data, frame->linesize));
  return frame;
}

}  // namespace tiltd
