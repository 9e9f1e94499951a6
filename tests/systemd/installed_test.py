"""What `cmake --install` and the Debian package put on a machine."""

import configparser
import fnmatch
import gzip
import re
import subprocess
import unittest
from pathlib import Path

from harness import BUILD, SOURCE, LabTest


class InstalledTest(LabTest):
    def tool(self, *command: str | Path) -> str:
        done = subprocess.run(command, cwd=self.home, capture_output=True, text=True)
        self.assertEqual(done.returncode, 0, done.stdout + done.stderr)
        return done.stdout + done.stderr

    def install(self) -> Path:
        self.tool("cmake", "--install", BUILD, "--prefix", self.home / "prefix")
        return self.home / "prefix"

    def check_main_job(self, prefix: Path) -> None:
        self.program = [prefix / "bin/tiltd"]
        plan = prefix / "share/tiltd/examples/column-3.yaml"
        self.assertEqual(self.json("run", plan, "--seed", "1", "--out", "run")["succeeded"], 1)
        self.tiltd("replay", "run", "--animate", "run.mp4")  # Needs the media module.
        service = self.serve()
        self.assertIn("column-3.yaml", service.call("GET", "/plans")["plans"])
        self.assertIn("<title>tiltd", service.text("/"))

    def test_installed_tree_runs_the_main_job_and_has_a_sound_unit(self) -> None:
        prefix = self.install()
        self.check_main_job(prefix)
        unit = prefix / "lib/systemd/system/tiltd.service"
        self.assertEqual(self.tool("systemd-analyze", "verify", unit), "")
        self.assertIn(f"ExecStart={prefix}/bin/tiltd serve", unit.read_text())
        self.assertTrue(Path(re.findall("Documentation=file:(.*)", unit.read_text())[0]).exists())
        verdict = self.tool("systemd-analyze", "security", "--offline=true", unit)
        score = float(re.findall(r"exposure level for tiltd.service: ([\d.]+)", verdict)[0])
        print(f"exposure {score}")
        self.assertLessEqual(score, 3.0)

        (self.home / "root/etc").mkdir(parents=True)
        sysusers = prefix / "lib/sysusers.d/tiltd.conf"
        self.assertIn(
            "user 'tiltd'", self.tool("systemd-sysusers", "--dry-run", "--root=root", sysusers)
        )
        manual = self.home / "tiltd.1"
        manual.write_bytes(gzip.decompress((prefix / "share/man/man1/tiltd.1.gz").read_bytes()))
        self.assertEqual(self.tool("groff", "-man", "-Tutf8", "-ww", "-z", manual), "")
        self.assertIn(
            "--open-loop SECONDS", self.tool("groff", "-man", "-Tascii", "-P-cbou", manual)
        )
        completion = prefix / "share/bash-completion/completions/tiltd"
        for words, offered in (("rep", "replay report"), ("run --tri", "--trials"), ("run pl", "")):
            script = f'. "$0"; COMP_WORDS=(tiltd {words}); COMP_CWORD={len(words.split())}; _tiltd'
            answer = self.tool("bash", "-c", script + '; echo "${COMPREPLY[@]}"', completion)
            self.assertEqual(answer.strip(), offered)

    def test_debian_package_runs_the_main_job(self) -> None:
        self.tool("cpack", "--config", BUILD / "packaging/CPackConfig.cmake", "-B", self.home)
        (package,) = self.home.glob("*.deb")
        depends = self.tool("dpkg-deb", "--field", package, "Depends")
        for needed in ("libserialport0 (>= 0.1.1-4)", "avrdude", "libavcodec", "libsimavr"):
            self.assertIn(needed, depends)
        self.tool("dpkg-deb", "--extract", package, "root")
        prefix = self.home / "root/usr"
        self.assertIn(
            "ExecStart=/usr/bin/tiltd", (prefix / "lib/systemd/system/tiltd.service").read_text()
        )
        self.assertTrue(list(prefix.glob("share/tiltd/firmware/*.hex")))
        self.assertTrue((prefix / "lib/udev/rules.d/70-tiltd.rules").exists())
        self.check_main_job(prefix)

    def test_the_units_example_options_give_the_public_address(self) -> None:
        text = (SOURCE / "systemd/tiltd.service.in").read_text()
        self.assertRegex(text, r"\nEnvironmentFile=-/etc/default/tiltd\n.* serve \$TILTD_OPTIONS\n")
        service = self.serve(*re.findall(r'TILTD_OPTIONS="(.*)"', text)[0].split())
        self.assertEqual(service.code("POST", "/api/v1/stop", Origin="https://lab.example"), 200)

    # From a field report: ProtectClock= made a daemon's device opens fail.
    def test_hardening_leaves_the_board_and_the_cameras_open(self) -> None:
        text = (SOURCE / "systemd/tiltd.service.in").read_text()
        for device, module in (
            ("ttyACM", "cdc_acm"),
            ("ttyUSB", "usbserial"),
            ("firewire", "firewire_core"),
            ("video4linux", "videodev"),
        ):
            self.assertIn(f"\nDeviceAllow=char-{device} rw\n", text)
            for relation in ("Wants", "After"):
                self.assertRegex(text, rf"\n{relation}=.*modprobe@{module}\.service")
        unit = configparser.ConfigParser(strict=False, interpolation=None)
        unit.read_string(text)
        self.assertEqual(unit["Service"]["SupplementaryGroups"].split(), ["dialout", "video"])
        for hindrance in ("PrivateDevices", "PrivateUsers", "DynamicUser", "RestrictRealtime"):
            self.assertNotIn(hindrance, unit["Service"])

    # From a field report: ModemManager's probes broke a link seconds after it opened.
    def test_udev_rules_cover_every_mega_that_tiltd_looks_for(self) -> None:
        rules = (SOURCE / "systemd/70-tiltd.rules").read_text().splitlines()

        def rule_for(**attributes: str) -> str:
            for rule in rules:
                wanted = dict(re.findall(r'ATTRS?\{(\w+)\}=="([^"]*)"', rule))
                if wanted.keys() == attributes.keys() and all(
                    any(fnmatch.fnmatchcase(attributes[name], one) for one in pattern.split("|"))
                    for name, pattern in wanted.items()
                ):
                    return rule
            return ""

        finder = (SOURCE / "drivers/mega/port_finder.cpp").read_text()
        boards = re.findall(r"0x([0-9a-f]{4})\b.{2,24}?0x([0-9a-f]{4})\b", finder)
        self.assertGreaterEqual(len(boards), 7)
        for vendor, product in boards:
            for effect in ('ENV{ID_MM_DEVICE_IGNORE}="1"', 'SYMLINK+="tiltd-', 'GROUP="dialout"'):
                self.assertIn(effect, rule_for(idVendor=vendor, idProduct=product))
        self.assertEqual(rule_for(idVendor="2341", idProduct="0043"), "", "an Uno is not ours")
        self.assertIn('GROUP="video"', rule_for(units="0x00a02d:0x000102"))

    def test_command_reference_is_current(self) -> None:
        self.assertEqual(
            (SOURCE / "docs/commands.md").read_text(),
            self.tiltd("reference", "markdown").stdout,
            "run: build/tiltd reference markdown > docs/commands.md",
        )


if __name__ == "__main__":
    unittest.main()
