// How small and how soon the planner's factories are, and how quickly it finds them.
#include <benchmark/benchmark.h>
#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "planner/base/text.hpp"
#include "planner/base/text_file.hpp"
#include "planner/factory/factory.hpp"
#include "planner/files/plan_file.hpp"
#include "planner/files/shapes/shape_file.hpp"
#include "tests/bench/table.hpp"
#include "tests/support/process.hpp"
#include "tests/support/sample_shapes.hpp"

namespace tiltd {
namespace {

double CellsOfBoard(const Factory& factory) {
  return static_cast<double>(factory.plan.board.ground.size());
}

// Returns false, and says so in the table, where the authors' data is absent.
bool HasAuthorsData(benchmark::State& state, const std::string& what) {
  if (std::filesystem::exists(OutsideData())) return true;
  ReportRow({what, "", "not measured: set TILTD_DATA to the authors' data", false});
  state.SkipWithError("needs the authors' data");
  return false;
}

// How many times better, for each of some shapes.
struct Gains {
  std::vector<double> each;

  [[nodiscard]] double Mean() const {
    double log_sum = 0;
    for (const double gain : each) log_sum += std::log(gain);
    return std::exp(log_sum / std::ssize(each));
  }
  [[nodiscard]] std::string Text() const {
    return fmt::format("{:.1f}× over {} shapes, from {:.1f}× to {:.1f}×", Mean(), each.size(),
                       std::ranges::min(each), std::ranges::max(each));
  }
};

// The generator's area grows much faster than a shape, so its large shapes lift the mean.
void AgainstTheSequentialGenerator(benchmark::State& state) {
  const std::string what = "Area for 12 copies of the 2017 generator's shapes";
  if (!HasAuthorsData(state, what)) return;
  const std::string table = ReadText(OutsideData("sequential-factories.csv"), kMebibyte);
  std::vector<std::string_view> rows = SplitLines(table);
  rows.erase(rows.begin());
  constexpr double kMostTilesOfSmallShape = 9;
  Gains area;
  Gains small_area;
  Gains unsearched_area;
  Gains delivery;
  Gains small_delivery;
  while (state.KeepRunning()) {
    for (const std::string_view row : rows) {
      const std::vector<std::string_view> fields = SplitAt(row, ",");
      const auto number = [&](int field) { return ParseNumber(fields.at(field)).value(); };
      const Shape shape = ReadShapeFile(OutsideData("shapes") / fields[0]);
      const Factory factory = PlanFactory(shape, {.rules = {12}});
      const double their_area = number(2) * number(3);
      area.each.push_back(their_area / CellsOfBoard(factory));
      unsearched_area.each.push_back(
          their_area / CellsOfBoard(PlanFactory(shape, {.rules = {12}, .effort = 0})));
      delivery.each.push_back(number(4) / factory.first_delivery);
      if (number(1) > kMostTilesOfSmallShape) continue;
      small_area.each.push_back(area.each.back());
      small_delivery.each.push_back(delivery.each.back());
    }
  }
  ReportRow({what, "geometric mean 20× smaller, none larger",
             fmt::format("{}; {:.1f}× without search", area.Text(), unsearched_area.Mean()),
             area.Mean() >= 20 && std::ranges::min(area.each) >= 1});
  ReportRow({"Area, for those of up to 9 tiles", "geometric mean 5× smaller", small_area.Text(),
             small_area.Mean() >= 5});
  ReportRow({"First delivery on all those shapes", "geometric mean 3× sooner", delivery.Text(),
             delivery.Mean() >= 3});
  ReportRow({"First delivery, for those of up to 9 tiles", "geometric mean 3× sooner",
             small_delivery.Text(), small_delivery.Mean() >= 3});
}
BENCHMARK(AgainstTheSequentialGenerator)->Iterations(1)->Unit(benchmark::kSecond);

void AgainstTheAuthorsMaze(benchmark::State& state, const std::string& name, Cell walls) {
  const std::string what = "The target of the authors' " + name;
  if (!HasAuthorsData(state, what)) return;
  const Plan theirs = ReadPlanFile(OutsideData("mazes/" + name + ".yaml"));
  while (state.KeepRunning()) {
    const Factory factory = PlanFactory(theirs.target.value(), {.rules = {theirs.copies}});
    const double gain = walls.x * walls.y / CellsOfBoard(factory);
    ReportRow({what, fmt::format("smaller than {}×{}", walls.x, walls.y),
               fmt::format("{}×{} for {} copies, {:.1f}× smaller", factory.plan.board.width,
                           factory.plan.board.height, theirs.copies, gain),
               gain > 1});
  }
}
BENCHMARK_CAPTURE(AgainstTheAuthorsMaze, convex, "convex-14", {53, 34})
    ->Iterations(1)
    ->Unit(benchmark::kSecond);
BENCHMARK_CAPTURE(AgainstTheAuthorsMaze, monotone, "monotone-38", {145, 74})
    ->Iterations(1)
    ->Unit(benchmark::kSecond);

// A low effort keeps this short.
void ShareAtPeriodFour(benchmark::State& state) {
  constexpr double kEffort = 0.05;
  int shapes = 0;
  int reached = 0;
  while (state.KeepRunning()) {
    for (int tiles = 1; tiles <= 8; ++tiles) {
      for (const Shape& shape : AllPolyominoes(tiles)) {
        const FactoryRequest request{.rules = {12}, .goal = FactoryGoal::kRate, .effort = kEffort};
        reached += PlanFactory(shape, request).period == 4 ? 1 : 0;
        ++shapes;
      }
    }
  }
  ReportRow({"`--optimize rate` on every shape of up to 8 tiles", "period 4",
             fmt::format("{} of {}, at effort {}", reached, shapes, kEffort), reached == shapes});
}
BENCHMARK(ShareAtPeriodFour)->Iterations(1)->Unit(benchmark::kSecond);

// The whole command on a drawing of the shape, within 1 GiB of address space. Infinite if it fails.
double CommandSeconds(const Shape& shape, std::vector<std::string> arguments, int repeats) {
  const TemporaryFolder folder;
  arguments.push_back(folder.Write("shape.txt", RowsOf(shape, '\n')));
  std::vector<std::string> command = {"sh", "-c", "ulimit -v 1048576 && exec \"$@\"", "sh"};
  for (std::string& word : Tiltd(std::move(arguments))) command.push_back(std::move(word));
  bool good = true;
  const double took_s = BestSeconds(repeats, [&] { good &= Process(command).Wait().status == 0; });
  return good ? took_s : std::numeric_limits<double>::infinity();
}

void PlanCommandTime(benchmark::State& state) {
  const std::vector<std::string> sturdy = {"plan", "-o", "plan.yaml", "--copies", "12"};
  std::vector<std::string> plan = sturdy;
  plan.insert(plan.end(), {"--tiles", "guided", "--min-wall", "0"});
  Random random(1);
  while (state.KeepRunning()) {
    double slowest_s = 0;
    for (const Shape& shape :
         {RectangleShape(10, 10), RectangleShape(100, 1), SpiralShape(13),
          RandomMonotoneShape(random, 100, 5), RandomBranchingShape(random, 100),
          RandomBlob(random, 100), RandomHoledShape(random, 100)}) {
      slowest_s = std::max(slowest_s, CommandSeconds(shape, plan, 2));
    }
    ReportRow({"`tiltd plan`, compact, up to 100 tiles", "1 s",
               fmt::format("{:.2f} s, the slowest of 7 kinds of shape", slowest_s),
               slowest_s <= 1});
    const double large_s = std::max(CommandSeconds(RandomMonotoneShape(random, 10'000, 5), plan, 1),
                                    CommandSeconds(RandomSkyline(random, 10'000), plan, 1));
    ReportRow({"`tiltd plan`, compact, monotone, 10,000 tiles", "10 s, 1 GiB",
               fmt::format("{:.1f} s for 12 copies, capped at 1 GiB", large_s), large_s <= 10});
    const double free_s =
        std::max(CommandSeconds(RandomMonotoneShape(random, 10'000, 5), sturdy, 1),
                 CommandSeconds(RandomSkyline(random, 10'000), sturdy, 1));
    ReportRow({"`tiltd plan`, free tiles, monotone, 10,000 tiles", "20 s, 1 GiB",
               fmt::format("{:.1f} s for 12 copies, capped at 1 GiB", free_s), free_s <= 20});
  }
}
BENCHMARK(PlanCommandTime)->Iterations(1)->Unit(benchmark::kSecond);

void AnalyzeCommandTime(benchmark::State& state) {
  Random random(1);
  while (state.KeepRunning()) {
    const auto seconds = [&](int tiles) {
      return CommandSeconds(RandomSkyline(random, tiles), {"analyze", "--json"}, 5);
    };
    const double million_s = seconds(1'000'000);
    const double growth = seconds(5'000'000) / seconds(500'000);
    ReportRow({"`tiltd analyze`, monotone, a million tiles", "1 s; 15× the time for 10× the tiles",
               fmt::format("{:.2f} s; {:.1f}× from 0.5 to 5 million", million_s, growth),
               million_s <= 1 && growth <= 15});
  }
}
BENCHMARK(AnalyzeCommandTime)->Iterations(1)->Unit(benchmark::kSecond);

}  // namespace
}  // namespace tiltd
