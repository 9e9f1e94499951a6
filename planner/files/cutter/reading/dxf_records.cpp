#include "planner/files/cutter/reading/dxf_records.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>

#include "planner/base/scanning.hpp"
#include "planner/base/text.hpp"

namespace tiltd {
namespace {

constexpr int kDxfYAfterX = 10;

// An empty result still points into the text, so that it has a line.
std::string_view TakeDxfLine(std::string_view& rest) {
  std::string_view line = TakeLine(rest);
  while (!line.empty() && line.front() <= ' ' && line.front() >= 0) line.remove_prefix(1);
  while (!line.empty() && line.back() <= ' ' && line.back() >= 0) line.remove_suffix(1);
  return line;
}

}  // namespace

std::string_view DxfRecord::Text(int code) const {
  const auto group = std::ranges::find(groups_, code, &DxfGroup::code);
  return group == groups_.end() ? "" : group->value;
}

double DxfRecord::NumberOf(const DxfGroup& group) const {
  if (const std::optional<double> number = ParseNumber(group.value)) return *number;
  // Some programs write the decimal comma of their locale.
  std::string with_point(group.value);
  std::ranges::replace(with_point, ',', '.');
  if (const std::optional<double> number = ParseNumber(with_point)) return *number;
  throw InputError(drawing_->OriginAt(group.value.data() - drawing_->text.data()),
                   fmt::format("{} is not a number; save the DXF again", Quoted(group.value)));
}

double DxfRecord::Number(int code, double fallback) const {
  const auto group = std::ranges::find(groups_, code, &DxfGroup::code);
  return group == groups_.end() ? fallback : NumberOf(*group);
}

int DxfRecord::Integer(int code, int fallback) const {
  constexpr double kLargest = 2e9;
  return static_cast<int>(std::clamp(Number(code, fallback), -kLargest, kLargest));
}

std::vector<double> DxfRecord::Numbers(int code) const {
  std::vector<double> numbers;
  for (const DxfGroup& group : groups_) {
    if (group.code == code) numbers.push_back(NumberOf(group));
  }
  return numbers;
}

Spot DxfRecord::Point(int code) const { return {Number(code), Number(code + kDxfYAfterX)}; }

std::vector<Spot> DxfRecord::Points(int code) const {
  const std::vector<double> xs = Numbers(code);
  const std::vector<double> ys = Numbers(code + kDxfYAfterX);
  if (xs.size() != ys.size()) Fail("has a point with only one coordinate");
  std::vector<Spot> points(xs.size());
  std::ranges::transform(xs, ys, points.begin(), [](double x, double y) { return Spot{x, y}; });
  return points;
}

void DxfRecord::Fail(std::string_view cause) const {
  throw InputError(drawing_->OriginAt(Offset()),
                   fmt::format("this {} {}; save the DXF again", Quoted(Type()), cause));
}

std::vector<DxfGroup> ReadDxfGroups(const VectorDrawing& drawing) {
  constexpr int kComment = 999;
  constexpr std::size_t kShortestGroup = 4;
  std::vector<DxfGroup> groups;
  groups.reserve(std::min(kMaxDxfGroups, drawing.text.size() / kShortestGroup));
  std::string_view rest = Trim(drawing.text);
  for (std::size_t count = 1; !rest.empty(); ++count) {
    const std::string_view digits = TakeDxfLine(rest);
    const auto fail = [&](const std::string& message) {
      throw InputError(drawing.OriginAt(digits.data() - drawing.text.data()), message);
    };
    int code = 0;
    const auto [end, error] = std::from_chars(digits.data(), digits.data() + digits.size(), code);
    if (error != std::errc() || end != digits.data() + digits.size()) {
      fail(fmt::format("{} is not a DXF group code; save the DXF again", Quoted(digits)));
    }
    if (count > kMaxDxfGroups) {
      fail(fmt::format("the DXF is past the limit of {} lines; save the maze alone",
                       2 * kMaxDxfGroups));
    }
    const std::string_view value = TakeDxfLine(rest);
    if (code == 0 && value == "EOF") return groups;
    if (code != kComment) groups.push_back({code, value});
  }
  if (groups.empty() || groups.back().value != "ENDSEC") {
    throw InputError(drawing.OriginAt(drawing.text.size()),
                     "the DXF is cut short; copy or save it again");
  }
  return groups;
}

std::vector<DxfRecord> SplitIntoRecords(const VectorDrawing& drawing,
                                        std::span<const DxfGroup> groups) {
  std::vector<DxfRecord> records;
  for (auto first = std::ranges::find(groups, 0, &DxfGroup::code); first != groups.end();) {
    const auto next = std::ranges::find(first + 1, groups.end(), 0, &DxfGroup::code);
    records.emplace_back(drawing, std::span(first, next));
    first = next;
  }
  return records;
}

}  // namespace tiltd
