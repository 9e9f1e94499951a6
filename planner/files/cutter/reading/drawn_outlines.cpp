#include "planner/files/cutter/reading/drawn_outlines.hpp"

#include <array>
#include <tuple>
#include <unordered_map>

#include "planner/base/disjoint_sets.hpp"

namespace tiltd {
namespace {

constexpr double kMostSlantOfEdge = 0.04;
constexpr double kWeldOfExtent = 1e-5;
constexpr double kWidestGapOfLine = 0.3;

// Holds one numbered spot to a square, and finds them from the squares around.
class SpotSquares {
 public:
  SpotSquares(Spot corner, double side) : corner_(corner), side_(side) {}

  // The number of one that is near `spot`. If there is none, `spot` is added under `number`.
  int FindOrAdd(Spot spot, int number) {
    constexpr std::array<std::int64_t, 9> kAround = {0,         -1,        1,        -kRow,   kRow,
                                                     -kRow - 1, -kRow + 1, kRow - 1, kRow + 1};
    const std::int64_t square = SquareOf(spot);
    for (const std::int64_t step : kAround) {
      const auto found = numbers_.find(square + step);
      if (found != numbers_.end()) return found->second;
    }
    return numbers_[square] = number;
  }
  void Remove(Spot spot) { numbers_.erase(SquareOf(spot)); }

 private:
  static constexpr std::int64_t kRow = 1'000'003;

  [[nodiscard]] std::int64_t SquareOf(Spot spot) const {
    return std::llround((spot.y - corner_.y) / side_) * kRow +
           std::llround((spot.x - corner_.x) / side_);
  }

  Spot corner_;
  double side_;
  std::unordered_map<std::int64_t, int> numbers_;
};

// The strokes are the links of a graph. A connected part of it is closed if an even number of
// links meet at each of its joints.
class StrokeJoiner {
 public:
  StrokeJoiner(const std::vector<const DrawnStroke*>& strokes, const SpotBox& page,
               double widest_gap)
      : corner_(page.low),
        weld_(kWeldOfExtent * page.Size().Length()),
        widest_gap_(std::max(weld_, widest_gap)) {
    SpotSquares squares(corner_, weld_);
    const auto joint_at = [&](Spot spot) {
      const int joint = squares.FindOrAdd(spot, static_cast<int>(joints_.size()));
      if (joint == static_cast<int>(joints_.size())) joints_.push_back(spot);
      return joint;
    };
    for (const DrawnStroke* stroke : strokes) {
      links_.push_back({joint_at(stroke->spots.front()), joint_at(stroke->spots.back()), stroke});
    }
  }

  void AddTo(JoinedStrokes& joined) {
    DropRepeats();
    joined.widest_closed_gap = std::max(joined.widest_closed_gap, CloseGaps());
    const std::vector<Link> loose = TakeLooseEnds();
    Collect(links_, joined);
    Collect(loose, joined);
  }

 private:
  struct Link {
    int from;
    int to;
    const DrawnStroke* stroke;  // None across a gap.
  };

  [[nodiscard]] std::vector<int> Degrees(const std::vector<Link>& links) const {
    std::vector<int> degrees(joints_.size());
    for (const Link& link : links) {
      ++degrees[link.from];
      ++degrees[link.to];
    }
    return degrees;
  }

  [[nodiscard]] DisjointSets Parts(const std::vector<Link>& links) const {
    DisjointSets parts(joints_.size());
    for (const Link& link : links) parts.Join(link.from, link.to);
    return parts;
  }

