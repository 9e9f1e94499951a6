"""Field programs and live fields through the API, and the two example scripts."""

import json
import os
import subprocess
import sys
import unittest

from harness import ENDLESS, PATIENCE_S, SOURCE, LabTest, Service, eventually, read_events

SCRIPTS = SOURCE / "config/examples/scripts"
TOKEN = "0123456789abcdef0123"
PULL = {"pull": {"toward_deg": 0, "mT_m": 300}}


def program(millitesla: float, seconds: float = 1) -> str:
    wave = f"{{plane: xy, mT: {millitesla}, hz: 2}}"
    return f"format: 1\nsegments:\n  - {{seconds: {seconds}, rotate: {wave}}}\n"


def is_driving(service: Service) -> bool:
    return any(abs(coil["current_A"]) > 0.1 for coil in service.status()["rig"]["coils"])


class FieldRoutesTest(LabTest):
    def test_a_program_is_played_and_listed_or_refused_before_it_starts(self) -> None:
        service = self.serve()
        for body, cause in (
            ({"program": program(500)}, "Possible"),
            ({"program": program(3), "set": ["board.limits.coil_current_A=4"]}, "unknown key"),
        ):
            with service.open("POST", "/api/v1/fields", json.dumps(body).encode()) as refusal:
                self.assertEqual(refusal.status, 400)
                self.assertIn(cause, json.load(refusal)["error"])
        self.assertEqual(list(service.runs.iterdir()), [])

        played = service.await_end(service.call("POST", "/fields", {"program": program(3)})["id"])
        self.assertEqual((played["kind"], played["state"]), ("field", "completed"))
        self.assertAlmostEqual(played["rig_seconds"], 1, delta=0.05)
        self.assertEqual(service.call("GET", "/runs")["runs"], [played])
        service.await_end(service.submit(1))
        self.assertEqual(self.tiltd("report", "runs").stderr, "")

        service.submit(ENDLESS)
        eventually(lambda: service.status()["state"] == "running")
        self.assertEqual(service.code("POST", "/api/v1/live-fields"), 503)

    def test_a_live_field_lapses_in_silence_and_stop_ends_it_for_good(self) -> None:
        service = self.serve()
        name = service.call("POST", "/live-fields", {"patience_s": 3600})["id"]
        route = f"/live-fields/{name}"
        eventually(lambda: service.call("POST", route, PULL) and is_driving(service))
        self.assertIn("tiltd stop", self.tiltd("pause", status=4).stderr)
        eventually(lambda: not is_driving(service))
        self.assertTrue(
            eventually(lambda: read_events(service.runs / name, "field_off"))[0]["silence"]
        )

        eventually(lambda: service.call("POST", route, PULL) and is_driving(service))
        self.assertEqual(self.json("stop")["state"], "idle")
        self.assertEqual(service.code("POST", "/api/v1" + route, json.dumps(PULL).encode()), 410)
        self.assertEqual(service.call("DELETE", route)["coils_off"], True)

    def test_a_jog_keeps_no_log_frees_the_rig_and_leaves_the_way_back(self) -> None:
        service = self.serve()
        run = service.submit(ENDLESS)
        eventually(lambda: service.finished_trials(run))
        step = service.call("POST", "/stop")["next_step"]
        service.call("POST", "/live-fields", {"log": False, "patience_s": 1})
        eventually(lambda: service.status()["field"] is None)
        self.assertEqual(service.status()["next_step"], step)
        self.assertEqual([path.name for path in service.runs.iterdir()], [run])

    def assert_example_works(self, command: list[str], maker: str) -> None:
        (self.home / "token").write_text(TOKEN)
        service = self.serve("--plans", ".", "--token-file", "token")
        done = subprocess.run(
            [word.replace("URL", service.url) for word in command],
            cwd=SCRIPTS,
            env={"PATH": os.environ["PATH"], "HOME": str(self.home), "TILTD_TOKEN": TOKEN},
            capture_output=True,
            text=True,
            timeout=PATIENCE_S,
        )
        self.assertEqual(done.returncode, 0, done.stderr)
        (run,), (spin,), (live,) = (
            service.runs.glob(n) for n in ("*-tiny", "*-spin-*", "*-live-*")
        )
        self.assertEqual(read_events(run)[0]["tags"], {"made_by": maker})
        mean_s = sum(trial["rig_seconds"] for trial in read_events(run, "trial_finished")) / 3
        self.assertEqual(
            done.stdout.splitlines(),
            [
                "3 of 3 trials succeeded on the virtual rig",
                f"The program drew at most {read_events(spin)[-1]['peak_current_A']:.2f} A",
                "The coils are off",
                f"3 trials took {mean_s:.2f} s on average",
            ],
        )
        self.assertGreater(len(read_events(live, "field_set")), 1)

    def test_the_python_example(self) -> None:
        command = [sys.executable, "-I", "-S", "-B", "tiltd_example.py", "tiny.yaml", "URL"]
        self.assert_example_works(command, "python")

    def test_the_matlab_example_in_octave(self) -> None:
        call = "tiltd_example('tiny.yaml', 'URL');"
        self.assert_example_works(
            ["octave-cli", "--norc", "--no-history", "--eval", call], "matlab"
        )


if __name__ == "__main__":
    unittest.main()
