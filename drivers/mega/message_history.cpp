#include "drivers/mega/message_history.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <initializer_list>
#include <span>

#include "drivers/mega/link_fault.hpp"

namespace tiltd {
namespace {

// `names` follow the enumeration. A newer firmware may know more.
template <class Enum>
std::string WordFor(Enum value, std::initializer_list<const char*> names) {
  const auto index = static_cast<std::size_t>(value);
  return index < names.size() ? names.begin()[index] : std::to_string(index);
}

template <class Value>
std::string ListOutputs(const protocol::PerOutput<Value>& values) {
  return fmt::format("{}", fmt::join(values.begin(), values.end(), " "));
}

std::string DescribeStatus(const protocol::Status& status) {
  std::string text = fmt::format(
      "{}, {}, drives {}, rise_cK {}",
      WordFor(status.result,
              {"done", "malformed", "wrong state", "bad config", "cause persists", "outdated"}),
      WordFor(status.state, {"unconfigured", "starting", "ready", "armed"}),
      ListOutputs(status.drives), ListOutputs(status.rise_cK));
  if (status.fault != protocol::Fault::kNone) {
    text += fmt::format(", FAULT {}", LatchedFault(status.fault, status.fault_output).name);
  }
  return text;
}

std::string DescribePacket(const protocol::Packet& packet) {
  using protocol::Type;
  const auto named = [&](std::string_view name, const std::string& contents = "") {
    return fmt::format("#{} {}{}{}", packet.sequence, name, contents.empty() ? "" : ": ", contents);
  };
  const auto bytes = [&] {
    return fmt::format("{:02x}", fmt::join(packet.payload, packet.payload + packet.size, ""));
  };
  protocol::Drives drives{};
  protocol::Hello hello{};
  protocol::Status status{};
  switch (packet.type) {
    case Type::kConfigure:
      return named("configure", bytes());
    case Type::kArm:
      return named("arm");
    case Type::kStop:
      return named("stop");
    case Type::kClear:
      return named("clear");
    case Type::kPing:
      return named("ping");
    case Type::kDrive:
      if (!ReadPayload(packet, drives)) break;
      return named("drive", ListOutputs(drives));
    case Type::kHello:
      if (!ReadPayload(packet, hello)) break;
      return fmt::format("hello: protocol {}, firmware {:04x}", hello.protocol_version,
                         hello.image_crc);
    case Type::kStatus:
      if (!ReadPayload(packet, status)) break;
      return named("status", DescribeStatus(status));
  }
  return named(fmt::format("unknown message {:#04x}", static_cast<int>(packet.type)), bytes());
}

}  // namespace

void MessageHistory::Add(const protocol::Packet& packet, double now_s) {
  if (Entry& last = ring_[(added_ + kLength - 1) % kLength];
      added_ > 0 && !last.is_damaged && last.type == packet.type &&
      last.sequence == packet.sequence &&
      std::ranges::equal(std::span(last.payload).first(last.size),
                         std::span(packet.payload, packet.size))) {
    ++last.repeats;
    last.last_time_s = now_s;
    return;
  }
  Entry& entry = ring_[added_++ % kLength];
  entry = {.time_s = now_s, .type = packet.type, .sequence = packet.sequence, .size = packet.size};
  std::copy_n(packet.payload, packet.size, entry.payload.begin());
}

void MessageHistory::AddDamagedFrame(double now_s) {
  ring_[added_++ % kLength] = {.time_s = now_s, .is_damaged = true};
}

std::vector<LinkMessage> MessageHistory::Describe(double origin_s) const {
  std::vector<LinkMessage> messages;
  for (std::size_t index = added_ - std::min(added_, kLength); index < added_; ++index) {
    const Entry& entry = ring_[index % kLength];
    const protocol::Packet packet{entry.type, entry.sequence, entry.payload.data(), entry.size};
    std::string text = entry.is_damaged ? "damaged frame" : DescribePacket(packet);
    if (entry.repeats > 0) {
      text +=
          fmt::format(" (and {} more until {:.3f})", entry.repeats, entry.last_time_s - origin_s);
    }
    // To the microsecond, as a log keeps it.
    messages.push_back({std::round((entry.time_s - origin_s) * 1e6) / 1e6, std::move(text)});
  }
  return messages;
}

}  // namespace tiltd
