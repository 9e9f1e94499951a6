// Paints a picture with Cairo, into pixels or as PDF. Pango finds a font for each script.
#include <cairo-pdf.h>
#include <pango/pangocairo.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <numbers>
#include <stdexcept>
#include <tuple>

#include "drivers/media/module/module.hpp"

namespace tiltd {
namespace {

constexpr const char* kFontFamily = "DejaVu Sans, sans-serif";

struct CairoDeleter {
  void operator()(cairo_t* cairo) const { cairo_destroy(cairo); }
  void operator()(cairo_surface_t* surface) const { cairo_surface_destroy(surface); }
  void operator()(cairo_font_options_t* options) const { cairo_font_options_destroy(options); }
  void operator()(PangoContext* context) const { g_object_unref(context); }
  void operator()(PangoLayout* layout) const { g_object_unref(layout); }
  void operator()(PangoFontDescription* font) const { pango_font_description_free(font); }
  void operator()(char* text) const { g_free(text); }
};

template <typename T>
using CairoHandle = std::unique_ptr<T, CairoDeleter>;

void CairoCheck(cairo_status_t status) {
  if (status == CAIRO_STATUS_SUCCESS) return;
  throw std::runtime_error(std::string("cannot paint the picture: ") +
                           cairo_status_to_string(status));
}

class Painter {
 public:
  explicit Painter(cairo_surface_t* surface)
      : owned_(cairo_create(surface)),
        cairo_(owned_.get()),
        has_pixels_(cairo_surface_get_type(surface) == CAIRO_SURFACE_TYPE_IMAGE),
        fonts_(pango_cairo_create_context(cairo_)) {
    // The desktop's settings must not bring coloured fringes, or move the letters.
    const CairoHandle<cairo_font_options_t> options(cairo_font_options_create());
    cairo_font_options_set_antialias(options.get(), CAIRO_ANTIALIAS_GRAY);
    cairo_font_options_set_hint_style(options.get(), CAIRO_HINT_STYLE_NONE);
    cairo_font_options_set_hint_metrics(options.get(), CAIRO_HINT_METRICS_OFF);
    pango_cairo_context_set_font_options(fonts_.get(), options.get());
    pango_context_set_round_glyph_positions(fonts_.get(), FALSE);
    cairo_set_line_cap(cairo_, CAIRO_LINE_CAP_ROUND);
    cairo_set_line_join(cairo_, CAIRO_LINE_JOIN_ROUND);
  }

  void Paint(const Picture& picture) {
    if (picture.background && !has_pixels_) {
      Paint(Picture::Box{0, 0, picture.width, picture.height, *picture.background});
    }
    for (const Picture::Box& box : picture.boxes) Paint(has_pixels_ ? OnWholePixels(box) : box);
    for (const Picture::Line& line : picture.lines) {
      Trace(line.points);
      Stroke(line.width, line.colour);
    }
    for (const Picture::Layer& layer : picture.layers) {
      for (const auto& outline : layer.outlines) {
        Trace(outline);
        cairo_close_path(cairo_);
      }
      Stroke(layer.line_width, layer.colour);
    }
    for (const Picture::Disc& disc : picture.discs) {
      SetColour(disc.colour);
      cairo_arc(cairo_, disc.x, disc.y, disc.radius, 0, 2 * std::numbers::pi);
      cairo_fill(cairo_);
    }
    for (const Picture::Label& label : picture.labels) Paint(label);
    CairoCheck(cairo_status(cairo_));
  }

 private:
  // Edges stay sharp, and a tile of less than a pixel stays in sight.
  static Picture::Box OnWholePixels(const Picture::Box& box) {
    const double x = std::round(box.x);
    const double y = std::round(box.y);
    return {x, y, std::max(1.0, std::round(box.x + box.width) - x),
            std::max(1.0, std::round(box.y + box.height) - y), box.colour};
  }

  void SetColour(HexColour colour) {
    const auto share = [&](int shift) { return (colour >> shift & 0xFF) / 255.0; };
    cairo_set_source_rgb(cairo_, share(16), share(8), share(0));
  }

