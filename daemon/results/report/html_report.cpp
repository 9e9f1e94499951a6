#include "daemon/results/report/html_report.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <set>

#include "daemon/results/report/plots.hpp"
#include "daemon/results/report/tables.hpp"
#include "planner/base/escaping.hpp"
#include "planner/base/version.hpp"

namespace tiltd {
namespace {

constexpr std::string_view kReportHead = R"(<!doctype html>
<html lang="en"><head><meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>tiltd report</title>
<style>
body { max-width: 980px; margin: 32px auto; padding: 0 20px; color: #1f2933; background: #fff;
       font: 15px/1.5 system-ui, sans-serif; font-variant-numeric: tabular-nums }
h1 { margin-bottom: 0 }
h2 { margin-top: 40px; border-bottom: 2px solid #1f2933; font-size: 19px }
table { width: 100%; margin: 12px 0; border-collapse: collapse; font-size: 13px }
th, td { padding: 5px 14px 5px 0; border-bottom: 1px solid #dde3ea; text-align: left }
td:first-child, td:last-child { overflow-wrap: anywhere }
th, footer { color: #5c6b7a; font-weight: 500 }
svg { max-width: 100%; height: auto }
footer { margin-top: 40px; font-size: 13px }
.virtual { padding: 8px 14px; background: #f5b83d; font-weight: 700 }
.plots { display: grid; grid-template-columns: repeat(auto-fit, minmax(min(440px, 100%), 1fr)); gap: 12px }
.map { display: grid; grid-template-columns: auto minmax(220px, 1fr); gap: 24px; align-items: start }
</style></head><body>
<h1>Trial report</h1>
)";

std::string HtmlTable(const Table& table) {
  const auto row = [](std::string_view tag, const std::vector<std::string>& cells) {
    std::string html = "<tr>";
    for (const std::string& cell : cells)
      html += fmt::format("<{0}>{1}</{0}>", tag, EscapeMarkup(cell));
    return html + "</tr>\n";
  };
  std::string html = "<table>" + row("th", table.heads);
  for (const std::vector<std::string>& cells : table.rows) html += row("td", cells);
  return html + "</table>\n";
}

Whisker PointOf(std::string label, const Tally& tally) {
  return {std::move(label), tally.Rate(), tally.Interval95()[0], tally.Interval95()[1]};
}

std::string GroupTitle(const Group& group) {
  return fmt::format("{} rig: {}", RigWord(group.is_virtual), group.label);
}

// Where all have the same traits and two of them differ, as in a sweep of two keys, the one with
// more values is the x axis and the other gives the series.
bool PlotAsGrid(const std::vector<const Group*>& groups,
                const std::map<std::string, std::set<std::string>>& values, RatePlot& plot) {
  std::vector<std::string> varied;
  for (const auto& [name, seen] : values) {
    if (seen.size() > 1) varied.push_back(name);
  }
  const auto has_all = [&](const Group* group) {
    return group->identity.traits.size() == values.size();
  };
  if (varied.size() != 2 || !std::ranges::all_of(groups, has_all)) return false;
  if (values.at(varied[0]).size() < values.at(varied[1]).size()) std::swap(varied[0], varied[1]);
  plot.x_label = varied[0];
  plot.series_label = varied[1];
  for (const Group* group : groups) {
    std::map<std::string, std::string> own(group->identity.traits.begin(),
                                           group->identity.traits.end());
    plot.points.emplace_back(PointOf(own[varied[0]], group->tally)).series = own[varied[1]];
  }
  return true;
}

// Where one trait tells the groups apart, it is the x axis.
std::string GroupRatesSvg(const Study& study, bool is_virtual) {
  std::vector<const Group*> groups;
  for (const Group& group : study.groups) {
    if (group.is_virtual == is_virtual && group.tally.trials > 0) groups.push_back(&group);
  }
  if (groups.empty()) return "";
  RatePlot plot{fmt::format("Success on the {} rig", RigWord(is_virtual)), "group"};
  std::map<std::string, std::set<std::string>> values;
  std::map<std::string, std::size_t> holders;
  for (const Group* group : groups) {
    for (const auto& [name, value] : group->identity.traits) {
      values[name].insert(value);
      ++holders[name];
    }
  }
  const auto tells_apart = [&](const auto& each) { return each.second.size() == groups.size(); };
  if (std::ranges::none_of(values, tells_apart) && PlotAsGrid(groups, values, plot))
    return RatePlotSvg(plot);
  const Traits& traits = groups.front()->identity.traits;
  const auto axis = std::ranges::find_if(traits, [&](const auto& trait) {
    return values[trait.first].size() == groups.size() && holders[trait.first] == groups.size();
  });
  // A line through groups that differ in more would credit the axis with all of it.
  const bool has_axis = axis != traits.end() && std::ranges::all_of(values, [&](const auto& each) {
                          return each.first == axis->first || each.first == kPlanCondition ||
                                 (each.second.size() == 1 && holders[each.first] == groups.size());
                        });
  if (has_axis) {
    const bool plans_differ = axis->first != kPlanCondition && values[kPlanCondition].size() > 1;
    plot.x_label = axis->first + (plans_differ ? " (the plans differ too)" : "");
  }
  for (const Group* group : groups) {
    const Traits& own = group->identity.traits;
    plot.points.push_back(
        PointOf(has_axis ? std::ranges::find(own, axis->first, &Traits::value_type::first)->second
                         : group->label,
                group->tally));
  }
  return RatePlotSvg(plot);
}

std::string YieldSection(const Study& study) {
  std::string plots;
  for (const Group& group : study.groups) {
    if (group.copies.size() < 2 || group.tally.trials == 0) continue;
    RatePlot plot{GroupTitle(group), "copy"};
    for (const Tally& copy : group.copies) {
      plot.points.push_back(PointOf(std::to_string(plot.points.size() + 1), copy));
    }
    plots += RatePlotSvg(plot);
  }
  return plots.empty() ? "" : "<h2>Yield per copy</h2>\n<div class=\"plots\">" + plots + "</div>\n";
}

std::string StepTimesSection(const Study& study) {
  std::string plots;
  for (const Group& group : study.groups) {
    std::vector<Whisker> steps;
    for (const auto& [step, seconds] : group.step_seconds) {
      const Spread times = SpreadOf(seconds);
      steps.push_back({std::to_string(step), times.median, times.least, times.most});
    }
    if (!steps.empty()) plots += StepTimesSvg(GroupTitle(group), steps);
  }
  if (plots.empty()) return "";
  return "<h2>Step times</h2>\n" + HtmlTable(StepTimesTable(study)) + "<div class=\"plots\">" +
         plots + "</div>\n";
}

std::string FailuresSection(const Study& study) {
  if (study.all.causes.empty()) return "";
  std::string html = "<h2>Causes of failure</h2>\n" + HtmlTable(CausesTable(study));
  for (const Group& group : study.groups) {
    for (const FailureMap& map : group.failures) {
      html += fmt::format("<h2>{}</h2>\n<div class=\"map\">{}{}</div>\n",
                          EscapeMarkup(FailuresTitle(study, group, map)),
                          HeatMapSvg(map.board, map.cells), HtmlTable(FailuresTable(map)));
    }
  }
  return html;
}

}  // namespace

std::string HtmlReport(const Study& study) {
  std::string html = std::string(kReportHead) + "<p>" + EscapeMarkup(Headline(study)) + "</p>\n";
  if (study.all.is_virtual) {
    html += "<p class=\"virtual\">Figures marked virtual come from a simulated rig.</p>\n";
  }
  if (study.is_numbered) html += "<h2>Groups</h2>\n" + HtmlTable(GroupsTable(study));
  html += "<h2>Success</h2>\n" + HtmlTable(RatesTable(study)) + GroupRatesSvg(study, false) +
          GroupRatesSvg(study, true);
  html += YieldSection(study) + StepTimesSection(study) + FailuresSection(study);
  html += "<h2>Runs</h2>\n" + HtmlTable(RunsTable(study));
  return html +
         fmt::format("<footer>Made by tiltd {}. Intervals are Wilson's.</footer>\n", Version()) +
         "</body></html>\n";
}

}  // namespace tiltd
