// Each change of colour votes for its middle, which smoothing leaves in place. A ruling is then a
// peak in the spectrum of the votes.
#include "planner/files/shapes/picture_edges.hpp"

#include <fmt/core.h>

#include <complex>
#include <numbers>
#include <utility>

#include "planner/base/errors.hpp"
#include "planner/files/shapes/shade.hpp"

namespace tiltd {
namespace {

constexpr int kMostScannedLines = 512;
constexpr float kLeastStepAgreement = 0.5;  // The cosine between steps of one change of colour.
constexpr float kSharpStepShare = 0.85;     // A change with a step this large has no mixed colour.
constexpr double kMostBlendedWhenCrisp = 0.15;
constexpr double kLeastRulingScore = 0.4;  // Grid lines a third of a cell wide give 0.5.
constexpr std::size_t kMostRulings = 128;
constexpr int kSamplesPerPeak = 6;
// Most enlargements end on a cell's border, so the picture's own edges decide a tie.
constexpr double kFrameWeightShare = 0.02;
constexpr double kFullTurn = 2 * std::numbers::pi;

class EdgeBallot {
 public:
  explicit EdgeBallot(const ColourBitmap& picture)
      : picture_(picture), least_contrast_(picture.lossy ? kDistinctShade : kSameShade) {}

  PictureEdges Count() {
    for (const int axis : {0, 1}) {
      const int lines = axis == 0 ? picture_.height : picture_.width;
      bins_.assign((axis == 0 ? picture_.width : picture_.height) + 1, {});
      for (int line = 0; line < lines; line += 1 + lines / kMostScannedLines) ScanLine(axis, line);
      for (const PictureEdge& bin : bins_) {
        if (bin.weight > 0) edges_.along[axis].push_back({bin.at_px / bin.weight, bin.weight});
      }
    }
    if (weight_ > 0) {
      edges_.blended_share = blended_weight_ / weight_;
      edges_.blur_px = weighted_blur_px_ / weight_;
    }
    edges_.changes_per_px = changes_ / scanned_px_;
    edges_.crisp = !picture_.lossy && edges_.blended_share <= kMostBlendedWhenCrisp;
    return std::move(edges_);
  }

 private:
  // Steps between neighbouring pixels that all lead one way.
  struct Change {
    Shade total;
    float travel = 0;
    double moment = 0;
    float largest_step = 0;
  };

  void ScanLine(int axis, int line) {
    const auto pixel = [&](int at) {
      return axis == 0 ? picture_.At(at, line) : picture_.At(line, at);
    };
    scanned_px_ += bins_.size();
    for (int at = 1; at + 1 < std::ssize(bins_); ++at) {
      if (SamePixel(pixel(at), pixel(at - 1))) {
        Vote();
        continue;
      }
      const Shade step = ShadeOf(pixel(at)) - ShadeOf(pixel(at - 1));
      const float size = Contrast(step);
      if (Dot(step, change_.total) < kLeastStepAgreement * size * Contrast(change_.total)) Vote();
      change_ = {change_.total + step, change_.travel + size, change_.moment + 1.0 * size * at,
                 std::max(change_.largest_step, size)};
    }
    Vote();
  }

  void Vote() {
    if (change_.travel == 0) return;
    const Change change = std::exchange(change_, {});
    const float contrast = Contrast(change.total);
    if (contrast <= least_contrast_) return;
    const double at_px = change.moment / change.travel;
    const double weight = contrast * contrast;  // So that a JPEG's ripples hardly count.
    PictureEdge& bin = bins_[std::lround(at_px)];
    bin = {bin.at_px + at_px * weight, bin.weight + weight};
    edges_.contrast = std::max(edges_.contrast, contrast);
    ++changes_;
    weight_ += weight;
    weighted_blur_px_ += weight * contrast / change.largest_step;
    if (change.largest_step < kSharpStepShare * contrast) blended_weight_ += weight;
  }