  // A line that is there twice lies between two squares, or was copied by mistake. It is dropped
  // if the rest closes without it, and else kept once.
  void DropRepeats() {
    const auto key = [&](const Link& link) {
      constexpr double kOffRoundNumbers = 0.123;
      const std::vector<Spot>& spots = link.stroke->spots;
      Spot bend;
      for (const Spot spot : spots) bend = bend + (spot - (spots.front() + spots.back()) * 0.5);
      return std::tuple(std::min(link.from, link.to), std::max(link.from, link.to),
                        std::floor(bend.x / widest_gap_ + kOffRoundNumbers),
                        std::floor(bend.y / widest_gap_ + kOffRoundNumbers));
    };
    std::vector<std::pair<decltype(key(links_[0])), std::size_t>> sorted;
    for (const Link& link : links_) sorted.emplace_back(key(link), sorted.size());
    std::sort(sorted.begin(), sorted.end());
    std::vector<Link> single;
    std::vector<Link> paired;
    for (std::size_t first = 0, end = 0; first < sorted.size(); first = end) {
      while (end < sorted.size() && sorted[end].first == sorted[first].first) ++end;
      ((end - first) % 2 == 1 ? single : paired).push_back(links_[sorted[first].second]);
    }
    DisjointSets parts = Parts(links_);
    const std::vector<int> degrees = Degrees(single);
    std::vector<bool> closes_without(joints_.size());
    for (const Link& link : single) closes_without[parts.Find(link.from)] = true;
    for (int joint = 0; joint < static_cast<int>(joints_.size()); ++joint) {
      if (degrees[joint] % 2 == 1) closes_without[parts.Find(joint)] = false;
    }
    links_ = std::move(single);
    for (const Link& link : paired) {
      if (!closes_without[parts.Find(link.from)]) links_.push_back(link);
    }
  }

  // The narrow ones first. Returns the widest.
  double CloseGaps() {
    double widest = 0;
    for (const double reach : {widest_gap_ / 16, widest_gap_ / 4, widest_gap_}) {
      const std::vector<int> degrees = Degrees(links_);
      SpotSquares ends(corner_, std::max(weld_, reach));
      for (int joint = 0; joint < static_cast<int>(joints_.size()); ++joint) {
        if (degrees[joint] % 2 == 0) continue;
        const int other = ends.FindOrAdd(joints_[joint], joint);
        const double gap = (joints_[other] - joints_[joint]).Length();
        if (other == joint || gap > reach) continue;
        ends.Remove(joints_[other]);
        links_.push_back({other, joint, nullptr});
        widest = std::max(widest, gap);
      }
    }
    return widest;
  }

  std::vector<Link> TakeLooseEnds() {
    std::vector<int> degrees = Degrees(links_);
    std::vector<std::size_t> sum_of_links(joints_.size());  // Of one link, it is that link.
    for (std::size_t link = 0; link < links_.size(); ++link) {
      sum_of_links[links_[link].from] += link;
      sum_of_links[links_[link].to] += link;
    }
    std::vector<Link> loose;
    for (int first = 0; first < static_cast<int>(joints_.size()); ++first) {
      for (int joint = first; degrees[joint] == 1;) {
        const std::size_t number = sum_of_links[joint];
        Link& link = links_[number];
        loose.push_back(link);
        degrees[joint] = 0;
        joint = link.from + link.to - joint;
        --degrees[joint];
        sum_of_links[joint] -= number;
        link.from = -1;
      }
    }
    std::erase_if(links_, [](const Link& link) { return link.from < 0; });
    return loose;
  }

  void Collect(const std::vector<Link>& links, JoinedStrokes& joined) const {
    DisjointSets parts = Parts(links);
    const std::vector<int> degrees = Degrees(links);
    std::vector<int> loose_end(joints_.size(), -1);
    for (int joint = 0; joint < static_cast<int>(joints_.size()); ++joint) {
      if (degrees[joint] % 2 == 1) loose_end[parts.Find(joint)] = joint;
    }
    std::vector<int> outline_of(joints_.size(), -1);
    for (const Link& link : links) {
      const int part = parts.Find(link.from);
      std::vector<DrawnOutline>& outlines = loose_end[part] < 0 ? joined.closed : joined.open;
      if (outline_of[part] < 0) {
        outline_of[part] = static_cast<int>(outlines.size());
        outlines.emplace_back().style.offset = std::numeric_limits<std::size_t>::max();
        if (const int end = loose_end[part]; end >= 0) {
          outlines.back().edges.push_back({joints_[end], joints_[end]});
        }
      }
      DrawnOutline& outline = outlines[outline_of[part]];
      if (link.stroke == nullptr) {
        outline.Add(joints_[link.from], joints_[link.to]);
        continue;
      }
      if (link.stroke->style.offset < outline.style.offset) outline.style = link.stroke->style;
      outline.Add(joints_[link.from], link.stroke->spots.front());
      outline.Add(*link.stroke);
      outline.Add(link.stroke->spots.back(), joints_[link.to]);
    }
  }

