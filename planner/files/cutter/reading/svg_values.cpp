#include "planner/files/cutter/reading/svg_values.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <numbers>

#include "planner/base/text.hpp"

namespace tiltd {
namespace {

constexpr std::array<std::pair<std::string_view, HexColour>, 33> kColourNames = {{
    {"black", 0x000000},     {"white", 0xffffff},      {"red", 0xff0000},
    {"blue", 0x0000ff},      {"lime", 0x00ff00},       {"green", 0x008000},
    {"yellow", 0xffff00},    {"cyan", 0x00ffff},       {"magenta", 0xff00ff},
    {"grey", 0x808080},      {"gray", 0x808080},       {"silver", 0xc0c0c0},
    {"lightgrey", 0xd3d3d3}, {"lightgray", 0xd3d3d3},  {"darkgrey", 0xa9a9a9},
    {"darkgray", 0xa9a9a9},  {"dimgrey", 0x696969},    {"dimgray", 0x696969},
    {"orange", 0xffa500},    {"purple", 0x800080},     {"navy", 0x000080},
    {"maroon", 0x800000},    {"lightgreen", 0x90ee90}, {"whitesmoke", 0xf5f5f5},
    {"lightblue", 0xadd8e6}, {"darkblue", 0x00008b},   {"steelblue", 0x4682b4},
    {"darkred", 0x8b0000},   {"darkgreen", 0x006400},  {"brown", 0xa52a2a},
    {"gainsboro", 0xdcdcdc}, {"beige", 0xf5f5dc},      {"ivory", 0xfffff0},
}};

void SkipSvgSeparators(std::string_view& rest) {
  while (!rest.empty() && (rest[0] == ',' || (rest[0] >= 0 && rest[0] <= ' '))) {
    rest.remove_prefix(1);
  }
}

// Numbers need nothing between them where a sign or a second point shows the next: "1-2.5.5".
std::optional<double> TakeSvgNumber(std::string_view& rest) {
  SkipSvgSeparators(rest);
  if (rest.starts_with('+')) rest.remove_prefix(1);
  double number = 0;
  const auto [end, error] = std::from_chars(rest.data(), rest.data() + rest.size(), number);
  if (error != std::errc() || !std::isfinite(number)) return std::nullopt;
  rest.remove_prefix(end - rest.data());
  return number;
}

std::optional<SpotTransform> SvgTransformNamed(std::string_view name,
                                               const std::vector<double>& n) {
  const auto slope = [&] { return std::tan(n[0] * std::numbers::pi / 180); };
  const bool has_one_or_two = n.size() == 1 || n.size() == 2;
  if (name == "matrix" && n.size() == 6) return {{{n[0], n[1]}, {n[2], n[3]}, {n[4], n[5]}}};
  if (name == "translate" && has_one_or_two) {
    return SpotTransform::Shift({n[0], n.size() == 2 ? n[1] : 0});
  }
  if (name == "scale" && has_one_or_two) return SpotTransform::Scale(n[0], n.back());
  if (name == "rotate" && n.size() == 1) return SpotTransform::Turn(n[0]);
  if (name == "rotate" && n.size() == 3) {
    return SpotTransform::Shift({n[1], n[2]}) * SpotTransform::Turn(n[0]) *
           SpotTransform::Shift({-n[1], -n[2]});
  }
  if (name == "skewX" && n.size() == 1) return SpotTransform{.down = {slope(), 1}};
  if (name == "skewY" && n.size() == 1) return SpotTransform{.across = {1, slope()}};
  return std::nullopt;
}

class SvgPathReader {
 public:
  SvgPathReader(StrokePen& pen, std::string_view path) : pen_(pen), rest_(path) {}

