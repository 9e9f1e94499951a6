#include "daemon/service/api/streams.hpp"

#include <fmt/core.h>

#include <nlohmann/json.hpp>

#include "daemon/service/api/views.hpp"
#include "planner/base/text.hpp"

namespace tiltd {
namespace {

constexpr double kStatusPeriod_s = 0.2;
constexpr double kFollowPeriod_s = 0.05;

// False if the client has left.
bool SendNewLines(LogTail& tail, const HttpStream& client) {
  while (const std::optional<std::string_view> line = tail.NextLine()) {
    if (Trim(*line).empty()) continue;
    if (!client.write(fmt::format("id: {}\ndata: {}\n\n", tail.offset(), Trim(*line))))
      return false;
  }
  return true;
}

}  // namespace

void StreamStatus(const Lab& lab, RunsFolder& runs, const HttpStream& client) {
  std::string sent;
  do {
    std::string status = JsonLine(StatusJson(lab.State(), runs));
    if (status != sent && !client.write("data: " + status + "\n\n")) return;
    sent = std::move(status);
  } while (client.wait(kStatusPeriod_s));
}

void StreamRunEvents(const Lab& lab, RunsFolder& runs, const std::string& id, std::int64_t offset,
                     const HttpStream& client) {
  std::optional<LogTail> tail;
  do {
    // Asked before the log is read, so that an ended run's last lines are not missed.
    const LabState state = lab.State();
    std::optional<RunFinished> finish;
    if (!state.IsActive(id) && !state.IsQueued(id))
      finish = FinishOf(id, runs.Digest(id).get(), state);
    if (!tail) {
      if (Descriptor log = runs.Open(id, kEventsFileName)) tail.emplace(std::move(log), offset);
    }
    if (tail && !SendNewLines(*tail, client)) return;
    if (finish) {
      const Json end = {{"end", Name(finish->end)}, {"message", finish->message}};
      client.write("event: end\ndata: " + JsonLine(end) + "\n\n");
      return;
    }
  } while (client.wait(kFollowPeriod_s));
}

void StreamLoan(const Lab& lab, const HttpStream& client) {
  bool told = false;
  while (client.wait(kFollowPeriod_s)) {
    if (!told && lab.State().loan_recalled) told = client.write("stop\n");
  }
}

void StreamFile(const Descriptor& file, const HttpStream& client) {
  std::string piece(1 << 16, '\0');
  for (ssize_t count = 0; (count = read(file.get(), piece.data(), piece.size())) > 0;) {
    if (!client.write({piece.data(), static_cast<std::size_t>(count)})) return;
  }
}

}  // namespace tiltd
