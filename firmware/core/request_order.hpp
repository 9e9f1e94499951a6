// Tells a new request from a copy of the newest, and from one that a later one has overtaken.
#pragma once

#include <stdint.h>

#include "firmware/protocol/frame.hpp"

namespace tiltd {
namespace firmware {

enum class Novelty : uint8_t { kNew, kRepeated, kOutdated };

class RequestOrder {
 public:
  // The next request is new whatever its numbers, as a host that starts afresh chooses its own.
  void Forget() { *this = RequestOrder(); }

  // A new request becomes the newest.
  Novelty Admit(const protocol::Packet& request);

 private:
  bool has_newest_ = false;
  protocol::Type type_{};
  uint8_t sequence_ = 0;
  protocol::Stamp stamp_ = 0;
};

}  // namespace firmware
}  // namespace tiltd
