// Shapes read alike however they were drawn or saved, and unclear ones are refused with the cause.
#include "planner/files/shapes/shape_file.hpp"

#include <fmt/format.h>
#include <gmock/gmock.h>
#include <png.h>

#include "tests/support/paths.hpp"
#include "tests/support/samples.hpp"

namespace tiltd {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;

// It has no symmetry, and gaps at the start, middle and end of its rows.
constexpr std::string_view kHook = ".##./.#../####/#..#";

std::string ReadAsRows(const std::string& bytes, const PictureOptions& options = {},
                       std::vector<std::string>* notes = nullptr) {
  return fmt::to_string(fmt::join(DrawShape(ParseShape(bytes, "s", options, notes)), "/"));
}

std::string HookWith(std::string_view tile, std::string_view gap, std::string_view separator,
                     std::string_view line_end = "\n") {
  std::string text;
  for (std::size_t at = 0; at < kHook.size(); ++at) {
    if (kHook[at] == '/') continue;
    text.append(kHook[at] == '#' ? tile : gap).append(at % 5 == 3 ? line_end : separator);
  }
  return text;
}

// Colours are 0xAABBGGRR.
std::string PngOf(std::string_view rows, int scale, std::uint32_t tile, std::uint32_t gap,
                  int border = 0) {
  const int columns = static_cast<int>(std::min(rows.find('/'), rows.size()));
  const int lines = static_cast<int>(rows.size() + 1) / (columns + 1);
  png_image image{.version = PNG_IMAGE_VERSION, .format = PNG_FORMAT_RGBA};
  image.width = columns * scale + 2 * border;
  image.height = lines * scale + 2 * border;
  std::vector<std::uint32_t> pixels(image.width * image.height, gap);
  for (int y = 0; y < lines * scale; ++y) {
    for (int x = 0; x < columns * scale; ++x) {
      if (rows[y / scale * (columns + 1) + x / scale] != '#') continue;
      pixels[(y + border) * image.width + x + border] = tile;
    }
  }
  std::string bytes(1 << 16, '\0');
  png_alloc_size_t size = bytes.size();
  EXPECT_TRUE(png_image_write_to_memory(&image, bytes.data(), &size, 0, pixels.data(), 0, nullptr));
  return bytes.substr(0, size);
}

constexpr std::uint32_t kBlackPixel = 0xFF000000;
constexpr std::uint32_t kWhitePixel = 0xFFFFFFFF;

TEST(ShapeFile, ReadsDrawingsInAnySymbols) {
  for (const char* tile : {"#", "x", "X", "R", "b", "1", "*", "█", "■", "🟥", "◼️"}) {
    for (const char* gap : {".", " ", "0", "·", "░", "\xC2\xA0"}) {
      EXPECT_EQ(ReadAsRows(HookWith(tile, gap, "")), kHook) << tile << gap;
    }
  }
}

TEST(ShapeFile, ReadsMatricesWithAnySeparator) {
  for (const char* separator : {",", ";", "\t", " ", ", ", "; ", ",\t", "   ", " | "}) {
    for (const auto& [tile, gap] : {std::pair{"1", "0"},
                                    {"1.0", "0.0"},
                                    {"1.0000000e+00", "0.0000000e+00"},
                                    {"1E+00", "0E+00"},
                                    {"TRUE", "false"},
                                    {"\"1\"", "\"0\""}}) {
      EXPECT_EQ(ReadAsRows(HookWith(tile, gap, separator)), kHook) << tile << separator;
    }
  }
  for (const char* separator : {",", ";", "\t"}) {
    EXPECT_EQ(ReadAsRows(HookWith("1", "", separator)), kHook) << separator;
    EXPECT_EQ(ReadAsRows(HookWith("x", "", separator)), kHook) << separator;
  }
}

TEST(ShapeFile, LayoutAndEncodingChangeNothing) {
  const std::vector<std::string> variants = {
      " ##\n #\n####\n#  #",
      "\n\n    .##\n\n    .#\n  \n    ####  \n    #..#\n\n",
      "\t ##\n\t #\n\t####\n\t#  #\t\n",
      "\xEF\xBB\xBF" + HookWith("#", ".", "", "\r\n"),
      HookWith("#", ".", "", "\r"),
      AsUtf16(HookWith("1", "", "\t", "\r\n")),
      HookWith("#", ".", " "),
      HookWith("1", " ", " "),
      HookWith("1,00", "0,00", ";"),
      "sep=;\n" + HookWith("1", "0", ";"),
      ",,,\n,1,1\n,1\n1,1,1,1\n1,,,1\n,,,\n",
      "A = [0 1 1 0; 0 1 0 0; 1 1 1 1; 1 0 0 1];",
      "A =\n\n" + HookWith("   1", "   0", ""),
      "% a hook\nA = [\n" + HookWith("1", "0", ",", ";\n") + "];",
      "[[0, 1, 1, 0], [0, 1, 0, 0],\n [1, 1, 1, 1], [1, 0, 0, 1]]",
      "# name: A\n# type: matrix\n" + HookWith("1", "0", " "),
      "P1\n# a hook\n4 4\n" + HookWith("1", "0", " "),
      AsUtf16("P1 4 4 0110010011111001"),
      "P4\n4 4\n\x60\x40\xF0\x90",
  };
  for (const std::string& variant : variants) {
    EXPECT_EQ(RefusalOf([&] { EXPECT_EQ(ReadAsRows(variant), kHook) << variant; }), "(accepted)")
        << variant;
  }
}

TEST(ShapeFile, SingleRowsAndColumnsKeepTheirDirection) {
  for (const char* row : {"111", "1 1 1", "1,1,1", "1;1;1", "1\t1\t1", "[1 1 1]", "0 1 1 1"}) {
    EXPECT_EQ(ReadAsRows(row), "###") << row;
  }
  for (const char* column : {"1\n1", "[1;1]", "1;\n1;", "\t1\n\t1", "1.0e+00\n1.0e+00", "01\n01"}) {
    EXPECT_EQ(ReadAsRows(column), "#/#") << column;
  }
  EXPECT_EQ(ReadAsRows("1.1\n111"), "#.#/###");
  EXPECT_EQ(ReadAsRows("100\n111"), "#../###");
}

TEST(ShapeFile, ARefusalNamesTheCauseAndTheLine) {
  const std::vector<std::pair<std::string, std::string>> cases = {
      {"", "s:1: the shape is empty"},
      {"0,0\n0,0", "the shape is empty"},
      {"#.\n\n.#", "s:3: the shape is not connected: it has 2 pieces"},
      {"# #\n# #", "remove spaces that only separate cells"},
      {"1,1\n,\n1,1", "s:3: the shape is not connected"},
      {"##\n#?", "s:2: '?' in column 2"},
      {"\t#\n##", "s:2: this row is indented with other tabs"},
      {"1,1,1\n1,2,1", "s:2: '2' in column 2 is neither"},
      {"1,1\nVar1,Var2", "s:2: 'Var2' in column 2"},
      {"1 1 0\n  1 1", "s:2: this row has 2 values but the first has 3"},
      {"P1 2 2 111", "does not hold the 2 x 2 pixels"},
      {"P4 16 2\nabc", "does not hold the 16 x 2 pixels"},
      {"P4 4000000000 4000000000\n", "past the limit"},
      {"P1 -1 2", "no valid width and height"},
      {PngOf(kHook, 1, kBlackPixel, kWhitePixel).substr(0, 50), "damaged PNG"},
      {"\xFF\xD8\xFF\xE0", "is a JPEG picture"},
      {"PK\x03\x04", "save the sheet as CSV"},
      {std::string(kBarPlan), "is a plan"},
  };
  for (const auto& each : cases) {
    EXPECT_THAT(RefusalOf([&] { ReadAsRows(each.first); }), HasSubstr(each.second));
  }
}

TEST(ShapeFile, ReadsPicturesInAnyColours) {
  std::vector<std::string> notes;
  EXPECT_EQ(ReadAsRows(PngOf(kHook, 1, kBlackPixel, kWhitePixel), {}, &notes), kHook);
  EXPECT_EQ(ReadAsRows(PngOf(kHook, 1, 0xFF0000FF, kWhitePixel, 3), {}, &notes), kHook);
  EXPECT_EQ(ReadAsRows(PngOf(kHook, 1, kBlackPixel, 0), {}, &notes), kHook);
  EXPECT_EQ(ReadAsRows(PngOf(kHook, 1, kWhitePixel, 0), {}, &notes), kHook);
  EXPECT_EQ(ReadAsRows(PngOf("#", 2, kBlackPixel, 0), {}, &notes), "##/##");
  EXPECT_THAT(notes, ElementsAre());
}

TEST(ShapeFile, SaysWhatItAssumesOfAPicture) {
  std::vector<std::string> notes;
  const std::string enlarged = PngOf(kHook, 10, kBlackPixel, kWhitePixel, 7);
  EXPECT_EQ(ReadAsRows(enlarged, {}, &notes), kHook);
  EXPECT_EQ(ParseShape(enlarged, "s", {.pixels_per_tile = 5}).cells.size(), 36);
  EXPECT_THAT(RefusalOf([&] { ReadAsRows(enlarged, {3}); }), HasSubstr("largest that fit are 10"));
  EXPECT_EQ(ParseShape(PngOf("#", 8, kBlackPixel, 0), "s", {}, &notes).cells.size(), 64);
  EXPECT_EQ(ReadAsRows(PngOf("#", 1, kWhitePixel, kBlackPixel, 1), {}, &notes), "###/#.#/###");
  EXPECT_THAT(notes, ElementsAre(HasSubstr("tiles of 10 x 10"), HasSubstr("--pixels-per-tile 8"),
                                 HasSubstr("--light-tiles")));

  const std::string negative = PngOf(kHook, 1, kWhitePixel, kBlackPixel);
  EXPECT_THAT(RefusalOf([&] { ReadAsRows(negative); }), HasSubstr("add --light-tiles"));
  EXPECT_EQ(ReadAsRows(negative, {.light_tiles = true}), kHook);
}

TEST(ShapeFile, ReadsAMillionTiles) {
  const TemporaryFolder folder;
  std::string drawing;
  for (int row = 0; row < 1000; ++row) drawing.append(1000, '#').append("\n");
  for (const std::string& text : {drawing, Replaced(drawing, "#", "1,")}) {
    const Shape shape = ReadShapeFile(folder.Write("square", text));
    EXPECT_EQ(shape.cells.size(), 1'000'000);
    EXPECT_EQ(shape.width, 1000);
  }
}

}  // namespace
}  // namespace tiltd
