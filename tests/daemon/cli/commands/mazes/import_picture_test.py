"""Imports pictures of random mazes that Pillow has drawn, enlarged and compressed."""

import random
import unittest
from pathlib import Path

from mazes import MazeTest, Rows, cells_of, dug_maze, seeds
from PIL import Image, ImageDraw, ImageOps

Colours = dict[str, str]
PLAIN = {"#": "black", ".": "white", "R": "red", "B": "blue", "O": "lime"}
OURS = {"#": "#3b4656", ".": "#f2f4f7", "R": "#dd4438", "B": "#2f7de1", "O": "#a9e0b8"}
GREY = {"#": "#808080", ".": "#00000000", "R": "#cc3333", "B": "#3355cc", "O": "green"}
ROOM = ["########", "#R.....#", "#.##.#.#", "#.#B.#.#", "#...#.O#", "########"]


def drawn(rows: Rows, pitch: int, colours: Colours, discs: bool = False) -> Image.Image:
    picture = Image.new("RGBA", (len(rows[0]) * pitch, len(rows) * pitch), colours["."])
    pen = ImageDraw.Draw(picture)
    for x, y in cells_of(rows, "#RBO"):
        is_disc = discs and rows[y][x] in "RB"
        inset = pitch // 8 if is_disc else 0
        left, top, side = x * pitch + inset, y * pitch + inset, pitch - 1 - 2 * inset
        (pen.ellipse if is_disc else pen.rectangle)(
            (left, top, left + side, top + side), colours[rows[y][x]]
        )
    return picture


def ruled(picture: Image.Image, pitch: int, colour: str, width: int) -> Image.Image:
    picture = picture.crop((0, 0, picture.width + width, picture.height + width))
    pen = ImageDraw.Draw(picture)
    for at in range(0, max(picture.size), pitch):
        pen.rectangle((at, 0, at + width - 1, picture.height), colour)
        pen.rectangle((0, at, picture.width, at + width - 1), colour)
    return picture


def picture_of(rows: Rows, form: str, rng: random.Random) -> Image.Image:
    colours = rng.choice([PLAIN, OURS, GREY])
    pitch = rng.randint(12, 30)
    if form == "squares":
        return drawn(rows, rng.randint(2, 20), colours)
    if form == "discs":
        return drawn(rows, pitch, colours, discs=True)
    if form == "margin":
        return ImageOps.expand(drawn(rows, pitch, PLAIN), (5, 17, 33, 8), "white")
    if form == "lines":
        lines = ruled(
            drawn(rows, pitch, colours),
            pitch,
            rng.choice(["black", "#999", "#ddd"]),
            rng.randint(1, 2),
        )
        return ImageOps.expand(lines, rng.choice([0, 0, 9, pitch]), "white")
    scale = rng.uniform(7, 20)
    size = (
        round(len(rows[0]) * scale),
        round(len(rows) * scale * (1.4 if form == "stretched" else 1)),
    )
    if form in ("uneven", "stretched"):
        return drawn(rows, 1, colours).resize(size, Image.Resampling.NEAREST)
    if form == "smoothed":
        return drawn(rows, 4, rng.choice([PLAIN, OURS])).resize(
            size, rng.choice([Image.Resampling.BILINEAR, Image.Resampling.LANCZOS])
        )
    return drawn(rows, pitch, rng.choice([PLAIN, OURS])).convert("RGB")


class Pictures(MazeTest):
    def test_random_mazes_come_back_from_every_form(self) -> None:
        for form in (
            "squares",
            "discs",
            "margin",
            "lines",
            "uneven",
            "stretched",
            "smoothed",
            "jpeg",
        ):
            for seed in seeds(6, 100):
                with self.subTest(form=form, seed=seed):
                    rng = random.Random(seed)
                    rows = dug_maze(rng, tiles=True)
                    rows[1] = "#OO" + rows[1][3:]
                    name = "maze.jpg" if form == "jpeg" else "maze.png"
                    picture_of(rows, form, rng).save(self.folder / name, compress_level=1)
                    self.expect(self.read(name), rows)

    def test_a_black_heart_is_an_island_on_an_open_floor(self) -> None:
        heart = ["..##.##..", ".#######.", ".#######.", "..#####..", "...###...", "....#...."]
        self.expect(
            self.read(Path(__file__).parent / "inputs/maze.png"), ["." * 9, *heart, "." * 9]
        )

    def test_a_pixel_may_be_a_cell(self) -> None:
        drawn(ROOM, 1, PLAIN).save(self.folder / "maze.png")
        self.expect(self.read("maze.png"), ROOM, "each pixel was read as a cell")
        self.expect(self.read("maze.png", "--pixels-per-tile=1"), ROOM)
        (self.folder / "maze.pbm").write_text("P1 3 2 1 0 0 1 1 0")
        self.expect(self.read("maze.pbm", "--pixels-per-tile=1", "--invert"), [".##", "..#"])

    def test_an_empty_room_is_not_one_large_cell(self) -> None:
        room = ["#" * 12, *["#" + "." * 10 + "#"] * 10, "#" * 12]
        drawn(room, 8, PLAIN).save(self.folder / "maze.png")
        self.expect(self.read("maze.png"), room)

    def test_a_margin_of_whole_cells_is_floor_only_in_the_floors_colour(self) -> None:
        ImageOps.expand(drawn(ROOM, 10, PLAIN), 20, "#ccc").save(self.folder / "maze.png")
        self.expect(self.read("maze.png"), ROOM)

    def test_thin_walls_are_not_taken_for_grid_lines(self) -> None:
        picture = drawn(["######", *["#....#"] * 4, "######"], 20, PLAIN)
        ImageDraw.Draw(picture).rectangle((58, 20, 61, 79), "black")
        picture.save(self.folder / "maze.png")
        self.assertEqual(self.read("maze.png").rows[15][28:32], ".##.")

    def test_says_what_it_had_to_guess(self) -> None:
        drawn(ROOM, 9, PLAIN | {"O": "yellow"}).save(self.folder / "maze.png")
        self.expect(
            self.read("maze.png"), [row.replace("O", ".") for row in ROOM], "x 6, y 4, as free"
        )
        walls = [row.replace("B", ".") for row in ROOM]
        drawn(walls, 9, PLAIN | {"#": "navy"}).save(self.folder / "maze.png")
        self.expect(self.read("maze.png"), walls, "commonest colour")

    def test_refuses_a_picture_without_a_grid_until_it_is_given_one(self) -> None:
        picture = drawn(ROOM, 30, PLAIN)
        ImageDraw.Draw(picture).ellipse((80, 31, 101, 40), "black")
        picture.save(self.folder / "maze.png")
        self.expect_refusal(self.read("maze.png"), "no grid.*--pixels-per-tile")
        self.expect(self.read("maze.png", "--pixels-per-tile=30"), ROOM, "what lies at its middle")
        Image.new("RGB", (9, 9)).save(self.folder / "maze.png")
        self.expect_refusal(self.read("maze.png"), "all one colour")
        drawn(["#." * 2001], 1, PLAIN).save(self.folder / "maze.png")
        self.expect_refusal(self.read("maze.png"), "4002 x 1 cells.*4000")


if __name__ == "__main__":
    unittest.main()
