#include "drivers/media/painting.hpp"

#include <opencv2/imgproc.hpp>

#include "drivers/media/codecs.hpp"
#include "drivers/media/media.hpp"
#include "planner/base/errors.hpp"
#include "planner/base/text.hpp"
#include "planner/base/text_file.hpp"
#include "planner/drawing/svg.hpp"

namespace tiltd {
namespace {

void CheckPaintable(double width_px, double height_px) {
  constexpr int kLongestCairoSide_px = 32'766;
  if (width_px * height_px > kMostImagePixels ||
      std::max(width_px, height_px) > kLongestCairoSide_px) {
    throw InputError("the picture is too large for pixels; write it as .svg");
  }
}

}  // namespace

void PaintOnto(cv::Mat& image, const Picture& picture) {
  CheckPaintable(image.cols, image.rows);
  cv::Mat bgra;
  cv::cvtColor(image, bgra, cv::COLOR_BGR2BGRA);
  LoadCodecs().paint(picture, bgra);
  cv::cvtColor(bgra, image, cv::COLOR_BGRA2BGR);
}

cv::Mat Rasterise(const Picture& picture) {
  CheckPaintable(picture.width, picture.height);
  const HexColour paper = picture.background.value_or(palette::kPaper);
  cv::Mat image(2 * cvCeil(picture.height / 2), 2 * cvCeil(picture.width / 2), CV_8UC3,
                cv::Scalar(paper & 0xFF, paper >> 8 & 0xFF, paper >> 16));
  PaintOnto(image, picture);
  return image;
}

void WritePicture(const std::filesystem::path& path, const Picture& picture) {
  const std::string ending = Lowercase(path.extension().string());
  if (ending == ".svg") return WriteFile(path, ToSvg(picture));
  if (ending == ".png") return WriteFile(path, EncodePng(Rasterise(picture)));
  if (ending == ".pdf") return WriteFile(path, LoadCodecs().encode_pdf(picture));
  throw InputError({DisplayName(path)}, "is not a picture's name; end it in .png, .svg or .pdf");
}

}  // namespace tiltd
