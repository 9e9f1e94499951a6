// Decodes and encodes still images in memory.
#include <algorithm>
#include <cstring>

#include "drivers/media/media.hpp"
#include "drivers/media/module/module.hpp"
#include "drivers/media/module/pictures.hpp"

namespace tiltd {
namespace {

AVCodecID StillCodec(ImageFormat format) {
  switch (format) {
    case ImageFormat::kPng:
      return AV_CODEC_ID_PNG;
    case ImageFormat::kJpeg:
      return AV_CODEC_ID_MJPEG;
    case ImageFormat::kNetpbm:
      return AV_CODEC_ID_PPM;  // Reads PBM and PGM too.
    case ImageFormat::kBmp:
      return AV_CODEC_ID_BMP;
    case ImageFormat::kTiff:
      return AV_CODEC_ID_TIFF;
    case ImageFormat::kWebp:
      return AV_CODEC_ID_WEBP;
  }
  return AV_CODEC_ID_NONE;
}

std::string EncodeStill(AVCodecContext& encoder, const cv::Mat& image) {
  const auto frame = PixelConverter().ToFrame(image, encoder.pix_fmt);
  frame->quality = encoder.global_quality;
  const auto packet = AvOwn(av_packet_alloc());
  AvCheck(avcodec_open2(&encoder, nullptr, nullptr));
  AvCheck(avcodec_send_frame(&encoder, frame.get()));
  AvCheck(avcodec_send_frame(&encoder, nullptr));
  AvCheck(avcodec_receive_packet(&encoder, packet.get()));
  return {reinterpret_cast<const char*>(packet->data), static_cast<std::size_t>(packet->size)};
}

}  // namespace

cv::Mat DecodeStill(std::string_view bytes, ImageFormat format) {
  const auto decoder = NewDecoder(StillCodec(format));
  // Otherwise a file that was cut short would pass, with its lower part blank. The TIFF decoder
  // notices that anyway, and would take every tag that it does not know for damage.
  if (format != ImageFormat::kTiff) decoder->err_recognition = AV_EF_EXPLODE;
  AvCheck(avcodec_open2(decoder.get(), nullptr, nullptr));

  const auto packet = AvOwn(av_packet_alloc());
  AvCheck(av_new_packet(packet.get(), static_cast<int>(bytes.size())));
  std::memcpy(packet->data, bytes.data(), bytes.size());
  const auto frame = AvOwn(av_frame_alloc());
  if (avcodec_send_packet(decoder.get(), packet.get()) < 0 ||
      avcodec_receive_frame(decoder.get(), frame.get()) < 0) {
    throw std::runtime_error("it is damaged, cut short, or larger than " +
                             std::to_string(kMostImagePixels / 1'000'000) + " megapixels");
  }
  const AVFrameSideData* turn = av_frame_get_side_data(frame.get(), AV_FRAME_DATA_DISPLAYMATRIX);
  cv::Mat image;
  PixelConverter().ToImage(*frame, turn != nullptr ? turn->data : nullptr, image);
  return image;
}

std::string EncodeStillPng(const cv::Mat& image) {
  const auto encoder = NewEncoder(AV_CODEC_ID_PNG, image.size(),
                                  image.channels() == 1 ? AV_PIX_FMT_GRAY8 : AV_PIX_FMT_RGB24);
  AvCheck(av_opt_set(encoder->priv_data, "pred", "up", 0));
  return EncodeStill(*encoder, image);
}

std::string EncodeStillJpeg(const cv::Mat& image, int quality_percent) {
  const auto encoder = NewEncoder(AV_CODEC_ID_MJPEG, image.size(), AV_PIX_FMT_YUVJ420P);
  // FFmpeg takes a quantiser from 1 (finest) to 31; 8 is about libjpeg's quality of 50.
  const int quantiser = std::clamp((103 - quality_percent) / 6, 1, 31);
  encoder->flags |= AV_CODEC_FLAG_QSCALE | AV_CODEC_FLAG_BITEXACT;
  encoder->global_quality = quantiser * FF_QP2LAMBDA;
  encoder->qmin = 1;
  return EncodeStill(*encoder, image);
}

}  // namespace tiltd
