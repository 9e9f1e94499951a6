// Writes video files.
#include <algorithm>
#include <cmath>
#include <opencv2/core.hpp>

#include "drivers/media/module/module.hpp"
#include "drivers/media/module/pictures.hpp"

namespace tiltd {
namespace {

struct OutputCloser {
  void operator()(AVFormatContext* output) const {
    avio_closep(&output->pb);
    avformat_free_context(output);
  }
};

// The profile that every browser and slide program plays.
AvHandle<AVCodecContext> NewH264Encoder(cv::Size size) {
  const cv::Size even(size.width + size.width % 2, size.height + size.height % 2);
  auto encoder = NewEncoder(AV_CODEC_ID_H264, even, AV_PIX_FMT_YUV420P);
  encoder->colorspace = AVCOL_SPC_SMPTE170M;
  encoder->max_b_frames = 0;
  av_opt_set(encoder->priv_data, "preset", "veryfast", 0);
  av_opt_set(encoder->priv_data, "crf", "18", 0);
  return encoder;
}

AvHandle<AVCodecContext> NewLosslessEncoder(const cv::Mat& image) {
  auto encoder = NewEncoder(AV_CODEC_ID_FFV1, image.size(),
                            image.channels() == 1 ? AV_PIX_FMT_GRAY8 : AV_PIX_FMT_0RGB32);
  encoder->gop_size = 1;
  return encoder;
}

class FileEncoder final : public VideoEncoder {
 public:
  FileEncoder(const std::string& path, VideoFormat format, double frames_per_second)
      : lossless_(format == VideoFormat::kLosslessMatroska),
        rate_(av_d2q(frames_per_second, 100'000)) {
    const std::string address = AvFileAddress(path);
    AVFormatContext* output = nullptr;
    AvCheck(avformat_alloc_output_context2(&output, nullptr, lossless_ ? "matroska" : "mp4",
                                           address.c_str()));
    output_.reset(output);
    AvCheck(avio_open(&output->pb, address.c_str(), AVIO_FLAG_WRITE));
  }

  void Write(const cv::Mat& image, double time_s) override {
    if (!encoder_) Start(image, time_s);
    if (image.size() != size_) throw std::runtime_error("its frames differ in size");
    cv::Mat padded;
    cv::copyMakeBorder(image, padded, 0, encoder_->height - image.rows, 0,
                       encoder_->width - image.cols, cv::BORDER_REPLICATE | cv::BORDER_ISOLATED);
    const auto frame = converter_.ToFrame(padded, encoder_->pix_fmt);
    const int64_t stamp = std::llround((time_s - start_s_) / av_q2d(encoder_->time_base));
    last_stamp_ = std::max(stamp, last_stamp_ + 1);
    frame->pts = last_stamp_;
    Encode(frame.get());
    if (lossless_) {
      // Ends the Matroska cluster, so that the file is readable up to this frame.
      AvCheck(av_write_frame(output_.get(), nullptr));
      avio_flush(output_->pb);
    }
    AvCheck(output_->pb->error);
  }

  void Close() override {
    if (!encoder_) throw std::runtime_error("it has no frames");
    Encode(nullptr);
    AvCheck(av_write_trailer(output_.get()));
    AvCheck(avio_closep(&output_->pb));
  }

 private:
  void Start(const cv::Mat& image, double time_s) {
    size_ = image.size();
    start_s_ = time_s;
    auto encoder = lossless_ ? NewLosslessEncoder(image) : NewH264Encoder(size_);
    encoder->framerate = rate_;
    encoder->flags |= AV_CODEC_FLAG_GLOBAL_HEADER;
    AvCheck(avcodec_open2(encoder.get(), nullptr, nullptr));
    stream_ = avformat_new_stream(output_.get(), nullptr);
    if (stream_ == nullptr) throw std::bad_alloc();
    stream_->time_base = encoder->time_base;
    stream_->avg_frame_rate = rate_;
    AvCheck(avcodec_parameters_from_context(stream_->codecpar, encoder.get()));
    if (!lossless_) av_opt_set(output_->priv_data, "movflags", "faststart", 0);
    AvCheck(avformat_write_header(output_.get(), nullptr));
    encoder_ = std::move(encoder);
  }

  // A null frame drains the encoder.
  void Encode(const AVFrame* frame) {
    AvCheck(avcodec_send_frame(encoder_.get(), frame));
    while (true) {
      const int received = avcodec_receive_packet(encoder_.get(), packet_.get());
      if (received == AVERROR(EAGAIN) || received == AVERROR_EOF) return;
      AvCheck(received);
      packet_->duration = av_rescale_q(1, av_inv_q(rate_), encoder_->time_base);
      av_packet_rescale_ts(packet_.get(), encoder_->time_base, stream_->time_base);
      AvCheck(av_write_frame(output_.get(), packet_.get()));
    }
  }

  bool lossless_;
  AVRational rate_;
  std::unique_ptr<AVFormatContext, OutputCloser> output_;
  AVStream* stream_ = nullptr;
  AvHandle<AVCodecContext> encoder_;
  AvHandle<AVPacket> packet_ = AvOwn(av_packet_alloc());
  PixelConverter converter_;
  cv::Size size_;
  double start_s_ = 0;
  int64_t last_stamp_ = -1;
};

}  // namespace

std::unique_ptr<VideoEncoder> CreateVideoFile(const std::string& path, VideoFormat format,
                                              double frames_per_second) {
  return std::make_unique<FileEncoder>(path, format, frames_per_second);
}

}  // namespace tiltd
