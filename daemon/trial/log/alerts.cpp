#include "daemon/trial/log/alerts.hpp"

#include <fmt/core.h>

#include <utility>

namespace tiltd {

std::optional<Alert> AlertWatch::Add(const Event& event, const RunSummary& run) {
  const std::string& name = run.start.plan_name;
  if (const auto* finish = std::get_if<RunFinished>(&event.body)) {
    if (finish->end == RunEnd::kFault || finish->end == RunEnd::kInterrupted) {
      return Alert{"fault", fmt::format("Fault in {}: {}", name, finish->message)};
    }
    return Alert{"end", fmt::format("Run of {} {}: {}{}", name, Name(finish->end),
                                    Describe(run.tally), run.start.is_virtual ? " (virtual)" : "")};
  }
  const auto* waiting = std::get_if<Waiting>(&event.body);
  if (waiting == nullptr) return std::nullopt;
  const bool is_loading = waiting->reason == WaitReason::kLoading;
  if (!is_loading && waiting->reason != WaitReason::kView) return std::nullopt;
  // The run follows a shifted maze by itself, so nobody need come.
  if (waiting->message.starts_with("the maze has shifted")) return std::nullopt;
  int& told = is_loading ? loading_trial_ : hidden_trial_;
  if (std::exchange(told, waiting->trial) == waiting->trial) return std::nullopt;
  return Alert{"waiting",
               fmt::format("Trial {} of {} waits: {}", waiting->trial, name, waiting->message)};
}

}  // namespace tiltd
