// The service's folder of runs and studies. An id is a directory's name, or STUDY~POINT for a run
// within a study, and no path leads outside.
#pragma once

#include <filesystem>
#include <map>
#include <memory>
#include <mutex>
#include <string>
#include <vector>

#include "daemon/service/log_tail.hpp"
#include "daemon/service/sweep/sweep.hpp"
#include "daemon/trial/log/summary.hpp"

namespace tiltd {

// What a log says so far, without its steps.
struct RunDigest {
  struct Trial {
    std::int64_t offset = 0;  // Of its start in the log.
    bool success = false;
  };

  std::string id;
  bool is_field = false;  // Then it has no trials, and of `summary` only what a field shares.
  std::optional<double> peak_current_A;  // Of a field that has ended.
  RunSummary summary;
  std::vector<Trial> trials;  // The finished ones.
  std::optional<std::int64_t> open_trial_offset;
  std::map<std::string, int> causes;
  std::string damage;    // Why the log cannot be read to its end.
  std::string warning;   // Of its last start or resume.
  double earlier_s = 0;  // By the rig's clock: until it was last resumed,
  double latest_s = 0;   // and since.

  [[nodiscard]] int TrialsLeft() const {
    return damage.empty() ? std::max(0, summary.start.trials - summary.tally.trials) : 0;
  }
};

std::string PointId(const std::string& study, const SweepPoint& point);

// It follows its path: if the folder there is moved or deleted, a new one takes its place.
class RunsFolder {
 public:
  // Creates the folder and locks it against a second service. Throws InputError.
  explicit RunsFolder(const std::filesystem::path& path);

  [[nodiscard]] const std::filesystem::path& path() const { return path_; }
  // False from when the folder is moved or deleted until it is back, or Restore has made another.
  bool IsThere() { return Folder() != nullptr; }
  // For before a write. Reading makes no folder, so that one which was moved can be moved back.
  void Restore();

  // Of the runs and studies, the last to begin first, whatever the clock has done.
  std::vector<std::string> Ids();
  // For RunStarted::number.
  int NextNumber();

  // The study that `id` is a run of, or else `id` itself.
  std::string OwnerOf(const std::string& id);
  std::filesystem::path Directory(const std::string& id);

  // A regular file of a run, reached through no link. Closed if there is none.
  Descriptor Open(const std::string& id, std::string_view name);
  std::vector<std::string> Files(const std::string& id);

  // Reads only what the log has gained since the last call. Null if the run has not started.
  std::shared_ptr<const RunDigest> Digest(const std::string& id);
  // Null unless `id` is a study whose sweep can be read.
  std::shared_ptr<const Sweep> SweepOf(const std::string& id);

 private:
  struct CachedLog {
    std::mutex mutex;
    ino_t inode = 0;
    std::int64_t offset = 0;
    int lines = 0;
    std::shared_ptr<const RunDigest> digest;
    std::pair<time_t, long> sweep_stamp{-1, 0};  // When its file was written.
    std::shared_ptr<const Sweep> sweep;
  };

  // Null while there is none to be had.
  std::shared_ptr<const Descriptor> Folder();
  void Adopt(std::shared_ptr<const Descriptor> folder);
  Descriptor OpenDirectory(const std::string& id);
  std::shared_ptr<CachedLog> CacheOf(const std::string& id);
  // 0 if it has none, or has not begun.
  int NumberOf(const std::string& id);

  std::filesystem::path path_;
  std::mutex mutex_;
  std::shared_ptr<const Descriptor> folder_;
  std::map<std::string, std::shared_ptr<CachedLog>> cache_;
  std::map<std::string, int> numbers_;
  int last_number_ = 0;
};

}  // namespace tiltd
