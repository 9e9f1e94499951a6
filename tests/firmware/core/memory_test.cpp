#include "firmware/core/memory.hpp"

#include <gtest/gtest.h>

#include <algorithm>
#include <cstring>
#include <vector>

#include "planner/base/random.hpp"

namespace tiltd {
namespace {

using firmware::Journal;
using firmware::Memory;

struct Eeprom {
  std::vector<std::uint8_t> bytes = std::vector<std::uint8_t>(4096, 0xFF);
  std::vector<int> writes = std::vector<int>(4096);

  [[nodiscard]] Journal Boot() const {
    Journal journal;
    for (int slot = 0; slot < Journal::kSlots; ++slot) {
      Memory record{};
      std::memcpy(&record, &bytes[slot * sizeof record], sizeof record);
      journal.Consider(slot, record);
    }
    return journal;
  }

  void Step(Journal& journal, const Memory& now) {
    const firmware::EepromWrite write = journal.Step(now);
    if (!write.wanted) return;
    bytes.at(write.address) = write.value;
    ++writes.at(write.address);
  }
};

TEST(Journal, OnANewMegaIsColdAndWithoutFault) {
  const Memory memory = Eeprom().Boot().newest();
  EXPECT_EQ(memory.trip.fault, protocol::Fault::kNone);
  EXPECT_EQ(std::ranges::max(memory.rise_cK), 0);
}

TEST(Journal, NeverUnderstatesTheHeatWheneverThePowerGoes) {
  Random random(1);
  Eeprom eeprom;
  Journal journal = eeprom.Boot();
  // Heats and cools at the fastest rate that the firmware accepts.
  Memory now{.armed = 1, .heating_mK_per_s = 10000, .cooling_time_s = 30};
  for (int tick = 0; tick < 30; ++tick) eeprom.Step(journal, now);
  for (int tick = 0; tick < 300000; ++tick) {
    now.rise_cK[2] += (tick / 3000) % 2 == 0 ? 5 : -5;
    eeprom.Step(journal, now);
    if (!random.Chance(0.005)) continue;
    journal = eeprom.Boot();
    ASSERT_GE(journal.newest().rise_cK[2], now.rise_cK[2]) << tick;
    ASSERT_LE(journal.newest().rise_cK[2], now.rise_cK[2] + 3000) << tick;
  }
  EXPECT_GT(eeprom.writes[0], 3) << "the ring and its serial numbers should have wrapped";
}

TEST(Journal, WritesNoEepromCellMoreThanThreeTimesAnHour) {
  Eeprom eeprom;
  Journal journal = eeprom.Boot();
  Memory now{.armed = 1, .heating_mK_per_s = 67, .cooling_time_s = 2100};
  for (int tick = 0; tick < 200 * 3600; ++tick) {
    const int phase = tick % 240000;  // Twenty minutes: up by 40 K, and down again.
    now.rise_cK[0] = static_cast<std::int16_t>(std::min(phase, 240000 - phase) / 30);
    eeprom.Step(journal, now);
  }
  // At this many an hour, a cell's 100,000 writes last three years without a pause.
  EXPECT_LE(std::ranges::max(eeprom.writes), 3);
}

}  // namespace
}  // namespace tiltd
