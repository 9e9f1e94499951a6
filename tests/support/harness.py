"""Runs tiltd and its service in an empty home, where they find no rig and no other service."""

import http.client
import json
import os
import socket
import subprocess
import tempfile
import time
import unittest
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

SOURCE = Path(__file__).resolve().parents[2]
BUILD = Path(os.environ.get("TILTD_BUILD", SOURCE / "build"))
TILTD = BUILD / "tiltd"
PATIENCE_S = 180  # Only a hang gets this far, however busy the machine.
ENDLESS = 100_000

# Delivers its one tile on the second move.
TINY_PLAN = """format: 1
name: tiny
moves: rd
target: |
  #
board: |
  #######
  #R...##
  ##.#.##
  ####O##
  #######
"""
# A small picture makes a virtual trial cheap.
SMALL_CAMERA = ["--set", "virtual.optics.width_px=96", "--set", "virtual.optics.height_px=72"]

MARKUP = '<img src=x onerror="document.title=1"><b id="injected">'
FORMULA = '=HYPERLINK("x","y");=1+1'

Json = Any


def sample_size(quick: int, whole: int) -> int:
    return whole if os.environ.get("TILTD_SOAK") else quick


def eventually(probe: Callable[[], Any]) -> Any:
    """The probe's first true value."""
    deadline = time.monotonic() + PATIENCE_S
    while not (value := probe()):
        if time.monotonic() > deadline:
            raise TimeoutError("waited in vain")
        time.sleep(0.03)
    return value


def read_events(run: Path, kind: str = "") -> list[Json]:
    """The log's whole lines."""
    log = run / "events.jsonl"
    lines = log.read_bytes().split(b"\n")[:-1] if log.exists() else []
    return [event for event in map(json.loads, lines) if kind in ("", event["event"])]


def write_events(run: Path, events: list[Json]) -> None:
    (run / "events.jsonl").write_text("".join(json.dumps(event) + "\n" for event in events))


class Service:
    """A `tiltd serve` that has become ready."""

    def __init__(self, process: "subprocess.Popen[str]", runs: Path) -> None:
        assert process.stdout
        self.process = process
        self.runs = runs
        ready = json.loads(process.stdout.readline())
        self.url: str = ready["url"]
        self.port = int(self.url.strip("/").rsplit(":", 1)[1])

    def open(
        self, method: str, path: str, body: bytes | None = None, /, **headers: str
    ) -> http.client.HTTPResponse:
        connection = http.client.HTTPConnection("127.0.0.1", self.port, timeout=PATIENCE_S)
        named = {name.replace("_", "-"): value for name, value in headers.items()}
        connection.request(method, path, body, named)
        return connection.getresponse()

    def code(self, method: str, path: str, body: bytes | None = None, /, **headers: str) -> int:
        with self.open(method, path, body, **headers) as response:
            return response.status

    def text(self, path: str) -> str:
        with self.open("GET", path) as response:
            return response.read().decode()

    def call(self, method: str, route: str, body: Json = None) -> Json:
        with self.open(method, "/api/v1" + route, body and json.dumps(body).encode()) as response:
            answer = json.load(response)
        assert response.status < 300, answer
        return answer

    def connect(self) -> socket.socket:
        return socket.create_connection(("127.0.0.1", self.port), timeout=PATIENCE_S)

    def status(self) -> Json:
        return self.call("GET", "/status")

    def submit(self, trials: int, **more: Json) -> str:
        return str(self.call("POST", "/runs", {"plan": TINY_PLAN, "trials": trials, **more})["id"])

    def finished_trials(self, run: str) -> int:
        return len(read_events(self.runs / run, "trial_finished"))

    def await_end(self, run: str) -> Json:
        self.text(f"/api/v1/runs/{run}/events")
        return self.call("GET", f"/runs/{run}")


class LabTest(unittest.TestCase):
    def setUp(self) -> None:
        self.home = Path(self.enterContext(tempfile.TemporaryDirectory()))
        self.environment = {
            "PATH": os.environ["PATH"],
            "HOME": str(self.home),
            "TMPDIR": str(self.home),
            "TILTD_SOCKET": str(self.home / "control.sock"),
            **{name: value for name, value in os.environ.items() if name.endswith("SAN_OPTIONS")},
        }
        self.program: Sequence[str | Path] = [TILTD]
        (self.home / "tiny.yaml").write_text(TINY_PLAN)

    def start(
        self, *arguments: str | Path, stdin: int = subprocess.DEVNULL
    ) -> "subprocess.Popen[str]":
        """Its standard error gathers in one file, which `messages` reads."""
        with open(self.home / "messages.txt", "a") as messages:
            process = subprocess.Popen(
                [*self.program, *arguments],
                cwd=self.home,
                env=self.environment,
                stdin=stdin,
                stdout=subprocess.PIPE,
                stderr=messages,
                text=True,
            )
        self.enterContext(process)
        self.addCleanup(process.kill)
        return process

    def messages(self) -> str:
        return (self.home / "messages.txt").read_text()

    def tiltd(self, *arguments: str | Path, status: int = 0) -> "subprocess.CompletedProcess[str]":
        done = subprocess.run(
            [*self.program, *arguments],
            cwd=self.home,
            env=self.environment,
            stdin=subprocess.DEVNULL,
            capture_output=True,
            text=True,
            timeout=PATIENCE_S,
        )
        self.assertEqual(done.returncode, status, done.stdout + done.stderr)
        return done

    def json(self, *arguments: str | Path, status: int = 0) -> Json:
        return json.loads(self.tiltd(*arguments, "--json", status=status).stdout)

    def run_tiny(self, out: str, *arguments: str, status: int = 0) -> Path:
        options = ["--rig", "virtual", "--seed", "1", "--out", out, *SMALL_CAMERA]
        self.tiltd("run", "tiny.yaml", *options, *arguments, status=status)
        return self.home / out

    def serve(self, *arguments: str, camera: Sequence[str] = tuple(SMALL_CAMERA)) -> Service:
        process = self.start("serve", "--listen", "127.0.0.1:0", "--json", *camera, *arguments)
        return Service(process, self.home / "runs")
