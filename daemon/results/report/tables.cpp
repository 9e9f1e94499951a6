#include "daemon/results/report/tables.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <nlohmann/json.hpp>
#include <set>

#include "daemon/trial/log/run_log.hpp"
#include "planner/base/escaping.hpp"
#include "planner/base/text.hpp"

namespace tiltd {
namespace {

constexpr std::size_t kFailuresListed = 5;

std::string ShareText(int part, int whole) {
  if (whole == 0) return "-";
  // Short of all must not read as 100%, nor more than none as 0%.
  const double exact = 100.0 * part / whole;
  return fmt::format("{:.1f}%", part == 0 || part == whole ? exact : std::clamp(exact, 0.1, 99.9));
}

std::string SecondsText(double seconds) { return fmt::format("{:.2f}", seconds); }

template <class Key>
std::vector<std::pair<Key, int>> MostFrequentFirst(const std::map<Key, int>& counts) {
  std::vector<std::pair<Key, int>> sorted(counts.begin(), counts.end());
  std::ranges::stable_sort(sorted, std::greater(), &std::pair<Key, int>::second);
  return sorted;
}

std::size_t LetterCount(std::string_view text) {
  return std::ranges::count_if(text, [](char byte) { return (byte & 0xc0) != 0x80; });
}

Json FailureMapJson(const FailureMap& map) {
  Json json = {{"plan", map.plan_name},
               {"virtual", map.is_virtual},
               {"steps", Json::array()},
               {"cells", Json::array()}};
  for (const auto& [step, trials] : MostFrequentFirst(map.steps)) {
    json["steps"].push_back({{"step", step}, {"trials", trials}});
  }
  for (const auto& [cell, trials] : MostFrequentFirst(map.cells)) {
    json["cells"].push_back({{"x", cell.x}, {"y", cell.y}, {"trials", trials}});
  }
  return json;
}

Json GroupJson(const Group& group, const std::filesystem::path& directory) {
  const Tally yield = group.Yield();
  const Spread times = group.StepSeconds();
  Json json = TallyJson(group.tally, group.is_virtual, directory);
  json["runs"] = group.directories.size();
  json["yield"] = yield.trials > 0 ? Json(yield.Rate()) : Json();
  json["yield_by_copy"] = Json::array();
  for (const Tally& copy : group.copies) {
    json["yield_by_copy"].push_back(copy.trials > 0 ? Json(copy.Rate()) : Json());
  }
  json["step_seconds"] = {{"steps", times.count},
                          {"least", times.least},
                          {"median", times.median},
                          {"p95", times.p95},
                          {"most", times.most}};
  json["causes"] = group.causes;
  json["failures"] = Json::array();
  for (const FailureMap& map : group.failures) json["failures"].push_back(FailureMapJson(map));
  return json;
}

// The deepest directory that holds all the runs, or is the only one.
std::filesystem::path CommonDirectory(const std::vector<StudiedRun>& runs) {
  std::filesystem::path common = runs.empty() ? "" : runs.front().summary.directory;
  for (const StudiedRun& run : runs) {
    const std::filesystem::path& other = run.summary.directory;
    while (std::ranges::mismatch(common, other).in1 != common.end()) {
      common = common.has_relative_path() ? common.parent_path() : "";
    }
  }
  return common.empty() ? "." : common;
}

// The tags and conditions in which the groups differ, as their labels name them.
std::vector<std::string> DifferingTraits(const Study& study) {
  std::vector<std::string> names;
  if (std::ranges::count(study.differing, kRigCondition) > 0) names.emplace_back(kRigCondition);
  for (const Group& group : study.groups) {
    for (const auto& trait : group.identity.traits) {
      const bool is_shared = std::ranges::all_of(study.groups, [&](const Group& other) {
        return std::ranges::count(other.identity.traits, trait) > 0;
      });
      if (!is_shared && std::ranges::count(names, trait.first) == 0) names.push_back(trait.first);
    }
  }
  return names;
}

std::vector<std::string> TrialCells(const RunSummary& run, const TrialFinished& trial) {
  const auto text = [](const auto& value) { return fmt::format("{}", value); };
  const RunStarted& start = run.start;
  std::string cells;
  for (const Cell cell : FailureCells(trial)) cells += fmt::format("({},{})", cell.x, cell.y);
  return {run.directory.string(),
          start.plan_name,
          text(start.is_virtual ? 1 : 0),
          start.started_at,
          text(start.seed),
          start.open_loop_s ? text(*start.open_loop_s) : "",
          text(trial.trial),
          text(trial.success ? 1 : 0),
          text(trial.rescued_steps),
          text(start.copies),
          text(trial.deliveries),
          text(trial.wrong_deliveries),
          text(trial.rig_seconds),
          trial.failed_step > 0 ? text(trial.failed_step) : "",
          FailureName(trial),
          cells};
}

bool HasNotes(const Study& study) {
  return std::ranges::any_of(study.runs, [](const StudiedRun& run) { return !run.notes.empty(); });
}

std::string ValueOrEmpty(const std::map<std::string, std::string>& values, const std::string& key) {
  return values.contains(key) ? values.at(key) : "";
}

}  // namespace

std::string Headline(const Study& study) {
  const bool all_virtual = std::ranges::all_of(study.groups, &Group::is_virtual);
  std::string text =
      fmt::format("{} run{} on {}", study.runs.size(), study.runs.size() == 1 ? "" : "s",
                  all_virtual            ? "the virtual rig"
                  : study.all.is_virtual ? "real and virtual rigs"
                                         : "a real rig");
  text += study.groups.size() == 1
              ? ": " + Describe(study.all.tally)
              : fmt::format(": {} trials in {} groups, which differ in {}", study.all.tally.trials,
                            study.groups.size(), fmt::join(DifferingTraits(study), ", "));
  if (study.pooled_tags.empty()) return text;
  return text +
         fmt::format("; --by pools tags that differ: {}", fmt::join(study.pooled_tags, ", "));
}

Table GroupsTable(const Study& study) {
  Table table{{"group", "rig", "has", "value"}};
  if (!study.is_numbered) return table;
  for (const Group& group : study.groups) {
    for (const auto& [name, value] : group.identity.traits) {
      table.rows.push_back({group.label, RigWord(group.is_virtual), name, value});
    }
  }
  return table;
}

Table RatesTable(const Study& study) {
  Table table{{"group", "rig", "trials", "succeeded", "rate", "95% interval", "no verdict",
               "first try", "rescued", "yield per copy"}};
  for (const Group& group : study.groups) {
    const Tally& tally = group.tally;
    const Tally yield = group.Yield();
    const auto [low, high] = tally.Interval95();
    table.rows.push_back(
        {group.label, RigWord(group.is_virtual), std::to_string(tally.trials),
         std::to_string(tally.succeeded), ShareText(tally.succeeded, tally.trials),
         tally.trials > 0 ? fmt::format("{:.1f}-{:.1f}%", 100 * low, 100 * high) : "-",
         std::to_string(tally.no_verdict), std::to_string(tally.succeeded - tally.rescued),
         std::to_string(tally.rescued), ShareText(yield.succeeded, yield.trials)});
  }
  return table;
}

Table StepTimesTable(const Study& study) {
  Table table{{"group", "rig", "good steps", "least, s", "median, s", "95th, s", "most, s"}};
  for (const Group& group : study.groups) {
    const Spread times = group.StepSeconds();
    if (times.count == 0) continue;
    table.rows.push_back({group.label, RigWord(group.is_virtual), std::to_string(times.count),
                          SecondsText(times.least), SecondsText(times.median),
                          SecondsText(times.p95), SecondsText(times.most)});
  }
  return table;
}

Table CausesTable(const Study& study) {
  Table table{{"group", "rig", "cause", "trials", "of all trials"}};
  for (const Group& group : study.groups) {
    for (const auto& [cause, trials] : MostFrequentFirst(group.causes)) {
      table.rows.push_back({group.label, RigWord(group.is_virtual), cause, std::to_string(trials),
                            ShareText(trials, group.tally.trials)});
    }
  }
  return table;
}

std::string FailuresTitle(const Study& study, const Group& group, const FailureMap& map) {
  return fmt::format("Failures on {} ({}){}", map.plan_name, RigWord(map.is_virtual),
                     study.groups.size() > 1 ? ": " + group.label : "");
}

Table FailuresTable(const FailureMap& map) {
  Table table{{"where", "failed trials"}};
  const auto list = [&](const auto& counts, const auto& name) {
    const auto sorted = MostFrequentFirst(counts);
    for (std::size_t i = 0; i < std::min(sorted.size(), kFailuresListed); ++i) {
      table.rows.push_back({name(sorted[i].first), std::to_string(sorted[i].second)});
    }
  };
  list(map.steps, [](int step) { return fmt::format("step {}", step); });
  list(map.cells, [](Cell cell) { return fmt::format("cell ({}, {})", cell.x, cell.y); });
  return table;
}

Table RunsTable(const Study& study) {
  Table table{{"run", "plan", "rig", "started", "seed", "succeeded", "end", "tags"}};
  const bool has_notes = HasNotes(study);
  if (has_notes) table.heads.emplace_back("notes");
  for (const StudiedRun& studied : study.runs) {
    const RunSummary& run = studied.summary;
    const std::string_view open_end = IsRunLive(run.directory) ? "running" : "interrupted";
    table.rows.push_back({run.directory.string(), run.start.plan_name,
                          RigWord(run.start.is_virtual), run.start.started_at,
                          std::to_string(run.start.seed),
                          fmt::format("{}/{}", run.tally.succeeded, run.tally.trials),
                          std::string(run.finish ? Name(run.finish->end) : open_end),
                          TraitsText(Traits(run.start.tags.begin(), run.start.tags.end()))});
    if (has_notes) table.rows.back().push_back(studied.notes);
  }
  return table;
}

std::string TerminalTable(const Table& table) {
  std::vector<std::vector<std::string>> lines = table.rows;
  lines.insert(lines.begin(), table.heads);
  std::vector<std::size_t> widths(table.heads.size());
  for (std::vector<std::string>& line : lines) {
    for (std::size_t i = 0; i < line.size(); ++i) {
      line[i] = Printable(line[i]);
      widths[i] = std::max(widths[i], LetterCount(line[i]));
    }
  }
  std::string text;
  for (const std::vector<std::string>& line : lines) {
    for (std::size_t i = 0; i < line.size(); ++i) {
      text += "  " + line[i];
      text += i + 1 < line.size() ? std::string(widths[i] - LetterCount(line[i]), ' ') : "\n";
    }
  }
  return text;
}

std::string TerminalReport(const Study& study) {
  std::string text = Printable(Headline(study)) + '\n';
  const auto section = [&](const std::string& title, const Table& table) {
    if (!table.rows.empty()) text += '\n' + Printable(title) + '\n' + TerminalTable(table);
  };
  section("Groups", GroupsTable(study));
  section("Success", RatesTable(study));
  section("Step times", StepTimesTable(study));
  section("Causes of failure", CausesTable(study));
  for (const Group& group : study.groups) {
    for (const FailureMap& map : group.failures) {
      section(FailuresTitle(study, group, map), FailuresTable(map));
    }
  }
  text.pop_back();
  return text;
}

std::string TrialsCsv(const Study& study) {
  std::set<std::string> keys;
  for (const StudiedRun& run : study.runs) {
    for (const auto& tag : run.summary.start.tags) keys.insert(tag.first);
  }
  std::vector<std::string> heads = {
      "run",           "plan",        "virtual",    "started_at",
      "seed",          "open_loop_s", "trial",      "success",
      "rescued_steps", "copies",      "deliveries", "wrong_deliveries",
      "rig_seconds",   "failed_step", "cause",      "failure_cells"};
  for (const std::string& key : keys) heads.push_back("tag_" + key);
  heads.insert(heads.end(), {"group", "faults"});
  std::vector<std::string> settings = study.differing;
  std::erase_if(settings, [](const std::string& name) { return name.find('.') == name.npos; });
  for (const std::string& key : settings) heads.push_back("set_" + key);
  const bool has_notes = HasNotes(study);
  if (has_notes) heads.emplace_back("notes");
  std::string csv = CsvRow(heads);
  for (const StudiedRun& run : study.runs) {
    for (const TrialBlock& block : run.blocks) {
      const Group& group = study.groups[block.group];
      for (const TrialFinished& trial : block.trials) {
        std::vector<std::string> row = TrialCells(run.summary, trial);
        for (const std::string& key : keys)
          row.push_back(ValueOrEmpty(run.summary.start.tags, key));
        row.push_back(RigWord(group.is_virtual) + ": " + TraitsText(group.identity.traits));
        row.push_back(block.conditions.at(kFaultsCondition));
        for (const std::string& key : settings) row.push_back(ValueOrEmpty(block.conditions, key));
        if (has_notes) row.push_back(run.notes);
        csv += CsvRow(row);
      }
    }
  }
  return csv;
}

Json StudyJson(const Study& study) {
  Json json = GroupJson(study.all, CommonDirectory(study.runs));
  json["differs_in"] = study.differing;
  json["groups"] = Json::array();
  for (const Group& group : study.groups) {
    Json entry = {{"label", TraitsText(group.identity.traits)},
                  {"tags", group.identity.tags},
                  {"conditions", group.identity.conditions},
                  {"directories", group.directories}};
    entry.update(GroupJson(group, {}));
    entry.erase("directory");
    json["groups"].push_back(std::move(entry));
  }
  return json;
}

}  // namespace tiltd
