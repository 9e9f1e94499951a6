// Settings are read strictly, in spite of yaml-cpp's leniency, and written so that they read back.
#include "planner/base/fields.hpp"

#include <gmock/gmock.h>

#include <locale>

#include "tests/support/samples.hpp"

namespace tiltd {
namespace {

using testing::HasSubstr;

struct SampleSettings {
  enum class Mode { kPulse, kPacket };

  double limit_A = 2;
  int pin = 7;
  bool mirrored = false;
  std::string port;
  Mode mode = Mode::kPulse;
  std::vector<double> corners;

  friend bool operator==(const SampleSettings&, const SampleSettings&) = default;
};

FieldList SampleFields(SampleSettings& settings) {
  FieldList fields;
  fields.Add("port", settings.port, "");
  FieldList coil = fields.Section("coil");
  coil.Add("limit_A", settings.limit_A, 0, 10, "");
  coil.Add("pin", settings.pin, 0, 53, "");
  coil.AddChoice("mode", settings.mode, {"pulse", "packet"}, "");
  FieldList view = fields.Section("camera").Section("view");
  view.Add("mirrored", settings.mirrored, "");
  view.AddList("corners", settings.corners, 4, 0, 100, "");
  return fields;
}

SampleSettings ReadSample(std::string_view yaml) {
  SampleSettings settings;
  const FieldList fields = SampleFields(settings);
  for (const YamlEntry& entry : ReadYamlEntries(yaml, "rig")) fields.Set(entry);
  return settings;
}

TEST(Fields, ReadsKeysAndValuesInEveryOrdinarySpelling) {
  EXPECT_EQ(ReadSample("coil: {pin: 010}").pin, 10);
  EXPECT_EQ(ReadSample("COIL:\n  Limit_a: +1.5e0").limit_A, 1.5);
  EXPECT_EQ(ReadSample("coil.mode: Packet").mode, SampleSettings::Mode::kPacket);
  EXPECT_EQ(ReadSample("port:").port, "");
  EXPECT_EQ(ReadSample("coil:\ncamera:\n"), SampleSettings());
  EXPECT_TRUE(ReadSample("camera: {view: {mirrored: 1}}").mirrored);
  EXPECT_THAT(ReadSample("camera.view.corners: [[1, 2], [3, 4]]").corners,
              testing::ElementsAre(1, 2, 3, 4));
}

TEST(Fields, ALocaleWithDecimalCommasChangesNothing) {
  struct Commas : std::numpunct<char> {
    char do_decimal_point() const override { return ','; }
    char do_thousands_sep() const override { return '.'; }
    std::string do_grouping() const override { return "\3"; }
  };
  const std::locale usual = std::locale::global(std::locale(std::locale(), new Commas));
  SampleSettings settings = ReadSample("coil.limit_A: 1.500");
  const std::string yaml = SampleFields(settings).ToYaml();
  std::locale::global(usual);
  EXPECT_THAT(yaml, HasSubstr("limit_A: 1.5\n"));
}

TEST(Fields, ARefusalNamesTheCauseAndTheLine) {
  const std::vector<std::pair<std::string, std::string>> cases = {
      {"coil:\n  limit_A: 1\n  limit_A: 9", "rig:3: 'coil.limit_a' is repeated (first on line 2)"},
      {"coil:\n  pin: 1\ncoil.pin: 2", "rig:3: 'coil.pin' is repeated"},
      {"coil:\n  limit_A: 10.1", "rig:2: 'coil.limit_A' must be a number from 0 to 10"},
      {"coil.limit_A: .nan", "not '.nan'"},
      {"coil.limit_A: inf", "not 'inf'"},
      {"coil.limit_A: 1,5", "write decimals with a point"},
      {"coil.limit_A: 2 A", "not '2 A'"},
      {"coil.limit_A:", "not empty"},
      {"coil.limit_A: [1, 2]", "must be a number"},
      {"coil.pin: 0x10", "must be a whole number"},
      {"coil.mode: pwm", "one of pulse, packet"},
      {"camera.view.mirrored: y", "true or false"},
      {"camera.view.corners: [1, 2, 3]", "a list of 4 numbers"},
      {"coil:\n  limit: 1", "rig:2: unknown key 'coil.limit'; did you mean 'coil.limit_A'?"},
      {"coil: 3", "'coil' is a section"},
      {"port:\n  name: a", "not further keys"},
      {"coil:\n  <<: {pin: 1}", "unknown key 'coil.<<.pin'"},
      {"coil:\n\tpin: 1", "rig:2: is not valid YAML"},
      {"port: 'a\ncoil.pin: 1\n", "rig:1: this quote is never closed"},
      {"- port", "not a list"},
      {"just words", "expected lines of 'key: value'"},
      {"port: \x1B[2J\n\x1B: 1", "unknown key '?'"},
  };
  for (const auto& each : cases) {
    EXPECT_THAT(RefusalOf([&] { ReadSample(each.first); }), HasSubstr(each.second));
  }
}

TEST(Fields, WhatIsWrittenReadsBack) {
  SampleSettings settings{0.1 + 0.2,        53, true, "/dev/a b: #1", SampleSettings::Mode::kPacket,
                          {1e-9, 2, 3, 100}};
  EXPECT_EQ(ReadSample(SampleFields(settings).ToYaml()), settings);
}

}  // namespace
}  // namespace tiltd
