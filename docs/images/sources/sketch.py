"""The few SVG shapes that the manual's pictures are made of. Lengths are in pixels."""

import itertools
from pathlib import Path
from xml.etree import ElementTree

Point = tuple[float, float]

INK = "#1d2329"
WALL = "#59626b"
OUTLET = "#b5e3b9"
TILES = {"R": "#d8413c", "B": "#2f74d0"}
LINE_HEIGHT = 1.3  # Of the font's size.


class Sketch:
    def __init__(self, width: int, height: int) -> None:
        self.root = ElementTree.Element(
            "svg",
            {
                "xmlns": "http://www.w3.org/2000/svg",
                "width": str(width),
                "height": str(height),
                "viewBox": f"0 0 {width} {height}",
                "font-family": "DejaVu Sans, Verdana, sans-serif",
                "fill": INK,
            },
        )
        self.box((0, 0), width, height, "white")  # A viewer's page may be dark.

    def add(self, tag: str, **attributes: str | float) -> ElementTree.Element:
        spelled = {
            name.replace("_", "-"): value if isinstance(value, str) else f"{value:g}"
            for name, value in attributes.items()
        }
        return ElementTree.SubElement(self.root, tag, spelled)

    def box(self, at: Point, width: float, height: float, fill: str, edge: str = "") -> None:
        box = self.add("rect", x=at[0], y=at[1], width=width, height=height, fill=fill)
        if edge:
            box.attrib |= {"stroke": edge, "stroke-width": "2"}

    def line(self, *points: Point, colour: str = INK) -> None:
        spelled = " ".join(f"{x:g},{y:g}" for x, y in points)
        self.add("polyline", points=spelled, fill="none", stroke=colour, stroke_width=2)

    def dot(self, at: Point, colour: str = INK) -> None:
        self.add("circle", cx=at[0], cy=at[1], r=4, fill=colour)

    def text(
        self, at: Point, words: str, anchor: str = "start", size: int = 13, bold: bool = False
    ) -> None:
        for number, line in enumerate(words.splitlines()):
            y = at[1] + number * size * LINE_HEIGHT
            text = self.add("text", x=at[0], y=y, text_anchor=anchor, font_size=size)
            text.text = line
            if bold:
                text.set("font-weight", "bold")

    def maze(self, at: Point, rows: list[str], cell: int) -> None:
        """Draws the floor of a plan's board."""
        self.box(at, len(rows[0]) * cell, len(rows) * cell, WALL)
        for fill, cells in (("white", ".RBO"), (OUTLET, "O")):
            path = ""
            for y, row in enumerate(rows):
                x = 0
                for wanted, run in itertools.groupby(row, cells.__contains__):
                    width = len(list(run)) * cell
                    if wanted:
                        path += f"M{at[0] + x:g} {at[1] + y * cell:g}h{width}v{cell}h-{width}z"
                    x += width
            self.add("path", d=path, fill=fill)

    def tiles(self, at: Point, rows: list[str], cell: int) -> None:
        for letter, fill in TILES.items():
            side = cell - 1
            squares = [
                f"M{at[0] + x * cell + 0.5:g} {at[1] + y * cell + 0.5:g}h{side}v{side}h-{side}z"
                for y, row in enumerate(rows)
                for x, found in enumerate(row)
                if found == letter
            ]
            self.add("path", d="".join(squares), fill=fill)

    def write(self, file: Path) -> None:
        ElementTree.indent(self.root, "")
        file.write_text(ElementTree.tostring(self.root, "unicode") + "\n", encoding="utf-8")
