#include "daemon/service/api/streams.hpp"

#include <fmt/core.h>

#include <nlohmann/json.hpp>

#include "daemon/service/api/views.hpp"
#include "planner/base/text.hpp"

namespace tiltd {
namespace {

constexpr double kStatusPeriod_s = 0.2;
constexpr double kFollowPeriod_s = 0.05;
constexpr std::size_t kPieceBytes = 64 << 10;

// False if the piece became full before the log's end.
bool AppendNewLines(LogTail& tail, std::string& piece) {
  while (piece.size() < kPieceBytes) {
    const std::optional<std::string_view> line = tail.NextLine();
    if (!line) return true;
    if (Trim(*line).empty()) continue;
    piece += fmt::format("id: {}\ndata: {}\n\n", tail.offset(), Trim(*line));
  }
  return false;
}

// Whether the run, or the study that it is a point of, will yet add to its log. One that a fault
// has put back in the queue has ended, as far as its followers go.
bool WillGoOn(const LabState& lab, const std::string& id, const std::string& owner,
              const RunDigest* run) {
  if (lab.IsActive(id)) return true;
  if (owner != id && run != nullptr && run->TrialsLeft() == 0) return false;
  const Job* job = lab.Queued(owner);
  return lab.IsActive(owner) || (job != nullptr && !(job->broken && job->held));
}

}  // namespace

HttpStream StreamStatus(const Lab& lab, RunsFolder& runs) {
  return [&lab, &runs, sent = std::string()]() mutable {
    StreamPiece piece{.pause_s = kStatusPeriod_s};
    std::string status = JsonLine(StatusJson(lab.State(), runs));
    if (status != sent) piece.text = "data: " + status + "\n\n";
    sent = std::move(status);
    return piece;
  };
}

HttpStream StreamRunEvents(const Lab& lab, RunsFolder& runs, const std::string& id,
                           std::int64_t offset) {
  return [&lab, &runs, id, offset, tail = std::shared_ptr<LogTail>()]() mutable {
    // Asked before the log is read, so that an ended run's last lines are not missed.
    const LabState state = lab.State();
    std::optional<RunFinished> finish;
    const std::string owner = runs.OwnerOf(id);
    const std::shared_ptr<const RunDigest> run = state.IsActive(id) ? nullptr : runs.Digest(id);
    if (!WillGoOn(state, id, owner, run.get())) {
      // A point that never began has ended as its study did.
      const bool is_cut_off = !run && state.IsLatest(owner) && state.run->finish &&
                              state.run->finish->end != RunEnd::kCompleted;
      finish = is_cut_off ? state.run->finish : FinishOf(id, run.get(), state);
    }
    if (!tail) {
      if (Descriptor log = runs.Open(id, kEventsFileName)) {
        tail = std::make_shared<LogTail>(std::move(log), offset);
      }
    }
    StreamPiece piece;
    if (tail && !AppendNewLines(*tail, piece.text)) return piece;
    if (finish) {
      const Json end = {{"end", Name(finish->end)}, {"message", finish->message}};
      piece.text += "event: end\ndata: " + JsonLine(end) + "\n\n";
    }
    piece.is_last = finish.has_value();
    piece.pause_s = kFollowPeriod_s;
    return piece;
  };
}

HttpStream StreamLoan(Lab& lab) {
  const std::shared_ptr<Lab> lender(&lab, [](Lab* lent) { lent->TakeBack(); });
  return [lender, told = false]() mutable {
    const bool must_tell = !told && lender->IsLoanRecalled();
    told |= must_tell;
    return StreamPiece{.text = must_tell ? "stop\n" : "", .pause_s = kFollowPeriod_s};
  };
}

HttpStream StreamFile(Descriptor file) {
  return [kept = std::make_shared<Descriptor>(std::move(file))] {
    StreamPiece piece{.text = std::string(kPieceBytes, '\0')};
    const ssize_t count = read(kept->get(), piece.text.data(), piece.text.size());
    piece.text.resize(std::max<ssize_t>(count, 0));
    piece.is_last = count <= 0;
    return piece;
  };
}

}  // namespace tiltd
