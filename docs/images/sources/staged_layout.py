"""The staged factory for a U, with its rooms labelled, and the moves that make the first copy."""

import zlib

from sketch import Sketch

# The labels below name fixed cells, so they fit only the board with this checksum.
LABELLED_BOARD_CRC = 0x809F00DC

CELL = 20
BOARD_AT = (260, 16)
LABEL_INK = "#e08a00"

# Name, remark, the cells x, y, width, height, and the row in which the label stands.
LEFT_LABELS = [
    ("Outlet", "", (1, 4, 3, 3), 5),
    ("Room", "joins a column of three and\na single tile into an L", (5, 4, 8, 5), 8),
    ("Hopper", "holds one tile for each copy", (6, 14, 1, 3), 14),
    ("Gate", "the hopper's lowest cell", (6, 20, 1, 1), 20),
]
RIGHT_LABELS = [
    ("Room", "joins the L and the column\ninto the U", (1, 1, 14, 3), 1),
    ("Room", "passes on a piece that\nis a single column", (14, 5, 3, 4), 6),
    ("Shaft", "joins a tile from each\nhopper into a column", (16, 10, 1, 11), 13),
]

MOVES = {
    1: ("right", "Each gate lets one\ntile into a shaft."),
    2: ("up", "Tiles join into columns.\nEach has its own ceiling."),
    4: ("left", "Two columns join\ninto the L."),
    5: ("down", "The pieces line up to\nleave. The gates refill."),
    7: ("up", "The pieces rise, and the\nnext copy follows them."),
    8: ("right", "The pieces join\ninto the U."),
    9: ("left", "The U stops\nabove the outlet."),
    10: ("down", "The first U\nis delivered."),
}


def draw_labels(sketch: Sketch, board_width: int) -> None:
    for label in LEFT_LABELS + RIGHT_LABELS:
        name, remark, (x, y, width, height), row = label
        left, top = BOARD_AT[0] + x * CELL, BOARD_AT[1] + y * CELL
        sketch.box((left + 1, top + 1), width * CELL - 2, height * CELL - 2, "none", LABEL_INK)
        level = BOARD_AT[1] + (row + 0.5) * CELL
        if label in LEFT_LABELS:
            start, end, gap, anchor = left, BOARD_AT[0] - 14, -6, "end"
        else:
            start, end = left + width * CELL, BOARD_AT[0] + board_width + 14
            gap, anchor = 6, "start"
        sketch.line((start, level), (end, level), colour=LABEL_INK)
        sketch.text((end + gap, level + 5), name, anchor, bold=True)
        sketch.text((end + gap, level + 22), remark, anchor)


def draw_rooms(board: list[str]) -> Sketch:
    crc = zlib.crc32("\n".join(board).encode())
    if crc != LABELLED_BOARD_CRC:
        raise SystemExit(
            f"{__file__}: the planner's layout has changed. Fit the labels and MOVES to this "
            f"board, and set LABELLED_BOARD_CRC to {crc:#x}:\n" + "\n".join(board)
        )
    sketch = Sketch(860, 480)
    sketch.maze(BOARD_AT, board, CELL)
    sketch.tiles(BOARD_AT, board, CELL)
    draw_labels(sketch, len(board[0]) * CELL)
    return sketch


def draw_moves(board: list[str], after_move: dict[int, list[str]]) -> Sketch:
    cell, per_row, pitch_x, pitch_y = 10, 4, 212, 298
    sketch = Sketch(860, 600)
    for index, (move, (direction, remark)) in enumerate(MOVES.items()):
        x, y = 20 + index % per_row * pitch_x, 32 + index // per_row * pitch_y
        sketch.text((x, y - 8), f"Move {move}: {direction}", bold=True)
        sketch.maze((x, y), board, cell)
        sketch.tiles((x, y), after_move[move], cell)
        sketch.text((x, y + len(board) * cell + 18), remark)
    return sketch
