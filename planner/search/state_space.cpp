#include "planner/search/state_space.hpp"

#include <algorithm>

#include "planner/model/outcome.hpp"

namespace tiltd {
namespace {

// Past this size, trying every place of a part in the target costs more than it saves.
constexpr int kMaxFittedTargetArea = 4096;

void AppendVarint(std::string& key, std::uint32_t value) {
  for (; value >= 0x80; value >>= 7) key += static_cast<char>(value | 0x80);
  key += static_cast<char>(value);
}

std::uint32_t TakeVarint(std::string_view& key) {
  std::uint32_t value = 0;
  for (int shift = 0;; shift += 7) {
    const auto byte = static_cast<std::uint8_t>(key[0]);
    key.remove_prefix(1);
    value |= static_cast<std::uint32_t>(byte & 0x7F) << shift;
    if (byte < 0x80) return value;
  }
}

std::string EncodeSorted(const Plan& plan, const std::vector<Tile>& tiles, int delivered) {
  std::string key;
  AppendVarint(key, delivered);
  std::size_t previous = 0;
  for (const Tile& tile : tiles) {
    const std::size_t index = plan.board.IndexOf(tile.cell);
    const bool is_blue = plan.bonding == Bonding::kUnlike && tile.colour == Colour::kBlue;
    AppendVarint(key, 2 * (index - previous) + (is_blue ? 1 : 0));
    previous = index;
  }
  return key;
}

}  // namespace

StateSpace::StateSpace(const Plan& plan, int timing_runs)
    : plan_(plan), timing_runs_(timing_runs), current_(plan.board, plan.bonding), next_(current_) {
  if (!plan.target || plan.target->width > kMaxFittedTargetArea / plan.target->height) return;
  target_ = MakeBoard(plan.target->width, plan.target->height, Ground::kWall);
  for (const Cell cell : plan.target->cells) target_.Set(cell, Ground::kFree);
}

std::string StateSpace::KeyOf(const SearchState& state) const {
  std::vector<Tile> tiles = state.tiles;
  std::sort(tiles.begin(), tiles.end());
  return EncodeSorted(plan_, tiles, state.delivered);
}

int StateSpace::Delivered(std::string_view key) { return static_cast<int>(TakeVarint(key)); }

void StateSpace::Enter(std::string_view key) {
  delivered_ = static_cast<int>(TakeVarint(key));
  std::vector<Tile> tiles;
  tiles.reserve(key.size());
  for (int index = 0; !key.empty();) {
    const std::uint32_t code = TakeVarint(key);
    index += static_cast<int>(code / 2);
    tiles.push_back({{index % plan_.board.width, index / plan_.board.width},
                     code % 2 == 1 ? Colour::kBlue : Colour::kRed});
  }
  current_.Place(std::move(tiles));
}

std::optional<std::string> StateSpace::KeyAfter(const std::vector<Part>& deliveries) const {
  for (const Part& part : deliveries) {
    if (!IsGoodDelivery(plan_, part)) return std::nullopt;
  }
  return EncodeSorted(plan_, next_.Tiles(), delivered_ + static_cast<int>(deliveries.size()));
}

std::optional<std::string> StateSpace::After(Move move) {
  next_ = current_;
  return KeyAfter(next_.Step(move));
}

bool StateSpace::EndsAlikeAtAnySpeed(Move move, std::string_view key) {
  for (int run = 0; run < timing_runs_; ++run) {
    Random random(1, run);
    next_ = current_;
    if (KeyAfter(next_.StepAtRandomSpeeds(move, random)) != key) return false;
  }
  return true;
}

bool StateSpace::FitsInTarget(const Part& part) const {
  const std::vector<Cell>& cells = plan_.target->cells;
  if (part.size() > cells.size()) return false;
  if (part.size() == 1) return plan_.bonding != Bonding::kNone || cells.size() == 1;
  return target_.ground.empty() || std::any_of(cells.begin(), cells.end(), [&](Cell place) {
           return std::none_of(part.begin(), part.end(), [&](const Tile& tile) {
             return target_.IsWall(tile.cell - part[0].cell + place);
           });
         });
}

std::optional<std::vector<Part>> StateSpace::UsableParts() const {
  if (delivered_ > plan_.copies) return std::nullopt;
  std::vector<Part> parts = current_.Parts();
  std::erase_if(parts, [&](const Part& part) { return !FitsInTarget(part); });
  std::size_t tiles = 0;
  for (const Part& part : parts) tiles += part.size();
  if (tiles < (plan_.copies - delivered_) * plan_.target->cells.size()) return std::nullopt;
  return parts;
}

}  // namespace tiltd
