#include "firmware/core/supervisor.hpp"

#include <gtest/gtest.h>

#include <cstring>

#include "drivers/mega/firmware_config.hpp"

namespace tiltd {
namespace {

using protocol::Result;
using protocol::Type;

class SupervisorTest : public testing::Test {
 protected:
  SupervisorTest() { supervisor.Boot({}); }

  protocol::Status Ask(Type type, std::uint8_t sequence, const void* payload = nullptr,
                       std::uint8_t size = 0) {
    return supervisor.Handle({type, sequence, static_cast<const std::uint8_t*>(payload), size},
                             inputs);
  }

  Result Configure(const protocol::Config& config) {
    const Result result = Ask(Type::kConfigure, 0, &config, sizeof config).result;
    supervisor.Tick(inputs);
    return result;
  }

  void PressAndReleaseStop() {
    inputs.emergency_stop_open = true;
    supervisor.Tick(inputs);
    supervisor.Tick(inputs);
    inputs.emergency_stop_open = false;
  }

  firmware::Supervisor supervisor;
  firmware::Inputs inputs{};
  const protocol::Config defaults = ToFirmwareConfig({});
};

TEST_F(SupervisorTest, RefusesEverySettingThatWouldSwitchAGuardOff) {
  for (const int filler : {0x00, 0xFF}) {
    protocol::Config config = defaults;
    for (void* field : std::initializer_list<void*>{
             &config.protocol_version, &config.limits.coil_drive, &config.limits.total_drive,
             &config.limits.slew_per_s, &config.limits.on_time_ds, &config.heat.heating_mK_per_s,
             &config.heat.cooling_time_s, &config.heat.max_rise_cK, &config.outputs.packet_baud,
             &config.outputs.neutral_pulse_us, &config.outputs.pulse_pins}) {
      config = defaults;
      std::memset(field, filler, 2);
      EXPECT_EQ(Configure(config), Result::kBadConfig);
    }
  }
  EXPECT_EQ(Ask(Type::kArm, 1).result, Result::kWrongState);
  EXPECT_EQ(Configure(defaults), Result::kDone);
  EXPECT_EQ(Ask(Type::kArm, 2).result, Result::kDone);
}

TEST_F(SupervisorTest, RefusesADriveThatIsMalformedOrComesWhileDisarmed) {
  Configure(defaults);
  const protocol::Drives drives{500};
  EXPECT_EQ(Ask(Type::kDrive, 1, &drives, sizeof drives).result, Result::kWrongState);
  Ask(Type::kArm, 2);
  EXPECT_EQ(Ask(Type::kDrive, 3, &drives, sizeof drives - 1).result, Result::kMalformed);
  EXPECT_EQ(Ask(static_cast<Type>(0x55), 4).result, Result::kMalformed);
  for (int tick = 0; tick < 10; ++tick) supervisor.Tick(inputs);
  EXPECT_EQ(supervisor.drives()[0], 0);
}

TEST_F(SupervisorTest, ARepeatedClearDoesNotLiftANewFault) {
  Configure(defaults);
  PressAndReleaseStop();
  EXPECT_EQ(Ask(Type::kClear, 7).fault, protocol::Fault::kNone);
  PressAndReleaseStop();
  EXPECT_EQ(Ask(Type::kClear, 7).fault, protocol::Fault::kEmergencyStop);
  EXPECT_EQ(Ask(Type::kClear, 8).fault, protocol::Fault::kNone);
}

TEST_F(SupervisorTest, ARepeatedArmDoesNotUndoAStop) {
  Configure(defaults);
  EXPECT_EQ(Ask(Type::kArm, 7).state, protocol::State::kArmed);
  supervisor.Stop();
  EXPECT_EQ(Ask(Type::kArm, 7).state, protocol::State::kReady);
}

// A host of the first release sends no stamps.
TEST_F(SupervisorTest, AnUnstampedArmOrClearDoesNotActAfterALaterRequest) {
  Configure(defaults);
  Ask(Type::kClear, 1);
  Ask(Type::kArm, 2);
  Ask(Type::kStop, 3);
  Configure(defaults);  // An old one, which must not wind the numbers back.
  EXPECT_EQ(Ask(Type::kArm, 2).state, protocol::State::kReady);
  PressAndReleaseStop();
  EXPECT_EQ(Ask(Type::kClear, 1).fault, protocol::Fault::kEmergencyStop);
  EXPECT_EQ(Ask(Type::kClear, 4).fault, protocol::Fault::kNone);
}

TEST_F(SupervisorTest, ANewHostStartsItsNumbersAfresh) {
  Configure(defaults);
  protocol::Stamp stamp = 1000;
  Ask(Type::kStop, 100, &stamp, sizeof stamp);
  for (int tick = 0; tick < firmware::Ticks(protocol::kHostTimeout_ms); ++tick)
    supervisor.Tick(inputs);
  EXPECT_EQ(Configure(defaults), Result::kDone);
  stamp = 1;
  EXPECT_EQ(Ask(Type::kArm, 1, &stamp, sizeof stamp).state, protocol::State::kArmed);
}

TEST_F(SupervisorTest, OneOpenSampleOfTheStopIsNoise) {
  Configure(defaults);
  for (int tick = 0; tick < 10; ++tick) {
    inputs.emergency_stop_open = tick % 2 == 0;
    supervisor.Tick(inputs);
  }
  EXPECT_EQ(Ask(Type::kPing, 1).fault, protocol::Fault::kNone);
}

}  // namespace
}  // namespace tiltd
