#include "daemon/cli/commands/mazes/watch.hpp"

#include <fmt/format.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include <algorithm>
#include <cstdio>
#include <cstdlib>
#include <utility>

#include "daemon/cli/keyboard.hpp"
#include "daemon/cli/output.hpp"
#include "daemon/cli/signals.hpp"
#include "daemon/results/pictures/terminal_board.hpp"
#include "daemon/results/pictures/transit.hpp"
#include "planner/model/outcome.hpp"

namespace tiltd {
namespace {

constexpr double kWatchFrame_s = 0.03;
constexpr double kWatchRest_s = 0.35;
constexpr int kMostWatchFrames = 12;
constexpr int kWatchTextLines = 3;
constexpr int kScrollCells = 10;

// The board after the moves made so far.
class WatchedBoard {
 public:
  WatchedBoard(const Plan& plan, std::optional<std::uint64_t> speed_seed)
      : plan_(&plan), simulator_(plan.board, plan.bonding) {
    if (speed_seed) random_.emplace(*speed_seed);
  }

  // Returns the tiles where they came to rest, delivered ones included.
  std::vector<Tile> Tilt(Move move) {
    const std::vector<Part> delivered =
        random_ ? simulator_.StepAtRandomSpeeds(move, *random_) : simulator_.Step(move);
    for (const Part& part : delivered) ++(IsGoodDelivery(*plan_, part) ? good_ : wrong_);
    moves_.push_back(move);
    return WithDelivered(Tiles(), delivered);
  }

  [[nodiscard]] std::string Status() const {
    const std::string last =
        moves_.empty() ? "Loaded" : fmt::format("Move {}: {}", moves_.size(), Word(moves_.back()));
    return fmt::format("{:<16} delivered {}, wrong {}", last, good_, wrong_);
  }
  [[nodiscard]] std::vector<Tile> Tiles() const { return simulator_.Tiles(); }
  [[nodiscard]] const std::vector<Move>& moves() const { return moves_; }

 private:
  const Plan* plan_;
  Simulator simulator_;
  std::optional<Random> random_;
  std::vector<Move> moves_;
  int good_ = 0;
  int wrong_ = 0;
};

void PutOnScreen(std::string_view text) {
  std::fwrite(text.data(), 1, text.size(), stdout);
  std::fflush(stdout);
}

class WatchScreen {
 public:
  // Takes the terminal's second screen, hides the cursor and cuts long lines.
  WatchScreen(const Plan& plan, const WatchedBoard& start)
      : plan_(plan), start_(start), board_(start), playing_(plan.steps > 0) {
    const char* const no_colour = std::getenv("NO_COLOR");
    window_.has_colour = no_colour == nullptr || *no_colour == '\0';
    PutOnScreen("\x1B[?1049h\x1B[?25l\x1B[?7l");
  }
  ~WatchScreen() { PutOnScreen("\x1B[?7h\x1B[?25h\x1B[?1049l"); }

  std::vector<Move> Run() {
    static std::atomic<bool> stopping = false;
    StopOnSignals(stopping);
    while (!stopping) {
      Draw(board_.Tiles());
      std::optional<KeyPress> key = std::exchange(typed_ahead_, std::nullopt);
      if (!key) key = keyboard_.Wait(kWatchRest_s);
      if (key && key->letter == 'q') break;
      if (key) {
        Obey(*key);
      } else if (playing_ && !stopping) {
        FollowPlan();
      }
    }
    return board_.moves();
  }

 private:
  void Obey(const KeyPress& key) {
    if (const std::size_t way = std::string_view("wdsa").find(key.letter); way < kAllMoves.size()) {
      window_.corner = window_.corner + Offset(kAllMoves[way]) * kScrollCells;
      return;
    }
    playing_ = key.letter == ' ' && !playing_;
    if (key.arrow) Slide(*key.arrow);
    if (key.letter == 'n') FollowPlan();
    if (key.letter == 'r') board_ = start_;
    if (key.letter == 'z') Undo();
  }

  void FollowPlan() {
    const int step = static_cast<int>(board_.moves().size()) + 1;
    if (step <= plan_.steps) Slide(plan_.MoveAt(step));
    if (step >= plan_.steps) playing_ = false;
  }

  void Undo() {
    const std::vector<Move> moves = board_.moves();
    board_ = start_;
    for (std::size_t index = 0; index + 1 < moves.size(); ++index) board_.Tilt(moves[index]);
  }

  // A key cuts the motion short, so that quick typing never lags.
  void Slide(Move move) {
    const std::vector<Tile> before = board_.Tiles();
    const std::vector<Tile> arrived = board_.Tilt(move);
    const Transit transit(before, arrived, move);
    const bool delivers = arrived.size() > board_.Tiles().size();
    const int frames = std::clamp(transit.longest(), 1, kMostWatchFrames);
    for (int frame = 1; frame <= frames && !typed_ahead_; ++frame) {
      Draw(transit.After(transit.longest() * frame / frames));
      typed_ahead_ = keyboard_.Wait(frame == frames && delivers ? kWatchRest_s : kWatchFrame_s);
    }
  }

  void Draw(const std::vector<Tile>& tiles) {
    winsize size{};
    if (ioctl(STDOUT_FILENO, TIOCGWINSZ, &size) != 0 || size.ws_col == 0)
      size = {.ws_row = 24, .ws_col = 80};
    window_.columns = size.ws_col;
    window_.lines = std::max(1, size.ws_row - kWatchTextLines);
    std::string screen =
        fmt::format("\x1B[H\x1B[K{}   [{}]\n", board_.Status(), playing_ ? "playing" : "paused");
    for (const std::string& line : DrawInTerminal(plan_.board, tiles, window_)) {
      screen.append("\x1B[K").append(line).append("\n");
    }
    screen += "\x1B[Jarrows tilt  space play  n next  z undo  r restart  w/a/s/d scroll  q quit";
    if (screen != shown_) PutOnScreen(screen);
    shown_ = std::move(screen);
  }

  const Plan& plan_;
  const WatchedBoard& start_;
  WatchedBoard board_;
  bool playing_;
  Keyboard keyboard_;
  std::optional<KeyPress> typed_ahead_;
  TerminalWindow window_;
  std::string shown_;
};

}  // namespace

std::vector<Move> WatchPlan(const Arguments& arguments, const Plan& plan,
                            std::optional<std::uint64_t> speed_seed) {
  WatchedBoard board(plan, speed_seed);
  if (isatty(STDIN_FILENO) != 0 && isatty(STDOUT_FILENO) != 0 && !arguments.json()) {
    return WatchScreen(plan, board).Run();
  }
  for (int step = 1; step <= plan.steps; ++step) {
    const std::vector<std::string> rows = DrawBoard(plan.board, board.Tilt(plan.MoveAt(step)));
    Say(arguments, fmt::format("{}\n{}\n", board.Status(), fmt::join(rows, "\n")));
  }
  return board.moves();
}

}  // namespace tiltd
