// Hostile input is refused for its own cause, not for lack of memory. A benchmark times it.
#include <gmock/gmock.h>

#include "tests/support/hostile_inputs.hpp"

namespace tiltd {
namespace {

TEST(HostileInput, IsRefusedWithinOneGibibyte) {
  for (const auto& [source, reader, cause] : HostileInputs()) {
    const Finished run = FeedUnderMemoryCap(source, reader);
    EXPECT_EQ(run.status, 2) << source;
    EXPECT_THAT(run.err, testing::HasSubstr(cause)) << source;
  }
}

}  // namespace
}  // namespace tiltd
