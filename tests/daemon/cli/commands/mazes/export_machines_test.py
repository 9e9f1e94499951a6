"""Measures the PDF with Poppler, and checks the STL with ADMesh."""

import random
import re
import struct
import subprocess
import unittest
from collections import Counter
from pathlib import Path
from xml.etree import ElementTree

from mazes import MazeTest, Rows, cells_of, dug_maze, seeds

MM_PER_PT = 25.4 / 72
PDF_TO_SVG = ["pdftocairo", "-svg", "-noshrink"]  # Else it fits the page to whole points.
Vertex = tuple[float, ...]


def output_of(*command: object) -> str:
    return subprocess.run(
        list(map(str, command)), capture_output=True, text=True, check=True
    ).stdout


def strewn_board(rng: random.Random) -> Rows:
    """Walls and wells touch at corners, and lie in each other."""
    width, height = rng.randint(1, 12), rng.randint(1, 12)
    weights = [rng.random(), rng.random(), rng.random() / 2]
    return ["".join(rng.choices("#.O", weights, k=width)) for _ in range(height)]


def triangles_of(path: Path) -> list[list[Vertex]]:
    facets = struct.iter_unpack("<12fH", path.read_bytes()[84:])
    return [[facet[3:6], facet[6:9], facet[9:12]] for facet in facets]


def top_at(triangles: list[list[Vertex]], x: float, y: float) -> float:
    def holds(corners: list[Vertex]) -> bool:
        edges = zip(corners, corners[1:] + corners[:1])
        return all(
            (b[0] - a[0]) * (y - a[1]) >= (b[1] - a[1]) * (x - a[0]) - 1e-9 for a, b in edges
        )

    return max(t[0][2] for t in triangles if t[0][2] == t[1][2] == t[2][2] and holds(t))


class Pdf(MazeTest):
    def test_measures_true_in_poppler(self) -> None:
        sizes = ["--tile=2.88", "--clearance=0.5", "--kerf=0.1", "--margin=5"]
        self.export(["....O", ".#..O", "....#"], "maze.pdf", *sizes)
        page = re.search(
            r"Page size: +(\S+) x (\S+)", output_of("pdfinfo", self.folder / "maze.pdf")
        )
        assert page
        self.assertAlmostEqual(float(page[1]) * MM_PER_PT, 2 * 24.4 + 5 + 2, delta=0.01)
        self.assertAlmostEqual(float(page[2]) * MM_PER_PT, 18.64 + 2, delta=0.01)

        svg = ElementTree.fromstring(output_of(*PDF_TO_SVG, self.folder / "maze.pdf", "-"))
        widths: dict[str, list[float]] = {"red": [], "blue": []}
        for path in svg.findall(".//{*}path"):
            look = " ".join(f"{name}:{value}" for name, value in path.attrib.items()).replace(
                " ", ""
            )
            scale = re.search(r"matrix\(([\d.]+)", look + "matrix(1")
            line = re.search(r"stroke-width:([\d.]+)", look)
            assert scale and line
            to_mm = float(scale[1]) * MM_PER_PT
            self.assertIn("fill:none", look)
            self.assertLessEqual(float(line[1]) * to_mm, 0.0254, "a hairline is 0.001 inch at most")
            self.assertRegex(look, r"stroke:rgb\((100%,0%,0%|0%,0%,100%)\)")
            for outline in path.attrib["d"].split("Z")[:-1]:
                xs = [float(x) * to_mm for x in re.findall(r"[ML] (\S+)", outline)]
                widths["red" if "rgb(100%" in look else "blue"].append(max(xs) - min(xs))
        # The island, the channels and the edge; then the well and the edge.
        expected = [2.88 - 0.4, 14.4 + 0.4, 24.5, 2.88 + 0.4, 24.5, 2.88 - 0.5]
        for width, true in zip(widths["red"] + widths["blue"], expected, strict=True):
            self.assertAlmostEqual(width, true, delta=0.005)

    def test_comes_back_as_the_maze_through_poppler(self) -> None:
        for seed in seeds(3, 30):
            rows = dug_maze(random.Random(seed))
            rows[1] = "#OO" + rows[1][3:]
            self.export(rows, "maze.pdf", "--tile=2.88")
            output_of(*PDF_TO_SVG, self.folder / "maze.pdf", self.folder / "maze.svg")
            self.expect(self.read("maze.svg", "--tile=2.88", "--margin=3"), rows, "as the base")


