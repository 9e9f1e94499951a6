// `tiltd analyze`: what kind of shape it is, how it comes apart, and how soon it can be made.
#include <fmt/core.h>

#include <nlohmann/json.hpp>

#include "daemon/cli/commands/planning/planning.hpp"
#include "daemon/cli/commands/planning/shape_to_build.hpp"
#include "daemon/cli/commands/planning/tree_text.hpp"
#include "daemon/cli/output.hpp"
#include "daemon/results/pictures/tree_picture.hpp"
#include "drivers/media/painting.hpp"
#include "planner/analysis/shape_analysis.hpp"
#include "planner/base/text_file.hpp"
#include "planner/factory/factory.hpp"

namespace tiltd {
namespace {

std::size_t OneByOneMoves(const Shape& shape) { return 4 * shape.cells.size() + 1; }

Json AnalysisJson(const Shape& shape, const ShapeAnalysis& analysis, const Decomposed& decomposed) {
  const auto& tree = decomposed.tree;
  const auto& cuts = analysis.column_cuts;
  const auto& envelopes = analysis.envelopes;
  const MoveBounds bounds = tree ? BoundsOnMoves(shape, *tree) : MoveBounds();
  return {{"tiles", shape.cells.size()},
          {"width", shape.width},
          {"height", shape.height},
          {"holes", analysis.holes},
          {"holes_convex", analysis.holes_convex},
          {"convex", analysis.convex()},
          {"column_convex", analysis.column_convex()},
          {"row_convex", analysis.row_convex()},
          {"convex_tiles", analysis.convex_tiles.size()},
          {"reflex_tiles", analysis.reflex_tiles.size()},
          {"decomposition_number", cuts ? Json(cuts->size()) : Json()},
          {"buildable", tree || decomposed.impossible ? Json(tree.has_value()) : Json()},
          {"tree_depth", tree ? Json(tree->depth()) : Json()},
          {"first_delivery_bound", tree ? Json(bounds.first_delivery) : Json()},
          {"period_bound", tree ? Json(bounds.period) : Json()},
          {"sequential_first_delivery", OneByOneMoves(shape)},
          {"cuts", cuts ? Json(*cuts) : Json()},
          {"upper_envelope", envelopes ? Json(envelopes->upper) : Json()},
          {"lower_envelope", envelopes ? Json(envelopes->lower) : Json()}};
}

std::string DescribeKind(const ShapeAnalysis& analysis) {
  if (analysis.convex()) return "convex";
  if (analysis.column_cuts) {
    return fmt::format("monotone in x (column convex), d(P) = {}", analysis.column_cuts->size());
  }
  if (analysis.row_cuts) {
    return fmt::format("monotone in y (row convex), d = {} between rows",
                       analysis.row_cuts->size());
  }
  if (analysis.holes == 0) return "not monotone, no holes";
  return fmt::format("not monotone, with {} hole{} {}convex", analysis.holes,
                     analysis.holes == 1 ? ", which is" : "s, which are",
                     analysis.holes_convex ? ""
                     : analysis.holes == 1 ? "not "
                                           : "not all ");
}

std::string DescribeShape(const ShapeAnalysis& analysis) {
  return fmt::format("Kind:    {}\nCorners: {} locally convex, {} locally reflex",
                     DescribeKind(analysis), analysis.convex_tiles.size(),
                     analysis.reflex_tiles.size());
}

void WriteTreePicture(const Decomposition& tree, const std::string& title,
                      const std::string& path) {
  std::vector<PieceNode> nodes;
  for (const Decomposition::Node& node : tree.nodes) {
    const std::span<const Cell> tiles = tree.TilesOf(node);
    nodes.push_back({{tiles.begin(), tiles.end()}, DescribePiece(node)});
    if (!node.leaf()) nodes.back().children = {node.first, node.second};
  }
  WritePicture(path, PictureOfTree(nodes, title));
}

ExitStatus RunAnalyze(const Arguments& arguments) {
  const Bonding bonding = BondingArgument(arguments);
  const CutStyle style = CutStyleArgument(arguments);
  const ShapeToBuild read = ReadShapeToBuild(arguments);
  const Shape& shape = read.shape;
  const ShapeAnalysis analysis = AnalyzeShape(shape);
  const Decomposed decomposed = Decompose(shape, bonding, style);
  if (arguments.Has("--picture") && decomposed.tree) {
    WriteTreePicture(*decomposed.tree, DisplayName(arguments.Text("SHAPE")),
                     arguments.Text("--picture"));
  } else if (arguments.Has("--picture")) {
    Warn("no picture was written, as the shape has no tree");
  }
  if (arguments.json()) {
    PrintJson(WithShapeKeys(AnalysisJson(shape, analysis, decomposed), read));
    return ExitStatus::kGood;
  }
  Say(arguments, DescribeShape(analysis));
  if (!decomposed.tree) {
    Say(arguments, fmt::format("Factory: {}\n{}", ExplainRefusal(shape, decomposed), kRepairHint));
    return ExitStatus::kGood;
  }
  const MoveBounds bounds = BoundsOnMoves(shape, *decomposed.tree);
  Say(arguments,
      fmt::format("Moves:   first copy by move {}, then one within every {}; one tile at "
                  "a time takes 4N+1 = {}\n\nDecomposition tree, depth {}:\n{}",
                  bounds.first_delivery, bounds.period, OneByOneMoves(shape),
                  decomposed.tree->depth(), DrawTree(*decomposed.tree)));
  return ExitStatus::kGood;
}

}  // namespace

Command AnalyzeCommand() {
  return {
      "analyze", "Show how a shape comes apart, and how many moves it takes to make.",
      WithCutOptions({{"--picture", "FILE", "Draw the decomposition tree as .png, .svg or .pdf."}}),
      RunAnalyze};
}

}  // namespace tiltd
