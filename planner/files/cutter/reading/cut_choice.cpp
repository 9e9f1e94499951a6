#include "planner/files/cutter/reading/cut_choice.hpp"

#include <fmt/core.h>

#include <array>
#include <set>

#include "planner/base/text.hpp"
#include "planner/files/cutter/reading/cut_words.hpp"
#include "planner/files/cutter/reading/svg_values.hpp"
#include "planner/files/cutter/sheets.hpp"

namespace tiltd {
namespace {

using StrokeList = std::vector<const DrawnStroke*>;

bool IsPaperColour(HexColour colour) {
  constexpr int kDarkestPaper = 225;
  return BrightnessOf(colour) >= kDarkestPaper && !CellOfHue(colour);
}

bool NamesNoCut(std::string_view layer) {
  constexpr std::array<std::string_view, 12> kStarts = {
      "engrav", "etch",  "score",     "raster",    "text",         "label",
      "note",   "annot", "dimension", "defpoints", "construction", "guide"};
  const std::string name = Lowercase(layer.substr(0, 100));
  return std::ranges::any_of(SplitAt(name, " _-."), [&](std::string_view word) {
    return std::ranges::any_of(kStarts, [&](auto start) { return word.starts_with(start); });
  });
}

bool IsMostlyStraight(const DrawnOutline& outline) {
  double straight = 0;
  for (const DrawnEdge& edge : outline.edges)
    straight += edge.IsUpright() || edge.IsLevel() ? edge.Length() : 0;
  return 3 * straight > outline.length;
}

class CutChooser {
 public:
  CutChooser(const VectorDrawing& drawing, const CutChoice& choice, MazeRemarks& remarks)
      : drawing_(drawing), choice_(choice), remarks_(remarks) {}

  ChosenCuts Choose() {
    if (!drawing_.unread.empty()) Warn("left out what is no outline, or is hidden: " + Unread());
    if (!drawing_.unapplied.empty()) {
      Warn(fmt::format(
          "was read without its {}, so it may look otherwise; compare it with what was read",
          ShortList({drawing_.unapplied.begin(), drawing_.unapplied.end()})));
    }
    const StrokeList strokes = choice_.layers.empty() ? WithoutEngraving() : OnChosenLayers();
    for (const DrawnStroke* stroke : strokes)
      cuts_.widest_pen = std::max(cuts_.widest_pen, stroke->style.pen_width);
    if (!ChooseFills(strokes)) ChooseSheets(WithoutFills(strokes));
    return std::move(cuts_);
  }

 private:
  void Warn(const std::string& warning) { remarks_.warnings.push_back(warning); }
  [[noreturn]] void Fail(const std::string& message) const {
    throw InputError({drawing_.file}, message);
  }

  [[nodiscard]] std::string Unread() const {
    std::vector<std::string> kinds;
    kinds.reserve(drawing_.unread.size());
    for (const auto& [kind, count] : drawing_.unread)
      kinds.push_back(fmt::format("{} {}", count, kind));
    return ShortList(kinds);
  }

  // For each layer, whether its name or that of one around it passes `test`.
  template <class Test>
  std::vector<bool> LayersWithin(Test test) const {
    std::vector<bool> passes;
    for (const StrokeLayer& layer : drawing_.layers) {
      passes.push_back((layer.parent >= 0 && passes[layer.parent]) || test(layer.name));
    }
    return passes;
  }

  [[nodiscard]] bool IsOnLayer(const DrawnOutline* outline, std::string_view name) const {
    return outline != nullptr && drawing_.layers[outline->style.layer].name == name;
  }

  StrokeList WithoutEngraving() {
    const std::vector<bool> is_no_cut = LayersWithin(NamesNoCut);
    StrokeList strokes;
    std::set<int> left_out;
    for (const DrawnStroke& stroke : drawing_.strokes) {
      if (is_no_cut[stroke.style.layer]) {
        left_out.insert(stroke.style.layer);
      } else {
        strokes.push_back(&stroke);
      }
    }
    std::vector<std::string> names;
    for (const int layer : left_out) {
      const std::string& name = drawing_.layers[layer].name;
      if (name != kEngraveLayer) names.push_back(Quoted(name));
    }
    if (!names.empty()) {
      Warn(fmt::format("left out {}, which by name is not cut; --layer chooses what to read",
                       ShortList(names)));
    }
    return strokes;
  }

