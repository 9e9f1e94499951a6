"""The page behind a reverse proxy, in real Chromium, and the rules for its public address."""

import itertools
import json
import unittest

from browser import PageTestCase
from harness import ENDLESS, LabTest, Service, eventually
from proxy import Proxy

TOKEN = "0123456789abcdef0123"


class ProxiedPageTest(PageTestCase):
    def setUp(self) -> None:
        super().setUp()
        self.proxy = Proxy()
        self.addCleanup(self.proxy.close)

    def serve_behind_proxy(self, *arguments: str) -> Service:
        service = self.serve(*arguments)
        self.proxy.service_port = service.port
        return service

    def shown(self, selector: str) -> str:
        """Only the text that can be seen."""
        return self.find(selector).text

    def test_stop_works_once_the_public_address_is_given(self) -> None:
        service = self.serve_behind_proxy("--public-url", self.proxy.url)
        for keeps in itertools.product((False, True), repeat=2):
            with self.subTest(keeps_host_and_prefix=keeps):
                self.proxy.keeps_host, self.proxy.keeps_prefix = keeps
                run = service.submit(ENDLESS, real_time=True)
                self.browser.get(self.proxy.url)
                eventually(lambda: self.text("#state") == "running")
                self.find("#stop").click()
                self.assertEqual(service.await_end(run)["state"], "stopped")
                eventually(lambda: self.text("#state") == "idle" and not self.shown("#problem"))
                self.assertEqual(self.shown("#cannot-control"), "")
        self.browser.get(self.proxy.url.rstrip("/"))
        self.assertEqual(self.browser.current_url, self.proxy.url)

    def test_without_the_public_address_the_page_names_the_option(self) -> None:
        self.serve_behind_proxy()
        self.browser.get(self.proxy.url)
        eventually(lambda: f"--public-url {self.proxy.url}" in self.shown("#cannot-control"))
        self.assertIn("Stop does not work", self.shown("#cannot-control"))
        for keeps in ((True, False), (False, True)):
            with self.subTest(keeps_host_and_prefix=keeps):
                self.proxy.keeps_host, self.proxy.keeps_prefix = keeps
                self.browser.get(self.proxy.url)
                self.assertRegex(self.shown("body"), "^tiltd cannot show this page.*--public-url")

    def test_a_page_whose_scripts_do_not_load_says_so(self) -> None:
        self.serve_behind_proxy("--public-url", self.proxy.url)
        self.browser.get(self.proxy.url.rstrip("/"))  # Its links now lead past the proxy's path.
        self.assertIn("end the address with /", self.shown("#cannot-control"))
        self.assertFalse(self.find("#stop").is_enabled())

    def test_every_request_that_the_proxy_answers_itself_shows(self) -> None:
        self.serve_behind_proxy("--public-url", self.proxy.url)
        self.browser.get(self.proxy.url)
        eventually(lambda: self.text("#state") == "idle")
        for status in (502, 401, 200):  # The last is a login page.
            self.proxy.own_answers["/api/v1/stop"] = status
            self.find("#stop").click()
            eventually(lambda: f"status {status}" in self.shown("#problem"))
            self.assertIn("Stop failed", self.shown("#problem"))
        self.proxy.own_answers["/api/v1/live"] = 504
        eventually(lambda: "status 504" in self.shown("#camera-note"))
        self.proxy.own_answers["/api/v1/status"] = 502
        eventually(lambda: "status 502" in self.shown("#message"))


class PublicUrlTest(LabTest):
    def test_only_the_public_address_is_let_in(self) -> None:
        service = self.serve("--public-url", "HTTPS://Lab.Example:443/rig")
        self.assertIn("whoever the proxy lets in", self.messages())
        for status, headers in (
            (200, {"Origin": "https://lab.example"}),
            (200, {"Origin": "https://lab.example", "Host": "lab.example"}),
            (200, {"Origin": f"http://127.0.0.1:{service.port}"}),
            (403, {"Origin": "http://lab.example"}),
            (403, {"Origin": "https://lab.example:8443"}),
            (403, {"Origin": "https://lab.example.other.example"}),
            (403, {"Origin": "https://lab.example", "Sec-Fetch-Site": "cross-site"}),
            (403, {"Host": "other.example", "X-Forwarded-Host": "lab.example"}),
        ):
            for path in ("/api/v1/stop", "/rig/api/v1/stop", "/api/v1/check"):
                with self.subTest((path, headers)):
                    self.assertEqual(service.code("POST", path, **headers), status)
        self.assertEqual(service.code("GET", "/rigging/api/v1/status"), 404)

    def test_the_token_is_still_needed_under_the_public_path(self) -> None:
        (self.home / "token").write_text(TOKEN)
        service = self.serve("--public-url", "http://[::1]:81/rig/", "--token-file", "token")
        self.assertEqual(service.code("GET", "/rig/main.js", Origin="http://[::1]:81"), 200)
        self.assertEqual(service.code("GET", "/rig/api/v1/status"), 401)
        with service.open("GET", "/rig/api/v1/status", Authorization=f"Bearer {TOKEN}") as answer:
            self.assertEqual(json.load(answer)["state"], "idle")

    def test_a_bad_public_address_is_refused_with_its_cause(self) -> None:
        for url, cause in (
            ("lab.example/rig", "http://"),
            ("https:///rig", "host"),
            ("https://user@lab.example/", "host"),
            ("https://lab.example:99999/", "port"),
            ("https://lab.example/rig/#/runs", "path"),
            ("https://lab.example/a/../b", "path"),
            ("https://lab.example/api/", "uses itself"),
        ):
            with self.subTest(url):
                self.assertIn(cause, self.tiltd("serve", "--public-url", url, status=2).stderr)


if __name__ == "__main__":
    unittest.main()
