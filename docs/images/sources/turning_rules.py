"""A diagram of the rules for tiles that can turn: a place that breaks each, and one that keeps it."""

from sketch import Sketch

CELL = 16

# Title, then the place that fails and the one that works, each with its caption. Parts move down.
RULES = [
    (
        "A stop carries its part",
        ("#######/#.....#/#.....#/#.RBR.#/#.#...#/#.#...#/#######", "It pivots."),
        ("#######/#.....#/#.....#/#.RBR.#/#..#..#/#..#..#/#######", "It stays."),
    ),
    (
        "No opening catches a wide part",
        ("###..##/###..##/...RB##/.....##/###..##/###..##/#######", "It may catch."),
        ("###..##/###..##/###RB##/###..##/###..##/###..##/#######", "It is guided."),
    ),
    (
        "Walls line up a join",
        ("#..B..#/#.....#/#.....#/#.....#/#.....#/#..R..#/#######", "It may miss."),
        ("###B###/###.###/###.###/###.###/###.###/###R###/#######", "It bonds."),
    ),
]


def draw_rules() -> Sketch:
    left, side, gap, pitch = 16, 7 * CELL, 14, 280
    sketch = Sketch(850, 204)
    for column, (title, *places) in enumerate(RULES):
        sketch.text((left + column * pitch, 24), title, bold=True)
        for number, (drawing, caption) in enumerate(places):
            at = (left + column * pitch + number * (side + gap), 36)
            rows = drawing.split("/")
            sketch.maze(at, rows, CELL)
            sketch.tiles(at, rows, CELL)
            sketch.text((at[0], 36 + side + 18), caption)
    sketch.text((left, 194), "The pull is downwards in each picture.", size=11)
    return sketch
