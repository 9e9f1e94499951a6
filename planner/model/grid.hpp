// Cells, moves and tiles. x runs to the right and y down, from 0.
#pragma once

#include <array>
#include <cstdint>
#include <string_view>

namespace tiltd {

struct Cell {
  int x = 0;
  int y = 0;

  friend constexpr bool operator==(Cell, Cell) = default;
  // Reading order: by row, then by column.
  friend constexpr bool operator<(Cell a, Cell b) { return a.y != b.y ? a.y < b.y : a.x < b.x; }
  friend constexpr Cell operator+(Cell a, Cell b) { return {a.x + b.x, a.y + b.y}; }
  friend constexpr Cell operator-(Cell a, Cell b) { return {a.x - b.x, a.y - b.y}; }
  friend constexpr Cell operator*(Cell a, int factor) { return {a.x * factor, a.y * factor}; }
};

enum class Move : std::uint8_t { kUp, kRight, kDown, kLeft };

inline constexpr std::array kAllMoves = {Move::kUp, Move::kRight, Move::kDown, Move::kLeft};

constexpr Cell Offset(Move move) {
  constexpr std::array<Cell, 4> kOffsets = {{{0, -1}, {1, 0}, {0, 1}, {-1, 0}}};
  return kOffsets[static_cast<int>(move)];
}
constexpr Move Opposite(Move move) { return static_cast<Move>((static_cast<int>(move) + 2) % 4); }
constexpr bool IsHorizontal(Move move) { return move == Move::kRight || move == Move::kLeft; }
constexpr char Letter(Move move) { return "urdl"[static_cast<int>(move)]; }
constexpr std::string_view Word(Move move) {
  constexpr std::array<std::string_view, 4> kWords = {"up", "right", "down", "left"};
  return kWords[static_cast<int>(move)];
}

enum class Colour : std::uint8_t { kRed, kBlue };

constexpr char Letter(Colour colour) { return colour == Colour::kRed ? 'R' : 'B'; }

struct Tile {
  Cell cell;
  Colour colour = Colour::kRed;

  friend constexpr bool operator==(const Tile&, const Tile&) = default;
  friend constexpr bool operator<(const Tile& a, const Tile& b) {
    return a.cell != b.cell ? a.cell < b.cell : a.colour < b.colour;
  }
};

enum class Bonding : std::uint8_t { kUnlike, kAny, kNone };

// In the order of the enumeration.
inline constexpr std::array<std::string_view, 3> kBondingNames = {"unlike", "any", "none"};

constexpr bool Bonds(Bonding bonding, Colour a, Colour b) {
  return bonding == Bonding::kAny || (bonding == Bonding::kUnlike && a != b);
}

}  // namespace tiltd
