#include "vision/registration/relatives.hpp"

#include <opencv2/imgproc.hpp>

#include "vision/geometry/least_squares.hpp"

namespace tiltd {
namespace {

constexpr std::size_t kMostRelatives = 4;
constexpr int kWidestRelativeShift_cells = 48;
constexpr double kStrayLevels = 0.03;  // The share of the cells at each end.
constexpr float kBlameForDarkFloor = 0.7F;

// From -1 for a bright cell to 1 for a dark one, and 0 outside the picture.
cv::Mat DarkCells(const FrameView& picture, const CellMap& map, cv::Rect cells, cv::Rect board) {
  cv::Mat levels(cells.size(), CV_32FC1, -1);
  std::vector<float> on_board;
  for (int y = 0; y < cells.height; ++y) {
    for (int x = 0; x < cells.width; ++x) {
      const cv::Point cell = cells.tl() + cv::Point(x, y);
      const Point pixel = map.ToPixel(CentreOf({cell.x, cell.y}));
      if (!picture.Contains(pixel)) continue;
      levels.at<float>(y, x) = picture.OpennessAt(pixel);
      if (board.contains(cell)) on_board.push_back(levels.at<float>(y, x));
    }
  }
  const float dark = Quantile(on_board, kStrayLevels);
  const float bright = std::max(Quantile(on_board, 1 - kStrayLevels), dark + 1);
  cv::Mat darkness = cv::max(cv::min(((dark + bright) / 2 - levels) * 4 / (bright - dark), 1), -1);
  darkness.setTo(0, levels < 0);
  return darkness;
}

// From the plan's cells to those of the plan turned over in one of eight ways.
Homography TurnedOver(const Board& board, int way) {
  const bool flip_x = (way & 1) != 0;
  const bool flip_y = (way & 2) != 0;
  const Homography flip(flip_x ? -1 : 1, 0, flip_x ? board.width - 1 : 0, 0, flip_y ? -1 : 1,
                        flip_y ? board.height - 1 : 0, 0, 0, 1);
  return way < 4 ? flip : Homography(0, 1, 0, 1, 0, 0, 0, 0, 1) * flip;
}

cv::Mat WallPattern(const Board& board, int way) {
  cv::Mat pattern(way < 4 ? board.height : board.width, way < 4 ? board.width : board.height,
                  CV_32FC1);
  const Homography turn = TurnedOver(board, way);
  for (int y = 0; y < board.height; ++y) {
    for (int x = 0; x < board.width; ++x) {
      const Point place = Transform(turn, CentreOf({x, y}));
      // A tile can darken a free cell, but nothing opens a wall.
      pattern.at<float>(cvRound(place.y), cvRound(place.x)) =
          board.IsWall({x, y}) ? 1 : -kBlameForDarkFloor;
    }
  }
  return pattern;
}

}  // namespace

std::vector<CellMap> BestRelatives(const FrameView& picture, const Board& board,
                                   const CellMap& map) {
  const int side = std::max(board.width, board.height);
  const int reach = std::min(side / 2 + 1, kWidestRelativeShift_cells);
  const cv::Rect cells((board.width - side) / 2 - reach, (board.height - side) / 2 - reach,
                       side + 2 * reach, side + 2 * reach);
  const cv::Mat darkness = DarkCells(picture, map, cells, {0, 0, board.width, board.height});
  std::vector<std::pair<double, CellMap>> relatives;
  for (int way = 0; way < 8; ++way) {
    cv::Mat scores;
    cv::matchTemplate(darkness, WallPattern(board, way), scores, cv::TM_CCORR);
    auto& [score, relative] = relatives.emplace_back(0, map);
    cv::Point corner;
    cv::minMaxLoc(scores, nullptr, &score, nullptr, &corner);
    corner += cells.tl();
    relative.perspective = map.perspective * ScaleThenShift(1, CentreOf({corner.x, corner.y})) *
                           TurnedOver(board, way);
  }
  std::ranges::stable_sort(relatives, std::greater(), [](const auto& each) { return each.first; });
  std::vector<CellMap> maps;
  for (const auto& [score, relative] : std::span(relatives).first(kMostRelatives)) {
    maps.push_back(relative);
  }
  return maps;
}

}  // namespace tiltd
