#include "planner/drawing/svg.hpp"

#include <fmt/core.h>

#include <array>

#include "planner/base/escaping.hpp"

namespace tiltd {
namespace {

// Ten digits keep a cutter's coordinates exact.
std::string SvgPath(const std::vector<Picture::Point>& points) {
  std::string path;
  for (const auto& [x, y] : points) {
    path += fmt::format("{}{:.10g} {:.10g}", path.empty() ? 'M' : 'L', x, y);
  }
  return path;
}

std::string SvgElement(const Picture::Box& box) {
  return fmt::format(R"(<rect x="{:g}" y="{:g}" width="{:g}" height="{:g}" fill="#{:06x}"/>)",
                     box.x, box.y, box.width, box.height, box.colour);
}

std::string SvgElement(const Picture::Line& line) {
  return fmt::format(R"(<path d="{}" fill="none" stroke="#{:06x}" stroke-width="{:g}" )"
                     R"(stroke-linecap="round" stroke-linejoin="round"/>)",
                     SvgPath(line.points), line.colour, line.width);
}

std::string SvgElement(const Picture::Layer& layer) {
  std::string group =
      fmt::format(R"(<g id="{0}" inkscape:groupmode="layer" inkscape:label="{0}" fill="none" )"
                  "stroke=\"#{1:06x}\" stroke-width=\"{2:g}\">\n",
                  EscapeMarkup(layer.name), layer.colour, layer.line_width);
  for (const auto& outline : layer.outlines) group += "<path d=\"" + SvgPath(outline) + "Z\"/>\n";
  return group + "</g>";
}

std::string SvgElement(const Picture::Disc& disc) {
  return fmt::format(
      R"(<circle cx="{:g}" cy="{:g}" r="{:g}" fill="#{:06x}">{}</circle>)", disc.x, disc.y,
      disc.radius, disc.colour,
      disc.tooltip.empty() ? "" : "<title>" + EscapeMarkup(disc.tooltip) + "</title>");
}

std::string SvgElement(const Picture::Label& label) {
  constexpr std::array kAnchorNames = {"start", "middle", "end"};
  std::string style = label.is_bold ? R"( font-weight="bold")" : "";
  if (label.reads_upward) {
    style += fmt::format(" transform=\"rotate(-90 {:g} {:g})\"", label.x, label.y);
  }
  return fmt::format(
      R"(<text x="{:g}" y="{:g}" font-size="{:g}" fill="#{:06x}" text-anchor="{}"{}>{}</text>)",
      label.x, label.y + label.BaselineDrop(), label.size, label.colour,
      kAnchorNames[static_cast<int>(label.anchor)], style, EscapeMarkup(label.text));
}

}  // namespace

std::string ToSvg(const Picture& picture) {
  std::string svg = fmt::format(
      R"(<svg xmlns="http://www.w3.org/2000/svg"{3} width="{0:.10g}{2}" height="{1:.10g}{2}" )"
      "viewBox=\"0 0 {0:.10g} {1:.10g}\"{4}>\n",
      picture.width, picture.height, picture.unit == Picture::Unit::kMillimetre ? "mm" : "",
      picture.layers.empty() ? ""
                             : R"( xmlns:inkscape="http://www.inkscape.org/namespaces/inkscape")",
      picture.labels.empty() ? "" : R"( font-family="Helvetica, Arial, sans-serif")");
  const auto add = [&](const auto& shapes) {
    for (const auto& shape : shapes) svg += SvgElement(shape) + '\n';
  };
  if (picture.background) {
    add(std::array{Picture::Box{0, 0, picture.width, picture.height, *picture.background}});
  }
  add(picture.boxes);
  add(picture.lines);
  add(picture.layers);
  add(picture.discs);
  add(picture.labels);
  return svg + "</svg>\n";
}

}  // namespace tiltd
