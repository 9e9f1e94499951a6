#include "drivers/virtual_rig/optics/renderer.hpp"

#include <bit>
#include <numbers>
#include <opencv2/core.hpp>
#include <vector>

#include "drivers/virtual_rig/optics/dirt.hpp"
#include "drivers/virtual_rig/optics/openings.hpp"
#include "drivers/virtual_rig/optics/soft_edge.hpp"
#include "drivers/virtual_rig/optics/viewpoint.hpp"
#include "planner/base/random.hpp"

namespace tiltd {
namespace {

// Each row of a frame takes its noise from a random place in a bank this much longer than a row.
constexpr int kNoisePlaces = 1 << 16;
constexpr int kPixelsPerBatch = 16;
constexpr int kFullGain = 256;
constexpr float kHalfFace_cells = 0.38F;  // A bevel around it stays dark.
constexpr float kGlintOffset_cells = 0.1F;

// Fixed-size batches, which compilers turn into vector instructions.
void ExposeBatch(std::uint8_t* __restrict pixels, const std::int8_t* __restrict noise,
                 std::uint16_t gain) {
  for (int index = 0; index < kPixelsPerBatch; ++index) {
    const auto lit = static_cast<std::uint16_t>(pixels[index] * gain);
    const auto level = static_cast<std::int16_t>((lit >> 8) + noise[index]);
    pixels[index] = std::min<std::int16_t>(std::max<std::int16_t>(level, 0), 255);
  }
}

}  // namespace

// Everything that stands still is drawn once. A frame is a copy of that, the tiles and the noise.
class Renderer::Scene {
 public:
  Scene(const Board& board, const OpticsSettings& settings, std::uint64_t seed)
      : board_(board),
        settings_(settings),
        seed_(seed),
        viewpoint_(ChooseViewpoint(board, settings)),
        edge_(settings.blur_px / viewpoint_.pixels_per_cell),
        dirt_(ScatterDirt(board, settings, seed)),
        noise_(kNoisePlaces + viewpoint_.frame_px.width + kPixelsPerBatch) {
    Random random(seed, 0);
    for (std::int8_t& level : noise_) {
      level = cv::saturate_cast<std::int8_t>(random.Normal() * settings.noise);
    }
    const double light_angle = random.Uniform(0, 2 * std::numbers::pi);
    light_slope_ = cv::Point2f(std::cos(light_angle), std::sin(light_angle));
    PlaceMaze(IsShiftedAt(0));
  }

  void Render(std::span<const TilePose> tiles, double time_s, cv::Mat& image) {
    if (IsShiftedAt(time_s) != shifted_) PlaceMaze(!shifted_);
    background_.copyTo(image);
    for (const TilePose& tile : tiles) DrawTile(tile, image);
    if (time_s >= settings_.hand.from_s && time_s < settings_.hand.until_s) DrawHand(image);
    Expose(time_s, image);
  }

  [[nodiscard]] cv::Size size() const { return viewpoint_.frame_px; }
  [[nodiscard]] cv::Point2d PixelOf(cv::Point2d cell) const { return Project(to_pixel_, cell); }

 private:
  [[nodiscard]] bool IsShiftedAt(double time_s) const { return time_s >= settings_.shift.at_s; }

  [[nodiscard]] cv::Point2d PlaceOnBoard(double x_share, double y_share) const {
    return {x_share * board_.width - 0.5, y_share * board_.height - 0.5};
  }

  // A slope across the frame and a fall toward its corners.
  [[nodiscard]] float LightAt(int column, int row) const {
    const cv::Point2f place(2.0F * column / size().width - 1, 2.0F * row / size().height - 1);
    const float loss = 0.25F + 0.177F * place.dot(light_slope_) + 0.25F * place.dot(place);
    return 1 - static_cast<float>(settings_.uneven_light) * loss;
  }

