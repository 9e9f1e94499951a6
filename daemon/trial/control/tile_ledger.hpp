// Accounts for every tile that can turn: it is on the board, or it was seen to be delivered.
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "daemon/trial/control/entering_part.hpp"
#include "daemon/trial/control/seen_parts.hpp"
#include "daemon/trial/log/events.hpp"
#include "planner/model/plan.hpp"

namespace tiltd {

struct ArrivedPart {
  std::vector<SeenTile> tiles;
  std::vector<Cell> cells;  // Straightened, in reading order.
  Arrival arrival;
};

struct Accounts {
  enum class State : std::uint8_t {
    kBalanced,
    kHidden,   // Something covers free cells, and the tiles do not add up.
    kInDoubt,  // Tiles have gone that may have slid unseen onto earlier parts.
    kShort,
    kSurplus,
  };

  State state = State::kHidden;
  std::vector<SeenTile> on_board;
  std::vector<ArrivedPart> arrived;  // Wholly over the outlet, and not yet settled.
};

// A part has arrived if it lies where the outlet was seen bare, or was followed in. It knows
// nothing of the plan's moves, so it also works after the tiles have left their course.
class TileLedger {
 public:
  // `plan` must outlive the ledger.
  explicit TileLedger(const Plan& plan);

  void StartTrial();
  void StartStep();

  // Allocates nothing once warm.
  void Look(const Observation& observation, Move move);

  // As of the last frame.
  [[nodiscard]] Accounts Reckon() const;
  // Strikes the arrived parts off the board. Call before a push ends, for then they sink.
  void Settle(const Accounts& accounts);

  // Whether a part that `move` brings to the outlet could be told from earlier ones.
  [[nodiscard]] bool CanConfirmIn(const Observation& observation, Move move) const;

  // The tiles whose places can be trusted: those of a heap flicker.
  [[nodiscard]] const std::vector<SeenTile>& countable() const { return countable_; }
  [[nodiscard]] const std::vector<SeenTile>& in_outlet() const { return inside_; }
  [[nodiscard]] bool is_hidden() const;

 private:
  [[nodiscard]] bool LeadsToOutlet(Cell cell, Move move) const;
  [[nodiscard]] bool IsCredible(std::span<const SeenTile> part, const Observation& observation,
                                Move move) const;
  [[nodiscard]] int TilesEntered() const;
  [[nodiscard]] bool HasLostTrack() const;
  [[nodiscard]] bool HasComeApart() const { return frames_apart_ > kMostMisreadFrames; }
  [[nodiscard]] bool MayEnterInNextFrame() const;
  [[nodiscard]] std::span<const EnteringPart> entering() const;
  [[nodiscard]] std::optional<Accounts> ReckonByOutlet() const;
  [[nodiscard]] std::optional<Accounts> ReckonByFollowing() const;
  void NoteEarlierTiles();
  void TakeFreshSight(const Observation& observation, Move move);

  const Plan& plan_;
  Bonding bonding_;
  std::vector<std::uint8_t> ways_in_;  // Per cell, a bit for each move that leads to the outlet.

  int tiles_on_board_ = 0;
  bool is_first_frame_ = true;
  bool knows_earlier_ = false;
  std::vector<SeenTile> earlier_;  // What lay in the outlet before.

  // Of the last frame.
  bool has_view_ = false;
  bool hides_maze_ = false;
  bool hides_outlet_ = false;
  bool could_miss_a_tile_ = false;  // All were in sight, and none was about to enter.
  std::vector<SeenTile> outside_;
  std::vector<SeenTile> inside_;
  std::vector<SeenTile> countable_;

  // Of this step.
  PartFinder finder_;
  std::vector<EnteringPart> entering_;  // The first `entering_count_` are in use.
  std::size_t entering_count_ = 0;
  double speed_cells_ = 0;  // Per frame.
  int most_whole_parts_ = 0;
  int frames_apart_ = 0;
  bool has_vanished_ = false;  // A tile went missing in plain view, away from the outlet.
};

}  // namespace tiltd
