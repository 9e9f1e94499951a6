#include "planner/physics/rigid_parts.hpp"

#include <box2d/box2d.h>

#include <algorithm>
#include <mutex>
#include <utility>

#include "planner/physics/cut_walls.hpp"

namespace tiltd {
namespace {

// Box2D's tolerances are fixed. At this scale contacts overlap by about a thousandth of a cell.
constexpr double kBoxMetresPerCell = 4;
// And a part sleeps once it has been still for as long as a free tile takes to travel one cell.
constexpr double kBoxSecondsPerTime = b2_timeToSleep;
constexpr double kBoxForce = kBoxMetresPerCell / kBoxSecondsPerTime;
// Box2D wraps tiles and walls in a skin. Taking both skins off the tile keeps channels true.
constexpr double kSkin_cells = 1.5 * b2_polygonRadius / kBoxMetresPerCell;
constexpr int kVelocityRounds = 8;
constexpr int kPositionRounds = 12;

b2Vec2 ToBox(Vec2 cells) {
  return {static_cast<float>(cells.x * kBoxMetresPerCell),
          static_cast<float>(cells.y * kBoxMetresPerCell)};
}

b2PolygonShape TileShape(Vec2 centre, double edge, double bevel) {
  const double half = edge / 2 - kSkin_cells;
  bevel = std::min(bevel, edge / 3);
  std::vector<b2Vec2> corners;
  for (const Vec2 side : {Vec2{1, 0}, Vec2{0, 1}, Vec2{-1, 0}, Vec2{0, -1}}) {
    if (bevel < kLeastBevel_tiles) {
      corners.push_back(ToBox(centre + Turned({half, half}, side)));
    } else {
      corners.push_back(ToBox(centre + Turned({half, half - bevel}, side)));
      corners.push_back(ToBox(centre + Turned({half - bevel, half}, side)));
    }
  }
  b2PolygonShape shape;
  shape.Set(corners.data(), static_cast<int>(corners.size()));
  return shape;
}

void Attach(b2Body& body, const b2Shape& shape, double friction) {
  b2FixtureDef fixture;
  fixture.shape = &shape;
  fixture.friction = static_cast<float>(friction);
  body.CreateFixture(&fixture);
}

// Box2D sees a contact only once it overlaps. So a part that lands on one corner overshoots onto
// the other, and would rock and walk for ever. Each swing back makes it turn more slowly, which
// changes no balance of forces; the brake lets go within a few steps of steady motion.
void BrakeRocking(RigidPart& part, double turn_rad) {
  constexpr double kLeastSwing_cells = 5e-4;
  constexpr double kTightening = 3;
  constexpr double kLoosening = 1.2;
  constexpr double kMostBrake = 50;
  const bool swings = std::abs(turn_rad) * part.radius > kLeastSwing_cells;
  const bool swings_back = swings && turn_rad * part.last_turn_rad < 0;
  if (swings) part.last_turn_rad = turn_rad;
  part.rocking_brake = std::clamp(part.rocking_brake * (swings_back ? kTightening : 1 / kLoosening),
                                  1.0, kMostBrake);
}

// Box2D fills a global table at its first contact, without a lock.
void MakeFirstContact() {
  b2World world({0, 0});
  b2BodyDef body;
  body.type = b2_dynamicBody;
  for (int count = 0; count < 2; ++count) Attach(*world.CreateBody(&body), TileShape({}, 1, 0), 0);
  world.Step(0, 1, 1);
}

}  // namespace

RigidParts::RigidParts(const std::vector<std::vector<Vec2>>& walls, const PhysicsSettings& settings,
                       bool can_turn)
    : settings_(settings), can_turn_(can_turn), world_(std::make_unique<b2World>(b2Vec2(0, 0))) {
  static std::once_flag first_contact;
  std::call_once(first_contact, MakeFirstContact);
  // No step is long enough to carry a tile through a wall.
  world_->SetContinuousPhysics(false);
  const b2BodyDef fixed;
  b2Body* sheet = world_->CreateBody(&fixed);
  for (const std::vector<Vec2>& outline : walls) {
    // A chain is solid from one side only, and Box2D's right hand is for y up.
    std::vector<b2Vec2> corners(outline.size());
    std::transform(outline.rbegin(), outline.rend(), corners.begin(), ToBox);
    b2ChainShape chain;
    chain.CreateLoop(corners.data(), static_cast<int>(corners.size()));
    Attach(*sheet, chain, settings.friction);
  }
}

RigidParts::~RigidParts() = default;

void RigidParts::Form(std::vector<int> members, double angle_rad) {
  std::ranges::sort(members);
  RigidPart part{.tiles = std::move(members), .angle_rad = angle_rad};
  for (const int tile : part.tiles) part.drag += builds[tile].drag;
  for (const int tile : part.tiles) {
    part.site_centre += ToVec2(builds[tile].site) * (builds[tile].drag / part.drag);
    part.at += tiles[tile].at * (builds[tile].drag / part.drag);
  }
  b2BodyDef body;
  body.type = b2_dynamicBody;
  body.position = ToBox(part.at);
  body.angle = static_cast<float>(angle_rad);
  body.fixedRotation = !can_turn_;
  part.body = world_->CreateBody(&body);
  const double own_turning = settings_.turning_drag_tiles * settings_.turning_drag_tiles;
  for (const int tile : part.tiles) {
    const Vec2 arm = ToVec2(builds[tile].site) - part.site_centre;
    part.turning_drag += builds[tile].drag * (Dot(arm, arm) + own_turning);
    part.radius = std::max(part.radius, Length(arm) + std::numbers::sqrt2 / 2);
    Attach(*part.body, TileShape(arm, builds[tile].edge, settings_.bevel_tiles),
           settings_.friction);
    tiles[tile].part = part.tiles.front();
  }
  PlaceTiles(part);
  const int first = part.tiles.front();
  parts[first] = std::move(part);
}

std::vector<int> RigidParts::Dissolve(int part) {
  world_->DestroyBody(parts[part].body);
  return std::exchange(parts[part], {}).tiles;
}

bool RigidParts::IsAwake(int part) const {
  const b2Body* body = parts[part].body;
  return body != nullptr && body->GetType() == b2_dynamicBody && body->IsAwake();
}

void RigidParts::Wake(int part) { parts[part].body->SetAwake(true); }

void RigidParts::Pin(int part, bool pinned) {
  parts[part].body->SetType(pinned ? b2_staticBody : b2_dynamicBody);
}

bool RigidParts::IsTouching(int part) const {
  for (const b2ContactEdge* edge = parts[part].body->GetContactList(); edge != nullptr;
       edge = edge->next) {
    if (edge->contact->IsTouching()) return true;
  }
  return false;
}

// In oil nothing coasts. A body that starts from rest, with its drag times the step as its mass,
// ends the step at its creeping speed, and the contact solver finds the true contact forces.
void RigidParts::Push(int part, const PartLoad& load, double drag, double turning_drag,
                      double time) {
  b2Body& body = *parts[part].body;
  turning_drag *= parts[part].rocking_brake;
  const double step_s = time * kBoxSecondsPerTime;
  const b2MassData mass{
      static_cast<float>(drag * step_s), b2Vec2(0, 0),
      static_cast<float>(turning_drag * step_s * kBoxMetresPerCell * kBoxMetresPerCell)};
  body.SetMassData(&mass);
  body.SetLinearVelocity({0, 0});
  body.SetAngularVelocity(0);
  body.ApplyForceToCenter(ToBox(load.force * (1 / kBoxSecondsPerTime)), false);
  body.ApplyTorque(static_cast<float>(load.torque * kBoxForce * kBoxMetresPerCell), false);
}

void RigidParts::Step(double time) {
  world_->Step(static_cast<float>(time * kBoxSecondsPerTime), kVelocityRounds, kPositionRounds);
  for (RigidPart& part : parts) {
    if (part.body == nullptr) continue;
    const b2Vec2 position = part.body->GetPosition();
    const Vec2 at = Vec2{position.x, position.y} * (1 / kBoxMetresPerCell);
    const double turn_rad = part.body->GetAngle() - part.angle_rad;
    part.speed = (Length(at - part.at) + std::abs(turn_rad) * part.radius) / time;
    BrakeRocking(part, turn_rad);
    if (part.speed == 0) continue;
    part.at = at;
    part.angle_rad = part.body->GetAngle();
    PlaceTiles(part);
  }
}

void RigidParts::PlaceTiles(const RigidPart& part) {
  const b2Rot& turn = part.body->GetTransform().q;
  for (const int tile : part.tiles) {
    tiles[tile].at =
        part.at + Turned(ToVec2(builds[tile].site) - part.site_centre, {turn.c, turn.s});
    tiles[tile].part_angle_rad = part.angle_rad;
    tiles[tile].angle_rad = part.angle_rad + builds[tile].quarters * kRightAngle_rad;
  }
}

}  // namespace tiltd
