"""A day at the bench in real Chromium, with no terminal. $TILTD_SCREENSHOTS keeps its pictures."""

import time
import unittest

from browser import PageTestCase
from harness import ENDLESS, FORMULA, MARKUP, TINY_PLAN, Service, eventually, sample_size
from selenium.webdriver.common.keys import Keys

COUNT_NOTES = """
window.notes = 0;
const start = OscillatorNode.prototype.start;
OscillatorNode.prototype.start = function (when) { ++window.notes; start.call(this, when); };
"""
WIDTHS_PX = (390, 1440)


def driven(service: Service) -> list[str]:
    return [coil["name"] for coil in service.status()["rig"]["coils"] if abs(coil["current_A"]) > 0.1]


class BenchDayTest(PageTestCase):
    def open_page(self, service: Service, width_px: int, view: str = "") -> None:
        self.set_width(width_px)
        self.browser.get(f"{service.url}#/{view}")
        eventually(lambda: self.text("#state") != "connecting")

    def await_state(self, state: str) -> None:
        eventually(lambda: self.text("#state") == state)

    def design_and_cut(self) -> None:
        for cell in (23, 24, 33):
            self.press(f"#shape-grid :nth-child({cell})")
        self.type_in("#design-name", "corner")
        self.press("#design")
        eventually(lambda: "of 20 trials" in self.text("#predicted-note"))
        self.press_labelled("#downloads", "Cutter DXF")
        self.assertIn(b"ENTITIES", self.downloaded("corner-maze.dxf"))
        self.press_labelled("#downloads", "Loading sheet")
        self.assertEqual(self.downloaded("corner-loading.pdf")[:4], b"%PDF")
        self.look("design")
        self.press("#animate")
        eventually(lambda: self.find("#maze-picture").get_property("naturalWidth"))
        self.look("animation")

    def run_and_recover(self, service: Service) -> None:
        self.press("#design-options")
        self.type_in("#trials", "1")
        self.type_in("#tags", "oil=olive")
        self.press("#real-time")
        self.press("#virtual-options summary")
        self.choose("#fault", "estop")
        self.script(COUNT_NOTES)
        self.press("#start")
        self.await_state("waiting")
        self.look("go-ahead")
        self.press("#go")
        self.await_state("fault")
        self.assertIn("emergency stop was pressed", self.find("#guide").text)
        self.assertFalse(self.find("#resume").is_displayed())
        self.look("emergency-stop")
        self.press("#clear")
        self.await_state("idle")
        self.assertNotIn("lear", self.find("#guide").text)
        self.look("cleared")
        self.press("#resume")
        eventually(self.find("#go").is_displayed)
        eventually(lambda: self.act().send_keys("g").perform() or not service.status()["next_step"])
        eventually(lambda: self.text("#tally") == "1 of 1 virtual trials")
        self.await_state("idle")
        self.assertGreaterEqual(self.script("return notes"), 6)
        self.look("finished")

    def note_and_report(self) -> None:
        self.press("#nav-runs")
        self.press("#runs a")
        eventually(lambda: self.text("#replay-name") == "corner")
        self.type_in("#notes", f"{FORMULA} {MARKUP}")
        self.press("#save-notes")
        self.look("run")
        self.press("#nav-runs")
        eventually(lambda: MARKUP in self.text("#runs"))
        self.press("#runs input")
        self.press("#selection-report")
        self.assertIn(b"1/1, 100%", self.downloaded("*-report.html"))
        self.look("runs")
        self.assertTrue(self.is_within_width("#runs td:nth-child(6)"))
        self.press("#compare")
        eventually(lambda: "oil=olive" in self.text("#groups"))
        self.look("compare")

    def test_from_a_drawn_shape_to_a_report(self) -> None:
        for width_px in WIDTHS_PX[: sample_size(1, 2)]:
            service = self.serve("--runs", f"runs-{width_px}", "--set", "control.go_ahead=true")
            self.open_page(service, width_px, "design")
            self.design_and_cut()
            self.run_and_recover(service)
            self.note_and_report()
            self.assert_clean()
            self.browser.get("about:blank")
            service.process.terminate()
            service.process.wait()

    def test_slips_of_the_hand_do_no_harm_and_a_sweep_shows_live(self) -> None:
        (self.home / "typo.yaml").write_text(TINY_PLAN.replace("moves", "movse"))
        service = self.serve("--plans", ".")
        service.call("POST", "/pause")
        self.open_page(service, WIDTHS_PX[1])
        eventually(lambda: "typo.yaml:3" in self.text("#unreadable"))
        self.type_in("#trials", "2")
        self.press("#real-time")
        self.press("#record")
        self.act().double_click(self.find("#start")).perform()
        eventually(lambda: service.status()["queue"])
        self.find("#tags").send_keys("a=b", Keys.ESCAPE)
        self.press("#sweep-options summary")
        for axis, key, values in ((1, "open-loop", "0.01, 1"), (2, "control.gradient_mT_m", "500 900")):
            self.choose(f"#vary-key-{axis}", key)
            self.type_in(f"#vary-values-{axis}", values)
        self.press("#record")
        self.press("#start")
        self.press("#queue li:nth-child(2) button")
        eventually(lambda: service.status()["queue"][0]["kind"] == "sweep")
        status = service.status()
        self.assertEqual([(job["trials"], job["held"]) for job in status["queue"]], [(8, False), (2, False)])
        self.press("#resume")
        service.await_end(status["queue"][1]["id"])

        self.press("#nav-runs")
        eventually(lambda: self.text("#runs").count("completed") == 2)
        self.type_in("#find", "sweep")
        eventually(lambda: self.text("#runs").count("completed") == 1)
        self.press("#runs a")
        eventually(lambda: self.text("#points").count("completed") == 4)
        self.look("study")
        self.browser.get(f"{service.url}#/runs/{status['queue'][1]['id']}")
        self.press("#play-video")
        eventually(lambda: self.find("#video").get_property("currentTime"))
        self.look("video")
        self.press("#nav-runs")
        self.type_in("#find", "stopped")
        eventually(self.find("#no-runs").is_displayed)
        service.submit(ENDLESS)
        self.await_state("running")
        self.act().send_keys(Keys.ESCAPE, Keys.ESCAPE).perform()
        eventually(lambda: "stopped" in self.text("#runs"))
        self.assert_clean()

    def test_jog_drives_only_while_held_and_ends_with_its_tab(self) -> None:
        service = self.serve()
        self.browser.switch_to.new_window("tab")
        self.open_page(service, WIDTHS_PX[1], "rig")
        self.act().key_down(Keys.ARROW_RIGHT).perform()
        eventually(lambda: driven(service) == ["x1"])
        self.act().key_up(Keys.ARROW_RIGHT).perform()
        eventually(lambda: service.status()["state"] == "idle")

        self.act().click_and_hold(self.find("#jog-pad button")).perform()
        eventually(lambda: driven(service) == ["y1"])
        service.call("POST", "/stop")
        eventually(lambda: "has ended" in self.text("#problem"))
        time.sleep(0.3)
        self.assertEqual(service.status()["state"], "idle")

        self.act().release().click_and_hold(self.find("#jog-pad button")).perform()
        eventually(lambda: driven(service) == ["y1"])
        self.look("jog")
        self.browser.close()
        eventually(lambda: service.status()["state"] == "idle")
        self.assertEqual(list(service.runs.iterdir()), [])


if __name__ == "__main__":
    unittest.main()