  // Calls paint(level, column, row, offset in cells) for the pixels within `reach` of `centre`.
  template <class Paint>
  void PaintAround(cv::Point2d centre, cv::Point2d reach, cv::Mat& image, Paint paint) const {
    cv::Point2d low(size().width, size().height);
    cv::Point2d high(-1, -1);
    for (const double dx : {-reach.x, reach.x}) {
      for (const double dy : {-reach.y, reach.y}) {
        const cv::Point2d corner = PixelOf(centre + cv::Point2d(dx, dy));
        low = {std::min(low.x, corner.x), std::min(low.y, corner.y)};
        high = {std::max(high.x, corner.x), std::max(high.y, corner.y)};
      }
    }
    const int left = cvCeil(std::max(low.x, 0.0));
    const int right = cvFloor(std::min(high.x, size().width - 1.0));
    const int bottom = cvFloor(std::min(high.y, size().height - 1.0));
    for (int row = cvCeil(std::max(low.y, 0.0)); row <= bottom; ++row) {
      std::uint8_t* pixels = image.ptr(row);
      for (int column = left; column <= right; ++column) {
        const cv::Point2f offset = Project(to_cell_, cv::Point2d(column, row)) - centre;
        const float level = paint(pixels[column], column, row, offset);
        pixels[column] = cv::saturate_cast<std::uint8_t>(level);
      }
    }
  }

  void PlaceMaze(bool shifted) {
    shifted_ = shifted;
    const ShiftSettings shift = shifted ? settings_.shift : ShiftSettings{};
    to_pixel_ =
        viewpoint_.to_pixel * cv::Matx33d(1, 0, shift.x_cells, 0, 1, shift.y_cells, 0, 0, 1);
    to_cell_ = to_pixel_.inv();
    background_.create(size(), CV_8UC1);
    const cv::Point2d glare_centre = PlaceOnBoard(settings_.glare.x, settings_.glare.y);
    const int contrast = settings_.floor_level - settings_.wall_level;
    for (int row = 0; row < size().height; ++row) {
      std::uint8_t* pixels = background_.ptr(row);
      for (int column = 0; column < size().width; ++column) {
        const cv::Point2d place = Project(to_cell_, cv::Point2d(column, row));
        const float open = LightThroughMaze(board_, settings_, edge_, place);
        double level = LightAt(column, row) * (settings_.wall_level + contrast * open);
        if (settings_.glare.strength > 0) {
          const cv::Point2d ray = (place - glare_centre) / settings_.glare.radius_cells;
          level += settings_.glare.strength * std::exp(-ray.dot(ray)) *
                   (settings_.glare.on_walls_only ? 1 - open : 1);
        }
        pixels[column] = cv::saturate_cast<std::uint8_t>(level);
      }
    }
    for (const Smudge& smudge : dirt_) DrawSmudge(smudge);
  }

  void DrawSmudge(const Smudge& smudge) {
    const SoftEdge edge = SoftEdge::Reaching(edge_.reach() + smudge.softness);
    const cv::Point2d half = smudge.half_length;
    const double reach = smudge.radius + edge.reach();
    PaintAround(smudge.centre, {std::abs(half.x) + reach, std::abs(half.y) + reach}, background_,
                [&](float level, int, int, cv::Point2d offset) {
                  const double along =
                      std::clamp(offset.dot(half) / (half.dot(half) + 1e-9), -1.0, 1.0);
                  const float distance = cv::norm(offset - half * along);
                  const float share = edge.Within(smudge.radius, distance) -
                                      edge.Within(smudge.hole_radius, distance);
                  return level * (1 - smudge.opacity * share);
                });
  }

  // Subtracts light, so that the soft edges of touching tiles and walls add up without a seam.
  void DrawTile(const TilePose& tile, cv::Mat& image) const {
    const double exposure_s = settings_.exposure_ms / 1000;
    const float cosine = std::cos(tile.angle_rad);
    const float sine = std::sin(tile.angle_rad);
    const auto along_sides = [&](cv::Point2f p) {
      return cv::Point2f(p.x * cosine + p.y * sine, p.y * cosine - p.x * sine);
    };
    const cv::Point2f travel(tile.vx_per_s * exposure_s, tile.vy_per_s * exposure_s);
    const cv::Point2f smear(std::abs(along_sides(travel).x), std::abs(along_sides(travel).y));
    const cv::Point2f half = smear / 2 + cv::Point2f(1, 1) * (0.5F + edge_.reach());
    const cv::Point2d reach(half.x * std::abs(cosine) + half.y * std::abs(sine),
                            half.x * std::abs(sine) + half.y * std::abs(cosine));
    const cv::Point pixel = PixelOf({tile.x, tile.y});
    const float depth = LightAt(pixel.x, pixel.y) * (settings_.floor_level - settings_.tile_level);
    const float darkest =
        LightAt(pixel.x, pixel.y) * std::min(settings_.tile_level, settings_.wall_level);
    PaintAround({tile.x, tile.y}, reach, image, [&](float level, int, int, cv::Point2f offset) {
      const cv::Point2f place = along_sides(offset);
      float cover = edge_.Strip(place.x, smear.x) * edge_.Strip(place.y, smear.y);
      if (settings_.tile_shine > 0) {
        cover *= 1 - settings_.tile_shine * edge_.Within(kHalfFace_cells, std::abs(place.x)) *
                         edge_.Within(kHalfFace_cells, std::abs(place.y));
      }
      // Where oil or a wall has taken the light already, a tile makes it no darker than itself.
      const float shaded = std::max(level - depth * cover, std::min(level, darkest));
      if (settings_.glint_cells == 0) return shaded;
      const float from_glint = cv::norm(offset - light_slope_ * kGlintOffset_cells);
      return std::lerp(shaded, 255.0F, edge_.Within(settings_.glint_cells / 2, from_glint));
    });
  }

