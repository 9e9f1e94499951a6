// The forces on the parts of a PhysicalMaze, and the step that they allow.
//
// A force of 1 is that of kSpeedPull_mT_m on one tile, and a torque of 1 is that force at one cell.
#include <algorithm>
#include <limits>

#include "planner/physics/dipoles.hpp"
#include "planner/physics/physical_maze.hpp"

namespace tiltd {
namespace {

// A sleeping part wakes when its load has changed by this share.
constexpr double kWakingChange = 0.02;
// Magnets snap hundreds of times faster than the coils move them. Steps shrink to follow them up to
// this factor; a faster part takes the same path, but more slowly.
constexpr double kMostFollowedSpeed = 8;
constexpr double kMostSpeedUp = 3;  // From one step to the next.
constexpr double kKnockSpeed = 5;
// The mean distance of a square's points from its centre.
constexpr double kFloorFrictionArm_cells = 0.38;

double UnitForce_mT_per_cell(double tile_mm) { return kSpeedPull_mT_m * tile_mm / 1000; }

// The share of a load that is left when friction has taken its toll.
double ShareBeyond(double load, double friction) {
  return load > friction ? 1 - friction / load : 0;
}

// Of its fastest corner, if nothing were in its way.
double FreeSpeed(const RigidPart& part, const PartLoad& load, double drag, double turning_drag) {
  return Length(load.force) / drag + std::abs(load.torque) * part.radius / turning_drag;
}

}  // namespace

void PhysicalMaze::FeelCoils(int tile, const FieldSource& field) {
  const PhysicsSettings& physics = making_.physics;
  const TileState& state = rigid_.tiles[tile];
  const auto to_rig = [&](Vec2 on_board) { return Turned({on_board.x, -on_board.y}, askew_); };
  const auto to_board = [&](Vec2 on_rig) {
    const Vec2 straight = TurnedBack(on_rig, askew_);
    return Vec2{straight.x, -straight.y};
  };
  const Vec2 middle = Vec2{board_.width - 1.0, board_.height - 1.0} * 0.5;
  const Vec2 at_mm =
      to_rig(state.at - middle) * making_.tile_mm + Vec2{physics.offset_x_mm, physics.offset_y_mm};
  const LocalField local = field(physics.uniform_pull ? Vec2{} : at_mm);
  TileExtras& extras = extras_[tile];
  extras.pull = extras.free_pull = to_board(local.Pull_mT_m()) * (1 / kSpeedPull_mT_m) + slope_;
  if (making_.kind != TileKind::kMagnets) return;
  const auto in_plane = [](const std::array<double, 3>& all) { return Vec2{all[0], all[1]}; };
  extras.moment = Heading(state.angle_rad);
  const Vec2 moment = to_rig(extras.moment);
  const Vec2 pull_mT_m{Dot(moment, in_plane(local.along_x_mT_m)),
                       Dot(moment, in_plane(local.along_y_mT_m))};
  extras.pull = to_board(pull_mT_m) * (1 / kSpeedPull_mT_m) + slope_;
  extras.flux = to_board(in_plane(local.flux_mT)) * (1 / UnitForce_mT_per_cell(making_.tile_mm));
}

void PhysicalMaze::SumLoad(int part, bool disturbs_others) {
  const RigidPart& body = rigid_.parts[part];
  const double remanence =
      making_.physics.remanence_T * 1000 / UnitForce_mT_per_cell(making_.tile_mm);
  const double reach2 = making_.physics.dipole_reach_tiles * making_.physics.dipole_reach_tiles;
  PartMotion& motion = motions_[part];
  motion.load = {};
  motion.coil_force = {};
  motion.stiffness = 0;
  motion.channel_drag = 0;
  for (const int tile : body.tiles) {
    const TileExtras& extras = extras_[tile];
    const Vec2 at = rigid_.tiles[tile].at;
    Vec2 force = extras.pull;
    Vec2 flux = extras.flux;
    if (has_dipoles() && !extras.spoiled) {
      within_dipole_.Around(at, [&](int other) {
        const Vec2 reach = at - rigid_.tiles[other].at;
        if (rigid_.tiles[other].part == part || Dot(reach, reach) > reach2) return;
        if (extras_[other].spoiled) return;
        if (disturbs_others) motions_[rigid_.tiles[other].part].is_disturbed = true;
        const DipoleEffect effect = DipoleOn(extras.moment, extras_[other].moment, reach);
        force += effect.pull_per_cell * remanence;
        flux += effect.flux * remanence;
      });
    }
    motion.coil_force += extras.pull;
    motion.load.force += force;
    motion.load.torque += Cross(at - body.at, force) + Cross(extras.moment, flux);
    motion.stiffness += std::max(0.0, Dot(extras.moment, flux));
    const Cell cell = NearestCell(at);
    motion.channel_drag += board_.Contains(cell) ? channel_drags_[board_.IndexOf(cell)] : 1;
  }
  motion.neighbour_force = motion.load.force - motion.coil_force;
  const auto count = static_cast<double>(body.tiles.size());
  motion.channel_drag /= count;

  // The floor resists sliding and turning together, so a part that slides turns almost freely.
  const double arm_cells = kFloorFrictionArm_cells * std::numbers::sqrt2 * body.radius;
  if (making_.kind == TileKind::kGuided) motion.load.torque = 0;
  const Vec2 effort{Length(motion.load.force), motion.load.torque / arm_cells};
  const double share = ShareBeyond(Length(effort), making_.physics.friction * weight_ * count);
  motion.load = {motion.load.force * share, motion.load.torque * share};
}

// The load on a sleeping part changes only with the field, or with a magnet that moves within
// reach.
void PhysicalMaze::FindLoads(const FieldSource& field, bool field_is_new) {
  awake_.clear();
  for (int part = 0; part < std::ssize(motions_); ++part) {
    const bool is_awake = rigid_.IsAwake(part);
    if (is_awake) awake_.push_back(part);
    motions_[part].is_disturbed = field_is_new;
    if (!is_awake && !field_is_new) continue;
    for (const int tile : rigid_.parts[part].tiles) FeelCoils(tile, field);
  }
  if (has_dipoles()) within_dipole_.Index(rigid_.tiles);
  for (const int part : awake_) {
    SumLoad(part, true);
    motions_[part].load_when_awake = motions_[part].load;
  }
  for (int part = 0; part < std::ssize(motions_); ++part) {
    PartMotion& motion = motions_[part];
    if (!motion.is_disturbed || rigid_.parts[part].tiles.empty() || rigid_.IsAwake(part)) continue;
    SumLoad(part, false);
    const PartLoad& before = motion.load_when_awake;
    const double change =
        Length(motion.load.force - before.force) + std::abs(motion.load.torque - before.torque);
    if (change <= kWakingChange * Length(before.force)) continue;
    rigid_.Wake(part);
    motion.load_when_awake = motion.load;
    if (rigid_.IsAwake(part)) awake_.push_back(part);
  }
}

double PhysicalMaze::LongestStep() const {
  double fastest = 0;
  double fastest_by_coils = 1;
  for (const int part : awake_) {
    const RigidPart& body = rigid_.parts[part];
    const PartMotion& motion = motions_[part];
    const double by_coils = Length(motion.coil_force) / body.drag;
    // A wedged magnet bears a great load and goes nowhere, so it needs no short steps.
    const double speed =
        std::min(FreeSpeed(body, motion.load, body.drag, body.turning_drag) / motion.channel_drag,
                 kMostSpeedUp * std::max(by_coils, body.speed));
    // A part that nothing pulls may still have to be pushed out of a wall.
    fastest = std::max({fastest, speed + (motion.knock_cells == Vec2{} ? 0 : kKnockSpeed),
                        making_.physics.stride_tiles});
    fastest_by_coils = std::max(fastest_by_coils, by_coils);
  }
  if (fastest == 0) return std::numeric_limits<double>::infinity();
  return making_.physics.stride_tiles / std::min(fastest, kMostFollowedSpeed * fastest_by_coils);
}

void PhysicalMaze::Creep(double time) {
  for (const int part : awake_) {
    const RigidPart& body = rigid_.parts[part];
    PartMotion& motion = motions_[part];
    PartLoad load = motion.load;
    const double drag = body.drag * motion.channel_drag;
    // The extra term makes the step implicit, so that a magnet does not swing past the field.
    const double turning_drag = body.turning_drag * motion.channel_drag + time * motion.stiffness;
    if (motion.knock_cells != Vec2{}) {
      const double share = std::min(1.0, kKnockSpeed * time / Length(motion.knock_cells));
      load.force += motion.knock_cells * (share * drag / time);
      motion.knock_cells = motion.knock_cells * (1 - share);
    }
    const double slowing = std::max(
        1.0, FreeSpeed(body, load, drag, turning_drag) * time / making_.physics.stride_tiles);
    rigid_.Push(part, load, drag * slowing, turning_drag * slowing, time);
  }
  rigid_.Step(time);
}

void PhysicalMaze::DescribeParts() {
  for (int part = 0; part < std::ssize(motions_); ++part) {
    const std::vector<int>& members = rigid_.parts[part].tiles;
    if (members.empty()) continue;
    Vec2 moment;
    Vec2 flux;
    for (const int tile : members) {
      moment += extras_[tile].moment;
      flux += extras_[tile].flux;
    }
    const bool is_needle = Length(moment) > 0.5 && flux != Vec2{};
    const double off_rad = is_needle ? std::atan2(Cross(moment, flux), Dot(moment, flux)) : 0;
    const PartMotion& motion = motions_[part];
    const double others = Length(motion.neighbour_force);
    const bool touching = rigid_.IsTouching(part);
    for (const int tile : members) {
      TileState& state = rigid_.tiles[tile];
      state.touching = touching;
      state.off_field_rad = std::abs(off_rad);
      state.neighbour_share = others > 0 ? others / (others + Length(motion.coil_force)) : 0;
    }
  }
}

}  // namespace tiltd
