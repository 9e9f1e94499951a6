"""Every way of resuming takes the rig from today's rig file, and the experiment from the run."""

import shutil
import unittest
from pathlib import Path

from harness import (
    ENDLESS,
    SMALL_CAMERA,
    SOURCE,
    Json,
    LabTest,
    eventually,
    read_events,
    write_events,
)

LIMIT = "board.limits.coil_current_A"
LOWERED = {"key": LIMIT, "from": "3", "to": "1"}


def cut_short(run: Path, as_first_release: bool = False) -> None:
    """Leaves the log as a crash before the first trial would."""
    start = read_events(run)[0]
    if as_first_release:
        start = {key: start[key] for key in start if key not in ("set", "rig_file", "rig_from")}
    write_events(run, [start])


def add_a_trial(run: Path) -> None:
    start, *rest = read_events(run)
    write_events(run, [{**start, "trials": start["trials"] + 1}, *rest])


def since_resume(run: Path) -> list[Json]:
    events = read_events(run)
    starts = [index for index, event in enumerate(events) if event["event"] == "run_resumed"]
    return events[starts[-1] :] if starts else []


def peak_A(events: list[Json]) -> float:
    attempts = [attempt for event in events for attempt in event.get("attempts", [])]
    return float(max((abs(each) for a in attempts for each in a["currents_A"]), default=0))


