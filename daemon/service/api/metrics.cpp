#include "daemon/service/api/metrics.hpp"

#include <fmt/core.h>

#include <fstream>

#include "daemon/results/report/study.hpp"
#include "daemon/service/lab/advice.hpp"
#include "planner/base/version.hpp"

namespace tiltd {
namespace {

// No label holds a user's text, so none needs escaping.
class Exposition {
 public:
  void Begin(std::string_view name, std::string_view help) {
    name_ = name;
    text_ += fmt::format("# HELP {0} {1}\n# TYPE {0} {2}\n", name, help,
                         name.ends_with("_total") ? "counter" : "gauge");
  }

  void Add(double value, const std::map<std::string_view, std::string_view>& labels = {}) {
    std::string list;
    for (const auto& [key, label] : labels) {
      list += fmt::format("{}{}=\"{}\"", list.empty() ? '{' : ',', key, label);
    }
    text_ += fmt::format("{}{}{} {}\n", name_, list, list.empty() ? "" : "}", value);
  }

  [[nodiscard]] const std::string& text() const { return text_; }

 private:
  std::string name_;
  std::string text_;
};

double ResidentBytes() {
  double pages = 0;
  std::ifstream("/proc/self/statm") >> pages >> pages;
  return pages * sysconf(_SC_PAGESIZE);
}

// Every series is there from the start, at zero, so that a rate over it sees its first rise.
void AddCounters(const LabState& lab, Exposition& out) {
  std::map<std::string_view, LabCounts> rigs = {{lab.rig->is_virtual() ? "virtual" : "real", {}}};
  for (const auto& [is_virtual, counts] : lab.counts)
    rigs[is_virtual ? "virtual" : "real"] = counts;

  out.Begin("tiltd_trials_total", "Finished trials.");
  for (const auto& [rig, counts] : rigs) {
    const Tally& tally = counts.trials;
    out.Add(tally.succeeded - tally.rescued, {{"rig", rig}, {"outcome", "first_try"}});
    out.Add(tally.rescued, {{"rig", rig}, {"outcome", "rescued"}});
    out.Add(tally.trials - tally.succeeded, {{"rig", rig}, {"outcome", "failed"}});
  }
  out.Begin("tiltd_failures_total", "Failed trials, by cause.");
  for (auto& [rig, counts] : rigs) {
    for (std::size_t cause = 0; cause < kCauseNames.size(); ++cause) {
      const std::string name = FailureName({.cause = static_cast<Cause>(cause)});
      out.Add(counts.causes[name], {{"rig", rig}, {"cause", name}});
    }
  }
  out.Begin("tiltd_steps_total", "Finished steps.");
  for (auto& [rig, counts] : rigs) {
    for (const std::string_view verdict : kVerdictNames) {
      out.Add(counts.verdicts[verdict], {{"rig", rig}, {"verdict", verdict}});
    }
  }
  out.Begin("tiltd_step_seconds_total", "Time spent on steps, by the rig's clock.");
  for (const auto& [rig, counts] : rigs) out.Add(counts.step_seconds, {{"rig", rig}});
}

}  // namespace

std::string MetricsText(const LabState& lab) {
  Exposition out;
  const std::string_view rig = lab.IsVirtual() ? "virtual" : "real";
  out.Begin("tiltd_info", "The release, and the kind of rig.");
  out.Add(1, {{"version", Version()}, {"rig", rig}});
  out.Begin("tiltd_state", "1 for the present state.");
  const std::string_view present = ActivityOf(lab).state;
  for (const std::string_view state : kStateNames)
    out.Add(state == present ? 1 : 0, {{"state", state}});
  out.Begin("tiltd_queued_runs", "Runs that wait their turn.");
  out.Add(lab.queue.size());
  AddCounters(lab, out);
  const int coils = lab.coils.readings ? kCoilCount : 0;
  const MegaStatus status = lab.coils.readings.value_or(MegaStatus{});
  out.Begin("tiltd_coil_current_amperes", "As the Mega last reported it; absent if not fresh.");
  for (int coil = 0; coil < coils; ++coil) {
    out.Add(status.currents_A[coil], {{"rig", rig}, {"coil", kCoilNames[coil]}});
  }
  out.Begin("tiltd_coil_temperature_celsius", "Estimated, or read from a thermistor.");
  for (int coil = 0; coil < coils; ++coil) {
    out.Add(status.temperatures_C[coil], {{"rig", rig}, {"coil", kCoilNames[coil]}});
  }
  for (const LinkCounter& counter : kLinkCounters) {
    out.Begin(fmt::format("tiltd_link_{}_total", counter.name), counter.meaning);
    out.Add(lab.coils.link_totals.*counter.count);
  }
  out.Begin("process_resident_memory_bytes", "Resident memory.");
  out.Add(ResidentBytes());
  return out.text();
}

}  // namespace tiltd
