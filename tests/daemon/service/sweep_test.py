"""Sweeps: handed to the service as one study, or run alone."""

import csv
import json
import signal
import unittest
from pathlib import Path

from harness import SMALL_CAMERA, TINY_PLAN, Json, LabTest, Service, eventually, read_events

GRID = ["--vary", "open-loop=0.01,1", "--vary", "control.gradient_mT_m=800,900"]
LONG = ["--vary", "open-loop=0.9,1", "--trials", "12"]


def trials_of(study: Path) -> list[list[int]]:
    points = sorted(path for path in study.iterdir() if path.is_dir())
    return [[event["trial"] for event in read_events(p, "trial_finished")] for p in points]


class SweepTest(LabTest):
    def begun_study(self, service: Service) -> str:
        eventually(lambda: (service.status()["run"] or {}).get("trials"))
        return str(service.status()["sweep"]["id"])

    def await_study(self, service: Service, study: str) -> Json:
        route = f"/runs/{study}"
        return eventually(lambda: (now := service.call("GET", route))["state"] != "running" and now)

    def test_a_grid_is_one_study_and_equals_one_made_alone(self) -> None:
        service = self.serve()
        options = ["sweep", "tiny.yaml", *GRID, "--trials", "1", "--seed", "1"]
        served = self.json(*options, "--out", "copy", status=1)
        self.json(*options, "--rig", "virtual", *SMALL_CAMERA, "--out", "alone", status=1)
        self.assertEqual(
            [(point["value"], point["values"], point["succeeded"]) for point in served["points"]],
            [(0.01, [0.01, 800], 0), (1, [1, 800], 1), (0.01, [0.01, 900], 0), (1, [1, 900], 1)],
        )
        self.assertEqual(served["points"][1]["directory"], "copy/02-1-800")
        (entry,) = service.call("GET", "/runs")["runs"]
        self.assertEqual((entry["kind"], entry["trials"]), ("sweep", 4))
        study = service.runs / entry["id"]
        for name in ("sweep.csv", "sweep.svg"):
            for other in ("copy", "alone"):
                self.assertEqual((self.home / other / name).read_text(), (study / name).read_text())
        plot = service.text(f"/api/v1/runs/{study.name}/rate.svg")
        self.assertIn("1, 900: 100%", plot)
        point = self.await_study(service, study.name)["points"][2]["id"]
        self.assertEqual(service.call("GET", f"/runs/{point}/trials/1")["diverged_step"], 1)

        replayed = self.json("replay", study, status=1)
        self.assertEqual(replayed["trials"], 4)
        self.assertEqual([d["run"] for d in replayed["diverged"]], ["01-0.01-800", "03-0.01-900"])
        self.assertEqual(len(self.json("report", study, "--html", "r.html")["groups"]), 4)
        self.assertIn("open-loop:</text>", (self.home / "r.html").read_text())
        self.assertEqual(len(service.text(f"/api/v1/runs/{study.name}/trials.csv").splitlines()), 5)

    def test_a_resumed_study_keeps_within_the_rig_files_limits(self) -> None:
        service = self.serve()
        self.start("sweep", "tiny.yaml", *LONG, "--set", "board.limits.temperature_C=95")
        study = self.begun_study(service)
        self.tiltd("stop")
        service.call("POST", "/resume", {"run": study})
        eventually(lambda: len(list((service.runs / study).glob("*/rig.yaml"))) == 2)
        second = sorted((service.runs / study).glob("*/rig.yaml"))[1]
        self.assertIn("temperature_C: 80", eventually(second.read_text))

    def test_outlives_its_terminal_a_pause_a_stop_and_a_crash(self) -> None:
        service = self.serve()
        terminal = self.start("sweep", "tiny.yaml", *LONG)
        study = self.begun_study(service)
        self.assertEqual(self.json("pause")["state"], "paused")
        terminal.send_signal(signal.SIGHUP)
        terminal.wait()
        self.assertGreater(service.status()["progress"]["remaining_s"], 0)
        self.assertIn(f"tiltd resume {study}", self.tiltd("stop").stdout)
        self.assertEqual(service.call("GET", f"/runs/{study}")["state"], "stopped")

        self.tiltd("resume", study)
        eventually(lambda: service.status()["sweep"]["point"] == 2)
        service.call("POST", "/pause")
        service.process.kill()
        service.process.wait()
        service = self.serve()
        self.assertEqual([(j["id"], j["held"]) for j in service.status()["queue"]], [(study, True)])
        result = self.json("sweep", "--resume", service.runs / study)
        self.assertEqual([point["trials"] for point in result["points"]], [12, 12])
        self.assertEqual(trials_of(service.runs / study), [list(range(1, 13))] * 2)
        self.assertEqual(self.await_study(service, study)["state"], "completed")

    def test_ctrl_c_ends_the_whole_sweep_and_a_waiting_one_leaves_nothing(self) -> None:
        service = self.serve()
        first = self.start("sweep", "tiny.yaml", "--vary", "open-loop=1,2", "--trials", "100000")
        study = self.begun_study(service)
        second = self.start("sweep", "tiny.yaml", *LONG)
        eventually(lambda: service.status()["queue"])
        for terminal in (second, first):
            terminal.send_signal(signal.SIGINT)
            self.assertEqual(terminal.wait(), 1)
        self.assertEqual((service.status()["state"], service.status()["queue"]), ("idle", []))
        self.assertEqual([path.name for path in service.runs.iterdir()], [study])

    def test_alone_it_resumes_after_a_fault_and_gives_no_rate_for_no_trials(self) -> None:
        options = ["--vary", "virtual.strike.estop=false,true,false", "--trials", "1"]
        done = self.tiltd("sweep", "tiny.yaml", *options, *SMALL_CAMERA, "--out", "a b", status=4)
        self.assertIn("tiltd sweep --resume 'a b'", done.stdout)
        with open(self.home / "a b/sweep.csv") as table:
            self.assertEqual([row["success_rate"] for row in csv.DictReader(table)], ["1", ""])
        self.assertEqual(self.json("report", "a b/02-true")["yield_by_copy"], [None])
        self.assertNotIn("0%", self.tiltd("report", "a b/02-true").stdout)
        self.tiltd("sweep", "--resume", "a b")
        self.assertEqual(trials_of(self.home / "a b"), [[1]] * 3)
        self.assertIn("all its trials", self.tiltd("sweep", "--resume", "a b", status=2).stderr)

    def test_http_varies_no_limit_and_bad_sweeps_queue_nothing(self) -> None:
        service = self.serve()
        timing = {"key": "open-loop", "values": [1]}
        cases: list[tuple[Json, int]] = [
            ([{"key": "board.limits.coil_current_A", "values": [4]}], 403),
            ([timing, {"key": " BOARD.limits.on_time_s", "values": [100]}], 403),
            ([{"key": "control.notify_command", "values": ["true"]}], 403),
            ([{"key": "control.go_ahead", "values": [False]}], 403),
            ([{"key": "field.scale", "values": [0.1]}], 403),
            ([{"key": "control.stall_s", "values": [1, "long"]}], 400),
            ([{"key": "open-loop", "values": []}], 400),
            ([{"key": "open-loop", "values": [1] * 1001}], 400),
            ([timing, timing], 400),
            ("open-loop=1", 400),
            (None, 400),
        ]
        for vary, status in cases:
            with self.subTest(vary):
                body = json.dumps({"plan": TINY_PLAN, "vary": vary}).encode()
                self.assertEqual(service.code("POST", "/api/v1/sweeps", body), status)
        self.assertEqual(list(service.runs.iterdir()), [])


if __name__ == "__main__":
    unittest.main()
