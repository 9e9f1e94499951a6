"""A diagram of the two ways in which a delivery is confirmed, and of a case with no verdict."""

from sketch import OUTLET, Sketch

CELL = 18
LANE = ["##########", "#......OO#", "##########"]
PART = ["RB"]
OUTLET_X = 7
PART_XS = [1, 3.7, OUTLET_X]  # Before, during and after the move.

# Verdict, reason, whether an earlier part lies in the outlet, and whether the way in is hidden.
CASES = [
    ("Counted: it is new", "It fills cells that were bare.", False, True),
    ("Counted: it was followed in", "It was in view all the way.", True, False),
    ("No verdict", "Had it been lost, the outlet\nwould look the same.", True, True),
]


def draw_deliveries() -> Sketch:
    left, pitch_x, pitch_y = 16, 200, 76
    sketch = Sketch(860, 268)
    for column, moment in enumerate(["Before the move", "During it", "After it"]):
        sketch.text((left + column * pitch_x, 24), moment)
    for row, (verdict, reason, has_earlier, is_hidden) in enumerate(CASES):
        y = 36 + row * pitch_y
        for column, part_x in enumerate(PART_XS):
            x = left + column * pitch_x
            sketch.maze((x, y), LANE, CELL)
            for cell_x in [part_x] + [OUTLET_X] * has_earlier:
                sketch.tiles((x + cell_x * CELL, y + CELL), PART, CELL)
            outlet = (x + OUTLET_X * CELL - 2, y + CELL - 2)
            sketch.box(outlet, 2 * CELL + 4, CELL + 4, "none", OUTLET)
            if is_hidden:
                finger_x = x + 3.5 * CELL
                sketch.add(
                    "rect", x=finger_x, y=y + 6, width=2.6 * CELL, height=56, rx=18, fill="#e5b98f"
                )
                sketch.text((finger_x + 1.3 * CELL, y + 40), "finger", "middle", 11)
        sketch.text((left + len(PART_XS) * pitch_x, y + 14), verdict, bold=True)
        sketch.text((left + len(PART_XS) * pitch_x, y + 32), reason)
    return sketch
