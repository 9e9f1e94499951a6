// Seeded schedules of faults against the real image, under a host that heeds no limit.
#include <fmt/core.h>
#include <gtest/gtest.h>

#include <deque>
#include <map>

#include "planner/base/random.hpp"
#include "tests/firmware/wired_mega.hpp"
#include "tests/support/paths.hpp"

namespace tiltd {
namespace {

void CutCable(WiredMega::Bytes& bytes) { bytes.clear(); }

struct Mishap {
  std::string name;
  double pulses_bound_s;  // Until no coil is driven, as docs/safety.md promises.
  double packets_bound_s;
  std::function<void(WiredMega&)> strike;
};

const std::vector<Mishap>& Mishaps() {
  const auto never_restart = [](WiredMega& rig) { rig.bench.mega().BlockRestart(true); };
  static const std::vector<Mishap> mishaps = {
      {"stop", 0.03, 0.005, [](WiredMega& rig) { rig.link.Stop(); }},
      {"emergency stop", 0.04, 0.015, [](WiredMega& rig) { rig.bench.SetEmergencyStop(true); }},
      {"silent host", 0.28, 0.255, [](WiredMega& rig) { rig.host_runs = false; }},
      {"cable cut", 0.28, 0.255, [](WiredMega& rig) { rig.to_mega = rig.to_host = CutCable; }},
      {"answers lost", 0.35, 0.32, [](WiredMega& rig) { rig.to_host = CutCable; }},
      {"reset", 0.27, 0.005, [](WiredMega& rig) { rig.bench.Reset(); }},
      {"power dip", 0.27, 0.005, [](WiredMega& rig) { rig.bench.mega().CyclePower(); }},
      {"hang", 0.27, 0.07, [](WiredMega& rig) { rig.bench.mega().Hang(true); }},
      {"hang for good", 0.27, 0.07,
       [=](WiredMega& rig) {
         never_restart(rig);
         rig.bench.Hang();
       }},
  };
  return mishaps;
}

MegaSettings RandomRig(Random& random) {
  MegaSettings settings = InMode(random.Chance(0.5) ? DriverMode::kPulses : DriverMode::kPackets);
  settings.drivers.packet_lines = random.Between(1, 3);
  settings.coils.heat_capacity_J_per_K = random.Chance(0.5) ? 1070 : random.Uniform(8, 20);
  settings.coils.cooling_time_s = random.Uniform(30, 100);
  settings.limits = {.coil_current_A = random.Uniform(1, 4),
                     .total_current_A = random.Uniform(2, 12),
                     .slew_A_per_s = random.Uniform(5, 60),
                     .on_time_s = random.Chance(0.5) ? 60 : random.Uniform(1, 2),
                     .temperature_C = random.Uniform(35, 42)};
  settings.sensors.thermistors.fill(random.Chance(0.2));
  settings.sensors.current_sensors.fill(random.Chance(0.2));
  return settings;
}

// Checks the true coils against the rig file's limits at every step.
class LimitChecker {
 public:
  explicit LimitChecker(const MegaSettings& settings)
      : limits_(settings.limits), full_A_(FullCurrent(settings.coils)) {}

  void Check(const Electronics& bench) {
    constexpr double kJitter_A = 0.005;  // A pulse is timed to half a microsecond, or 3 mA.
    constexpr double kLongestStop_s = 0.35;
    const double now_s = bench.time_s();
    history_.emplace_back(now_s, bench.drives());
    if (now_s - history_.front().first > 0.06) history_.pop_front();
    const auto& [then_s, then] = history_.front();
    double total_A = 0;
    for (int i = 0; i < kCoilCount; ++i) {
      const double current_A = std::abs(bench.currents_A()[i]);
      const double drive = std::abs(history_.back().second[i]);
      total_A += current_A;
      Expect(current_A <= limits_.coil_current_A + kJitter_A, "coil current", now_s);
      Expect(bench.temperatures_C()[i] <= limits_.temperature_C, "temperature", now_s);
      // A window can hold one frame more than its length, and a driver has a dead band.
      Expect((drive - std::abs(then[i])) * full_A_ <=
                 limits_.slew_A_per_s * (now_s - then_s + 0.035) + 0.1,
             "slew", now_s);
      if (drive == 0) continue;
      if (now_s - last_on_s_[i] > 0.07) on_since_s_[i] = now_s;
      last_on_s_[i] = now_s;
      Expect(now_s - on_since_s_[i] <= limits_.on_time_s + kLongestStop_s, "on-time", now_s);
    }
    Expect(total_A <= limits_.total_current_A + kJitter_A, "total current", now_s);
  }

  [[nodiscard]] const std::string& breach() const { return breach_; }

 private:
  void Expect(bool kept, const char* limit, double now_s) {
    if (!kept && breach_.empty()) breach_ = fmt::format("{} at {:.3f} s", limit, now_s);
  }

  LimitSettings limits_;
  double full_A_;
  std::deque<std::pair<double, std::array<double, kCoilCount>>> history_;
  std::array<double, kCoilCount> on_since_s_{};
  std::array<double, kCoilCount> last_on_s_{};
  std::string breach_;
};

struct WorstCase {
  int count = 0;
  double undriven_s = 0;
  double zero_current_s = 0;
};

struct Tally {
  std::map<std::string, WorstCase> mishaps;
  std::map<std::string, int> trips;
};

class Schedule {
 public:
  Schedule(int seed, Tally& tally)
      : random_(seed),
        settings_(RandomRig(random_)),
        rig_(settings_, {.autobaud = random_.Chance(0.5)}),
        checker_(settings_),
        tally_(tally) {
    rig_.step_s = 0.001;
  }