  Spot corner_;
  double weld_;
  double widest_gap_;
  std::vector<Spot> joints_;
  std::vector<Link> links_;
};

// A short one among the straight lines, which are a cell long or more.
double ShortLineLength(const std::vector<const DrawnStroke*>& strokes) {
  std::vector<double> lengths;
  for (const DrawnStroke* stroke : strokes) {
    for (std::size_t index = 1; index < stroke->spots.size(); ++index) {
      const DrawnEdge edge{stroke->spots[index - 1], stroke->spots[index]};
      if (edge.IsUpright() || edge.IsLevel()) lengths.push_back(edge.Length());
    }
  }
  if (lengths.empty()) return 0;
  const auto lower_quartile = lengths.begin() + lengths.size() / 4;
  std::nth_element(lengths.begin(), lower_quartile, lengths.end());
  return *lower_quartile;
}

}  // namespace

bool DrawnEdge::IsUpright() const {
  return std::abs(to.x - from.x) < kMostSlantOfEdge * std::abs(to.y - from.y);
}

bool DrawnEdge::IsLevel() const {
  return std::abs(to.y - from.y) < kMostSlantOfEdge * std::abs(to.x - from.x);
}

bool DrawnEdge::IsOnRim(const SpotBox& box, double tolerance) const {
  return std::max(from.x, to.x) - box.low.x <= tolerance ||
         std::max(from.y, to.y) - box.low.y <= tolerance ||
         box.high.x - std::min(from.x, to.x) <= tolerance ||
         box.high.y - std::min(from.y, to.y) <= tolerance;
}

void DrawnOutline::Add(Spot from, Spot to) {
  box.Add(from);
  box.Add(to);
  if (from == to) return;
  edges.push_back({from, to});
  length += edges.back().Length();
}

void DrawnOutline::Add(const DrawnStroke& stroke) {
  for (std::size_t index = 1; index < stroke.spots.size(); ++index) {
    Add(stroke.spots[index - 1], stroke.spots[index]);
  }
}

JoinedStrokes JoinStrokes(const std::vector<const DrawnStroke*>& strokes) {
  constexpr double kSmallestPage = 1e-12;
  JoinedStrokes joined;
  SpotBox page;
  for (const DrawnStroke* stroke : strokes) {
    for (const Spot spot : stroke->spots) page.Add(spot);
  }
  if (strokes.empty() || page.Size().Length() < kSmallestPage) return joined;
  std::map<HexColour, std::vector<const DrawnStroke*>> open_by_pen;
  for (const DrawnStroke* stroke : strokes) {
    const std::vector<Spot>& spots = stroke->spots;
    if (spots.size() < 2) continue;
    if (stroke->style.pen && (spots.size() <= 3 || spots.front() != spots.back())) {
      open_by_pen[*stroke->style.pen].push_back(stroke);
      continue;
    }
    DrawnOutline& outline = joined.closed.emplace_back(DrawnOutline{stroke->style});
    outline.Add(*stroke);
    outline.Add(spots.back(), spots.front());
  }
  const double widest_gap = kWidestGapOfLine * ShortLineLength(strokes);
  for (const auto& [pen, open] : open_by_pen) StrokeJoiner(open, page, widest_gap).AddTo(joined);
  // Strokes that are shorter than a weld leave nothing, or only a link across a gap.
  const auto is_nothing = [&](const DrawnOutline& outline) {
    return outline.length <= kWeldOfExtent * page.Size().Length() ||
           (!outline.style.pen && !outline.style.fill);
  };
  std::erase_if(joined.closed, is_nothing);
  std::erase_if(joined.open, is_nothing);
  return joined;
}

std::vector<DrawnOutline> FilledOutlines(const std::vector<const DrawnStroke*>& strokes) {
  std::vector<DrawnOutline> outlines;
  std::size_t element = 0;
  for (const DrawnStroke* stroke : strokes) {
    if (!stroke->style.fill || stroke->spots.size() < 3) continue;
    if (outlines.empty() || stroke->element != element) outlines.push_back({stroke->style});
    element = stroke->element;
    outlines.back().Add(*stroke);
    outlines.back().Add(stroke->spots.back(), stroke->spots.front());
  }
  return outlines;
}

}  // namespace tiltd
