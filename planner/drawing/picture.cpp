#include "planner/drawing/picture.hpp"

#include <algorithm>
#include <cmath>

#include "planner/base/text.hpp"

namespace tiltd {

void Picture::Insert(Picture other, double x, double y) {
  const auto shift = [&](auto& places) {
    for (auto& place : places) {
      place.x += x;
      place.y += y;
    }
  };
  const auto append = [](auto& to, auto& from) { std::ranges::move(from, std::back_inserter(to)); };
  shift(other.boxes);
  for (Line& line : other.lines) shift(line.points);
  for (Layer& layer : other.layers) std::ranges::for_each(layer.outlines, shift);
  shift(other.discs);
  shift(other.labels);
  append(boxes, other.boxes);
  append(lines, other.lines);
  append(layers, other.layers);
  append(discs, other.discs);
  append(labels, other.labels);
  width = std::max(width, x + other.width);
  height = std::max(height, y + other.height);
}

void Picture::Write(Label label) {
  label.text = Printable(label.text);
  const double before = label.Length() * label.ShareBeforeAnchor();
  const double after = label.Length() - before;
  width = std::max(width, std::ceil(label.x + (label.reads_upward ? label.size / 2 : after)));
  height = std::max(height, std::ceil(label.y + (label.reads_upward ? before : label.size / 2)));
  labels.push_back(std::move(label));
}

Picture Picture::WithMargin(double margin) const {
  Picture framed{width + 2 * margin, height + 2 * margin, unit, background};
  framed.Insert(*this, margin, margin);
  return framed;
}

}  // namespace tiltd