  void DrawHand(cv::Mat& image) const {
    const HandSettings& hand = settings_.hand;
    const cv::Point2d tip = PlaceOnBoard(hand.x, hand.y);
    const SoftEdge out_of_focus(0.15 + edge_.reach() / 2);
    const double reach = hand.radius_cells + out_of_focus.reach();
    // It is drawn no further than half a board beyond each side.
    const cv::Point2d low = PlaceOnBoard(-0.5, -0.5);
    const cv::Rect2d bounds =
        cv::Rect2d(low, PlaceOnBoard(1.5, 1.5)) &
        cv::Rect2d(tip.x - reach, tip.y - reach, reach + 3 * board_.width, 2 * reach);
    const cv::Point2d middle = (bounds.tl() + bounds.br()) / 2;
    PaintAround(middle, bounds.br() - middle, image,
                [&](float level, int column, int row, cv::Point2f offset) {
                  const cv::Point2d ray = middle + cv::Point2d(offset) - tip;
                  const double distance = cv::norm(cv::Point2d(std::min(ray.x, 0.0), ray.y));
                  const float cover = out_of_focus.Inside(hand.radius_cells - distance);
                  return cover > 0 ? level + cover * (hand.level * LightAt(column, row) - level)
                                   : level;
                });
  }

  void Expose(double time_s, cv::Mat& image) const {
    const double phase = 2 * std::numbers::pi * time_s / settings_.drift_period_s;
    const int gain = cvRound(kFullGain * (1 - settings_.drift * (1 - std::cos(phase)) / 2));
    Random random(seed_ + 2, std::bit_cast<std::uint64_t>(time_s));
    for (int row = 0; row < image.rows; ++row) {
      std::uint8_t* pixels = image.ptr(row);
      const std::int8_t* noise = &noise_[random.Next() % kNoisePlaces];
      int column = 0;
      for (; column + kPixelsPerBatch <= image.cols; column += kPixelsPerBatch) {
        ExposeBatch(pixels + column, noise + column, gain);
      }
      std::array<std::uint8_t, kPixelsPerBatch> rest{};
      std::copy(pixels + column, pixels + image.cols, rest.begin());
      ExposeBatch(rest.data(), noise + column, gain);
      std::copy_n(rest.begin(), image.cols - column, pixels + column);
    }
  }

  Board board_;
  OpticsSettings settings_;
  std::uint64_t seed_;
  Viewpoint viewpoint_;
  SoftEdge edge_;
  std::vector<Smudge> dirt_;
  std::vector<std::int8_t> noise_;
  cv::Point2f light_slope_;
  bool shifted_ = false;
  cv::Matx33d to_pixel_;
  cv::Matx33d to_cell_;
  cv::Mat background_;
};

Renderer::Renderer(const Board& board, const OpticsSettings& settings, std::uint64_t seed)
    : scene_(std::make_unique<Scene>(board, settings, seed)) {}
Renderer::Renderer(Renderer&&) noexcept = default;
Renderer& Renderer::operator=(Renderer&&) noexcept = default;
Renderer::~Renderer() = default;

void Renderer::Render(std::span<const TilePose> tiles, double time_s, cv::Mat& image) {
  scene_->Render(tiles, time_s, image);
}

int Renderer::width_px() const { return scene_->size().width; }
int Renderer::height_px() const { return scene_->size().height; }

std::array<double, 2> Renderer::PixelOf(double x, double y) const {
  const cv::Point2d pixel = scene_->PixelOf({x, y});
  return {pixel.x, pixel.y};
}

}  // namespace tiltd
