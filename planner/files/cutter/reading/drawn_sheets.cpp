#include "planner/files/cutter/reading/drawn_sheets.hpp"

namespace tiltd {
namespace {

constexpr std::size_t kMostSheets = 32;
constexpr double kSheetSizeTolerance = 0.002;

// A rectangle, with any corners, or a disc: no straight edge leaves its rim.
bool IsPlainOutline(const DrawnOutline& outline) {
  constexpr double kLeastOfRim = 0.7;  // A disc has 0.785.
  const Spot size = outline.box.Size();
  const double tolerance = kSheetSizeTolerance * size.Length();
  const auto leaves_rim = [&](const DrawnEdge& edge) {
    return (edge.IsUpright() || edge.IsLevel()) && !edge.IsOnRim(outline.box, tolerance);
  };
  return outline.length >= kLeastOfRim * 2 * (size.x + size.y) &&
         std::ranges::none_of(outline.edges, leaves_rim);
}

bool AreBoxesApart(const SpotBox& a, const SpotBox& b) {
  return a.high.x < b.low.x || b.high.x < a.low.x || a.high.y < b.low.y || b.high.y < a.low.y;
}

// The largest outlines that lie in no other, each with those that lie in it.
std::vector<DrawnSheet> OutermostOutlines(const std::vector<DrawnOutline>& outlines) {
  std::vector<const DrawnOutline*> by_area;
  by_area.reserve(outlines.size());
  for (const DrawnOutline& outline : outlines) by_area.push_back(&outline);
  std::ranges::stable_sort(by_area, std::greater(),
                           [](auto* outline) { return outline->box.Area(); });
  std::vector<DrawnSheet> sheets;
  for (const DrawnOutline* outline : by_area) {
    const auto holder = std::ranges::find_if(
        sheets, [&](const DrawnSheet& sheet) { return sheet.box.Encloses(outline->box); });
    if (holder != sheets.end()) {
      const bool is_frame_again = holder->frame != nullptr && outline->box.Encloses(holder->box) &&
                                  IsPlainOutline(*outline);
      if (!is_frame_again) holder->outlines.push_back(outline);
    } else if (sheets.size() < kMostSheets) {
      DrawnSheet& sheet = sheets.emplace_back(DrawnSheet{.box = outline->box});
      if (IsPlainOutline(*outline)) {
        sheet.frame = outline;
      } else {
        sheet.outlines.push_back(outline);
      }
    }
  }
  return sheets;
}

}  // namespace

double DrawnSheet::CutLength() const {
  double length = 0;
  for (const DrawnOutline* outline : outlines) length += outline->length;
  return length;
}

bool DrawnSheet::IsSameSizeAs(const DrawnSheet& other) const {
  return (box.Size() - other.box.Size()).Length() <= kSheetSizeTolerance * box.Size().Length();
}

DrawnSheet WholePageAsSheet(const std::vector<DrawnOutline>& outlines) {
  DrawnSheet sheet;
  for (const DrawnOutline& outline : outlines) {
    sheet.outlines.push_back(&outline);
    sheet.box.Add(outline.box);
  }
  return sheet;
}

std::vector<DrawnSheet> FindDrawnSheets(const std::vector<DrawnOutline>& outlines) {
  std::vector<DrawnSheet> outermost = OutermostOutlines(outlines);
  if (outermost.size() == 1) return outermost;
  const bool are_two_blanks =
      outlines.size() == 2 && outlines[0].style.layer != outlines[1].style.layer;
  // A sheet is a frame with something in it, or one of a pair of which one has a frame and one
  // has cuts. Anything else is a piece of wall or channel.
  const auto is_sheet = [&](const DrawnSheet& sheet) {
    return std::ranges::any_of(outermost, [&](const DrawnSheet& other) {
      return sheet.IsSameSizeAs(other) && (sheet.frame != nullptr || other.frame != nullptr) &&
             (!sheet.outlines.empty() || !other.outlines.empty() || are_two_blanks);
    });
  };
  const auto stands_alone = [&](const DrawnSheet& sheet) {
    return std::ranges::all_of(outermost, [&](const DrawnSheet& other) {
      return &other == &sheet || AreBoxesApart(sheet.box, other.box);
    });
  };
  DrawnSheet page = WholePageAsSheet(outlines);
  std::vector<DrawnSheet> sheets;
  double length = 0;
  for (const DrawnSheet& sheet : outermost) {
    if (!is_sheet(sheet) || !stands_alone(sheet)) continue;
    sheets.push_back(sheet);
    length += sheet.CutLength() + (sheet.frame != nullptr ? sheet.frame->length : 0);
  }
  if (sheets.empty() || !is_sheet(outermost.front()) || 2 * length < page.CutLength())
    return {page};
  std::ranges::sort(sheets, {}, [](const DrawnSheet& sheet) {
    return std::pair(sheet.box.low.x, sheet.box.low.y);
  });
  return sheets;
}

}  // namespace tiltd
