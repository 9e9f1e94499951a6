// One maze as it was cut, with one load of tiles in oil. It has no clock: the caller passes time.
#pragma once

#include <vector>

#include "planner/base/random.hpp"
#include "planner/model/plan.hpp"
#include "planner/physics/coil_field.hpp"
#include "planner/physics/near_tiles.hpp"
#include "planner/physics/rigid_parts.hpp"

namespace tiltd {

struct MazeMaking {
  TileKind kind = TileKind::kFree;
  Bonding bonding = Bonding::kUnlike;  // Magnets ignore it: any two that attract bond.
  double tile_mm = 0.5;
  PhysicsSettings physics;
  // Where the north pole of a lone magnet points at the start. Touching ones start as a chain.
  Move north = Move::kUp;
};

// Magnets are loaded along the field of the plan's first move.
Move NorthAtLoading(const Plan& plan);

// The pull that is as strong as a tile's weight in oil.
double Weight_mT_m(const PhysicsSettings& physics);

// How fast a usual tile goes at kSpeedPull_mT_m, far from walls.
double OpenSpeed_cells_s(const PhysicsSettings& physics, double tile_mm);

class PhysicalMaze {
 public:
  // All scatter is drawn here, so the same calls afterwards give the same motion.
  PhysicalMaze(const Board& board, const MazeMaking& making, Random random);

  // The field holds for all of `seconds`, which may be as long or short as the caller likes.
  void Advance(double seconds, const FieldSource& field);
  // Tilts the maze, so that gravity acts on every tile as this pull would. y is down.
  void SetSlope(Vec2 pull_mT_m) { slope_ = pull_mT_m * (1 / kSpeedPull_mT_m); }

  [[nodiscard]] const TileStates& tiles() const { return rigid_.tiles; }
  [[nodiscard]] const std::vector<std::vector<Vec2>>& walls() const { return walls_; }
  // The tiles of each part that has dropped into the well, in the order of dropping.
  [[nodiscard]] const std::vector<std::vector<int>>& dropped() const { return dropped_; }

  // Accidents. They do nothing to a tile that has left the maze.
  // While a tile is stuck, its whole part stays where it is.
  void SetStuck(int tile, bool stuck);
  // Throws its part this far, or until something stops it.
  void Knock(int tile, Vec2 cells);
  void Lose(int tile);
  // From now on it bonds where it would not have, and not where it would have. A bare magnet
  // can only fail to bond, and then neither feels its neighbours nor is felt.
  void SpoilBonding(int tile);

 private:
  struct TileExtras {
    Vec2 pull;       // The coils' force, in units of kSpeedPull_mT_m.
    Vec2 free_pull;  // The same, had it turned to the field.
    Vec2 flux;       // The coils' flux, as the torque on a moment across it.
    Vec2 moment;
    bool stuck = false;
    bool spoiled = false;
  };
  struct PartMotion {
    PartLoad load;
    PartLoad load_when_awake;
    Vec2 coil_force;
    Vec2 neighbour_force;
    double stiffness = 0;  // Torque per radian, near the angle that the field favours.
    double channel_drag = 1;
    bool is_disturbed = false;  // Its load must be found again, even if it sleeps.
    Vec2 knock_cells;
    Vec2 well_hold;  // The strongest pull since it came wholly over the well.
  };

  void LoadTiles(Random& random);
  void FeelCoils(int tile, const FieldSource& field);
  void SumLoad(int part, bool disturbs_others);
  void FindLoads(const FieldSource& field, bool field_is_new);
  [[nodiscard]] double LongestStep() const;
  void Creep(double time);
  [[nodiscard]] bool WouldBond(int a, int b) const;
  void BondTouchingTiles();
  void PinStuckParts();
  void DropIntoWell();
  void DescribeParts();
  [[nodiscard]] bool has_dipoles() const {
    return making_.kind == TileKind::kMagnets && making_.physics.dipoles;
  }

  Board board_;
  MazeMaking making_;
  double speed_cells_s_;
  double weight_;  // Of a tile in oil, as a force.
  Vec2 askew_;
  Vec2 slope_;
  std::vector<std::vector<Vec2>> walls_;
  std::vector<double> channel_drags_;
  RigidParts rigid_;
  NearTiles within_bond_;
  NearTiles within_dipole_;
  std::vector<TileExtras> extras_;
  std::vector<PartMotion> motions_;  // Indexed like the parts.
  std::vector<int> awake_;           // The parts that this step moves.
  std::vector<std::vector<int>> dropped_;
};

}  // namespace tiltd
