#include "daemon/trial/loop/notifier.hpp"

#include <spdlog/spdlog.h>

#include <condition_variable>
#include <csignal>
#include <iomanip>
#include <list>
#include <mutex>
#include <sstream>
#include <thread>

#include "daemon/trial/log/notes.hpp"
#include "drivers/basics/child_process.hpp"
#include "drivers/basics/wall_clock.hpp"
#include "planner/base/text.hpp"

namespace tiltd {
namespace {

constexpr double kLongestNotice_s = 60;
constexpr std::size_t kMostNoticesAtOnce = 32;
constexpr int kNoticeNiceness = 5;
constexpr std::chrono::milliseconds kNoticeCheckPeriod(200);

// Sees each command out. Those that are still running when tiltd ends are left to finish.
class NoticeKeeper {
 public:
  void Start(const ChildSetup& setup) {
    const std::scoped_lock lock(mutex_);
    std::erase_if(running_, HasEnded);
    if (running_.size() >= kMostNoticesAtOnce) throw InputError("too many are still running");
    running_.push_back({ChildProcess(setup), WallClockSeconds() + kLongestNotice_s});
  }

 private:
  struct Running {
    ChildProcess child;
    double deadline_s;
  };

  static bool HasEnded(Running& notice) {
    const std::optional<int> status = notice.child.Poll();
    if (status.value_or(0) != 0)
      spdlog::warn("control.notify_command ended with status {}", *status);
    if (WallClockSeconds() > notice.deadline_s) notice.child.Signal(SIGKILL);
    return status.has_value();
  }

  void Watch(const std::stop_token& ending) {
    std::unique_lock lock(mutex_);
    while (!ending.stop_requested()) {
      std::erase_if(running_, HasEnded);
      never_.wait_for(lock, ending, kNoticeCheckPeriod, [] { return false; });
    }
  }

  std::mutex mutex_;
  std::condition_variable_any never_;
  std::list<Running> running_;
  std::jthread thread_{[this](const std::stop_token& ending) { Watch(ending); }};
};

}  // namespace

void Notify(const std::string& command, const Alert& alert, const std::filesystem::path& run,
            const std::string& plan_name) {
  ChildSetup setup{.extra_niceness = kNoticeNiceness};
  std::istringstream words(command);
  for (std::string word; words >> std::quoted(word);) setup.words.push_back(word);
  if (setup.words.empty()) return;
  try {
    setup.words.push_back(Printable(alert.message));
    setup.environment = {"TILTD_EVENT=" + std::string(alert.kind),
                         "TILTD_MESSAGE=" + setup.words.back(), "TILTD_PLAN=" + plan_name,
                         "TILTD_RUN=" + (run.empty() ? "" : absolute(run).string()),
                         "TILTD_NOTES=" + (run.empty() ? "" : ReadNotes(run))};
    static NoticeKeeper keeper;
    keeper.Start(setup);
  } catch (const std::exception& error) {
    spdlog::warn("control.notify_command: {}", error.what());
  }
}

}  // namespace tiltd
