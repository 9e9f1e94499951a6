#include "drivers/virtual_rig/electronics/syren_model.hpp"

#include <algorithm>
#include <cmath>

namespace tiltd {

SyrenModel::SyrenModel(DriverMode mode, int address, const ElectronicsSettings& settings)
    : mode_(mode), address_(address), settings_(settings) {
  SetPowered(true, 0);
}

void SyrenModel::SetPowered(bool powered, double time_s) {
  const bool packets = mode_ == DriverMode::kPackets;
  awake_from_s_ = powered ? time_s + (packets ? kBoot_s : 0) : kNever_s;
  timeout_s_ = packets ? kNever_s : settings_.signal_loss_s;
  command_ = 0;
  baud_ = settings_.autobaud ? 0 : 9600;
  packet_size_ = 0;
  pulses_in_a_row_ = 0;
}

void SyrenModel::SetSignal(bool high, double time_s) {
  if (high == signal_high_) return;
  signal_high_ = high;
  if (high) rose_s_ = time_s;
  const double width_us = (time_s - rose_s_) * 1e6;
  if (mode_ != DriverMode::kPulses || width_us < 500 || width_us > 2500) return;
  if (rose_s_ < awake_from_s_) return;
  last_pulse_us_ = width_us;
  const double offset_us = width_us - settings_.neutral_pulse_us;
  const double end_us = offset_us < 0 ? 1000 : 2000;
  const double drive = offset_us / std::abs(end_us - settings_.neutral_pulse_us);
  constexpr double kDeadband = 3.0 / 127;
  if (time_s >= timeout_at_s()) pulses_in_a_row_ = 0;
  pulses_in_a_row_ = std::min(pulses_in_a_row_ + 1, kPulsesToStart);
  const bool stopped = pulses_in_a_row_ < kPulsesToStart || std::abs(drive) < kDeadband;
  Command(stopped ? 0 : std::clamp(drive, -1.0, 1.0), time_s);
}

// It takes the noise for the autobaud byte.
void SyrenModel::FloatSignal(double time_s) {
  constexpr double kBaudOfNoise = 2400;
  if (time_s >= awake_from_s_ && baud_ == 0) baud_ = kBaudOfNoise;
}

void SyrenModel::ReceiveByte(std::uint8_t byte, double baud, double time_s) {
  if (mode_ != DriverMode::kPackets || time_s < awake_from_s_) return;
  // Any other first byte is measured wrongly, and the rate then stays until the power goes.
  if (baud_ == 0) baud_ = byte == 0xAA ? baud : baud / 2;
  if (std::abs(baud / baud_ - 1) > 0.03) return;

  const bool is_address = byte >= 128;
  if (is_address) packet_size_ = 0;
  if (!is_address && packet_size_ == 0) return;
  packet_.at(packet_size_++) = byte;
  if (packet_size_ < packet_.size()) return;
  packet_size_ = 0;
  ObeyPacket(time_s);
}

void SyrenModel::ObeyPacket(double time_s) {
  const auto [address, command, data, checksum] = packet_;
  if (address != address_ || (address + command + data) % 128 != checksum) return;
  if (command == 0) Command(data / 127.0, time_s);
  if (command == 1) Command(-data / 127.0, time_s);
  if (command == 14 && settings_.packet_timeout) {
    if (time_s >= timeout_at_s()) command_ = 0;
    timeout_s_ = data == 0 ? kNever_s : data / 10.0;
  }
}

void SyrenModel::Command(double drive, double time_s) {
  command_ = drive;
  commanded_s_ = time_s;
  ++commands_;
}

double SyrenModel::drive(double time_s) const {
  const bool stopped = mode_ == DriverMode::kPackets && !enabled_;
  return stopped || time_s >= timeout_at_s() ? 0 : command_;
}

}  // namespace tiltd
