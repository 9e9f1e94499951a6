#include "planner/files/cutter/reading/svg_strokes.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cstring>
#include <numbers>
#include <unordered_map>

#include "planner/base/text.hpp"
#include "planner/base/text_file.hpp"
#include "planner/files/cutter/reading/svg_styles.hpp"
#include "planner/files/cutter/reading/svg_values.hpp"

namespace tiltd {
namespace {

constexpr std::size_t kMaxSvgMarks = 3'000'000;  // Of '<' and '='.
constexpr std::size_t kMaxStyleSheetBytes = kMebibyte;

// Finds what the elements refer to, before any is drawn.
struct SvgIndex : pugi::xml_tree_walker {
  std::unordered_map<std::string_view, pugi::xml_node> by_id;
  std::vector<std::string_view> style_sheets;

  bool for_each(pugi::xml_node& node) override {
    if (const pugi::xml_attribute id = node.attribute("id")) by_id.emplace(id.value(), node);
    if (SvgTagOf(node) == "style") {
      for (const pugi::xml_node text : node.children()) style_sheets.emplace_back(text.value());
    }
    return by_id.size() <= kMaxDrawnElements;
  }
};

class SvgReader {
 public:
  SvgReader(std::string_view text, const std::string& file)
      : drawing_{.text = text, .file = file, .unit_mm = kSvgPixel_mm}, pen_(drawing_) {}

  VectorDrawing Read() {
    const pugi::xml_node root = Parse();
    Context context;
    context.paint = styles_.PaintOf(root, {});
    ReadUnit(root, context);
    context.transform = Transform(root) * context.transform;
    for (const pugi::xml_node child : root.children()) Draw(child, context);
    return std::move(drawing_);
  }

 private:
  struct Context {
    SpotTransform transform;
    Spot viewport;  // What 100% stands for.
    SvgPaint paint;
    int layer = 0;
    int depth = 0;
    bool is_copy = false;
  };

  [[noreturn]] void FailAt(pugi::xml_node element, const char* attribute) const {
    throw InputError(
        drawing_.OriginAt(element.offset_debug()),
        fmt::format("'{}' of {} cannot be read: {}; save the SVG again", attribute,
                    Quoted(element.name()), Quoted(element.attribute(attribute).value())));
  }

  pugi::xml_node Parse() {
    const std::string_view text = drawing_.text;
    const auto check_limit = [&](bool holds) {
      if (holds) return;
      throw InputError(
          {drawing_.file},
          fmt::format("is past the limit of {} tags and attributes, {} elements or {} "
                      "MiB of style sheets; save the maze alone",
                      kMaxSvgMarks, kMaxDrawnElements, kMaxStyleSheetBytes / kMebibyte));
    };
    // Counted before parsing, since the tree takes many times the memory of its text.
    check_limit(std::ranges::count(text, '<') + std::ranges::count(text, '=') <=
                static_cast<std::ptrdiff_t>(kMaxSvgMarks));
    const pugi::xml_parse_result parsed =
        document_.load_buffer(text.data(), text.size(), pugi::parse_default, pugi::encoding_utf8);
    if (!parsed) {
      throw InputError(drawing_.OriginAt(parsed.offset),
                       fmt::format("is not valid XML ({}); save the SVG again",
                                   Lowercase(parsed.description())));
    }
    check_limit(document_.traverse(index_));
    std::size_t css_bytes = 0;
    for (const std::string_view css : index_.style_sheets) {
      check_limit((css_bytes += css.size()) <= kMaxStyleSheetBytes);
      styles_.AddSheet(css);
    }
    return document_.document_element();
  }

  SvgLength Length(pugi::xml_node element, const char* name, double whole,
                   double fallback = 0) const {
    const std::string_view text = Trim(element.attribute(name).value());
    if (text.empty() || text == "auto") return {fallback};
    if (const std::optional<SvgLength> length = ParseSvgLength(text, whole)) return *length;
    FailAt(element, name);
  }
  Spot Pair(pugi::xml_node element, const char* x, const char* y, Spot whole,
            Spot fallback = {}) const {
    return {Length(element, x, whole.x, fallback.x).pixels,
            Length(element, y, whole.y, fallback.y).pixels};
  }
  [[nodiscard]] SpotTransform Transform(pugi::xml_node element) const {
    if (const auto parsed = ParseSvgTransform(element.attribute("transform").value()))
      return *parsed;
    FailAt(element, "transform");
  }
  // Its corner and its size.
  [[nodiscard]] std::optional<std::pair<Spot, Spot>> ViewBox(pugi::xml_node element) const {
    const auto n = ParseSvgNumbers(element.attribute("viewBox").value(), 4);
    if (n && n->empty()) return std::nullopt;
    if (!n || n->size() != 4 || (*n)[2] <= 0 || (*n)[3] <= 0) FailAt(element, "viewBox");
    return {{{(*n)[0], (*n)[1]}, {(*n)[2], (*n)[3]}}};
  }

