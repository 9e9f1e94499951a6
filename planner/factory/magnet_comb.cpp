#include "planner/factory/magnet_comb.hpp"

#include <cmath>
#include <numbers>

namespace tiltd {

// Head to tail, two cubes of edge a attract as hard as a gradient G pulls at (3·Br·a³ / 2πG)^¼.
int MagnetSpacing(const TrialSetup& setup) {
  constexpr double kMargin = 1.45;  // They then attract with less than a quarter of the pull.
  const double pull_T_per_cell = setup.pull_mT_m / 1000 * setup.tile_mm / 1000;
  const double capture_cells =
      std::pow(3 * setup.physics.remanence_T / (2 * std::numbers::pi * pull_T_per_cell), 0.25);
  return static_cast<int>(std::ceil(kMargin * capture_cells)) - 1;
}

FactoryLayout LayOutComb(const Shape& bar, int spacing, int wall_cells) {
  constexpr int kRoomToSwing = 2;
  // A cube turns to the field, which is not straight far from the axis. In one cell it would wedge.
  constexpr int kChannelCells = 2;
  constexpr int kShaftCells = 2;
  const int tiles = static_cast<int>(bar.cells.size());
  const int well = tiles + kRoomToSwing;
  const int pitch = std::max(spacing + 1, wall_cells + kChannelCells);
  FactoryLayout layout{.outlet = {{-well, 1 - well}, {-1, 0}},
                       .cycle = {Move::kDown, Move::kLeft},
                       .first_delivery = 2};
  layout.swept = {layout.outlet};
  const int first_shaft = std::max(wall_cells, pitch / 2 - 1);
  for (int tile = 0; tile < tiles; ++tile) {
    const Cell top{first_shaft + tile * pitch, 1 - kChannelCells - kShaftCells};
    layout.swept.push_back(BoxBetween(top, {top.x + kChannelCells - 1, 0}));
    layout.stock.push_back({{top, top}, Colour::kRed});
  }
  layout.swept.push_back({{0, 1 - kChannelCells}, layout.swept.back().max});
  const Symmetry view{.transpose = bar.height > 1};
  layout.Map(view);
  for (Move& move : layout.cycle) move = view(move);
  return layout;
}

}  // namespace tiltd
