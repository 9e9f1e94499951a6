#include <gmock/gmock.h>

#include <fstream>
#include <sstream>

#include "tests/support/paths.hpp"

namespace tiltd {
namespace {

std::string WholeText(const std::filesystem::path& file) {
  std::ostringstream text;
  text << std::ifstream(file).rdbuf();
  return text.str();
}

TEST(DeviceNames, InTheDocsAreThoseThatTheUdevRuleMakes) {
  constexpr std::string_view kFolder = "/dev/";
  const std::string rules = WholeText(SourcePath("systemd/70-tiltd.rules"));
  int mentions = 0;
  for (const auto& page : std::filesystem::directory_iterator(SourcePath("docs"))) {
    if (page.path().extension() != ".md") continue;
    const std::string text = WholeText(page);
    for (std::size_t at = 0; (at = text.find("/dev/tiltd", at)) != std::string::npos; ++mentions) {
      at += kFolder.size();
      const std::string name = text.substr(at, text.find_first_of("` \n", at) - at);
      EXPECT_THAT(rules, testing::HasSubstr("SYMLINK+=\"" + name + '"')) << page;
    }
  }
  EXPECT_GT(mentions, 0);
}

}  // namespace
}  // namespace tiltd