class Stl(MazeTest):
    def check_in_admesh(self, path: Path) -> None:
        report = output_of("admesh", path)
        counts = dict(re.findall(r"^([A-Z][\w ]+?) +: +(\d+)", report, re.MULTILINE))
        self.assertEqual(counts["Number of parts"], "1")
        for fault in (
            "Total disconnected facets",
            "Degenerate facets",
            "Edges fixed",
            "Facets added",
            "Facets reversed",
            "Backwards edges",
            "Normals fixed",
        ):
            self.assertEqual(counts[fault], "0", fault)

    def check_manifold(self, triangles: list[list[Vertex]]) -> None:
        """Each edge is used once each way, and the triangles at a vertex form one fan."""
        edges = Counter((t[i], t[(i + 1) % 3]) for t in triangles for i in range(3))
        self.assertTrue(all(count == 1 and (b, a) in edges for (a, b), count in edges.items()))
        vertices = {corner for triangle in triangles for corner in triangle}
        self.assertEqual(len(vertices) - len(edges) // 2 + len(triangles), 2, "a sphere's count")

    def test_is_one_closed_solid_of_the_right_heights(self) -> None:
        boards = [["#.#.", ".#O#", "#O#O", "O.O."], ["OOO", "O.O", "OOO"], ["#"], ["O"]]
        boards += [strewn_board(random.Random(seed)) for seed in seeds(8, 200)]
        for number, rows in enumerate(boards):
            clearance = (0, 0.4, 1.5)[number % 3]
            with self.subTest(rows=rows, clearance=clearance):
                sizes = ["--tile=2", f"--clearance={clearance}", "--margin=3"]
                self.export(
                    rows, "maze.stl", *sizes, "--floor=1", "--well-depth=2", "--wall-height=4"
                )
                self.check_in_admesh(self.folder / "maze.stl")
                triangles = triangles_of(self.folder / "maze.stl")
                self.check_manifold(triangles)
                for x, y in cells_of(rows, "#.O"):
                    top = top_at(triangles, 4 + 2 * x, 2 + 2 * (len(rows) - y))
                    self.assertEqual(top, {"O": 1, ".": 3, "#": 7}[rows[y][x]], (x, y))

    def test_has_the_volume_of_its_sizes(self) -> None:
        said = self.export(["..O", "###"], "maze.stl", "--tile=3", "--clearance=0.5", "--margin=4")
        self.assertEqual([said["width_mm"], said["height_mm"], said["thickness_mm"]], [17, 14, 10])
        volume = re.search(r"Volume +: +(\S+)", output_of("admesh", self.folder / "maze.stl"))
        assert volume
        self.assertAlmostEqual(
            float(volume[1]), 17 * 14 * 10 - 9.5 * 3.5 * 6 - 3.5 * 3.5 * 3, delta=0.01
        )


class Warnings(MazeTest):
    def test_every_format_warns_of_a_maze_that_will_not_work(self) -> None:
        # The tile never reaches the outlet.
        head = "tiles: free\nmoves: l\ntarget: '#'"
        for name in ("maze.dxf", "maze.pdf", "maze.stl"):
            said = self.export([".R#O"], name, "--tile=0.5", "--rig=virtual", head=head)
            self.assertRegex(
                "\n".join(said["warnings"]), "too thin to .*\n.*predicted to succeed in only"
            )


if __name__ == "__main__":
    unittest.main()