  [[nodiscard]] StrokeList OnChosenLayers() const {
    std::vector<bool> is_chosen(drawing_.strokes.size());
    for (const std::string& wanted : choice_.layers) {
      const std::vector<bool> is_named = LayersWithin(
          [&](const std::string& name) { return Lowercase(name) == Lowercase(wanted); });
      const std::optional<HexColour> colour = ParseSvgColour(wanted);
      bool is_found = false;
      for (std::size_t index = 0; index < is_chosen.size(); ++index) {
        const StrokeStyle& style = drawing_.strokes[index].style;
        if (is_named[style.layer] || (colour && (style.pen ? style.pen : style.fill) == colour)) {
          is_chosen[index] = is_found = true;
        }
      }
      if (!is_found) {
        Fail(fmt::format("has nothing of the layer or colour {}; it has {}", Quoted(wanted),
                         NamesOfLayersAndColours()));
      }
    }
    StrokeList strokes;
    for (std::size_t index = 0; index < is_chosen.size(); ++index) {
      if (is_chosen[index]) strokes.push_back(&drawing_.strokes[index]);
    }
    return strokes;
  }

  [[nodiscard]] std::string NamesOfLayersAndColours() const {
    std::set<std::string> names;
    for (const DrawnStroke& stroke : drawing_.strokes) {
      const std::string& layer = drawing_.layers[stroke.style.layer].name;
      if (!layer.empty()) names.insert(Quoted(layer));
      names.insert(NameOfColour(stroke.style.pen.value_or(stroke.style.fill.value_or(0))));
    }
    return names.empty() ? "no outlines" : ShortList({names.begin(), names.end()});
  }

  // A drawing whose filled shapes spread over it is read as it looks. Beside cuts they are
  // lettering.
  bool ChooseFills(const StrokeList& strokes) {
    SpotBox page;
    SpotBox inked;
    std::set<HexColour> colours;
    std::size_t unfilled = 0;
    for (const DrawnStroke* stroke : strokes) {
      const std::optional<HexColour> fill = stroke->style.fill;
      const bool is_ink = fill && !IsPaperColour(*fill) && stroke->spots.size() > 2;
      if (is_ink) colours.insert(*fill);
      if (!fill) ++unfilled;
      for (const Spot spot : stroke->spots) {
        if (is_ink || stroke->style.pen) page.Add(spot);
        if (is_ink) inked.Add(spot);
      }
    }
    if (colours.empty() || (unfilled > 1 && inked.Area() < page.Area() / 2)) return false;
    cuts_.outlines = FilledOutlines(strokes);
    // Shapes of one colour on a sheet of that colour show nothing, so they are meant as cuts.
    const bool has_paper = std::ranges::any_of(cuts_.outlines, [](auto& outline) {
      return IsPaperColour(outline.style.fill.value_or(0));
    });
    if (colours.size() == 1 && !has_paper && cuts_.outlines.size() > 1) {
      const std::vector<DrawnSheet> sheets = FindDrawnSheets(cuts_.outlines);
      if (sheets[0].frame != nullptr) return false;
    }
    cuts_.walls = WholePageAsSheet(cuts_.outlines);
    cuts_.walls.box.Add(page);

    for (const DrawnOutline& outline : cuts_.outlines) {
      const HexColour fill = outline.style.fill.value_or(0);
      const MazeCell cell = IsPaperColour(fill)   ? MazeCell::kFree
                            : colours.size() == 1 ? MazeCell::kWall
                                                  : CellOfHue(fill).value_or(MazeCell::kWall);
      cuts_.walls.fills.emplace(fill, cell);
    }
    // Tiles show no grid, so a painted ground and what lies on it count as walls until it is found.
    const auto is_ground = [&](const DrawnOutline& outline) { return outline.box.Encloses(inked); };
    const auto is_wall = [](const auto& fill) { return fill.second == MazeCell::kWall; };
    if (!has_paper && std::ranges::none_of(cuts_.walls.fills, is_wall) &&
        std::ranges::any_of(cuts_.outlines, is_ground)) {
      const auto [darkest, lightest] = std::ranges::minmax(colours, {}, BrightnessOf);
      cuts_.walls.fills[darkest] = cuts_.walls.fills[lightest] = MazeCell::kWall;
    }
    if (unfilled > 1) Warn(fmt::format("left out {} lines that have no fill", unfilled));
    return true;
  }

