"""The server among clients that are many, slow or stalled. The benchmark has the timings."""

import contextlib
import fcntl
import http.client
import json
import resource
import select
import signal
import socket
import unittest

from harness import ENDLESS, TILTD, TINY_PLAN, LabTest, Service, eventually

CROWD = 1000
HALF_A_HEADER = b"GET /api/v1/status HTTP/1.1\r\nHo"


def request(method: str, route: str, body: bytes = b"", *headers: str) -> bytes:
    lines = [f"{method} /api/v1{route} HTTP/1.1", "Host: localhost", f"Content-Length: {len(body)}"]
    return "\r\n".join([*lines, *headers, "", ""]).encode() + body


def status_of(client: socket.socket) -> int:
    with http.client.HTTPResponse(client) as response:
        response.begin()
        return response.status


def read_to_end(client: socket.socket) -> bytes:
    received = b""
    with contextlib.suppress(ConnectionResetError):
        while piece := client.recv(1 << 16):
            received += piece
    return received


def has_answer(client: socket.socket) -> bool:
    watcher = select.poll()
    watcher.register(client, select.POLLIN)
    return bool(watcher.poll(0))


class ConnectionsTest(LabTest):
    def setUp(self) -> None:
        super().setUp()
        most = resource.getrlimit(resource.RLIMIT_NOFILE)[1]
        resource.setrlimit(resource.RLIMIT_NOFILE, (most, most))

    def send(self, service: Service, sent: bytes) -> socket.socket:
        client = self.enterContext(service.connect())
        client.sendall(sent)
        return client

    def check_a_crowd_disturbs_nothing(self, service: Service) -> None:
        run = service.submit(ENDLESS)
        eventually(lambda: service.finished_trials(run))
        (service.runs / run / "large.mkv").write_bytes(bytes(32 << 20))  # More than any buffer.
        stalls = [
            b"",
            HALF_A_HEADER,
            request("POST", "/stop", b"{}")[:-1],
            request("GET", f"/runs/{run}/files/large.mkv"),
            request("GET", "/events"),
        ]
        for number in range(CROWD):
            self.send(service, stalls[number % len(stalls)])
        self.assertEqual(service.call("POST", "/stop")["run"]["state"], "stopped")
        # A new run has files to open, and the command comes through the other socket.
        self.assertEqual(self.json("run", "tiny.yaml", "--seed", "1")["succeeded"], 1)
        service.process.terminate()
        self.assertEqual(service.process.wait(), 0)

    def test_raises_the_usual_descriptor_limit_and_serves_through_a_crowd(self) -> None:
        self.program = ["prlimit", "--nofile=1024:4096", TILTD]
        service = self.serve()
        self.assertEqual(resource.prlimit(service.process.pid, resource.RLIMIT_NOFILE)[0], 4096)
        self.check_a_crowd_disturbs_nothing(service)

    def test_serves_through_a_crowd_when_the_limit_cannot_be_raised(self) -> None:
        self.program = ["prlimit", "--nofile=1024:1024", TILTD]
        self.check_a_crowd_disturbs_nothing(self.serve())

    def test_a_full_server_sheds_its_oldest_idle_connection_and_keeps_its_streams(self) -> None:
        self.program = ["prlimit", "--nofile=512:512", TILTD]
        service = self.serve()
        stream = self.enterContext(service.open("GET", "/api/v1/events"))
        oldest, *_, newest = [self.send(service, HALF_A_HEADER) for _ in range(100)]
        newest.sendall(b"st: localhost\r\n\r\n")
        self.assertEqual(status_of(newest), 200)
        self.assertEqual(read_to_end(oldest), b"")  # Had it timed out, it would have got a 400.
        service.call("POST", "/pause")
        self.assertTrue(any(b'"state":"paused"' in line for line in stream))

    def test_unfinished_uploads_cannot_fill_the_memory(self) -> None:
        service = self.serve()
        upload = request("POST", "/stop", b"{}".ljust(4 << 20))
        oldest, *_, newest = [self.send(service, upload[:200]) for _ in range(70)]
        newest.sendall(upload[200:])
        self.assertEqual(status_of(newest), 200)
        self.assertEqual(read_to_end(oldest), b"")

    def test_stops_that_wait_for_a_borrower_hold_up_nothing(self) -> None:
        service = self.serve()
        with socket.socket(socket.AF_UNIX) as borrower:
            borrower.connect(self.environment["TILTD_SOCKET"])
            borrower.sendall(request("POST", "/loan?to=jog"))
            lines = self.enterContext(borrower.makefile("rb"))
            self.assertIn(b" 200 ", lines.readline())
            stops = [self.send(service, request("POST", "/stop")) for _ in range(20)]
            self.assertIn(b"stop\n", lines)
            service.submit(1)
            self.assertFalse(any(map(has_answer, stops)))
            stops.append(self.send(service, request("POST", "/stop")))
            eventually(lambda: service.status()["queue"][0]["held"])
            borrower.shutdown(socket.SHUT_RDWR)
        self.assertEqual({status_of(stop) for stop in stops}, {200})

    def test_requests_that_wait_for_the_disk_hold_up_no_other_kind(self) -> None:
        (self.home / "plans").mkdir()
        (self.home / "plans/slow.yaml").write_text(TINY_PLAN)
        service = self.serve("--plans", "plans")
        run = service.submit(ENDLESS)
        eventually(lambda: service.finished_trials(run))
        # Whoever opens a leased file waits until the lease is given up.
        self.addCleanup(signal.signal, signal.SIGIO, signal.signal(signal.SIGIO, signal.SIG_IGN))
        with open(self.home / "plans/slow.yaml", "r+") as leased:
            fcntl.fcntl(leased, fcntl.F_SETLEASE, fcntl.F_WRLCK)
            body = json.dumps({"plan_file": "slow.yaml"}).encode()
            slow = [self.send(service, request("POST", "/runs", body)) for _ in range(20)]
            eventually(lambda: fcntl.fcntl(leased, fcntl.F_GETLEASE) != fcntl.F_WRLCK)
            self.assertEqual(service.call("POST", "/stop")["run"]["state"], "stopped")
            self.assertEqual(service.code("GET", f"/api/v1/runs/{run}/report.html"), 200)
            self.assertFalse(any(map(has_answer, slow)))
        self.assertEqual({status_of(client) for client in slow}, {201})

    def test_event_streams_are_limited_and_a_closed_one_frees_its_place(self) -> None:
        service = self.serve()
        streams = [self.enterContext(service.open("GET", "/api/v1/events")) for _ in range(129)]
        self.assertEqual([stream.status for stream in streams], [200] * 128 + [503])
        streams[0].close()
        eventually(lambda: service.code("GET", "/api/v1/events") == 200)

    def test_a_request_that_never_ends_is_refused(self) -> None:
        service = self.serve()
        halves = (HALF_A_HEADER, request("POST", "/pause", b"{}")[:-1])
        silent, *slow = [self.send(service, sent) for sent in (b"", *halves)]
        self.assertEqual([status_of(client) for client in slow], [400, 400])
        self.assertEqual(read_to_end(silent), b"")
        self.assertFalse(service.status()["paused"])

    def test_a_stop_counts_even_if_its_client_leaves_at_once(self) -> None:
        service = self.serve()
        run = service.submit(ENDLESS)
        eventually(lambda: service.finished_trials(run))
        self.send(service, request("POST", "/stop")).close()
        self.assertEqual(service.await_end(run)["state"], "stopped")

    def test_speaks_the_http_that_common_clients_use(self) -> None:
        service = self.serve()
        asking = request("POST", "/stop", b"{}", "Expect: 100-continue")
        client = self.send(service, asking[:-2])
        self.assertEqual(client.recv(64), b"HTTP/1.1 100 Continue\r\n\r\n")
        client.sendall(asking[-2:])
        client.shutdown(socket.SHUT_WR)
        self.assertEqual(status_of(client), 200)

        chunked = b"POST /api/v1/stop HTTP/1.1\r\nHost: localhost\r\nTransfer-Encoding: chunked\r\n"
        for sent, status in (
            (chunked + b"\r\n1\r\n{\r\n1\r\n}\r\n0\r\n\r\n", 200),
            (request("GET", "/runs?skip=%31&skip=x"), 200),
            (request("GET", "/runs?skip=%3"), 400),
            (request("PUT", "/stop"), 405),
            (request("GET", "/" + "x" * 9000), 414),
            (b"hello\r\n\r\n", 400),
        ):
            with self.subTest(sent[:40]):
                self.assertEqual(status_of(self.send(service, sent)), status)
        for route in ("/status", "/events"):
            head = read_to_end(self.send(service, request("HEAD", route)))
            self.assertRegex(head, rb"^HTTP/1.1 200 OK\r\n(.+\r\n)+\r\n\Z")


if __name__ == "__main__":
    unittest.main()