  // Fits the element's viewBox into `size`.
  void EnterViewport(pugi::xml_node element, Spot size, Context& context) const {
    context.viewport = size;
    const auto box = ViewBox(element);
    if (!box) return;
    const auto [corner, extent] = *box;
    const std::string_view rule = element.attribute("preserveAspectRatio").value();
    const auto says = [&](std::string_view word) {
      return rule.find(word) != std::string_view::npos;
    };
    Spot scale{size.x / extent.x, size.y / extent.y};
    if (!says("none")) {
      scale.x = scale.y = says("slice") ? std::max(scale.x, scale.y) : std::min(scale.x, scale.y);
    }
    const Spot spare{(size.x - extent.x * scale.x) * (says("xMin")   ? 0
                                                      : says("xMax") ? 1
                                                                     : 0.5),
                     (size.y - extent.y * scale.y) * (says("YMin")   ? 0
                                                      : says("YMax") ? 1
                                                                     : 0.5)};
    context.transform = context.transform * SpotTransform::Shift(spare) *
                        SpotTransform::Scale(scale.x, scale.y) * SpotTransform::Shift(corner * -1);
    context.viewport = extent;
  }

  // The drawing's unit is that of the viewBox, so that messages give the file's own numbers.
  void ReadUnit(pugi::xml_node root, Context& context) {
    const auto box = ViewBox(root);
    const Spot extent = box ? box->second : Spot{};
    const SvgLength width = Length(root, "width", extent.x);
    const SvgLength height = Length(root, "height", extent.y);
    drawing_.states_unit = width.is_physical || height.is_physical;
    context.viewport = {width.pixels, height.pixels};
    if (!box) return;
    context.viewport = extent;
    if (!drawing_.states_unit) return;
    const Spot size{width.is_physical ? width.pixels : height.pixels * extent.x / extent.y,
                    height.is_physical ? height.pixels : width.pixels * extent.y / extent.x};
    if (size.x <= 0 || size.y <= 0) FailAt(root, size.x <= 0 ? "width" : "height");
    EnterViewport(root, size, context);
    drawing_.unit_mm *= context.transform.across.x;
    context.transform =
        SpotTransform::Scale(1, context.transform.down.y / context.transform.across.x);
  }

  // An element may be copied many times over, so its length counts each time.
  void Count(pugi::xml_node element, const Context& context) {
    constexpr std::size_t kBytesPerElement = 40;
    std::size_t bytes = 0;
    if (context.is_copy) {
      bytes = std::strlen(element.name());
      for (const pugi::xml_attribute attribute : element.attributes()) {
        bytes += std::strlen(attribute.name()) + std::strlen(attribute.value());
      }
    }
    for (std::size_t count = 0; count <= bytes / kBytesPerElement; ++count) {
      pen_.Visit(element.offset_debug(), context.depth);
    }
  }

  // `user` is the <use> that names the element, if one does.
  void Draw(pugi::xml_node element, Context context, pugi::xml_node user = {}) {
    ++context.depth;
    Count(element, context);
    if (element.type() != pugi::node_element) return;
    const std::string_view tag = SvgTagOf(element);
    context.paint = styles_.PaintOf(element, context.paint);
    if (!context.paint.is_displayed) {
      ++drawing_.unread["hidden"];
      return;
    }
    if (!context.paint.unread_property.empty())
      drawing_.unapplied.insert(Quoted(context.paint.unread_property));
    context.transform = context.transform * Transform(element);
    const bool has_viewport = tag == "svg" || (tag == "symbol" && user);
    if (tag == "use" || has_viewport) {
      context.transform =
          context.transform * SpotTransform::Shift(Pair(element, "x", "y", context.viewport));
    }
    if (tag == "use") return DrawCopy(element, context);
    if (has_viewport) {
      const Spot own = Pair(element, "width", "height", context.viewport, context.viewport);
      EnterViewport(element, Pair(user, "width", "height", context.viewport, own), context);
    }
    if (has_viewport || tag == "g" || tag == "a" || tag == "switch") {
      return DrawGroup(element, context);
    }
    if (tag == "text" || tag == "flowRoot" || tag == "image") ++drawing_.unread[Quoted(tag)];
    DrawShape(element, tag, context);
  }

