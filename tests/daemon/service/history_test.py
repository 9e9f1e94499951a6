"""Looking back through the API: notes, the filter, the order, repeats, reports and video."""

import csv
import io
import json
import socket
import unittest

from harness import (
    FORMULA,
    MARKUP,
    SOURCE,
    TINY_PLAN,
    LabTest,
    Service,
    eventually,
    read_events,
)

GUARDED_FORMULA = "'" + FORMULA.replace(";=", ";'=")


def listed(service: Service, query: str = "") -> list[str]:
    return [run["id"] for run in service.call("GET", "/runs" + query)["runs"]]


class HistoryTest(LabTest):
    def test_notes_are_found_by_the_filter_and_stay_text_in_reports(self) -> None:
        service = self.serve()
        olive, other = service.submit(1, tags={"oil": "Olive"}), service.submit(2, notes=MARKUP)
        service.await_end(other)
        noted = service.call("POST", f"/runs/{olive}/notes", {"notes": FORMULA})
        self.assertEqual(noted["notes"], FORMULA)
        self.assertGreater(noted["elapsed_s"], noted["rig_seconds"])
        self.assertEqual(listed(service, "?find=oil%3Dolive+hyperlink"), [olive])
        self.assertEqual(listed(service, "?find=completed"), [other, olive])
        self.assertEqual(listed(service, "?find=olive+injected"), [])

        def report(kind: str) -> str:
            body = json.dumps({"runs": [olive, other, olive], "format": kind}).encode()
            with service.open("POST", "/api/v1/report", body) as answer:
                return answer.read().decode()

        rows = csv.DictReader(io.StringIO(report("csv")))
        self.assertEqual([row["notes"] for row in rows], [GUARDED_FORMULA, MARKUP, MARKUP])
        self.assertNotIn(MARKUP, report("html"))
        self.assertIn("&lt;img", report("html"))
        self.assertEqual(sorted(g["trials"] for g in json.loads(report("json"))["groups"]), [1, 2])
        for route, body, status in (
            ("/report", {"runs": ["../runs"]}, 404),
            ("/report", {"runs": []}, 400),
            (f"/runs/{olive}/notes", {"notes": "x" * 40_000}, 400),
            ("/runs/absent/notes", {"notes": "x"}, 404),
        ):
            self.assertEqual(service.code("POST", "/api/v1" + route, json.dumps(body).encode()), status)

    def test_the_list_keeps_its_order_when_the_clock_jumps_back(self) -> None:
        runs = []
        for zone in ("AHEAD-12", "BEHIND+12", "UTC0"):
            self.environment["TZ"] = zone
            service = self.serve()
            runs.append(service.await_end(service.submit(1))["id"])
            self.assertEqual(listed(service), runs[::-1])
            service.process.terminate()
            service.process.wait()
        self.assertNotEqual(runs, sorted(runs))

    def test_run_again_repeats_the_experiment_but_over_http_no_raised_limit(self) -> None:
        service = self.serve()
        options = ["--open-loop", "1", "--tag", "a=b", "--set", "control.stall_s=0.7"]
        first = self.json("run", "tiny.yaml", *options)["directory"].split("/")[-1]
        again = service.await_end(service.call("POST", f"/runs/{first}/again")["id"])["id"]
        before, after = (read_events(service.runs / run)[0] for run in (first, again))
        differing = {key for key in before if before[key] != after[key]}
        self.assertEqual(differing - {"started_at"}, {"seed", "number"})
        for setting in ("board.limits.temperature_C=90", "control.notify_command=true"):
            run = self.json("run", "tiny.yaml", "--set", setting)["directory"].split("/")[-1]
            self.assertEqual(service.code("POST", f"/api/v1/runs/{run}/again"), 403)

    def test_a_recorded_trial_is_served_as_mp4(self) -> None:
        service = self.serve()
        plain, run = service.submit(1), service.submit(1, record=True)
        service.await_end(run)
        route = f"/api/v1/runs/{run}/videos/1"
        self.assertEqual(eventually(lambda: (code := service.code("GET", route)) != 202 and code), 200)
        with service.open("GET", route) as video:
            self.assertRegex(video.read(), b"(?s)^....ftyp.*avc1")
        for absent in (f"{run}/videos/2", f"{plain}/videos/1"):
            self.assertEqual(service.code("GET", "/api/v1/runs/" + absent), 404)

    def test_a_run_says_at_its_start_if_the_disk_will_not_hold_it(self) -> None:
        service = self.serve()
        self.assertNotIn("warning", service.call("POST", "/runs", {"plan": TINY_PLAN}))
        huge = {"plan": TINY_PLAN + "steps: 1000000\n", "trials": 1_000_000, "record": True}
        queued = service.call("POST", "/runs", huge)
        self.assertIn("the disk will not hold this", queued["warning"])
        eventually(lambda: "the disk will not hold this" in service.status()["warning"])
        self.assertIn("GB", read_events(service.runs / queued["id"])[0]["warning"])

    def test_a_plan_with_a_typo_is_listed_with_its_reason(self) -> None:
        (self.home / "typo.yaml").write_text(TINY_PLAN.replace("moves", "movse"))
        (self.home / "rig.yaml").write_text("format: 1\nkind: virtual\n")
        service = self.serve("--plans", ".")
        plans = service.call("GET", "/plans")
        self.assertEqual(plans["plans"], ["tiny.yaml"])
        self.assertEqual([each["name"] for each in plans["unreadable"]], ["typo.yaml"])
        self.assertRegex(plans["unreadable"][0]["error"], "^typo.yaml:3: .*did you mean 'moves'")
        with service.open("POST", "/api/v1/runs", b'{"plan_file": "typo.yaml"}') as refusal:
            self.assertEqual(json.load(refusal)["error"], plans["unreadable"][0]["error"])

    def test_the_first_releases_commands_get_only_words_that_they_know(self) -> None:
        def ask(route: str, header: str = "") -> str:
            with socket.socket(socket.AF_UNIX) as client:
                client.connect(self.environment["TILTD_SOCKET"])
                client.sendall(f"GET /api/v1{route} HTTP/1.0\r\n{header}\r\n".encode())
                return client.makefile().read().split("\n\n", 1)[1]

        service = self.serve("--set", "control.go_ahead=false")
        known = (SOURCE / "daemon/service/api/first_rig_keys.txt").read_text().split()
        settings = json.loads(ask("/rig"))["settings"]
        values = [line for line in settings.splitlines()[1:] if not line.endswith(":")]
        self.assertEqual(len(values), len(known))
        self.assertIn("load_timeout_s: 1000000", settings)
        self.assertIn("go_ahead", ask("/rig", "User-Agent: tiltd/2\r\n"))

        run = service.await_end(service.submit(1))["id"]
        log = service.runs / run / "events.jsonl"
        log.write_text(log.read_text().replace('"kind":"push"', '"kind":"back off"'))
        self.assertNotIn("back off", ask(f"/runs/{run}/events"))
        self.assertIn("back off", ask(f"/runs/{run}/events", "User-Agent: tiltd/2\r\n"))


if __name__ == "__main__":
    unittest.main()
