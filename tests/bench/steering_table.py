"""Prints what each of the controller's features adds, on failures that the physics itself makes.

Usage: steering_table.py TILTD [TRIALS]
"""

import json
import pathlib
import subprocess
import sys
import tempfile
from typing import NamedTuple

EXAMPLES = pathlib.Path(__file__).resolve().parents[2] / "config/examples"
SEED = 77
SMALL_PICTURE = ["virtual.optics.width_px=200", "virtual.optics.height_px=150"]
ASKEW = ["virtual.physics.askew_deg=-3", "virtual.physics.offset_y_mm=5"]

# What switches each feature off. A column has one of them on.
FEATURES = {
    "Poles": ["control.steering.choose_poles=false"],
    "Lean": ["control.steering.lean_deg=0"],
    "Swing": ["control.steering.swing_deg=0"],
    "Back off": ["control.steering.back_offs=0"],
    "Longer, stronger, detour": ["control.longer_s=0", "control.stronger_s=0", "control.detour_moves=0"],
}


class Case(NamedTuple):
    title: str
    shapes: list[str]  # Rows, with / between them. None are needed for column-3.
    plan_options: list[str]
    tiles: str
    settings: list[str]


FOR_GUIDED = ["--tiles", "guided", "--min-wall", "0"]
CASES = [
    Case("`column-3`, askew", [], [], "magnets", ASKEW),
    Case(
        "Default mazes for a U, a ring and an 8-tile hook, askew",
        ["#.#/###", "###/#.#/###", "##./.##/###/#.."],
        [],
        "free",
        ASKEW,
    ),
    Case(
        "Free tiles in mazes for guided ones (square, L, T, S), askew",
        ["##/##", "#./##", "###/.#.", ".##/##."],
        [*FOR_GUIDED, "--copies", "2", "--effort", "0"],
        "free",
        ASKEW,
    ),
    Case(
        "Bars of 3 and 5 magnets in mazes for guided tiles, `--spacing 8`",
        ["###", "#####"],
        [*FOR_GUIDED, "--bonding", "any", "--spacing", "8"],
        "magnets",
        [],
    ),
]


def plans_of(tiltd: str, case: Case, folder: pathlib.Path) -> list[pathlib.Path]:
    plans = []
    for number, rows in enumerate(case.shapes):
        plans.append(folder / f"{number}.yaml")
        command = [tiltd, "plan", "-", "--rig", "virtual", "-o", str(plans[-1]), *case.plan_options]
        subprocess.run(command, input=rows.replace("/", "\n").encode(), capture_output=True, check=True)
    return plans or [EXAMPLES / "column-3.yaml"]


def successes(tiltd: str, plan: pathlib.Path, trials: int, options: list[str]) -> int:
    with tempfile.TemporaryDirectory() as folder:
        command = [tiltd, "run", str(plan), "--rig", "virtual", "--json", "--out", f"{folder}/run"]
        command += ["--seed", str(SEED), "--trials", str(trials), *options]
        run = subprocess.run(command, capture_output=True, text=True, check=False)
    if run.returncode > 1:
        sys.exit(run.stderr)
    return int(json.loads(run.stdout)["succeeded"])


def as_options(settings: list[str]) -> list[str]:
    return [word for setting in settings for word in ("--set", setting)]


def main() -> None:
    tiltd = sys.argv[1]
    trials = int(sys.argv[2]) if len(sys.argv) > 2 else 48
    columns = {"3 s a move": ["--open-loop", "3"]}
    for name in ["Waiting", *FEATURES]:
        others = [off for feature, off in FEATURES.items() if feature != name]
        columns[name] = as_options([setting for off in others for setting in off])
    columns["All"] = []
    print(f"| Successes in {trials} virtual trials | {' | '.join(columns)} |")
    print("|---" * (len(columns) + 1) + "|")
    for case in CASES:
        with tempfile.TemporaryDirectory() as folder:
            plans = plans_of(tiltd, case, pathlib.Path(folder))
            common = ["--tiles", case.tiles, *as_options(SMALL_PICTURE + case.settings)]
            counts = [
                sum(successes(tiltd, plan, trials // len(plans), common + options) for plan in plans)
                for options in columns.values()
            ]
        print(f"| {case.title} | {' | '.join(map(str, counts))} |", flush=True)


if __name__ == "__main__":
    main()
