"""Waiting for a person: the go-ahead, the time limit, and the command that tells of it."""

import json
import subprocess
import time
import unittest

from harness import (
    FORMULA,
    SMALL_CAMERA,
    TINY_PLAN,
    Json,
    LabTest,
    eventually,
    read_events,
)

GO_AHEAD = ["--set", "control.go_ahead=true"]
SHELL_WORDS = "$(touch touched); `touch touched` \"' -n"

NOTIFIER = """#!/usr/bin/python3
import json, os, sys
heard = {name: value for name, value in os.environ.items() if name.startswith("TILTD_")}
with open("heard.jsonl", "a") as file:
    print(json.dumps({"words": sys.argv[1:], **heard}), file=file)
"""


class LoadingTest(LabTest):
    def start_with_keyboard(self, *arguments: str) -> "subprocess.Popen[str]":
        process = self.start(*arguments, stdin=subprocess.PIPE)
        self.press_enter(process)  # Too early to count.
        return process

    def press_enter(self, process: "subprocess.Popen[str]") -> None:
        assert process.stdin
        print(file=process.stdin, flush=True)

    def heard(self, count: int) -> list[Json]:
        file = self.home / "heard.jsonl"
        eventually(lambda: file.exists() and file.read_text().count("\n") >= count)
        return [json.loads(line) for line in file.read_text().splitlines()]

    def test_each_trial_waits_for_its_own_go_ahead_with_the_coils_off(self) -> None:
        service = self.serve(*GO_AHEAD)
        self.assertIn("nothing is waiting", self.tiltd("go", status=4).stderr)
        terminal = self.start_with_keyboard("run", "tiny.yaml", "--trials", "2")
        for trial, give in enumerate(
            (lambda: self.tiltd("go"), lambda: self.press_enter(terminal))
        ):
            eventually(lambda: (now := service.status())["next_step"] and now["state"] == "waiting")
            time.sleep(0.7)
            status = service.status()
            self.assertEqual(status["next_step"]["command"], "tiltd go")
            self.assertEqual(status["rig"]["coil_state"], "off")
            run = service.runs / status["run"]["id"]
            self.assertEqual(len(read_events(run, "trial_started")), trial)
            give()  # type: ignore[no-untyped-call]
            eventually(lambda: len(read_events(run, "trial_finished")) > trial)
        self.assertEqual(terminal.wait(), 0)

    def test_without_a_service_enter_is_the_go_ahead(self) -> None:
        options = ["run", "tiny.yaml", *GO_AHEAD, *SMALL_CAMERA]
        terminal = self.start_with_keyboard(*options, "--out", "run")
        eventually(lambda: read_events(self.home / "run", "waiting"))
        time.sleep(0.3)
        self.assertEqual(read_events(self.home / "run", "trial_started"), [])
        self.press_enter(terminal)
        self.assertEqual(terminal.wait(), 0)
        self.assertIn("standard input has ended", self.tiltd(*options, status=4).stderr)

    def test_waiting_is_a_fault_only_under_a_limit_that_the_rig_file_sets(self) -> None:
        hand = ["until_s=12", "x=0.25", "y=0.35", "radius_cells=1"]
        options = [word for key in hand for word in ("--set", f"virtual.optics.hand.{key}")]
        options += ["--set", "virtual.fps=20"]
        patient = self.run_tiny("patient", *options)
        self.assertGreater(read_events(patient, "trial_started")[0]["time_s"], 12)
        self.assertIn("load_timeout_s: never", (patient / "rig.yaml").read_text())
        hasty = self.run_tiny("hasty", *options, "--set", "control.load_timeout_s=1", status=4)
        self.assertIn("within 1 s", read_events(hasty)[-1]["message"])

    def test_the_command_hears_of_waits_faults_and_ends_and_names_stay_text(self) -> None:
        notifier = self.home / "tell me"
        notifier.write_text(NOTIFIER)
        notifier.chmod(0o755)
        service = self.serve(*GO_AHEAD, "--set", f'control.notify_command="{notifier}" --to lab')
        plan = TINY_PLAN.replace("tiny", json.dumps(SHELL_WORDS))
        run = service.submit(1, plan=plan, notes=f"{FORMULA}\n{SHELL_WORDS}", faults=["estop"])
        for count, route in enumerate(("/go", "/resume", "/go"), start=1):
            self.heard(count)
            eventually(lambda: service.status()["next_step"])
            service.call("POST", route)
        heard = self.heard(4)
        self.assertEqual([h["TILTD_EVENT"] for h in heard], ["waiting", "fault", "waiting", "end"])
        for each in heard:
            self.assertEqual(each["words"], ["--to", "lab", each["TILTD_MESSAGE"]])
            self.assertIn(SHELL_WORDS, each["TILTD_MESSAGE"])
            self.assertEqual(
                (each["TILTD_PLAN"], each["TILTD_NOTES"], each["TILTD_RUN"]),
                (SHELL_WORDS, f"{FORMULA}\n{SHELL_WORDS}", str(service.runs / run)),
            )
        self.assertFalse((self.home / "touched").exists())
        eventually(lambda: service.status()["alerts"] == {"count": 4, "last": "end"})

    def test_a_command_that_is_missing_is_reported_and_spoils_no_run(self) -> None:
        options = [*SMALL_CAMERA, "--set", "control.notify_command=./absent"]
        self.assertIn("cannot start './absent'", self.tiltd("run", "tiny.yaml", *options).stderr)


if __name__ == "__main__":
    unittest.main()
