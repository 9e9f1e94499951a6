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

void PaintDisc(Point centre, double radius, const cv::Scalar& paint, cv::Mat& canvas) {
  const float width = 2 * radius * kCanvasPerCell - 1;
  cv::ellipse(canvas, cv::RotatedRect(OnCanvas(centre), {width, width}, 0), paint, cv::FILLED);
}

void PaintOutline(const PaintedTile& tile, double size, const cv::Scalar& paint, bool round,
                  cv::Mat& canvas) {
  if (round) return PaintDisc(tile.at, size / 2, paint, canvas);
  const cv::Point2f middle = OnCanvas(tile.at);
  const double angle = tile.angle_deg * std::numbers::pi / 180;
  const Point side{std::cos(angle), std::sin(angle)};
  const cv::Rect bounds = SquareOnCanvas(tile.at, 1.6);
  cv::Mat mask(bounds.size(), CV_8UC1);
  for (int y = 0; y < bounds.height; ++y) {
    for (int x = 0; x < bounds.width; ++x) {
      const Point ray{bounds.x + x - middle.x, bounds.y + y - middle.y};
      const double reach = std::max(std::abs(Dot(side, ray)), std::abs(Cross(side, ray)));
      mask.at<std::uint8_t>(y, x) = reach <= size * kCanvasPerCell / 2 ? 1 : 0;
    }
  }
  canvas(bounds).setTo(paint, mask);
}

void PaintTile(const PaintedTile& tile, const Style& style, cv::Mat& canvas) {
  const cv::Scalar paint = tile.colour == Colour::kRed ? style.red : style.blue;
  if (tile.angle_deg != 0 || style.face_size > 0 || style.glint_size > 0) {
    PaintOutline(tile, style.tile_size, paint, style.round, canvas);
    if (style.face_size > 0) PaintOutline(tile, style.face_size, style.face, style.round, canvas);
    const double phase = 40 * (tile.at.x + tile.at.y);
    const Point glint = tile.at + Point{std::cos(phase), std::sin(phase)} * style.glint_offset;
    if (style.glint_size > 0) PaintDisc(glint, style.glint_size / 2, cv::Scalar::all(255), canvas);
    return;
  }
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
    if (moments == 1) {
      square.setTo(paint, mask);
    } else {
      cv::add(square, (paint - style.floor) / moments, square, mask);
    }
  }
}

cv::Mat DistanceInside(const cv::Mat& mask) {
  cv::Mat distance;
  cv::distanceTransform(mask, distance, cv::DIST_L2, cv::DIST_MASK_5);
  return distance / kCanvasPerCell;
}

// The share of the light from behind the maze that passes each point of its channels.
cv::Mat LightThrough(const Board& board, const cv::Mat& open, const Style& style) {
  cv::Mat light(open.size(), CV_32FC1, 1);
  if (style.meniscus > 0) light = cv::min(0.15 + DistanceInside(open) * 0.85 / style.meniscus, 1);
  if (style.outline > 0) {
    light.setTo(0.93, ~open);
    const cv::Mat from_edge = DistanceInside(open) + DistanceInside(~open);
    light.setTo(0.2, style.outline_in_wall ? (from_edge <= style.outline) & ~open
                                           : from_edge <= style.outline / 2);
  }
  const cv::Point2f axis = OnCanvas({(board.width - 1) / 2.0, (board.height - 1) / 2.0});
  for (int slice = 1; slice <= 3 && style.parallax != 0; ++slice) {
    cv::Mat far;
    cv::warpAffine(open, far, cv::getRotationMatrix2D(axis, 0, 1 - style.parallax * slice / 3),
                   open.size(), cv::INTER_NEAREST);
    light.setTo(style.wall[0] / style.floor[0], open & ~far);
  }
  for (const Blot& bubble : style.bubbles) {
    cv::Mat ring = cv::Mat::zeros(open.size(), CV_8UC1);
    PaintDisc(bubble.centre, bubble.radii.x, 255, ring);
    PaintDisc(bubble.centre, 0.55 * bubble.radii.x, 0, ring);
    light.setTo(0.25, ring & open);
  }
  return light;
}

void PaintFlawsOfMaze(const Board& board, const Style& style, cv::Mat& canvas) {
  cv::Mat open = cv::Mat::zeros(canvas.size(), CV_8UC1);
  for (int y = 0; y < board.height; ++y) {
    for (int x = 0; x < board.width; ++x) {
      if (!board.IsWall({x, y})) open(SquareOnCanvas({1.0 * x, 1.0 * y}, 1)) = 255;
    }
  }
  if (style.cut_wider > 0) open = DistanceInside(~open) <= style.cut_wider + 0.01;
  canvas.setTo(style.floor, style.outline > 0 ? cv::Mat() : open);
  cv::Mat light;
  cv::merge(std::vector(canvas.channels(), LightThrough(board, open, style)), light);
  if (style.outline == 0) light.setTo(cv::Scalar::all(1), ~open);
  cv::multiply(canvas, light, canvas, 1, CV_8U);
}

void PaintPegs(const Board& board, const Style& style, cv::Mat& canvas) {
  for (int y = 0; y <= board.height; ++y) {
    for (int x = 0; x <= board.width; ++x) {
      for (const Point peg : {Point{-0.5, -0.17}, {-0.5, 0.17}, {-0.17, -0.5}, {0.17, -0.5}}) {
        PaintDisc(Point{1.0 * x, 1.0 * y} + peg, style.pegs, style.wall, canvas);
      }
    }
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
  if (style.cut_wider + style.meniscus + style.outline + std::abs(style.parallax) > 0 ||
      !style.bubbles.empty()) {
    PaintFlawsOfMaze(board, style, canvas);
  }
  if (style.pegs > 0) PaintPegs(board, style, canvas);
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