  bool Read() {
    char command = 0;
    for (SkipSvgSeparators(rest_); is_valid_ && !rest_.empty(); SkipSvgSeparators(rest_)) {
      if (rest_[0] >= 'A') {
        command = rest_[0];
        rest_.remove_prefix(1);
      }
      const bool is_relative = command >= 'a';
      base_ = is_relative ? pen_.position() : Spot{};
      const char kind = is_relative ? static_cast<char>(command - 'a' + 'A') : command;
      Follow(kind);
      last_kind_ = kind;
      // More numbers repeat the command, except after these two.
      if (kind == 'M') command = is_relative ? 'l' : 'L';
      if (kind == 'Z') command = 0;
    }
    return is_valid_;
  }

 private:
  double Number() {
    const std::optional<double> number = TakeSvgNumber(rest_);
    is_valid_ &= number.has_value();
    return number.value_or(0);
  }
  Spot Point() { return base_ + Spot{Number(), Number()}; }
  bool Flag() {
    SkipSvgSeparators(rest_);
    const bool is_set = rest_.starts_with('1');
    is_valid_ &= is_set || rest_.starts_with('0');
    if (is_valid_) rest_.remove_prefix(1);
    return is_set;
  }
  // The last handle, mirrored, if the last command was one of `kinds`.
  [[nodiscard]] Spot SmoothHandle(std::string_view kinds) const {
    const bool follows = kinds.find(last_kind_) != std::string_view::npos;
    return follows ? pen_.position() * 2 - handle_ : pen_.position();
  }

  void Follow(char kind) {
    const Spot start = pen_.position();
    if (kind == 'M') return pen_.MoveTo(Point());
    if (kind == 'L') return pen_.LineTo(Point());
    if (kind == 'H') return pen_.LineTo({base_.x + Number(), start.y});
    if (kind == 'V') return pen_.LineTo({start.x, base_.y + Number()});
    if (kind == 'Z') return pen_.Close();
    if (kind == 'A') return FollowArc();
    if (kind == 'C' || kind == 'S') {
      const Spot first = kind == 'C' ? Point() : SmoothHandle("CS");
      handle_ = Point();
      return pen_.CurveTo(first, handle_, Point());
    }
    is_valid_ = kind == 'Q' || kind == 'T';
    if (!is_valid_) return;
    handle_ = kind == 'Q' ? Point() : SmoothHandle("QT");
    const Spot end = Point();
    pen_.CurveTo(start + (handle_ - start) * (2.0 / 3), end + (handle_ - end) * (2.0 / 3), end);
  }

  // Solved where the ellipse is a unit circle.
  void FollowArc() {
    const Spot radii{std::abs(Number()), std::abs(Number())};
    const double degrees = Number();
    const bool is_large = Flag();
    const bool is_positive = Flag();
    const Spot start = pen_.position();
    const Spot end = Point();
    if (radii.x == 0 || radii.y == 0 || start == end) return pen_.LineTo(end);
    const Spot turned = SpotTransform::Turn(-degrees)((end - start) * 0.5);
    Spot half{turned.x / radii.x, turned.y / radii.y};
    const double growth = std::max(1.0, half.Length());  // Radii that are too short are stretched.
    half = half * (1 / growth);
    const double reach = std::min(1.0, half.Length());
    const double aside = std::sqrt(1 - reach * reach) / reach * (is_large == is_positive ? -1 : 1);
    const Spot from = Spot{half.y, -half.x} * aside - half;
    const double angle =
        is_large ? 2 * (std::numbers::pi - std::asin(reach)) : 2 * std::asin(reach);
    SpotTransform ellipse =
        SpotTransform::Turn(degrees) * SpotTransform::Scale(radii.x * growth, radii.y * growth);
    ellipse.origin = start - ellipse(from);
    pen_.ArcTo(ellipse, std::atan2(from.y, from.x), is_positive ? angle : -angle);
    pen_.LineTo(end);
  }

