#include "tests/vision/support/painter.hpp"

#include <numbers>
#include <opencv2/imgproc.hpp>

namespace tiltd {
namespace {

constexpr int kCanvasPerCell = 20;
constexpr int kCanvasBorderCells = 3;

cv::Point2f OnCanvas(Point cell) {
  return cv::Point2f((cell.x + kCanvasBorderCells + 0.5) * kCanvasPerCell - 0.5,
                     (cell.y + kCanvasBorderCells + 0.5) * kCanvasPerCell - 0.5);
}

cv::Rect SquareOnCanvas(Point centre, double size) {
  const int side = cvRound(size * kCanvasPerCell);
  const cv::Point2f middle = OnCanvas(centre);
  return {cvRound(middle.x - (side - 1) / 2.0), cvRound(middle.y - (side - 1) / 2.0), side, side};
}

void PaintTile(const PaintedTile& tile, const Style& style, cv::Mat& canvas) {
  const cv::Scalar paint = tile.colour == Colour::kRed ? style.red : style.blue;
  const int moments = Length(tile.smear) > 0 ? 16 : 1;
  for (int moment = 0; moment < moments; ++moment) {
    const Point centre = tile.at + tile.smear * ((moment + 0.5) / moments - 0.5);
    cv::Mat square = canvas(SquareOnCanvas(centre, style.tile_size));
    cv::Mat mask;
    if (style.round) {
      mask = cv::Mat::zeros(square.size(), CV_8UC1);
      const int half = square.cols - 1;
      cv::circle(mask, {half, half}, half, 255, cv::FILLED, cv::LINE_8, 1);
    }
    cv::add(square, (paint - style.floor) / moments, square, mask);
  }
}

cv::Mat PaintCanvas(const Board& board, const std::vector<PaintedTile>& tiles, const Style& style) {
  cv::Mat canvas((board.height + 2 * kCanvasBorderCells) * kCanvasPerCell,
                 (board.width + 2 * kCanvasBorderCells) * kCanvasPerCell,
                 CV_8UC(style.in_colour ? 3 : 1), style.surround);
  for (int y = 0; y < board.height; ++y) {
    for (int x = 0; x < board.width; ++x) {
      cv::rectangle(canvas, SquareOnCanvas({1.0 * x, 1.0 * y}, 1),
                    board.IsWall({x, y}) ? style.wall : style.floor, cv::FILLED);
    }
  }
  for (const PaintedTile& tile : tiles) PaintTile(tile, style, canvas);
  for (const Blot& blot : style.blots) {
    const cv::Size2f size(2 * blot.radii.x * kCanvasPerCell, 2 * blot.radii.y * kCanvasPerCell);
    cv::ellipse(canvas, cv::RotatedRect(OnCanvas(blot.centre), size, 0), blot.paint, cv::FILLED);
  }
  return canvas;
}

// The corners in pixels, with the top left of their bounds at the origin.
std::array<Point, 4> BareCorners(const Board& board, const Style& style) {
  std::array<Point, 4> corners = BoardCorners(board.width, board.height);
  const double angle = (style.orientation.turn_deg + style.lean_deg) * std::numbers::pi / 180;
  const double side = std::min(board.width, board.height);
  Point low{1e9, 1e9};
  for (int index = 0; index < 4; ++index) {
    Point p = (corners[index] + style.corner_slips[index] * side) * style.pixels_per_cell;
    if (style.orientation.mirrored) p.x = -p.x;
    corners[index] = Point{p.x, p.y} * std::cos(angle) + Point{-p.y, p.x} * std::sin(angle);
    low = {std::min(low.x, corners[index].x), std::min(low.y, corners[index].y)};
  }
  for (Point& corner : corners) corner = corner - low;
  return corners;
}

// A smooth function of the place in the frame, from -1 to 1 on both axes.
cv::Mat Field(cv::Size size, int channels, const std::function<double(Point)>& value) {
  cv::Mat coarse(size.height / 4, size.width / 4, CV_32FC1);
  for (int y = 0; y < coarse.rows; ++y) {
    for (int x = 0; x < coarse.cols; ++x) {
      coarse.at<float>(y, x) =
          value({(2 * x + 1.0) / coarse.cols - 1, (2 * y + 1.0) / coarse.rows - 1});
    }
  }
  cv::Mat field;
  cv::resize(coarse, field, size);
  cv::merge(std::vector<cv::Mat>(channels, field), field);
  return field;
}

void Bend(double barrel, cv::Mat& image) {
  const Point half{(image.cols - 1) / 2.0, (image.rows - 1) / 2.0};
  const auto source = [&](Point p) {
    const Point ray{p.x * image.cols / 2, p.y * image.rows / 2};
    return half + ray * (1 + barrel * Dot(ray, ray) / Dot(half, half));
  };
  cv::remap(image.clone(), image, Field(image.size(), 1, [&](Point p) { return source(p).x; }),
            Field(image.size(), 1, [&](Point p) { return source(p).y; }), cv::INTER_LINEAR,
            cv::BORDER_REPLICATE);
}

void Illuminate(const Board& board, const Style& style, cv::Mat& image) {
  image = image.mul(Field(image.size(), image.channels(), [&](Point p) {
    return style.gain * (1 + Dot(p, style.light_slope)) * (1 - style.vignette * Dot(p, p) / 2);
  }));
  const Homography to_cell =
      MapFromCorners(board.width, board.height, PaintedCorners(board, style)).perspective.inv();
  for (const Blot& glare : style.glares) {
    image += Field(image.size(), image.channels(), [&](Point p) {
      const Point ray =
          Transform(to_cell, {(p.x + 1) * image.cols / 2, (p.y + 1) * image.rows / 2}) -
          glare.centre;
      return glare.paint[0] * std::exp(-Dot(ray, ray) / (glare.radii.x * glare.radii.y));
    });
  }
}

}  // namespace

Style RandomStyle(Random& random, double pixels_per_cell) {
  Style style{.pixels_per_cell = pixels_per_cell};
  for (double& margin : style.margins_px) margin = random.Uniform(2, 70);
  style.orientation = {90 * random.Between(0, 3), random.Chance(0.5)};
  style.lean_deg = random.Uniform(-12, 12);
  for (Point& slip : style.corner_slips)
    slip = {random.Uniform(-0.05, 0.05), random.Uniform(-0.05, 0.05)};
  const double floor = random.Uniform(140, 230);
  const double wall = random.Uniform(0.05, 0.4) * floor;
  const double tile = random.Chance(0.4) ? wall : random.Uniform(0.05, 0.45) * floor;
  style.floor = cv::Scalar::all(floor);
  style.wall = cv::Scalar::all(wall);
  style.red = style.blue = cv::Scalar::all(tile);
  style.surround =
      cv::Scalar::all(std::array{wall, floor, random.Uniform(0, 255)}[random.Between(0, 2)]);
  style.tile_size = random.Chance(0.6) ? 1 : random.Uniform(0.82, 1);
  style.light_slope = {random.Uniform(-0.18, 0.18), random.Uniform(-0.18, 0.18)};
  style.vignette = random.Uniform(0, 0.35);
  style.blur_px = random.Uniform(0.3, std::min(0.17 * pixels_per_cell, 2.0));
  style.noise = random.Uniform(0, 0.045) * (floor - std::max(wall, tile));
  return style;
}

std::vector<PaintedTile> AtRest(const std::vector<Tile>& tiles) {
  std::vector<PaintedTile> painted;
  painted.reserve(tiles.size());
  for (const Tile& tile : tiles)
    painted.push_back({{1.0 * tile.cell.x, 1.0 * tile.cell.y}, tile.colour});
  return painted;
}

std::array<Point, 4> PaintedCorners(const Board& board, const Style& style) {
  std::array<Point, 4> corners = BareCorners(board, style);
  for (Point& corner : corners)
    corner = corner + Point{style.margins_px[0], style.margins_px[1]} + style.shift_px;
  return corners;
}

cv::Mat Paint(const Board& board, const std::vector<PaintedTile>& tiles, const Style& style,
              std::uint64_t noise_seed) {
  std::array<cv::Point2f, 4> from;
  std::array<cv::Point2f, 4> to;
  cv::Size size;
  for (int index = 0; index < 4; ++index) {
    from[index] = OnCanvas(BoardCorners(board.width, board.height)[index]);
    const Point corner = PaintedCorners(board, style)[index];
    to[index] = cv::Point2f(corner.x, corner.y);
    size.width = std::max(size.width, cvCeil(corner.x - style.shift_px.x + style.margins_px[2]));
    size.height = std::max(size.height, cvCeil(corner.y - style.shift_px.y + style.margins_px[3]));
  }
  cv::Mat canvas = PaintCanvas(board, tiles, style);
  const int pixel_width = cvRound(kCanvasPerCell / style.pixels_per_cell) | 1;
  cv::blur(canvas, canvas, {pixel_width, pixel_width});
  cv::Mat image;
  cv::warpPerspective(canvas, image, cv::getPerspectiveTransform(from.data(), to.data()), size,
                      cv::INTER_LINEAR, cv::BORDER_REPLICATE);
  image.convertTo(image, CV_32F);
  Illuminate(board, style, image);
  if (style.barrel != 0) Bend(style.barrel, image);
  cv::GaussianBlur(image, image, {}, style.blur_px);
  cv::Mat noise(image.size(), image.type());
  cv::RNG(noise_seed)
      .fill(noise, cv::RNG::NORMAL, cv::Scalar::all(0), cv::Scalar::all(style.noise));
  cv::Mat(image + noise).convertTo(image, CV_8U);
  return image;
}

}  // namespace tiltd
