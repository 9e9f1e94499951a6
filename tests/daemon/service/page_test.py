"""The page in real Chromium."""

import json
import unittest

from browser import PageTestCase
from harness import ENDLESS, FORMULA, MARKUP, eventually, read_events, write_events
from selenium.webdriver.common.by import By

TOKEN = "0123456789abcdef0123"

# A push of 0.65 s always makes the first move, and only sometimes the second.
CORRIDOR_PLAN = f"""format: 1
name: {json.dumps(MARKUP)}
moves: dr
board: |
  #################
  #R######..#######
  #...............#
  #################
"""

# The mean index of the pixels that have the red tiles' colour; 0 if there are none.
RED_CENTRE = """
const canvas = document.getElementById(arguments[0]);
const { data } = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height);
let sum = 0, count = 0;
for (let i = 0; i < data.length; i += 4) {
  if (data[i] > 220 && data[i + 1] < 120) { sum += i / 4; ++count; }
}
return count && sum / count;
"""


class PageTest(PageTestCase):
    def test_shows_no_current_once_the_service_is_silent(self) -> None:
        service = self.serve()
        service.submit(1000, real_time=True)
        self.browser.get(service.url)
        eventually(lambda: " A" in self.text("#coils"))
        service.process.kill()
        eventually(lambda: self.text("#state") == "offline")
        self.assertNotIn(" A", self.text("#coils"))
        self.assertIn("unconfirmed", self.text("#heat-limit"))

    def test_starts_a_run_sees_the_rate_change_stops_it_and_replays_it(self) -> None:
        service = self.serve()
        plan = self.home / "mine.yaml"
        plan.write_text(CORRIDOR_PLAN, encoding="utf-16")
        self.browser.get(service.url)
        eventually(lambda: self.text("#state") == "idle")
        self.assertTrue(self.find("#virtual").is_displayed())
        self.find("#plan option[value='column-3.yaml']")

        self.find("#plan-file").send_keys(str(plan))
        self.find("#plan option[value='opened/mine.yaml']")
        self.type_in("#trials", str(ENDLESS))
        self.type_in("#seed", "1")
        self.type_in("#open-loop", "0.65")
        self.type_in("#tags", "no value")
        self.find("#real-time").click()
        self.find("#start").click()
        eventually(lambda: "key=value" in self.text("#problem"))
        self.type_in("#tags", f"note={MARKUP}\nsum={FORMULA}")
        self.find("#start").click()

        rates: set[str] = set()
        while len(rates) < 2:
            rates.add(
                eventually(lambda: (rate := self.text("#rate")) not in {"–", *rates} and rate)
            )
        eventually(lambda: "stuck" in self.text("#causes"))
        eventually(lambda: self.script(RED_CENTRE, "camera"))
        self.assertEqual(self.text("#run-name"), MARKUP)
        self.script("scrollTo(0, document.body.scrollHeight)")
        self.assertTrue(
            self.script(
                "return scrollY > 0 && document.getElementById('stop').getBoundingClientRect().top >= 0"
            )
        )
        self.find("#stop").click()
        eventually(lambda: self.text("#state") == "idle")
        run = service.status()["run"]
        self.assertEqual(run["state"], "stopped")
        eventually(
            lambda: self.text("#tally") == f"{run['succeeded']} of {run['trials']} virtual trials"
        )

        self.find("#nav-runs").click()
        link = self.find("#runs a")
        for text in (MARKUP, f"note={MARKUP}", f"sum={FORMULA}", "virtual", "stopped"):
            self.assertIn(text, self.text("#runs"))
        link.click()
        failed = next(
            t for t in read_events(service.runs / run["id"], "trial_finished") if not t["success"]
        )
        eventually(lambda: f"step {failed['failed_step']}" in self.text("#replay-step"))
        self.assertIn("missing at", self.text("#replay-step"))
        self.assertEqual(self.text("#replay-trials .current"), str(failed["trial"]))
        self.assertNotEqual(
            self.script(RED_CENTRE, "observed"), self.script(RED_CENTRE, "simulated")
        )
        eventually(lambda: self.script("return document.getElementById('kept-frame').naturalWidth"))
        for _ in range(failed["failed_step"]):
            self.find("#back").click()
        self.assertIn("as loaded", self.text("#replay-step"))
        self.assertEqual(self.script(RED_CENTRE, "observed"), self.script(RED_CENTRE, "simulated"))

        self.assertEqual(self.browser.find_elements(By.ID, "injected"), [])
        loaded = self.script("return performance.getEntriesByType('resource').map((r) => r.name)")
        self.assertEqual([url for url in loaded if not url.startswith(service.url)], [])
        console = self.browser.get_log("browser")  # type: ignore[no-untyped-call]
        self.assertEqual([e for e in console if e["level"] == "SEVERE"], [])
        service.process.kill()
        eventually(lambda: self.text("#state") == "offline")

    def test_plots_the_rate_with_a_mark_for_each_trial(self) -> None:
        service = self.serve()
        run = service.submit(6, seed=1, faults=["lost-tile", "sticky"], open_loop_s=1)
        succeeded = service.await_end(run)["succeeded"]
        self.assertIn(succeeded, range(1, 6))
        plot = service.text(f"/api/v1/runs/{run}/rate.svg?width=400&height=1")
        self.assertRegex(plot, r'width="400" height="120"')
        self.assertEqual(plot.count("<rect"), 6)
        self.browser.get(service.url)
        box = self.find("#rate-chart-box")
        eventually(
            lambda: self.find("#rate-chart").get_property("naturalWidth")
            == box.get_property("clientWidth")
        )

    def test_trials_with_no_verdict_show_beside_the_rate(self) -> None:
        service = self.serve()
        run = service.submit(2, seed=1)
        service.await_end(run)
        self.browser.get(service.url)
        eventually(lambda: self.text("#tally") == "2 of 2 virtual trials")
        self.assertEqual(self.text("#no-verdict"), "")

        events = read_events(service.runs / run)
        trial = next(event for event in events if event["event"] == "trial_finished")
        trial.update(success=False, cause="no view")
        write_events(self.home, events)
        (self.home / "events.jsonl").replace(service.runs / run / "events.jsonl")
        eventually(lambda: self.find("#no-verdict").text == "1 with no verdict")
        self.find("#nav-runs").click()
        link = self.find("#runs a")
        self.assertIn("1 with no verdict", self.text("#runs"))
        link.click()
        eventually(lambda: "1 with no verdict" in self.text("#replay-summary"))

    def test_asks_for_the_token(self) -> None:
        (self.home / "token").write_text(TOKEN)
        self.browser.get(self.serve("--token-file", "token").url)
        eventually(self.find("#token").is_displayed)
        self.type_in("#token", TOKEN + "\n")
        eventually(
            lambda: self.script("return document.getElementById('state')?.textContent") == "idle"
        )


if __name__ == "__main__":
    unittest.main()
