"""Makes the manual's diagrams again. Usage: make_pictures.py TILTD"""

import json
import re
import subprocess
import sys
import tempfile
from pathlib import Path

import deliveries
import meander
import staged_layout
import turning_rules
import wiring

IMAGES = Path(__file__).resolve().parents[1]
SHAPE = IMAGES.parents[1] / "config/examples/u.txt"
BAD_RESULT = 1  # The exit status of a trial or a simulation that does not succeed.

# A maze that lies askew, and a finger that reaches in once the trial has begun.
OPTICS = {
    "width_px": 340,
    "height_px": 320,
    "turn_deg": 8,
    "hand.from_s": 0.1,
    "hand.until_s": 99,
    "hand.x": 0.7,
    "hand.y": 0.13,
    "hand.radius_cells": 1.6,
}


def tiltd(*arguments: str | int | Path, may_fail: bool = False) -> str:
    command = [sys.argv[1], *map(str, arguments)]
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    if done.returncode != 0 and not (may_fail and done.returncode == BAD_RESULT):
        raise SystemExit(f"{' '.join(command)} exited {done.returncode}:\n{done.stderr}")
    return done.stdout


def board_after(plan: Path, moves: int) -> list[str]:
    result = json.loads(tiltd("simulate", plan, "--steps", moves, "--json", may_fail=True))
    return list(result["board"])


def make_staged_layout(plan: Path) -> None:
    board = board_after(plan, 0)
    staged_layout.draw_rooms(board).write(IMAGES / "staged-rooms.svg")
    # Without an outlet the finished part stays on the board, and can be drawn.
    closed = plan.with_name("closed.yaml")
    closed.write_text(plan.read_text().replace("O", "."))
    after_move = {move: board_after(closed, move) for move in staged_layout.MOVES}
    staged_layout.draw_moves(board, after_move).write(IMAGES / "staged-moves.svg")


def make_meander(plan: Path) -> None:
    shape = plan.with_suffix(".txt")
    shape.write_text(meander.SHAPE)
    tiltd("plan", shape, "--copies=1", "--effort=0", "--rig=virtual", *meander.OPTIONS, "-o", plan)
    board = board_after(plan, 0)
    plan.write_text(plan.read_text().replace("O", "."))
    after_move = {move: board_after(plan, move) for move in meander.MOVES}
    meander.draw_moves(board, after_move).write(IMAGES / "meander-moves.svg")


def make_seen_frame(plan: Path, run: Path) -> None:
    """A run keeps the frame of a failed step, so this one gives its moves too little time."""
    optics = [f"--set=virtual.optics.{key}={value}" for key, value in OPTICS.items()]
    hasty = ["--rig=virtual", "--seed=1", "--open-loop=0.3", f"--out={run}"]
    tiltd("run", plan, *hasty, *optics, may_fail=True)
    (frame,) = (run / "frames").iterdir()
    tiltd("track", frame, "--plan", plan, "--rig=virtual", "-o", IMAGES / "seen.jpg")


def make_wiring(rig_file: Path) -> None:
    (pins,) = re.findall(r"^ +pins: (.*)$", rig_file.read_text(), re.MULTILINE)
    wiring.draw_rc(json.loads(pins)).write(IMAGES / "wiring-rc.svg")
    wiring.draw_packet().write(IMAGES / "wiring-packet.svg")


def make_first_maze(folder: Path) -> None:
    shape, plan = folder / "fork.txt", folder / "fork.yaml"
    shape.write_text("#.#\n###\n.#.\n")
    tiltd("plan", shape, "--copies=4", "--rig=virtual", "-o", plan)
    tiltd("export", plan, "-o", IMAGES / "fork.png")


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        plan, run = Path(folder, "u.yaml"), Path(folder, "run")
        compact = ["--tiles=guided", "--min-wall=0", "--effort=0"]
        tiltd("plan", SHAPE, "--copies=3", *compact, "--rig=virtual", "-o", plan)
        make_first_maze(Path(folder))
        make_staged_layout(plan)
        make_meander(Path(folder, "meander.yaml"))
        make_seen_frame(plan, run)
        make_wiring(run / "rig.yaml")  # It holds the default pins.
    turning_rules.draw_rules().write(IMAGES / "turning-rules.svg")
    deliveries.draw_deliveries().write(IMAGES / "deliveries.svg")


if __name__ == "__main__":
    main()
