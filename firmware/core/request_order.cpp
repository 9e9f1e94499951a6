// Tells a new request from a copy of the newest, and from one that a later one has overtaken.
#include "firmware/core/request_order.hpp"

namespace tiltd {
namespace firmware {

Novelty RequestOrder::Admit(const protocol::Packet& request) {
  protocol::Stamp stamp = 0;
  const bool stamped = IsStamped(request.type) && ReadPayload(request, stamp);
  if (has_newest_) {
    const auto ahead = static_cast<int8_t>(request.sequence - sequence_);
    if (ahead == 0 && request.type == type_ && (!stamped || stamp == stamp_)) {
      return Novelty::kRepeated;
    }
    if (ahead <= 0 || (stamped && stamp <= stamp_)) return Novelty::kOutdated;
  }
  has_newest_ = true;
  type_ = request.type;
  sequence_ = request.sequence;
  if (stamped) stamp_ = stamp;
  return Novelty::kNew;
}

}  // namespace firmware
}  // namespace tiltd
