"""tiltd report, on logs with known figures, read back by Python's own parsers."""

import csv
import math
import random
import shutil
import statistics
import unittest
from html.parser import HTMLParser
from pathlib import Path

from harness import FORMULA, MARKUP, TINY_PLAN, Json, LabTest, read_events, write_events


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
