#include "daemon/field/field_recorder.hpp"

#include <algorithm>
#include <cmath>

#include "drivers/media/media.hpp"
#include "planner/base/errors.hpp"

namespace tiltd {
namespace {

Json EventOf(const std::variant<CoilSample, Json>& entry) {
  const auto* sample = std::get_if<CoilSample>(&entry);
  if (sample == nullptr) return std::get<Json>(entry);
  CoilCurrents currents_A = sample->currents_A;
  std::ranges::transform(currents_A, currents_A.begin(), InThousandths);
  const auto [x, y, z] = sample->field_mT;
  return FieldEvent("coils", sample->time_s,
                    {{"currents_A", currents_A},
                     {"field_mT", {InThousandths(x), InThousandths(y), InThousandths(z)}},
                     {"warmest_C", sample->warmest_C}});
}

}  // namespace

// Adding zero turns -0 into 0.
double InThousandths(double value) { return std::round(value * 1e3) / 1e3 + 0.0; }

Json FieldEvent(std::string_view name, double time_s, const Json& keys) {
  Json event = {{"event", name}, {"time_s", InThousandths(time_s)}};
  event.update(keys);
  return event;
}

FieldRecorder::FieldRecorder(std::optional<FieldLogWriter> log, FieldEventHandler on_written)
    : log_(std::move(log)), on_written_(std::move(on_written)), thread_([this] { Work(); }) {}

FieldRecorder::~FieldRecorder() { Drain(); }

// After one failure nothing more is written, so that the log has no gap.
template <class Action>
void FieldRecorder::Try(Action action) {
  if (failed_) return;
  try {
    action();
  } catch (const std::exception& error) {
    failure_ = error.what();
    failed_ = true;
  }
}

void FieldRecorder::Work() {
  std::vector<std::variant<CoilSample, Json>> batch;
  std::unique_lock lock(mutex_);
  while (true) {
    const auto has_work = [&] { return !entries_.empty() || encoded_ < queued_; };
    changed_.wait(lock, [&] { return closing_ || has_work(); });
    if (!has_work()) return;
    batch.swap(entries_);
    const Frame* frame = encoded_ < queued_ ? &ring_[encoded_ % ring_.size()] : nullptr;
    lock.unlock();
    Try([&] {
      for (const auto& entry : batch) {
        const Json event = EventOf(entry);
        if (log_) log_->Append(event);
        if (on_written_) on_written_(event);
      }
      if (frame != nullptr) video_->Write(frame->image, frame->time_s);
    });
    batch.clear();
    lock.lock();
    if (frame != nullptr) ++encoded_;
    changed_.notify_all();
  }
}

void FieldRecorder::Add(std::variant<CoilSample, Json> entry) {
  const std::scoped_lock lock(mutex_);
  entries_.push_back(std::move(entry));
  changed_.notify_all();
}

void FieldRecorder::StartVideo(const std::filesystem::path& path, const Frame& sample,
                               double frames_per_second) {
  std::filesystem::create_directories(path.parent_path());
  for (Frame& slot : ring_) sample.image.copyTo(slot.image);
  video_ = std::make_unique<VideoWriter>(path, frames_per_second);
}

bool FieldRecorder::AddVideoFrame(const Frame& frame, bool may_wait) {
  std::unique_lock lock(mutex_);
  const auto has_room = [&] { return queued_ - encoded_ < std::ssize(ring_); };
  if (may_wait) changed_.wait(lock, has_room);
  if (!has_room()) return false;
  Frame& slot = ring_[queued_++ % ring_.size()];
  frame.image.copyTo(slot.image);
  slot.time_s = frame.time_s;
  changed_.notify_all();
  return true;
}

void FieldRecorder::Drain() {
  if (!thread_.joinable()) return;
  {
    const std::scoped_lock lock(mutex_);
    closing_ = true;
  }
  changed_.notify_all();
  thread_.join();
  if (queued_ > 0) Try([&] { video_->Close(); });
  if (log_) Try([&] { log_->Sync(); });
}

std::optional<std::string> FieldRecorder::failure() const {
  return failed_ ? std::optional(failure_) : std::nullopt;
}

void FieldRecorder::AddLast(const Json& event) {
  try {
    if (log_) log_->Append(event);
    if (log_) log_->Sync();
  } catch (const RigFault& error) {
    if (!failed_) failure_ = error.what();
    failed_ = true;
  }
  if (on_written_) on_written_(event);
}

}  // namespace tiltd
