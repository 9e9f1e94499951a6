// Reads video files.
#include <optional>

#include "drivers/media/module/module.hpp"
#include "drivers/media/module/pictures.hpp"

namespace tiltd {
namespace {

// Containers that hold their own frames. Playlists could make FFmpeg open other files.
constexpr const char* kVideoContainers =
    "mov,matroska,avi,mpegts,mpeg,asf,flv,ogg,gif,yuv4mpegpipe,mjpeg,h264,hevc,nut,dv";

struct InputCloser {
  void operator()(AVFormatContext* input) const { avformat_close_input(&input); }
};

class FileDecoder final : public VideoDecoder {
 public:
  explicit FileDecoder(const std::string& path) {
    AVDictionary* options = nullptr;
    av_dict_set(&options, "protocol_whitelist", "file", 0);
    av_dict_set(&options, "format_whitelist", kVideoContainers, 0);
    AVFormatContext* input = nullptr;
    const int opened = avformat_open_input(&input, AvFileAddress(path).c_str(), nullptr, &options);
    av_dict_free(&options);
    input_.reset(input);
    if (opened < 0 || avformat_find_stream_info(input, nullptr) < 0) {
      throw std::runtime_error("it is damaged or not a video. MP4, MOV, MKV and AVI are read");
    }
    const int index = av_find_best_stream(input, AVMEDIA_TYPE_VIDEO, -1, -1, nullptr, 0);
    if (index < 0) throw std::runtime_error("it holds no pictures");
    stream_ = input->streams[index];
    decoder_ = NewDecoder(stream_->codecpar->codec_id);
    AvCheck(avcodec_parameters_to_context(decoder_.get(), stream_->codecpar));
    AvCheck(avcodec_open2(decoder_.get(), nullptr, nullptr));
  }

  bool Read(Frame& frame) override {
    while (true) {
      const int received = avcodec_receive_frame(decoder_.get(), decoded_.get());
      if (received == 0) break;
      if (received == AVERROR_EOF || !FeedDecoder()) return false;
    }
    const uint8_t* turn = av_stream_get_side_data(stream_, AV_PKT_DATA_DISPLAYMATRIX, nullptr);
    converter_.ToImage(*decoded_, turn, frame.image);
    frame.index = frames_read_++;
    frame.time_s = static_cast<double>(frame.index) / FramesPerSecond();
    if (const int64_t stamp = decoded_->best_effort_timestamp; stamp != AV_NOPTS_VALUE) {
      if (!first_stamp_) first_stamp_ = stamp;
      frame.time_s = static_cast<double>(stamp - *first_stamp_) * av_q2d(stream_->time_base);
    }
    return true;
  }

  double FramesPerSecond() const override {
    constexpr double kRateIfUnstated = 25;
    const AVRational rate = av_guess_frame_rate(input_.get(), stream_, nullptr);
    return rate.num > 0 && rate.den > 0 ? av_q2d(rate) : kRateIfUnstated;
  }

 private:
  // False once the decoder has been told that the file is at its end, and has nothing left.
  bool FeedDecoder() {
    av_packet_unref(packet_.get());
    if (av_read_frame(input_.get(), packet_.get()) < 0) {
      return avcodec_send_packet(decoder_.get(), nullptr) == 0;
    }
    // A damaged frame is passed over, so that the rest of a recording can still be read.
    if (packet_->stream_index == stream_->index && (packet_->flags & AV_PKT_FLAG_CORRUPT) == 0) {
      avcodec_send_packet(decoder_.get(), packet_.get());
    }
    return true;
  }

  std::unique_ptr<AVFormatContext, InputCloser> input_;
  AVStream* stream_ = nullptr;
  AvHandle<AVCodecContext> decoder_;
  AvHandle<AVPacket> packet_ = AvOwn(av_packet_alloc());
  AvHandle<AVFrame> decoded_ = AvOwn(av_frame_alloc());
  PixelConverter converter_;
  std::optional<int64_t> first_stamp_;
  int64_t frames_read_ = 0;
};

}  // namespace

std::unique_ptr<VideoDecoder> OpenVideoFile(const std::string& path) {
  return std::make_unique<FileDecoder>(path);
}

}  // namespace tiltd
