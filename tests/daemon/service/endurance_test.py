"""The service through kills, a full disk and thousands of trials."""

import random
import re
import resource
import time
import unittest
from pathlib import Path

from harness import ENDLESS, Json, LabTest, Service, eventually, read_events, sample_size


def resident_kib(service: Service) -> int:
    """Of the heap and stacks; pages of the program's own files come and go with the machine."""
    with open(f"/proc/{service.process.pid}/status") as status:
        return int(re.findall(r"RssAnon:\s*(\d+)", status.read())[0])


class EnduranceTest(LabTest):
    def test_no_kill_loses_a_finished_trial(self) -> None:
        moments = random.Random(6)
        kills = sample_size(10, 100)
        service = self.serve()
        run, behind = service.submit(ENDLESS, seed=1), service.submit(1)
        kept: list[Json] = []
        for kill in range(kills):
            # Every third kill falls around the start of the run, and the others among its trials.
            if kill % 3 != 0:
                eventually(lambda: service.finished_trials(run) > len(kept))
            time.sleep(moments.uniform(0, 0.02 if kill % 3 == 0 else 0.2))
            announced = (service.status()["run"] or {"trials": 0})["trials"]
            service.process.kill()
            service.process.wait()

            service = self.serve()
            trials = read_events(service.runs / run, "trial_finished")
            self.assertGreaterEqual(len(trials), announced)
            self.assertEqual(trials[: len(kept)], kept)
            self.assertEqual([trial["trial"] for trial in trials], list(range(1, len(trials) + 1)))
            kept = trials
            status = service.status()
            self.assertEqual(status["state"], "idle")
            self.assertEqual(
                [(job["id"], job["trials"], job["held"]) for job in status["queue"]],
                [(run, ENDLESS - len(kept), True), (behind, 1, True)],
            )
            if events := read_events(service.runs / run):
                self.assertEqual(events[-1]["end"], "interrupted")
            service.call("POST", "/resume")
        service.call("POST", "/stop")
        replay = self.json("replay", service.runs / run)
        self.assertEqual((replay["trials"], replay["diverged"]), (service.finished_trials(run), []))
        print(f"{kills} kills; all {len(kept)} finished virtual trials kept")

    def test_a_torn_log_is_resumed_to_the_same_results(self) -> None:
        whole = self.run_tiny("whole", "--trials", "3")
        torn = self.run_tiny("runs/torn", "--trials", "3")
        log = (torn / "events.jsonl").read_bytes()
        (torn / "events.jsonl").write_bytes(log[: log.index(b'"trial":2,"step":2')] + bytes(100))
        service = self.serve()
        self.assertEqual(service.call("GET", "/runs/torn")["state"], "interrupted")
        self.tiltd("resume", "runs/torn/")
        self.assertEqual(service.await_end("torn")["state"], "completed")
        outcomes = [
            [(trial["trial"], trial["success"]) for trial in read_events(run, "trial_finished")]
            for run in (whole, torn)
        ]
        self.assertEqual(outcomes[0], outcomes[1])
        self.assertEqual(len(service.call("GET", "/runs/torn/trials/2")["steps"]), 2)

    def test_a_run_that_cannot_log_stops_and_says_so(self) -> None:
        service = self.serve()
        unlimited = resource.RLIM_INFINITY
        resource.prlimit(service.process.pid, resource.RLIMIT_FSIZE, (6000, unlimited))
        result = self.json("run", "tiny.yaml", "--trials", "50", status=4)
        self.assertIn("cannot write", result["message"])
        (run,) = service.runs.iterdir()
        self.assertEqual(self.json("report", run)["trials"], result["trials"])
        resource.prlimit(service.process.pid, resource.RLIMIT_FSIZE, (unlimited, unlimited))
        self.tiltd("resume", run.name)
        eventually(lambda: service.finished_trials(run.name) > result["trials"])

    def test_memory_stays_flat(self) -> None:
        trials = sample_size(200, 2000)
        service = self.serve()
        if "asan" in Path(f"/proc/{service.process.pid}/maps").read_text():
            self.skipTest("AddressSanitizer holds on to freed memory")
        service.submit(ENDLESS, seed=1)
        readings = []
        for tenth in range(1, 11):
            while (service.status()["run"] or {"trials": 0})["trials"] < tenth * trials // 10:
                service.call("GET", "/live")  # As the page would.
                time.sleep(0.05)
            readings.append(resident_kib(service))
        print(f"KiB after each {trials // 10} virtual trials of one run: {readings}")
        self.assertLess(max(readings[5:]) - max(readings[:5]), 512)

        service.call("POST", "/stop")
        readings = []
        for _ in range(trials // 10):
            service.await_end(service.submit(1, seed=1))
            readings.append(resident_kib(service))
        half = len(readings) // 2
        print(f"KiB after {half} and {2 * half} more runs: {readings[half]}, {readings[-1]}")
        # libsimavr never frees some 11 KiB of each chip that it makes, and a virtual run makes one.
        self.assertLess(max(readings[half:]) - max(readings[:half]), 512 + 16 * half)


if __name__ == "__main__":
    unittest.main()
