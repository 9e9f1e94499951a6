#include "tests/support/paths.hpp"

#include <cstdlib>
#include <fstream>

namespace tiltd {

std::filesystem::path SourcePath(std::string_view relative) {
  return std::filesystem::path(TILTD_SOURCE_DIR) / relative;
}

std::filesystem::path BuildPath(std::string_view relative) {
  return std::filesystem::path(TILTD_BUILD_DIR) / relative;
}

std::filesystem::path OutsideData(std::string_view relative) {
  const char* folder = std::getenv("TILTD_DATA");
  return (folder != nullptr ? folder : SourcePath("../shared/data")) / relative;
}

int SampleSize(int quick, int whole) {
  return std::getenv("TILTD_SOAK") != nullptr ? whole : quick;
}

TemporaryFolder::TemporaryFolder() {
  std::string pattern = std::filesystem::temp_directory_path() / "tiltd-XXXXXX";
  if (mkdtemp(pattern.data()) == nullptr) throw std::runtime_error("cannot create " + pattern);
  path_ = pattern;
}

TemporaryFolder::~TemporaryFolder() {
  std::error_code ignored;
  std::filesystem::remove_all(path_, ignored);
}

std::string TemporaryFolder::Write(std::string_view name, std::string_view bytes) const {
  std::filesystem::create_directories((path_ / name).parent_path());
  std::ofstream(path_ / name, std::ios::binary) << bytes;
  return path_ / name;
}

}  // namespace tiltd
