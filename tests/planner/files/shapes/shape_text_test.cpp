// Shapes in source code, in lists of cells and under titles; and boards pasted from a spreadsheet.
#include <fmt/format.h>
#include <gmock/gmock.h>

#include "planner/files/plan_file.hpp"
#include "planner/files/shapes/shape_file.hpp"
#include "tests/support/paths.hpp"
#include "tests/support/sample_shapes.hpp"
#include "tests/support/samples.hpp"

namespace tiltd {
namespace {

using testing::Contains;
using testing::HasSubstr;

using WrittenRows = std::vector<std::vector<std::string>>;

// The rows, or the refusal.
std::string ReadShapeText(const std::string& text, std::vector<std::string>* notes = nullptr) {
  try {
    return RowsOf(ParseShape(text, "s", {}, notes));
  } catch (const InputError& error) {
    return error.what();
  }
}

std::string TextCasePath(const std::string& name) {
  return SourcePath("tests/planner/files/shapes/cases/" + name);
}

WrittenRows MatrixValues(const Shape& shape, const char* tile = "1", const char* gap = "0") {
  WrittenRows rows(shape.height, std::vector<std::string>(shape.width, gap));
  for (const Cell cell : shape.cells) rows[cell.y][cell.x] = tile;
  return rows;
}

WrittenRows TransposedValues(const WrittenRows& rows) {
  WrittenRows columns(rows[0].size());
  for (const auto& row : rows) {
    for (std::size_t x = 0; x < row.size(); ++x) columns[x].push_back(row[x]);
  }
  return columns;
}

WrittenRows PairValues(const Shape& shape, Random& random) {
  const Cell offset{random.Between(-20, 20), random.Between(2, 20)};
  WrittenRows rows;
  for (const Cell cell : shape.cells) {
    rows.push_back({std::to_string(cell.y + offset.y), std::to_string(cell.x + offset.x)});
    std::swap(rows.back(), rows[random.Next() % rows.size()]);
  }
  return rows;
}

struct TextForm {
  std::string_view before, between_values, between_rows, after;

