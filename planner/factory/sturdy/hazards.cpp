// A part is followed cell by cell as a sideways offset and a small yaw. The lean of the pull moves
// it, unequal drag turns it, and the walls beside it push it back. This is done for a few leans and
// drags, each with its weight. Lengths are in cells, and sideways is toward the right of the move.
#include "planner/factory/sturdy/hazards.hpp"

#include <cmath>
#include <numbers>
#include <optional>

namespace tiltd {
namespace {

constexpr float kPlay = 0.1F;       // Between a part on the grid and the wall beside it.
constexpr float kHalfFace = 0.4F;   // Of a tile, between its bevels.
constexpr float kHalfLedge = 0.3F;  // Of a wall's cell at a corner, less the play and the bevel.
// Two bevels ride over each other up to about 0.2. Less is counted on, as they may be smaller.
constexpr float kRideOver = 0.17F;
// The knock turns a wide part, which then wedges against the far wall.
constexpr float kRideOverIfHemmedIn = 0.09F;
constexpr float kCutScatter = 0.05F;
constexpr float kWallFriction = 0.3F;
constexpr float kSlippingLean = 0.25F;  // A part at rest slides along its stop.
constexpr float kMostBondOffset = 0.3F;
constexpr float kMostBondYaw_rad = 0.26F;
constexpr float kMostDrift = 0.7F;
constexpr float kMostYaw_rad = 0.55F;

struct LeanCase {
  float convergence;  // Times the rig's.
  float askew_rad;    // In the same direction.
  float weight;
};
constexpr std::array<LeanCase, 4> kLeanCases = {
    {{1, 0.015F, 0.49F}, {1, -0.015F, 0.49F}, {2, 0.02F, 0.015F}, {0.5F, -0.04F, 0.005F}}};

struct YawCase {
  float deviations;
  float weight;
};
constexpr std::array<YawCase, 7> kYawCases = {{{0, 0.45F},
                                               {1.2F, 0.24F},
                                               {-1.2F, 0.24F},
                                               {2.3F, 0.032F},
                                               {-2.3F, 0.032F},
                                               {3.2F, 0.003F},
                                               {-3.2F, 0.003F}}};
constexpr std::array<YawCase, 1> kNoYaw = {{{0, 1}}};

// The chance that normal scatter takes `value` past `limit`.
float ChanceOver(float value, float limit, float scatter = kCutScatter) {
  constexpr float kNever = 4.5F;
  const float deviations = (limit - value) / scatter;
  return deviations > kNever ? 0 : std::erfc(deviations / std::numbers::sqrt2_v<float>) / 2;
}

struct SlidePose {
  float offset = 0;
  float yaw_rad = 0;

  [[nodiscard]] float OffsetAt(float ahead) const { return offset + yaw_rad * ahead; }
};

enum class Beside : std::uint8_t { kNothing, kWall, kPartner };

// A point of the part that has something next to it.
struct SidePoint {
  float ahead;
  float aside;
  float side;  // 1 for the right, -1 for the left.
  Beside what;

  // How far it has gone past the face of that thing.
  [[nodiscard]] float Overlap(const SlidePose& pose, float partner_offset) const {
    const float moved = pose.OffsetAt(ahead) - aside * pose.yaw_rad * pose.yaw_rad / 2;
    return what == Beside::kWall ? side * moved - kPlay : side * (moved - partner_offset);
  }
};

// Spares the heap. More corners than this are not met at once.
struct SidePoints {
  void Add(const SidePoint& point) {
    if (count < points.size()) points[count++] = point;
  }
  [[nodiscard]] const SidePoint* begin() const { return points.data(); }
  [[nodiscard]] const SidePoint* end() const { return points.data() + count; }

  std::array<SidePoint, 8> points;
  std::size_t count = 0;
};

// What is around a part at one cell of its way.
struct Station {
  SidePoints guides;   // For each side and kind, the hindmost and then the foremost.
  SidePoints corners;  // Leading corners that are about to pass a corner.

