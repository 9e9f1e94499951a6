#!/usr/bin/env python3
"""Queues trials on a tiltd service, drives a field, and loads the results.

    tiltd serve &
    python3 tiltd_example.py [PLAN [URL]]

It needs only the standard library. If the service has a token, put it in $TILTD_TOKEN.
"""

import csv
import io
import json
import os
import sys
import time
import urllib.error
import urllib.request
from typing import Any

Json = Any

PROGRAM = """format: 1
name: spin
segments:
  - {seconds: 1, rotate: {plane: xy, mT: 3, hz: 2}}
"""


class Tiltd:
    def __init__(self, url: str) -> None:
        self.api = url.rstrip("/") + "/api/v1"
        token = os.environ.get("TILTD_TOKEN")
        self.headers = {"Authorization": f"Bearer {token}"} if token else {}

    def text(self, method: str, route: str, body: Json = None) -> str:
        data = None if body is None else json.dumps(body).encode()
        request = urllib.request.Request(self.api + route, data, self.headers, method=method)
        try:
            with urllib.request.urlopen(request) as response:
                return str(response.read().decode())
        except urllib.error.HTTPError as refusal:
            raise RuntimeError(json.load(refusal)["error"]) from None

    def call(self, method: str, route: str, body: Json = None) -> Json:
        return json.loads(self.text(method, route, body))

    def finish(self, run: str) -> Json:
        """Waits for a run or a field program. Its stream of events ends when it does."""
        self.text("GET", f"/runs/{run}/events")
        result = self.call("GET", f"/runs/{run}")
        if result["state"] != "completed":
            raise RuntimeError(f"{run}: {result['state']}: {result['message']}")
        return result


def run_trials(tiltd: Tiltd, plan: str) -> str:
    request = {"plan_file": plan, "trials": 3, "tags": {"made_by": "python"}}
    run = tiltd.finish(tiltd.call("POST", "/runs", request)["id"])
    rig = "virtual" if run["virtual"] else "real"
    print(f"{run['succeeded']} of {run['trials']} trials succeeded on the {rig} rig")
    return str(run["id"])


def drive_fields(tiltd: Tiltd) -> None:
    played = tiltd.finish(tiltd.call("POST", "/fields", {"program": PROGRAM})["id"])
    print(f"The program drew at most {played['peak_current_A']:.2f} A")

    # A live field lapses after half a second, so a script that dies leaves no coil on.
    live = "/live-fields/" + tiltd.call("POST", "/live-fields")["id"]
    try:
        for toward_deg in range(0, 360, 30):
            tiltd.call("POST", live, {"pull": {"toward_deg": toward_deg, "mT_m": 300}})
            time.sleep(0.1)
    finally:
        ended = tiltd.call("DELETE", live)
    print("The coils are off" if ended["coils_off"] else "Zero current is unconfirmed")


def load_trials(tiltd: Tiltd, run: str) -> list[dict[str, str]]:
    return list(csv.DictReader(io.StringIO(tiltd.text("GET", f"/runs/{run}/trials.csv"))))


def main(plan: str = "column-3.yaml", url: str = "http://127.0.0.1:8458/") -> None:
    tiltd = Tiltd(url)
    run = run_trials(tiltd, plan)
    drive_fields(tiltd)
    seconds = [float(trial["rig_seconds"]) for trial in load_trials(tiltd, run)]
    print(f"{len(seconds)} trials took {sum(seconds) / len(seconds):.2f} s on average")


if __name__ == "__main__":
    try:
        main(*sys.argv[1:])
    except (RuntimeError, OSError) as error:
        sys.exit(f"tiltd_example: {error}")
