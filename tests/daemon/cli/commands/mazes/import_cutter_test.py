"""Imports random mazes as other programs draw them: DXF by ezdxf, and SVG in many spellings."""

import math
import random
import unittest
from typing import Any

from ezdxf import filemanagement
from mazes import MazeTest, Point, Rows, cells_of, dug_maze, seeds, without_outer_walls

Loop = list[Point]
TILE = 3.0
ROOM = ["########", "#......#", "#.##.#.#", "#.#..#.#", "#....#.#", "########"]


def loops_around(rows: Rows, symbols: str, growth: float = 0) -> list[Loop]:
    """The corners, in mm, of the edges around these cells, moved outwards by `growth`."""
    cells = set(cells_of(rows, symbols))
    sides = {(1, 0): (0, 0), (0, 1): (1, 0), (-1, 0): (1, 1), (0, -1): (0, 1)}
    edges = {
        (x + cx, y + cy, dx, dy)
        for x, y in cells
        for (dx, dy), (cx, cy) in sides.items()
        if (x + dy, y - dx) not in cells
    }
    loops = []
    while edges:
        first = edge = min(edges)
        loop = []
        while True:
            x, y, dx, dy = edge
            x, y = x + dx, y + dy
            edge = next(e for e in ((x, y, -dy, dx), (x, y, dx, dy), (x, y, dy, -dx)) if e in edges)
            edges.remove(edge)
            if edge[2:] != (dx, dy):
                loop.append(
                    (x * TILE + (dy + edge[3]) * growth, y * TILE - (dx + edge[2]) * growth)
                )
            if edge == first:
                break
        loops.append(loop)
    return loops


def rectangle(x: float, y: float, width: float, height: float) -> Loop:
    return [(x, y), (x + width, y), (x + width, y + height), (x, y + height)]


def sheet(rows: Rows, growth: float = 0, margin: float = 0) -> list[Loop]:
    size = (len(rows[0]) * TILE + 2 * margin, len(rows) * TILE + 2 * margin)
    return [rectangle(-margin, -margin, *size), *loops_around(rows, ".", growth)]


def corner_radius(loop: Loop, tile: float) -> float:
    """A larger one would cut the corner cell off a big island, and so draw another maze."""
    return 0.3 * min(3 * tile, *map(math.dist, loop, loop[1:] + loop[:1]))


def rounded(loop: Loop, radius: float) -> list[tuple[Point, Point, Point, bool]]:
    """For each corner: where its arc starts, the corner, where it ends, and whether it turns left
    when y is up."""

    def toward(a: Point, b: Point) -> Point:
        share = radius / math.dist(a, b)
        return (a[0] + (b[0] - a[0]) * share, a[1] + (b[1] - a[1]) * share)

    return [
        (
            toward(b, a),
            b,
            toward(b, c),
            (b[0] - a[0]) * (c[1] - b[1]) > (b[1] - a[1]) * (c[0] - b[0]),
        )
        for a, b, c in zip(loop[-1:] + loop[:-1], loop, loop[1:] + loop[:1])
    ]


def add_to_dxf(space: Any, loop: Loop, form: str, rng: random.Random, tile: float) -> None:
    corners = rounded(loop, corner_radius(loop, tile))
    if form == "polyline":
        space.add_polyline2d(loop, close=True)
    elif form == "mirrored":
        space.add_lwpolyline(
            [(-x, y) for x, y in loop], close=True, dxfattribs={"extrusion": (0, 0, -1)}
        )
    elif form == "bulges":
        bulge = math.tan(math.pi / 8)
        points = [
            p for a, _, b, left in corners for p in ((*a, bulge if left else -bulge), (*b, 0))
        ]
        space.add_lwpolyline(points, format="xyb", close=True)
    elif form == "lines":
        lines = list(zip(loop, loop[1:] + loop[:1]))
        for line in rng.sample(lines, len(lines)) + lines[:1]:
            space.add_line(*rng.sample(line, 2))
    else:
        for (start, corner, end, left), following in zip(corners, corners[1:] + corners[:1]):
            space.add_line(end, following[0])
            x, y = start[0] + end[0] - corner[0], start[1] + end[1] - corner[1]
            first, last = (start, end) if left else (end, start)
            if form == "splines":
                space.add_rational_spline([start, corner, end], [1, 0.5**0.5, 1], degree=2)
            elif form == "ellipses":
                space.add_ellipse((x, y), (first[0] - x, first[1] - y), 1, 0, math.pi / 2)
            else:
                angles = [math.degrees(math.atan2(p[1] - y, p[0] - x)) for p in (first, last)]
                space.add_arc((x, y), math.dist((x, y), start), *angles)


