// Reads a TumbleTiles board as a plan.
#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <cmath>
#include <pugixml.hpp>
#include <unordered_set>

#include "planner/base/text.hpp"
#include "planner/files/drawings.hpp"
#include "planner/files/moves.hpp"
#include "planner/files/tumble_tiles/glues.hpp"
#include "planner/files/tumble_tiles/tumble_tiles.hpp"

namespace tiltd {
namespace {

// Counted before parsing, since the tree takes many times the memory of its text.
void CheckMarkupCount(std::string_view text, const std::string& file) {
  constexpr std::size_t kMarksPerTile = 20;  // Of '<' and '='; TumbleTiles writes 19.
  std::size_t marks = 0;
  for (const char letter : text) marks += letter == '<' || letter == '=' ? 1 : 0;
  if (marks <= kMarksPerTile * kMaxTumbleTiles) return;
  throw InputError({file}, fmt::format("holds more markup than the limit of {} walls and tiles "
                                       "needs; use a smaller board",
                                       kMaxTumbleTiles));
}

std::string_view ChildText(pugi::xml_node node, const char* name) {
  return Trim(node.child(name).text().get());
}

Colour NearestColour(std::string_view hex) {
  if (hex.starts_with('#')) hex.remove_prefix(1);
  std::uint32_t rgb = 0;
  std::from_chars(hex.data(), hex.data() + hex.size(), rgb, 16);
  const int bits = hex.size() == 3 ? 4 : 8;
  return rgb % (1U << bits) > rgb >> 2 * bits ? Colour::kBlue : Colour::kRed;
}

class TumbleReader {
 public:
  TumbleReader(std::string_view text, std::string file) : text_(text), file_(std::move(file)) {}

  TumbleImport Read(bool drop_glues) {
    const pugi::xml_node root = Parse();
    const pugi::xml_node size = Required(root, "BoardSize");
    Board& board = result_.plan.board;
    const int width = Attribute(size, "width", 1, kMaxTumbleSide);
    board = MakeBoard(width, Attribute(size, "height", 1, kMaxTumbleSide), Ground::kFree);
    taken_.resize(board.ground.size());
    if (!drop_glues) ReadGlueFunction(root.child("GlueFunction"));
    for (const pugi::xml_node tile : Required(root, "TileData").children("Tile")) ReadTile(tile);
    result_.plan.bonding = drop_glues ? Bonding::kNone : FindBonding(root);
    std::sort(board.tiles.begin(), board.tiles.end());
    WarnOfSkipped(outside_, "walls outside the board");
    WarnOfSkipped(covered_, "walls and tiles on a cell that was taken");
    ReadPlanAttributes(root);
    for (const pugi::xml_node command : root.child("Commands").children("Command")) {
      result_.scripts.emplace_back(command.attribute("filename").value());
    }
    return std::move(result_);
  }

 private:
  [[nodiscard]] Origin OriginAt(std::ptrdiff_t offset) const {
    const std::string_view before = text_.substr(0, offset);
    return {file_, 1 + static_cast<int>(std::count(before.begin(), before.end(), '\n'))};
  }
  [[noreturn]] void Fail(pugi::xml_node node, const std::string& message) const {
    throw InputError(OriginAt(node.offset_debug()), message);
  }

  pugi::xml_node Parse() {
    CheckMarkupCount(text_, file_);
    const pugi::xml_parse_result parsed =
        document_.load_buffer(text_.data(), text_.size(),
                              pugi::parse_default | pugi::parse_embed_pcdata, pugi::encoding_utf8);
    if (!parsed) {
      throw InputError(OriginAt(parsed.offset),
                       fmt::format("is not valid XML ({}); save it again from TumbleTiles",
                                   Lowercase(parsed.description())));
    }
    const pugi::xml_node root = document_.document_element();
    if (std::string_view(root.name()) != "TileConfiguration") {
      Fail(root, fmt::format("is not a TumbleTiles board: its root is {}, not 'TileConfiguration'",
                             Quoted(root.name())));
    }
    return root;
  }

