#include "daemon/cli/commands/field/live_input.hpp"

#include <poll.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <utility>

#include "daemon/cli/output.hpp"
#include "daemon/field/program_file.hpp"
#include "planner/base/text.hpp"

namespace tiltd {

LiveInput::LiveInput(LiveField& live)
    : live_(live), origin_{DisplayName("-")}, reader_([this](const std::stop_token& finishing) {
        try {
          Read(finishing);
        } catch (const std::exception& error) {
          complaint_ = error.what();
        }
        live_.End(complaint_.value_or(""));
      }) {}

std::optional<std::string> LiveInput::Finish() {
  reader_.request_stop();
  reader_.join();
  return complaint_;
}

// A last line without its end is dropped: it is what a script leaves that is killed as it writes.
void LiveInput::Read(const std::stop_token& finishing) {
  constexpr int kFinishCheckPeriod_ms = 50;
  std::array<char, kMaxLiveLineBytes> chunk;
  std::string line;
  char previous = 0;
  while (!finishing.stop_requested()) {
    pollfd input{STDIN_FILENO, POLLIN, 0};
    if (poll(&input, 1, kFinishCheckPeriod_ms) <= 0) continue;
    const ssize_t count = read(STDIN_FILENO, chunk.data(), chunk.size());
    if (count < 0 && (errno == EINTR || errno == EAGAIN)) continue;
    if (count <= 0) return;
    for (const char letter : std::string_view(chunk.data(), count)) {
      if (std::exchange(previous, letter) == '\r' && letter == '\n') continue;
      if (letter == '\n' || letter == '\r') {
        TakeLine(std::exchange(line, {}));
      } else if (line += letter; line.size() > kMaxLiveLineBytes) {
        throw InputError({origin_.file, origin_.line + 1},
                         "is longer than 4096 bytes; send one field a line");
      }
    }
  }
}

void LiveInput::TakeLine(const std::string& bytes) {
  ++origin_.line;
  const std::string line = DecodeText(bytes, origin_.file);
  if (Trim(line).empty() || Trim(line).starts_with('#')) return;
  const std::optional<std::string> warning = live_.Set(line, origin_);
  if (warning && !std::exchange(has_warned_, true)) Warn(*warning);
}

}  // namespace tiltd
