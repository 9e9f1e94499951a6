// Draws boards and shapes.
#pragma once

#include <string>
#include <vector>

#include "planner/drawing/picture.hpp"
#include "planner/model/board.hpp"

namespace tiltd {

// One state of a board.
struct BoardPanel {
  std::string title;  // Such as "observed". May be empty.
  std::vector<Tile> tiles;
  std::vector<Cell> marked;  // Framed in amber, such as the cells that differ.
};

// A caption above panels of one board, side by side. The walls never change, so an animation
// paints them once.
class BoardLayout {
 public:
  // Takes the number of panels, and whether they have titles, from `panels`.
  BoardLayout(const Board& board, const std::vector<BoardPanel>& panels, double max_side_px);

  [[nodiscard]] const Picture& walls() const { return walls_; }
  [[nodiscard]] Picture Contents(const std::string& caption,
                                 const std::vector<BoardPanel>& panels) const;

 private:
  double cell_px_;
  double pitch_px_;  // From panel to panel.
  double top_px_;
  Picture walls_;
};

Picture PictureOfBoards(const Board& board, const std::string& caption,
                        const std::vector<BoardPanel>& panels);

struct CellFit {
  double room_px;
  double largest_cell_px;
};

// The size of a cell at which a row of `cells` fits the room: whole pixels wherever possible.
double FittingCell_px(int cells, CellFit fit);

Picture PictureOfGround(const Board& board, double cell_px);

// Adds a square for each tile, lettered where there is room.
void AddTiles(Picture& picture, const std::vector<Tile>& tiles, double cell_px);

// Adds a square for each cell.
void AddCells(Picture& picture, const std::vector<Cell>& cells, double cell_px, HexColour colour);

}  // namespace tiltd