  StrokeList WithoutFills(StrokeList strokes) {
    std::erase_if(strokes, [](const DrawnStroke* stroke) {
      return !stroke->style.pen && IsPaperColour(stroke->style.fill.value_or(0));
    });
    const auto is_only_filled = [](const DrawnStroke* stroke) { return !stroke->style.pen; };
    if (std::ranges::all_of(strokes, is_only_filled)) return strokes;
    if (const std::size_t count = std::erase_if(strokes, is_only_filled); count > 0) {
      Warn(fmt::format("left out {} filled shapes as engraving", count));
    }
    return strokes;
  }

  void ChooseSheets(const StrokeList& strokes) {
    JoinedStrokes joined = JoinStrokes(strokes);
    cuts_.outlines = std::move(joined.closed);
    cuts_.widest_closed_gap = joined.widest_closed_gap;
    std::vector<DrawnSheet> sheets = {WholePageAsSheet(cuts_.outlines)};
    if (!cuts_.outlines.empty() && choice_.sheet != kAllSheets)
      sheets = FindDrawnSheets(cuts_.outlines);
    if (choice_.sheet != kAllSheets) DropPageBorder(sheets);
    const std::size_t chosen = NumberOfWallSheet(sheets);
    cuts_.walls = sheets[chosen];
    cuts_.has_our_layers = IsOnLayer(cuts_.walls.frame, kWallsLayer);
    if (IsOnLayer(cuts_.walls.frame, kBaseLayer)) {
      Fail("this sheet is the base, which has no walls; import the wall sheet");
    }
    WarnOfOutlinesBeside(sheets);
    sheets.erase(sheets.begin() + chosen);
    const auto base = std::ranges::find_if(
        sheets, [&](const DrawnSheet& sheet) { return sheet.IsSameSizeAs(cuts_.walls); });
    if (base != sheets.end() && base->frame != nullptr) cuts_.base = *base;
    if (sheets.size() > (cuts_.base ? 1 : 0) && choice_.sheet == 0) {
      Warn(fmt::format(
          "read sheet {} of {}, counted from the left; --sheet chooses another, or 'all'",
          chosen + 1, sheets.size() + 1));
    }
    if (choice_.layers.empty()) {
      KeepColourOfFrame(cuts_.walls);
      if (cuts_.base) {
        const std::optional<HexColour> pen = cuts_.base->frame->style.pen;
        std::erase_if(cuts_.base->outlines,
                      [&](auto* outline) { return outline->style.pen != pen; });
      }
    }
    JudgeOpenLines(joined.open);
  }

  // Cutters' templates outline the bed or the stock, on which the sheets take up little room.
  void DropPageBorder(std::vector<DrawnSheet>& sheets) {
    constexpr double kMostOfPage = 0.25;
    const DrawnOutline* const border = sheets[0].frame;
    if (sheets.size() > 1 || border == nullptr || sheets[0].outlines.size() < 2 ||
        IsOnLayer(border, kWallsLayer) || IsOnLayer(border, kBaseLayer))
      return;
    std::vector<DrawnOutline> within;
    within.reserve(sheets[0].outlines.size());
    for (const DrawnOutline* outline : sheets[0].outlines) within.push_back(*outline);
    std::vector<DrawnSheet> inner = FindDrawnSheets(within);
    double area = 0;
    for (const DrawnSheet& sheet : inner) {
      if (sheet.frame == nullptr) return;
      area += sheet.box.Area();
    }
    const bool has_own_colour = border->style.pen != inner[0].frame->style.pen;
    if (area > (has_own_colour ? 2 : 1) * kMostOfPage * border->box.Area()) return;
    cuts_.outlines = std::move(within);
    sheets = std::move(inner);
    Warn(
        "left out the outermost outline as the border of the page; '--sheet all' reads it as the "
        "sheet's edge");
  }