  void DrawCopy(pugi::xml_node use, Context context) {
    const char* const link = use.attribute("href") ? "href" : "xlink:href";
    const std::string_view name = use.attribute(link).value();
    const auto original = index_.by_id.find(name.substr(name.empty() ? 0 : 1));
    if (!name.starts_with('#') || original == index_.by_id.end()) {
      throw InputError(drawing_.OriginAt(use.offset_debug()),
                       fmt::format("this <use> copies {}, which is not in the file; save the SVG "
                                   "with its clones unlinked",
                                   Quoted(name)));
    }
    context.is_copy = true;
    Draw(original->second, context, use);
  }

  void DrawGroup(pugi::xml_node group, Context context) {
    const char* const name =
        group.attribute("inkscape:label").as_string(group.attribute("id").value());
    if (*name != '\0') {
      drawing_.layers.push_back({name, context.layer});
      context.layer = static_cast<int>(drawing_.layers.size()) - 1;
    }
    for (const pugi::xml_node child : group.children()) Draw(child, context);
  }

  void DrawShape(pugi::xml_node element, std::string_view tag, const Context& context) {
    const SvgPaint& paint = context.paint;
    // Black is the default fill, but whoever gives only a stroke means an outline.
    const bool is_filled = !paint.is_fill_clear && (paint.states_fill || !paint.pen);
    const StrokeStyle style{static_cast<std::size_t>(element.offset_debug()),
                            context.layer,
                            paint.is_pen_clear ? std::nullopt : paint.pen,
                            is_filled ? paint.fill : std::nullopt,
                            paint.fills_even_odd,
                            paint.pen && !paint.is_pen_clear ? paint.pen_width : 0};
    if (!paint.is_visible || (!style.pen && !style.fill)) return;
    pen_.Begin(style, context.transform);
    const auto pair = [&](const char* x, const char* y) {
      return Pair(element, x, y, context.viewport);
    };
    if (tag == "path") {
      if (!DrawSvgPath(pen_, element.attribute("d").value())) FailAt(element, "d");
    } else if (tag == "polygon" || tag == "polyline") {
      const std::string_view points = Trim(element.attribute("points").value());
      if (!points.empty() && !DrawSvgPath(pen_, std::string("M").append(points))) {
        FailAt(element, "points");
      }
      if (tag == "polygon") pen_.Close();
    } else if (tag == "line") {
      pen_.MoveTo(pair("x1", "y1"));
      pen_.LineTo(pair("x2", "y2"));
    } else if (tag == "rect") {
      const Spot radii = pair("rx", "ry");
      DrawRectangle(pair("x", "y"), pair("width", "height"), std::max({0.0, radii.x, radii.y}));
    } else if (tag == "circle" || tag == "ellipse") {
      const Spot radii = tag == "circle" ? pair("r", "r") : pair("rx", "ry");
      pen_.Arc({{radii.x, 0}, {0, radii.y}, pair("cx", "cy")}, 0, 2 * std::numbers::pi);
    }
  }

  void DrawRectangle(Spot corner, Spot size, double radius) {
    constexpr double kQuarter = std::numbers::pi / 2;
    if (size.x <= 0 || size.y <= 0) return;
    const Spot radii{std::min(radius, size.x / 2), std::min(radius, size.y / 2)};
    const Spot near = corner + radii;
    const Spot far = corner + size - radii;
    pen_.MoveTo({far.x + radii.x, far.y});
    double angle = 0;
    for (const Spot centre : {far, Spot{near.x, far.y}, near, Spot{far.x, near.y}}) {
      const SpotTransform ellipse{{radii.x, 0}, {0, radii.y}, centre};
      pen_.LineTo(ellipse({std::cos(angle), std::sin(angle)}));
      if (radius > 0) pen_.ArcTo(ellipse, angle, kQuarter);
      angle += kQuarter;
    }
    pen_.Close();
  }

  VectorDrawing drawing_;
  StrokePen pen_;
  pugi::xml_document document_;
  SvgIndex index_;
  SvgStyles styles_;
};

}  // namespace

VectorDrawing ReadSvgStrokes(std::string_view text, const std::string& file) {
  return SvgReader(text, file).Read();
}

}  // namespace tiltd
