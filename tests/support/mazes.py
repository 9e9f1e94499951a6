"""Random mazes, and tiltd's import and export run on them."""

import json
import os
import random
import subprocess
import tempfile
import unittest
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from harness import TILTD

Point = tuple[float, float]
Rows = list[str]


def seeds(quick: int, whole: int) -> range:
    return range(whole if os.environ.get("TILTD_SOAK") else quick)


def dug_maze(rng: random.Random, tiles: bool = False) -> Rows:
    """Channels that hang together within a wall, as a real maze has them."""
    width, height = rng.randint(8, 24), rng.randint(8, 24)
    cells = [["#"] * width for _ in range(height)]
    x, y = 1, 1
    for leg in range(rng.randint(12, 24)):
        to_x = (width - 2 if leg == 0 else rng.randint(1, width - 2)) if leg % 2 == 0 else x
        to_y = (height - 2 if leg == 1 else rng.randint(1, height - 2)) if leg % 2 == 1 else y
        for row in range(min(y, to_y), max(y, to_y) + 1):
            for column in range(min(x, to_x), max(x, to_x) + 1):
                cells[row][column] = rng.choice("RB......") if tiles else "."
        x, y = to_x, to_y
    return ["".join(row) for row in cells]


def cells_of(rows: Rows, symbols: str) -> list[tuple[int, int]]:
    return [(x, y) for y, row in enumerate(rows) for x, c in enumerate(row) if c in symbols]


def without_outer_walls(rows: Rows) -> Rows:
    xs, ys = zip(*cells_of(rows, ".RBO"))
    return [row[min(xs) : max(xs) + 1] for row in rows[min(ys) : max(ys) + 1]]


@dataclass
class Imported:
    status: int
    said: str
    rows: Rows
    warnings: list[str]


class MazeTest(unittest.TestCase):
    def setUp(self) -> None:
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))

    def tiltd(self, *arguments: object, stdin: str = "") -> subprocess.CompletedProcess[str]:
        command = [str(TILTD), *map(str, arguments), "--json"]
        environment = {"HOME": str(self.folder)}
        return subprocess.run(command, input=stdin, capture_output=True, text=True, env=environment)

    def export(self, rows: Rows, name: str, *options: str, head: str = "moves: d") -> Any:
        plan = f"format: 1\n{head}\nboard: |\n" + "".join(f"  {row}\n" for row in rows)
        done = self.tiltd("export", "-", "-o", self.folder / name, *options, stdin=plan)
        self.assertEqual(done.returncode, 0, done.stderr)
        return json.loads(done.stdout)

    def read(self, name: str | Path, *options: str) -> Imported:
        plan = self.folder / "plan.yaml"
        done = self.tiltd("import", self.folder / name, "-o", plan, *options)
        if done.returncode != 0:
            return Imported(done.returncode, done.stderr, [], [])
        rows = plan.read_text().split("board: |")[1].split()
        return Imported(0, done.stderr, rows, json.loads(done.stdout)["warnings"])

    def expect(self, imported: Imported, rows: Rows, *warnings: str) -> None:
        """These rows, and for each of `warnings` one warning that matches it."""
        self.assertEqual(imported.rows, rows, imported.said)
        self.assertEqual(len(imported.warnings), len(warnings), imported.warnings)
        for pattern in warnings:
            self.assertRegex("\n".join(imported.warnings), pattern)

    def expect_refusal(self, imported: Imported, cause: str) -> None:
        self.assertEqual(imported.status, 2, imported.said)
        self.assertRegex(imported.said, cause)
