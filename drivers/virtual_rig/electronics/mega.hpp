// An Arduino Mega 2560 in libsimavr, seen from its pins.
#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <span>
#include <string_view>
#include <vector>

#include "firmware/protocol/pins.hpp"

struct avr_t;
struct avr_uart_t;

namespace tiltd {

enum class PinLevel { kLow, kHigh, kFloating };

// What is wired to the Mega. The functions are called at the emulated moment; see time_s().
struct MegaWiring {
  std::vector<int> watched_pins;
  std::function<void(int pin, PinLevel level)> on_pin;
  // From USART1 to USART3, as lines 0 to 2.
  std::function<void(int line, std::uint8_t byte, double baud)> on_serial_byte;
  int switch_pin = 0;  // A switch to ground.
  std::function<bool()> is_switch_closed;
  std::function<int(int channel)> analog_counts;
};

class Mega {
 public:
  // With `bootloader`, every reset goes through the stock one; RigFault if it is not installed.
  Mega(std::string_view image, bool bootloader, MegaWiring wiring);
  Mega(const Mega&) = delete;
  Mega& operator=(const Mega&) = delete;
  ~Mega();

  // To and from USART0. Written bytes arrive one by one, at its rate.
  void Write(std::span<const std::uint8_t> bytes);
  [[nodiscard]] bool is_receiving() const { return delivered_ < incoming_.size(); }
  // What was sent since the last call, valid until the next.
  std::span<const std::uint8_t> Read();

  // Whether USART1 to USART3, as lines 0 to 2, has taken over its TX pin.
  [[nodiscard]] bool drives_line(int line) const;

  void AdvanceTo(double time_s);
  [[nodiscard]] double time_s() const;

  void Reset();
  // A reset that also loses the RAM.
  void CyclePower();
  // Traps the program in an endless loop.
  void Hang(bool with_interrupts);
  // While blocked, a reset leaves the chip dead with its pins floating.
  void BlockRestart(bool blocked);

  [[nodiscard]] int resets() const { return resets_; }
  [[nodiscard]] std::span<const std::uint8_t> flash() const;
  // The longest time from waking to sleeping again, start-up aside.
  [[nodiscard]] double longest_awake_s() const;

 private:
  struct Watch {
    int pin;
    protocol::PortBit place;
    PinLevel level;
  };
  struct Usart {
    Mega* mega;
    int index;
    avr_uart_t* unit;
  };
  struct ResetHook;

  void WireUsarts();
  void WirePins();
  void WireInputs();
  void ReportPins();
  void OnReset();
  void RunTo(std::uint64_t cycle);

  MegaWiring wiring_;
  std::unique_ptr<ResetHook> reset_hook_;
  std::unique_ptr<avr_t, void (*)(avr_t*)> avr_;
  std::vector<Watch> watches_;
  std::vector<Usart> usarts_;

  std::vector<std::uint8_t> incoming_;
  std::size_t delivered_ = 0;
  std::uint64_t next_byte_cycle_ = 0;
  std::vector<std::uint8_t> outgoing_;
  std::vector<std::uint8_t> handed_out_;

  bool restart_blocked_ = false;
  bool dead_ = false;
  bool just_reset_ = true;
  int resets_ = 0;
  std::uint64_t woke_cycle_ = 0;  // Zero until the first sleep after a reset.
  std::uint64_t longest_awake_cycles_ = 0;
};

}  // namespace tiltd
