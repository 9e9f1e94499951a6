#include "daemon/cli/commands/tracking/annotation.hpp"

#include <fmt/core.h>

#include <opencv2/imgproc.hpp>

#include "drivers/media/painting.hpp"
#include "vision/diagnosis.hpp"

namespace tiltd {
namespace {

constexpr int kLargestDoubledSide_px = 1000;
constexpr double kAnnotationLine_px = 1.5;
constexpr double kAnnotationText_px = 14;
constexpr double kAnnotationPadding_px = 6;
constexpr double kCrossArm_cells = 0.35;
constexpr double kDotRim_cells = 0.34;
constexpr double kDotCore_cells = 0.26;

// Brighter than the palette, to stand out on a camera's picture.
constexpr HexColour kSeenWall = 0x00dc50;
constexpr HexColour kDisputedWall = 0xff00c8;
constexpr HexColour kSeenHidden = 0xff9600;
constexpr HexColour kSeenRed = 0xff3c3c;
constexpr HexColour kSeenBlue = 0x1e96ff;
constexpr HexColour kUnknownColourRim = 0x6e6e6e;
constexpr HexColour kCaptionGround = 0x000000;

Picture PictureOfObservation(const Board& board, const Observation& seen,
                             const std::vector<WallEdge>& disputed, int zoom) {
  const CellMap& map = seen.near_miss ? seen.near_miss->map : seen.map;
  Picture picture;
  const auto place = [&](Point cell) {
    // Vision counts from the middle of the first pixel, and a picture from its corner.
    const Point pixel = (map.ToPixel(cell) + Point{0.5, 0.5}) * zoom;
    return Picture::Point{pixel.x, pixel.y};
  };
  const auto add_line = [&](Point middle, Point arm, HexColour colour) {
    picture.lines.push_back(
        {{place(middle - arm), place(middle + arm)}, kAnnotationLine_px, colour});
  };
  for (const WallEdge& edge : ListEdges(board).all) {
    add_line(edge.Middle(), Point{edge.Normal().y, edge.Normal().x} * 0.5, kSeenWall);
  }
  for (const WallEdge& edge : disputed) {
    add_line(edge.Middle(), Point{edge.Normal().y, edge.Normal().x} * 0.5, kDisputedWall);
    picture.lines.back().width *= 2;
  }
  for (const Cell cell : seen.hidden) {
    add_line(CentreOf(cell), {kCrossArm_cells, kCrossArm_cells}, kSeenHidden);
    add_line(CentreOf(cell), {kCrossArm_cells, -kCrossArm_cells}, kSeenHidden);
  }
  const double cell_px = seen.pixels_per_cell * zoom;
  for (const SeenTile& tile : seen.tiles) {
    const auto [x, y] = place({tile.x, tile.y});
    const HexColour known = tile.colour == Colour::kRed ? kSeenRed : kSeenBlue;
    picture.discs.push_back(
        {x, y, kDotRim_cells * cell_px, tile.colour ? palette::kPaper : kUnknownColourRim});
    picture.discs.push_back(
        {x, y, kDotCore_cells * cell_px, tile.colour ? known : palette::kPaper});
  }
  return picture;
}

}  // namespace

cv::Mat Annotate(const cv::Mat& image, const Board& board, const VisionSettings& vision,
                 const Observation& seen) {
  const int zoom = std::max(image.cols, image.rows) <= kLargestDoubledSide_px ? 2 : 1;
  cv::Mat canvas;
  cv::resize(image, canvas, {}, zoom, zoom);
  if (canvas.channels() == 1) cv::cvtColor(canvas, canvas, cv::COLOR_GRAY2BGR);
  std::vector<WallEdge> disputed;
  if (seen.near_miss) disputed = DisputedEdges(ViewOf(image, vision), board, *seen.near_miss);
  if (seen.HasView() || seen.near_miss)
    PaintOnto(canvas, PictureOfObservation(board, seen, disputed, zoom));

  std::string caption = seen.HasView()
                            ? fmt::format("tiles {}  hidden cells {}  {}", seen.tiles.size(),
                                          seen.hidden.size(), Name(seen.orientation))
                            : fmt::format("no view: {}", Name(seen.view));
  if (seen.missing > 0) caption += fmt::format("  missing {}", seen.missing);
  if (!disputed.empty()) caption += "; the pink edges are not in the picture";
  Picture banner;
  banner.Write({0, kAnnotationText_px / 2, kAnnotationText_px, caption, palette::kPaper});
  banner = banner.WithMargin(kAnnotationPadding_px);
  banner.boxes.push_back({0, 0, banner.width, banner.height, kCaptionGround});
  PaintOnto(canvas, banner);
  return canvas;
}

}  // namespace tiltd
