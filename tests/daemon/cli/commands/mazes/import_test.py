"""What `tiltd import` says, and how its options finish a plan."""

import json
import unittest
from pathlib import Path

from mazes import MazeTest

INPUTS = Path(__file__).parent / "inputs"


class Import(MazeTest):
    def test_draws_a_matrix_and_says_how_to_finish_it(self) -> None:
        imported = self.read(INPUTS / "maze.csv")
        self.expect(imported, ["#####", "#R.B#", "#...#", "#####"])
        self.assertIn("  1 #R.B#\n", imported.said)
        self.assertRegex(imported.said, "--outlet X,Y.*\n.*--target SHAPE.*\n.*tiltd solve")
        self.assertNotIn("--red", imported.said)
        self.assertEqual(self.tiltd("simulate", self.folder / "plan.yaml").returncode, 0)

    def test_options_make_a_plan_that_succeeds_from_a_cutter_file(self) -> None:
        self.export(["#...", "#.#.", "#..."], "maze.dxf", "--tile=3")
        self.assertIn("--red X,Y", self.read("maze.dxf").said)
        (self.folder / "one.txt").write_text("#")
        options = ["--red=1,0", "--blue=3,0", "--outlet=0,2,3,1", f"--target={self.folder}/one.txt"]
        imported = self.read("maze.dxf", *options, "--moves=dl", "--steps=3", "--copies=2")
        self.expect(imported, ["#R.B", "#.#.", "#OO."])
        self.assertNotIn("To finish", imported.said)
        played = json.loads(self.tiltd("simulate", self.folder / "plan.yaml").stdout)
        self.assertEqual((played["success"], played["steps"]), (True, 3))

    def test_export_takes_its_tile_from_a_setting(self) -> None:
        self.export(["#...", "#.#.", "#..."], "maze.dxf", "--set=workspace.tile_mm=2")
        self.assertIn("Read on a grid of 2 mm", self.read("maze.dxf").said)

    def test_a_matrix_in_code_is_chosen_for_a_shape_and_for_a_maze(self) -> None:
        code = self.folder / "both.m"
        code.write_text("part = [5 5; 5 6; 6 6];\nmaze = [1 0; 0 2];\n")
        self.expect(self.read(code, "--matrix=maze"), ["#.", ".R"])
        self.assertEqual(self.tiltd("analyze", code).returncode, 2)
        analysis = json.loads(self.tiltd("analyze", code, "--matrix=part").stdout)
        self.assertEqual(analysis["tiles"], 3)

    def test_refuses_tiles_where_none_can_stand(self) -> None:
        self.expect_refusal(
            self.read(INPUTS / "maze.csv", "--red=0,0"), "--red '0,0' covers only walls"
        )
        self.expect_refusal(self.read(INPUTS / "maze.csv", "--blue=1,1,2,1"), "covers a tile")

    def test_warns_of_an_option_for_another_format(self) -> None:
        self.assertEqual(
            self.read(INPUTS / "maze.csv", "--tile=3").warnings,
            ["--tile has no effect on this kind of file"],
        )

    def test_a_board_that_needs_glue_on_step_says_so(self) -> None:
        rows = ["R....", "..R#."]
        self.expect(
            self.read(INPUTS / "glue-at-rest.xml", "--moves=r"),
            rows,
            r"move 1 \(right\).*'Glue on Step'",
        )
        self.expect(self.read(INPUTS / "glue-at-rest.xml", "--moves=d"), rows)
        self.expect(
            self.read(INPUTS / "glue-at-rest.xml"), rows, "'Glue on Step'", "holds no moves"
        )


if __name__ == "__main__":
    unittest.main()
