"""Debian's Chromium, without a window."""

import os
from pathlib import Path

from selenium.webdriver.chrome.options import Options
from selenium.webdriver.chrome.service import Service
from selenium.webdriver.chrome.webdriver import WebDriver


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
