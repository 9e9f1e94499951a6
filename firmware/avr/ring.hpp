// A byte queue between the main loop and one interrupt.
#pragma once

#include <stdint.h>

namespace tiltd {
namespace firmware {

// One side pushes and the other pops; single-byte indices make that safe without locking.
template <uint16_t kSize>
class Ring {
 public:
  bool empty() const { return head_ == tail_; }
  uint8_t room() const { return Wrap(tail_ - head_ - 1); }

  // Drops the byte if the ring is full.
  void Push(uint8_t byte) {
    const uint8_t head = head_;
    if (Wrap(head + 1) == tail_) return;
    bytes_[head] = byte;
    head_ = Wrap(head + 1);
  }

  uint8_t Pop() {
    const uint8_t tail = tail_;
    const uint8_t byte = bytes_[tail];
    tail_ = Wrap(tail + 1);
    return byte;
  }

  // With the other side held off.
  void Clear() { head_ = tail_; }

 private:
  static_assert(kSize <= 256 && (kSize & (kSize - 1)) == 0, "a power of two, indexed by a byte");
  static uint8_t Wrap(int index) { return static_cast<uint8_t>(index & (kSize - 1)); }

  volatile uint8_t bytes_[kSize];
  volatile uint8_t head_;
  volatile uint8_t tail_;
};

}  // namespace firmware
}  // namespace tiltd