  pugi::xml_node Required(pugi::xml_node parent, const char* name) const {
    if (const pugi::xml_node child = parent.child(name)) return child;
    Fail(parent, fmt::format("<{}> has no <{}>; save the board from a current TumbleTiles",
                             parent.name(), name));
  }

  int Integer(pugi::xml_node node, const char* name, std::string_view text, int min,
              int max) const {
    const std::optional<double> number = ParseNumber(text);
    if (!number || *number < min || *number > max || *number != std::floor(*number)) {
      Fail(node, fmt::format("'{}' of <{}> must be a whole number from {} to {}, not {}", name,
                             node.name(), min, max, Quoted(text)));
    }
    return static_cast<int>(*number);
  }
  int Attribute(pugi::xml_node node, const char* name, int min, int max) const {
    return Integer(node, name, node.attribute(name).value(), min, max);
  }

  // TumbleTiles bonds at a total strength of 1, so any positive strength holds alone.
  void ReadGlueFunction(pugi::xml_node functions) {
    for (const pugi::xml_node function : functions.children("Function")) {
      const std::string_view label = Trim(Required(function, "Labels").attribute("L1").value());
      if (label.empty() || label == "0" || Lowercase(label) == "none") continue;
      const int strength =
          Integer(function, "Strength", ChildText(function, "Strength"), -1'000'000, 1'000'000);
      if (strength < 0) {
        Fail(function, fmt::format("the glue {} repels, which no bonding mode does; change its "
                                   "strength, or add --drop-glues",
                                   Quoted(label)));
      }
      if (strength > 0) sticky_labels_.insert(label);
    }
  }

  void ReadTile(pugi::xml_node tile) {
    if (++tile_count_ > kMaxTumbleTiles) {
      Fail(tile, fmt::format("the board is past the limit of {} walls and tiles; use a smaller one",
                             kMaxTumbleTiles));
    }
    Board& board = result_.plan.board;
    const pugi::xml_node location = Required(tile, "Location");
    const Cell cell{Attribute(location, "x", -kMaxBoardSide, kMaxBoardSide),
                    Attribute(location, "y", -kMaxBoardSide, kMaxBoardSide)};
    const std::string concrete = Lowercase(ChildText(tile, "Concrete"));
    if (!concrete.empty() && concrete != "true" && concrete != "false") {
      Fail(tile, fmt::format("<Concrete> must be True or False, not {}", Quoted(concrete)));
    }
    if (!board.Contains(cell)) {
      if (concrete != "true") {
        Fail(location, fmt::format("the tile at x {}, y {} is outside the {} x {} board; move it "
                                   "or enlarge the board",
                                   cell.x, cell.y, board.width, board.height));
      }
      ++outside_;
    } else if (taken_[board.IndexOf(cell)]) {
      ++covered_;
    } else {
      Place(tile, cell, concrete == "true");
    }
  }

  void Place(pugi::xml_node tile, Cell cell, bool is_wall) {
    Board& board = result_.plan.board;
    taken_[board.IndexOf(cell)] = true;
    if (is_wall) return board.Set(cell, Ground::kWall);
    board.tiles.push_back({cell, NearestColour(ChildText(tile, "Color"))});
    Glues& glues = glues_.emplace_back();
    for (std::size_t side = 0; side < glues.size(); ++side) {
      const std::string_view label = ChildText(tile, kTumbleGlueElements[side]);
      if (sticky_labels_.contains(label)) glues[side] = label;
    }
  }

