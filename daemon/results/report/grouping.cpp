#include "daemon/results/report/grouping.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <set>
#include <tuple>

#include "planner/base/errors.hpp"
#include "planner/base/text.hpp"

namespace tiltd {
namespace {

// However the files spell them.
bool PlayAlike(const Plan& a, const Plan& b) {
  if (std::tie(a.bonding, a.tile_kind, a.steps, a.copies, a.target, a.board) !=
      std::tie(b.bonding, b.tile_kind, b.steps, b.copies, b.target, b.board)) {
    return false;
  }
  for (int step = 1; step <= a.steps; ++step) {
    if (a.MoveAt(step) != b.MoveAt(step)) return false;
  }
  return true;
}

// Where different plans have one name, each is called after the first run of it.
void TellNamesakesApart(std::vector<StudiedRun>& runs) {
  std::map<std::string, std::vector<const StudiedRun*>> firsts_by_name;
  std::vector<const StudiedRun*> first_of_run;
  for (const StudiedRun& run : runs) {
    std::vector<const StudiedRun*>& firsts = firsts_by_name[run.summary.start.plan_name];
    const auto first = std::ranges::find_if(
        firsts, [&](const StudiedRun* other) { return PlayAlike(run.plan, other->plan); });
    first_of_run.push_back(first != firsts.end() ? *first : firsts.emplace_back(&run));
  }
  for (std::size_t i = 0; i < runs.size(); ++i) {
    const std::string& name = runs[i].summary.start.plan_name;
    if (firsts_by_name.at(name).size() == 1) continue;
    for (TrialBlock& block : runs[i].blocks) {
      block.conditions[kPlanCondition] =
          fmt::format("{} (as in {})", name, first_of_run[i]->summary.directory.string());
    }
  }
}

std::set<std::string> TagNames(const std::vector<StudiedRun>& runs) {
  std::set<std::string> names;
  for (const StudiedRun& run : runs) {
    for (const auto& tag : run.summary.start.tags) names.insert(tag.first);
  }
  return names;
}

// What `keys` ask for. A tag hides a condition of the same name, except that a run without a tag
// "plan" or "run" still has a value for it.
struct Choice {
  std::set<std::string> tags;
  std::set<std::string> conditions;
};

Choice ChooseKeys(const std::vector<StudiedRun>& runs, std::vector<std::string> keys) {
  std::set<std::string> known = TagNames(runs);
  if (keys.empty()) keys.assign(known.begin(), known.end());
  if (keys.empty()) keys = {kPlanCondition};
  known.insert({kPlanCondition, "run"});
  Conditions any;
  for (const StudiedRun& run : runs) any.merge(Conditions(run.blocks.front().conditions));
  Choice choice;
  for (const std::string& key : keys) {
    if (known.contains(key)) {
      choice.tags.insert(key);
    } else if (const std::optional<std::string> name = FindCondition(any, key)) {
      // The settings that differ are shown anyway.
      if (*name != kSettingsCondition) choice.conditions.insert(*name);
    } else {
      std::string choices;
      known.insert({kRigCondition, kTimingCondition, kFaultsCondition, kSettingsCondition});
      for (const std::string& each : known) choices += Quoted(each) + ", ";
      throw InputError(fmt::format(
          "--by: no run has the tag {}; use {}or a key of the rig file that bears on these trials",
          Quoted(key), choices));
    }
  }
  return choice;
}

// A sweep tags each run with the value that it varies.
bool IsSaidByTag(const Traits& tags, const std::string& name, const std::string& value) {
  return std::ranges::any_of(tags, [&](const auto& tag) {
    if (FindCondition({{name, value}}, tag.first) != name) return false;
    const std::optional<double> number = ParseNumber(tag.second);
    return tag.second == value ||
           (number && (number == ParseNumber(value) || TimingText(number) == value));
  });
}

GroupIdentity Identify(const RunSummary& run, const Conditions& conditions, const Choice& choice,
                       const std::vector<std::string>& differing) {
  GroupIdentity identity{run.start.tags};
  identity.tags.emplace(kPlanCondition, run.start.plan_name);
  identity.tags.emplace("run", run.directory.string());
  std::erase_if(identity.tags, [&](const auto& tag) { return !choice.tags.contains(tag.first); });
  for (const std::string& name : choice.conditions) {
    if (conditions.contains(name)) identity.tags[name] = conditions.at(name);
  }
  Tags shown = identity.tags;
  if (shown.contains(kPlanCondition) && !run.start.tags.contains(kPlanCondition)) {
    shown[kPlanCondition] = conditions.at(kPlanCondition);
  }
  identity.traits.assign(shown.begin(), shown.end());
  for (const std::string& name : differing) {
    if (!conditions.contains(name)) continue;
    const std::string& value = identity.conditions[name] = conditions.at(name);
    if (name != kRigCondition && !IsSaidByTag(identity.traits, name, value)) {
      identity.traits.emplace_back(name, value);
    }
  }
  return identity;
}

// Numbers sort by value, so that width=2 comes before width=10, and so do times.
auto GroupOrder(const GroupIdentity& identity, const Conditions& conditions) {
  std::vector<std::tuple<std::string, std::optional<double>, std::string>> order;
  for (const auto& [name, value] : identity.traits) {
    std::optional<double> number;
    for (const std::string_view word : SplitAt(value, " ")) {
      if (!number) number = ParseNumber(word);
    }
    order.emplace_back(name, number, value);
  }
  return std::tuple(conditions.at(kRigCondition), order, conditions);
}

}  // namespace

std::string TraitsText(const Traits& traits) {
  std::string text;
  for (const auto& [name, value] : traits) {
    text += fmt::format("{}{}={}", text.empty() ? "" : ", ", name, value);
  }
  return text.empty() ? "untagged" : text;
}

Grouping AssignGroups(std::vector<StudiedRun>& runs, std::vector<std::string> keys) {
  TellNamesakesApart(runs);
  const Choice choice = ChooseKeys(runs, std::move(keys));
  std::vector<const Conditions*> all;
  for (const StudiedRun& run : runs) {
    for (const TrialBlock& block : run.blocks) all.push_back(&block.conditions);
  }
  Grouping grouping{.differing = DifferingConditions(all)};

  struct Members {
    GroupIdentity identity;
    std::vector<TrialBlock*> blocks;
    std::set<Tags> tag_sets;
  };
  std::map<decltype(GroupOrder({}, {})), Members> ordered;
  for (StudiedRun& run : runs) {
    for (TrialBlock& block : run.blocks) {
      GroupIdentity identity = Identify(run.summary, block.conditions, choice, grouping.differing);
      Members& members = ordered[GroupOrder(identity, block.conditions)];
      members.identity = std::move(identity);
      members.blocks.push_back(&block);
      members.tag_sets.insert(run.summary.start.tags);
    }
  }
  std::set<std::string> pooled;
  for (auto& [order, members] : ordered) {
    for (TrialBlock* block : members.blocks) block->group = grouping.groups.size();
    grouping.groups.push_back(std::move(members.identity));
    std::map<Tags::value_type, std::size_t> holders;
    for (const Tags& tags : members.tag_sets) {
      for (const auto& tag : tags) ++holders[tag];
    }
    for (const auto& [tag, count] : holders) {
      if (count < members.tag_sets.size()) pooled.insert(tag.first);
    }
  }
  grouping.pooled_tags.assign(pooled.begin(), pooled.end());
  return grouping;
}

}  // namespace tiltd