class ResumeTest(LabTest):
    def write_rig(self, more: str = "", limit_A: float = 3, name: str = "rig.yaml") -> None:
        (self.home / name).write_text(
            f"format: 1\nkind: virtual\nboard.limits.coil_current_A: {limit_A}\n"
            f"virtual.optics: {{width_px: 96, height_px: 72}}\n{more}"
        )

    def unfinished_run(self, *arguments: str, out: str = "run") -> Path:
        self.tiltd("run", "tiny.yaml", "--seed", "1", "--out", out, *arguments)
        add_a_trial(self.home / out)
        return self.home / out

    def assert_obeys_the_lowered_limit(self, run: Path) -> None:
        events = since_resume(run)
        self.assertAlmostEqual(peak_A(events), 1, places=3)
        self.assertEqual(events[0]["changes"], [LOWERED])

    def test_a_lowered_limit_is_obeyed_logged_and_said(self) -> None:
        self.write_rig()
        run = self.unfinished_run("--rig", "rig.yaml")
        self.assertGreater(peak_A(read_events(run)), 2)
        settings = (run / "rig.yaml").read_text()
        self.write_rig(limit_A=1)
        self.write_rig(name="other.yaml")
        self.environment["TILTD_RIG"] = "other.yaml"  # The run's --rig outranks it.
        done = self.tiltd("run", "--resume", run)
        self.assert_obeys_the_lowered_limit(run)
        self.assertIn(f"{LIMIT}: 3 -> 1", done.stdout + done.stderr)
        self.assertEqual((run / "rig.yaml").read_text(), settings)

        for limit_A, changes in ((1, []), (3, [{"key": LIMIT, "from": "1", "to": "3"}])):
            add_a_trial(run)
            self.write_rig(limit_A=limit_A)
            self.tiltd("run", "--resume", run)
            self.assertEqual(since_resume(run)[0]["changes"], changes)

    def test_a_rig_file_that_has_appeared_since_is_used(self) -> None:
        run = self.unfinished_run(*SMALL_CAMERA)
        (self.home / ".config/tiltd").mkdir(parents=True)
        self.write_rig(limit_A=1, name=".config/tiltd/rig.yaml")
        self.tiltd("run", "--resume", run)
        self.assert_obeys_the_lowered_limit(run)

    def test_new_wiring_is_used_and_the_runs_own_experiment_stays(self) -> None:
        self.write_rig()
        run = self.unfinished_run(
            "--rig", "rig.yaml", "--set", "camera.gain=0.5", "--fault", "line-noise"
        )
        swapped = "{x1: {output: 2}, x2: {output: 1}}"
        self.write_rig(
            f"calibration: {swapped}\nvirtual.wiring: {swapped}\n"
            "camera.gain: 0.1\ncontrol.gradient_mT_m: 500\n"
        )
        self.tiltd("run", "--resume", run)
        keys = [change["key"] for change in since_resume(run)[0]["changes"]]
        sections = ("calibration", "virtual.wiring")
        self.assertEqual(keys, [f"{s}.{coil}.output" for s in sections for coil in ("x1", "x2")])
        before, _, after, _ = (step["attempts"][0] for step in read_events(run, "step"))
        self.assertNotEqual(before["currents_A"][0], before["currents_A"][1])
        self.assertEqual(after["currents_A"][:2], before["currents_A"][1::-1])

    def test_of_a_set_limit_and_todays_the_lower_wins(self) -> None:
        for own_A, today_A in ((1.5, 2), (2, 1.5)):
            self.write_rig()
            run = self.unfinished_run(
                "--rig", "rig.yaml", "--set", f"{LIMIT}={own_A}", out=f"run-{own_A}"
            )
            self.write_rig(limit_A=today_A)
            self.tiltd("run", "--resume", run)
            self.assertAlmostEqual(peak_A(since_resume(run)), 1.5, places=3)

    def test_what_cannot_go_on_is_refused_and_leaves_the_log_alone(self) -> None:
        self.write_rig()
        run = self.unfinished_run("--rig", "rig.yaml", "--open-loop", "2")
        events = read_events(run)
        self.write_rig("board.limits.on_time_s: 1\n")
        self.assertIn("on_time_s", self.tiltd("run", "--resume", run, status=2).stderr)
        (self.home / "rig.yaml").write_text(f"format: 1\nboard.port: {self.home}/absent\n")
        self.assertIn("a real one", self.tiltd("run", "--resume", run, status=2).stderr)
        (self.home / "rig.yaml").unlink()
        self.assertIn("no longer there", self.tiltd("run", "--resume", run, status=2).stderr)
        self.assertEqual(read_events(run), events)

        self.write_rig(name="moved.yaml")
        self.tiltd("run", "--resume", run, "--rig", "moved.yaml")
        add_a_trial(run)
        self.tiltd("run", "--resume", run)
        self.assertEqual(since_resume(run)[0]["rig_file"], str(self.home / "moved.yaml"))

    def test_a_real_run_moves_to_todays_port_and_never_to_the_virtual_rig(self) -> None:
        rig = self.home / "rig.yaml"
        for as_first_release in (False, True):
            run = self.home / f"run-{as_first_release}"
            self.environment["TILTD_RIG"] = str(rig)
            rig.write_text(f"format: 1\nboard.port: {self.home}/old-port\n")
            self.tiltd("run", "tiny.yaml", "--out", run, status=4)
            cut_short(run, as_first_release)
            rig.write_text(f"format: 1\nboard.port: {self.home}/new-port\n")
            self.assertIn("new-port", self.json("run", "--resume", run, status=4)["message"])
            self.assertEqual([c["key"] for c in since_resume(run)[0]["changes"]], ["board.port"])
            self.environment["TILTD_RIG"] = "virtual"
            self.assertIn("real rig", self.tiltd("run", "--resume", run, status=2).stderr)

    def test_a_log_without_its_set_values_keeps_its_faults_and_the_lower_limit(self) -> None:
        self.environment["TILTD_RIG"] = "rig.yaml"
        for own_A, today_A, changes in ((3, 1, [LOWERED]), (1, 3, [])):
            self.write_rig()
            options = ["--set", f"{LIMIT}={own_A}", "--fault", "line-noise"]
            run = self.unfinished_run(*options, out=f"run-{own_A}")
            cut_short(run, as_first_release=True)
            self.write_rig(limit_A=today_A)
            self.tiltd("run", "--resume", run)
            self.assertAlmostEqual(peak_A(since_resume(run)), 1, places=3)
            self.assertEqual(since_resume(run)[0]["changes"], changes)

    def test_a_virtual_run_of_the_first_release_resumes_beside_a_real_rig(self) -> None:
        run = self.home / "run"
        shutil.copytree(SOURCE / "tests/daemon/trial/log/format-1", run)
        add_a_trial(run)
        (self.home / "rig.yaml").write_text(f"format: 1\nboard.port: {self.home}/absent\n")
        self.environment["TILTD_RIG"] = "rig.yaml"
        result = self.json("run", "--resume", run, status=1)
        self.assertEqual((result["trials"], result["virtual"]), (4, True))
        self.assertEqual(since_resume(run)[0]["changes"], [])

    def test_a_released_virtual_run_keeps_the_field_that_it_had(self) -> None:
        run = self.home / "released"
        shutil.copytree(SOURCE / "tests/daemon/trial/log/format-1", run)
        add_a_trial(run)
        rig = (run / "rig.yaml").read_text()
        self.assertEqual(rig.count("  scale: 1\n"), 1)
        # With today's virtual field, a fifth of the current would move no tile.
        rig = rig.replace("  scale: 1\n", "  scale: 5\n").replace("loss_chance: 0.1", "loss_chance: 0")
        (run / "rig.yaml").write_text(rig)
        self.json("run", "--resume", run, status=1)
        self.assertTrue(read_events(run, "trial_finished")[-1]["success"])

    def test_the_service_obeys_its_rig_file_however_it_is_asked(self) -> None:
        self.write_rig()
        runs = ["by-resume", "by-run", "by-api"]
        for run in runs:
            self.unfinished_run("--rig", "rig.yaml", "--open-loop", "2", out=f"runs/{run}")
        service = self.serve("--rig", "rig.yaml")
        self.write_rig("board.limits.on_time_s: 1\n")
        self.assertIn("on_time_s", self.tiltd("resume", runs[0], status=2).stderr)

        self.write_rig(limit_A=1)
        for command in (["resume", runs[0]], ["run", "--resume", f"runs/{runs[1]}"]):
            done = self.tiltd(*command)
            self.assertIn(f"{LIMIT}: 3 -> 1", done.stdout + done.stderr)
        answer = service.call("POST", "/resume", {"run": runs[2]})
        self.assertEqual(answer["resuming"], [{"id": runs[2], "changes": [LOWERED], "error": ""}])
        for run in runs:
            service.await_end(run)
            self.assert_obeys_the_lowered_limit(service.runs / run)

    def test_a_run_obeys_a_limit_that_was_lowered_during_a_crash_or_a_pause(self) -> None:
        for crashes in (True, False):
            self.write_rig()
            service = self.serve("--rig", "rig.yaml")
            run = service.runs / service.submit(ENDLESS, seed=1)
            eventually(lambda: read_events(run, "trial_finished"))
            if crashes:
                service.process.kill()
                service.process.wait()
                service = self.serve("--rig", "rig.yaml")
            else:
                self.tiltd("pause")
            self.write_rig(limit_A=1)
            done = self.tiltd("resume")
            self.assertIn(f"{LIMIT}: 3 -> 1", done.stdout + done.stderr)
            eventually(lambda: peak_A(since_resume(run)))
            self.tiltd("stop")
            self.assert_obeys_the_lowered_limit(run)
            service.process.terminate()
            service.process.wait()


if __name__ == "__main__":
    unittest.main()
