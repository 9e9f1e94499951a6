// Keeps heat and fault through a reset (in RAM) and through a power cut (in EEPROM).
#include "firmware/avr/storage.hpp"

#include <avr/eeprom.h>
#include <avr/pgmspace.h>
#include <string.h>

#include "firmware/protocol/crc16.hpp"

extern "C" const uint8_t __data_load_end;  // The linker's name for the end of the image.

namespace tiltd {
namespace firmware {
namespace {

static_assert(Journal::kSlots * sizeof(Memory) <= E2END + 1, "the ring fits the EEPROM");

// Two copies, since a reset can strike while one is written. Start-up code leaves them
// alone, and the bootloader uses only the two ends of the RAM.
Array<Memory, 2> kept __attribute__((section(".noinit")));
Journal journal;

}  // namespace

Memory Recall() {
  for (uint8_t slot = 0; slot < Journal::kSlots; ++slot) {
    Memory record;
    eeprom_read_block(&record, reinterpret_cast<const void*>(slot * sizeof record), sizeof record);
    journal.Consider(slot, record);
  }
  for (const Memory& copy : kept) {
    if (IsSealed(copy)) return copy;
  }
  return journal.newest();
}

void KeepInRam(const Memory& memory) {
  if (memcmp(&memory, &kept[1], sizeof memory - sizeof memory.crc) == 0) return;
  Memory sealed = memory;
  Seal(sealed);
  for (Memory& copy : kept) {
    copy = sealed;
    asm volatile("" ::: "memory");  // One copy is whole before the other is touched.
  }
}

void KeepInEeprom(const Memory& memory) {
  if (!eeprom_is_ready()) return;
  const EepromWrite write = journal.Step(memory);
  if (write.wanted) eeprom_update_byte(reinterpret_cast<uint8_t*>(write.address), write.value);
}

uint16_t ImageCrc() {
  uint16_t crc = protocol::kCrcStart;
  const auto size = reinterpret_cast<uint16_t>(&__data_load_end);
  for (uint16_t at = 0; at < size; ++at) crc = protocol::AddToCrc(crc, pgm_read_byte(at));
  return crc;
}

}  // namespace firmware
}  // namespace tiltd
