// A person's word that their hands are clear, which control.go_ahead asks for before each trial.
#pragma once

#include <atomic>
#include <cstdint>

namespace tiltd {

// For the control thread; neither method waits. Only an answer that follows the question counts.
class GoAhead {
 public:
  virtual ~GoAhead() = default;
  // False takes the question back.
  virtual void Ask(bool asks) = 0;
  virtual bool IsGiven() = 0;
};

// A line on standard input: Enter on a terminal, or a pedal's program on a pipe.
class TerminalGoAhead : public GoAhead {
 public:
  void Ask(bool asks) override;
  // Throws RigFault if standard input has ended.
  bool IsGiven() override;

 private:
  bool is_given_ = false;
};

// Given from another thread.
class RemoteGoAhead : public GoAhead {
 public:
  void Ask(bool asks) override { state_ = asks ? State::kAsked : State::kUnasked; }
  bool IsGiven() override { return state_ == State::kGiven; }

  [[nodiscard]] bool IsAsked() const { return state_ == State::kAsked; }
  // False if nothing is asking.
  bool Give() {
    State asked = State::kAsked;
    return state_.compare_exchange_strong(asked, State::kGiven);
  }

 private:
  enum class State : std::uint8_t { kUnasked, kAsked, kGiven };
  std::atomic<State> state_ = State::kUnasked;
};

}  // namespace tiltd
