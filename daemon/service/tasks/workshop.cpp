#include "daemon/service/tasks/workshop.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <random>

#include "planner/base/text.hpp"
#include "planner/base/text_file.hpp"

namespace tiltd {
namespace {

constexpr std::size_t kProjectsKept = 16;
constexpr std::size_t kLongestEnding = 8;

// A file that a command makes from a plan.
struct Recipe {
  std::string_view name;
  std::string_view command;
  std::string_view output_option;
  std::string_view extra_option;
};

constexpr std::array<Recipe, 8> kRecipes = {{
    {"check.png", "check", "--draw", ""},
    {"animation.gif", "export", "--output", ""},
    {"maze.dxf", "export", "--output", ""},
    {"maze.svg", "export", "--output", ""},
    {"maze.pdf", "export", "--output", ""},
    {"maze.stl", "export", "--output", ""},
    {"loading.png", "export", "--output", "--sheet=loading"},
    {"loading.pdf", "export", "--output", "--sheet=loading"},
}};

const Recipe& RecipeFor(const std::string& name) {
  const auto* recipe = std::ranges::find(kRecipes, name, &Recipe::name);
  if (recipe != kRecipes.end()) return *recipe;
  std::string names(kDesignedPlanName);
  for (const Recipe& each : kRecipes) names += fmt::format(", {}", each.name);
  throw InputError(fmt::format("a design has no file {}; it has {}", Quoted(name), names));
}

// Nothing else of a user's file name reaches the disk.
std::string PlainEnding(const std::string& file_name) {
  const std::string ending = Lowercase(std::filesystem::path(file_name).extension().string());
  const bool is_plain = ending.size() > 1 && ending.size() <= kLongestEnding &&
                        std::all_of(ending.begin() + 1, ending.end(),
                                    [](unsigned char letter) { return std::isalnum(letter) != 0; });
  return is_plain ? ending : ".txt";
}

}  // namespace

std::vector<std::string> Workshop::WithRig(std::vector<std::string> arguments) const {
  arguments.insert(arguments.end(), rig_options_.begin(), rig_options_.end());
  return arguments;
}

Workshop::Project* Workshop::Find(const std::string& id) {
  const auto project = std::ranges::find(projects_, id, &Project::id);
  if (project == projects_.end()) return nullptr;
  projects_.splice(projects_.begin(), projects_, project);
  return &*project;
}

void Workshop::Keep(Project project, std::list<Project>& dropped) {
  projects_.push_front(std::move(project));
  if (projects_.size() > kProjectsKept) dropped.splice(dropped.end(), projects_, --projects_.end());
}

std::shared_ptr<const Task> Workshop::Start(Project& project, const std::string& name,
                                            std::vector<std::string> arguments) {
  return project.tasks[name] = std::make_shared<const Task>(
             TaskSetup{project.folder, name, std::move(arguments), &slots_});
}

std::string Workshop::Design(const DesignOrder& order) {
  std::random_device random;
  Project project{fmt::format("{:08x}{:08x}", random(), random())};
  const std::string plan = *project.folder / kDesignedPlanName;
  const std::string ending = PlainEnding(order.file_name);
  std::vector<std::string> arguments;
  if (ending == ".yaml" || ending == ".yml") {
    WriteFile(plan, order.bytes);
    arguments = {"simulate", plan};
  } else {
    const std::string shape = *project.folder / ("shape" + ending);
    WriteFile(shape, order.bytes);
    arguments = WithRig({"plan", shape, "--output", plan});
    arguments.insert(arguments.end(), order.options.begin(), order.options.end());
  }
  Start(project, std::string(kDesignedPlanName), std::move(arguments));
  std::list<Project> dropped;
  const std::scoped_lock lock(mutex_);
  Keep(std::move(project), dropped);
  return projects_.front().id;
}

std::shared_ptr<const Task> Workshop::Product(const std::string& id, const std::string& name) {
  const std::scoped_lock lock(mutex_);
  Project* project = Find(id);
  if (project == nullptr || !project->tasks.contains(kDesignedPlanName)) return nullptr;
  if (const auto task = project->tasks.find(name); task != project->tasks.end())
    return task->second;
  const Recipe& recipe = RecipeFor(name);
  if (!project->tasks.find(kDesignedPlanName)->second->Report().is_done()) {
    throw InputError("the design has no plan yet");
  }
  std::vector<std::string> arguments = {std::string(recipe.command),
                                        *project->folder / kDesignedPlanName,
                                        std::string(recipe.output_option), *project->folder / name};
  if (!recipe.extra_option.empty()) arguments.emplace_back(recipe.extra_option);
  if (recipe.command == "export") {
    // Of the rig, a cutter's file needs only the tile's size. `export` takes no --set.
    const double tile_mm = lab_.State().rig->workspace.tile_mm;
    if (name.starts_with("maze.")) arguments.push_back(fmt::format("--tile={}", tile_mm));
    return Start(*project, name, std::move(arguments));
  }
  return Start(*project, name, WithRig(std::move(arguments)));
}

void Workshop::Discard(const std::string& id) {
  std::list<Project> dropped;
  const std::scoped_lock lock(mutex_);
  if (Find(id) != nullptr) dropped.splice(dropped.end(), projects_, projects_.begin());
}

std::shared_ptr<const Task> Workshop::Video(const std::filesystem::path& run, std::int64_t trial,
                                            const std::string& version) {
  const std::string id = fmt::format("{}/{}/{}", run.string(), trial, version);
  std::list<Project> dropped;
  const std::scoped_lock lock(mutex_);
  if (const Project* known = Find(id)) return known->tasks.begin()->second;
  Keep({id}, dropped);
  Project& project = projects_.front();
  return Start(
      project, std::string(kVideoName),
      {"replay", run, fmt::format("--trial={}", trial), "--video", *project.folder / kVideoName});
}

std::shared_ptr<const Task> Workshop::Commission(const std::string& command) {
  TaskSetup setup{std::make_shared<ScratchFolder>(), command};
  // The loan is made here, so the command must find no service to ask for one.
  setup.arguments = WithRig({command, "--socket", *setup.folder / "no-service"});
  if (command == "calibrate") {
    setup.arguments.emplace_back("--dry-run");
  } else {
    setup.arguments.insert(setup.arguments.end(), {"--picture", *setup.folder / kPictureName});
  }
  lab_.Lend(command, false);
  setup.held = std::shared_ptr<Lab>(&lab_, [](Lab* lender) { lender->TakeBack(); });
  if (command == "calibrate" && lab_.State().paused) {
    throw RigFault("the service is paused, so no coil may start; use 'tiltd resume'");
  }
  setup.must_stop = [&lab = lab_] { return lab.IsLoanRecalled(); };
  auto task = std::make_shared<const Task>(std::move(setup));
  const std::scoped_lock lock(mutex_);
  return commissions_[command] = std::move(task);
}

std::shared_ptr<const Task> Workshop::Commissioned(const std::string& command) {
  const std::scoped_lock lock(mutex_);
  return commissions_[command];
}

}  // namespace tiltd