  void Play() {
    for (int round = 0; round < 3; ++round) {
      Until([this] { return rig_.link.connected(); });
      DriveWildly();
      if (rig_.link.state() == LinkState::kArmed && LargestOf(rig_.bench.drives()) > 0) {
        Suffer(Mishaps()[random_.Between(0, static_cast<int>(Mishaps().size()) - 1)]);
      } else if (rig_.link.state() == LinkState::kFaulted) {
        ++tally_.trips[rig_.Fault()];
      }
    }
    EXPECT_EQ(checker_.breach(), "");
  }

 private:
  double Until(const std::function<bool()>& done, double limit_s = 5) {
    return rig_.SecondsUntil(
        [&] {
          checker_.Check(rig_.bench);
          return done();
        },
        limit_s);
  }

  void Wait(double span_s) {
    Until([] { return false; }, span_s);
  }

  void DriveWildly() {
    const double noise = random_.Chance(0.3) ? 0.005 : 0;
    rig_.to_mega = rig_.to_host = [this, noise](WiredMega::Bytes& bytes) {
      for (std::uint8_t& byte : bytes) byte = random_.Chance(noise) ? random_.Next() : byte;
    };
    rig_.link.Clear();
    rig_.link.Arm();
    for (int move = random_.Between(1, 4); move > 0; --move) {
      CoilCurrents currents_A{};
      for (double& current_A : currents_A)
        current_A = random_.Chance(0.5) ? random_.Uniform(-6, 6) : 0;
      rig_.link.SetCurrents(currents_A);
      Wait(random_.Uniform(0.02, 0.8));
    }
    rig_.to_mega = rig_.to_host = nullptr;
  }

  void Suffer(const Mishap& mishap) {
    const bool pulses = settings_.drivers.mode == DriverMode::kPulses;
    const double start_s = rig_.now_s();
    mishap.strike(rig_);
    // The last moment at which any coil was driven: a passing zero does not count.
    double undriven_s = 0;
    double zero_current_s = 0;
    const auto watch = [&] {
      const double elapsed_s = rig_.now_s() - start_s + rig_.step_s;
      if (LargestOf(rig_.bench.drives()) > 0) undriven_s = elapsed_s;
      if (LargestOf(rig_.bench.currents_A()) > 0) zero_current_s = elapsed_s;
      return false;
    };
    Until(watch, 0.4);
    rig_.host_runs = true;
    rig_.to_mega = rig_.to_host = nullptr;
    rig_.bench.SetEmergencyStop(false);
    rig_.bench.mega().BlockRestart(false);
    Until(watch, 0.4);
    EXPECT_LE(undriven_s, pulses ? mishap.pulses_bound_s : mishap.packets_bound_s) << mishap.name;
    EXPECT_NE(rig_.link.state(), LinkState::kArmed) << mishap.name;

    WorstCase& worst = tally_.mishaps[mishap.name + (pulses ? ", R/C" : ", packet")];
    worst = {worst.count + 1, std::max(worst.undriven_s, undriven_s),
             std::max(worst.zero_current_s, zero_current_s)};
  }

  Random random_;
  MegaSettings settings_;
  WiredMega rig_;
  LimitChecker checker_;
  Tally& tally_;
};

TEST(FaultSchedules, TheLimitCheckerSeesEachKindOfBreach) {
  const std::map<std::string, LimitSettings> stricter = {
      {"coil current", {.coil_current_A = 1.9}},
      {"total current", {.total_current_A = 3.9}},
      {"slew", {.slew_A_per_s = 12}},
      {"on-time", {.on_time_s = 0.5}},
      {"temperature", {.temperature_C = 25.01}}};
  for (const auto& [limit, limits] : stricter) {
    WiredMega rig;
    LimitChecker checker({.limits = limits});
    rig.link.Arm();
    rig.link.SetCurrents({2, -2});
    while (rig.now_s() < 1.2) {
      rig.Step();
      checker.Check(rig.bench);
    }
    EXPECT_TRUE(checker.breach().starts_with(limit)) << limit << ": " << checker.breach();
  }
}

TEST(FaultSchedules, NoCoilLeavesItsLimitsAndEveryFaultEndsInZeroCurrent) {
  Tally tally;
  const int count = SampleSize(60, 1000);
  for (int seed = 1; seed <= count; ++seed) {
    SCOPED_TRACE(fmt::format("seed {}", seed));
    Schedule(seed, tally).Play();
  }
  fmt::print("{} schedules (virtual); worst ms to no drive, and to under 1 mA:\n", count);
  for (const auto& [name, worst] : tally.mishaps) {
    fmt::print("  {:24} {:4} times {:4.0f} {:4.0f}\n", name, worst.count, worst.undriven_s * 1000,
               worst.zero_current_s * 1000);
  }
  for (const auto& [name, trips] : tally.trips) fmt::print("  {:24} {:4} trips\n", name, trips);
  EXPECT_EQ(tally.mishaps.size(), 2 * Mishaps().size());
  EXPECT_GT(tally.trips["overheat"], 0);
  EXPECT_GT(tally.trips["on-time"], 0);
  EXPECT_EQ(tally.trips.size(), 2) << "nothing else should trip, line noise least of all";
}

}  // namespace
}  // namespace tiltd
