"""A reverse proxy on loopback that serves tiltd's page under /lab/rig/."""

import http.client
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

from harness import PATIENCE_S

PREFIX = "/lab/rig"


class Proxy(ThreadingHTTPServer):
    """By default it acts as nginx does: it takes the prefix off, and names the service as Host."""

    def __init__(self) -> None:
        super().__init__(("127.0.0.1", 0), Forwarder)
        self.service_port = 0
        self.keeps_host = False
        self.keeps_prefix = False
        # The proxy answers these paths itself, with this status and a page of its own.
        self.own_answers: dict[str, int] = {}
        # Chromium takes every name under .localhost for loopback; tiltd does not.
        self.url = f"http://lab.localhost:{self.server_port}{PREFIX}/"
        threading.Thread(target=self.serve_forever, daemon=True).start()

    def close(self) -> None:
        self.shutdown()
        self.server_close()

    def handle_error(self, *_: object) -> None:
        """The browser and the service both hang up when a test ends."""


class Forwarder(BaseHTTPRequestHandler):
    server: Proxy

    def forward(self) -> None:
        body = self.rfile.read(int(self.headers.get("Content-Length", 0)))
        inner = self.path.removeprefix(PREFIX) or "/"
        status = self.server.own_answers.get(inner.split("?")[0])
        if status or not self.path.startswith(PREFIX):
            return self.reply(status or 404, [("Content-Type", "text/html")], b"<h1>Proxy</h1>")
        headers = {k: v for k, v in self.headers.items() if k != "Host" or self.server.keeps_host}
        service = http.client.HTTPConnection("127.0.0.1", self.server.service_port, PATIENCE_S)
        service.request(
            self.command, self.path if self.server.keeps_prefix else inner, body, headers
        )
        with service.getresponse() as answer:
            self.reply(answer.status, answer.getheaders(), answer.read())

    def reply(self, status: int, headers: list[tuple[str, str]], body: bytes) -> None:
        self.send_response_only(status)
        for name, value in headers:
            self.send_header(name, value)
        self.end_headers()
        self.wfile.write(body)

    do_GET = do_POST = do_DELETE = forward
