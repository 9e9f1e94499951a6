"""The service with a FireWire camera that comes and goes, through the real libdc1394."""

import os
import unittest

from harness import BUILD, LabTest, eventually


class CameraTest(LabTest):
    def setUp(self) -> None:
        super().setUp()
        (self.home / "rig.yaml").write_text(
            f"format: 1\nboard: {{port: {self.home}/mega, reply_timeout_s: 5}}\n"
            "camera: {format7_mode: 1, fps: 15, max_age_ms: 1000}\n"  # It gets a fixed mode.
        )
        self.start("virtual-rig", "--port", "mega")
        eventually((self.home / "mega").exists)
        self.environment |= {
            "TILTD_RIG": str(self.home / "rig.yaml"),
            "LD_PRELOAD": str(BUILD / "stand_in_firewire.so"),
            "STAND_IN_ORDERS": str(self.home),
            "ASAN_OPTIONS": "verify_asan_link_order=0",
        }
        self.service = self.serve(camera=[])
        self.await_frames()

    def await_state(self, state: str) -> None:
        eventually(lambda: self.service.status()["state"] == state)

    def await_frames(self) -> None:
        self.await_state("idle")
        for _ in range(3):
            last = self.service.call("GET", "/live")["sequence"]
            eventually(lambda: self.service.call("GET", "/live")["sequence"] != last)

    def firewire_buffers(self) -> int:
        with open(f"/proc/{self.service.process.pid}/maps") as maps:
            return maps.read().count("/dev/fw")

    def test_a_camera_that_reboots_behind_a_valid_descriptor_is_opened_again(self) -> None:
        for order in ("silence", "interruption"):
            (self.home / order).touch()
        self.await_state("fault")
        self.assertIn("no frame", self.tiltd("status", status=4).stdout)
        os.remove(self.home / "silence")
        self.await_frames()
        self.assertEqual(self.firewire_buffers(), 1)

    def test_an_unplugged_camera_is_opened_again_when_it_is_back(self) -> None:
        (self.home / "unplugged").touch()
        self.await_state("fault")
        os.remove(self.home / "unplugged")
        self.await_frames()
        self.assertEqual(self.firewire_buffers(), 1)


if __name__ == "__main__":
    unittest.main()
