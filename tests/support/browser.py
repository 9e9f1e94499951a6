"""Debian's Chromium, without a window."""

import os
from pathlib import Path

from harness import Json, LabTest, eventually
from selenium.webdriver.chrome.options import Options
from selenium.webdriver.chrome.service import Service
from selenium.webdriver.chrome.webdriver import WebDriver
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