  [[nodiscard]] std::optional<float> EndOfWall(float side, bool foremost) const {
    for (std::size_t index = 0; index < guides.count; index += 2) {
      if (guides.points[index].side == side && guides.points[index].what == Beside::kWall) {
        return guides.points[index + (foremost ? 1 : 0)].ahead;
      }
    }
    return std::nullopt;
  }
};

// The outermost point on one side at which something stops the part.
struct Foothold {
  float ahead = 0;
  float reach = 0;  // Of that tile's centre beyond the part's.
  bool at_corner = false;
};
using Footing = std::array<std::optional<Foothold>, 2>;

class PassageJudge {
 public:
  PassageJudge(const BitGrid& open, const Passage& passage)
      : open_(open),
        passage_(passage),
        forward_(Offset(passage.move)),
        start_side_(passage.move_before == RightOf(passage.move) ? 1 : -1) {}

  Hazards Judge() {
    for (std::size_t part = 0; part < passage_.slides.size(); ++part) JudgeSlide(part);
    if (passage_.slides.size() == 1) return hazards_;
    const Station station = Survey(passage_.whole, 0, 0);
    const Footing footing = FindFooting(passage_.whole, 0);
    for (std::size_t lean = 0; lean < kLeanCases.size(); ++lean) {
      Land({front_offset_[lean]}, station, footing, Lean(lean), kLeanCases[lean].weight);
    }
    return hazards_;
  }

 private:
  [[nodiscard]] float Lean(std::size_t index) const {
    const LeanCase& lean = kLeanCases[index];
    return passage_.lean * lean.convergence + (passage_.lean < 0 ? -1 : 1) * lean.askew_rad;
  }

  // The first `partners` parts have arrived.
  [[nodiscard]] Beside WhatIsAt(Cell cell, std::size_t partners) const {
    if (!open_.Has(cell)) return Beside::kWall;
    for (const PartSlide& partner : passage_.slides.first(partners)) {
      if (partner.body->Has(cell - partner.end)) return Beside::kPartner;
    }
    return Beside::kNothing;
  }

  [[nodiscard]] Station Survey(const PartSlide& slide, int to_go, std::size_t partners) const {
    Station station;
    const Cell at = slide.end - forward_ * to_go;
    for (const int index : {0, 1}) {
      const float side = 1 - 2 * index;
      std::array<int, 3> first_of_kind = {-1, -1, -1};
      for (const PartFace& face : slide.body->Facing(passage_.move).sides[index]) {
        const Beside what = WhatIsAt(at + face.outside, partners);
        const SidePoint hind{face.ahead - kHalfFace, face.aside + side / 2, side, what};
        SidePoint fore{face.ahead + kHalfFace, hind.aside, side, what};
        if (int& first = first_of_kind[static_cast<int>(what)]; first >= 0) {
          if (hind.ahead < station.guides.points[first].ahead) station.guides.points[first] = hind;
          if (fore.ahead > station.guides.points[first + 1].ahead)
            station.guides.points[first + 1] = fore;
        } else if (what != Beside::kNothing) {
          first = static_cast<int>(station.guides.count);
          station.guides.Add(hind);
          station.guides.Add(fore);
        }
        if (!face.leads || to_go == 0) continue;
        fore.what = WhatIsAt(at + face.outside + forward_, partners);
        if (fore.what != Beside::kNothing && fore.what != what) station.corners.Add(fore);
      }
    }
    return station;
  }

  [[nodiscard]] Footing FindFooting(const PartSlide& slide, std::size_t partners) const {
    Footing footing;
    for (const PartFace& face : slide.body->Facing(passage_.move).front) {
      const Cell cell = slide.end + face.outside;
      if (WhatIsAt(cell, partners) == Beside::kNothing) continue;
      for (const int index : {0, 1}) {
        const int side = 1 - 2 * index;
        if (footing[index] && footing[index]->reach >= side * face.aside) continue;
        footing[index] = {face.ahead + 0.5F, side * face.aside,
                          open_.Has(cell + Offset(RightOf(passage_.move)) * side)};
      }
    }
    return footing;
  }

