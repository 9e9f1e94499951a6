// Owning handles and error checks for FFmpeg's libraries.
#pragma once

extern "C" {
#include <libavcodec/avcodec.h>
#include <libavformat/avformat.h>
#include <libavutil/display.h>
#include <libavutil/opt.h>
#include <libavutil/pixdesc.h>
#include <libswscale/swscale.h>
}

#include <array>
#include <memory>
#include <new>
#include <stdexcept>
#include <string>

namespace tiltd {

struct AvDeleter {
  void operator()(AVCodecContext* context) const { avcodec_free_context(&context); }
  void operator()(AVFrame* frame) const { av_frame_free(&frame); }
  void operator()(AVPacket* packet) const { av_packet_free(&packet); }
  void operator()(SwsContext* scaler) const { sws_freeContext(scaler); }
};

template <typename T>
using AvHandle = std::unique_ptr<T, AvDeleter>;

template <typename T>
AvHandle<T> AvOwn(T* allocated) {
  if (allocated == nullptr) throw std::bad_alloc();
  return AvHandle<T>(allocated);
}

inline int AvCheck(int result) {
  if (result >= 0) return result;
  std::array<char, AV_ERROR_MAX_STRING_SIZE> text{};
  av_strerror(result, text.data(), text.size());
  throw std::runtime_error(text.data());
}

// Without the prefix, FFmpeg would take a name with a colon in it for an address.
inline std::string AvFileAddress(const std::string& path) { return "file:" + path; }

}  // namespace tiltd
