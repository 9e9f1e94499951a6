"""tiltd replay, on real logs and on logs whose observations were changed afterwards."""

import unittest
from collections.abc import Callable

from harness import Json, LabTest, read_events, write_events


def with_resumes(events: list[Json], resumes: dict[int, Json]) -> list[Json]:
    """Puts a run_resumed event before each trial that `resumes` names."""
    result = []
    for event in events:
        if event["event"] == "trial_started" and event["trial"] in resumes:
            opening = {"event": "run_resumed", "time_s": 0, "version": "", "started_at": ""}
            result.append({**opening, "first_trial": event["trial"], **resumes[event["trial"]]})
        result.append(event)
    return result


def changing(key: str, value: str) -> Json:
    return {"changes": [{"key": key, "from": "", "to": value}]}


class ReplayTest(LabTest):
    def test_recomputes_and_does_not_trust_the_verdicts(self) -> None:
        run = self.run_tiny("run", "--trials", "3")
        self.assertEqual(
            self.json("replay", run), {"trials": 3, "diverged": [], "unseen": [], "virtual": True}
        )
        clean = (run / "events.jsonl").read_bytes()
        changes: list[tuple[int, Json, bool]] = [
            (1, {"observed": [[3, 1, "R"]]}, True),
            (1, {"observed": [[3.6, 1, "R"]]}, True),
            (1, {"observed": []}, True),
            (1, {"observed": [[4, 1, "R"], [4, 1, "R"]]}, True),
            (1, {"observed": [[-9e8, 9e8, None]]}, True),
            (1, {"move": "d"}, True),
            (2, {"delivered": []}, True),
            (2, {"delivered": [[[4, 3]], [[4, 3]]]}, True),
            (1, {"observed": [[3.7, 1.3, None]]}, False),
            (1, {"verdict": "failed", "cause": "stuck", "missing": [[4, 1]]}, False),
            (1, {"verdict": "unseen", "observed": []}, False),
        ]
        for step, change, diverges in changes:
            with self.subTest(change):
                (run / "events.jsonl").write_bytes(clean)
                events = read_events(run)
                next(e for e in events if (e.get("trial"), e.get("step")) == (2, step)).update(
                    change
                )
                write_events(run, events)
                found = self.json("replay", run, status=int(diverges))["diverged"]
                self.assertEqual(found, [{"trial": 2, "step": step}] if diverges else [])

    def test_names_and_draws_the_step_that_fixed_timing_lost(self) -> None:
        run = self.run_tiny("run", "--trials", "8", "--open-loop", "0.25", status=1)
        failed = [
            {"trial": trial["trial"], "step": trial["failed_step"]}
            for trial in read_events(run, "trial_finished")
            if not trial["success"]
        ]
        self.assertEqual(self.json("replay", run / "events.jsonl", status=1)["diverged"], failed)
        last = str(failed[-1]["trial"])
        options = ["--trial", last, "--draw", "d.svg", "--animate", "d.gif"]
        shown = self.tiltd("replay", run, *options, status=1).stdout
        self.assertIn(f"trial {last} diverges at step {failed[-1]['step']}", shown)
        self.assertRegex(shown, r"#[^ ]*!")
        self.assertIn(f"Virtual trial {last}, step", (self.home / "d.svg").read_text())
        self.assertTrue((self.home / "d.gif").read_bytes().startswith(b"GIF89a"))

    def test_todays_vision_overrules_the_log(self) -> None:
        run = self.run_tiny("run", "--trials", "2", "--record")
        events = read_events(run)
        next(e for e in events if (e.get("trial"), e.get("step")) == (2, 1))["observed"] = []
        write_events(run, events)
        self.tiltd("replay", run, status=1)
        again = self.json("replay", run, "--vision")
        self.assertEqual(again["vision"], {"steps": 4, "changed": [{"trial": 2, "step": 1}]})

    def test_trials_after_a_resume_are_held_to_the_settings_that_it_changed(self) -> None:
        plan = self.home / "tiny.yaml"
        plan.write_text(plan.read_text() + "bonding: unlike\n")
        run = self.run_tiny("run", "--trials", "5")
        events = read_events(run)
        for key, value, tile in [
            ("control.tolerance_cells", "0.1", [3.8, 1, "R"]),
            ("vision.red_colour", '"#d02020"', [4, 1, "B"]),
        ]:
            with self.subTest(key):
                for event in events:
                    if event["event"] == "step" and event["step"] == 1:
                        event["observed"] = [tile]
                resumes = {
                    2: changing("board.port", "/dev/ttyACM1"),
                    3: changing(key, value),
                    4: {"changes": []},
                    5: {},  # By a release that went back to the run's rig.yaml.
                }
                write_events(run, with_resumes(events, resumes))
                found = self.json("replay", run, status=1)["diverged"]
                self.assertEqual([each["trial"] for each in found], [3, 4])
                self.tiltd("replay", run, "--trial", "4", status=1)
        write_events(run, with_resumes(events, {2: changing("control.tolerance_cells", "wide")}))
        self.assertIn("resume at trial 2", self.tiltd("replay", run, status=2).stderr)

    def test_vision_follows_a_resume_unless_a_rig_is_named(self) -> None:
        run = self.run_tiny("run", "--trials", "2", "--record")
        misleading = changing("vision.wall_colour", '"#ffffff"')
        misleading["changes"] += changing("vision.red_colour", '"#00ff00"')["changes"]
        write_events(run, with_resumes(read_events(run), {2: misleading}))
        changed = self.json("replay", run, "--vision")["vision"]["changed"]
        self.assertEqual({each["trial"] for each in changed}, {2})
        named = self.json("replay", run, "--vision", "--rig", run / "rig.yaml")
        self.assertEqual(named["vision"]["changed"], [])

    def test_says_what_is_wrong_with_its_input(self) -> None:
        run = self.run_tiny("run")
        refusal: Callable[..., str] = lambda *words: self.tiltd("replay", *words, status=2).stderr
        self.assertIn("events.jsonl", refusal("absent"))
        self.assertIn("--record", refusal(run, "--vision"))
        self.assertIn("no finished trial 2", refusal(run, "--trial", "2"))
        self.assertIn(".gif", refusal(run, "--animate", "a.txt"))


if __name__ == "__main__":
    unittest.main()