  // A wall pushes the part back, and its friction turns the part's front toward it.
  static void KeepWithinGuides(SlidePose& pose, const PartBody& body, const Station& station,
                               float partner_offset) {
    constexpr int kMostRounds = 6;
    constexpr float kSettled = 0.005F;
    for (int round = 0, pushes = 1; round < kMostRounds && pushes > 0; ++round) {
      pushes = 0;
      for (const SidePoint& guide : station.guides) {
        const float overlap = guide.Overlap(pose, partner_offset);
        if (overlap < kSettled) continue;
        const float turn =
            (kWallFriction * guide.aside - guide.side * guide.ahead) / body.turning_drag;
        const float push = overlap / (1.0F / body.tiles - guide.side * guide.ahead * turn);
        pose.offset -= guide.side * push / body.tiles;
        pose.yaw_rad += turn * push;
        ++pushes;
      }
    }
  }

  // The share of tipping parts that fall, although they may have a wall to lean on.
  static float ShareThatFalls(const Station& station, float side, const Foothold& foot,
                              float overhang, float gap) {
    constexpr float kLeastLever = 0.7F;
    constexpr float kGoodLever = 1.5F;
    constexpr float kShareBetweenWalls = 0.002F;
    constexpr float kShareAgainstAWall = 0.01F;
    constexpr float kShareOnAShortLever = 0.1F;
    constexpr float kSlippingThrust = 0.18F;
    const std::optional<float> prop = station.EndOfWall(side, false);
    if (!prop) return 1;
    const std::optional<float> opposite = station.EndOfWall(-side, true);
    if (opposite && *opposite - *prop >= kGoodLever) return kShareBetweenWalls;
    const float lever = foot.ahead - *prop;
    if (lever < kLeastLever) return 1;
    return std::min(1.0F, (lever < kGoodLever ? kShareOnAShortLever : kShareAgainstAWall) +
                              ChanceOver(overhang / lever, kSlippingThrust) +
                              ChanceOver(gap / lever, kMostBondYaw_rad));
  }

  // The pull through the part's centre must pass between the outermost points that stop it.
  void Land(const SlidePose& pose, const Station& station, const Footing& footing, float lean,
            float weight) {
    for (const int index : {0, 1}) {
      const float side = 1 - 2 * index;
      if (!footing[index]) {
        hazards_.toppling += weight / 2;
        continue;
      }
      const Foothold& foot = *footing[index];
      const float shift = side * pose.OffsetAt(foot.ahead);
      const float edge =
          foot.reach + (foot.at_corner ? std::min(kHalfFace, kHalfLedge - shift) : kHalfFace);
      const float overhang = side * (lean - pose.yaw_rad) * foot.ahead - edge;
      if (const float tips = ChanceOver(overhang, 0); tips > 0) {
        hazards_.toppling +=
            weight * tips * ShareThatFalls(station, side, foot, overhang, kPlay - shift);
      }
      if (side * lean > 0 && !station.EndOfWall(side, false)) {
        hazards_.straying += weight * ChanceOver(side * lean, kSlippingLean, kCutScatter / 2);
      }
    }
  }

  // Faces bond only if they are in line. A part that its partner carries has time to straighten.
  void Join(const SlidePose& pose, const Footing& footing, std::size_t lean, float weight) {
    constexpr float kShareThatStaysAskew = 0.1F;
    if (!footing[0] || !footing[1]) return;
    const float offset = std::abs(pose.OffsetAt(footing[0]->ahead) - front_offset_[lean]);
    const float scatter = std::sqrt(kCutScatter * kCutScatter + front_variance_[lean]);
    const bool carried = footing[0]->reach >= 0 && footing[1]->reach >= 0;
    constexpr float kShareNeverMended = 0.25F;  // Later moves often bring the faces into line.
    hazards_.misjoining += weight * kShareNeverMended *
                           (ChanceOver(offset, kMostBondOffset, scatter) +
                            ChanceOver(std::abs(pose.yaw_rad), kMostBondYaw_rad) *
                                (carried ? kShareThatStaysAskew : 1));
  }

