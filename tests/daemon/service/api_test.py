"""The HTTP API: what it answers, and what it refuses."""

import base64
import json
import re
import unittest

from harness import ENDLESS, SOURCE, TINY_PLAN, Json, LabTest, eventually, read_events

TOKEN = "0123456789abcdef0123"
RUN = json.dumps({"plan": TINY_PLAN}).encode()


def sent_events(stream: str) -> list[dict[str, str]]:
    blocks = stream.strip().split("\n\n")
    return [dict(line.split(": ", 1) for line in block.splitlines()) for block in blocks]


class ApiTest(LabTest):
    def test_streams_a_run_and_takes_up_where_a_client_left(self) -> None:
        service = self.serve()
        run = service.submit(2, tags={"a": "b"}, seed=2**64 - 1)
        *events, end = sent_events(service.text(f"/api/v1/runs/{run}/events"))
        self.assertEqual([json.loads(e["data"]) for e in events], read_events(service.runs / run))
        self.assertEqual((end["event"], json.loads(end["data"])["end"]), ("end", "completed"))
        with service.open(
            "GET", f"/api/v1/runs/{run}/events", Last_Event_ID=events[2]["id"]
        ) as rest:
            self.assertEqual(sent_events(rest.read().decode()), [*events[3:], end])
        with service.open("GET", "/api/v1/events") as stream:
            status = json.loads(stream.readline().removeprefix(b"data: "))
        self.assertEqual((status["run"]["seed"], status["run"]["tags"]), (2**64 - 1, {"a": "b"}))

        metrics = dict(re.findall(r"^([^#].*) (\S+)$", service.text("/metrics"), re.M))
        self.assertEqual(metrics['tiltd_trials_total{outcome="first_try",rig="virtual"}'], "2")
        self.assertEqual(metrics['tiltd_steps_total{rig="virtual",verdict="confirmed"}'], "4")
        self.assertEqual(metrics['tiltd_state{state="idle"}'], "1")

    def test_live_marks_lie_on_the_tiles(self) -> None:
        service = self.serve()
        service.submit(ENDLESS)
        live = eventually(lambda: (v := service.call("GET", "/live"))["observed"] and v)
        picture = base64.b64decode(live["image"], validate=True)
        self.assertEqual((picture[:2], picture[-2:]), (b"\xff\xd8", b"\xff\xd9"))
        live = eventually(
            lambda: (v := service.call("GET", "/live"))["expected"]
            and v["expected"][0]["seen"]
            and v
        )
        for axis, centre in enumerate(live["observed"][0]["centre_px"]):
            edges = [corner[axis] for corner in live["expected"][0]["corners_px"]]
            self.assertTrue(min(edges) <= centre <= max(edges), (edges, centre))

    def test_bad_requests_name_their_cause_and_queue_nothing(self) -> None:
        service = self.serve()
        plan = {"plan": TINY_PLAN}
        cases: list[tuple[Json, int, str]] = [
            ([], 400, "JSON object"),
            ({}, 400, "no plan"),
            ({"plan": "format: 1\nmoves: q\n", "plan_file": "mine.yaml"}, 400, "mine.yaml:2"),
            ({"plan_file": "../../tiny.yaml"}, 400, "no plan"),
            ({**plan, "trails": 3}, 400, "trails"),
            ({**plan, "trials": 0}, 400, "trials"),
            ({**plan, "trials": 2**32 + 1}, 400, "trials"),
            ({**plan, "trials": 2**64 - 1}, 400, "trials"),
            ({**plan, "trials": "3"}, 400, "trials"),
            ({**plan, "seed": -1}, 400, "seed"),
            ({**plan, "open_loop_s": 0}, 400, "open-loop"),
            ({**plan, "tags": {"a": 1}}, 400, "tags"),
            ({**plan, "tags": [[[[[[[]]]]]]]}, 400, "deep"),
            ({**plan, "faults": ["gremlins"]}, 400, "gremlins"),
            ({**plan, "set": ["board.limits.temperature_C=100"]}, 403, "control socket"),
        ]
        for body, status, cause in cases:
            with self.subTest(body), service.open(
                "POST", "/api/v1/runs", json.dumps(body).encode()
            ) as reply:
                self.assertEqual(reply.status, status)
                self.assertIn(cause, json.load(reply)["error"])
        self.assertEqual(list(service.runs.iterdir()), [])
        self.assertEqual(service.code("GET", "/api/v1/stop"), 405)
        self.assertEqual(service.code("POST", "/api/v1/loan?to=jog"), 403)
        self.assertEqual(service.code("GET", "/api/v1/runs/absent/events"), 404)

    def test_another_sites_page_cannot_drive_the_rig(self) -> None:
        service = self.serve()
        for headers in (
            {"Origin": "http://other.example"},
            {"Origin": "null"},
            {"Origin": f"http://127.0.0.1:{service.port + 1}"},
            {"Host": "other.example", "Origin": "http://other.example"},
            {"Host": "localhost.other.example"},
            {"Host": "127.0.0.1.other.example:80"},
            {"Sec-Fetch-Site": "cross-site"},
        ):
            with self.subTest(headers):
                self.assertEqual(service.code("POST", "/api/v1/runs", RUN, **headers), 403)
                self.assertEqual(service.code("GET", "/api/v1/status", **headers), 403)
        inner = b"POST /api/v1/pause HTTP/1.1\r\nHost: localhost\r\nContent-Length: 0\r\n\r\n"
        self.assertEqual(service.code("POST", "/api/v1/stop", inner, Origin="null"), 403)
        self.assertEqual((service.status()["state"], list(service.runs.iterdir())), ("idle", []))
        for host in ("localhost:9000", "[::1]:9000"):  # As through an SSH tunnel.
            self.assertEqual(
                service.code("POST", "/api/v1/stop", Host=host, Origin=f"http://{host}"), 200
            )
        with service.open("GET", "/") as page:
            self.assertIn("frame-ancestors 'none'", page.headers["Content-Security-Policy"])

    def test_any_address_but_loopback_needs_a_token(self) -> None:
        for address in ("0.0.0.0:0", "[::]:0"):
            self.assertIn("token", self.tiltd("serve", "--listen", address, status=2).stderr)
        (self.home / "token").write_text("short\n")
        self.assertIn("16", self.tiltd("serve", "--token-file", "token", status=2).stderr)
        (self.home / "token").write_text(TOKEN + "\r\n", encoding="utf-16")
        service = self.serve("--token-file", "token")
        for path in (
            "/api/v1/status",
            "//api/v1/status",
            "/%61pi/v1/status",
            "/metrics",
            "//metrics/",
        ):
            for given in ("", TOKEN[:-1], TOKEN + TOKEN, TOKEN.upper()):
                with self.subTest((path, given)):
                    self.assertEqual(
                        service.code("GET", path, Authorization=f"Bearer {given}"), 401
                    )
        self.assertEqual(service.code("GET", "/"), 200)
        good = {"Authorization": f"Bearer {TOKEN}", "Host": "rig.example"}
        self.assertEqual(service.code("GET", "/metrics", **good), 200)
        self.assertEqual(service.code("POST", "/api/v1/stop", Origin="null", **good), 403)
        self.tiltd("status")

    def test_requests_are_limited_in_size(self) -> None:
        service = self.serve()
        self.assertEqual(service.code("POST", "/api/v1/runs", RUN.ljust(4 << 20)), 201)
        self.assertEqual(
            service.code("POST", "/api/v1/runs", Content_Length=str((4 << 20) + 1)), 413
        )
        head = b"POST /api/v1/stop HTTP/1.1\r\nHost: localhost\r\n"
        chunks = (
            b"Transfer-Encoding: chunked\r\n\r\n" + (b"10000\r\n" + b" " * 65536 + b"\r\n") * 65
        )
        for rest in (b"A: b\r\n" * 6000 + b"\r\n", chunks + b"0\r\n\r\n"):
            with service.connect() as client:
                client.sendall(head + rest)
                self.assertIn(b" 400 ", client.recv(64))

    def test_no_path_leaves_the_runs_folder(self) -> None:
        service = self.serve()
        run = service.submit(1)
        service.await_end(run)
        outside = self.run_tiny("outside")
        (service.runs / "linked").symlink_to(outside)
        (service.runs / run / "link.yaml").symlink_to(outside / "plan.yaml")
        (service.runs / run / "folder").symlink_to(outside)
        self.assertEqual(service.text(f"/api/v1/runs/{run}/files/plan.yaml"), TINY_PLAN)
        for path in (
            f"{run}/files/../../tiny.yaml",
            f"{run}/files/%2e%2e%2f%2e%2e%2ftiny.yaml",
            f"{run}/files/{self.home}/tiny.yaml",
            f"{run}/files/plan.yaml%00.png",
            f"{run}/files/link.yaml",
            f"{run}/files/folder/plan.yaml",
            "../files/tiny.yaml",
            "..%2foutside",
            "linked",
            "linked/trials.csv",
            "linked/events",
            "linked/files/plan.yaml",
        ):
            with self.subTest(path):
                self.assertEqual(service.code("GET", "/api/v1/runs/" + path), 404)
        self.assertEqual(service.code("POST", "/api/v1/resume", b'{"run": "../outside"}'), 400)
        self.assertEqual([entry["id"] for entry in service.call("GET", "/runs")["runs"]], [run])

    def test_clients_that_stall_hold_up_neither_trials_nor_stop(self) -> None:
        service = self.serve()
        run = service.submit(ENDLESS)
        eventually(lambda: service.finished_trials(run))
        (service.runs / run / "large.mkv").write_bytes(bytes(32 << 20))  # More than any buffer.
        for route in ["files/large.mkv"] * 2 + ["events"] * 30:
            client = self.enterContext(service.connect())
            client.sendall(
                f"GET /api/v1/runs/{run}/{route} HTTP/1.1\r\nHost: localhost\r\n\r\n".encode()
            )
        for _ in range(30):
            self.enterContext(service.connect()).sendall(b"GET /api/v1/sta")
        before = service.finished_trials(run)
        eventually(lambda: service.finished_trials(run) > before + 2)
        self.assertEqual(service.call("POST", "/stop")["run"]["state"], "stopped")
        service.process.terminate()
        self.assertEqual(service.process.wait(), 0)

    def test_every_route_is_documented(self) -> None:
        source = (SOURCE / "daemon/service/api/api.cpp").read_text()
        routes = re.findall(r'\{"(GET|POST|DELETE)", "(/[^"*]*)', source)
        manual = re.findall(
            r"`(GET|POST|DELETE) (/[^`?]*?)(?:N|NAME)?[`?]", (SOURCE / "docs/api.md").read_text()
        )
        self.assertGreater(len(routes), 20)
        self.assertEqual(set(routes), set(manual))


if __name__ == "__main__":
    unittest.main()
