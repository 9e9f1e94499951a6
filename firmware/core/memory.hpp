// What must outlive a reset or a power cut, and the EEPROM journal that carries it.
#pragma once

#include <stdint.h>

#include "firmware/core/basics.hpp"

namespace tiltd {
namespace firmware {

struct Memory {
  Trip trip;
  uint8_t armed;
  uint8_t serial;  // Counts the journal's records, and wraps.
  uint16_t heating_mK_per_s;
  uint16_t cooling_time_s;
  PerOutput<int16_t> rise_cK;
  uint16_t crc;
};
static_assert(sizeof(Memory) == 22, "no padding");

void Seal(Memory& memory);
bool IsSealed(const Memory& memory);

struct EepromWrite {
  bool wanted;
  uint16_t address;
  uint8_t value;
};

// Writes records round a ring, a byte at a time, so that a cut-off write loses only itself
// and no cell wears out. A record overstates the heat by a margin, and is renewed before
// the coil has used that margin up.
class Journal {
 public:
  static constexpr uint8_t kSlots = 120;  // Under 128, so that serials can be ordered.

  // At boot, for every slot in turn.
  void Consider(uint8_t slot, const Memory& record);

  // The last whole record; cold and without a fault on a new Mega.
  const Memory& newest() const { return record_; }

  // Whenever the EEPROM is ready for a byte.
  EepromWrite Step(const Memory& now);

 private:
  bool IsOutdated(const Memory& now, int16_t margin_cK) const;

  Memory record_{};
  bool found_ = false;
  uint8_t slot_ = kSlots - 1;
  uint8_t written_ = sizeof(Memory);
};

}  // namespace firmware
}  // namespace tiltd
