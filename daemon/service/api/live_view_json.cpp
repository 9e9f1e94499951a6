// The newest frame, and what to draw over it.
#include <algorithm>

#include "daemon/service/api/tile_json.hpp"
#include "daemon/service/api/views.hpp"
#include "daemon/service/lab/advice.hpp"
#include "drivers/media/media.hpp"

namespace tiltd {
namespace {

Json PointJson(Point point) { return Json::array({Hundredths(point.x), Hundredths(point.y)}); }

std::string CameraNote(const LabState& lab) {
  const Observation& observation = lab.view->observation;
  if (lab.IsRunning()) {
    return observation.HasView() || lab.view->trial == 0 ? ""
                                                         : std::string(Explain(observation.view));
  }
  if (lab.view->frame.image.empty()) {
    return lab.IsVirtual() ? "The virtual camera works during a run." : "No picture yet.";
  }
  return lab.condition.connected && lab.condition.trouble.empty() ? ""
                                                                  : "Not live: the last frame.";
}

std::string Base64(const std::string& bytes) {
  constexpr std::string_view kDigits =
      "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
  std::string text;
  for (std::size_t first = 0; first < bytes.size(); first += 3) {
    const std::size_t count = std::min<std::size_t>(3, bytes.size() - first);
    unsigned group = 0;
    for (std::size_t i = 0; i < count; ++i) group |= (bytes[first + i] & 0xffU) << (16 - 8 * i);
    for (std::size_t i = 0; i < 4; ++i)
      text += i <= count ? kDigits[group >> (18 - 6 * i) & 63] : '=';
  }
  return text;
}

Json PlacedTileJson(const CellMap& map, Cell cell, std::optional<Colour> colour) {
  Json json = TileJson(cell.x, cell.y, colour);
  for (const Point corner : BoardCorners(1, 1)) {
    json["corners_px"].push_back(
        PointJson(map.ToPixel(corner + Point{1.0 * cell.x, 1.0 * cell.y})));
  }
  return json;
}

Json LoadingMarksJson(const LabState& lab) {
  if (!CountLoading(lab)) return nullptr;
  const LiveView& view = *lab.view;
  Json marks = {{"place", Json::array()}, {"remove", Json::array()}};
  for (const Tile& tile : view.expected) {
    if (!std::binary_search(view.to_place.begin(), view.to_place.end(), tile.cell)) continue;
    marks["place"].push_back(PlacedTileJson(view.observation.map, tile.cell, tile.colour));
  }
  for (const Cell cell : view.to_remove) {
    marks["remove"].push_back(PlacedTileJson(view.observation.map, cell, std::nullopt));
  }
  return marks;
}

}  // namespace

Json LiveJson(const LabState& lab, bool with_image) {
  const LiveView& view = *lab.view;
  const CellMap& map = view.observation.map;
  Json observed = Json::array();
  std::vector<Cell> taken;
  for (const SeenTile& tile : view.observation.tiles) {
    taken.push_back(tile.NearestCell());
    observed.push_back(TileJson(tile.x, tile.y, tile.colour));
    observed.back()["centre_px"] = PointJson(map.ToPixel({tile.x, tile.y}));
  }
  Json expected = Json::array();
  for (const Tile& tile : view.observation.HasView() ? view.expected : std::vector<Tile>()) {
    Json json = PlacedTileJson(map, tile.cell, tile.colour);
    json["seen"] = std::binary_search(taken.begin(), taken.end(), tile.cell);
    expected.push_back(std::move(json));
  }
  Json maze = Json::array();
  if (view.observation.HasView() && lab.run && lab.run->plan) {
    const Board& board = lab.run->plan->board;
    for (const Point corner : BoardCorners(board.width, board.height)) {
      maze.push_back(PointJson(map.ToPixel(corner)));
    }
  }
  return {{"sequence", lab.view_sequence},
          {"maze_px", maze},
          {"note", CameraNote(lab)},
          {"pixels_per_cell", Hundredths(view.observation.pixels_per_cell)},
          {"expected", expected},
          {"observed", observed},
          {"loading", LoadingMarksJson(lab)},
          {"image",
           with_image && !view.frame.image.empty() ? Base64(EncodeJpeg(view.frame.image)) : ""}};
}

}  // namespace tiltd
