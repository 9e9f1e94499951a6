#include <gmock/gmock.h>

#include "drivers/mega/firmware_config.hpp"
#include "firmware/protocol/bounds.hpp"
#include "planner/base/errors.hpp"
#include "planner/base/fields.hpp"
#include "planner/base/random.hpp"

namespace tiltd {
namespace {

using testing::HasSubstr;
using testing::ThrowsMessage;

bool SetMegaField(MegaSettings& settings, std::string_view key, std::string_view text) {
  FieldList fields;
  ListFields(settings, fields);
  return std::ranges::find(fields.fields(), key, &Field::key)->parse(text);
}

TEST(MegaSettings, ReadsPinsAndSensorsAsPeopleWriteThem) {
  MegaSettings settings;
  EXPECT_TRUE(SetMegaField(settings, "drivers.pins", "[D4, 5, d6, 22, 23, 53]"));
  EXPECT_THAT(settings.drivers.pins, testing::ElementsAre(4, 5, 6, 22, 23, 53));
  EXPECT_TRUE(SetMegaField(settings, "sensors.thermistors", "[X1, bottom]"));
  EXPECT_THAT(settings.sensors.thermistors, testing::ElementsAre(1, 0, 0, 0, 0, 1));
  for (const char* pins : {"4 5 6 7 8", "4 5 6 7 8 13", "4 5 6 7 8 8", "4 5 6 7 8 9.5",
                           "4 5 6 7 8 265", "2 5 6 7 8 9", ""}) {
    EXPECT_FALSE(SetMegaField(settings, "drivers.pins", pins)) << pins;
  }
  EXPECT_FALSE(SetMegaField(settings, "sensors.thermistors", "x3"));
  EXPECT_FALSE(SetMegaField(settings, "drivers.packet_baud", "2400"));
}

TEST(MegaSettings, ThatDoNotFitTogetherAreNamed) {
  const auto refusal = [](const MegaSettings& settings, const char* words) {
    EXPECT_THAT([&] { ToFirmwareConfig(settings); }, ThrowsMessage<InputError>(HasSubstr(words)));
  };
  refusal({.drivers = {.neutral_pulse_us = 1950}}, "1950");
  refusal({.limits = {.temperature_C = 30}}, "give at least 35");
  refusal({.coils = {.heat_capacity_J_per_K = 5}}, "heat_capacity_J_per_K");
  refusal({.coils = {.resistance_ohm = 1}, .limits = {.slew_A_per_s = 0.5}}, "slew");
  refusal({.sensors = {.current_sensors = {true}, .current_V_per_A = 0.005}}, "current sensor");
}

TEST(MegaSettings, BecomeLimitsThatTheFirmwareTakesAndThatAreNoLooser) {
  Random random(1);
  for (int i = 0; i < 2000; ++i) {
    const MegaSettings settings{
        .coils = {random.Uniform(6, 30), random.Uniform(2, 50), random.Uniform(100, 20000)},
        .limits = {random.Uniform(0.1, 25), random.Uniform(0.1, 150), random.Uniform(2, 1000),
                   random.Uniform(1, 600), random.Uniform(36, 150)}};
    const protocol::Config config = ToFirmwareConfig(settings);
    const double drive_A = FullCurrent(settings.coils) / protocol::kFullDrive;
    ASSERT_TRUE(IsValid(config));
    ASSERT_LE(config.limits.coil_drive * drive_A, settings.limits.coil_current_A + 1e-6);
    ASSERT_LE(config.limits.total_drive * drive_A, settings.limits.total_current_A + 1e-6);
    ASSERT_LE(config.limits.slew_per_s * drive_A, settings.limits.slew_A_per_s + 1e-6);
    ASSERT_LE(config.limits.on_time_ds / 10.0, settings.limits.on_time_s + 1e-6);
  }
}

}  // namespace
}  // namespace tiltd
