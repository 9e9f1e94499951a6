"""Designs, doctor and calibrate, which the service runs as child processes."""

import json
import os
import signal
import unittest
from pathlib import Path
from urllib.parse import urlencode

from harness import ENDLESS, MARKUP, TINY_PLAN, Json, LabTest, Service, eventually


def await_task(service: Service, route: str) -> Json:
    return eventually(
        lambda: (t := service.call("GET", route))["state"] in ("done", "failed") and t
    )


def children(service: Service) -> list[int]:
    lists = Path(f"/proc/{service.process.pid}/task").glob("*/children")
    return [int(word) for each in lists for word in each.read_text().split()]


class WorkshopTest(LabTest):
    def setUp(self) -> None:
        super().setUp()
        self.scratch = self.home / "scratch"
        self.scratch.mkdir()
        self.environment["TMPDIR"] = str(self.scratch)

    def design(self, service: Service, file_bytes: bytes, **options: str) -> str:
        with service.open("POST", f"/api/v1/designs?{urlencode(options)}", file_bytes) as answer:
            return f"/designs/{json.load(answer)['id']}"

    def test_a_shape_becomes_a_plan_that_runs_and_a_cutter_file(self) -> None:
        service = self.serve("--set", "workspace.tile_mm=2")
        name = f"--output=x {MARKUP}"
        shape = "##\r\n#.\r\n".encode("utf-16")
        route = self.design(service, shape, file="../a b.TXT", name=name, tiles="guided")
        design = await_task(service, route)
        self.assertEqual((design["name"], len(design["loaded"])), (name, 3))
        self.assertNotIn(str(self.scratch), design["messages"])
        self.assertEqual(await_task(service, route + "/tasks/maze.dxf")["result"]["tile_mm"], 2)
        self.assertIn("ENTITIES", service.text(f"/api/v1{route}/files/maze.dxf"))
        self.assertEqual(service.code("GET", f"/api/v1{route}/files/..%2fshape.txt"), 400)
        self.assertEqual(service.code("POST", "/api/v1/designs?set=kind%3Dreal", b"#"), 400)
        (folder,) = self.scratch.iterdir()
        self.assertEqual(folder.stat().st_mode & 0o777, 0o700)
        service.call("DELETE", route)
        self.assertEqual(list(self.scratch.iterdir()), [])
        self.assertEqual(service.code("GET", "/api/v1" + route), 404)

    def test_a_bad_shape_or_plan_gets_the_commands_own_message(self) -> None:
        service = self.serve()
        for text, name, cause in (
            ("#.#\n", "a.txt", "shape.txt"),
            ("moves: q\n", "a.yaml", "plan.yaml"),
        ):
            failed = await_task(service, self.design(service, text.encode(), file=name))
            self.assertEqual((failed["state"], failed["exit_status"]), ("failed", 2))
            self.assertIn(cause, failed["messages"])
        route = self.design(service, TINY_PLAN.encode(), file="tiny.yaml")
        self.assertEqual(await_task(service, route)["plan"], TINY_PLAN)
        self.assertEqual(await_task(service, route + "/tasks/check.png")["result"]["trials"], 20)

    def test_a_planner_that_hangs_and_then_dies_holds_up_no_run(self) -> None:
        service = self.serve()
        run = service.submit(ENDLESS)
        comb = "#" * 41 + "\n" + ("#." * 20 + "#\n") * 12
        route = self.design(service, comb.encode(), copies="50")
        (planner,) = eventually(
            lambda: service.call("GET", route)["state"] == "working" and children(service)
        )
        os.kill(planner, signal.SIGSTOP)
        niceness = [
            os.getpriority(os.PRIO_PROCESS, each) for each in (planner, service.process.pid)
        ]
        self.assertEqual(niceness[0], min(19, niceness[1] + 10))
        before = service.finished_trials(run)
        eventually(lambda: service.finished_trials(run) > before + 1)
        os.kill(planner, signal.SIGKILL)
        self.assertIn("crashed, or was killed", await_task(service, route)["messages"])
        self.assertEqual(service.status()["state"], "running")
        self.assertEqual(service.code("POST", "/api/v1/doctor"), 503)

    def test_calibrate_offers_a_copy_of_the_rig_file_and_stop_interrupts_it(self) -> None:
        rig = self.home / "rig.yaml"
        text = "format: 1\n# Mine.\nkind: virtual\nvirtual.wiring: {x1: {output: 2}, x2: {output: 1}}\n"
        text += "virtual.optics: {width_px: 160, height_px: 120}\n"
        rig.write_text(text)
        service = self.serve("--rig", "rig.yaml", camera=[])
        service.call("POST", "/pause")
        self.assertEqual(service.code("POST", "/api/v1/calibrate"), 503)
        service.call("POST", "/resume")
        service.call("POST", "/calibrate")
        self.assertEqual(service.status()["state"], "lent")
        self.assertEqual(service.call("POST", "/stop")["state"], "idle")
        self.assertIn("Stopped.", await_task(service, "/calibrate")["messages"])
        self.assertEqual(service.code("GET", "/api/v1/calibrate/rig.yaml"), 404)

        service.call("POST", "/calibrate")
        self.assertTrue(await_task(service, "/calibrate")["result"]["success"])
        offered = service.text("/api/v1/calibrate/rig.yaml")
        self.assertIn("# Mine.", offered)
        self.assertEqual(rig.read_text(), text)
        rig.write_text(offered)
        self.assertRegex(service.call("GET", "/rig")["settings"], r"calibration:\s+x1:\s+output: 2")
        service.call("POST", "/doctor")
        self.assertIn(
            "camera", [c["check"] for c in await_task(service, "/doctor")["result"]["checks"]]
        )
        self.assertEqual(service.code("GET", "/api/v1/doctor/picture.png"), 200)


if __name__ == "__main__":
    unittest.main()
