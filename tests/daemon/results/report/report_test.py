"""tiltd report, on logs with known figures, read back by Python's own parsers."""

import csv
import math
import random
import re
import shutil
import statistics
import unittest
from html.parser import HTMLParser
from pathlib import Path

from harness import FORMULA, MARKUP, SOURCE, TINY_PLAN, Json, LabTest, read_events, write_events


def wilson(successes: int, trials: int) -> list[float]:
    z, rate = statistics.NormalDist().inv_cdf(0.975), successes / trials
    half = z * math.sqrt(rate * (1 - rate) / trials + z * z / (4 * trials * trials))
    return [(rate + z * z / (2 * trials) + sign * half) / (1 + z * z / trials) for sign in (-1, 1)]


class Page(HTMLParser):
    def __init__(self, path: Path) -> None:
        super().__init__()
        self.tags: set[str] = set()
        self.attributes: set[str] = set()
        self.texts: list[str] = []
        self.feed(path.read_text())

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        self.tags.add(tag)
        self.attributes.update(name for name, _ in attrs)

    def handle_data(self, data: str) -> None:
        self.texts.append(data)


class ReportTest(LabTest):
    def setUp(self) -> None:
        super().setUp()
        self.model = self.run_tiny("model")
        self.chance = random.Random(3)
        self.step_seconds: list[float] = []

    def invent(self, name: str, deliveries: list[int], **start: Json) -> Path:
        """A run that is to deliver three copies, and whose failed trials stick at (2, 1)."""
        run = Path(shutil.copytree(self.model, self.home / name))
        (run / "plan.yaml").write_text(TINY_PLAN + "copies: 3\n")
        like: Json = {event["event"]: event for event in read_events(self.model)}
        events: list[Json] = [
            {**like["run_started"], "copies": 3, "trials": len(deliveries), **start}
        ]
        stuck: Json = {"success": False, "cause": "stuck", "failed_step": 2, "unexpected": [[2, 1]]}
        for trial, count in enumerate(deliveries, 1):
            self.step_seconds.append(round(self.chance.uniform(0.2, 3), 3))
            result: Json = {
                "trial": trial,
                "deliveries": count,
                "rig_seconds": 2,
                "rescued_steps": trial % 2,
            }
            events += [
                {**like["trial_started"], "trial": trial},
                {**like["step"], "trial": trial, "duration_s": self.step_seconds[-1]},
                {**like["trial_finished"], **result, **(stuck if count < 3 else {})},
            ]
        unfinished = [like["trial_started"], {**like["step"], "duration_s": 99}]
        write_events(run, events + unfinished)
        return run

    def rows(self) -> list[dict[str, str]]:
        with open(self.home / "r.csv", newline="") as table:
            return list(csv.DictReader(table))

    def test_counts_and_groups(self) -> None:
        self.invent("runs/a", [3, 3, 1, 0], tags={"width": "10", "day": "mon"})
        self.invent("runs/deep/b", [3, 2], tags={"width": "2", "day": "mon"})
        self.invent("runs/c", [3, 3, 3], tags={"width": "2", "day": "tue"})
        report = self.json("report", "runs", "runs/a/", "--by", "width", "--csv", "r.csv")
        for key, value in {
            "trials": 9,
            "succeeded": 6,
            "rescued": 4,
            "rig_seconds": 18,
            "virtual": True,
            "runs": 3,
            "directory": "runs",
            "yield": 21 / 27,
            "yield_by_copy": [8 / 9, 7 / 9, 6 / 9],
            "causes": {"stuck": 3},
        }.items():
            self.assertEqual(report[key], value, key)
        for got, wanted in zip(report["interval95"], wilson(6, 9), strict=True):
            self.assertAlmostEqual(got, wanted)
        times = report["step_seconds"]
        cuts = statistics.quantiles(self.step_seconds, n=20, method="inclusive")
        self.assertAlmostEqual(times["median"], cuts[9])
        self.assertAlmostEqual(times["p95"], cuts[18])
        self.assertEqual(times["most"], max(self.step_seconds))
        self.assertEqual(
            [(group["tags"], group["succeeded"], group["trials"]) for group in report["groups"]],
            [({"width": "2"}, 4, 5), ({"width": "10"}, 2, 4)],
        )
        self.assertEqual(report["failures"][0]["cells"], [{"x": 2, "y": 1, "trials": 3}])
        self.assertEqual(len(self.json("report", "runs")["groups"]), 3)
        self.assertEqual(
            [
                (row["trial"], row["success"], row["cause"])
                for row in self.rows()
                if row["tag_width"] == "10"
            ],
            [("1", "1", ""), ("2", "1", ""), ("3", "0", "stuck"), ("4", "0", "stuck")],
        )
        self.assertEqual(len(self.rows()), 9)

    def test_virtual_and_real_runs_never_share_a_group(self) -> None:
        runs = [self.invent("a", [3], virtual=False), self.invent("b", [0])]
        self.assertIn("real and virtual", self.tiltd("report", *runs).stdout)
        groups = self.json("report", *runs)["groups"]
        self.assertEqual([(g["virtual"], g["succeeded"]) for g in groups], [(False, 1), (True, 0)])

    def groups(self, *arguments: str | Path) -> list[tuple[str, int, int]]:
        groups = self.json("report", *arguments)["groups"]
        return [(group["label"], group["succeeded"], group["trials"]) for group in groups]

    def test_closed_and_open_loop_have_no_rate_in_common(self) -> None:
        self.invent("runs/first", [3, 3])
        self.invent("runs/hasty", [3, 0], open_loop_s=2)
        self.invent("runs/slow", [3, 3, 3, 0], open_loop_s=10)
        timings = ["closed loop", "open loop 2 s", "open loop 10 s"]
        shown = self.tiltd("report", "runs", "--csv", "r.csv", "--html", "r.html").stdout
        page = Page(self.home / "r.html").texts
        for headline in (shown.splitlines()[0], next(text for text in page if "3 runs" in text)):
            self.assertNotIn("%", headline)
            self.assertIn("3 groups, which differ in timing", headline)
        self.assertLessEqual({"timing", *timings}, set(page), "the plot's axis")
        self.assertRegex("\n".join(page), r"closed loop: [\d.]+% \([\d.]+% to [\d.]+%\)")
        self.assertEqual(shown.count("Failures on tiny"), 2)
        self.assertEqual(len({row["group"] for row in self.rows()}), 3)

        report = self.json("report", "runs")
        self.assertEqual((report["succeeded"], report["trials"]), (6, 8))
        self.assertEqual(report["failures"][0]["steps"], [{"step": 2, "trials": 2}])
        self.assertEqual(report["differs_in"], ["timing"])
        self.assertEqual(
            [(g["tags"], g["conditions"], g["causes"]) for g in report["groups"]],
            [
                ({"plan": "tiny"}, {"timing": timing}, causes)
                for timing, causes in zip(timings, [{}, {"stuck": 1}, {"stuck": 1}], strict=True)
            ],
        )
        for key in ("timing", "open-loop"):
            self.assertEqual(
                [label for label, _, _ in self.groups("runs", "--by", key)],
                ["timing=" + timing for timing in timings],
            )

    def test_a_tag_on_one_run_does_not_merge_the_plans_of_the_others(self) -> None:
        self.invent("runs/a", [3], plan_name="one")
        self.invent("runs/b", [0], plan_name="two")
        self.invent("runs/c", [3], plan_name="two", tags={"day": "mon"})
        self.assertEqual(
            self.groups("runs"),
            [("day=mon, plan=two", 1, 1), ("plan=one", 1, 1), ("plan=two", 0, 1)],
        )
        shown = self.tiltd("report", "runs", "--by", "plan").stdout
        self.assertIn("pools tags that differ: day", shown)

    def test_plans_of_one_name_are_told_apart_by_what_they_do(self) -> None:
        edits = {
            "a": ("", ""),
            "b": ("moves: rd", "moves: R, D, R  # Only two are made.\nsteps: 2"),
            "c": ("moves: rd", "moves: dr"),
            "d": ("##.#.##", "####.##"),
        }
        for name, (old, new) in edits.items():
            plan = self.invent("runs/" + name, [3], seed=ord(name)) / "plan.yaml"
            plan.write_text(plan.read_text().replace(old, new))
        self.assertEqual(
            self.groups("runs"),
            [(f"plan=tiny (as in runs/{run})", n, n) for run, n in [("a", 2), ("c", 1), ("d", 1)]],
        )

    def test_faults_and_settings_split_groups_whatever_by_names(self) -> None:
        self.run_tiny("runs/plain")
        self.run_tiny("runs/noisy", "--fault", "line-noise")
        self.run_tiny("runs/weak", "--set", "control.gradient_mT_m=700")
        for key in ("", "plan", "faults", "settings", "rig"):
            by = ["--by", key] if key else []
            report = self.json("report", "runs", "--csv", "r.csv", *by)
            self.assertEqual(report["differs_in"], ["faults", "control.gradient_mT_m"])
            self.assertEqual(
                [tuple(group["conditions"].values()) for group in report["groups"]],
                [("900", "line-noise"), ("700", "none"), ("900", "none")],
            )
        self.assertEqual(
            [(row["faults"], row["set_control.gradient_mT_m"]) for row in self.rows()],
            [("line-noise", "900"), ("none", "900"), ("none", "700")],
        )
        self.assertEqual(
            self.groups("runs", "--by", "CONTROL.gradient_mt_m")[0],
            ("control.gradient_mT_m=700, faults=none", 1, 1),
        )

    def test_what_cannot_change_an_outcome_does_not_split_a_group(self) -> None:
        self.run_tiny("runs/a", "--fault", "line-noise")
        same = ["board.port=/dev/ttyACM7", "camera.fps=30", "control.gradient_mT_m=900.0"]
        options = [word for setting in same for word in ("--set", setting)]
        self.run_tiny("runs/b", "--fault", "LINE-NOISE", "--trials", "2", *options)
        self.assertEqual(self.groups("runs"), [("plan=tiny", 3, 3)])
        self.assertIn("3/3, 100%", self.tiltd("report", "runs").stdout)

    def test_a_sweep_names_what_it_varied_once(self) -> None:
        for out, vary in {"a": "open-loop=1,2.0", "b": "control.gradient_mt_m=800,900"}.items():
            self.tiltd("sweep", "tiny.yaml", "--vary", vary, "--trials", "1", "--out", out)
            key, values = vary.split("=")
            self.assertEqual(self.groups(out), [(f"{key}={v}", 1, 1) for v in values.split(",")])

    def test_a_run_that_lacks_newer_keys_counts_under_the_values_then_in_force(self) -> None:
        released = (SOURCE / "tests/daemon/trial/log/format-1/rig.yaml").read_text()
        (self.invent("runs/old", [3]) / "rig.yaml").write_text(released)
        (self.home / "rig.yaml").write_text(released)
        self.tiltd("run", "tiny.yaml", "--rig", "rig.yaml", "--out", "today", "--seed", "1")
        shutil.copy(self.home / "today/rig.yaml", self.invent("runs/new", [3, 3]))
        self.assertEqual(self.groups("runs"), [("plan=tiny", 3, 3)])

        # The old virtual rig's field was whatever the controller believed.
        for rig in self.home.glob("runs/*/rig.yaml"):
            rig.write_text(re.sub(r"(?m)^  scale: 1$", "  scale: 2", rig.read_text()))
        self.assertEqual(self.json("report", "runs")["differs_in"], ["virtual.field.scale"])

    def test_trials_after_a_resume_count_under_the_settings_that_it_changed(self) -> None:
        limit = "board.limits.coil_current_A"
        resumes: dict[int, Json] = {
            2: {"changes": [{"key": "board.port", "from": '""', "to": "/dev/ttyACM1"}]},
            3: {"changes": [{"key": limit, "from": "3", "to": "1"}]},
            4: {"changes": []},
            5: {},  # By a release that went back to the run's rig.yaml.
        }
        run = self.invent("run", [3, 3, 0, 0, 3])
        events = []
        for event in read_events(run):
            if event["event"] == "trial_started" and event["trial"] in resumes:
                opening = {"event": "run_resumed", "time_s": 0, "version": "", "started_at": ""}
                events.append({**opening, "first_trial": event["trial"], **resumes[event["trial"]]})
            events.append(event)
        write_events(run, events)
        self.assertEqual(
            self.groups(run, "--by", limit, "--csv", "r.csv"),
            [(limit + "=1", 0, 2), (limit + "=3", 3, 3)],
        )
        self.assertEqual([row["set_" + limit] for row in self.rows()], list("33113"))
        self.assertEqual(self.json("report", run)["runs"], 1)

    def test_runs_whose_settings_are_lost_count_alone(self) -> None:
        self.invent("runs/a", [3])
        (self.invent("runs/b", [3, 3]) / "rig.yaml").unlink()
        (self.invent("runs/c", [0]) / "rig.yaml").write_text("format: 1\nfield: 7\n")
        self.assertEqual(self.tiltd("report", "runs").stderr.count("counted apart"), 2)
        self.assertEqual([group[1:] for group in self.groups("runs")], [(1, 1), (2, 2), (0, 1)])

    def test_groups_that_differ_in_much_are_numbered_and_explained(self) -> None:
        settings = ["control.gradient_mT_m=800", "control.confirm_frames=4", "control.stall_s=1"]
        other = self.run_tiny("other", *(word for each in settings for word in ("--set", each)))
        shown = self.tiltd("report", self.model, other).stdout
        self.assertRegex(shown, r"group 2 +virtual +control.stall_s +1\n")
        self.assertRegex(shown, r"group 2 +virtual +1 +1 +100.0%")

    def test_trials_without_a_verdict_are_counted_beside_the_rate(self) -> None:
        run = self.invent("run", [3, 0, 0, 0])
        events = read_events(run)
        for event in events:
            if event["event"] == "trial_finished" and event["trial"] > 2:
                event["cause"] = "no view"
        write_events(run, events)
        report = self.json("report", run)
        for counts in (report, *report["groups"]):
            self.assertEqual([counts[k] for k in ("trials", "succeeded", "no_verdict")], [4, 1, 2])
        shown = self.tiltd("report", run).stdout
        self.assertRegex(shown, r"1/4, 25% .*, 2 with no verdict")
        self.assertRegex(shown, r"25.0% +[\d.-]+% +2 ")

    def test_markup_and_formulas_stay_text(self) -> None:
        values = [
            FORMULA,
            "+A1",
            "-2+3",
            "@SUM(A1)",
            "\t=1",
            " =1",
            "a\n=1",
            "\x1b[2J",
            "-0.5",
            'é,"ü"',
        ]
        tags = {MARKUP: MARKUP, FORMULA: "1"} | {f"t{i}": value for i, value in enumerate(values)}
        run = self.invent("=run", [3, 0], plan_name="=" + MARKUP, tags=tags)
        shown = self.tiltd("report", run.name, "--csv", "r.csv", "--html", "r.html").stdout
        self.assertNotIn("\x1b", shown)

        row = self.rows()[0]
        self.assertEqual((row["run"], row["plan"]), ("'=run", "'=" + MARKUP))
        self.assertEqual(
            [row[f"tag_t{i}"] for i in range(len(values))],
            [
                '\'=HYPERLINK("x","y");\'=1+1',
                "'+A1",
                "'-2+3",
                "'@SUM(A1)",
                "'\t'=1",
                "' =1",
                "a\n'=1",
                "\x1b[2J",
                "-0.5",
                'é,"ü"',
            ],
        )
        page = Page(self.home / "r.html")
        self.assertIn("=" + MARKUP, page.texts)
        self.assertIn("svg", page.tags)
        self.assertFalse(page.tags & {"img", "b", "script", "link"})
        self.assertFalse(page.attributes & {"src", "href", "onerror"})

    def test_bad_input_is_named_and_harms_nothing(self) -> None:
        good, bad = self.invent("runs/good", [3]), self.invent("runs/bad", [3])
        shutil.copytree(good, self.home / "runs/good-copy")
        (bad / "events.jsonl").write_text("not json\n")
        self.assertIn("events.jsonl:1", self.tiltd("report", good, bad, status=2).stderr)
        self.assertEqual(self.tiltd("report", "runs").stderr.count("left out"), 2)
        self.assertEqual(self.json("report", "runs")["trials"], 1)
        self.assertIn("no run has", self.tiltd("report", good, "--by", "width", status=2).stderr)
        self.tiltd("report", "absent", status=2)
        self.tiltd("report", good, "--csv", good / "events.jsonl", status=2)
        self.assertEqual(self.json("report", good)["trials"], 1)
        self.assertEqual(
            self.json("report", self.invent("none", []), "--html", "r.html")["trials"], 0
        )
        self.assertNotIn("nan", (self.home / "r.html").read_text().lower())


if __name__ == "__main__":
    unittest.main()
