"""Debian's Chromium, without a window."""

import os
import time
from pathlib import Path

from harness import Json, LabTest, eventually
from selenium.webdriver.chrome.options import Options
from selenium.webdriver.chrome.service import Service
from selenium.webdriver.chrome.webdriver import WebDriver
from selenium.webdriver.common.action_chains import ActionChains
from selenium.webdriver.common.by import By
from selenium.webdriver.remote.webelement import WebElement


def open_chromium(profile: Path, width: int = 1440, height: int = 900) -> WebDriver:
    options = Options()
    if os.geteuid() == 0:  # Chromium's sandbox cannot start as root, as in a container.
        options.arguments.append("--no-sandbox")
    for flag in (
        "headless=new",
        "disable-background-networking",
        "disable-component-update",
        "disable-gpu",
        "disable-dev-shm-usage",
        f"user-data-dir={profile}",
        f"window-size={width},{height}",
    ):
        options.arguments.append("--" + flag)
    options.set_capability("goog:loggingPrefs", {"browser": "ALL"})
    downloads = {"download.default_directory": str(profile / "downloads")}
    options.experimental_options["prefs"] = downloads
    return WebDriver(service=Service("/usr/bin/chromedriver"), options=options)


class PageTestCase(LabTest):
    def setUp(self) -> None:
        super().setUp()
        self.browser = open_chromium(self.home / "chromium", 1200, 700)
        self.addCleanup(self.browser.quit)

    def find(self, selector: str) -> WebElement:
        eventually(lambda: self.browser.find_elements(By.CSS_SELECTOR, selector))
        return self.browser.find_element(By.CSS_SELECTOR, selector)

    def script(self, source: str, *arguments: str) -> Json:
        return self.browser.execute_script(source, *arguments)  # type: ignore[no-untyped-call]

    def text(self, selector: str) -> str:
        return str(self.script("return document.querySelector(arguments[0]).textContent", selector))

    def type_in(self, selector: str, text: str) -> None:
        self.find(selector).clear()
        self.find(selector).send_keys(text)

    def act(self) -> Json:
        return ActionChains(self.browser)  # type: ignore[no-untyped-call]

    def press(self, selector: str) -> None:
        """Once it can be pressed, and is clear of the bar at the top."""
        element = self.find(selector)
        eventually(lambda: element.is_displayed() and element.is_enabled())
        eventually(lambda: "resting" not in element.get_attribute("class"))
        self.script(
            "document.querySelector(arguments[0]).scrollIntoView({block: 'center'})", selector
        )
        element.click()

    def press_labelled(self, within: str, label: str) -> None:
        labels = [
            each.text for each in self.browser.find_elements(By.CSS_SELECTOR, f"{within} > *")
        ]
        self.press(f"{within} > :nth-child({labels.index(label) + 1})")

    def choose(self, selector: str, value: str) -> None:
        self.find(f"{selector} option[value='{value}']").click()

    def downloaded(self, pattern: str) -> bytes:
        (file,) = eventually(lambda: list((self.home / "chromium/downloads").glob(pattern)))
        content: bytes = eventually(file.read_bytes)
        file.unlink()
        return content

    def set_width(self, width_px: int, height_px: int = 900) -> None:
        """A window cannot be as narrow as a phone, but its page can."""
        metrics = {"width": width_px, "height": height_px, "deviceScaleFactor": 1, "mobile": False}
        self.browser.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", metrics)

    def is_within_width(self, selector: str) -> bool:
        right = "document.querySelector(arguments[0]).getBoundingClientRect().right"
        return bool(self.script(f"return {right} <= innerWidth", selector))

    def look(self, name: str) -> None:
        """Checks that nothing sticks out at the side, and keeps a picture if one is wanted."""
        page = self.script(
            "const e = document.documentElement; return [e.scrollWidth, e.clientWidth]"
        )
        self.assertEqual(page[0], page[1], name)
        if folder := os.environ.get("TILTD_SCREENSHOTS"):
            width_px = self.script("return innerWidth")
            self.set_width(width_px, self.script("return document.documentElement.scrollHeight"))
            time.sleep(0.5)
            (Path(folder) / f"{width_px}-{name}.png").write_bytes(
                self.browser.get_screenshot_as_png()
            )
            self.set_width(width_px)

    def assert_clean(self) -> None:
        """No text has become markup, no script has failed, and no request was refused."""
        self.assertEqual(self.browser.find_elements(By.ID, "injected"), [])
        console = self.browser.get_log("browser")  # type: ignore[no-untyped-call]
        self.assertEqual([entry for entry in console if entry["level"] == "SEVERE"], [])
