"""Reads tiltd's cutter files with ezdxf and ElementTree, and turns them back into boards."""

import json
import os
import random
import re
import subprocess
import sys
import tempfile
import unittest
from dataclasses import dataclass
from pathlib import Path
from xml.etree import ElementTree

from ezdxf import filemanagement

Point = tuple[float, float]
Layers = dict[str, list[list[Point]]]
Cell = tuple[int, int]

TILTD = sys.argv.pop(1)
BOARDS = 300 if os.environ.get("TILTD_SOAK") else 25
PROBE_MM = 0.002


@dataclass
class Exported:
    """Outlines in page coordinates, with y down, and what --json said of them."""

    layers: Layers
    walls_origin: Point
    base_origin: Point
    islands: int


def random_board(rng: random.Random) -> list[str]:
    width, height = rng.randint(1, 14), rng.randint(1, 14)
    weights = [rng.random(), rng.random(), rng.random() / 2, 0.05]
    return ["".join(rng.choices("#.OR", weights, k=width)) for _ in range(height)]


def encloses(outlines: list[list[Point]], x: float, y: float) -> bool:
    """Whether the point lies within an odd number of outlines, whose edges follow the axes."""
    crossings = sum(
        x1 > x and (y1 > y) != (y2 > y)
        for outline in outlines
        for (x1, y1), (_, y2) in zip(outline, outline[1:] + outline[:1])
    )
    return crossings % 2 == 1


def loose_islands(rows: list[str]) -> list[set[Cell]]:
    walls = {(x, y) for y, row in enumerate(rows) for x, c in enumerate(row) if c == "#"}
    islands = []
    while walls:
        piece = [walls.pop()]
        for x, y in piece:
            touching = walls & {(x + 1, y), (x - 1, y), (x, y + 1), (x, y - 1)}
            walls -= touching
            piece.extend(touching)
        if all(0 < x < len(rows[0]) - 1 and 0 < y < len(rows) - 1 for x, y in piece):
            islands.append(set(piece))
    return islands


class CutterFiles(unittest.TestCase):
    def read_dxf(self, path: Path) -> Layers:
        document = filemanagement.readfile(str(path))
        self.assertEqual(document.audit().errors, [])
        self.assertEqual(document.header["$INSUNITS"], 4, "millimetres")
        top = document.header["$EXTMAX"][1]
        layers: Layers = {layer.dxf.name: [] for layer in document.layers if "_" in layer.dxf.name}
        for entity in document.modelspace():
            self.assertEqual(entity.dxftype(), "LWPOLYLINE")
            self.assertTrue(entity.dxf.flags & 1, "closed")
            self.assertEqual(entity.dxf.color, 5 if "ENGRAVE" in entity.dxf.layer else 1)
            points = getattr(entity, "vertices")()
            layers[entity.dxf.layer].append([(x, top - y) for x, y in points])
        return layers

    def read_svg(self, path: Path) -> Layers:
        root = ElementTree.parse(path).getroot()
        size = [f"{side}mm" for side in root.attrib["viewBox"].split()[2:]]
        self.assertEqual([root.attrib["width"], root.attrib["height"]], size)
        layers: Layers = {group.attrib["id"]: [] for group in root}
        for group in root:
            for outline in group:
                self.assertTrue(outline.attrib["d"].endswith("Z"), "closed")
                pairs = re.findall(r"[ML]([^ ]+) ([^LZ]+)", outline.attrib["d"])
                layers[group.attrib["id"]].append([(float(x), float(y)) for x, y in pairs])
        return layers

    def export(self, rows: list[str], ending: str, options: list[str]) -> Exported:
        plan = "format: 1\nmoves: d\nboard: |\n" + "".join(f"  {row}\n" for row in rows)
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder) / f"maze.{ending}"
            command = [TILTD, "export", "-", "-o", str(path), "--json", *options]
            done = subprocess.run(command, input=plan, capture_output=True, text=True, check=True)
            layers = self.read_dxf(path) if ending == "dxf" else self.read_svg(path)
        said = json.loads(done.stdout)
        return Exported(layers, said["walls_origin_mm"], said["base_origin_mm"], said["islands"])

    def check_merged(self, outlines: list[list[Point]]) -> None:
        """Every corner turns by a right angle, and no edge is cut twice."""
        edges = [frozenset(pair) for o in outlines for pair in zip(o, o[1:] + o[:1])]
        self.assertEqual(len(edges), len(set(edges)))
        for outline in outlines:
            pairs = list(zip(outline, outline[1:] + outline[:1]))
            self.assertTrue(all((a[0] == b[0]) != (a[1] == b[1]) for a, b in pairs), outline)

    def check_sheet(
        self, outlines: list[list[Point]], origin: Point, rows: list[str], cut: str, mm: Point
    ) -> None:
        """`cut` lists the cells that are removed; `mm` is the tile, and how far a cut grows."""
        tile, growth = mm
        self.check_merged(outlines)
        for y, row in enumerate(rows):
            for x, cell in enumerate(row):
                middle = (origin[0] + (x + 0.5) * tile, origin[1] + (y + 0.5) * tile)
                self.assertEqual(encloses(outlines, *middle), cell not in cut, (x, y))
                if cell in cut and (x == 0 or row[x - 1] not in cut):
                    edge = origin[0] + x * tile - growth
                    self.assertTrue(encloses(outlines, edge - PROBE_MM, middle[1]), (x, y))
                    self.assertFalse(encloses(outlines, edge + PROBE_MM, middle[1]), (x, y))

    def check_engraving(self, exported: Exported, rows: list[str], tile: float) -> None:
        islands = loose_islands(rows)
        engraved = exported.layers["BASE_ENGRAVE"]
        self.assertEqual(exported.islands, len(islands))
        self.assertGreaterEqual(len(engraved), len(islands))
        self.assertEqual(bool(engraved), bool(islands))
        left, top = exported.base_origin
        for x, y in set[Cell]().union(*islands):
            middle = (left + (x + 0.5) * tile, top + (y + 0.5) * tile)
            self.assertTrue(any(encloses([outline], *middle) for outline in engraved), (x, y))

    def test_turns_back_into_the_board(self) -> None:
        for seed in range(BOARDS):
            rng = random.Random(seed)
            rows = random_board(rng)
            tile = rng.choice([0.5, 1.0, 2.88])
            clearance, kerf = rng.choice([(0, 0), (0.1, 0.127), (0.2, 0.05), (0, 0.2), (0.1, 0.1)])
            options = [f"--tile={tile}", f"--clearance={clearance}", f"--kerf={kerf}"]
            for ending in ("dxf", "svg"):
                with self.subTest(seed=seed, ending=ending, rows=rows, options=options):
                    exported = self.export(rows, ending, options)
                    layers, mm = exported.layers, (tile, (clearance - kerf) / 2)
                    self.check_sheet(layers["WALLS_CUT"], exported.walls_origin, rows, ".OR", mm)
                    self.check_sheet(layers["BASE_CUT"], exported.base_origin, rows, "O", mm)
                    self.check_engraving(exported, rows, tile)

    def test_one_sheet_has_its_true_size_and_is_cut_from_the_inside_out(self) -> None:
        options = ["--sheet=walls", "--tile=2", "--clearance=0.4", "--kerf=0.1", "--margin=5"]
        layers = self.export(["...", ".#.", "..."], "dxf", options).layers
        self.assertEqual(list(layers), ["WALLS_CUT"])
        widths = [round(max(o)[0] - min(o)[0], 6) for o in layers["WALLS_CUT"]]
        self.assertEqual(widths, [1.7, 6.3, 16.1])


if __name__ == "__main__":
    unittest.main()