  SlidePose Fly(const PartBody& body, const std::vector<Station>& way, std::size_t lean,
                const YawCase& yaw) {
    const float weight = kLeanCases[lean].weight * yaw.weight;
    SlidePose pose{start_side_ * kPlay};
    const bool is_wide = body.Facing(passage_.move).lanes.size() > 1;
    float caught = 0;
    for (const Station& station : way) {
      if (&station != way.data()) {
        pose.offset += Lean(lean);
        pose.yaw_rad += yaw.deviations * body.Facing(passage_.move).yaw_rad_per_cell;
        KeepWithinGuides(pose, body, station, front_offset_[lean]);
      }
      for (const SidePoint& corner : station.corners) {
        const bool is_hemmed_in =
            (is_wide || corner.what == Beside::kPartner) && station.EndOfWall(-corner.side, false);
        caught += ChanceOver(corner.Overlap(pose, front_offset_[lean]),
                             is_hemmed_in ? kRideOverIfHemmedIn : kRideOver);
      }
    }
    hazards_.catching += weight * std::min(caught, 1.0F);
    if (!passage_.into_outlet || way.back().guides.count > 2) {
      constexpr float kShareThatIsLost = 0.4F;  // Its stop may yet straighten it.
      hazards_.straying += weight * kShareThatIsLost *
                           (ChanceOver(std::abs(pose.offset), kMostDrift) +
                            ChanceOver(std::abs(pose.yaw_rad), kMostYaw_rad));
    }
    return pose;
  }

  void JudgeSlide(std::size_t part) {
    const PartSlide& slide = passage_.slides[part];
    std::vector<Station> way;
    way.reserve(slide.travel + 1);
    for (int to_go = slide.travel; to_go >= 0; --to_go) way.push_back(Survey(slide, to_go, part));
    const Footing footing = FindFooting(slide, part);
    const bool turns = slide.travel > 0 && slide.body->Facing(passage_.move).yaw_rad_per_cell > 0;
    for (std::size_t lean = 0; lean < kLeanCases.size(); ++lean) {
      float sum = 0;
      float sum_of_squares = 0;
      for (const YawCase& yaw : turns ? std::span<const YawCase>(kYawCases) : kNoYaw) {
        const SlidePose pose = Fly(*slide.body, way, lean, yaw);
        const float weight = kLeanCases[lean].weight * yaw.weight;
        if (part > 0) {
          Join(pose, footing, lean, weight);
        } else if (!passage_.into_outlet) {
          Land(pose, way.back(), footing, Lean(lean), weight);
        }
        const float offset = pose.OffsetAt(footing[0] ? footing[0]->ahead : 0);
        sum += yaw.weight * offset;
        sum_of_squares += yaw.weight * offset * offset;
      }
      if (part == 0) {
        front_offset_[lean] = sum;
        front_variance_[lean] = std::max(0.0F, sum_of_squares - sum * sum);
      }
      if (slide.from_hopper) {
        hazards_.misfeeding += kLeanCases[lean].weight *
                               ChanceOver(start_side_ * Lean(lean), kSlippingLean, kCutScatter / 2);
      }
    }
  }

  const BitGrid& open_;
  const Passage& passage_;
  Cell forward_;
  float start_side_;
  Hazards hazards_;
  // Where the front part comes to rest, for each lean.
  std::array<float, kLeanCases.size()> front_offset_{};
  std::array<float, kLeanCases.size()> front_variance_{};
};

}  // namespace

Hazards FindHazards(const BitGrid& open, const Passage& passage) {
  return PassageJudge(open, passage).Judge();
}

}  // namespace tiltd
