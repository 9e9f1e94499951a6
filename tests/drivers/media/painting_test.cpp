// Pictures painted by Cairo, judged by their pixels.
#include "drivers/media/painting.hpp"

#include <gmock/gmock.h>

#include <opencv2/imgproc.hpp>

#include "planner/base/errors.hpp"
#include "planner/base/text_file.hpp"
#include "tests/support/paths.hpp"

namespace tiltd {
namespace {

cv::Mat InkOfPicture(const Picture& picture) {
  cv::Mat grey;
  cv::cvtColor(Rasterise(picture), grey, cv::COLOR_BGR2GRAY);
  return grey < 160;
}

cv::Mat InkOfLabel(Picture::Label label) {
  return InkOfPicture({.width = 400, .height = 400, .labels = {std::move(label)}});
}

cv::Mat InkOfText(const std::string& text) { return InkOfLabel({200, 200, 40, text}); }

// The stand-in for a missing letter is a question mark or a box with the letter's number.
TEST(Painting, DrawsTheLettersOfOtherScripts) {
  for (const char* one_stroke : {"Ι", "І", "ا", "一", "ㅣ"}) {
    const cv::Mat ink = InkOfText(one_stroke);
    const cv::Rect around = cv::boundingRect(ink);
    EXPECT_GT(std::max(around.width, around.height), 20) << one_stroke;
    EXPECT_LT(std::min(around.width, around.height), 9) << one_stroke;
  }
}

TEST(Painting, JoinsArabicLetters) {
  cv::Mat labels;
  const int with_background = cv::connectedComponents(InkOfText("سلم"), labels);
  EXPECT_EQ(with_background, 2);
}

TEST(Painting, TextStaysInTheRoomThatItWasGiven) {
  using enum Picture::Anchor;
  for (const char* text : {"Hello", "ЩЖЩЖЩЖ", "迷路の計画", "متاهة", "+=#+=#", "a\xff\xfe z"}) {
    for (const Picture::Anchor anchor : {kStart, kMiddle, kEnd}) {
      for (const bool upward : {false, true}) {
        const Picture::Label label{
            .x = 200, .y = 200, .size = 24, .text = text, .anchor = anchor, .reads_upward = upward};
        const cv::Rect ink = cv::boundingRect(InkOfLabel(label));
        const double start = upward ? 200 - ink.br().y : ink.x - 200;
        const double length = upward ? ink.height : ink.width;
        const double before = label.Length() * label.ShareBeforeAnchor();
        EXPECT_GE(start, -before - 1) << text;
        EXPECT_LE(start + length, label.Length() - before + 1) << text;
        EXPECT_GT(length, label.Length() / 2) << text;
      }
    }
  }
}

TEST(Painting, PutsEachShapeInItsPlace) {
  const auto around = [](Picture picture) {
    picture.width = picture.height = 40;
    return cv::boundingRect(InkOfPicture(picture));
  };
  EXPECT_EQ(around({.boxes = {{3, 4, 5, 6}}}), cv::Rect(3, 4, 5, 6));
  EXPECT_EQ(around({.boxes = {{3.1, 4.1, 0.2, 0.2}}}), cv::Rect(3, 4, 1, 1));
  EXPECT_EQ(around({.lines = {{{{5, 5}, {5, 20}, {30, 20}}, 2}}}), cv::Rect(4, 4, 27, 17));
  EXPECT_EQ(around({.discs = {{20, 10, 5}}}), cv::Rect(15, 5, 10, 10));
  const Picture triangle{
      .width = 40, .height = 40, .layers = {{"cut", 2, 0, {{{5, 5}, {5, 30}, {30, 30}}}}}};
  EXPECT_NE(InkOfPicture(triangle).at<std::uint8_t>(17, 17), 0) << "the closing side";
}

TEST(Painting, APdfHasThePicturesTrueSize) {
  const TemporaryFolder folder;
  const auto pdf = [&](const Picture& picture) {
    WritePicture(folder / "a.PDF", picture);
    return ReadBytes(folder / "a.PDF", kMebibyte);
  };
  const auto inch_by_two = testing::HasSubstr("/MediaBox [ 0 0 72 144 ]");
  EXPECT_THAT(pdf({.width = 96, .height = 192}), inch_by_two);
  EXPECT_THAT(pdf({.width = 25.4, .height = 50.8, .unit = Picture::Unit::kMillimetre}),
              inch_by_two);
}

TEST(Painting, RefusesWhatIsTooLargeForPixels) {
  EXPECT_THROW(Rasterise({.width = 40'000, .height = 10}), InputError);
  EXPECT_THROW(Rasterise({.width = 10'000, .height = 10'000}), InputError);
}

}  // namespace
}  // namespace tiltd