  // Where no two tiles can bond, several modes fit; the exported one is kept while it does.
  Bonding FindBonding(pugi::xml_node root) {
    std::vector<Tile>& tiles = result_.plan.board.tiles;
    const std::string_view exported = root.attribute(kTumbleBondingAttribute).value();
    for (const Bonding bonding : {Bonding::kUnlike, Bonding::kAny}) {
      const auto fits = [&](const Tile& tile, const Glues& glues) {
        return glues == GluesOf(bonding, tile.colour);
      };
      if (exported == kBondingNames[static_cast<int>(bonding)] &&
          std::equal(tiles.begin(), tiles.end(), glues_.begin(), fits)) {
        return bonding;
      }
    }
    return BondingOfGlues(std::move(glues_), tiles, {file_});
  }

  void WarnOfSkipped(int count, std::string_view what) {
    if (count > 0)
      result_.warnings.push_back(fmt::format("{}: left out {}: {}", file_, what, count));
  }

  void ReadPlanAttributes(pugi::xml_node root) {
    Plan& plan = result_.plan;
    const Origin origin = OriginAt(root.offset_debug());
    plan.name = Printable(root.attribute(kTumbleNameAttribute).value());
    if (const pugi::xml_attribute moves = root.attribute(kTumbleMovesAttribute)) {
      plan.moves = ParseMoves(moves.value(), origin);
      plan.steps = Attribute(root, kTumbleStepsAttribute, 0, kMaxSteps);
    }
    if (const pugi::xml_attribute kind = root.attribute(kTumbleTileKindAttribute)) {
      const auto* name = std::ranges::find(kTileKindNames, Lowercase(kind.value()));
      if (name == kTileKindNames.end()) {
        throw InputError(origin, fmt::format("{} must be guided, free or magnets, not {}",
                                             kTumbleTileKindAttribute, Quoted(kind.value())));
      }
      plan.tile_kind = static_cast<TileKind>(name - kTileKindNames.begin());
    }
    if (root.attribute(kTumbleCopiesAttribute)) {
      plan.copies = Attribute(root, kTumbleCopiesAttribute, 1, kMaxCopies);
    }
    if (const pugi::xml_attribute target = root.attribute(kTumbleTargetAttribute)) {
      std::string drawing = target.value();
      std::replace(drawing.begin(), drawing.end(), '/', '\n');
      plan.target = ParseShapeDrawing(drawing, origin);
    }
    ReadOutlets(root);
  }

  void ReadOutlets(pugi::xml_node root) {
    constexpr std::size_t kMostBytesPerOutlet = 12;
    const std::string_view text = root.attribute(kTumbleOutletsAttribute).value();
    if (text.size() > kMostBytesPerOutlet * kMaxTumbleTiles) {
      Fail(root, fmt::format("'{}' is too long; remove it", kTumbleOutletsAttribute));
    }
    Board& board = result_.plan.board;
    int lost = 0;
    for (const std::string_view pair : SplitAt(text, " ")) {
      const auto number = [&](std::string_view digits) {
        return Integer(root, kTumbleOutletsAttribute, digits, 0, kMaxTumbleSide);
      };
      const std::size_t comma = pair.find(',');
      const Cell cell{number(pair.substr(0, comma)),
                      number(comma < pair.size() ? pair.substr(comma + 1) : "")};
      if (board.Contains(cell) && !taken_[board.IndexOf(cell)]) {
        board.Set(cell, Ground::kOutlet);
      } else {
        ++lost;
      }
    }
    WarnOfSkipped(lost, "outlet cells that are no longer free");
  }

  std::string_view text_;
  std::string file_;
  pugi::xml_document document_;
  TumbleImport result_;
  std::unordered_set<std::string_view> sticky_labels_;
  std::vector<Glues> glues_;  // For each tile.
  std::vector<bool> taken_;   // For each cell.
  std::size_t tile_count_ = 0;
  int outside_ = 0;
  int covered_ = 0;
};

}  // namespace

TumbleImport ParseTumbleBoard(std::string_view text, const std::string& file, bool drop_glues) {
  return TumbleReader(text, file).Read(drop_glues);
}

}  // namespace tiltd
