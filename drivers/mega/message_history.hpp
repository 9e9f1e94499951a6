// The last messages that went one way over the link.
#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "drivers/basics/link_record.hpp"
#include "firmware/protocol/frame.hpp"

namespace tiltd {

// Adding allocates nothing: messages stay as bytes until somebody asks for them. A message that is
// sent again and again is one entry, or it would push out those that explain the fault.
class MessageHistory {
 public:
  static constexpr std::size_t kLength = 100;

  void Add(const protocol::Packet& packet, double now_s);
  void AddDamagedFrame(double now_s);

  // In words, oldest first, with times counted from `origin_s`.
  [[nodiscard]] std::vector<LinkMessage> Describe(double origin_s) const;

 private:
  struct Entry {
    double time_s = 0;
    double last_time_s = 0;
    int repeats = 0;
    bool is_damaged = false;
    protocol::Type type{};
    std::uint8_t sequence = 0;
    std::uint8_t size = 0;
    std::array<std::uint8_t, protocol::kMaxPayload> payload{};
  };

  std::array<Entry, kLength> ring_{};
  std::size_t added_ = 0;
};

}  // namespace tiltd
