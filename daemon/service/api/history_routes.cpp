// The routes that look back at runs and studies.
#include <fmt/core.h>

#include <algorithm>
#include <set>

#include "daemon/results/report/html_report.hpp"
#include "daemon/results/report/plots.hpp"
#include "daemon/results/report/tables.hpp"
#include "daemon/service/api/first_client.hpp"
#include "daemon/service/api/routes.hpp"
#include "daemon/service/api/streams.hpp"
#include "daemon/service/api/views.hpp"
#include "daemon/service/run_request_json.hpp"
#include "daemon/trial/log/event_json.hpp"
#include "daemon/trial/log/notes.hpp"
#include "planner/base/text.hpp"
#include "planner/files/plan_file.hpp"

namespace tiltd {
namespace {

constexpr std::size_t kRunsListed = 100;

std::shared_ptr<const RunDigest> NamedRun(const Call& call) {
  if (auto digest = call.runs.Digest(call.id)) return digest;
  throw HttpError(404, fmt::format("no run {} has begun", Quoted(call.id)));
}

// Nothing unless it has begun.
std::optional<Json> EntryJson(RunsFolder& runs, const std::string& id, const LabState& lab) {
  if (const std::shared_ptr<const RunDigest> run = runs.Digest(id)) return RunJson(*run, lab);
  const std::optional<StudyDigest> study = DigestStudy(runs, id);
  if (study && study->points.front()) return SweepJson(*study, runs.Directory(id), lab);
  return std::nullopt;
}

Json NamedEntry(const Call& call) {
  if (std::optional<Json> entry = EntryJson(call.runs, call.id, call.lab.State())) return *entry;
  throw HttpError(404, fmt::format("no run {} has begun", Quoted(call.id)));
}

// Every word must be found, in any letter case.
bool Mentions(const Json& entry, const std::string& words) {
  std::string text = entry["virtual"] == true ? "virtual" : "real";
  for (const char* key : {"id", "kind", "plan_name", "state", "started_at", "notes"}) {
    text += ' ' + entry[key].get<std::string>();
  }
  for (const auto& [key, value] : entry["tags"].items())
    text += fmt::format(" {}={}", key, value.get<std::string>());
  for (const Json& key : entry.value("keys", Json::array())) text += ' ' + key.get<std::string>();
  text = Lowercase(text);
  return std::ranges::all_of(SplitAt(words, " "), [&](std::string_view word) {
    return text.find(Lowercase(word)) != std::string::npos;
  });
}

// Of a run whose plan and rig file are its own, and not links.
std::filesystem::path WholeRunDirectory(RunsFolder& runs, const std::string& id) {
  for (const std::string_view name : {kEventsFileName, kPlanFileName, kRigFileName}) {
    if (runs.Open(id, name)) continue;
    throw HttpError(404, fmt::format("run {} has no {}", Quoted(id), name));
  }
  return runs.Directory(id);
}

// A study stands for its runs, and a run that is named twice counts once.
Study StudyOf(RunsFolder& runs, const std::vector<std::string>& ids,
              std::vector<std::string> by = {}) {
  std::vector<StudiedRun> studied;
  std::set<std::string> seen;
  const auto add = [&](const std::string& id) {
    if (seen.insert(id).second) studied.push_back(ReadStudiedRun(WholeRunDirectory(runs, id)));
  };
  for (const std::string& id : ids) {
    const std::optional<StudyDigest> study = DigestStudy(runs, id);
    if (!study || !study->points.front()) {
      add(id);
      continue;
    }
    for (const auto& point : study->points) {
      if (point) add(point->id);
    }
  }
  return MakeStudy(std::move(studied), std::move(by));
}

HttpResponse ReportResponse(const Study& study, std::string_view format) {
  if (format == "html") return {.type = "text/html; charset=utf-8", .body = HtmlReport(study)};
  if (format == "csv") return {.type = "text/csv; charset=utf-8", .body = TrialsCsv(study)};
  return JsonResponse(StudyJson(study));
}

// Where the trial that the route names begins in the log.
std::int64_t OffsetOfTrial(const RunDigest& digest, std::int64_t trial) {
  if (trial >= 1 && trial <= std::ssize(digest.trials)) return digest.trials[trial - 1].offset;
  if (trial == std::ssize(digest.trials) + 1 && digest.open_trial_offset)
    return *digest.open_trial_offset;
  throw HttpError(404, fmt::format("the run has no trial {}", trial));
}

}  // namespace

HttpResponse GetRuns(const Call& call) {
  const LabState state = call.lab.State();
  const std::vector<std::string> ids = call.runs.Ids();
  const std::string words = call.Query("find").value_or("");
  Json runs = Json::array();
  std::size_t next = call.QueryNumber("skip", 0);
  for (; next < ids.size() && runs.size() < kRunsListed; ++next) {
    std::optional<Json> entry = EntryJson(call.runs, ids[next], state);
    if (!entry || !Mentions(*entry, words)) continue;
    entry->erase("points");
    runs.push_back(std::move(*entry));
  }
  return JsonResponse({{"runs", runs}, {"next", next < ids.size() ? Json(next) : Json()}});
}

HttpResponse GetRun(const Call& call) { return JsonResponse(NamedEntry(call)); }

HttpResponse GetRunEvents(const Call& call) {
  const LabState state = call.lab.State();
  if (call.runs.SweepOf(call.id))
    throw HttpError(400, "a study has no log of its own; follow its points");
  const std::string owner = call.runs.OwnerOf(call.id);
  if (state.Queued(owner) == nullptr && !state.IsLatest(owner)) NamedRun(call);
  const std::string last = call.request.Header("last-event-id");
  const std::int64_t offset = last.empty() ? 0 : WholeNumber(last, "Last-Event-ID");
  HttpStream events = StreamRunEvents(call.lab, call.runs, call.id, offset);
  return {
      .type = std::string(kEventStreamType),
      .stream = IsFirstClient(call) ? EventsForFirstClient(std::move(events)) : std::move(events)};
}

HttpResponse GetTrials(const Call& call) {
  return JsonResponse(TrialsJson(*NamedRun(call), call.QueryNumber("after", 0)));
}

HttpResponse GetRatePlot(const Call& call) {
  constexpr std::int64_t kSmallestSide_px = 120;
  constexpr std::int64_t kLargestSide_px = 4000;
  const auto side_px = [&](const std::string& name, std::int64_t usual) {
    if (!call.request.query.contains(name)) return usual;
    return std::min(call.QueryNumber(name, kSmallestSide_px), kLargestSide_px);
  };
  if (const std::optional<StudyDigest> study = DigestStudy(call.runs, call.id)) {
    return {.type = "image/svg+xml", .body = SweepSvg(*study->sweep, study->Results())};
  }
  const std::shared_ptr<const RunDigest> digest = NamedRun(call);
  std::vector<bool> successes;
  for (const RunDigest::Trial& trial : digest->trials) successes.push_back(trial.success);
  return {.type = "image/svg+xml",
          .body = RunningRateSvg(successes, digest->summary.start.trials, side_px("width", 720),
                                 side_px("height", 240))};
}

HttpResponse GetReplay(const Call& call) {
  const std::int64_t offset = OffsetOfTrial(*NamedRun(call), WholeNumber(call.rest, "the trial"));
  const std::filesystem::path directory = WholeRunDirectory(call.runs, call.id);
  const Plan plan = ReadPlanFile(directory / kPlanFileName);
  Replayer replayer(plan, ReadRigFile(directory / kRigFileName));
  replayer.Add({0, NamedRun(call)->summary.start});
  LogTail tail(call.runs.Open(call.id, kEventsFileName), offset);
  for (std::optional<std::string_view> line;
       !replayer.trial().finish && (line = tail.NextLine());) {
    if (Trim(*line).empty()) continue;
    if (const auto event = ParseEvent(*line, {std::string(kEventsFileName)})) replayer.Add(*event);
  }
  return JsonResponse(ReplayJson(plan.board, replayer.trial()));
}

HttpResponse GetVideo(const Call& call) {
  const std::shared_ptr<const RunDigest> run = NamedRun(call);
  const std::int64_t trial = WholeNumber(call.rest, "the trial");
  const bool has_ended = run->is_field ? trial == 1 && !IsRunLive(run->summary.directory)
                                       : trial >= 1 && trial <= std::ssize(run->trials);
  if (!run->summary.start.record || !has_ended) {
    throw HttpError(404, "only a finished trial or field that was recorded has a video");
  }
  const auto task = call.workshop.Video(
      run->is_field ? run->summary.directory : WholeRunDirectory(call.runs, call.id), trial,
      run->summary.start.started_at);
  return TaskFileResponse(*task, Workshop::kVideoName);
}

HttpResponse GetReport(const Call& call) {
  return ReportResponse(StudyOf(call.runs, {call.id}), "html");
}

HttpResponse GetCsv(const Call& call) {
  return ReportResponse(StudyOf(call.runs, {call.id}), "csv");
}

HttpResponse PostReport(const Call& call) {
  Json body = {{"runs", nullptr}, {"by", Json::array()}, {"format", "json"}};
  const std::size_t keys = body.size();
  body.update(ParseBody(call.request.body));
  const auto is_texts = [](const Json& list) {
    return list.is_array() && std::ranges::all_of(list, &Json::is_string);
  };
  const Json& format = body["format"];
  if (body.size() > keys || !is_texts(body["runs"]) || body["runs"].empty() ||
      !is_texts(body["by"]) || (format != "json" && format != "html" && format != "csv")) {
    throw HttpError(
        400,
        R"(the body is {"runs": [ID, ...]}, and may add "by": [KEY, ...] and "format": json, html or csv)");
  }
  return ReportResponse(StudyOf(call.runs, body["runs"], body["by"]), format.get<std::string>());
}

HttpResponse GetFiles(const Call& call) {
  NamedEntry(call);
  return JsonResponse({{"files", call.runs.Files(call.id)}});
}

HttpResponse GetFile(const Call& call) {
  Descriptor file = call.runs.Open(call.id, call.rest);
  if (!file) throw HttpError(404, "the run has no file " + Quoted(call.rest));
  return FileResponse(std::move(file), call.rest);
}

HttpResponse PostNotes(const Call& call) {
  NamedEntry(call);
  WriteNotes(
      call.runs.Directory(call.id),
      SoleKey(call, "notes", Json::value_t::string, R"({"notes": TEXT})").get<std::string>());
  return GetRun(call);
}

}  // namespace tiltd
