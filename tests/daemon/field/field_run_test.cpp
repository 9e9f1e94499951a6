// Programs and live fields on the real firmware, judged by the virtual coils' true currents.
#include <fmt/core.h>
#include <gmock/gmock.h>

#include "daemon/field/live_field.hpp"
#include "daemon/trial/loop/live_view.hpp"
#include "tests/daemon/commissioning/miswiring.hpp"
#include "tests/daemon/field/watched_field.hpp"
#include "tests/support/samples.hpp"

namespace tiltd {
namespace {

using testing::HasSubstr;

// Of a pair of side coils, and of the vertical pair, as docs/fields.md predicts.
constexpr double kSidePair_mT_per_A = 2 * 1.81 * 2.63;
constexpr double kVerticalPair_mT_per_A = 2 * 1.81;

class FieldInMode : public testing::TestWithParam<std::string> {
 protected:
  [[nodiscard]] std::vector<std::string> Mode() const {
    return {"board.drivers.mode=" + GetParam()};
  }
};

INSTANTIATE_TEST_SUITE_P(Drivers, FieldInMode, testing::Values("rc", "packet"),
                         [](const auto& mode) { return mode.param; });

TEST_P(FieldInMode, ARotatingFieldHasTheAmplitudeAndPhaseAskedFor) {
  constexpr double kPhaseTolerance_rad = 0.06;
  for (const auto& [mT, hz] : {std::pair{5.0, 2.0}, {2, 2}, {20, 2}, {5, -2}, {5, 5}, {7, 5}}) {
    SCOPED_TRACE(fmt::format("{} mT at {} Hz", mT, hz));
    const PreparedField field = PrepareSegments(
        fmt::format("{{seconds: 3.6, rotate: {{plane: xy, mT: {}, hz: {}}}}}", mT, hz), Mode());
    WatchedField watched(field.rig);
    ASSERT_EQ(PlayField(field, "", watched.Hooks()).message, "");
    const std::vector<TrueCoils> trace = watched.Between(0.5, 3.5);
    // Along x the field is a cosine and along y a sine, and x2 and y2 push it that way.
    const std::array<std::complex<double>, 4> phases = {{-1, 1, {0, 1}, {0, -1}}};
    for (const int coil : {kX1, kX2, kY1, kY2}) {
      const auto ratio = WaveIn(trace, coil, hz) / (phases[coil] * mT / kSidePair_mT_per_A);
      EXPECT_NEAR(std::abs(ratio), 1, 0.05) << kCoilNames[coil];
      EXPECT_NEAR(std::arg(ratio), 0, kPhaseTolerance_rad) << kCoilNames[coil];
    }
    EXPECT_EQ(std::abs(WaveIn(trace, kTop, hz)), 0);
  }
}

TEST_P(FieldInMode, EveryMomentOfATwoHertzFieldIsWithinFivePercent) {
  const PreparedField field =
      PrepareSegments("{seconds: 3, rotate: {plane: xy, mT: 5, hz: 2}}", Mode());
  WatchedField watched(field.rig);
  const FieldSummary summary = PlayField(field, "", watched.Hooks());
  double peak_A = 0;
  for (const TrueCoils& coils : watched.Between(0.2, 2.95)) {
    const CoilCurrents& true_A = coils.currents_A;
    peak_A = std::max(peak_A, LargestMagnitude(true_A));
    ASSERT_NEAR(std::hypot(true_A[kX2] - true_A[kX1], true_A[kY2] - true_A[kY1]) / 2,
                5 / kSidePair_mT_per_A, 0.05 * 5 / kSidePair_mT_per_A)
        << coils.time_s;
  }
  EXPECT_NEAR(peak_A * kSidePair_mT_per_A, 5, 0.25);
  EXPECT_NEAR(summary.peak_current_A, peak_A, 0.03 * peak_A);
  EXPECT_EQ(summary.rig_seconds, 3);
}

TEST_P(FieldInMode, EachKindOfSegmentReachesMiswiredCoils) {
  RigSettings rig{.kind = RigKind::kVirtual, .calibration = RandomMiswiring(5)};
  rig.virtual_rig.settings().wiring = rig.calibration;
  const PreparedField field = PrepareSegments(
      "{seconds: 0.5, uniform_mT: [5, -3, 2]},"
      "{seconds: 1, ramp: {from_mT: [0, 0, -4], to_mT: [20, 0, 4]}},"
      "{seconds: 1, oscillate: {axis: y, mT: 8, hz: 1, phase_deg: 90, bias_mT: [0, 0, 3]}},"
      "{seconds: 0.5, pull: {toward_deg: 120, mT_m: 600}}, {seconds: 0.5, rest: true}",
      Mode(), rig);
  WatchedField watched(field.rig);
  ASSERT_EQ(PlayField(field, "", watched.Hooks()).message, "");
  const auto true_A = [&](double time_s) {
    return CurrentsInCoils(rig.calibration, watched.Between(time_s, 9).at(0).currents_A);
  };
  for (const auto& [time_s, wanted_mT] : std::vector<std::pair<double, Vector3>>{
           {0.4, {5, -3, 2}}, {1.25, {15, 0, 2}}, {2, {0, -8, 3}}, {3.4, {}}}) {
    const CoilCurrents at_A = true_A(time_s);
    EXPECT_NEAR((at_A[kX2] - at_A[kX1]) / 2 * kSidePair_mT_per_A, wanted_mT.x, 0.3) << time_s;
    EXPECT_NEAR((at_A[kY2] - at_A[kY1]) / 2 * kSidePair_mT_per_A, wanted_mT.y, 0.3) << time_s;
    EXPECT_NEAR((at_A[kBottom] - at_A[kTop]) / 2 * kVerticalPair_mT_per_A, wanted_mT.z, 0.3);
  }
  const Vector3 pull = CoilModel(rig.field).PullAt(true_A(2.9));
  EXPECT_NEAR(pull.x, -300, 15);
  EXPECT_NEAR(pull.y, 520, 15);
}

TEST_P(FieldInMode, TheLoggedCurrentsFollowTheTrueOnes) {
  const PreparedField field = PrepareSegments(
      "{seconds: 0.5, uniform_mT: [7, 0, 0]}, {seconds: 2, rotate: {plane: xy, mT: 7, hz: 5}}",
      Mode());
  WatchedField watched(field.rig);
  PlayField(field, "", watched.Hooks());
  const std::vector<Json> samples = watched.EventsNamed("coils");
  ASSERT_GT(samples.size(), 100);
  double squared_error_A2 = 0;
  for (const Json& sample : samples) {
    const double time_s = sample["time_s"].get<double>() - watched.Begin_s();
    const CoilCurrents true_A = watched.Between(time_s - 0.001, 9).at(0).currents_A;
    for (const int coil : {kX1, kY2}) {
      squared_error_A2 += std::pow(sample["currents_A"][coil].get<double>() - true_A[coil], 2);
    }
  }
  EXPECT_LT(std::sqrt(squared_error_A2 / samples.size()), 0.1 * 7 / kSidePair_mT_per_A);
}

TEST_P(FieldInMode, AStopOrAnyFaultEndsTheDrive) {
  struct Mishap {
    std::function<void(WatchedField&)> strike;
    std::string message;
    double within_s;
  };
  const PreparedField field =
      PrepareSegments("{seconds: 9, rotate: {plane: xy, mT: 9, hz: 2}}", Mode());
  for (const Mishap& mishap : std::vector<Mishap>{
           {[](WatchedField& on) { on.stop = true; }, "stopped on request", 0.04},
           {[](WatchedField& on) { on.rig->world().electronics().SetEmergencyStop(true); },
            "emergency stop", 0.04},
           {[](WatchedField& on) { on.rig->world().electronics().Reset(); }, "Mega", 0.3},
           {[](WatchedField& on) { on.rig->is_blind = true; }, "camera", 0.55}}) {
    WatchedField watched(field.rig);
    double struck_s = 0;
    watched.rig->on_tick = [&] {
      if (struck_s > 0 || watched.rig->trace.back().currents_A[kY2] < 0.8) return;
      struck_s = watched.rig->Now();
      mishap.strike(watched);
    };
    const FieldSummary summary = PlayField(field, "", watched.Hooks());
    EXPECT_THAT(summary.message, HasSubstr(mishap.message));
    EXPECT_EQ(summary.end, watched.stop ? RunEnd::kStopped : RunEnd::kFault);
    EXPECT_EQ(watched.events.back()["message"], summary.message);
    while (watched.rig->Now() < struck_s + 1) watched.session.Idle(0);
    EXPECT_LE(watched.LastDriven_s() - struck_s, mishap.within_s) << mishap.message;
    EXPECT_EQ(watched.rig->trace.back().currents_A, CoilCurrents{});
  }
}

TEST_P(FieldInMode, ALiveFieldEndsInTimeWhenItsScriptFallsSilent) {
  LiveField live(PrepareSegments("{seconds: 1, rest: true}", Mode()).rig);
  WatchedField watched(live.rig());
  double last_set_s = 0;
  bool is_silent = false;
  watched.rig->on_tick = [&] {
    is_silent = is_silent || watched.rig->trace.back().currents_A[kY2] > 0.5;
    if (!is_silent) {
      live.Set("rotate: {plane: xy, mT: 6, hz: 2}", {"script"});
      last_set_s = watched.rig->Now();
    }
    if (watched.rig->Now() > last_set_s + 0.8) live.End();
  };
  const FieldSummary summary = PlayLiveField(live, "", false, watched.Hooks());
  EXPECT_EQ(summary.end, RunEnd::kCompleted);
  EXPECT_TRUE(summary.coils_off);
  EXPECT_LE(watched.LastDriven_s() - last_set_s, kLiveOffWithin_s);
  EXPECT_EQ(watched.EventsNamed("field_off").back()["silence"], true);
}

TEST(LiveField, StopsBeforeAGuardTrips) {
  LiveField live(PrepareSegments("{seconds: 0.1, rest: true}", {"board.limits.on_time_s=1"}).rig);
  WatchedField watched(live.rig());
  watched.rig->on_tick = [&] { live.Set("uniform_mT: [5, 0, 0]", {"script"}); };
  const FieldSummary summary = PlayLiveField(live, "", false, watched.Hooks());
  EXPECT_EQ(summary.end, RunEnd::kStopped);
  EXPECT_THAT(summary.message, HasSubstr("on_time_s"));
  EXPECT_EQ(watched.session.link().state(), LinkState::kReady);
  EXPECT_TRUE(live.ended());
}

TEST(LiveField, ARefusedFieldTakesAwayTheOneBefore) {
  LiveField live({});
  LiveOrder order;
  live.Set("uniform_mT: [5, 0, 0]", {"script"});
  live.Refresh(order);
  ASSERT_NE(order.setting, nullptr);
  EXPECT_THAT(RefusalOf([&] {
                live.Set("uniform_mT: [500, 0, 0]", {"script", 2});
              }),
              HasSubstr("script:2: "));
  live.Refresh(order);
  EXPECT_EQ(order.setting, nullptr);
}

TEST(LiveField, GivesUpTheRigWhenNobodyUsesItAndShowsTheCameraMeanwhile) {
  LiveField live(PrepareSegments("{seconds: 1, rest: true}").rig, 0.1);
  WatchedField watched(live.rig());
  LiveBuffer view;
  FieldHooks hooks = watched.Hooks();
  hooks.live = &view;
  EXPECT_EQ(PlayLiveField(live, "", false, hooks).end, RunEnd::kCompleted);
  EXPECT_EQ(watched.LastDriven_s(), 0);
  EXPECT_FALSE(view.Take().frame.image.empty());
}

}  // namespace
}  // namespace tiltd
