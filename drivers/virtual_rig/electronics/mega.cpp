#include "drivers/virtual_rig/electronics/mega.hpp"

#include <avr_extint.h>
#include <avr_uart.h>
#include <sim_avr.h>
#include <sim_io.h>

#include <algorithm>
#include <cmath>
#include <cstdlib>
#include <cstring>
#include <utility>

#include "drivers/virtual_rig/electronics/bootloader.hpp"
#include "planner/base/random.hpp"

namespace tiltd {
namespace {

constexpr double kClock_Hz = 16e6;
// Past the image, and below 128 KiB: after a watchdog reset the bootloader runs through the rest.
constexpr std::uint32_t kHangAddress = 0x1FFFE;
constexpr avr_io_addr_t kAdcLow = 0x78;
constexpr avr_io_addr_t kAdcHigh = 0x79;
constexpr avr_io_addr_t kAdcControlB = 0x7B;
constexpr avr_io_addr_t kAdcMultiplexer = 0x7C;

avr_t* MakeChip() {
  // The library's default writes to standard output.
  static const bool silenced =
      (avr_global_logger_set([](avr_t*, int, const char*, va_list) {}), true);
  static_cast<void>(silenced);
  avr_t* avr = avr_make_mcu_by_name("atmega2560");
  avr_init(avr);
  avr->frequency = static_cast<std::uint32_t>(kClock_Hz);
  return avr;
}

// The library frees its modules' signals, and takes them out of the pool. Those of watched
// registers and of interrupt vectors, and the pool itself, are left to us.
void FreeChip(avr_t* avr) {
  avr_terminate(avr);
  for (const auto& address : avr->io) avr_free_irq(address.irq, AVR_IOMEM_IRQ_ALL + 1);
  for (avr_irq_t* signal : std::span(avr->irq_pool.irq, avr->irq_pool.count)) {
    avr_free_irq(signal, 1);
  }
  std::free(static_cast<void*>(avr->irq_pool.irq));
  std::free(avr);
}

avr_uart_t* FindUsart(avr_t* avr, int index) {
  avr_io_t* module = avr->io_port;
  while (module->irq_ioctl_get != static_cast<std::uint32_t>(AVR_IOCTL_UART_GETIRQ('0' + index))) {
    module = module->next;
  }
  return reinterpret_cast<avr_uart_t*>(module);
}

std::uint64_t CyclesPerBit(const avr_t* avr, const avr_uart_t* unit) {
  const std::uint64_t divisor = avr->data[unit->ubrrl.reg] + 256 * avr->data[unit->ubrrh.reg] + 1;
  return divisor * (((avr->data[unit->u2x.reg] >> unit->u2x.bit) & 1) != 0 ? 8 : 16);
}

void OnAccess(avr_t* avr, avr_io_addr_t address, avr_irq_notify_t notify, void* context) {
  avr_irq_register_notify(avr_iomem_getirq(avr, address, nullptr, AVR_IOMEM_IRQ_ALL), notify,
                          context);
}

void ReplaceRead(avr_t* avr, avr_io_addr_t address, avr_io_read_t read, void* context) {
  avr->io[AVR_DATA_TO_IO(address)].r = {context, read};
}

// A reset undoes both of these.
void RunAtFullSpeed(avr_t* avr) {
  avr->run_cycle_limit = 1000;
  // Or a low level on an interrupt pin is polled every cycle, though the interrupt is off.
  for (int line = 0; line < EXTINT_COUNT; ++line) avr_extint_set_strict_lvl_trig(avr, line, 0);
}

// Its only work is to end a sleep at the right cycle.
avr_cycle_count_t EndOfSlice(avr_t* /*avr*/, avr_cycle_count_t /*when*/, void* /*context*/) {
  return 0;
}

}  // namespace

// The library tells its modules of every reset, the watchdog's included.
struct Mega::ResetHook {
  avr_io_t module{};
  Mega* mega = nullptr;
};

Mega::Mega(std::string_view image, bool bootloader, MegaWiring wiring)
    : wiring_(std::move(wiring)),
      reset_hook_(std::make_unique<ResetHook>()),
      avr_(MakeChip(), FreeChip) {
  std::ranges::copy(image, avr_->flash);
  if (bootloader) {
    std::ranges::copy(ReadStockBootloader(), avr_->flash + kBootloaderAddress);
    avr_->pc = avr_->reset_pc = kBootloaderAddress;
  }
  avr_->custom.data = this;
  // In place of the library's, which would wait for the wall clock.
  avr_->sleep = [](avr_t* avr, avr_cycle_count_t cycles) {
    Mega& mega = *static_cast<Mega*>(avr->custom.data);
    if (mega.woke_cycle_ != 0) {
      mega.longest_awake_cycles_ =
          std::max(mega.longest_awake_cycles_, avr->cycle - mega.woke_cycle_);
    }
    mega.woke_cycle_ = avr->cycle + 1 + cycles;
  };
  reset_hook_->mega = this;
  reset_hook_->module.kind = "reset hook";
  reset_hook_->module.reset = [](avr_io_t* module) {
    reinterpret_cast<ResetHook*>(module)->mega->OnReset();
  };
  avr_register_io(avr_.get(), &reset_hook_->module);
  WireUsarts();
  WirePins();
  WireInputs();
}

Mega::~Mega() = default;

void Mega::WireUsarts() {
  for (int index = 0; index < 4; ++index) {
    usarts_.push_back({this, index, FindUsart(avr_.get(), index)});
  }
  for (Usart& usart : usarts_) {
    usart.unit->flags = 0;  // Neither print nor wait.
    // The library counts a parity bit that is not there.
    const auto correct_rate = [](avr_irq_t* /*irq*/, std::uint32_t /*value*/, void* context) {
      const Usart& self = *static_cast<Usart*>(context);
      self.unit->cycles_per_byte = 10 * CyclesPerBit(self.mega->avr_.get(), self.unit);
    };
    OnAccess(avr_.get(), usart.unit->ubrrl.reg, correct_rate, &usart);
    const auto pass_on = [](avr_irq_t* /*irq*/, std::uint32_t value, void* context) {
      const Usart& self = *static_cast<Usart*>(context);
      const auto byte = static_cast<std::uint8_t>(value);
      if (self.index == 0) return self.mega->outgoing_.push_back(byte);
      const auto bit_cycles = static_cast<double>(CyclesPerBit(self.mega->avr_.get(), self.unit));
      self.mega->wiring_.on_serial_byte(self.index - 1, byte, kClock_Hz / bit_cycles);
    };
    avr_irq_register_notify(usart.unit->io.irq + UART_IRQ_OUTPUT, pass_on, &usart);
  }
}

// By the registers: the library's own pin signals do not tell low from floating.
void Mega::WirePins() {
  const auto report = [](avr_irq_t* /*irq*/, std::uint32_t /*value*/, void* context) {
    static_cast<Mega*>(context)->ReportPins();
  };
  for (const int pin : wiring_.watched_pins) {
    watches_.push_back({pin, protocol::LocatePin(pin), PinLevel::kFloating});
    const std::uint16_t registers = protocol::PinRegisterOf(watches_.back().place.port);
    OnAccess(avr_.get(), registers + 1, report, this);
    OnAccess(avr_.get(), registers + 2, report, this);
  }
}

void Mega::ReportPins() {
  for (Watch& watch : watches_) {
    const std::uint8_t* registers = avr_->data + protocol::PinRegisterOf(watch.place.port);
    const bool driven = ((registers[1] >> watch.place.bit) & 1) != 0;
    const bool high = ((registers[2] >> watch.place.bit) & 1) != 0;
    const PinLevel level = !driven ? PinLevel::kFloating : high ? PinLevel::kHigh : PinLevel::kLow;
    if (std::exchange(watch.level, level) != level) wiring_.on_pin(watch.pin, level);
  }
}

// The library forgets input levels at a reset, and has only eight of the sixteen analog inputs.
void Mega::WireInputs() {
  const auto read_port = [](avr_t* avr, avr_io_addr_t address, void* context) {
    const MegaWiring& wiring = static_cast<Mega*>(context)->wiring_;
    const int grounded = wiring.is_switch_closed() ? 1 : 0;
    // An input is high only through its pull-up.
    return static_cast<std::uint8_t>(avr->data[address + 2] &
                                     ~(grounded << protocol::LocatePin(wiring.switch_pin).bit));
  };
  ReplaceRead(avr_.get(), protocol::PinRegisterOf(protocol::LocatePin(wiring_.switch_pin).port),
              read_port, this);
  const auto read_converter = [](avr_t* avr, avr_io_addr_t address, void* context) {
    const int channel = (avr->data[kAdcMultiplexer] & 7) | (avr->data[kAdcControlB] & 8);
    const int counts = static_cast<Mega*>(context)->wiring_.analog_counts(channel);
    return static_cast<std::uint8_t>(address == kAdcLow ? counts : counts >> 8);
  };
  ReplaceRead(avr_.get(), kAdcLow, read_converter, this);
  ReplaceRead(avr_.get(), kAdcHigh, read_converter, this);
}

void Mega::OnReset() {
  ++resets_;
  just_reset_ = true;
  woke_cycle_ = 0;
  dead_ = restart_blocked_;
  ReportPins();
}

void Mega::Write(std::span<const std::uint8_t> bytes) {
  incoming_.erase(incoming_.begin(), incoming_.begin() + static_cast<long>(delivered_));
  delivered_ = 0;
  incoming_.insert(incoming_.end(), bytes.begin(), bytes.end());
}

std::span<const std::uint8_t> Mega::Read() {
  handed_out_.clear();
  handed_out_.swap(outgoing_);
  return handed_out_;
}

bool Mega::drives_line(int line) const {
  return !just_reset_ && avr_regbit_get(avr_.get(), usarts_.at(line + 1).unit->txen) != 0;
}

void Mega::AdvanceTo(double time_s) {
  const auto end = static_cast<std::uint64_t>(std::llround(time_s * kClock_Hz));
  avr_uart_t* host = usarts_.front().unit;
  while (is_receiving() && std::max(next_byte_cycle_, avr_->cycle) < end) {
    RunTo(next_byte_cycle_);
    const std::uint8_t byte = incoming_[delivered_++];
    if (!dead_) avr_raise_irq(host->io.irq + UART_IRQ_INPUT, byte);
    next_byte_cycle_ = avr_->cycle + 10 * CyclesPerBit(avr_.get(), host);
  }
  RunTo(end);
}

void Mega::RunTo(std::uint64_t cycle) {
  avr_t* avr = avr_.get();
  if (avr->cycle >= cycle) return;
  avr_cycle_timer_register(avr, cycle - avr->cycle, EndOfSlice, this);
  while (avr->cycle < cycle) {
    if (dead_ || (avr->state != cpu_Running && avr->state != cpu_Sleeping)) {
      avr->cycle = cycle;
    } else if (std::exchange(just_reset_, false)) {
      RunAtFullSpeed(avr);
      // The library's reset switches the transmitters on; the chip's leaves them off.
      for (const Usart& usart : std::span(usarts_).subspan(1))
        avr_regbit_clear(avr, usart.unit->txen);
      avr_cycle_timer_register(avr, cycle - avr->cycle, EndOfSlice, this);
    } else {
      avr->run(avr);
    }
  }
}

double Mega::time_s() const { return static_cast<double>(avr_->cycle) / kClock_Hz; }

void Mega::Reset() { avr_reset(avr_.get()); }

void Mega::CyclePower() {
  Random random(avr_->cycle);
  std::generate(avr_->data + avr_->ioend + 1, avr_->data + avr_->ramend + 1,
                [&random] { return static_cast<std::uint8_t>(random.Next()); });
  Reset();
}

void Mega::Hang(bool with_interrupts) {
  constexpr std::uint16_t kJumpToItself = 0xCFFF;
  std::memcpy(avr_->flash + kHangAddress, &kJumpToItself, sizeof kJumpToItself);
  avr_->pc = kHangAddress;
  avr_->state = cpu_Running;
  if (with_interrupts) return;
  avr_->sreg[S_I] = 0;
  avr_->interrupt_state = 0;
}

void Mega::BlockRestart(bool blocked) {
  restart_blocked_ = blocked;
  if (dead_ && !blocked) Reset();
}

std::span<const std::uint8_t> Mega::flash() const { return {avr_->flash, avr_->flashend + 1}; }

double Mega::longest_awake_s() const {
  return static_cast<double>(longest_awake_cycles_) / kClock_Hz;
}

}  // namespace tiltd
