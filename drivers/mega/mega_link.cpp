#include "drivers/mega/mega_link.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "drivers/mega/firmware_config.hpp"
#include "drivers/mega/headroom.hpp"

namespace tiltd {
namespace {

constexpr double kRetransmit_s = 0.015;

// A host that was itself held up has not asked often enough to blame the Mega.
constexpr int kTriesBeforeLoss = 4;

// One hello may be left over in a buffer from before the reset that opening the port causes,
// and answering it would hold the Mega in its bootloader. A later one is live.
constexpr double kHelloGap_s = 0.8 * protocol::kHelloPeriod_ms / 1000;

}  // namespace

MegaLink::MegaLink(const MegaSettings& settings, LinkManner manner)
    : config_(ToFirmwareConfig(settings)),
      full_A_(FullCurrent(settings.coils)),
      reply_timeout_s_(settings.reply_timeout_s),
      only_listens_(manner == LinkManner::kOnlyListen) {}

void MegaLink::Receive(std::span<const std::uint8_t> bytes, double now_s) {
  counts_.received_bytes += bytes.size();
  for (const std::uint8_t byte : bytes) {
    const bool ends_frame = is_within_frame_ && byte == protocol::kFlag;
    is_within_frame_ = byte != protocol::kFlag;
    if (!decoder_.Push(byte)) {
      if (!ends_frame) continue;
      ++counts_.damaged_frames;
      received_.AddDamagedFrame(now_s);
      continue;
    }
    const protocol::Packet packet = decoder_.packet();
    received_.Add(packet, now_s);
    protocol::Hello hello{};
    protocol::Status status{};
    if (phase_ == Phase::kListening) {
      if (packet.type == protocol::Type::kHello && ReadPayload(packet, hello)) {
        OnHello(hello, now_s);
      }
    } else if (packet.type == protocol::Type::kStatus && ReadPayload(packet, status)) {
      OnStatus(status, packet.sequence, now_s);
    }
  }
}

void MegaLink::OnHello(const protocol::Hello& hello, double now_s) {
  if (!first_hello_s_) first_hello_s_ = now_s;
  if (now_s - *first_hello_s_ < kHelloGap_s) return;
  hello_ = hello;
  if (hello.protocol_version == protocol::kVersion) {
    phase_ = Phase::kConfiguring;
  } else {
    FallSilent(WrongProtocolFault(hello.protocol_version));
  }
}

void MegaLink::OnStatus(const protocol::Status& status, std::uint8_t sequence, double now_s) {
  const std::int64_t number =
      request_.number - static_cast<std::uint8_t>(request_.number - sequence);
  ++counts_.answers;
  if (number < newest_answered_) {
    ++counts_.late_answers;
    return;
  }
  newest_answered_ = number;
  unanswered_ = 0;
  status_ = status;
  if (!request_.answered && number == request_.number) {
    request_.answered = true;
    OnAnswer(status.result, now_s);
  }
  if (phase_ != Phase::kTalking) return;

  const bool latched = status.fault != protocol::Fault::kNone;
  const bool dropped_out = armed_ && status.state != protocol::State::kArmed;
  if (dropped_out && !latched) interruption_ = DisarmedFault();
  if (dropped_out || (latched && !clear_wanted_)) Disarm();
  if (status.state == protocol::State::kUnconfigured && !only_listens_) {
    phase_ = Phase::kConfiguring;
    // They were meant for the Mega as it was before its restart.
    clear_wanted_ = false;
    if (latched) Disarm();
  }
}

void MegaLink::OnAnswer(protocol::Result result, double now_s) {
  if (result == protocol::Result::kOutdated) {
    // It was not carried out, and goes again under the next number.
    drives_changed_ = true;
    return;
  }
  const bool done = result == protocol::Result::kDone;
  if (phase_ == Phase::kConfiguring && request_.type == DueRequest()) {
    if (!done) return FallSilent(SettingsRefusedFault());
    phase_ = Phase::kTalking;
    trouble_.reset();
    ++counts_.connections;
  }
  switch (request_.type) {
    case protocol::Type::kArm:
      armed_ = done;
      if (done && config_.outputs.mode == DriverMode::kPulses) {
        waking_until_s_ = now_s + protocol::kWakingPulses_ms / 1000.0;
      }
      drives_changed_ = true;
      break;
    case protocol::Type::kStop:
      stop_wanted_ = false;
      break;
    case protocol::Type::kClear:
      clear_wanted_ = false;
      break;
    default:
      break;
  }
}

std::span<const std::uint8_t> MegaLink::Poll(double now_s) {
  output_size_ = 0;
  if (waking_until_s_ && now_s >= *waking_until_s_) waking_until_s_.reset();
  if (phase_ == Phase::kListening) {
    if (!listening_since_s_) listening_since_s_ = now_s;
    if (!trouble_ && now_s - *listening_since_s_ >= kAnnounceTimeout_s) {
      FallSilent(NoAnswerFault(kAnnounceTimeout_s));
    }
  } else if (unanswered_ >= kTriesBeforeLoss && now_s - unanswered_since_s_ >= reply_timeout_s_) {
    PutStopRun();  // The Mega may still hear us.
    FallSilent(LinkLostFault(reply_timeout_s_));
  } else {
    const protocol::Type due = DueRequest();
    const double waited_s = now_s - request_.sent_s;
    const double beat_s = connected() ? kHeartbeat_s : kRetransmit_s;
    const bool routine = due == protocol::Type::kPing || due == protocol::Type::kDrive;
    const bool news = due == protocol::Type::kDrive ? drives_changed_ : due != request_.type;
    if (news || (request_.answered && (!routine || waited_s >= beat_s))) {
      request_ = {.type = due, .number = request_.number + 1};
      drives_changed_ = false;
      ++counts_.requests;
      Transmit(now_s);
    } else if (!request_.answered && waited_s >= kRetransmit_s) {
      ++counts_.retransmissions;
      Transmit(now_s);
    }
  }
  counts_.sent_bytes += output_size_;
  return {output_.data(), output_size_};
}

protocol::Type MegaLink::DueRequest() const {
  if (phase_ == Phase::kConfiguring) {
    return only_listens_ ? protocol::Type::kPing : protocol::Type::kConfigure;
  }
  if (stop_wanted_) return protocol::Type::kStop;
  if (!connected()) return protocol::Type::kPing;
  if (clear_wanted_) return protocol::Type::kClear;
  if (armed_) return protocol::Type::kDrive;
  return arm_wanted_ ? protocol::Type::kArm : protocol::Type::kPing;
}

void MegaLink::Transmit(double now_s) {
  request_.sent_s = now_s;
  request_.answered = false;
  if (unanswered_++ == 0) unanswered_since_s_ = now_s;

  const auto encode = [&](const void* payload, std::uint8_t size) {
    const auto sequence = static_cast<std::uint8_t>(request_.number);
    sent_.Add({request_.type, sequence, static_cast<const std::uint8_t*>(payload), size}, now_s);
    EncodeFrame(request_.type, sequence, payload, size,
                [this](std::uint8_t byte) { output_.at(output_size_++) = byte; });
  };
  if (request_.type == protocol::Type::kStop) PutStopRun();
  if (request_.type == protocol::Type::kConfigure) {
    encode(&config_, sizeof config_);
  } else if (request_.type == protocol::Type::kDrive) {
    encode(&drives_, sizeof drives_);
  } else if (IsStamped(request_.type)) {
    const auto stamp = static_cast<protocol::Stamp>(request_.number);
    encode(&stamp, sizeof stamp);
  } else {
    encode(nullptr, 0);
  }
}

// Twice the run that is needed, so that it survives any one damaged byte.
void MegaLink::PutStopRun() {
  for (int i = 0; i < 2 * protocol::kStopRun; ++i) output_.at(output_size_++) = protocol::kStopByte;
}

void MegaLink::PortOpened() {
  trouble_.reset();
  listening_since_s_.reset();
}

void MegaLink::PortClosed(std::string why) {
  FallSilent(PortFault(std::move(why)));
  hello_.reset();
}

void MegaLink::BlamePort(std::string why) {
  if (!trouble_) return;
  const LinkFault cause = PortFault(std::move(why));
  if (interruption_ && interruption_->name == trouble_->name) interruption_ = cause;
  trouble_ = cause;
}

void MegaLink::Arm() {
  interruption_.reset();
  if (trouble_ || only_listens_ ||
      (connected() && status_.fault != protocol::Fault::kNone && !clear_wanted_)) {
    return;
  }
  arm_wanted_ = true;
}

void MegaLink::SetCurrents(const CoilCurrents& currents_A) {
  if (!arm_wanted_) return;
  const protocol::Drives drives = ToDrives(currents_A);
  drives_changed_ = drives_changed_ || !std::ranges::equal(drives, drives_);
  drives_ = drives;
}

void MegaLink::Stop() {
  // An answer that is still on its way belongs to what has just been withdrawn.
  if (request_.type == protocol::Type::kArm || request_.type == protocol::Type::kClear) {
    request_.answered = true;
  }
  Disarm();
  clear_wanted_ = false;
  interruption_.reset();
  stop_wanted_ = phase_ == Phase::kTalking;
}

void MegaLink::Clear() {
  if (arm_wanted_ && !armed_) Stop();
  interruption_.reset();
  clear_wanted_ = !trouble_ && !only_listens_;
}

void MegaLink::Disarm() {
  arm_wanted_ = false;
  armed_ = false;
  waking_until_s_.reset();
  drives_ = {};
}

// Bytes would hold a restarted Mega in its bootloader, so nothing is sent until its hello.
void MegaLink::FallSilent(LinkFault why) {
  if (phase_ == Phase::kTalking) ++counts_.losses;
  if (arm_wanted_) interruption_ = why;
  Disarm();
  trouble_ = std::move(why);
  phase_ = Phase::kListening;
  first_hello_s_.reset();
  stop_wanted_ = false;
  clear_wanted_ = false;
  request_ = {.number = request_.number};
  newest_answered_ = request_.number + 1;
  unanswered_ = 0;
  status_.drives = {};
}

LinkState MegaLink::state() const {
  if (trouble_ || interruption_) return LinkState::kFaulted;
  if (phase_ != Phase::kListening && status_.fault != protocol::Fault::kNone) {
    return LinkState::kFaulted;
  }
  if (!connected() || waking_until_s_) return LinkState::kConnecting;
  return armed_ ? LinkState::kArmed : LinkState::kReady;
}

std::optional<LinkFault> MegaLink::fault() const {
  if (state() != LinkState::kFaulted) return std::nullopt;
  if (trouble_) return trouble_;
  if (phase_ == Phase::kListening || status_.fault == protocol::Fault::kNone) return interruption_;
  return LatchedFault(status_.fault, status_.fault_output);
}

bool MegaLink::connected() const {
  return phase_ == Phase::kTalking && (only_listens_ || status_.state >= protocol::State::kReady);
}

bool MegaLink::busy() const {
  return stop_wanted_ || clear_wanted_ || arm_wanted_ != armed_ || waking_until_s_.has_value();
}

MegaStatus MegaLink::status() const {
  MegaStatus status;
  for (int i = 0; i < kCoilCount; ++i) {
    status.currents_A[i] = status_.drives[i] * full_A_ / protocol::kFullDrive;
    status.temperatures_C[i] = (config_.heat.ambient_cC + status_.rise_cK[i]) / 100.0;
  }
  return status;
}

LinkRecord MegaLink::Record(double origin_s) const {
  return {counts_, sent_.Describe(origin_s), received_.Describe(origin_s)};
}

double MegaLink::SecondsUntilTrip(const CoilCurrents& currents_A) const {
  return tiltd::SecondsUntilTrip(config_, status_, ToDrives(currents_A));
}

double MegaLink::SecondsToRest(const CoilCurrents& currents_A, double push_s) const {
  return tiltd::SecondsToRest(config_, status_, ToDrives(currents_A), push_s);
}

protocol::Drives MegaLink::ToDrives(const CoilCurrents& currents_A) const {
  double scale_A = full_A_;
  for (const double current_A : currents_A) {
    if (!std::isfinite(current_A)) return {};
    scale_A = std::max(scale_A, std::abs(current_A));
  }
  protocol::Drives drives{};
  for (int i = 0; i < kCoilCount; ++i) {
    drives[i] =
        static_cast<std::int16_t>(std::lround(currents_A[i] / scale_A * protocol::kFullDrive));
  }
  return drives;
}

}  // namespace tiltd
