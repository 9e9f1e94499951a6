// What is refused before a field starts, and that what the refusal offers is possible.
#include <fmt/core.h>
#include <gmock/gmock.h>

#include "daemon/field/program_file.hpp"
#include "planner/base/random.hpp"
#include "tests/daemon/field/watched_field.hpp"
#include "tests/support/paths.hpp"
#include "tests/support/samples.hpp"

namespace tiltd {
namespace {

using testing::AllOf;
using testing::HasSubstr;

std::string FieldRefusal(const std::string& segments, const std::vector<std::string>& set = {}) {
  return RefusalOf([&] { PrepareSegments(segments, set); });
}

// The number that follows `words`, in the part of a refusal that says what is possible.
double OfferedAfter(const std::string& refusal, const std::string& words) {
  return std::stod(refusal.substr(refusal.find(words, refusal.find("Possible")) + words.size()));
}

std::string Spin(double mT, double hz) {
  return fmt::format("{{seconds: 2, rotate: {{plane: xy, mT: {}, hz: {}}}}}", mT, hz);
}

TEST(FieldCheck, NamesTheLimitThatIsPassed) {
  EXPECT_THAT(FieldRefusal("{seconds: 1, uniform_mT: [50, 0, 0]}"),
              AllOf(HasSubstr("p.yaml:2: "), HasSubstr("the supply gives 2.98 A"),
                    HasSubstr("Possible: a uniform field of [28.3, 0, 0] mT")));
  EXPECT_THAT(FieldRefusal("{seconds: 1, pull: {toward_deg: 0, mT_m: 900}}",
                           {"board.limits.coil_current_A=2"}),
              HasSubstr("coil_current_A allows 2 A"));
  EXPECT_THAT(FieldRefusal(Spin(10, 1), {"board.limits.total_current_A=2.5"}),
              HasSubstr("total_current_A allows 2.5 A"));
  EXPECT_THAT(FieldRefusal(Spin(10, 5)), HasSubstr("slew_A_per_s allows"));
  EXPECT_THAT(FieldRefusal(Spin(5, 5), {"field.inductance_H=2"}), HasSubstr("the coils' lag"));
  EXPECT_THAT(FieldRefusal(Spin(1, 50)), AllOf(HasSubstr("every 20 ms"), HasSubstr("at 8.29 Hz")));
  EXPECT_THAT(FieldRefusal(Spin(1, -6), {"board.drivers.mode=packet"}), HasSubstr("every 30 ms"));
  EXPECT_EQ(
      FieldRefusal(Spin(1, 12), {"board.drivers.mode=packet", "board.drivers.packet_baud=38400"}),
      "(accepted)");
}

TEST(FieldCheck, OffersAWeakerAndASlowerWaveThatAreJustPossible) {
  Random random(16);
  for (int sample = 0; sample < SampleSize(12, 300); ++sample) {
    const std::vector<std::string> set = {
        fmt::format("board.drivers.mode={}", random.Chance(0.5) ? "rc" : "packet"),
        fmt::format("board.limits.slew_A_per_s={}", random.Uniform(5, 30)),
        fmt::format("board.limits.total_current_A={}", random.Uniform(5, 12)),
        fmt::format("field.inductance_H={}", random.Uniform(0.05, 0.6))};
    const double mT = random.Between(13, 16);
    const double hz = random.Between(4, 5);
    const std::string refusal = FieldRefusal(Spin(mT, hz), set);
    ASSERT_THAT(refusal, HasSubstr(", or "));
    const double weaker_mT = OfferedAfter(refusal, ": ");
    const double slower_hz = OfferedAfter(refusal, fmt::format(", or {} mT rotating at ", mT));
    EXPECT_EQ(FieldRefusal(Spin(weaker_mT, hz), set), "(accepted)");
    EXPECT_EQ(FieldRefusal(Spin(mT, slower_hz), set), "(accepted)");
    EXPECT_NE(FieldRefusal(Spin(weaker_mT * 1.02, hz), set), "(accepted)");
    EXPECT_NE(FieldRefusal(Spin(mT, slower_hz * 1.02), set), "(accepted)");
  }
}

TEST(FieldCheck, OffersALengthForWhatIsTooBrief) {
  for (const auto& [field, words] : std::vector<std::pair<std::string, std::string>>{
           {"uniform_mT: [20, 0, 0]", ": "},
           {"ramp: {from_mT: [0, 0, 0], to_mT: [25, 0, 0]}", "this ramp in "},
           {"ramp: {from_mT: [0, 0, 0], to_mT: [2, 0, 0]}", "this ramp in "}}) {
    const auto refusal = [text = field](double seconds) {
      return FieldRefusal(fmt::format("{{seconds: {}, {}}}", seconds, text));
    };
    const double offered_s = OfferedAfter(refusal(0.03), words);
    EXPECT_EQ(refusal(offered_s), "(accepted)");
    EXPECT_NE(refusal(offered_s * 0.98), "(accepted)");
  }
}

TEST(FieldCheck, WarnsOfAFieldThatIsTooWeakOrWillFade) {
  EXPECT_THAT(PrepareSegments("{seconds: 1, uniform_mT: [0.2, 0, 0]}").warnings,
              testing::ElementsAre(HasSubstr("0% as strong")));
  EXPECT_THAT(
      PrepareSegments("{seconds: 500, uniform_mT: [25, 0, 0]}", {"board.limits.on_time_s=600"})
          .warnings,
      testing::ElementsAre(HasSubstr("weakens the field")));
}

TEST(FieldCheck, TheExamplesSuitTheDefaultRigInBothModes) {
  for (const char* name : {"tour.yaml", "spin-5hz.yaml"}) {
    const std::string text =
        ReadText(SourcePath("config/examples/fields") / name, kMaxProgramBytes);
    for (const char* mode : {"board.drivers.mode=rc", "board.drivers.mode=packet"}) {
      EXPECT_THAT(PrepareField({text, name, {mode}}, {}).warnings, testing::IsEmpty());
    }
  }
}

TEST(FieldCheck, WhatIsOfferedForOnTimeDoesNotTripTheFirmware) {
  for (const char* mode : {"board.drivers.mode=rc", "board.drivers.mode=packet"}) {
    const std::vector<std::string> set = {mode, "board.limits.on_time_s=2"};
    const auto pulses = [](double on_s, double rest_s) {
      return fmt::format(
          "{{repeat: 4, segments: [{{seconds: {}, uniform_mT: [28, 0, 0]}}, {{seconds: {}, rest: "
          "true}}]}}",
          on_s, rest_s);
    };
    const std::string refusal = FieldRefusal(pulses(1.2, 0.17), set);
    ASSERT_THAT(refusal, HasSubstr("on_time_s"));
    const PreparedField field = PrepareSegments(
        pulses(OfferedAfter(refusal, ": "), OfferedAfter(refusal, "seconds: ")), set);
    WatchedField watched(field.rig);
    EXPECT_EQ(PlayField(field, "", watched.Hooks()).message, "");
  }
}

TEST(FieldCheck, WhatIsOfferedForHeatPlaysAndTheNextProgramWaitsToCool) {
  const std::vector<std::string> set = {"board.coils.heat_capacity_J_per_K=10",
                                        "board.coils.cooling_time_s=30"};
  const auto steady = [](double seconds, double mT) {
    return fmt::format("{{seconds: {}, uniform_mT: [{}, 0, 0]}}", seconds, mT);
  };
  const std::string refusal = FieldRefusal(steady(12, 28), set);
  ASSERT_THAT(refusal, HasSubstr("temperature_C"));
  EXPECT_EQ(FieldRefusal(steady(OfferedAfter(refusal, "the first "), 28), set), "(accepted)");
  const double offered_mT = 28 * OfferedAfter(refusal, "fields at ") / 100;
  const PreparedField hottest = PrepareSegments(steady(12, offered_mT), set);
  WatchedField watched(hottest.rig);
  EXPECT_EQ(PlayField(hottest, "", watched.Hooks()).message, "");
  // These coils warm so fast that the firmware trips at 76.4 °C.
  EXPECT_NEAR(watched.EventsNamed("coils").back()["warmest_C"], 74.4, 2);
  EXPECT_THAT(watched.EventsNamed("field_cooling"), testing::IsEmpty());

  EXPECT_EQ(PlayField(PrepareSegments(steady(2, 28), set), "", watched.Hooks()).message, "");
  EXPECT_EQ(watched.EventsNamed("field_cooling").size(), 1);
}

}  // namespace
}  // namespace tiltd
