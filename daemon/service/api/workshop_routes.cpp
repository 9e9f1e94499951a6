// The routes that have tiltd's own commands design a maze, or check and calibrate the rig.
#include <fmt/core.h>

#include "daemon/commissioning/rig_file_edit.hpp"
#include "daemon/service/api/routes.hpp"
#include "daemon/service/api/tile_json.hpp"
#include "planner/base/text.hpp"
#include "planner/base/text_file.hpp"
#include "planner/files/plan_file.hpp"

namespace tiltd {
namespace {

// Each value is joined to its option, so none can pass for another. The command checks it.
std::vector<std::string> PlanOptions(const Call& call) {
  std::vector<std::string> options;
  for (const auto& [name, value] : call.request.query) {
    if (name == "file" || value.empty()) continue;
    if (name == "repair") {
      if (value == "true") options.emplace_back("--repair");
    } else if (name == "name" || name == "copies" || name == "tiles" || name == "bonding" ||
               name == "optimize") {
      options.push_back(fmt::format("--{}={}", name, Printable(value)));
    } else {
      throw HttpError(400, fmt::format("unknown key {}; a design has file, name, copies, tiles, "
                                       "bonding, optimize and repair",
                                       Quoted(name)));
    }
  }
  return options;
}

std::shared_ptr<const Task> DesignTask(const Call& call, const std::string& name) {
  if (std::shared_ptr<const Task> task = call.workshop.Product(call.id, name)) return task;
  throw HttpError(404, "the service no longer keeps this design; make it again");
}

std::shared_ptr<const Task> CommissionedTask(const Call& call, const std::string& command) {
  if (std::shared_ptr<const Task> task = call.workshop.Commissioned(command)) return task;
  throw HttpError(404, fmt::format("{} has not been run", command));
}

HttpResponse StartCommission(const Call& call, const std::string& command) {
  return JsonResponse(TaskJson(call.workshop.Commission(command)->Report()), 202);
}

HttpResponse CommissionResponse(const Call& call, const std::string& command) {
  const std::shared_ptr<const Task> task = call.workshop.Commissioned(command);
  return JsonResponse(TaskJson(task ? task->Report() : TaskReport{"none"}));
}

}  // namespace

HttpResponse PostDesign(const Call& call) {
  const DesignOrder order{call.Query("file").value_or(""), call.request.body, PlanOptions(call)};
  return JsonResponse({{"id", call.workshop.Design(order)}}, 201);
}

HttpResponse GetDesign(const Call& call) {
  const std::shared_ptr<const Task> task = DesignTask(call, std::string(kDesignedPlanName));
  const TaskReport report = task->Report();
  Json json = TaskJson(report);
  if (report.is_done()) {
    // No larger plan could be sent back to be run.
    const std::string text = ReadText(task->folder() / kDesignedPlanName, kMaxBodyBytes);
    const Plan plan = ParsePlan(text, "plan");
    json.update({{"plan", text},
                 {"name", plan.name},
                 {"steps", plan.steps},
                 {"tiles", Word(plan.tile_kind)},
                 {"board", DrawBoard(plan.board, {})},
                 {"loaded", TilesJson(plan.board.tiles)}});
  }
  return JsonResponse(json);
}

HttpResponse DeleteDesign(const Call& call) {
  call.workshop.Discard(call.id);
  return JsonResponse(Json::object());
}

HttpResponse GetDesignTask(const Call& call) {
  return JsonResponse(TaskJson(DesignTask(call, call.rest)->Report()));
}

HttpResponse GetDesignFile(const Call& call) {
  return TaskFileResponse(*DesignTask(call, call.rest), call.rest);
}

HttpResponse PostDoctor(const Call& call) { return StartCommission(call, "doctor"); }

HttpResponse GetDoctor(const Call& call) { return CommissionResponse(call, "doctor"); }

HttpResponse GetDoctorPicture(const Call& call) {
  return TaskFileResponse(*CommissionedTask(call, "doctor"), Workshop::kPictureName);
}

HttpResponse PostCalibrate(const Call& call) { return StartCommission(call, "calibrate"); }

HttpResponse GetCalibrate(const Call& call) { return CommissionResponse(call, "calibrate"); }

// A copy of the rig file with the new calibration in it. The file itself is only read.
HttpResponse GetCalibratedRig(const Call& call) {
  const TaskReport report = CommissionedTask(call, "calibrate")->Report();
  if (!report.is_done() || !report.result.contains("rig_keys")) {
    throw HttpError(404, "the last calibration has no result");
  }
  std::vector<KeyValue> values;
  for (const auto& [key, value] : report.result["rig_keys"].items()) values.push_back({key, value});
  const std::filesystem::path file = call.lab.State().rig->file;
  const std::string text = file.empty() ? "format: 1\nkind: virtual\n" : ReadText(file, kMebibyte);
  return {.type = "text/plain; charset=utf-8", .body = WithValues(text, values, DisplayName(file))};
}

}  // namespace tiltd
