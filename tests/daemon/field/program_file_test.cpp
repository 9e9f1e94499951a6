// Reading field programs and the lines of live control.
#include "daemon/field/program_file.hpp"

#include <gmock/gmock.h>

#include "tests/support/samples.hpp"

namespace tiltd {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;

constexpr std::string_view kThreeSegments = R"(format: 1
segments:
  - {seconds: 2, uniform_mT: [5, 0, 0]}
  - {seconds: 4, rotate: {plane: xy, mT: 5, hz: 1}}
  - {seconds: 1, pull: {toward_deg: 30, mT_m: 300}}
)";

std::vector<std::string> PlayedSegments(std::string_view text) {
  const FieldProgram program = ParseFieldProgram(DecodeText(std::string(text), "p"), "p");
  std::vector<std::string> played;
  played.reserve(program.cues.size());
  for (const ProgramCue& cue : program.cues) {
    played.push_back(Describe(program.segments[cue.segment]) + " until " + Figure(cue.end_s));
  }
  return played;
}

TEST(ProgramFile, GivesItsSegmentsInOrder) {
  EXPECT_THAT(PlayedSegments(kThreeSegments), ElementsAre("a uniform field of [5, 0, 0] mT until 2",
                                                          "5 mT rotating at 1 Hz until 6",
                                                          "a pull of 300 mT/m toward 30° until 7"));
}

TEST(ProgramFile, ReadsAlikeInOtherEncodingsCasesAndLayouts) {
  const std::string as_json = R"({"format":1,"segments":[{"seconds":2,"uniform_mT":[5,0,0]},)"
                              R"({"seconds":4,"rotate":{"plane":"xy","mT":5,"hz":1}},)"
                              R"({"seconds":1,"pull":{"toward_deg":30,"mT_m":3e2}}]})";
  for (const std::string& text :
       {AsUtf16(kThreeSegments), Replaced(kThreeSegments, "\n", "\r\n"), as_json,
        Replaced(Replaced(kThreeSegments, "mT", "MT"), "xy", "XY"),
        Replaced(kThreeSegments, "{seconds: 2, uniform_mT: [5, 0, 0]}",
                 "uniform_mT:\n      - 5\n      - 0\n      - 0\n    seconds: 2")}) {
    EXPECT_EQ(PlayedSegments(text), PlayedSegments(kThreeSegments)) << text;
  }
}

TEST(ProgramFile, RepeatsSegmentsGroupsAndTheWhole) {
  const FieldProgram program = ParseFieldProgram(R"(format: 1
repeat: 2
segments:
  - {seconds: 1, rest: true}
  - repeat: 2
    segments:
      - {seconds: 2, rest: true, repeat: 2}
      - {seconds: 3, rest: true}
)",
                                                 "p");
  std::string order;
  for (const ProgramCue& cue : program.cues) order += std::to_string(cue.segment);
  EXPECT_EQ(order, "01121120112112");
  EXPECT_EQ(program.seconds(), 30);
}

TEST(ProgramFile, NamesTheLineAndCauseOfEachSlip) {
  const std::vector<std::array<std::string, 3>> slips = {
      {"format: 1\n", "", "p:1: has no format version"},
      {"segments", "segmnts", "p:2: unknown key 'segmnts'; did you mean 'segments'?"},
      {"seconds: 4, ", "", "p:4: this segment has no length"},
      {"seconds: 4", "seconds: -4", "p:4: 'seconds' must be a number"},
      {"seconds: 4", "seconds: .inf", "p:4: 'seconds' must be a number"},
      {"seconds: 4", "seconds: 4,5", "p:4: '5' stands alone after a comma"},
      {"seconds: 4", "seconds:4", "p:4: 'seconds:4' needs a space"},
      {"seconds: 4", "seconds: 4, Seconds: 5", "p:4: 'seconds' is repeated"},
      {"seconds: 4", "seconds: 4, rotate.hz: 2", "p:4: 'rotate.hz' is repeated"},
      {"seconds: 4", "seconds: 4, rest: true", "p:4: this segment has both 'rotate' and 'rest'"},
      {"seconds: 4", "seconds: 4, repeat: 0", "p:4: 'repeat' must be a whole number"},
      {"seconds: 4", "seconds: 4, repeat: 30000", "p:4: with its repeats a program may"},
      {"seconds: 4", "seconds: 0.01, repeat: 1000000", "p:4: with its repeats a program may"},
      {"seconds: 4", "seconds: *long", "p:4: "},
      {", hz: 1", "", "p:4: 'rotate' lacks 'hz'"},
      {"hz: 1", "hs: 1", "p:4: unknown key 'rotate.hs'; did you mean 'rotate.hz'?"},
      {"plane: xy", "plane: xx", "p:4: 'rotate.plane' must be one of"},
      {"{plane: xy, mT: 5, hz: 1}", "{}", "p:4: 'rotate' lacks 'plane'"},
      {", uniform_mT: [5, 0, 0]", "", "p:3: this segment names no field"},
      {"[5, 0, 0]", "[5, 0]", "p:3: 'uniform_mT' must be three numbers"},
      {"[5, 0, 0]", "[5,5, 0, 0]", "p:3: 'uniform_mT' must be three numbers"},
      {"[5, 0, 0]", "[5, , 0, 0]", "p:3: the list of 'uniform_mt' must hold plain values"},
      {"[5, 0, 0]", "[]", "p:3: 'uniform_mT' must be three numbers"},
      {"[5, 0, 0]", std::string(50, '[') + std::string(50, ']'), "p:3: is nested too deeply"},
      {"300}}\n", "300}}\nname: 'a\nrepeat: 2\n", "p:6: this quote is not closed"},
      {"300}}\n", "300}}\n---\nformat: 1\n", "p:7: a second document"},
      {"300}}\n", "300}}\n  - 7\n", "p:6: this is not a segment"}};
  for (const auto& [from, to, message] : slips) {
    const std::string text = Replaced(kThreeSegments, from, to);
    EXPECT_THAT(RefusalOf([&] { ParseFieldProgram(text, "p"); }), HasSubstr(message)) << text;
  }
}

TEST(ProgramFile, RefusesWhatIsNoProgram) {
  for (const auto& [text, message] : std::vector<std::pair<std::string_view, std::string>>{
           {"", "is not a field program"},
           {",", "stray comma"},
           {"format: 1\n", "has no segments"},
           {"format: 1\nsegments: []\n", "must be a list"},
           {kBarPlan, "is a plan"}}) {
    EXPECT_THAT(RefusalOf([whole = text] { ParseFieldProgram(whole, "p"); }), HasSubstr(message));
  }
}

TEST(LiveLine, IsOneSegmentWithoutALength) {
  for (const char* line : {"oscillate: {axis: [3, 4, 0], mT: 10, hz: 2}",
                           R"({"oscillate":{"axis":[3,4,0],"mT":10,"hz":2}})"}) {
    const FieldSegment segment = ParseLiveSegment(line, {"in", 7});
    EXPECT_DOUBLE_EQ(segment.sine_mT.x, 6);
    EXPECT_DOUBLE_EQ(segment.sine_mT.y, 8);
  }
  EXPECT_THAT(RefusalOf([] {
                ParseLiveSegment("{seconds: 9, rest: true}", {"in", 7});
              }),
              HasSubstr("in:7: a live field takes no 'seconds'"));
}

}  // namespace
}  // namespace tiltd
