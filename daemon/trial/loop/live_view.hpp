// The newest moment of a run, handed from the control thread to whoever watches.
#pragma once

#include <atomic>
#include <cstdint>
#include <mutex>
#include <optional>
#include <vector>

#include "drivers/basics/frame.hpp"
#include "vision/observation.hpp"

namespace tiltd {

struct LiveView {
  Frame frame;
  Observation observation;
  std::vector<Tile> expected;  // At the end of this step, or as loaded.
  std::vector<Cell> to_place;  // These two hold while the board is being loaded.
  std::vector<Cell> to_remove;
  int trial = 0;
  int step = 0;  // 0 between trials.
  std::optional<Move> push;
};

class LiveBuffer {
 public:
  // For the control thread, which never waits here, and copies only once the last view is taken.
  template <class Fill>
  void Offer(Fill&& fill) {
    ++offers_;
    if (!wanted_) return;
    const std::unique_lock lock(mutex_, std::try_to_lock);
    if (!lock) return;
    fill(view_);
    wanted_ = false;
  }

  // A deep copy of the first view that was offered after the call before.
  LiveView Take() {
    const std::scoped_lock lock(mutex_);
    LiveView view = view_;
    view.frame.image = view_.frame.image.clone();
    wanted_ = true;
    return view;
  }

  // Rises for as long as the control loop is alive.
  [[nodiscard]] std::uint64_t offers() const { return offers_; }

 private:
  std::mutex mutex_;
  LiveView view_;
  std::atomic<bool> wanted_ = true;
  std::atomic<std::uint64_t> offers_ = 0;
};

}  // namespace tiltd