def svg_element(loop: Loop, form: str, tile: float = TILE) -> str:
    pairs = list(zip(loop, loop[1:] + loop[:1]))
    if form == "polygon":
        return '<polygon points="%s"/>' % " ".join(f"{x:.4f},{y:.4f}" for x, y in loop)
    if form == "lines":
        return "".join('<line x1="%f" y1="%f" x2="%f" y2="%f"/>' % (*a, *b) for a, b in pairs)
    if form == "relative":
        steps = (f"h{b[0] - a[0]:.4f}" if a[1] == b[1] else f"v{b[1] - a[1]:.4f}" for a, b in pairs)
        return '<path d="m%f %f%sz"/>' % (*loop[0], "".join(steps))
    radius = corner_radius(loop, tile)
    path = ""
    for start, corner, end, is_positive in rounded(loop, radius):
        bend = {"arcs": f"A{radius} {radius} 0 0{is_positive:d}", "curves": "Q%f %f " % corner}[
            form
        ]
        path += "L%f %f%s%f %f" % (*start, bend, *end)
    return f'<path d="M{path[1:]}Z"/>'


def polygons(loops: list[Loop]) -> str:
    return "\n".join(svg_element(loop, "polygon") for loop in loops)


class CutterTest(MazeTest):
    def write_svg(
        self, body: str, size: str = 'width="200mm" height="200mm" viewBox="0 0 200 200"'
    ) -> str:
        (self.folder / "maze.svg").write_text(
            f'<?xml version="1.0"?>\n<!-- <note> --><svg xmlns="http://www.w3.org/2000/svg" {size}>'
            f'<style>.cut,.other{{fill:none;stroke:#F00}}</style><g class="cut">\n{body}</g></svg>'
        )
        return "maze.svg"

    def read_svg(self, body: str, *options: str) -> Any:
        return self.read(self.write_svg(body), f"--tile={TILE}", *options)