  [[nodiscard]] std::string Write(const WrittenRows& rows) const {
    std::vector<std::string> lines;
    for (const auto& row : rows) lines.push_back(fmt::to_string(fmt::join(row, between_values)));
    return fmt::format("{}{}{}", before, fmt::join(lines, between_rows), after);
  }
};

constexpr std::array<TextForm, 23> kTextForms = {{
    {"part = [...\n  ", " ", ";\n  ", ";];\n"},
    {"part = [", ", ", "; ... next\n  ", "];  % done"},
    {"part = [", " ...\n ", "\n", "]"},
    {"parts(:,:,2)=[...\n", ",", ",\n", ",];"},
    {"function p = part()\n% old: p = [1 1];\nif nargin < 1\n  p = [", " ", "; % row\n",
     "];\nend\n"},
    {"p = uint8([[", " ", "];[", "]]);"},
    {"import numpy as np\np = np.array([[", ", ", "],  # row\n  [", "]], dtype=np.int8)\n"},
    {"p = numpy.array(\n  [\n    [", ", ", "],\n    [", "],\n  ],\n  dtype=int,\n)\n"},
    {"[[", ". ", ".]\n [", ".]]"},
    {"p = [(", ", ", "), (", ")]"},
    {"int p[9][9] = {{", ",", "},{", "}};"},
    {"{\"cells\": [[", ",", "],[", "]]}"},
    {"", " ", "\n", "\n"},
    {"function f(p)\nif nargin < 1\n  p = [", " ", ";",
     "];\nend\nd = ['d';'l'];\nG.colormap = [1,1,1; 0,0,0; 1,0,0];\nall = [];\n[ok, q] = "
     "find(p);\nstep = [0,1];\n"},
    {"%{\np = [1 1; 1 1];\n%}\nclc; p = [", " ", "; ", "]; spy(p)"},
    {">>> p\narray([[", ", ", "],\n  [", "]], dtype=uint8)\n>>> "},
    {"- [", ", ", "]\n- [", "]\n"},
    {">> p\n\np =\n\n  ", "  ", "\n  ", "\n\nSaved in May\n>> "},
    {"Part 7; second try,,\n,,\n", ",", "\n", "\n"},
    {"Teil für Maß 1\n", ";", "\r\n", "\r\n"},
    {"Var1\tVar2\tVar3\n", "\t", "\n", "\n"},
    {"# B\n", " ", "\n", ""},
    {"```csv\n", ",", "\n", "\n```\n"},
}};

TEST(ShapeText, MatricesAndListsReadBackFromEveryForm) {
  for (int seed = 0; seed < SampleSize(60, 3000); ++seed) {
    Random random(seed);
    const Shape shape = RandomBlob(random, random.Between(12, 40));
    if (shape.cells.size() == 1U * shape.width * shape.height) continue;
    for (const WrittenRows& rows : {MatrixValues(shape), PairValues(shape, random)}) {
      for (const TextForm& form : kTextForms) {
        EXPECT_EQ(ReadShapeText(form.Write(rows)), RowsOf(shape)) << form.Write(rows);
      }
      for (const TextForm& form : {TextForm{"p =[", ", ", ", ;...\n", ", ]';"},
                                   TextForm{"np.array([[", ",", "],[", "]]).T"}}) {
        const std::string text = form.Write(TransposedValues(rows));
        EXPECT_EQ(ReadShapeText(text), RowsOf(shape)) << text;
      }
    }
  }
}

TEST(ShapeText, LabelsOfRowsAndColumnsAreLeftOutWithAWord) {
  for (int seed = 0; seed < SampleSize(1000, 3000); ++seed) {
    Random random(seed);
    const Shape shape = RandomBlob(random, random.Between(20, 40));
    const bool marks = random.Chance(0.5);
    WrittenRows rows = MatrixValues(shape, marks ? "x" : "1", marks ? "" : "0");
    const int first = random.Between(0, 1);
    const bool letters = random.Chance(0.5);
    std::vector<std::string>& headings = *rows.emplace(rows.begin());
    for (int x = 0; x < shape.width; ++x) {
      headings.push_back(letters ? std::string(1, 'A' + x) : std::to_string(first + x));
    }
    for (int y = random.Chance(0.5) ? 0 : shape.height + 1; y <= shape.height; ++y) {
      rows[y].insert(rows[y].begin(), y == 0 ? "" : std::to_string(first + y - 1));
    }
    const std::string text = TextForm{"", random.Chance(0.5) ? "," : "\t", "\n", "\n"}.Write(rows);
    std::vector<std::string> notes;
    EXPECT_EQ(ReadShapeText(text, &notes), RowsOf(shape)) << text;
    EXPECT_THAT(notes, Contains(HasSubstr("headings"))) << text;
  }
}

TEST(ShapeText, ALabelAboveADrawingIsNoTile) {
  Random random(1);
  for (const std::string label :
       {"# B", "# R", "# X", "# 1", "# A", "B", "7", "Box", "x:", "Letter B\n========", "形状"}) {
    const Shape shape = RandomBlob(random, 20);
    std::vector<std::string> notes;
    EXPECT_EQ(ReadShapeText(label + "\n" + RowsOf(shape, '\n'), &notes), RowsOf(shape)) << label;
    EXPECT_THAT(notes, Contains(HasSubstr("s:1: '" + label.substr(0, label.find('\n')))));
  }
  EXPECT_EQ(ReadShapeText("B\nRB"), "#./##");
  EXPECT_EQ(ReadShapeText("R##\n#"), "###/#..");
}

TEST(ShapeText, HeadingsSayWhichNumberIsTheRow) {
  for (const char* text :
       {"x,y\n0,0\n1,0", "# x y\n0 0\n1 0", "Row;Col\n0;0\n0;1", ",r,c\n0,5,5\n1,5,6",
        "[(0, 0), (0, 1)]", "row,col,colour\n1,1,red\n1,2,blue", "id;note;Y;X\n1;a b;0;0\n2;;0;1",
        "row,col,tile\n0,0,1\n0,1,1"}) {
    EXPECT_EQ(ReadShapeText(text), "##") << text;
  }
  std::vector<std::string> notes;
  EXPECT_EQ(ReadShapeText("[0 0; 0 1; 1 1]", &notes), ".#/##");
  EXPECT_EQ(ReadShapeText("[4 4; 4 5; 4 4]", &notes), "##");
  EXPECT_THAT(notes, testing::ElementsAre(HasSubstr("if it is a list of cells"),
                                          HasSubstr("its row and then its column"),
                                          HasSubstr("only 2 are different")));
}

TEST(ShapeText, WhatCouldBeMisreadIsRefusedWithItsCause) {
  const std::vector<std::pair<std::string, std::string>> cases = {
      {"A = [1 1; 0 1];\nB = [1 1; 1 1];", "s:2: a second matrix"},
      {"[[[1,1],[0,1]],[[1,1],[1,1]]]", "s:1: a second matrix"},
      {"A = [1 1; 0 1];\nA(2,1) = 1;", "s:2: 'A(2,1) = 1;' may change the values"},
      {"A = flipud([1 1; 0 1])", "'flipud' may change the values"},
      {"A = [1 1; 0 1] * 0", "'* 0' may change the values"},
      {"A = [1 1\n0 1", "never closed"},
      {"[[1 1 ... 1 1]\n [1 1 ... 1 1]]", "values that were left out"},
      {"xxo\nxxx", "s:1: 'o' in column 3"},
      {".o.\n###", "s:1: 'o' in column 2"},
      {"1,l,1\n1,1,1", "s:1: 'l' in column 2"},
      {"1,1,1\n0,1,0\nsum,2,1", "s:3: 'sum' in column 1"},
      {"1,2\n2,1\n1,2", "'2' in column 2"},
      {"1,1,1\n1,2,1", "'tiltd import' if this is a maze"},
      {"row,col\n1,1\nNaN,1", "s:3: this is a list of cells, but here it has no pair"},
      {"5,5\n5,6\n,7", "s:3: this is a list of cells, but here it has no pair"},
      {"[1 1; 2000000 1]", "past the limit"},
  };
  for (const auto& [text, cause] : cases) EXPECT_THAT(ReadShapeText(text), HasSubstr(cause));
}

TEST(ShapeText, OtherMarksAndRemarksDoNoHarm) {
  for (const char* text :
       {"255,255,255\n0,255,0", "2 3 2\n0 2 0", "1,1;1,2;1,3;2,2", "2 3\n1 1 1\n0 1 0",
        "| 1 | 1 | 1 |\n|---|---|---|\n| 0 | 1 | 0 |", "###\n.#.\n\nThe letter T",
        "T (4)\n###\n.#.", "Size [mm\n1,1,1\n0,1,0", "t = '''\n###\n.#.\n'''"}) {
    EXPECT_EQ(ReadShapeText(text), "###/.#.") << text;
  }
}

TEST(ShapeText, RowsThatStandApartAreNotJoinedWithoutAWord) {
  std::vector<std::string> notes;
  EXPECT_EQ(ReadShapeText("##\n\n#.\n\n##\n", &notes), "##/#./##");
  EXPECT_THAT(notes, testing::IsEmpty());
  EXPECT_EQ(ReadShapeText("##\n#.\n\n##\n", &notes), "##/#./##");
  EXPECT_THAT(notes, testing::ElementsAre(HasSubstr("s:4: the blank line above")));
  EXPECT_THAT(ReadShapeText("1\t1\n\t\n1\t1"), HasSubstr("not connected"));
  EXPECT_THAT(ReadShapeText("[[1 1]\n [1 2]\n ...\n [1 3]]"), HasSubstr("left out"));
}

TEST(ShapeText, AMatrixIsChosenByItsNameOrLineEvenInAComment) {
  const std::string code =
      "a = [1 1; 1 0];\nb = [1 1; 0 1];\n%  a = [5 5; 5 6; ... bar\n% 5 7];\nb(1) = 0;\n";
  std::vector<std::string> notes;
  const auto read = [&](std::string_view matrix) {
    return RowsOf(ParseShape(code, "s", {}, &notes, matrix));
  };
  EXPECT_THAT(ReadShapeText(code), HasSubstr("--matrix"));
  EXPECT_EQ(read("a"), "##/#.");
  EXPECT_EQ(read("3"), "###");
  EXPECT_EQ(read("b"), "##/.#");
  EXPECT_THAT(notes.back(), HasSubstr("'b(1) = 0;'"));
}

TEST(ShapeText, EachSavedFileHasItsFourTiles) {
  for (const auto& [name, rows] : {std::pair{"continuation.m", "###/.#."},
                                   {"coordinates.m", "###/.#."},
                                   {"numpy.txt", "###/.#."},
                                   {"header.csv", ".#./###"},
                                   {"labelled.txt", "###/#.."}}) {
    EXPECT_EQ(RowsOf(ReadShapeFile(TextCasePath(name))), rows) << name;
  }
}

TEST(ShapeText, PiecesAreDrawnWithTheCornersAtWhichTheyTouch) {
  EXPECT_THAT(
      RefusalOf([] { ReadShapeFile(TextCasePath("letter-o.txt")); }),
      HasSubstr("\n  .X#X.\n  X...X\n  #...#\n  #...#\n  #...#\n  X...X\n  .X#X.\nAt each X, "
                "pieces touch only at a corner"));
}

TEST(PastedBoard, ReadsLikeTheCleanOne) {
  EXPECT_EQ(ReadPlanFile(TextCasePath("tabbed-board.yaml")),
            ParsePlan("format: 1\nmoves: r\nboard: |\n  R..\n  ##.\n", "clean"));
  for (int seed = 0; seed < SampleSize(100, 3000); ++seed) {
    Random random(seed);
    const Shape target = RandomBlob(random, 6);
    WrittenRows board(random.Between(1, 6), std::vector<std::string>(random.Between(3, 6)));
    for (auto& row : board) {
      for (std::string& cell : row) cell = "#..RBO"[random.Next() % 6];
    }
    board[0][0] = board[0][1] = "#";
    board[0][2] = ".";
    const auto plan = [&](std::string_view between, std::string_view gap,
                          std::string_view in_target) {
      return ParsePlan(
          TextForm{"format: 1\nmoves: r\ntarget: |\n  ", in_target, "\n  ", "\n"}.Write(
              MatrixValues(target, "#", ".")) +
              Replaced(TextForm{"board: |\n  ", between, "\n  ", "\n"}.Write(board), ".", gap),
          "plan");
    };
    for (const auto& [between, gap] :
         {std::pair{"\t", "."}, {"\t", ""}, {",", "."}, {";", ""}, {" ", "."}}) {
      EXPECT_EQ(plan(between, gap, "\t"), plan("", ".", "")) << seed << between << gap;
    }
  }
}

TEST(PastedBoard, ACellThatIsUnclearIsRefused) {
  for (const auto& [rows, cause] :
       {std::pair{"  R\t\t.\n  #\t#\t.\n",
                  "plan:4: the board has tabs between its cells, but cell 2 of this row is empty"},
        {"  R\t.\t.\n  ##\t.\n",
         "plan:5: the board has tabs between its cells, but cell 1 of this row is '##'"},
        {"  R\t.\n#\t.\n", "plan:5: this row is not indented"},
        {"  # #\n  # #\n", "' ' in column 2 is not a board cell"}}) {
    const std::string text = std::string("format: 1\nmoves: r\nboard: |\n") + rows;
    EXPECT_THAT(RefusalOf([&] { ParsePlan(text, "plan"); }), HasSubstr(cause));
  }
}

}  // namespace
}  // namespace tiltd
