"""The meander for a plus sign, move by move."""

import zlib

from sketch import Sketch

SHAPE = ".#.\n###\n.#.\n"
OPTIONS = ["--min-wall=0"]

# The remarks below fit only the board with this checksum.
REMARKED_BOARD_CRC = 0x91F9BFC3

MOVES = {
    1: ("right", "Four tiles leave their\nhoppers for two shafts."),
    2: ("up", "Three join into a column. Each\nslab has a ceiling of its own."),
    3: ("left", "The slabs join at the end of\ntheir channel. The fifth tile starts."),
    4: ("up", "The piece rises into the next\nchannel, ahead of that tile."),
    5: ("right", "They join, clear of\nboth ceilings."),
    6: ("up", "The plus is delivered."),
}


def draw_moves(board: list[str], after_move: dict[int, list[str]]) -> Sketch:
    crc = zlib.crc32("\n".join(board).encode())
    if crc != REMARKED_BOARD_CRC:
        raise SystemExit(
            f"{__file__}: the planner's layout has changed. Fit MOVES to this board, and set "
            f"REMARKED_BOARD_CRC to {crc:#x}:\n" + "\n".join(board)
        )
    cell, per_row, pitch_x, pitch_y = 11, 3, 284, 298
    sketch = Sketch(860, 600)
    for index, (move, (direction, remark)) in enumerate(MOVES.items()):
        x, y = 24 + index % per_row * pitch_x, 32 + index // per_row * pitch_y
        sketch.text((x, y - 8), f"Move {move}: {direction}", bold=True)
        sketch.maze((x, y), board, cell)
        sketch.tiles((x, y), after_move[move], cell)
        sketch.text((x, y + len(board) * cell + 18), remark)
    return sketch