  void Trace(const std::vector<Picture::Point>& points) {
    cairo_new_sub_path(cairo_);
    for (const auto& [x, y] : points) cairo_line_to(cairo_, x, y);
  }

  void Stroke(double width, HexColour colour) {
    SetColour(colour);
    cairo_set_line_width(cairo_, width);
    cairo_stroke(cairo_);
  }

  void Paint(const Picture::Box& box) {
    SetColour(box.colour);
    cairo_rectangle(cairo_, box.x, box.y, box.width, box.height);
    cairo_fill(cairo_);
  }

  // Kept, since a board repeats two letters thousands of times.
  PangoLayout* LayoutOf(const Picture::Label& label) {
    CairoHandle<PangoLayout>& layout = layouts_[{label.text, label.size, label.is_bold}];
    if (layout) return layout.get();
    const CairoHandle<PangoFontDescription> font(pango_font_description_new());
    pango_font_description_set_family(font.get(), kFontFamily);
    pango_font_description_set_absolute_size(font.get(), label.size * PANGO_SCALE);
    if (label.is_bold) pango_font_description_set_weight(font.get(), PANGO_WEIGHT_BOLD);
    layout.reset(pango_layout_new(fonts_.get()));
    pango_layout_set_font_description(layout.get(), font.get());
    pango_layout_set_single_paragraph_mode(layout.get(), TRUE);
    const CairoHandle<char> text(g_utf8_make_valid(label.text.c_str(), -1));
    pango_layout_set_text(layout.get(), text.get(), -1);
    return layout.get();
  }

  void Paint(const Picture::Label& label) {
    PangoLayoutLine* const line = pango_layout_get_line_readonly(LayoutOf(label), 0);
    PangoRectangle extent;
    pango_layout_line_get_extents(line, nullptr, &extent);
    const double length = pango_units_to_double(extent.width);
    const double room = label.Length();
    cairo_save(cairo_);
    SetColour(label.colour);
    cairo_translate(cairo_, label.x, label.y);
    if (label.reads_upward) cairo_rotate(cairo_, -std::numbers::pi / 2);
    if (length > room && room > 0) cairo_scale(cairo_, room / length, 1);
    cairo_move_to(cairo_, -length * label.ShareBeforeAnchor(), label.BaselineDrop());
    pango_cairo_show_layout_line(cairo_, line);
    cairo_restore(cairo_);
  }

  CairoHandle<cairo_t> owned_;
  cairo_t* cairo_;
  bool has_pixels_;
  CairoHandle<PangoContext> fonts_;
  std::map<std::tuple<std::string, double, bool>, CairoHandle<PangoLayout>> layouts_;
};

cairo_status_t AppendPdfBytes(void* pdf, const unsigned char* bytes, unsigned int count) {
  static_cast<std::string*>(pdf)->append(bytes, bytes + count);
  return CAIRO_STATUS_SUCCESS;
}

}  // namespace

void PaintPicture(const Picture& picture, cv::Mat& bgra) {
  const CairoHandle<cairo_surface_t> surface(cairo_image_surface_create_for_data(
      bgra.data, CAIRO_FORMAT_RGB24, bgra.cols, bgra.rows, static_cast<int>(bgra.step)));
  Painter(surface.get()).Paint(picture);
  cairo_surface_flush(surface.get());
}

std::string EncodePicturePdf(const Picture& picture) {
  constexpr double kPointsPerInch = 72;
  constexpr double kMillimetresPerInch = 25.4;
  constexpr double kPixelsPerInch = 96;  // As in SVG.
  const bool in_mm = picture.unit == Picture::Unit::kMillimetre;
  const double unit_pt = kPointsPerInch / (in_mm ? kMillimetresPerInch : kPixelsPerInch);
  std::string pdf;
  const CairoHandle<cairo_surface_t> surface(cairo_pdf_surface_create_for_stream(
      AppendPdfBytes, &pdf, picture.width * unit_pt, picture.height * unit_pt));
  cairo_surface_set_device_scale(surface.get(), unit_pt, unit_pt);
  Painter(surface.get()).Paint(picture);
  cairo_surface_finish(surface.get());
  CairoCheck(cairo_surface_status(surface.get()));
  return pdf;
}

}  // namespace tiltd
