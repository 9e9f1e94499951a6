"""The layer check, on small trees with planted includes."""

import subprocess
import tempfile
import unittest
from pathlib import Path

from harness import SOURCE

OPEN_RIG = "daemon/trial/rig_file/open_rig.cpp"
WORLD = '"drivers/virtual_rig/world.hpp"'


def complaints(file: str, include: str) -> str:
    """Empty if the check accepts a tree of this one file."""
    with tempfile.TemporaryDirectory() as root:
        (Path(root) / file).parent.mkdir(parents=True)
        (Path(root) / file).write_text(f"#include <vector>\n#include {include}\n")
        check = ["cmake", f"-Droot={root}", "-P", str(SOURCE / "cmake/check_layers.cmake")]
        done = subprocess.run(check, capture_output=True, text=True)
    return done.stderr if done.returncode else ""


class LayerCheckTest(unittest.TestCase):
    def test_accepts_its_own_room_and_those_below(self) -> None:
        for file, include in (
            ("vision/detection/a.cpp", '"vision/tracker.hpp"'),
            ("daemon/cli/a.cpp", '"planner/base/text.hpp"'),
            (OPEN_RIG, WORLD),
        ):
            self.assertEqual(complaints(file, include), "")

    def test_refuses_an_include_that_goes_up_or_across(self) -> None:
        for file, include in (
            ("planner/model/a.hpp", '"planner/files/plan_file.hpp"'),
            ("planner/base/a.cpp", "<daemon/cli/output.hpp>"),
            ("vision/a.cpp", '"drivers/camera/camera.hpp"'),
            ("drivers/camera/a.cpp", '"vision/tracker.hpp"'),
            ("drivers/media/a.cpp", '"drivers/media/module/libav.hpp"'),
            ("daemon/results/pictures/a.cpp", '"daemon/results/report/study.hpp"'),
            ("daemon/service/http/a.cpp", '"daemon/cli/output.hpp"'),
        ):
            self.assertRegex(complaints(file, include), f"{file}: {include[1:-1]} .* may not use")

    def test_keeps_the_virtual_rig_from_all_but_one_file(self) -> None:
        for file in ("daemon/trial/rig_file/fit.cpp", "daemon/trial/control/a.cpp", "daemon/cli/a.cpp"):
            self.assertIn(f"only for {OPEN_RIG}", complaints(file, WORLD))

    def test_refuses_paths_and_files_outside_the_rooms(self) -> None:
        for file, include in (
            ("vision/a.cpp", '"../drivers/camera/camera.hpp"'),
            ("vision/a.cpp", '"vision/../drivers/camera/camera.hpp"'),
            ("vision/a.cpp", '"tests/support/paths.hpp"'),
            ("daemon/stray/a.cpp", "<string>"),
        ):
            self.assertIn("in no room", complaints(file, include))


if __name__ == "__main__":
    unittest.main()