class Dxf(CutterTest):
    def read_dxf(self, document: Any) -> Any:
        document.saveas(self.folder / "maze.dxf")
        return self.read("maze.dxf", f"--tile={TILE}")

    def test_random_mazes_come_back_from_every_form(self) -> None:
        for form in ("polyline", "mirrored", "bulges", "lines", "arcs", "ellipses", "splines"):
            for seed in seeds(3, 40):
                with self.subTest(form=form, seed=seed):
                    rng = random.Random(seed)
                    rows = dug_maze(rng)
                    units, unit_mm = rng.choice([(4, 1), (1, 25.4), (5, 10)])
                    document = filemanagement.new(units=units)
                    left, top = rng.uniform(-99, 99), rng.uniform(-99, 99)
                    for loop in sheet(rows, rng.uniform(-0.2, 0.4), rng.uniform(0, 1)):
                        loop = [((left + x) / unit_mm, (top - y) / unit_mm) for x, y in loop]
                        add_to_dxf(document.modelspace(), loop, form, rng, TILE / unit_mm)
                    self.expect(self.read_dxf(document), rows)

    def test_places_blocks_within_blocks(self) -> None:
        document = filemanagement.new(units=4)
        document.blocks.new("Cell", base_point=(1, 1)).add_lwpolyline(
            rectangle(1, 1, 1, 1), close=True
        )
        turned = document.blocks.new("Turned")
        for x, y in cells_of(ROOM[:-1], "#"):
            turned.add_blockref("CELL", (-y - 1, -x - 1))
        space = document.modelspace()
        space.add_blockref("Turned", (0, 0), {"rotation": 90, "xscale": TILE, "yscale": TILE})
        row = space.add_blockref("Cell", (0, -6 * TILE), {"xscale": TILE, "yscale": TILE})
        row.grid((1, 8), (0, TILE))
        self.expect(self.read_dxf(document), ROOM, "enclose walls")

    def room(self, units: int, unit_mm: float = 1) -> Any:
        document = filemanagement.new(units=units)
        for loop in sheet(ROOM):
            points = [(x / unit_mm, -y / unit_mm) for x, y in loop]
            document.modelspace().add_lwpolyline(points, close=True)
        return document

    def test_finds_a_unit_that_is_missing_or_wrong(self) -> None:
        self.expect(self.read_dxf(self.room(0)), ROOM, "states no unit.* mm")
        self.expect(self.read_dxf(self.room(0, 25.4)), ROOM, "read as in")
        self.expect(self.read_dxf(self.room(6)), ROOM, "read as mm.*states another")
        self.expect(self.read("maze.dxf", "--tile=3", "--unit=mm"), ROOM)

    def test_leaves_out_what_is_not_cut_and_says_so(self) -> None:
        document = self.room(4)
        document.layers.add("Old").off()
        document.modelspace().add_text("maze 1")
        for layer in ("Old", "Engraving"):
            document.modelspace().add_lwpolyline(
                rectangle(3, -6, 3, 3), close=True, dxfattribs={"layer": layer}
            )
        self.expect(self.read_dxf(document), ROOM, "1 'TEXT', 1 hidden", "'Engraving'")

    def test_names_the_line_of_a_fault(self) -> None:
        start = "0\nSECTION\n2\nENTITIES\n0\nLINE\n10\n"
        for text, cause in (
            (start + "one\n0\nENDSEC\n0\nEOF\n", "dxf:8: 'one' is not a number"),
            (start + "1\nx\n", "dxf:9: 'x' is not a DXF group code"),
            (start + "1\n", "cut short"),
            (start + "1\n0\nINSERT\n2\nA\n0\nENDSEC\n", "dxf:10: .* block 'A'"),
        ):
            (self.folder / "maze.dxf").write_text(text)
            self.expect_refusal(self.read("maze.dxf", "--tile=3"), cause)


