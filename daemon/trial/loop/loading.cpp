// The part of TrialLoop that waits, with the coils disarmed, for a person to load the board.
#include <fmt/core.h>

#include <algorithm>
#include <thread>

#include "daemon/trial/loop/trial_loop.hpp"
#include "planner/base/errors.hpp"

namespace tiltd {
namespace {

// The virtual operator loads once and never corrects, so waiting longer would be in vain. A hand
// over the board may yet go away.
constexpr double kVirtualLoadTimeout_s = 10;
constexpr double kVirtualCoveredTimeout_s = 600;
constexpr double kGoAheadGrace_s = 1;

std::optional<double> LoadTimeout(const RigSettings& rig, bool is_asking, bool is_covered) {
  const std::optional<double> own_s = rig.control.load_timeout_s;
  if (!rig.is_virtual() || is_asking) return own_s;
  if (is_covered) return own_s.value_or(kVirtualCoveredTimeout_s);
  return std::min(own_s.value_or(kVirtualLoadTimeout_s), kVirtualLoadTimeout_s);
}

}  // namespace

void TrialLoop::AnnounceLoading() {
  const LoadPrompt& prompt = load_check_.prompt();
  Waiting waiting{trial_.number,        0,
                  WaitReason::kLoading, std::string(prompt.message),
                  prompt.cells.missing, prompt.cells.unexpected};
  if (run_.plan.bonding == Bonding::kUnlike) {
    std::vector<Colour>& colours = waiting.colours.emplace();
    for (const Tile& tile : load_check_.expected()) {
      if (std::binary_search(waiting.missing.begin(), waiting.missing.end(), tile.cell)) {
        colours.push_back(tile.colour);
      }
    }
  }
  recorder_.Add(std::move(waiting));
}

void TrialLoop::AskForGoAhead() {
  go_ahead_.Ask(true);
  load_check_.NoteQuestion();
  recorder_.Add(
      Waiting{.trial = trial_.number,
              .message = "the board is loaded; give the go-ahead once your hands are clear",
              .go_ahead = true});
}

bool TrialLoop::AwaitLoadedBoard() {
  controls_.holding = true;
  session_.rig().AskToLoad(trial_.number);
  const double since_s = session_.Now();
  load_check_.Start(since_s);
  tracker_.SeedColours(run_.plan.board.tiles);
  bool is_asking = false;
  bool was_covered = false;
  double unanswered_s = since_s;
  while (!IsStopping()) {
    Look();
    ThrowIfLatched();
    if (tracker_.OfferEmptyMaze(seen_.frame->image)) {
      recorder_.KeepPicture(kEmptyMazeFile, seen_.frame->image);
    }
    if (load_check_.Observe(*seen_.observation, session_.Now())) {
      if (std::exchange(is_asking, false)) go_ahead_.Ask(false);
      AnnounceLoading();
    }
    if (load_check_.ready() && !is_asking) {
      if (!run_.rig.control.go_ahead) break;
      AskForGoAhead();
      is_asking = true;
    }
    if (is_asking && go_ahead_.IsGiven() && load_check_.ready()) break;
    // A go-ahead is for now, and not for whenever the board next lies still.
    if (!is_asking || !go_ahead_.IsGiven()) unanswered_s = session_.Now();
    if (session_.Now() - unanswered_s > run_.rig.control.load_settle_s + kGoAheadGrace_s) {
      go_ahead_.Ask(is_asking = false);
    }
    if (is_asking) PaceSimulatedTime();

    was_covered |= load_check_.is_covered();
    const std::optional<double> timeout_s = LoadTimeout(run_.rig, is_asking, was_covered);
    if (timeout_s && session_.Now() - since_s > *timeout_s) {
      const std::string_view why = load_check_.prompt().message;
      throw RigFault(
          is_asking
              ? fmt::format("no go-ahead came within control.load_timeout_s, {:g} s", *timeout_s)
              : fmt::format("the board was not seen loaded and still within {:g} s{}{}", *timeout_s,
                            why.empty() ? "" : ": ", why));
    }
  }
  go_ahead_.Ask(false);
  return !IsStopping();
}

// Simulated time would race on with a whole core for as long as a person takes.
void TrialLoop::PaceSimulatedTime() {
  if (!session_.rig().RunsByWallClock()) std::this_thread::sleep_for(std::chrono::milliseconds(10));
}

void TrialLoop::ThrowIfLatched() {
  if (const std::optional<LinkFault> fault = session_.link().fault(); fault && fault->latched) {
    throw RigFault(fault->message);
  }
}

}  // namespace tiltd
