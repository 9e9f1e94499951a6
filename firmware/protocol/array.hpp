// A fixed array for code that avr-g++ compiles too: it has no standard library.
#pragma once

#include <stddef.h>

namespace tiltd {
namespace protocol {

template <typename T, size_t kSize>
struct Array {
  T items[kSize];

  constexpr T& operator[](size_t index) { return items[index]; }
  constexpr const T& operator[](size_t index) const { return items[index]; }
  T* begin() { return items; }
  T* end() { return items + kSize; }
  const T* begin() const { return items; }
  const T* end() const { return items + kSize; }
};

}  // namespace protocol
}  // namespace tiltd
