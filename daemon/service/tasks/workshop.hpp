// What the page has tiltd's own commands do: designs and their files, videos, doctor and calibrate.
#pragma once

#include <list>
#include <map>

#include "daemon/service/lab/lab.hpp"
#include "daemon/service/tasks/task.hpp"

namespace tiltd {

struct DesignOrder {
  std::string file_name;  // Its ending tells the reader what it is. A .yaml is a plan already.
  std::string bytes;
  std::vector<std::string> options;  // Of `tiltd plan`.
};

inline constexpr std::string_view kDesignedPlanName = "plan.yaml";

// For any thread. Only the newest designs and videos are kept. Unknown names throw InputError.
class Workshop {
 public:
  // `rig_options` name the service's rig as a command line does.
  Workshop(Lab& lab, std::vector<std::string> rig_options)
      : lab_(lab), rig_options_(std::move(rig_options)) {}

  // Returns the design's id.
  std::string Design(const DesignOrder& order);
  // The task that makes this file of a design; the first call starts it. Null if the design is
  // gone.
  std::shared_ptr<const Task> Product(const std::string& id, const std::string& name);
  void Discard(const std::string& id);

  // The task that makes kVideoName, for browsers. `version` tells one recording from the next.
  static constexpr std::string_view kVideoName = "video.mp4";
  std::shared_ptr<const Task> Video(const std::filesystem::path& run, std::int64_t trial,
                                    const std::string& version);

  // "doctor" or "calibrate", with the rig on loan. Throws RigFault if that is in use.
  static constexpr std::string_view kPictureName = "picture.png";
  std::shared_ptr<const Task> Commission(const std::string& command);
  // The last of them, or null.
  std::shared_ptr<const Task> Commissioned(const std::string& command);

 private:
  static constexpr int kTasksAtOnce = 2;

  struct Project {
    std::string id;
    std::shared_ptr<const ScratchFolder> folder = std::make_shared<ScratchFolder>();
    std::map<std::string, std::shared_ptr<const Task>, std::less<>> tasks;
  };

  // These need the lock. Projects that drop out go to `dropped`, to be destroyed without it.
  Project* Find(const std::string& id);
  void Keep(Project project, std::list<Project>& dropped);
  std::shared_ptr<const Task> Start(Project& project, const std::string& name,
                                    std::vector<std::string> arguments);
  [[nodiscard]] std::vector<std::string> WithRig(std::vector<std::string> arguments) const;

  Lab& lab_;
  std::vector<std::string> rig_options_;
  TaskSlots slots_{kTasksAtOnce};
  std::mutex mutex_;
  std::list<Project> projects_;  // The last used first.
  std::map<std::string, std::shared_ptr<const Task>> commissions_;
};

}  // namespace tiltd