  StrokePen& pen_;
  std::string_view rest_;
  Spot base_;
  Spot handle_;
  char last_kind_ = 'M';
  bool is_valid_ = true;
};

}  // namespace

std::optional<double> LengthOfUnit_mm(std::string_view unit) {
  constexpr std::array<std::pair<std::string_view, double>, 9> kUnits = {{{"mm", 1},
                                                                          {"px90", 25.4 / 90},
                                                                          {"cm", 10},
                                                                          {"m", 1000},
                                                                          {"um", 1e-3},
                                                                          {"in", 25.4},
                                                                          {"pt", 25.4 / 72},
                                                                          {"pc", 25.4 / 6},
                                                                          {"px", kSvgPixel_mm}}};
  for (const auto& [name, length_mm] : kUnits) {
    if (name == unit) return length_mm;
  }
  return std::nullopt;
}

std::optional<SvgLength> ParseSvgLength(std::string_view text, double whole) {
  const std::optional<double> number = TakeSvgNumber(text);
  if (!number) return std::nullopt;
  const std::string unit = Lowercase(Trim(text));
  if (unit.empty() || unit == "px") return SvgLength{*number};
  if (unit == "%") return SvgLength{*number * whole / 100};
  const std::optional<double> unit_mm = LengthOfUnit_mm(unit);
  if (!unit_mm) return std::nullopt;
  return SvgLength{*number * *unit_mm / kSvgPixel_mm, true};
}

std::optional<std::vector<double>> ParseSvgNumbers(std::string_view text, std::size_t most) {
  std::vector<double> numbers;
  for (SkipSvgSeparators(text); !text.empty(); SkipSvgSeparators(text)) {
    const std::optional<double> number = TakeSvgNumber(text);
    if (!number || numbers.size() == most) return std::nullopt;
    numbers.push_back(*number);
  }
  return numbers;
}

std::optional<SpotTransform> ParseSvgTransform(std::string_view text) {
  SpotTransform whole;
  for (SkipSvgSeparators(text); !text.empty() && text != "none"; SkipSvgSeparators(text)) {
    const std::size_t open = text.find('(');
    const std::size_t close = text.find(')', open);
    if (close == std::string_view::npos) return std::nullopt;
    const auto numbers = ParseSvgNumbers(text.substr(open + 1, close - open - 1), 6);
    const auto step =
        numbers ? SvgTransformNamed(Trim(text.substr(0, open)), *numbers) : std::nullopt;
    if (!step) return std::nullopt;
    whole = whole * *step;
    text.remove_prefix(close + 1);
  }
  return whole;
}

std::optional<HexColour> ParseSvgColour(std::string_view text) {
  constexpr std::size_t kLongestColour = 100;
  const std::string word = Lowercase(Trim(text.substr(0, kLongestColour)));
  HexColour colour = 0;
  if (word.starts_with('#')) {
    const char* const first = word.data() + 1;
    const auto digits = std::from_chars(first, word.data() + word.size(), colour, 16).ptr - first;
    if (digits == 6 || digits == 8) return colour >> 4 * (digits - 6);
    if (digits != 3) return std::nullopt;
    return (colour >> 8) * 0x110000 + (colour >> 4 & 15) * 0x1100 + (colour & 15) * 0x11;
  }
  if (word.starts_with("rgb")) {
    const std::vector<std::string_view> pieces = SplitAt(word, "(), ");
    for (std::size_t index = 1; index <= 3; ++index) {
      const auto level = index < pieces.size() ? ParseSvgLength(pieces[index], 255) : std::nullopt;
      if (!level) return std::nullopt;
      colour = colour << 8 | std::lround(std::clamp(level->pixels, 0.0, 255.0));
    }
    return colour;
  }
  for (const auto& [name, named] : kColourNames) {
    if (name == word) return named;
  }
  return std::nullopt;
}

std::string NameOfColour(HexColour colour) {
  for (const auto& [name, named] : kColourNames) {
    if (named == colour) return std::string(name);
  }
  return fmt::format("#{:06x}", colour);
}

bool DrawSvgPath(StrokePen& pen, std::string_view path) { return SvgPathReader(pen, path).Read(); }

}  // namespace tiltd
