// A digital pin chosen by its number on the Mega.
#pragma once

#include <stdint.h>
#include <util/atomic.h>

#include "firmware/protocol/pins.hpp"

namespace tiltd {
namespace firmware {

class Pin {
 public:
  Pin() = default;
  explicit Pin(uint8_t number) {
    const protocol::PortBit place = protocol::LocatePin(number);
    registers_ = reinterpret_cast<volatile uint8_t*>(protocol::PinRegisterOf(place.port));
    mask_ = static_cast<uint8_t>(1 << place.bit);
  }

  bool Read() const { return (registers_[kInput] & mask_) != 0; }

  // On an input this switches the pull-up.
  void Write(bool high) const { Assign(kOutput, high); }

  void SetDriven(bool driven) const { Assign(kDirection, driven); }

 private:
  enum Register : uint8_t { kInput, kDirection, kOutput };

  // The pulse interrupt writes the same ports. Inlined, since it also runs there.
  __attribute__((always_inline)) void Assign(Register which, bool set) const {
    ATOMIC_BLOCK(ATOMIC_RESTORESTATE) {
      const uint8_t bits = registers_[which];
      registers_[which] = static_cast<uint8_t>(set ? bits | mask_ : bits & ~mask_);
    }
  }

  volatile uint8_t* registers_;
  uint8_t mask_;
};

}  // namespace firmware
}  // namespace tiltd
