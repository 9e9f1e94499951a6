#include "planner/drawing/svg.hpp"

#include <gmock/gmock.h>

namespace tiltd {
namespace {

using testing::HasSubstr;

TEST(Svg, KeepsLabelsAndTooltipsAsEscapedText) {
  Picture picture;
  picture.Write({.x = 0, .y = 10, .size = 12, .text = "迷路 <b>&"});
  picture.discs.push_back({.x = 5, .y = 5, .radius = 2, .tooltip = "</title>"});
  const std::string svg = ToSvg(picture);
  EXPECT_THAT(svg, HasSubstr(">迷路 &lt;b&gt;&amp;</text>"));
  EXPECT_THAT(svg, HasSubstr("<title>&lt;/title&gt;</title>"));
}

TEST(Svg, GivesLayersInExactMillimetresOnNoBackground) {
  Picture picture{
      .width = 1200.125, .height = 20, .unit = Picture::Unit::kMillimetre, .background = {}};
  picture.layers.push_back({"CUT", 0.025, 0xff0000, {{{1000.0635, 1}, {2, 3}, {4, 5}}}});
  const std::string svg = ToSvg(picture);
  EXPECT_THAT(svg, HasSubstr(R"(width="1200.125mm" height="20mm" viewBox="0 0 1200.125 20")"));
  EXPECT_THAT(svg, HasSubstr(R"(label="CUT" fill="none" stroke="#ff0000" stroke-width="0.025")"));
  EXPECT_THAT(svg, HasSubstr(R"(<path d="M1000.0635 1L2 3L4 5Z"/>)"));
  EXPECT_THAT(svg, testing::Not(HasSubstr("<rect")));
}

TEST(Picture, InsertMovesEveryKindOfShape) {
  const auto shapes_at = [](double x, double y) {
    return Picture{.width = x + 10,
                   .height = y + 10,
                   .boxes = {{x, y, 1, 1}},
                   .lines = {{.points = {{x, y}, {x + 1, y}}}},
                   .layers = {{.name = "a", .outlines = {{{x, y}, {x, y + 1}}}}},
                   .discs = {{x, y, 1}},
                   .labels = {{x, y, 12, "a"}}};
  };
  Picture whole;
  whole.Insert(shapes_at(1, 2), 30, 40);
  EXPECT_EQ(ToSvg(whole), ToSvg(shapes_at(31, 42)));
}

}  // namespace
}  // namespace tiltd