  [[nodiscard]] std::size_t NumberOfWallSheet(const std::vector<DrawnSheet>& sheets) const {
    if (choice_.sheet > static_cast<int>(sheets.size())) {
      Fail(fmt::format("has no sheet {}, only {}; correct --sheet", choice_.sheet, sheets.size()));
    }
    if (choice_.sheet > 0) return choice_.sheet - 1;
    const auto rank = [&](const DrawnSheet& sheet) {
      return std::pair(IsOnLayer(sheet.frame, kWallsLayer), sheet.CutLength());
    };
    return std::ranges::max_element(sheets, {}, rank) - sheets.begin();
  }

  void WarnOfOutlinesBeside(const std::vector<DrawnSheet>& sheets) {
    std::vector<const DrawnOutline*> beside;
    for (const DrawnOutline& outline : cuts_.outlines) {
      const auto holds = [&](const DrawnSheet& sheet) { return sheet.box.Encloses(outline.box); };
      if (std::ranges::none_of(sheets, holds)) beside.push_back(&outline);
    }
    if (beside.empty()) return;
    Warn("left out the outlines beside the sheet; '--sheet all' reads them too:" +
         DescribeOutlines(drawing_, beside));
  }

  // Cutters differ in which colour engraves, but the edge of a sheet is always cut.
  void KeepColourOfFrame(DrawnSheet& sheet) {
    std::map<HexColour, double> lengths;
    for (const DrawnOutline* outline : sheet.outlines) {
      lengths[outline->style.pen.value_or(0)] += outline->length;
    }
    if (lengths.size() < 2) return;
    std::vector<std::string> names;
    names.reserve(lengths.size());
    for (const auto& [colour, length] : lengths) names.push_back(NameOfColour(colour));
    const HexColour cut = sheet.frame != nullptr ? sheet.frame->style.pen.value_or(0) : 0;
    // Holes for screws may be all that is cut with the edge.
    const auto is_channel_cut = [&](const DrawnOutline* outline) {
      return outline->style.pen.value_or(0) == cut && IsMostlyStraight(*outline);
    };
    if (sheet.frame == nullptr || std::ranges::none_of(sheet.outlines, is_channel_cut)) {
      return Warn(fmt::format("read the lines of every colour ({}) as cuts; --layer chooses",
                              ShortList(names)));
    }
    std::erase_if(sheet.outlines,
                  [&](auto* outline) { return outline->style.pen.value_or(0) != cut; });
    std::erase(names, NameOfColour(cut));
    Warn(
        fmt::format("read the {} lines as cuts, and left out the {} ones as engraving; --layer "
                    "chooses by layer or colour",
                    NameOfColour(cut), ShortList(names)));
  }

  void JudgeOpenLines(const std::vector<DrawnOutline>& open) {
    std::vector<const DrawnOutline*> lines;
    lines.reserve(open.size());
    double cut_length = 0;
    const std::vector<const DrawnOutline*>& cuts = cuts_.walls.outlines;
    for (const DrawnOutline& line : open) {
      lines.push_back(&line);
      if (cuts.empty() || line.style.pen == cuts.front()->style.pen) cut_length += line.length;
    }
    const std::string list = DescribeOutlines(drawing_, lines);
    if (cut_length > cuts_.walls.CutLength()) {
      Fail(
          "most of its lines do not close into outlines; join their loose ends, and draw each "
          "wall with its thickness:" +
          list);
    }
    if (cuts_.outlines.empty()) {
      Fail("holds no outlines to read as a maze; " + (drawing_.unread.empty()
                                                          ? "check that it is the right file"
                                                          : "turn these into lines: " + Unread()));
    }
    if (!lines.empty()) Warn("left out the lines that do not close into outlines:" + list);
  }

  const VectorDrawing& drawing_;
  const CutChoice& choice_;
  MazeRemarks& remarks_;
  ChosenCuts cuts_;
};

}  // namespace

ChosenCuts ChooseCuts(const VectorDrawing& drawing, const CutChoice& choice, MazeRemarks& remarks) {
  return CutChooser(drawing, choice, remarks).Choose();
}

}  // namespace tiltd
