// The host's side of the protocol, as a state machine without I/O: bytes and time in, bytes out.
//
//   link.Arm();  link.SetCurrents(currents);
//   port.Write(link.Poll(now_s));  link.Receive(port.Read(), now_s);  // Again and again.
#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <span>
#include <string>

#include "drivers/basics/coils.hpp"
#include "drivers/mega/link_fault.hpp"
#include "drivers/mega/mega_settings.hpp"
#include "drivers/mega/message_history.hpp"
#include "firmware/protocol/frame.hpp"

namespace tiltd {

enum class LinkState {
  kConnecting,  // Waiting for the firmware, configuring it, or bringing the drivers up.
  kReady,       // Disarmed; no coil is driven.
  kArmed,
  kFaulted,  // See fault(). No coil is driven, or the Mega is seeing to that.
};

enum class LinkManner {
  kTalk,
  // Learns the Mega's version, heat and fault, but never configures it: that needs the lab's
  // settings.
  kOnlyListen,
};

// The Mega's last word, per output.
struct MegaStatus {
  CoilCurrents currents_A{};                        // As driven, after its limits and ramp.
  std::array<double, kCoilCount> temperatures_C{};  // Estimated, or measured by a thermistor.
};

class MegaLink {
 public:
  static constexpr double kHeartbeat_s = 0.05;
  static constexpr double kAnnounceTimeout_s = 10;

  // Throws InputError for settings that do not fit together. The port counts as open.
  explicit MegaLink(const MegaSettings& settings, LinkManner manner = LinkManner::kTalk);

  void Receive(std::span<const std::uint8_t> bytes, double now_s);

  // The bytes to send now, valid until the next call. Call it after every command below and
  // about once a camera frame or oftener: 250 ms of silence while armed latches a fault.
  std::span<const std::uint8_t> Poll(double now_s);

  void PortOpened();
  void PortClosed(std::string why);
  // Gives the true cause of the Mega's silence, in place of the link's own guess.
  void BlamePort(std::string why);

  // Takes effect as soon as the Mega is ready. Any fault withdraws it for good.
  void Arm();

  // Per output. The Mega ramps toward them, and scales all alike if they pass its limits.
  // Without Arm it is ignored.
  void SetCurrents(const CoilCurrents& currents_A);

  // Zero at once, ahead of anything queued, and disarmed. Withdraws an earlier Arm or Clear.
  void Stop();

  // Asks the Mega to lift its latched fault. Once busy() is over, fault() tells if it did.
  // Withdraws an Arm that is still unanswered.
  void Clear();

  [[nodiscard]] LinkState state() const;
  // A fault that cut an armed link short stays here, even after a reconnect, until the next
  // Stop, Arm or Clear.
  [[nodiscard]] std::optional<LinkFault> fault() const;
  // Answering and ready, though perhaps with a latched fault.
  [[nodiscard]] bool connected() const;
  // An Arm, Stop or Clear has yet to take effect.
  [[nodiscard]] bool busy() const;
  [[nodiscard]] MegaStatus status() const;
  [[nodiscard]] const std::optional<protocol::Hello>& firmware() const { return hello_; }
  [[nodiscard]] const LinkCounts& counts() const { return counts_; }
  // The counters and the last messages each way, with times counted from `origin_s`.
  [[nodiscard]] LinkRecord Record(double origin_s) const;

  // How long these currents can be held from now on before the firmware would trip.
  [[nodiscard]] double SecondsUntilTrip(const CoilCurrents& currents_A) const;

  // How long all coils must be off before these can be held for `push_s`: zero if they can
  // start now, infinite if the push is too long for any rest.
  [[nodiscard]] double SecondsToRest(const CoilCurrents& currents_A, double push_s) const;

 private:
  enum class Phase { kListening, kConfiguring, kTalking };

  struct Request {
    protocol::Type type = protocol::Type::kPing;
    std::int64_t number = 0;  // Its lowest byte is the sequence number.
    double sent_s = 0;
    bool answered = true;
  };

  void OnHello(const protocol::Hello& hello, double now_s);
  void OnStatus(const protocol::Status& status, std::uint8_t sequence, double now_s);
  void OnAnswer(protocol::Result result, double now_s);
  [[nodiscard]] protocol::Type DueRequest() const;
  void Transmit(double now_s);
  void PutStopRun();
  void Disarm();
  void FallSilent(LinkFault why);
  [[nodiscard]] protocol::Drives ToDrives(const CoilCurrents& currents_A) const;

  protocol::Config config_;
  double full_A_;
  double reply_timeout_s_;
  bool only_listens_;

  Phase phase_ = Phase::kListening;
  std::optional<double> listening_since_s_;
  std::optional<double> first_hello_s_;
  std::optional<protocol::Hello> hello_;
  protocol::Status status_{};
  std::optional<LinkFault> trouble_;       // Why there is no connection.
  std::optional<LinkFault> interruption_;  // What disarmed the link.

  bool arm_wanted_ = false;
  bool armed_ = false;
  std::optional<double> waking_until_s_;  // Armed, but the drivers take no drive yet.
  bool stop_wanted_ = false;
  bool clear_wanted_ = false;
  protocol::Drives drives_{};
  bool drives_changed_ = false;

  Request request_;
  std::int64_t newest_answered_ = 0;  // Answers to earlier requests are old news.
  int unanswered_ = 0;                // Transmissions since the Mega was last heard.
  double unanswered_since_s_ = 0;
  LinkCounts counts_;
  MessageHistory sent_;
  MessageHistory received_;

  protocol::FrameDecoder decoder_;
  bool is_within_frame_ = false;
  std::array<std::uint8_t, 2 * protocol::kMaxEncodedFrame> output_{};
  std::size_t output_size_ = 0;
};

}  // namespace tiltd
