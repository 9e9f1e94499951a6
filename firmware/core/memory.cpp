// What must outlive a reset or a power cut, and the EEPROM journal that carries it.
#include "firmware/core/memory.hpp"

#include "firmware/protocol/crc16.hpp"

namespace tiltd {
namespace firmware {
namespace {

uint16_t CrcOf(const Memory& memory) {
  return protocol::Crc16(&memory, sizeof memory - sizeof memory.crc);
}

}  // namespace

void Seal(Memory& memory) { memory.crc = CrcOf(memory); }

bool IsSealed(const Memory& memory) { return memory.crc == CrcOf(memory); }

void Journal::Consider(uint8_t slot, const Memory& record) {
  if (found_ && static_cast<int8_t>(record.serial - record_.serial) <= 0) return;
  if (!IsSealed(record)) return;
  record_ = record;
  slot_ = slot;
  found_ = true;
}

bool Journal::IsOutdated(const Memory& now, int16_t margin_cK) const {
  if (now.trip.fault != record_.trip.fault || now.armed != record_.armed ||
      now.heating_mK_per_s != record_.heating_mK_per_s ||
      now.cooling_time_s != record_.cooling_time_s) {
    return true;
  }
  // While disarmed nothing heats; the margin then is not topped up, or each power cycle
  // would add it anew.
  const int16_t least_cK = now.armed != 0 ? static_cast<int16_t>(margin_cK / 2) : int16_t{0};
  for (uint8_t i = 0; i < kOutputs; ++i) {
    const auto ahead_cK = static_cast<int16_t>(record_.rise_cK[i] - now.rise_cK[i]);
    if (ahead_cK < least_cK || ahead_cK > 2 * margin_cK) return true;
  }
  return false;
}

EepromWrite Journal::Step(const Memory& now) {
  if (written_ == sizeof(Memory)) {
    // One kelvin, and more than a second of heating; a record takes a tenth of a second.
    const auto margin_cK = static_cast<int16_t>(100 + now.heating_mK_per_s / 8);
    if (!IsOutdated(now, margin_cK)) return {};
    const auto serial = static_cast<uint8_t>(record_.serial + 1);
    record_ = now;
    record_.serial = serial;
    for (int16_t& rise_cK : record_.rise_cK) rise_cK = static_cast<int16_t>(rise_cK + margin_cK);
    Seal(record_);
    if (++slot_ == kSlots) slot_ = 0;
    written_ = 0;
  }
  const uint8_t offset = written_++;
  return {true, static_cast<uint16_t>(slot_ * sizeof(Memory) + offset),
          reinterpret_cast<const uint8_t*>(&record_)[offset]};
}

}  // namespace firmware
}  // namespace tiltd
