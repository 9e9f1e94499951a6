// Bonded tiles as Box2D bodies that creep through oil. No other file knows Box2D.
//
// Lengths are in cells. A force of 1 moves a tile of drag 1 by one cell in a time of 1.
#pragma once

#include <memory>
#include <vector>

#include "planner/physics/physics_settings.hpp"
#include "planner/physics/tile_state.hpp"

class b2Body;
class b2World;

namespace tiltd {

struct PartLoad {
  Vec2 force;
  double torque = 0;  // About the part's centre.
};

// How a tile was made, and how it sits in its part.
struct TileBuild {
  double edge = 1;
  double drag = 1;
  Cell site;         // On the part's own grid.
  int quarters = 0;  // Right angles by which it is turned in the part.
};

struct RigidPart {
  std::vector<int> tiles;  // In rising order. Empty for a part that is no more.
  Vec2 site_centre;        // The centre of drag, on the part's own grid.
  Vec2 at;                 // The same on the board.
  double angle_rad = 0;
  double drag = 0;
  double turning_drag = 0;
  double radius = 0;  // To its furthest corner.
  double speed = 0;   // Of that corner in the last step, at most.
  double last_turn_rad = 0;
  double rocking_brake = 1;  // Multiplies the turning drag.
  b2Body* body = nullptr;
};

class RigidParts {
 public:
  RigidParts(const std::vector<std::vector<Vec2>>& walls, const PhysicsSettings& settings,
             bool can_turn);
  ~RigidParts();

  // Makes one part of these tiles, at the sites in `builds`, as near as can be to where they are.
  // Any part that one of them was in must have been dissolved.
  void Form(std::vector<int> members, double angle_rad);
  // Takes a part out of the maze, and returns its tiles.
  std::vector<int> Dissolve(int part);

  // A part that has come to rest sleeps, and costs nothing, until it is touched or woken.
  [[nodiscard]] bool IsAwake(int part) const;
  void Wake(int part);
  void Pin(int part, bool pinned);
  [[nodiscard]] bool IsTouching(int part) const;

  // For a part that is awake, and for the next Step alone, which must be given the same time.
  void Push(int part, const PartLoad& load, double drag, double turning_drag, double time);
  void Step(double time);

  TileStates tiles;
  std::vector<TileBuild> builds;  // Per tile.
  std::vector<RigidPart> parts;   // Each at the index of its first tile.

 private:
  void PlaceTiles(const RigidPart& part);

  PhysicsSettings settings_;
  bool can_turn_;
  std::unique_ptr<b2World> world_;
};

}  // namespace tiltd
