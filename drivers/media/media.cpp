// Names files in the media module's failures, and keeps its writes safe.
#include "drivers/media/media.hpp"

#include <fcntl.h>
#include <fmt/core.h>

#include <cstring>
#include <optional>

#include "drivers/media/codecs.hpp"
#include "planner/base/descriptor.hpp"
#include "planner/base/errors.hpp"
#include "planner/base/text.hpp"
#include "planner/base/text_file.hpp"

namespace tiltd {
namespace {

constexpr std::size_t kMostImageBytes = 256 * kMebibyte;

std::optional<ImageFormat> ImageFormatOf(std::string_view bytes) {
  using namespace std::string_view_literals;
  if (bytes.starts_with("\x89PNG")) return ImageFormat::kPng;
  if (bytes.starts_with("\xff\xd8\xff")) return ImageFormat::kJpeg;
  if (bytes.starts_with("II*\0"sv) || bytes.starts_with("MM\0*"sv)) return ImageFormat::kTiff;
  if (bytes.size() < 8) return std::nullopt;
  if (bytes[0] == 'P' && bytes[1] >= '1' && bytes[1] <= '6' && Trim(bytes.substr(2, 1)).empty()) {
    return ImageFormat::kNetpbm;
  }
  if (bytes.starts_with("BM") && bytes.substr(6).starts_with("\0\0"sv)) return ImageFormat::kBmp;
  if (bytes.starts_with("RIFF") && bytes.substr(8).starts_with("WEBP")) return ImageFormat::kWebp;
  return std::nullopt;
}

// Runs a call into the module, and reports its failure as that of `action` on a file.
template <class Call>
auto CallCodec(const std::string& name, std::string_view action, const Call& call) {
  const Codecs& codecs = LoadCodecs();
  try {
    return call(codecs);
  } catch (const std::runtime_error& error) {
    throw InputError({name}, fmt::format("cannot {}: {}", action, error.what()));
  }
}

std::string EndingOf(const std::filesystem::path& path) {
  return Lowercase(path.extension().string());
}

}  // namespace

bool IsImage(std::string_view bytes) { return ImageFormatOf(bytes).has_value(); }

bool IsImageFile(const std::filesystem::path& path) {
  std::error_code ignored;
  if (!std::filesystem::is_regular_file(path, ignored)) return false;  // A pipe is read only once.
  std::string start(16, '\0');
  const Descriptor file(open(path.c_str(), O_RDONLY | O_CLOEXEC));
  const ssize_t count = pread(file.get(), start.data(), start.size(), 0);
  return count > 0 && IsImage(std::string_view(start).substr(0, count));
}

cv::Mat DecodeImage(std::string_view bytes, const std::string& name) {
  const std::optional<ImageFormat> format = ImageFormatOf(bytes);
  if (!format) {
    throw InputError({name}, "this is not a picture. PNG, JPEG, TIFF, BMP, WebP and PBM are read");
  }
  return CallCodec(name, "read the picture",
                   [&](const Codecs& codecs) { return codecs.decode_image(bytes, *format); });
}

cv::Mat ReadImage(const std::filesystem::path& path) {
  return DecodeImage(ReadBytes(path, kMostImageBytes), DisplayName(path));
}

std::string EncodePng(const cv::Mat& image) {
  return CallCodec("PNG", "encode the picture",
                   [&](const Codecs& codecs) { return codecs.encode_png(image); });
}

std::string EncodeJpeg(const cv::Mat& image, int quality_percent) {
  return CallCodec("JPEG", "encode the picture", [&](const Codecs& codecs) {
    return codecs.encode_jpeg(image, quality_percent);
  });
}

void WriteImage(const std::filesystem::path& path, const cv::Mat& image) {
  constexpr int kFileQuality_percent = 92;
  const std::string ending = EndingOf(path);
  if (ending != ".png" && ending != ".jpg" && ending != ".jpeg") {
    throw InputError({DisplayName(path)}, "a picture's name must end in .png or .jpg");
  }
  WriteFile(path, ending == ".png" ? EncodePng(image) : EncodeJpeg(image, kFileQuality_percent));
}

VideoReader::VideoReader(const std::filesystem::path& path) : path_(path) {
  if (access(path.c_str(), R_OK) != 0) {
    throw InputError({DisplayName(path)}, fmt::format("cannot read it: {}", std::strerror(errno)));
  }
  if (!std::filesystem::is_regular_file(path)) {
    throw InputError({DisplayName(path)}, "a video must be a file, not a folder, pipe or device");
  }
  decoder_ = CallCodec(DisplayName(path), "read the video",
                       [&](const Codecs& codecs) { return codecs.open_video(path); });
}

VideoReader::~VideoReader() = default;

bool VideoReader::Read(Frame& frame) {
  return CallCodec(DisplayName(path_), "read the video",
                   [&](const Codecs&) { return decoder_->Read(frame); });
}

double VideoReader::FramesPerSecond() const { return decoder_->FramesPerSecond(); }

VideoWriter::VideoWriter(const std::filesystem::path& path, double frames_per_second)
    : path_(path), working_path_(path), period_s_(1 / frames_per_second) {
  const std::string ending = EndingOf(path);
  if (ending != ".mp4" && ending != ".mkv") {
    throw InputError({DisplayName(path)}, "a video's name must end in .mp4 or .mkv");
  }
  // An MP4 is unreadable until its index is written, so it takes its name last.
  if (ending == ".mp4") working_path_ += fmt::format(".{}.part", getpid());
  const auto format = ending == ".mp4" ? VideoFormat::kMp4 : VideoFormat::kLosslessMatroska;
  encoder_ = CallCodec(DisplayName(path), "write the video", [&](const Codecs& codecs) {
    return codecs.create_video(working_path_, format, frames_per_second);
  });
}

VideoWriter::~VideoWriter() {
  std::error_code ignored;
  if (working_path_ != path_) std::filesystem::remove(working_path_, ignored);
}

void VideoWriter::Write(const cv::Mat& image) { Write(image, next_time_s_); }

void VideoWriter::Write(const cv::Mat& image, double time_s) {
  CallCodec(DisplayName(path_), "write the video", [&](const Codecs&) {
    if (!encoder_) throw std::runtime_error("it is closed");
    encoder_->Write(image, time_s);
  });
  next_time_s_ = time_s + period_s_;
}

void VideoWriter::Close() {
  if (!encoder_) return;
  CallCodec(DisplayName(path_), "write the video", [&](const Codecs&) {
    std::exchange(encoder_, nullptr)->Close();
    if (working_path_ != path_ && rename(working_path_.c_str(), path_.c_str()) != 0) {
      throw std::runtime_error(std::strerror(errno));
    }
  });
}

}  // namespace tiltd
