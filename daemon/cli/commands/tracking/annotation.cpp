#include "daemon/cli/commands/tracking/annotation.hpp"

#include <fmt/core.h>

#include <opencv2/imgproc.hpp>

#include "vision/registration/wall_edges.hpp"

namespace tiltd {
namespace {

constexpr int kLargestDoubledSide_px = 1000;
constexpr int kSubpixelBits = 4;

cv::Scalar InkOf(std::optional<Colour> colour) {
  if (!colour) return {255, 255, 255};
  return *colour == Colour::kRed ? cv::Scalar(60, 60, 255) : cv::Scalar(255, 150, 30);
}

// Draws in cells.
class BoardPen {
 public:
  BoardPen(cv::Mat& canvas, const Observation& seen, int zoom)
      : canvas_(canvas), seen_(seen), zoom_(zoom) {}

  void Line(Point from, Point to, const cv::Scalar& ink) {
    cv::line(canvas_, Place(from), Place(to), ink, 1, cv::LINE_AA, kSubpixelBits);
  }

  void Disc(Point centre, double radius_cells, const cv::Scalar& ink) {
    const int radius = cvRound(radius_cells * seen_.pixels_per_cell * zoom_ * (1 << kSubpixelBits));
    cv::circle(canvas_, Place(centre), radius, ink, cv::FILLED, cv::LINE_AA, kSubpixelBits);
  }

 private:
  [[nodiscard]] cv::Point Place(Point cell) const {
    const Point half{0.5, 0.5};
    const Point pixel = ((seen_.map.ToPixel(cell) + half) * zoom_ - half) * (1 << kSubpixelBits);
    return {cvRound(pixel.x), cvRound(pixel.y)};
  }

  cv::Mat& canvas_;
  const Observation& seen_;
  int zoom_;
};

void DrawObservation(const Board& board, const Observation& seen, BoardPen pen) {
  for (const WallEdge& edge : ListEdges(board).all) {
    const Point half = Point{edge.Normal().y, edge.Normal().x} * 0.5;
    pen.Line(edge.Middle() - half, edge.Middle() + half, {80, 220, 0});
  }
  for (const Cell cell : seen.hidden) {
    for (const Point arm : {Point{0.35, 0.35}, Point{0.35, -0.35}}) {
      pen.Line(CentreOf(cell) - arm, CentreOf(cell) + arm, {0, 150, 255});
    }
  }
  for (const SeenTile& tile : seen.tiles) {
    pen.Disc({tile.x, tile.y}, 0.34, tile.colour ? cv::Scalar::all(255) : cv::Scalar::all(110));
    pen.Disc({tile.x, tile.y}, 0.26, InkOf(tile.colour));
  }
}

}  // namespace

cv::Mat Annotate(const cv::Mat& image, const Board& board, const Observation& seen) {
  const int zoom = std::max(image.cols, image.rows) <= kLargestDoubledSide_px ? 2 : 1;
  cv::Mat canvas;
  cv::resize(image, canvas, {}, zoom, zoom);
  if (canvas.channels() == 1) cv::cvtColor(canvas, canvas, cv::COLOR_GRAY2BGR);
  if (seen.HasView()) DrawObservation(board, seen, {canvas, seen, zoom});

  const std::string caption = seen.HasView()
                                  ? fmt::format("tiles {}  hidden cells {}  {}", seen.tiles.size(),
                                                seen.hidden.size(), Name(seen.orientation))
                                  : fmt::format("no view: {}", Name(seen.view));
  const cv::Size size = cv::getTextSize(caption, cv::FONT_HERSHEY_SIMPLEX, 0.5, 1, nullptr);
  cv::rectangle(canvas, cv::Rect({}, size + cv::Size(12, 12)), cv::Scalar::all(0), cv::FILLED);
  cv::putText(canvas, caption, {6, size.height + 5}, cv::FONT_HERSHEY_SIMPLEX, 0.5,
              cv::Scalar::all(255), 1, cv::LINE_AA);
  return canvas;
}

}  // namespace tiltd
