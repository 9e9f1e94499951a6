// Random shapes are drawn as people's programs draw them, and read back.
#include <fmt/format.h>
#include <gmock/gmock.h>
#include <jpeglib.h>
#include <png.h>

#include <cmath>

#include "planner/files/shapes/bitmap.hpp"
#include "planner/files/shapes/shape_file.hpp"
#include "tests/support/paths.hpp"
#include "tests/support/sample_shapes.hpp"
#include "tests/support/samples.hpp"

namespace tiltd {
namespace {

using testing::Contains;
using testing::HasSubstr;
using testing::IsEmpty;

constexpr Rgba kInkBlack{0, 0, 0, 255};
constexpr Rgba kInkWhite{255, 255, 255, 255};
constexpr Rgba kInkRed{220, 20, 30, 255};
constexpr Rgba kInkNavy{30, 30, 70, 255};
constexpr Rgba kNoInk{};
const std::vector<Rgba> kSpriteInks = {
    kInkRed,           {0, 0, 160, 255},     {255, 220, 0, 255},
    {0, 160, 60, 255}, {120, 120, 120, 255}, {150, 200, 255, 255}};
constexpr std::string_view kDrawnHeart = ".##.##./#######/#######/.#####./..###../...#...";

enum class Resampling { kNearest, kAntialiased, kBilinear };

struct DrawingStyle {
  double pitch_px = 1;
  int margin_cells = 1;
  Rgba ground = kInkWhite;
  std::vector<Rgba> inks = {kInkBlack};
  Resampling resampling = Resampling::kNearest;
  int line_px = 0;
  Rgba line = kInkBlack;
};

ColourBitmap DrawnPicture(const Shape& shape, const DrawingStyle& style) {
  Random random(1);
  ColourBitmap cells{shape.width + 2 * style.margin_cells, shape.height + 2 * style.margin_cells};
  cells.pixels.assign(cells.width * cells.height, style.ground);
  for (const Cell cell : shape.cells) {
    cells.pixels[(cell.y + style.margin_cells) * cells.width + cell.x + style.margin_cells] =
        style.inks[random.Next() % style.inks.size()];
  }
  ColourBitmap picture{static_cast<int>(std::lround(cells.width * style.pitch_px)),
                       static_cast<int>(std::lround(cells.height * style.pitch_px))};
  // Each pixel is the mean of the cells under a window: a point, a pixel or a cell wide.
  struct Window {
    int first, second;
    double share;
    bool on_line;
  };
  const auto window = [&](int pixel, int pixels, int count) {
    const double at = (pixel + 0.5) * count / pixels;
    const double width = style.resampling == Resampling::kBilinear      ? 1
                         : style.resampling == Resampling::kAntialiased ? 1 / style.pitch_px
                                                                        : 1e-9;
    const int first = static_cast<int>(std::floor(at - width / 2));
    return Window{std::max(first, 0), std::min(first + 1, count - 1),
                  std::min(1.0, (first + 1 - at) / width + 0.5),
                  (at - std::floor(at)) * pixels / count < style.line_px};
  };
  for (int y = 0; y < picture.height; ++y) {
    const Window row = window(y, picture.height, cells.height);
    for (int x = 0; x < picture.width; ++x) {
      const Window column = window(x, picture.width, cells.width);
      Rgba& pixel = picture.pixels.emplace_back(style.line);
      for (int channel = 0; channel < 4 && !row.on_line && !column.on_line; ++channel) {
        const auto along = [&](int line) {
          return std::lerp(cells.At(column.second, line)[channel],
                           cells.At(column.first, line)[channel], column.share);
        };
        pixel[channel] = std::lround(std::lerp(along(row.second), along(row.first), row.share));
      }
    }
  }
  return picture;
}

std::string SavedAsPng(const ColourBitmap& picture) {
  png_image image{.version = PNG_IMAGE_VERSION, .format = PNG_FORMAT_RGBA};
  image.width = picture.width;
  image.height = picture.height;
  image.flags = PNG_IMAGE_FLAG_FAST;
  png_alloc_size_t size = PNG_IMAGE_PNG_SIZE_MAX(image);
  std::string bytes(size, '\0');
  EXPECT_TRUE(
      png_image_write_to_memory(&image, bytes.data(), &size, 0, picture.pixels.data(), 0, nullptr));
  return bytes.substr(0, size);
}

std::string SavedAsJpeg(ColourBitmap picture, int quality, bool progressive = false) {
  jpeg_compress_struct info{};
  jpeg_error_mgr errors{};
  info.err = jpeg_std_error(&errors);
  jpeg_create_compress(&info);
  unsigned char* bytes = nullptr;
  unsigned long size = 0;
  jpeg_mem_dest(&info, &bytes, &size);
  info.image_width = picture.width;
  info.image_height = picture.height;
  info.input_components = 4;
  info.in_color_space = JCS_EXT_RGBA;
  jpeg_set_defaults(&info);
  jpeg_set_quality(&info, quality, TRUE);
  if (progressive) jpeg_simple_progression(&info);
  jpeg_start_compress(&info, TRUE);
  for (int y = 0; y < picture.height; ++y) {
    JSAMPROW row = picture.pixels[y * picture.width].data();
    jpeg_write_scanlines(&info, &row, 1);
  }
  jpeg_finish_compress(&info);
  std::string file(reinterpret_cast<char*>(bytes), size);
  jpeg_destroy_compress(&info);
  std::free(bytes);
  return file;
}

struct PictureResult {
  std::string rows;  // Or the refusal.
  std::vector<std::string> notes;
};

PictureResult ReadPictureBytes(const std::string& bytes, const PictureOptions& options = {}) {
  PictureResult result;
  try {
    result.rows = RowsOf(ParseShape(bytes, "p", options, &result.notes));
  } catch (const InputError& error) {
    result.rows = error.what();
  }
  return result;
}

PictureResult ReadDrawn(std::string_view rows, const DrawingStyle& style,
                        const PictureOptions& options = {}) {
  return ReadPictureBytes(SavedAsPng(DrawnPicture(ShapeFromRows(rows), style)), options);
}

// `save` makes a file of a shape.
template <class Save>
void ExpectShapesReadBack(Save save) {
  for (int seed = 0; seed < SampleSize(40, 1000); ++seed) {
    Random random(seed);
    const Shape shape = RandomBlob(random, random.Between(15, 80));
    EXPECT_EQ(ReadPictureBytes(save(shape, random)).rows, RowsOf(shape)) << "seed " << seed;
  }
}

TEST(ShapePicture, SpritesInManyColoursReadOnAnyGround) {
  ExpectShapesReadBack([](const Shape& shape, Random& random) {
    const Rgba ground =
        std::array{kNoInk, kInkWhite, kInkNavy, Rgba{255, 0, 255, 255}}[random.Next() % 4];
    DrawingStyle style{.pitch_px = random.Chance(0.3) ? 1.0 : random.Between(4, 16),
                       .margin_cells = random.Between(ground == kNoInk ? 0 : 1, 2),
                       .ground = ground,
                       .inks = kSpriteInks};
    if (ground != kInkWhite) style.inks.push_back(kInkWhite);
    return SavedAsPng(DrawnPicture(shape, style));
  });
}

TEST(ShapePicture, AnyEnlargementReadsWithOrWithoutSmoothing) {
  for (const Resampling resampling :
       {Resampling::kNearest, Resampling::kAntialiased, Resampling::kBilinear}) {
    ExpectShapesReadBack([&](const Shape& shape, Random& random) {
      return SavedAsPng(DrawnPicture(shape, {.pitch_px = random.Uniform(4, 16),
                                             .margin_cells = random.Between(0, 2),
                                             .resampling = resampling}));
    });
  }
}

TEST(ShapePicture, AnEdgeInTheMiddleOfAPixelDoesNotHideAFineGrid) {
  const std::string rows =
      "..#..#..../.##.#####./..##.#...#/#..#######/####.#.#../..###...../...#......";
  EXPECT_EQ(ReadDrawn(rows, {.pitch_px = 4.25, .margin_cells = 2}).rows, rows);
}

TEST(ShapePicture, GridLinesOfAnyShadeAreLeftOut) {
  ExpectShapesReadBack([](const Shape& shape, Random& random) {
    const auto grey = static_cast<std::uint8_t>(std::clamp(random.Between(-40, 295), 0, 255));
    const double pitch_px = random.Chance(0.5) ? random.Between(6, 20) : random.Uniform(6, 20);
    return SavedAsPng(
        DrawnPicture(shape, {.pitch_px = pitch_px,
                             .margin_cells = random.Between(0, 2),
                             .inks = random.Chance(0.5) ? kSpriteInks : std::vector{kInkBlack},
                             .line_px = random.Between(1, pitch_px / 6),
                             .line = {grey, grey, grey, 255}}));
  });
}

TEST(ShapePicture, JpegNoiseChangesNothing) {
  ExpectShapesReadBack([](const Shape& shape, Random& random) {
    return SavedAsJpeg(
        DrawnPicture(shape, {.pitch_px = random.Uniform(8, 20),
                             .inks = random.Chance(0.5) ? kSpriteInks : std::vector{kInkBlack},
                             .line_px = random.Between(0, 1)}),
        random.Between(60, 95), random.Chance(0.5));
  });
}

TEST(ShapePicture, AChequeredGroundIsTransparent) {
  ExpectShapesReadBack([](const Shape& shape, Random& random) {
    const int pitch_px = random.Between(4, 20);
    const int square_px = random.Between(1, pitch_px);
    ColourBitmap picture =
        DrawnPicture(shape, {.pitch_px = 1.0 * pitch_px, .ground = kNoInk, .inks = kSpriteInks});
    for (int at = 0; at < std::ssize(picture.pixels); ++at) {
      const bool is_grey =
          (at % picture.width / square_px + at / picture.width / square_px) % 2 == 1;
      if (picture.pixels[at] == kNoInk)
        picture.pixels[at] = is_grey ? Rgba{204, 204, 204, 255} : kInkWhite;
    }
    return SavedAsPng(picture);
  });
}

TEST(ShapePicture, APlotOnWhiteIsNotReadAsARectangleWithoutAWord) {
  for (const double pitch_px : {20.0, 21.3}) {
    const ColourBitmap plot =
        DrawnPicture(ShapeFromRows("###/.#."),
                     {.pitch_px = pitch_px, .ground = kInkNavy, .inks = {{250, 230, 30, 255}}});
    ColourBitmap page{plot.width + 14, plot.height + 14};
    page.pixels.assign(page.width * page.height, kInkWhite);
    for (int y = 0; y < plot.height; ++y)
      std::copy_n(&plot.At(0, y), plot.width, &page.pixels[(y + 7) * page.width + 7]);
    const PictureResult result = ReadPictureBytes(SavedAsPng(page));
    EXPECT_EQ(result.rows, "#####/#####/#####/#####");
    EXPECT_THAT(result.notes, Contains(HasSubstr("crop the picture to that rectangle")));
    EXPECT_EQ(ReadPictureBytes(SavedAsPng(plot), {.light_tiles = true}).rows, "###/.#.");
  }
}

TEST(ShapePicture, OneTilePerPixelIsNotTakenForAGrid) {
  for (const int side : {9, 21}) {
    EXPECT_EQ(ReadDrawn(RowsOf(SpiralShape(side)), {}).rows, RowsOf(SpiralShape(side)));
  }
  for (const std::string_view rows :
       {"###########/#....#....#/#....#....#/#....#....#/#....#....#/###########/#....#....#/"
        "#....#....#/#....#....#/#....#....#/###########",
        "########......../########......../########......../################/########......../"
        "########......../########......../########........"}) {
    EXPECT_EQ(ReadDrawn(rows, {}).rows, rows);
  }
  ExpectShapesReadBack(
      [](const Shape& shape, Random&) { return SavedAsPng(DrawnPicture(shape, {})); });
}

TEST(ShapePicture, ASmallEnlargementIsReadAsItIsWithAWarning) {
  for (const double pitch_px : {2.0, 2.5, 3.0}) {
    const DrawingStyle style{.pitch_px = pitch_px, .margin_cells = 2};
    const PictureResult plain = ReadDrawn(kDrawnHeart, style);
    EXPECT_EQ(plain.rows, ReadDrawn(kDrawnHeart, style, {.pixels_per_tile = 1}).rows);
    EXPECT_GE(std::ranges::count(plain.rows, '#'), 4 * 27);
    EXPECT_THAT(plain.notes, Contains(HasSubstr(fmt::format("--pixels-per-tile {}", pitch_px))));
    EXPECT_EQ(ReadDrawn(kDrawnHeart, style, {.pixels_per_tile = pitch_px}).rows, kDrawnHeart);
  }
}

TEST(ShapePicture, WhatIsAmbiguousGetsItsCause) {
  EXPECT_THAT(ReadDrawn("###/#.#/###", {.inks = {kInkRed}}).notes,
              Contains(HasSubstr("read as holes")));
  EXPECT_THAT(ReadDrawn("###/#.#/###", {.ground = kNoInk, .inks = {kInkRed}}).notes, IsEmpty());
  EXPECT_THAT(ReadDrawn(kDrawnHeart, {.inks = {kInkBlack, {240, 240, 240, 255}}}).notes,
              Contains(HasSubstr("close to the ground")));
  const DrawingStyle on_navy{.ground = kInkNavy, .inks = {kInkRed}};
  EXPECT_EQ(ReadDrawn("#", on_navy).rows, "#");
  EXPECT_THAT(ReadDrawn("#", on_navy).notes, Contains(HasSubstr("--dark-tiles")));
  EXPECT_EQ(ReadDrawn("#", on_navy, {.dark_tiles = true}).rows, "###/#.#/###");

  ColourBitmap disc{100, 100};
  for (int at = 0; at < 100 * 100; ++at) {
    const double outside_px = std::hypot(at % 100 - 50, at / 100 - 50) - 40;
    const auto grey = static_cast<std::uint8_t>(255 * std::clamp(outside_px / 2, 0.0, 1.0));
    disc.pixels.push_back({grey, grey, grey, 255});
  }
  EXPECT_THAT(ReadPictureBytes(SavedAsPng(disc)).rows, HasSubstr("lie on no even grid"));
  for (Rgba& pixel : disc.pixels) pixel = pixel[0] < 128 ? kInkBlack : kInkWhite;
  EXPECT_THAT(ReadPictureBytes(SavedAsPng(disc)).notes, Contains(HasSubstr("shows no grid")));
}

TEST(ShapePicture, AJpegIsTurnedAsAViewerShowsIt) {
  const std::string stored =
      SavedAsJpeg(DrawnPicture(ShapeFromRows("###/#.."), {.pitch_px = 16}), 90);
  const std::array upright = {"###/#..",  "###/..#",  "..#/###",  "#../###",
                              "##/#./#.", "##/.#/.#", ".#/.#/##", "#./#./##"};
  for (char orientation = 1; orientation <= 8; ++orientation) {
    std::string exif(
        "\xFF\xE1\0\x22"
        "Exif\0\0MM\0\x2A\0\0\0\x08\0\x01\x01\x12\0\x03\0\0\0\x01\0?\0\0\0\0\0\0",
        36);
    exif[exif.find('?')] = orientation;
    EXPECT_EQ(ReadPictureBytes(std::string(stored).insert(2, exif)).rows, upright[orientation - 1]);
  }
}

TEST(ShapePicture, AJpegThatIsCutShortOrEndlessIsRefused) {
  const ColourBitmap heart = DrawnPicture(ShapeFromRows(kDrawnHeart), {.pitch_px = 20});
  const std::string whole = SavedAsJpeg(heart, 90);
  EXPECT_THAT(ReadPictureBytes(whole.substr(0, whole.size() * 3 / 4)).rows,
              HasSubstr("cannot be read"));
  std::string huge = whole;
  huge.replace(huge.find("\xFF\xC0") + 5, 4, "\x7F\x7F\x7F\x7F");
  EXPECT_THAT(ReadPictureBytes(huge).rows, HasSubstr("past the limit"));
  // A first scan, and nothing but copies of it.
  std::string scans = SavedAsJpeg(heart, 90, true);
  const std::size_t scan = scans.find("\xFF\xDA");
  scans.resize(scans.find("\xFF\xC4", scan));
  scans[scan + 13] = 0;  // It holds every bit, so that it may be repeated.
  const std::string again = scans.substr(scan);
  for (int copy = 0; copy < 100; ++copy) scans += again;
  EXPECT_THAT(ReadPictureBytes(scans + "\xFF\xD9").rows, HasSubstr("limit of 32 JPEG scans"));
}

TEST(ShapePicture, EachSavedHeartHas27Tiles) {
  for (const char* name :
       {"two-tone", "highlight", "black-grid", "grey-grid", "uneven", "smooth"}) {
    const auto path =
        SourcePath(fmt::format("tests/planner/files/shapes/cases/heart-{}.png", name));
    const bool is_uneven = name[0] == 'u' || name[0] == 's';
    for (const double pitch_px :
         {0.0, is_uneven ? 12.0 : 10.0, is_uneven ? 12.5 : 10.0, is_uneven ? 13.0 : 10.0}) {
      EXPECT_EQ(RowsOf(ReadShapeFile(path, {pitch_px})), kDrawnHeart) << name << pitch_px;
    }
  }
}

}  // namespace
}  // namespace tiltd
