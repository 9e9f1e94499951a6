#include "daemon/results/prediction/trial_picture.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "daemon/results/pictures/board_picture.hpp"
#include "daemon/results/pictures/gif_writer.hpp"
#include "drivers/media/media.hpp"
#include "drivers/media/painting.hpp"
#include "planner/base/errors.hpp"
#include "planner/base/text.hpp"
#include "planner/base/text_file.hpp"

namespace tiltd {
namespace {

constexpr CellFit kPanelFit{.room_px = 720, .largest_cell_px = 28};
constexpr double kGap_px = 16;
constexpr double kTextSize_px = 15;
constexpr double kTextRow_px = 24;
constexpr double kLeastPanel_px = 170;  // Holds any title.
constexpr double kHalo_cells = 0.16;

constexpr int kFilmedSteps = 4;
constexpr std::size_t kMostFilmFrames = 300;
constexpr int kFilmFrame_cs = 4;
constexpr int kLastFrameHold = 50;  // In frames.

struct Moment {
  int step;
  TileStates tiles;
};

struct Scene {
  const Plan& plan;
  const TrialSetup& setup;
  std::vector<std::string> captions;
  std::vector<int> marked;  // Tiles.
  double cell_px = FittingCell_px(std::max(plan.board.width, plan.board.height), kPanelFit);
};

std::string EndingOf(const std::filesystem::path& path) {
  return Lowercase(path.extension().string());
}

bool IsFilm(const std::filesystem::path& path) {
  return EndingOf(path) == ".gif" || EndingOf(path) == ".mp4";
}

// Half a cell of wall shows all round, since outside the board is wall.
Picture::Point PixelOf(const Scene& scene, Vec2 at) {
  return {(at.x + 1) * scene.cell_px, (at.y + 1) * scene.cell_px};
}

// The channels have their clearance, so that a tile against a wall is drawn against it.
Picture PictureOfChannels(const Scene& scene) {
  const Board& board = scene.plan.board;
  Picture picture{(board.width + 1) * scene.cell_px, (board.height + 1) * scene.cell_px};
  picture.boxes.push_back({0, 0, picture.width, picture.height, palette::kWall});
  const auto add_runs = [&](HexColour colour, double grown, auto is_open) {
    for (int y = 0; y < board.height; ++y) {
      for (int x = 0; x < board.width; ++x) {
        const int first = x;
        while (is_open(Cell{x, y})) ++x;
        if (x == first) continue;
        const Picture::Point corner = PixelOf(scene, {first - 0.5 - grown, y - 0.5 - grown});
        picture.boxes.push_back({corner.x, corner.y, (x - first + 2 * grown) * scene.cell_px,
                                 (1 + 2 * grown) * scene.cell_px, colour});
      }
    }
  };
  const double grown = std::max(0.0, scene.setup.physics.clearance_tiles / 2);
  add_runs(palette::kFloor, grown, [&](Cell cell) { return !board.IsWall(cell); });
  add_runs(palette::kOutlet, grown, [&](Cell cell) { return board.IsOutlet(cell); });
  return picture;
}

// A picture has no filled polygon, so a thin stroke makes the rim and a thick one fills it.
void AddTurnedSquare(Picture& picture, const Scene& scene, const TileState& tile, double edge,
                     HexColour colour) {
  for (const auto& [half, stroke] : {std::pair(0.4, 0.2), std::pair(0.16, 0.48)}) {
    Picture::Line line{{}, stroke * edge * scene.cell_px, colour};
    for (int corner = 0; corner <= 4; ++corner) {
      const Vec2 heading = Heading(tile.angle_rad + corner * kRightAngle_rad);
      line.points.push_back(PixelOf(scene, tile.at + Turned(Vec2{half, half} * edge, heading)));
    }
    picture.lines.push_back(std::move(line));
  }
}

Picture PictureOfTiles(const Scene& scene, const TileStates& tiles) {
  constexpr double kDrawnEdge_cells = 0.95;  // Leaves a seam.
  constexpr double kPoleReach_cells = 0.26;
  constexpr double kPoleRadius_cells = 0.13;
  Picture picture;
  for (const int tile : scene.marked) {
    AddTurnedSquare(picture, scene, tiles[tile], 1 + 2 * kHalo_cells, palette::kMark);
  }
  for (int index = 0; index < std::ssize(tiles); ++index) {
    const TileState& tile = tiles[index];
    if (tile.place != TilePlace::kInMaze && std::ranges::count(scene.marked, index) == 0) continue;
    AddTurnedSquare(picture, scene, tile, kDrawnEdge_cells,
                    tile.colour == Colour::kRed ? palette::kRed : palette::kBlue);
    if (scene.setup.kind != TileKind::kMagnets) continue;
    const Picture::Point pole =
        PixelOf(scene, tile.at + Heading(tile.angle_rad) * kPoleReach_cells);
    picture.discs.push_back({pole.x, pole.y, kPoleRadius_cells * scene.cell_px, palette::kPaper});
  }
  return picture;
}

struct Panel {
  std::string title;
  const TileStates& tiles;
};

Picture PictureOfPanels(const Scene& scene, const std::vector<Panel>& panels) {
  Picture picture;
  double top_px = 0;
  for (const std::string& caption : scene.captions) {
    picture.Write({0, top_px + kTextSize_px / 2, kTextSize_px, caption});
    top_px += kTextRow_px;
  }
  const Picture channels = PictureOfChannels(scene);
  const double panel_px = std::max(channels.width, kLeastPanel_px);
  double left_px = 0;
  for (const Panel& panel : panels) {
    picture.Write({left_px, top_px + kTextSize_px, kTextSize_px, panel.title, palette::kFaint});
    picture.Insert(channels, left_px, top_px + kTextRow_px + kTextSize_px / 2);
    picture.Insert(PictureOfTiles(scene, panel.tiles), left_px,
                   top_px + kTextRow_px + kTextSize_px / 2);
    picture.width = std::max(picture.width, left_px + panel_px);
    left_px += panel_px + kGap_px;
  }
  return picture.WithMargin(kGap_px);
}

// The flat colours, and the blends where two of them meet.
std::vector<HexColour> FilmColours() {
  using namespace palette;
  constexpr int kShades = 5;
  const std::vector<HexColour> flat = {kPaper,  kInk, kFaint, kWall, kFloor,
                                       kOutlet, kRed, kBlue,  kMark};
  std::vector<HexColour> colours = flat;
  for (std::size_t one = 0; one < flat.size(); ++one) {
    for (std::size_t other = 0; other < one; ++other) {
      for (int shade = 1; shade < kShades; ++shade) {
        HexColour blend = 0;
        for (const int shift : {0, 8, 16}) {
          const HexColour sum = (flat[one] >> shift & 0xFF) * shade +
                                (flat[other] >> shift & 0xFF) * (kShades - shade);
          blend |= sum / kShades << shift;
        }
        colours.push_back(blend);
      }
    }
  }
  return colours;
}

std::string MoveTitle(const Plan& plan, int step) {
  return fmt::format("Step {}: {}", step, Word(plan.MoveAt(step)));
}

void WriteFilm(const std::filesystem::path& path, const Scene& scene,
               const std::vector<Moment>& moments) {
  std::optional<GifWriter> gif;
  std::optional<VideoWriter> video;
  if (EndingOf(path) == ".mp4") video.emplace(path, 100.0 / kFilmFrame_cs);
  const std::size_t count = std::min(moments.size(), kMostFilmFrames);
  for (std::size_t frame = 1; frame <= count; ++frame) {
    const Moment& moment = moments[frame * moments.size() / count - 1];
    const cv::Mat image =
        Rasterise(PictureOfPanels(scene, {{MoveTitle(scene.plan, moment.step), moment.tiles}}));
    const int hold = frame == count ? kLastFrameHold : 1;
    if (!video && !gif) gif.emplace(image.size(), FilmColours());
    if (gif) gif->Add(image, hold * kFilmFrame_cs);
    for (int repeat = 0; video && repeat < hold; ++repeat) video->Write(image);
  }
  if (gif) WriteFile(path, gif->Finish());
  if (video) video->Close();
}

}  // namespace

void CheckDrawingName(const std::filesystem::path& path) {
  const std::string ending = EndingOf(path);
  if (IsFilm(path) || ending == ".png" || ending == ".svg" || ending == ".pdf") return;
  throw InputError({DisplayName(path)}, "has no known ending; use .png, .svg, .pdf, .gif or .mp4");
}

void DrawPrediction(const std::filesystem::path& path, const Plan& plan, const TrialSetup& setup,
                    std::uint64_t seed, const Prediction& prediction) {
  CheckDrawingName(path);
  if (plan.steps == 0) throw InputError("the plan has no steps, so there is no trial to draw");
  const bool has_failure = !prediction.failures.empty();
  const FailureGroup shown =
      has_failure ? prediction.failures.front() : FailureGroup{{.step = plan.steps}};
  const int step = shown.first.step;
  const Scene scene{plan,
                    setup,
                    {fmt::format("Predicted for tiles: {}. {} of {} trials succeed.",
                                 Word(setup.kind), prediction.succeeded, prediction.trials),
                     has_failure ? fmt::format("{} fail at {}", shown.count, Describe(shown.first))
                                 : "This is the end of the first."},
                    shown.first.tiles};

  const int first_step = IsFilm(path) ? step - kFilmedSteps + 1 : step;
  std::vector<Moment> moments;
  const PhysicalTrial trial =
      TrialPlayer(plan, setup)
          .Watch(seed, shown.first_trial, step, [&](int now, const TileStates& tiles) {
            if (now >= first_step) moments.push_back({now, tiles});
          });
  // A trial that is already hopeless stops before the step at which the tilt model fails.
  if (moments.empty()) {
    moments.push_back({static_cast<int>(trial.after_step.size()) - 1, trial.after_step.back()});
  }
  if (IsFilm(path)) return WriteFilm(path, scene, moments);

  const bool has_culprit = !shown.first.tiles.empty();
  const std::size_t middle = has_culprit ? std::max(shown.first.frame, 1) - 1 : moments.size() / 2;
  const int drawn = moments.back().step;
  WritePicture(
      path,
      PictureOfPanels(scene, {{fmt::format("Before step {}", drawn), trial.after_step[drawn - 1]},
                              {MoveTitle(plan, drawn), moments[middle].tiles},
                              {"After it", moments.back().tiles}}));
}

}  // namespace tiltd
