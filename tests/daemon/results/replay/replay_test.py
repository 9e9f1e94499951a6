"""tiltd replay, on real logs and on logs whose observations were changed afterwards."""

import unittest
from collections.abc import Callable

from harness import Json, LabTest, read_events, write_events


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

    def test_says_what_is_wrong_with_its_input(self) -> None:
        run = self.run_tiny("run")
        refusal: Callable[..., str] = lambda *words: self.tiltd("replay", *words, status=2).stderr
        self.assertIn("events.jsonl", refusal("absent"))
        self.assertIn("--record", refusal(run, "--vision"))
        self.assertIn("no finished trial 2", refusal(run, "--trial", "2"))
        self.assertIn(".gif", refusal(run, "--animate", "a.txt"))


if __name__ == "__main__":
    unittest.main()
