#include "planner/files/cutter/reading/svg_styles.hpp"

#include <algorithm>
#include <array>

#include "planner/base/text.hpp"
#include "planner/files/cutter/reading/svg_values.hpp"

namespace tiltd {
namespace {

constexpr std::array<std::string_view, 12> kPaintProperties = {
    "stroke-opacity", "stroke-width", "clip-path",    "mask",    "transform",  "stroke",
    "fill",           "fill-rule",    "fill-opacity", "opacity", "visibility", "display"};

// Removes what comes before the next `mark`, and the mark, and returns the former.
std::string_view TakeCssUpTo(std::string_view& rest, char mark) {
  const std::string_view piece = rest.substr(0, rest.find(mark));
  rest.remove_prefix(std::min(piece.size() + 1, rest.size()));
  const std::size_t comment_end = piece.rfind("*/");
  return Trim(comment_end == std::string_view::npos ? piece : piece.substr(comment_end + 2));
}

template <class Visit>
void ForEachDeclaration(std::string_view style, Visit visit) {
  while (!style.empty()) {
    std::string_view declaration = TakeCssUpTo(style, ';');
    const std::string_view name = TakeCssUpTo(declaration, ':');
    if (std::ranges::count(kPaintProperties, name) > 0) visit(name, TakeCssUpTo(declaration, '!'));
  }
}

void ApplyProperty(SvgPaint& paint, std::string_view name, std::string_view value) {
  // A gradient, a pattern or a rare name still marks the page.
  const auto colour = [&]() -> std::optional<HexColour> {
    if (value == "none" || value == "transparent") return std::nullopt;
    return ParseSvgColour(value).value_or(0);
  };
  constexpr std::size_t kLongestValue = 100;
  value = value.substr(0, kLongestValue);
  if (value.empty() || value == "inherit") return;
  if (name == "stroke") paint.pen = colour();
  if (name == "fill") paint.fill = colour();
  if (name == "fill") paint.states_fill = true;
  if (name == "fill" && paint.fill == 0U && !ParseSvgColour(value) && value != "currentColor")
    paint.unread_property = value;
  if (name == "fill-rule") paint.fills_even_odd = value == "evenodd";
  if (name == "fill-opacity") paint.is_fill_clear = ParseNumber(value) == 0.0;
  if (name == "stroke-opacity") paint.is_pen_clear = ParseNumber(value) == 0.0;
  if (name == "stroke-width")
    paint.pen_width = ParseSvgLength(value, 0).value_or(SvgLength{}).pixels;
  if ((name == "clip-path" || name == "mask" || name == "transform") && value != "none")
    paint.unread_property = name;
  if (name == "visibility") paint.is_visible = value == "visible";
  if (name == "display") paint.is_displayed = value != "none";
  if (name == "opacity" && ParseNumber(value) == 0.0) paint.is_visible = false;
}

}  // namespace

std::string_view SvgTagOf(pugi::xml_node element) {
  const std::string_view name = element.name();
  return name.starts_with("svg:") ? name.substr(4) : name;
}

void SvgStyles::AddSheet(std::string_view css) {
  while (!css.empty()) {
    std::string_view selectors = TakeCssUpTo(css, '{');
    Properties properties;
    ForEachDeclaration(TakeCssUpTo(css, '}'),
                       [&](auto name, auto value) { properties[name] = value; });
    while (!properties.empty() && !selectors.empty()) {
      const std::string_view selector = TakeCssUpTo(selectors, ',');
      // In "rect.wall" and "g .wall" the class says enough.
      const std::size_t mark = selector.find_last_of(".#");
      Properties& rule = rules_[std::string(selector.substr(mark < selector.size() ? mark : 0))];
      for (const auto& [name, value] : properties) rule[name] = value;
    }
  }
}

SvgPaint SvgStyles::PaintOf(pugi::xml_node element, SvgPaint inherited) const {
  const auto apply = [&](auto name, auto value) { ApplyProperty(inherited, name, value); };
  const auto apply_rule = [&](std::string_view mark, std::string_view name) {
    const auto rule = rules_.find(std::string(mark).append(name));
    if (rule == rules_.end()) return;
    for (const auto& [property, value] : rule->second) apply(property, value);
  };
  inherited.unread_property = {};
  for (const pugi::xml_attribute attribute : element.attributes()) {
    const std::string_view name = attribute.name();
    if (name != "transform") apply(name, attribute.value());  // As an attribute, that is read.
  }
  if (!rules_.empty()) {
    apply_rule("*", "");
    apply_rule("", SvgTagOf(element));
    for (std::string_view names = element.attribute("class").value(); !names.empty();) {
      apply_rule(".", TakeCssUpTo(names, ' '));
    }
    apply_rule("#", element.attribute("id").value());
  }
  ForEachDeclaration(element.attribute("style").value(), apply);
  return inherited;
}

}  // namespace tiltd
