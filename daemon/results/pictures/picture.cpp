#include "daemon/results/pictures/picture.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <opencv2/imgproc.hpp>

#include "drivers/media/media.hpp"
#include "planner/base/errors.hpp"
#include "planner/base/escaping.hpp"
#include "planner/base/text.hpp"
#include "planner/base/text_file.hpp"

namespace tiltd {
namespace {

constexpr int kPictureFont = cv::FONT_HERSHEY_SIMPLEX;
constexpr double kFontUnitSize_px = 30;  // The font's size at a scale of 1.
constexpr double kCapitalHeight = 0.7;   // Of the size.

cv::Scalar ToBgr(Picture::Rgb colour) {
  return cv::Scalar(colour & 0xFF, colour >> 8 & 0xFF, colour >> 16);
}

double LeftEdge_px(const Picture::Label& label) {
  return label.x - TextWidth_px(label.text, label.size) * static_cast<int>(label.anchor) / 2;
}

// OpenCV rounds each letter to whole pixels, so text is drawn large and scaled down.
void PaintLabel(cv::Mat& image, const Picture::Label& label) {
  constexpr int kZoom = 4;
  const cv::Rect place(cvRound(LeftEdge_px(label)) - 1, cvRound(label.y - label.size),
                       cvCeil(TextWidth_px(label.text, label.size)) + 3, cvCeil(2 * label.size));
  cv::Mat cover = cv::Mat::zeros(place.size() * kZoom, CV_8UC1);
  const double baseline_px = label.y - place.y + label.size * kCapitalHeight / 2;
  cv::putText(cover, label.text, {kZoom, cvRound(kZoom * baseline_px)}, kPictureFont,
              kZoom * label.size / kFontUnitSize_px, 255, cvRound(kZoom * label.size / 12));
  cv::resize(cover, cover, place.size(), 0, 0, cv::INTER_AREA);
  const cv::Rect shown = place & cv::Rect({}, image.size());
  const cv::Scalar ink = ToBgr(label.colour);
  for (int y = shown.y; y < shown.br().y; ++y) {
    for (int x = shown.x; x < shown.br().x; ++x) {
      const double share = cover.at<std::uint8_t>(y - place.y, x - place.x) / 255.0;
      auto& pixel = image.at<cv::Vec3b>(y, x);
      for (int channel = 0; channel < 3; ++channel) {
        pixel[channel] = cvRound(pixel[channel] + share * (ink[channel] - pixel[channel]));
      }
    }
  }
}

}  // namespace

void Picture::Insert(const Picture& other, double x, double y) {
  for (const Box& box : other.boxes) {
    boxes.push_back({box.x + x, box.y + y, box.width, box.height, box.colour});
  }
  for (const Line& line : other.lines) {
    lines.push_back({line.x1 + x, line.y1 + y, line.x2 + x, line.y2 + y, line.width, line.colour});
  }
  for (const Label& label : other.labels) {
    labels.push_back(
        {label.x + x, label.y + y, label.size, label.text, label.colour, label.anchor});
  }
  width_px = std::max(width_px, x + other.width_px);
  height_px = std::max(height_px, y + other.height_px);
}

void Picture::Write(Label label) {
  label.text = Printable(label.text);
  const double right_px = LeftEdge_px(label) + TextWidth_px(label.text, label.size);
  width_px = std::max(width_px, std::ceil(right_px));
  height_px = std::max(height_px, std::ceil(label.y + label.size / 2));
  labels.push_back(std::move(label));
}

Picture Picture::WithMargin(double margin_px) const {
  Picture framed{width_px + 2 * margin_px, height_px + 2 * margin_px};
  framed.Insert(*this, margin_px, margin_px);
  return framed;
}

double TextWidth_px(const std::string& text, double size_px) {
  return cv::getTextSize(text, kPictureFont, 1, 0, nullptr).width * size_px / kFontUnitSize_px;
}

std::string ToSvg(const Picture& picture) {
  std::string svg = fmt::format(
      "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{0:g}\" height=\"{1:g}\" "
      "viewBox=\"0 0 {0:g} {1:g}\" font-family=\"Helvetica, Arial, sans-serif\">\n"
      "<rect width=\"{0:g}\" height=\"{1:g}\" fill=\"#{2:06x}\"/>\n",
      picture.width_px, picture.height_px, palette::kPaper);
  for (const Picture::Box& box : picture.boxes) {
    svg += fmt::format(
        "<rect x=\"{:g}\" y=\"{:g}\" width=\"{:g}\" height=\"{:g}\" fill=\"#{:06x}\"/>\n", box.x,
        box.y, box.width, box.height, box.colour);
  }
  for (const Picture::Line& line : picture.lines) {
    svg += fmt::format(
        "<path d=\"M{:g} {:g}L{:g} {:g}\" stroke-width=\"{:g}\" stroke=\"#{:06x}\" "
        "stroke-linecap=\"round\"/>\n",
        line.x1, line.y1, line.x2, line.y2, line.width, line.colour);
  }
  for (const Picture::Label& label : picture.labels) {
    const char* const anchors[] = {"start", "middle", "end"};
    svg += fmt::format(
        "<text x=\"{:g}\" y=\"{:g}\" font-size=\"{:g}\" fill=\"#{:06x}\" text-anchor=\"{}\">{}"
        "</text>\n",
        label.x, label.y + label.size * kCapitalHeight / 2, label.size, label.colour,
        anchors[static_cast<int>(label.anchor)], EscapeMarkup(label.text));
  }
  return svg + "</svg>\n";
}

void PaintOnto(cv::Mat& image, const Picture& picture) {
  for (const Picture::Box& box : picture.boxes) {
    const cv::Point corner(cvRound(box.x), cvRound(box.y));
    const cv::Size size(std::max(1, cvRound(box.x + box.width) - corner.x),
                        std::max(1, cvRound(box.y + box.height) - corner.y));
    cv::rectangle(image, cv::Rect(corner, size), ToBgr(box.colour), cv::FILLED);
  }
  for (const Picture::Line& line : picture.lines) {
    cv::line(image, {cvFloor(line.x1), cvFloor(line.y1)}, {cvFloor(line.x2), cvFloor(line.y2)},
             ToBgr(line.colour), std::max(1, cvRound(line.width)), cv::LINE_AA);
  }
  for (const Picture::Label& label : picture.labels) PaintLabel(image, label);
}

cv::Mat Rasterise(const Picture& picture) {
  if (picture.width_px * picture.height_px > kMostImagePixels) {
    throw InputError("the picture is too large for pixels; write it as .svg");
  }
  cv::Mat image(2 * cvCeil(picture.height_px / 2), 2 * cvCeil(picture.width_px / 2), CV_8UC3,
                ToBgr(palette::kPaper));
  PaintOnto(image, picture);
  return image;
}

void WritePicture(const std::filesystem::path& path, const Picture& picture) {
  const std::string ending = Lowercase(path.extension().string());
  if (ending != ".svg" && ending != ".png") {
    throw InputError({DisplayName(path)}, "is not a picture's name; end it in .png or .svg");
  }
  WriteFile(path, ending == ".svg" ? ToSvg(picture) : EncodePng(Rasterise(picture)));
}

}  // namespace tiltd
