// Where tests find their inputs, and how long they run.
#pragma once

#include <filesystem>
#include <string>
#include <string_view>

namespace tiltd {

std::filesystem::path SourcePath(std::string_view relative);
std::filesystem::path BuildPath(std::string_view relative);

// The paper's authors' data: $TILTD_DATA, or shared/data beside the checkout. It may be absent.
std::filesystem::path OutsideData(std::string_view relative = "");

#define SKIP_WITHOUT_OUTSIDE_DATA()                     \
  if (!std::filesystem::exists(::tiltd::OutsideData())) \
  GTEST_SKIP() << "needs the authors' data; set TILTD_DATA to its folder"

// `whole` under ./dev soak, else `quick`.
int SampleSize(int quick, int whole);

// A folder that is removed with all that it holds.
class TemporaryFolder {
 public:
  TemporaryFolder();
  TemporaryFolder(const TemporaryFolder&) = delete;
  TemporaryFolder& operator=(const TemporaryFolder&) = delete;
  ~TemporaryFolder();

  [[nodiscard]] const std::filesystem::path& path() const { return path_; }
  std::string operator/(std::string_view name) const { return path_ / name; }
  // Returns the new file's path.
  std::string Write(std::string_view name, std::string_view bytes) const;

 private:
  std::filesystem::path path_;
};

}  // namespace tiltd
