// A link and a virtual Mega on one cable, in simulated time.
#pragma once

#include <algorithm>
#include <cmath>
#include <functional>
#include <limits>
#include <string>
#include <vector>

#include "drivers/mega/mega_link.hpp"
#include "drivers/virtual_rig/electronics/electronics.hpp"

namespace tiltd {

inline double LargestOf(const std::array<double, kCoilCount>& values) {
  double largest = 0;
  for (const double value : values) largest = std::max(largest, std::abs(value));
  return largest;
}

inline MegaSettings InMode(DriverMode mode) { return {.drivers = {.mode = mode}}; }

struct WiredMega {
  using Bytes = std::vector<std::uint8_t>;

  explicit WiredMega(const MegaSettings& settings = {}, const ElectronicsSettings& electronics = {},
                     MegaFlash flash = {})
      : link(settings), bench(settings, electronics, flash) {}

  [[nodiscard]] double now_s() const { return bench.time_s(); }

  void Step() {
    if (host_runs) bench.Write(Carry(link.Poll(now_s()), to_mega));
    bench.AdvanceTo(now_s() + step_s);
    const std::span<const std::uint8_t> answer = Carry(bench.Read(), to_host);
    if (host_runs) link.Receive(answer, now_s());
    peak_A = std::max(peak_A, LargestOf(bench.currents_A()));
  }

  // Infinite if `done` does not come about in time.
  double SecondsUntil(const std::function<bool()>& done, double limit_s = 12) {
    const double start_s = now_s();
    while (!done()) {
      if (now_s() - start_s >= limit_s) return std::numeric_limits<double>::infinity();
      Step();
    }
    return now_s() - start_s;
  }

  bool Reaches(LinkState state) {
    return std::isfinite(SecondsUntil([&] { return link.state() == state; }));
  }

  void Run(double span_s) {
    SecondsUntil([] { return false; }, span_s);
  }

  double SecondsUntilUndriven() {
    return SecondsUntil([this] { return LargestOf(bench.drives()) == 0; });
  }

  // Arms and waits until the currents have settled. False if that does not happen.
  bool Push(const CoilCurrents& currents_A) {
    link.Arm();
    link.SetCurrents(currents_A);
    if (!Reaches(LinkState::kArmed)) return false;
    Run(0.4);
    return link.state() == LinkState::kArmed && LargestOf(bench.currents_A()) > 0;
  }

  // True if the fault is gone.
  bool Clear() {
    SecondsUntil([this] { return link.connected(); });
    link.Clear();
    SecondsUntil([this] { return !link.busy(); });
    return link.state() == LinkState::kReady;
  }

  // As when tiltd is started anew.
  void Reopen(const MegaSettings& settings) {
    link = MegaLink(settings);
    bench.Reset();
    SecondsUntil([this] { return link.connected(); });
  }

  [[nodiscard]] std::string Fault() const {
    return std::string(link.fault().value_or(LinkFault{}).name);
  }

  MegaLink link;
  Electronics bench;
  double step_s = 0.002;
  bool host_runs = true;
  // May alter, drop or watch what crosses the cable.
  std::function<void(Bytes&)> to_mega;
  std::function<void(Bytes&)> to_host;
  double peak_A = 0;

 private:
  std::span<const std::uint8_t> Carry(std::span<const std::uint8_t> bytes,
                                      const std::function<void(Bytes&)>& tamper) {
    cable_.assign(bytes.begin(), bytes.end());
    if (tamper) tamper(cable_);
    return cable_;
  }

  Bytes cable_;
};

}  // namespace tiltd
