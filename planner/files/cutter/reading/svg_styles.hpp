// How an element of an SVG is painted, by its attributes, the style sheets and its own style.
#pragma once

#include <map>
#include <pugixml.hpp>
#include <string>

#include "planner/files/cutter/reading/strokes.hpp"

namespace tiltd {

// Without its namespace.
std::string_view SvgTagOf(pugi::xml_node element);

struct SvgPaint {
  std::optional<HexColour> pen;
  std::optional<HexColour> fill = 0;
  bool states_fill = false;
  bool fills_even_odd = false;
  bool is_fill_clear = false;
  bool is_pen_clear = false;
  double pen_width = 0;
  std::string_view unread_property;  // One of this element that would change how it looks.
  bool is_visible = true;
  bool is_displayed = true;
};

// Knows the selectors that drawing programs write: a tag, a class or an id.
class SvgStyles {
 public:
  // The text must outlive this.
  void AddSheet(std::string_view css);

  [[nodiscard]] SvgPaint PaintOf(pugi::xml_node element, SvgPaint inherited) const;

 private:
  // Those that matter here, by name.
  using Properties = std::map<std::string_view, std::string_view>;

  std::map<std::string, Properties, std::less<>> rules_;  // By selector.
};

}  // namespace tiltd
