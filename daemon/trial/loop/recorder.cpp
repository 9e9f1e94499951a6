#include "daemon/trial/loop/recorder.hpp"

#include <fmt/core.h>
#include <spdlog/spdlog.h>

#include "daemon/trial/log/fault_file.hpp"
#include "drivers/media/media.hpp"
#include "planner/base/errors.hpp"

namespace tiltd {
namespace {

// A run that waits writes nothing, and would not notice that its folder has gone.
constexpr std::chrono::seconds kFolderCheckPeriod(1);

}  // namespace

Recorder::Recorder(RunLogWriter log, std::filesystem::path directory, EventHandler on_written)
    : log_(std::move(log)),
      directory_(std::move(directory)),
      on_written_(std::move(on_written)),
      thread_([this] { Work(); }) {}

Recorder::~Recorder() {
  {
    const std::scoped_lock lock(mutex_);
    closing_ = true;
  }
  changed_.notify_all();
  thread_.join();
}

// After one failure nothing more is written, so that the log has no gap.
template <class Action>
void Recorder::Try(Action action) {
  if (failed_) return;
  try {
    action();
  } catch (const std::exception& error) {
    const std::scoped_lock lock(mutex_);
    if (!failed_) failure_ = error.what();
    failed_ = true;
  }
}

void Recorder::WriteEntry(const Entry& entry) {
  if (!entry.image.empty()) {
    log_.RequireInPlace();
    const std::filesystem::path path = directory_ / std::get<StepFinished>(entry.event.body).frame;
    std::filesystem::create_directories(path.parent_path());
    WriteImage(path, entry.image);
  }
  log_.Append(entry.event);
  on_written_(entry.event);
}

void Recorder::Work() {
  std::unique_lock lock(mutex_);
  while (true) {
    if (!changed_.wait_for(lock, kFolderCheckPeriod, [&] { return closing_ || !IsIdle(); })) {
      lock.unlock();
      Try([&] { log_.RequireInPlace(); });
      lock.lock();
      continue;
    }
    if (IsIdle()) return;
    // Events go first: an encoder that is always behind must not hold up the log.
    if (!entries_.empty()) {
      const Entry& entry = entries_.front();
      lock.unlock();
      Try([&] { WriteEntry(entry); });
      lock.lock();
      entries_.pop_front();
    } else {
      const Frame& frame = ring_[encoded_ % ring_.size()];
      lock.unlock();
      Try([&] { video_->Write(frame.image, frame.time_s); });
      lock.lock();
      ++encoded_;
    }
    changed_.notify_all();
  }
}

void Recorder::Add(EventBody body) {
  const std::scoped_lock lock(mutex_);
  entries_.push_back({{time_s_, std::move(body)}, {}});
  changed_.notify_all();
}

void Recorder::AddFailedStep(StepFinished step, const cv::Mat& image) {
  step.frame = fmt::format("frames/trial-{}-step-{}.png", step.trial, step.step);
  Entry entry{{time_s_, std::move(step)}, image.clone()};
  const std::scoped_lock lock(mutex_);
  entries_.push_back(std::move(entry));
  changed_.notify_all();
}

// The run can do without the picture. If the disk is full, the log will soon say so.
void Recorder::KeepPicture(std::string_view name, const cv::Mat& image) {
  Flush();
  try {
    WriteImage(directory_ / name, image);
  } catch (const std::exception& error) {
    std::error_code ignored;
    std::filesystem::remove(directory_ / name, ignored);
    spdlog::warn("{}; the run goes on without this picture", error.what());
  }
}

std::string Recorder::StartVideo(int trial, const Frame& sample, double frames_per_second) {
  Flush();
  log_.RequireInPlace();
  std::string name = fmt::format("video/trial-{}.mkv", trial);
  for (int take = 2; std::filesystem::exists(directory_ / name); ++take) {
    name = fmt::format("video/trial-{}-take-{}.mkv", trial, take);
  }
  std::filesystem::create_directories(directory_ / "video");
  for (Frame& slot : ring_) sample.image.copyTo(slot.image);
  auto video = std::make_unique<VideoWriter>(directory_ / name, frames_per_second);
  const std::scoped_lock lock(mutex_);
  video_ = std::move(video);
  queued_ = encoded_ = 0;
  return name;
}

std::optional<std::int64_t> Recorder::AddVideoFrame(const Frame& frame, bool may_wait) {
  if (!video_) return std::nullopt;
  std::unique_lock lock(mutex_);
  const auto has_room = [&] { return queued_ - encoded_ < std::ssize(ring_); };
  if (may_wait) changed_.wait(lock, has_room);
  if (!has_room()) return std::nullopt;
  Frame& slot = ring_[queued_ % ring_.size()];
  frame.image.copyTo(slot.image);
  slot.time_s = frame.time_s;
  changed_.notify_all();
  return queued_++;
}

void Recorder::EndVideo() {
  if (!video_) return;
  Flush();
  if (queued_ > 0) Try([&] { video_->Close(); });
  video_.reset();
}

void Recorder::Flush() {
  std::unique_lock lock(mutex_);
  changed_.wait(lock, [&] { return IsIdle(); });
}

void Recorder::ThrowIfFailed() {
  if (failed_) throw RigFault(failure_);
}

void Recorder::Finish(RunFinished finish) {
  EndVideo();
  Flush();
  if (failed_) finish = {RunEnd::kFault, failure_, finish.coils_off, finish.link, finish.latched};
  if (finish.link && log_.IsInPlace()) SaveFaultFile(directory_, finish.message, *finish.link);
  Event event{time_s_, finish};
  try {
    log_.Append(event);
  } catch (const RigFault& error) {
    if (finish.end != RunEnd::kFault) {
      event.body = RunFinished{RunEnd::kFault, error.what(), finish.coils_off};
    }
  }
  on_written_(event);
}

}  // namespace tiltd
