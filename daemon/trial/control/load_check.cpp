#include "daemon/trial/control/load_check.hpp"

#include <algorithm>

#include "daemon/trial/control/motion_watch.hpp"

namespace tiltd {
namespace {

constexpr double kPromptAfter_s = 0.3;     // Shorter troubles are not worth a line.
constexpr std::size_t kHiddenFlicker = 2;  // A glint hides a cell or two; a hand that moves, more.

}  // namespace

LoadCheck::LoadCheck(const Plan& plan, const ControlSettings& settings,
                     const VisionSettings& vision)
    : settings_(settings),
      rules_{settings.tolerance_cells, ChecksColours(vision, plan.bonding)},
      judge_(plan.board, rules_.tolerance_cells, rules_.checks_colours) {
  if (plan.tile_kind != TileKind::kGuided) course_.emplace(plan);
  std::vector<Tile> tiles = plan.board.tiles;
  std::sort(tiles.begin(), tiles.end());
  judge_.Expect(std::move(tiles));
}

void LoadCheck::Start(double now_s) {
  ready_ = false;
  calm_frames_ = 0;
  calm_since_s_ = trouble_since_s_ = now_s;
  shown_.reset();
}

// Such tiles are hard to centre, and magnets creep toward each other once they are let go.
bool LoadCheck::IsAsGoodAsPlanned(const Observation& observation) {
  if (!course_ || judge_.Surplus() != 0 || !IsStill(observation.tiles)) return false;
  course_->Restart();
  return course_->Confirm(ForLog(judge_.on_board()), {}, rules_);
}

std::string_view LoadCheck::Trouble(const Observation& observation) {
  if (!observation.HasView()) return Explain(observation.view);
  if (judge_.hidden()) return "part of the board is covered";
  return judge_.Matches() || IsAsGoodAsPlanned(observation) ? "" : "load the board as planned";
}

bool LoadCheck::Observe(const Observation& observation, double now_s) {
  judge_.Look(observation);
  const std::string_view message = Trouble(observation);
  const std::size_t hidden = observation.hidden.size();
  const bool disturbed =
      std::max(hidden, hidden_cells_) - std::min(hidden, hidden_cells_) > kHiddenFlicker;
  if (!message.empty() || !IsStill(observation.tiles) || disturbed) {
    ready_ = false;
    calm_frames_ = 0;
    calm_since_s_ = now_s;
    hidden_cells_ = hidden;
  } else {
    ready_ = ++calm_frames_ >= settings_.confirm_frames &&
             (!shown_ || now_s - calm_since_s_ >= settings_.load_settle_s);
  }
  if (message.empty()) {
    // A flicker now and then must not take a question back.
    if (shown_ == LoadPrompt{}) trouble_ = {};
    return false;
  }

  const Mismatch unknown;
  const Mismatch& cells = observation.HasView() ? judge_.mismatch() : unknown;
  if (message != trouble_.message || cells != trouble_.cells) {
    trouble_ = {message, cells};
    if (shown_) trouble_since_s_ = now_s;
  }
  if (trouble_ == shown_ || now_s - trouble_since_s_ < kPromptAfter_s) return false;
  shown_ = trouble_;
  return true;
}

}  // namespace tiltd