class Svg(CutterTest):
    def test_random_mazes_come_back_from_every_form(self) -> None:
        for form in ("polygon", "lines", "relative", "arcs", "curves"):
            for seed in seeds(4, 40):
                with self.subTest(form=form, seed=seed):
                    rng = random.Random(seed)
                    rows = dug_maze(rng)
                    loops = sheet(rows, rng.uniform(-0.2, 0.4), rng.uniform(4, 9))
                    # Drawn turned, mirrored and at half size, which the transforms undo.
                    body = "".join(
                        svg_element([(y / 2, x / 2) for x, y in loop], form, TILE / 2)
                        for loop in loops
                    )
                    for transform in ("rotate(-90 1 2)", "translate(7.1,9) scale(2 -2)"):
                        body = f'<g transform="{transform}">{body}</g>'
                    size = rng.choice(
                        [
                            'width="10in" height="5in" viewBox="5 5 254 127"',
                            'width="20cm" height="30cm" viewBox="0,0,200,100"',
                        ]
                    )
                    imported = self.read(self.write_svg(body, size), f"--tile={TILE}")
                    self.assertEqual(imported.warnings, [], imported.said)
                    self.assertEqual(without_outer_walls(imported.rows), without_outer_walls(rows))

    def test_filled_squares_are_read_as_they_look(self) -> None:
        for seed in seeds(4, 40):
            rows = dug_maze(random.Random(seed), tiles=True)
            body = '<defs><rect id="w" width="3" height="3" style="fill:#333;stroke:none"/></defs>'
            body += "".join(
                f'<use xlink:href="#w" x="{3 * x}" y="{3 * y}"/>' for x, y in cells_of(rows, "#")
            )
            for x, y in cells_of(rows, "RB"):
                fill = "red" if rows[y][x] == "R" else "rgb(0, 0, 255)"
                body += f'<circle cx="{3 * x + 1.5}" cy="{3 * y + 1.5}" r="1.1" fill="{fill}"/>'
            self.expect(self.read_svg(body), rows)

    def test_a_painted_floor_is_the_lighter_colour(self) -> None:
        for wall, floor in (("#222", "#ddd"), ("#333", "silver"), ("navy", "lightblue")):
            body = f'<rect width="24" height="18" fill="{wall}" stroke="none"/>' + "".join(
                f'<rect x="{3 * x}" y="{3 * y}" width="3" height="3" fill="{floor}"/>'
                for x, y in cells_of(ROOM, ".")
            )
            self.expect(self.read_svg(body), ROOM, "darkest fill")

    def test_filled_shapes_within_a_cut_edge_may_be_channels(self) -> None:
        rows = ["#####", "#...#", "#.###", "#####"]
        edge, *channels = sheet(rows)
        body = f'{polygons([edge])}<g fill="black" stroke="none">{polygons(channels)}</g>'
        self.assertRegex(self.read_svg(body).warnings[0], "if they are channels, add --invert")
        self.expect(self.read_svg(body, "--invert"), rows)

    def test_the_border_of_the_page_is_no_sheet(self) -> None:
        page = polygons([rectangle(-20, -20, 190, 190)])
        self.expect(self.read_svg(page + polygons(sheet(ROOM))), ROOM, "border of the page")

    def test_screw_holes_do_not_decide_which_colour_is_cut(self) -> None:
        edge, *channels = sheet(ROOM)
        body = f'<g stroke="blue">{polygons([edge])}<circle cx="1.5" cy="1.5" r="1"/></g>'
        self.expect(self.read_svg(body + polygons(channels)), ROOM, "every colour", "a hole")

    def test_says_what_looks_otherwise_than_it_is_read(self) -> None:
        walls = polygons(sheet(ROOM))
        for attribute, warning in (
            ('stroke-width="3"', "3 mm wide"),
            ('clip-path="url(#a)"', "without its 'clip-path'"),
            ('mask="url(#a)"', "without its 'mask'"),
            ('style="transform:scaleX(-1)"', "without its 'transform'"),
        ):
            self.expect(self.read_svg(f"<g {attribute}>{walls}</g>"), ROOM, warning)
        square = '<rect width="3" height="3" fill="thistle" stroke="none"/>'
        self.assertIn("without its 'thistle'", self.read_svg(walls + square).warnings[0])
        unseen = '<rect x="9" y="6" width="3" height="3" stroke-opacity="0"/>'
        self.expect(self.read_svg(walls + unseen), ROOM)

    def test_one_filled_path_may_have_holes(self) -> None:
        path = "".join(
            "M" + " ".join("%f %f" % point for point in loop) + "z" for loop in sheet(ROOM)
        )
        self.expect(self.read_svg(f'<path fill="red" fill-rule="evenodd" d="{path}"/>'), ROOM)

    def test_overlapping_channels_unite_on_a_round_sheet(self) -> None:
        bars = [rectangle(3, 3, 12, 3), rectangle(9, 3, 3, 9), rectangle(9, 3, 3, 9)]
        imported = self.read_svg('<circle cx="9" cy="8" r="20"/>' + polygons(bars))
        self.assertEqual(
            (without_outer_walls(imported.rows), imported.warnings), (["....", "##.#", "##.#"], [])
        )

    def test_says_which_side_it_took_for_material(self) -> None:
        channels = ["....#", ".#...", "...#.", "##..."]
        self.expect(
            self.read_svg(polygons(loops_around(channels, "."))), channels, "enclose channels"
        )
        rooms = ["#####", "#.#.#", "#####"]
        squares = [rectangle(3 * x, 3 * y, 3, 3) for x, y in cells_of(rooms, "#")]
        self.expect(self.read_svg(polygons(squares)), rooms, "enclose walls")
        floor = [".....", ".#.#.", "....."]
        body = polygons([rectangle(0, 0, 15, 9), *loops_around(floor, "#")])
        self.expect(self.read_svg(body), ["#####", "#.#.#", "#####"], "2 separate holes.*--invert")
        self.expect(self.read_svg(body, "--invert"), floor)

    def test_names_the_outlines_that_are_off_the_grid(self) -> None:
        loops = sheet(ROOM)
        island = loops.pop()
        body = (
            polygons([*loops, [(x + 0.9, y) for x, y in island]])
            + '\n<circle cx="1.5" cy="1.5" r="1"/>'
        )
        self.expect(
            self.read_svg(body),
            ROOM,
            r"2 outlines are off the grid.*\n  line 5, at x \d+.9, .*0.30 of a tile off\n"
            "  line 6, at x 1.5, y 1.5: a hole",
        )

    def test_finds_the_tile_that_fits(self) -> None:
        for seed in seeds(4, 40):
            name = self.write_svg(polygons(sheet(dug_maze(random.Random(seed)), 0.2, 5)))
            self.expect_refusal(self.read(name), "add --tile MM; its outlines fit --tile 3\n")
            self.expect_refusal(
                self.read(name, "--tile=2.6"),
                "% of its edges.* fit --tile 3. Off the grid:\n  line",
            )
        doubled = self.read(self.write_svg(polygons(sheet(ROOM))), "--tile=1.5")
        self.assertIn("also fit --tile 3", doubled.warnings[0])
        self.expect_refusal(
            self.read_svg(f'<g transform="rotate(20)">{polygons(sheet(ROOM))}</g>'), "not turned"
        )

    def test_closes_small_gaps_and_names_open_lines(self) -> None:
        body = polygons([rectangle(0, 0, 15, 9)]) + '<path d="M3.3 3H12V6H3V3"/>'
        rows = ["#####", "#...#", "#####"]
        self.expect(self.read_svg(body), rows, "gaps of up to 0.3 mm")
        self.expect(
            self.read_svg(body + '\n<path d="M1 8H9"/>'),
            rows,
            "gaps",
            "do not close.*\n  line 4, at x",
        )
        self.expect_refusal(self.read_svg(body.replace("V3", "")), "do not close")

    def test_tells_sheets_and_engraving_apart(self) -> None:
        walls = polygons(sheet(ROOM))
        mark = f'<g id="marks" stroke="blue">{polygons([rectangle(3, 3, 3, 3)])}</g>'
        self.expect(self.read_svg(walls + mark), ROOM, "left out the blue ones")
        self.expect(self.read_svg(walls + mark, "--layer=red"), ROOM)
        self.expect_refusal(self.read_svg(walls + mark, "--layer=cut"), "it has 'marks', blue, red")
        base = polygons([rectangle(0, 30, 24, 18), rectangle(18, 42, 3, 3)])
        self.expect(self.read_svg(walls + base), [*ROOM[:4], "#....#O#", ROOM[5]], "as the base")
        other = polygons([rectangle(30, 0, 9, 9), rectangle(33, 3, 3, 3)])
        self.expect(self.read_svg(walls + other), ROOM, "read sheet 1 of 2")
        self.expect(self.read_svg(walls + other, "--sheet=2"), ["###", "#.#", "###"])
        self.expect(
            self.read_svg(walls + polygons([rectangle(30, 0, 3, 3)])), ROOM, "beside the sheet"
        )
        self.expect(
            self.read_svg(walls + f'<g transform="translate(30)">{walls}</g>'), ROOM, "no base"
        )

    def test_pixels_are_96_to_the_inch_unless_they_fit_better_otherwise(self) -> None:
        for per_inch, warning in ((96, "96 to the"), (72, "as pt"), (90, "px90"), (25.4, "as mm")):
            body = f'<g transform="scale({per_inch / 25.4})">{polygons(sheet(ROOM))}</g>'
            name = self.write_svg(body, "")
            self.expect(self.read(name, "--tile=3"), ROOM, warning)

    def test_names_the_line_of_a_fault(self) -> None:
        self.expect_refusal(self.read_svg('<path d="M0 0 L3"/>'), "svg:3: 'd' of 'path'")
        self.expect_refusal(self.read_svg('<g transform="spin(3)"/>'), "svg:3: 'transform'")
        self.expect_refusal(self.read_svg('<use href="#gone"/>'), "svg:3: .*'#gone'")
        self.expect_refusal(self.read_svg("<g>"), "svg:3: is not valid XML")


if __name__ == "__main__":
    unittest.main()
