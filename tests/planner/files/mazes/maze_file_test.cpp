// Mazes read alike however they were written, and what is unclear is said or refused.
#include "planner/files/mazes/maze_file.hpp"

#include <fmt/format.h>
#include <gmock/gmock.h>

#include "planner/files/cutter/cutter_files.hpp"
#include "tests/support/paths.hpp"
#include "tests/support/plain_stepper.hpp"
#include "tests/support/samples.hpp"

namespace tiltd {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;

std::string MazeRows(const Board& board) {
  return fmt::to_string(fmt::join(DrawBoard(board, board.tiles), "/"));
}

std::string ReadMazeRows(const std::string& bytes, const MazeOptions& options = {}) {
  return MazeRows(ParseMaze(bytes, "m", options).plan.board);
}

std::vector<std::string> MazeWarnings(const std::string& bytes, const MazeOptions& options = {}) {
  return ParseMaze(bytes, "m", options).remarks.warnings;
}

std::string MazeRefusal(const std::string& bytes, const MazeOptions& options = {}) {
  return RefusalOf([&] { ParseMaze(bytes, "m", options); });
}

struct MatrixSpelling {
  std::string start, between, row_break, end;
  std::string value = "{}";
};

std::string SpellMatrix(const std::string& rows, const MatrixSpelling& spelling) {
  std::string text = spelling.start;
  for (std::size_t at = 0; at < rows.size(); ++at) {
    if (rows[at] == '/') {
      text += spelling.row_break;
      continue;
    }
    if (at > 0 && rows[at - 1] != '/') text += spelling.between;
    text += fmt::format(fmt::runtime(spelling.value), std::string_view(".#RB").find(rows[at]));
  }
  return text + spelling.end;
}

TEST(MazeMatrix, RandomMazesComeBackFromEverySpelling) {
  const std::vector<MatrixSpelling> spellings = {
      {"", ",", "\n", "\n"},
      {"sep=;\r\n", ";", "\r\n", "", "{},00"},
      {"", "\t", "\r", "\r\r"},
      {",,\n,", ",", ",\n,", ",\n,,\n", "\"{}\""},
      {"", "", "\n", ""},
      {"# Saved by savetxt\n", " ", "\n", "\n", "{}.000000000000000000e+00"},
      {"   ", "   ", ";\n   ", ";"},
      {"path=[...\n", " ", ";  % a row\n", ";];"},
      {"A = [", ", ...\n", "; ", "]"},
      {"function f()\n% [] = f(path)\nG.map = [1,1,1; .5,0,0];\ns = '[';\nG.game = uint8([\n", ",",
       ",\n", "\n]);\nstep = -[0,1];\nend\n"},
      {"import numpy as np\nmaze = np.array([[", ", ", "],  # a row\n  [", "]], dtype=int)\n"},
      {"[[", "\n ", "]\n [", "]]", "{}."},
      {"{\"size\": [3, 4], \"maze\": [[", ",", "],[", "]]}"},
      {"int maze[9][9] = {\n  {", ", ", "}, /* a row */\n  {", "},\n};"},
  };
  for (int seed = 0; seed < SampleSize(40, 2000); ++seed) {
    Random random(seed);
    const std::string rows = Replaced(MazeRows(RandomBoard(random, 14)), "O", ".");
    if (rows.find('/') < 5 || std::ranges::count(rows, '/') < 4) continue;
    for (const MatrixSpelling& spelling : spellings) {
      const std::string text = SpellMatrix(rows, spelling);
      ASSERT_EQ(ReadMazeRows(text), rows) << text;
      ASSERT_EQ(ReadMazeRows(AsUtf16(text)), rows) << text;
      ASSERT_THAT(MazeWarnings(text), IsEmpty()) << text;
    }
  }
}

TEST(MazeMatrix, LeavesOutTitlesAndNumbersAroundATableAndSaysSo) {
  for (const char* text :
       {"Maze 3 of May\n1,0,2\n1,3,0\n", "a,b,c\n1,0,2\n1,3,0\n", ",0,1,2\n0,1,0,2\n1,1,3,0\n",
        "\"\",\"V1\",\"V2\",\"V3\"\n\"1\",1,0,2\n\"2\",1,3,0\n", "1 0 2\n1 3 0\n\nDrawn in May\n",
        "2 3\n1 0 2\n1 3 0\n"}) {
    EXPECT_EQ(ReadMazeRows(text), "#.R/#B.") << text;
    EXPECT_THAT(MazeWarnings(text), testing::Contains(HasSubstr("taken as"))) << text;
  }
  EXPECT_EQ(ReadMazeRows("A =\n\n Columns 1 through 2\n\n 1  0\n 1  3\n\n Column 3\n\n 2\n 0\n"),
            "#.R/#B.");
  EXPECT_EQ(ReadMazeRows("  0 1 2\n0 1 0 2\n1 1 3 0\n2 1 1 1\n3 0 0 1"), "#.R/#B./###/..#");
  EXPECT_EQ(ReadMazeRows("A B\n0 1 0\n1 1 3\n2 2 0"), "#./#B/R.");
  EXPECT_EQ(ReadMazeRows("My maze\n0 1 0\n1 1 3\n2 2 0"), ".#./##B/RR.");
  EXPECT_EQ(ReadMazeRows("RB\n##"), "RB/##");
  EXPECT_EQ(ReadMazeRows("a,1,0\nb,1,3\nc,2,0"), "#./#B/R.");
  EXPECT_EQ(ReadMazeRows("0,1,2,3,4\n1,0,0,0,1\n1,1,1,1,1"), "#...#/#####");
  EXPECT_THAT(MazeWarnings("0,1,2\n1,0,0"), ElementsAre(HasSubstr("if it numbers the columns")));
}

TEST(MazeMatrix, TakesEmptyCellsAndTheSymbolsOfABoard) {
  EXPECT_EQ(ReadMazeRows("1,1,1\n,,\n1,,2\n"), "###/.../#.R");
  EXPECT_THAT(MazeWarnings("1,0,1\n1,,2\n"), ElementsAre(HasSubstr("first in line 2")));
  EXPECT_EQ(ReadMazeRows("#R.#\n#bO#\n"), "#R.#/#BO#");
  for (const char* text :
       {"#R #\n# B#\n", "XR.X\nX.BX", "█R·█\n█·B█", "maze = ['#R.#', '#.B#']",
        "[1,2,0,1]\n[1,0,3,1]", "1 2 0 1; 1 0 3 1", "1201;\n1031;", "1\t2\t\t1\n1\t\t3\t1"}) {
    EXPECT_EQ(ReadMazeRows(text), "#R.#/#.B#") << text;
  }
  EXPECT_EQ(ReadMazeRows("1\t1\n\t\n1\t\n"), "##/../#.");
  EXPECT_THAT(MazeWarnings("1,0\n,\n1,1"), ElementsAre(HasSubstr("left out empty rows")));
  EXPECT_THAT(MazeWarnings("1,0\n1,1\n\n1,1\n0,1"), ElementsAre(HasSubstr("m:4: the blank line")));
  EXPECT_THAT(MazeWarnings("p = [1 1; 1 2; 2 2]"), ElementsAre(HasSubstr("a list of cells")));
  EXPECT_EQ(ReadMazeRows("1 0 2\n0 0 1", {.invert = true}), ".#R/##.");
}

TEST(MazeMatrix, ChoosesAmongSeveralAndSaysWhatTheCodeWouldChange) {
  const std::string code = "small = [1 0; 0 1];\nlarge = [1 0 0; 0 2 1];\n";
  EXPECT_EQ(ReadMazeRows(code), "#../.R#");
  EXPECT_THAT(MazeWarnings(code), ElementsAre(HasSubstr("another at line 1; --matrix")));
  EXPECT_EQ(ReadMazeRows(code, {.matrix = "small"}), "#./.#");
  EXPECT_EQ(ReadMazeRows(code, {.matrix = "1"}), "#./.#");
  EXPECT_THAT(MazeRefusal(code, {.matrix = "other"}), HasSubstr("no matrix with the name"));
  EXPECT_THAT(MazeWarnings("A = [1 0; 0 1];\nA(1,2) = 3;"),
              ElementsAre(HasSubstr("'A(1,2) = 3;'")));
  EXPECT_EQ(ReadMazeRows("A = [1 0; 2 1]';"), "#R/.#");
  EXPECT_EQ(ReadMazeRows("a = np.array([[1, 0], [2, 1]], dtype=int).T"), "#R/.#");
  for (const char* changed :
       {"A = flipud([1 0; 2 1]);", "A = repmat([1 0; 2 1], 2, 2)", "A = ~[1 0; 2 1]",
        "A = 1 - [1 0; 2 1]", "A = [1 0; 2 1] == 0", "A = [1 0; 2 1]; A(1) = 0;",
        "A = [1 0; 2 1];\nif x, A(2,:) = 1; end", "A(2:3,1:2) = [1 0; 2 1]",
        "a = np.array([[1, 0], [2, 1]])[::-1]", "a = [[1, 0], [2, 1]]\na.reverse()",
        "a = np.array([[1, 0], [2, 1]])\na *= 2", "a = np.kron(b, [[1, 0], [2, 1]])"}) {
    EXPECT_EQ(ReadMazeRows(changed), "#./R#") << changed;
    EXPECT_THAT(MazeWarnings(changed), ElementsAre(HasSubstr("no code is run"))) << changed;
  }
  EXPECT_THAT(MazeWarnings("A = [1 0; 2 1];\nB = A(1,:) == 0; % A = 1\nif A == 1, end"), IsEmpty());
  EXPECT_NE(MazeRefusal("G.colormap = [1,1,1; 0,0,0; 1,0,0];\nA = dlmread(path);"), "(accepted)");
}

TEST(MazeMatrix, RefusesAFaultWithItsLine) {
  const std::vector<std::pair<std::string, std::string>> cases = {
      {"1,1,1\n1,4,1\n", "m:2: '4' in column 2"},
      {"1,l,1\n1,0,1\n", "m:1: 'l' in column 2"},
      {"1,1,1\n7,0,1\n", "m:2: '7' in column 1"},
      {"1,1,1\n1,0\n", "m:2: this row has 2 values"},
      {"1,1\n1,0\nThe next\n1,1\n", "m:3: 'The next' lies between"},
      {"A = [1 1 1\n1 0.5 1];\nB = [1 0; 0 1];", "m:2: '0.5' in column 2"},
      {"A = [1 1 1\n1 ones(1,2)];", "m:2: 'ones'"},
      {"A = [1 1 1\n1 0 1\n", "never closed"},
      {"[[1 1 ... 1 1]\n [1 0 ... 0 1]]", "m:1: '...' stands for values that were left out"},
  };
  for (const auto& [text, cause] : cases) EXPECT_THAT(MazeRefusal(text), HasSubstr(cause));
}

TEST(MazeMatrix, ReadsWhatNumpySaves) {
  using std::string_literals::operator""s;
  const auto saved = [](const std::string& type, const std::string& order,
                        const std::string& data) {
    const std::string header =
        "{'descr': '" + type + "', 'fortran_order': " + order + ", 'shape': (2, 3), }\n";
    return "\x93NUMPY\1\0"s + static_cast<char>(header.size()) + '\0' + header + data;
  };
  EXPECT_EQ(ReadMazeRows(saved("|u1", "False", "\1\0\2\1\3\0"s)), "#.R/#B.");
  EXPECT_EQ(ReadMazeRows(saved("<i2", "True", "\1\0\1\0\0\0\3\0\2\0\0\0"s)), "#.R/#B.");
  const std::array<double, 6> numbers = {1, 0, 2, 1, 3, 0};
  const std::string bytes(reinterpret_cast<const char*>(numbers.data()), sizeof numbers);
  EXPECT_EQ(ReadMazeRows(saved("<f8", "False", bytes)), "#.R/#B.");
  EXPECT_THAT(MazeRefusal(saved("|i1", "False", "\1\0\2\1\xFF\0"s)), HasSubstr("row 2: '-1'"));
  EXPECT_THAT(MazeRefusal(saved("<f8", "False", "\1")), HasSubstr("not a whole NumPy array"));
}

TEST(MazeFile, TellsAnUnknownFileWhatIsRead) {
  const std::vector<std::pair<std::string, std::string>> cases = {
      {"Dear all,\nthe rig is free on 2 May.\n", "holds no maze"},
      {"", "is empty"},
      {std::string("\0\0\0\0\xFF", 5), "neither text nor"},
      {"%PDF-1.5", "pdftocairo"},
      {"<html></html>", "root is 'html'"},
      {std::string(kBarPlan), "a plan already"},
  };
  for (const auto& [bytes, cause] : cases) {
    EXPECT_THAT(MazeRefusal(bytes), HasSubstr(cause));
    EXPECT_THAT(MazeRefusal(bytes), testing::ContainsRegex("matrix.*picture.*DXF or SVG.*Tumble"));
  }
}

TEST(MazeCutterFile, ExportAndImportGiveTheSameWallsAndOutlet) {
  for (int seed = 0; seed < SampleSize(300, 20'000); ++seed) {
    Random random(seed);
    Board board = RandomBoard(random, 12);
    board.tiles.clear();
    for (Ground& ground : board.ground)
      ground = random.Chance(seed % 4 * 0.3) ? Ground::kWall : ground;
    CutSettings settings{.tile_mm = random.Uniform(0.4, 6), .with_base = random.Chance(0.8)};
    settings.clearance_mm = settings.tile_mm * 0.1 * random.Between(0, 8);
    settings.kerf_mm = random.Chance(0.2) ? 0 : random.Uniform(0, 0.2);
    settings.margin_mm = settings.clearance_mm / 2 + random.Uniform(0.1, 8);
    const CutPage page = LayOutSheets(board, settings);
    const std::string rows = Replaced(MazeRows(board), "O", settings.with_base ? "O" : ".");
    for (const std::string& text : {FormatCutDxf(page), FormatCutSvg(page)}) {
      const MazeImport imported = ParseMaze(text, "m");
      ASSERT_EQ(MazeRows(imported.plan.board), rows) << seed;
      ASSERT_THAT(imported.remarks.warnings, IsEmpty()) << seed;
    }
  }
}

TEST(MazeCutterFile, ReadsOursWithoutTheNoteOfItsSizes) {
  for (int seed = 0; seed < SampleSize(100, 5000); ++seed) {
    Random random(seed);
    Board board = RandomBoard(random, 12);
    board.tiles.clear();
    board.Set({0, 0}, Ground::kFree);
    const double tile_mm = std::array{0.5, 1.0, 2.88, 5.0}[seed % 4];
    const CutPage page = LayOutSheets(
        board,
        {.tile_mm = tile_mm, .clearance_mm = tile_mm / 5, .margin_mm = UsualMargin_mm(tile_mm)});
    for (const std::string& text : {FormatCutDxf(page), FormatCutSvg(page)}) {
      ASSERT_EQ(ReadMazeRows(Replaced(text, "tiltd sizes", ""), {.cut = {tile_mm}}),
                MazeRows(board))
          << seed;
    }
  }
}

TEST(MazeCutterFile, RefusesTheBaseAloneAndAnotherTile) {
  Board board = MakeBoard(9, 7, Ground::kFree);
  for (const Cell cell : {Cell{1, 1}, {3, 2}, {6, 5}}) board.Set(cell, Ground::kWall);
  EXPECT_THAT(MazeRefusal(FormatCutDxf(LayOutSheets(board, {.with_walls = false}))),
              HasSubstr("is the base"));
  EXPECT_THAT(MazeRefusal(FormatCutSvg(LayOutSheets(board, {.tile_mm = 3})), {.cut = {2.5}}),
              HasSubstr("made with --tile 3"));
}

}  // namespace
}  // namespace tiltd
