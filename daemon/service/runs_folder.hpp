// The service's folder of runs. A run's id is its directory's name, and no path leads outside.
#pragma once

#include <filesystem>
#include <map>
#include <memory>
#include <mutex>
#include <string>
#include <vector>

#include "daemon/service/log_tail.hpp"
#include "daemon/trial/log/summary.hpp"

namespace tiltd {

// What a log says so far, without its steps.
struct RunDigest {
  struct Trial {
    std::int64_t offset = 0;  // Of its start in the log.
    bool success = false;
  };

  RunSummary summary;
  std::vector<Trial> trials;  // The finished ones.
  std::optional<std::int64_t> open_trial_offset;
  std::map<std::string, int> causes;
  std::string damage;  // Why the log cannot be read to its end.

  [[nodiscard]] bool HasTrialsLeft() const {
    return damage.empty() && summary.tally.trials < summary.start.trials;
  }
};

class RunsFolder {
 public:
  // Creates the folder and locks it against a second service. Throws InputError.
  explicit RunsFolder(const std::filesystem::path& path);

  [[nodiscard]] const std::filesystem::path& path() const { return path_; }

  // Newest first.
  [[nodiscard]] std::vector<std::string> Ids() const;

  // A regular file of a run, reached through no link. Closed if there is none.
  [[nodiscard]] Descriptor Open(const std::string& id, std::string_view name) const;
  [[nodiscard]] std::vector<std::string> Files(const std::string& id) const;

  // Reads only what the log has gained since the last call. Null if the run has not started.
  std::shared_ptr<const RunDigest> Digest(const std::string& id);

 private:
  struct CachedLog {
    std::mutex mutex;
    ino_t inode = 0;
    std::int64_t offset = 0;
    int lines = 0;
    std::shared_ptr<const RunDigest> digest;
  };

  std::shared_ptr<CachedLog> CacheOf(const std::string& id);

  std::filesystem::path path_;
  Descriptor folder_;
  std::mutex mutex_;
  std::map<std::string, std::shared_ptr<CachedLog>> cache_;
};

}  // namespace tiltd