  const ColourBitmap& picture_;
  float least_contrast_;
  PictureEdges edges_;
  std::vector<PictureEdge> bins_;  // `at_px` is a weighted sum here.
  Change change_;
  double scanned_px_ = 0;
  double changes_ = 0;
  double weight_ = 0;
  double blended_weight_ = 0;
  double weighted_blur_px_ = 0;
};

// The weights add up to 1.
std::vector<PictureEdge> VotesWithFrame(const PictureEdges& edges, int axis, int size_px) {
  std::vector<PictureEdge> votes = edges.along[axis];
  double total = 0;
  for (PictureEdge& vote : votes) {
    if (edges.crisp) vote.weight = 1;  // Without noise a short edge says as much as a long one.
    total += vote.weight;
  }
  for (PictureEdge& vote : votes) vote.weight *= (1 - 2 * kFrameWeightShare) / total;
  const double frame_weight = votes.empty() ? 0.5 : kFrameWeightShare;
  votes.insert(votes.end(), {{0, frame_weight}, {1.0 * size_px, frame_weight}});
  return votes;
}

Ruling RulingOfPitch(const std::vector<PictureEdge>& votes, double pitch_px) {
  std::complex<double> sum;
  for (const PictureEdge& vote : votes) {
    sum += std::polar(vote.weight, kFullTurn * vote.at_px / pitch_px);
  }
  return {pitch_px, std::arg(sum) / kFullTurn * pitch_px, std::abs(sum)};
}

// A least-squares line through the votes that are near a border.
Ruling RefinedRuling(const std::vector<PictureEdge>& votes, Ruling ruling) {
  constexpr double kNearBorder_cells = 0.25;
  constexpr double kFrameNearBorder_px = 1;
  constexpr double kLeastVariance = 1e-6;
  double weight = 0, sum_k = 0, sum_at = 0, sum_kk = 0, sum_k_at = 0;
  for (std::size_t index = 0; index < votes.size(); ++index) {
    const PictureEdge& vote = votes[index];
    const double k = std::round((vote.at_px - ruling.offset_px) / ruling.pitch_px);
    const double miss_px = std::abs(vote.at_px - ruling.offset_px - k * ruling.pitch_px);
    const bool is_frame = index + 2 >= votes.size();
    if (miss_px > kNearBorder_cells * ruling.pitch_px) continue;
    if (is_frame && miss_px > kFrameNearBorder_px) continue;
    weight += vote.weight;
    sum_k += vote.weight * k;
    sum_at += vote.weight * vote.at_px;
    sum_kk += vote.weight * k * k;
    sum_k_at += vote.weight * k * vote.at_px;
  }
  const double variance = sum_kk * weight - sum_k * sum_k;
  if (variance < kLeastVariance) return ruling;
  const double pitch_px = (sum_k_at * weight - sum_k * sum_at) / variance;
  return {pitch_px, (sum_at - pitch_px * sum_k) / weight, RulingOfPitch(votes, pitch_px).score};
}

// The squared score at 0, 1, 2... times `step` borders per pixel.
std::vector<double> VoteSpectrum(const std::vector<PictureEdge>& votes, double step, int count) {
  struct Arrow {
    double x, y, turn_x, turn_y;
  };
  std::vector<Arrow> arrows;
  arrows.reserve(votes.size());
  for (const PictureEdge& vote : votes) {
    const double turn = kFullTurn * step * vote.at_px;
    arrows.push_back({vote.weight, 0, std::cos(turn), std::sin(turn)});
  }
  std::vector<double> spectrum(count);
  for (double& power : spectrum) {
    double x = 0, y = 0;
    for (Arrow& arrow : arrows) {
      x += arrow.x;
      y += arrow.y;
      const double turned_x = arrow.x * arrow.turn_x - arrow.y * arrow.turn_y;
      arrow.y = arrow.x * arrow.turn_y + arrow.y * arrow.turn_x;
      arrow.x = turned_x;
    }
    power = x * x + y * y;
  }
  return spectrum;
}

}  // namespace

PictureEdges FindPictureEdges(const ColourBitmap& picture) { return EdgeBallot(picture).Count(); }

void RefuseLargeNoise(const ColourBitmap& picture, const PictureEdges& edges,
                      const std::string& file) {
  constexpr std::size_t kMostBusyPixels = 2048 * 2048;
  constexpr double kBusyChanges_per_px = 0.3;
  if (picture.pixels.size() <= kMostBusyPixels || edges.changes_per_px < kBusyChanges_per_px)
    return;
  throw InputError(
      {file},
      fmt::format("changes colour every few pixels, as noise or a photograph does, and is past "
                  "the limit of {} pixels for that; give --pixels-per-tile if it has a grid",
                  kMostBusyPixels));
}

bool BlurFillsCells(const PictureEdges& edges, const Ruling& ruling) {
  constexpr double kLeastBlur_px = 2.5;
  constexpr double kMostPitch_blurs = 2.5;
  constexpr double kLeastBlurredScore = 0.2;
  return ruling.offset_px == 0 && ruling.score >= kLeastBlurredScore &&
         edges.blur_px >= kLeastBlur_px && ruling.pitch_px <= kMostPitch_blurs * edges.blur_px &&
         ruling.pitch_px >= kLeastPitch_blurs * edges.blur_px;
}

std::vector<Ruling> LikelyRulings(const PictureEdges& edges, int axis, int size_px,
                                  double least_pitch_px, double most_pitch_px) {
  // On any grid, many pixels are like the one before.
  constexpr double kMostSharpEdgesPerPixel = 0.9;
  if (edges.crisp && edges.along[axis].size() > kMostSharpEdgesPerPixel * size_px) return {};
  const std::vector<PictureEdge> votes = VotesWithFrame(edges, axis, size_px);
  const double step = 1.0 / (kSamplesPerPeak * size_px);
  const std::vector<double> power =
      VoteSpectrum(votes, step, static_cast<int>(1 / (least_pitch_px * step)) + 3);
  std::vector<Ruling> rulings;
  for (std::size_t at = kSamplesPerPeak - 1; at + 1 < power.size(); ++at) {
    const double rise = power[at] - power[at - 1];
    const double fall = power[at] - power[at + 1];
    if (rise <= 0 || fall < 0 || power[at] < kLeastRulingScore * kLeastRulingScore) continue;
    const double peak = at + (rise - fall) / (2 * (rise + fall));
    const Ruling ruling = RefinedRuling(votes, RulingOfPitch(votes, 1 / (peak * step)));
    if (ruling.pitch_px < least_pitch_px || ruling.pitch_px > most_pitch_px) continue;
    rulings.push_back(ruling);
    if (rulings.size() == kMostRulings) break;
  }
  for (std::size_t cells = 1; cells <= kMostRulings; ++cells) {
    const double pitch_px = 1.0 * size_px / cells;
    if (pitch_px < least_pitch_px || pitch_px > most_pitch_px) continue;
    const Ruling free = RulingOfPitch(votes, pitch_px);
    const Ruling whole{pitch_px, 0, free.score * std::cos(kFullTurn * free.offset_px / pitch_px)};
    if (whole.score >= kLeastRulingScore || BlurFillsCells(edges, whole)) rulings.push_back(whole);
  }
  std::ranges::stable_sort(rulings, std::greater(), &Ruling::pitch_px);
  return rulings;
}

}  // namespace tiltd
