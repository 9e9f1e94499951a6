"""The service on the code path of a real rig: the emulated Mega on a terminal, and a still picture."""

import os
import shutil
import signal
import subprocess
import unittest

from harness import TILTD, TINY_PLAN, LabTest, Service, eventually, read_events

SERVICE_USER, MEMBER, STRANGER, PORT_GROUP = 61001, 61002, 61003, 61004
SWEEP = ["sweep", "tiny.yaml", "--vary", "open-loop=40,41", "--out", "sweep"]


class RealRigTest(LabTest):
    def setUp(self) -> None:
        super().setUp()
        # Its tile never moves, so a push goes on and on.
        (picture,) = self.run_tiny("still", "--open-loop", "0.001", status=1).glob("frames/*")
        (self.home / "rig.yaml").write_text(
            f"format: 1\nboard: {{port: {self.home}/mega, reply_timeout_s: 5}}\n"
            f"camera: {{kind: file, device: {picture}, max_age_ms: 1000}}\n"
            "control: {stall_s: 50, load_settle_s: 0.1}\n"
        )
        self.environment["TILTD_RIG"] = str(self.home / "rig.yaml")

    def plug_in(self) -> "subprocess.Popen[str]":
        mega = self.start("virtual-rig", "--port", "mega")
        eventually((self.home / "mega").exists)
        return mega

    def start_pushing(self, service: Service) -> None:
        def is_pushing() -> bool:
            status = service.status()
            # A busy machine may trip the Mega by itself.
            if status["rig"]["latched"]:
                service.call("POST", "/clear")
            elif status["rig"]["connected"] and any(job["held"] for job in status["queue"]):
                service.code("POST", "/api/v1/resume")
            elif status["state"] == "idle" and status["rig"]["connected"] and not status["queue"]:
                service.submit(1)
            return any(abs(coil["current_A"]) > 2 for coil in status["rig"]["coils"])

        eventually(is_pushing)

    def await_connection(self, service: Service) -> None:
        eventually(lambda: (now := service.status())["rig"]["connected"] and now["state"] == "idle")

    def test_connects_late_lends_latches_and_clears(self) -> None:
        service = self.serve(camera=[])
        eventually(lambda: service.status()["state"] == "fault")
        self.assertFalse(self.json("status", status=4)["virtual"])
        self.assertFalse(self.json("run", "tiny.yaml", status=4)["virtual"])
        self.plug_in()
        self.await_connection(service)
        eventually(lambda: service.call("GET", "/live")["image"])

        self.tiltd("doctor", "--port", "mega")
        self.assertIn("lent the rig to 'tiltd doctor'", self.messages())
        self.await_connection(service)

        run = service.submit(1)
        eventually(
            lambda: service.status()["rig"]["coils"][0]["current_A"]
            or service.status()["rig"]["latched"]
        )  # A busy machine may trip it by itself.
        service.process.send_signal(signal.SIGKILL)
        service.process.wait()
        service = self.serve(camera=[])
        eventually(lambda: service.status()["rig"]["latched"])
        self.assertFalse(any(coil["current_A"] for coil in service.status()["rig"]["coils"]))
        self.assertIn(service.call("GET", f"/runs/{run}")["state"], ("interrupted", "fault"))
        self.assertEqual(service.status()["next_step"]["action"], "clear")
        for resume in (["resume"], ["resume", run]):
            self.assertIn("tiltd clear", self.tiltd(*resume, status=4).stderr)
        self.assertIn("Next:  tiltd resume", self.tiltd("clear").stdout)
        status = self.json("status")
        self.assertEqual((status["state"], [job["id"] for job in status["queue"]]), ("idle", [run]))

    def test_a_run_goes_on_once_its_lost_mega_is_back(self) -> None:
        mega = self.plug_in()
        service = self.serve(camera=[])
        self.start_pushing(service)
        run = service.status()["run"]["id"]
        later = service.submit(1)
        mega.terminate()
        mega.wait()
        eventually(lambda: (service.status()["next_step"] or {}).get("action") == "doctor")
        self.assertIn("nothing is lost", self.tiltd("resume", status=4).stderr)
        self.assertIn("nothing is lost", self.tiltd("resume", "--skip", status=4).stderr)
        self.assertEqual([job["id"] for job in service.status()["queue"]], [run, later])
        self.plug_in()
        self.await_connection(service)
        self.assertIn("the rig is ready again", service.status()["message"])
        before = len(read_events(service.runs / run, "run_resumed"))
        self.tiltd("resume")
        eventually(lambda: len(read_events(service.runs / run, "run_resumed")) > before)

    def test_says_which_colour_goes_where_and_what_must_come_out(self) -> None:
        self.plug_in()
        service = self.serve(camera=[])
        self.await_connection(service)
        (self.home / "other.yaml").write_text(TINY_PLAN.replace("#R...#", "#.BR.#"))
        terminal = self.start("run", "other.yaml")
        status = eventually(lambda: (now := service.status())["loading"] and now)
        self.assertEqual(status["loading"], {"red": 1, "blue": 1, "remove": 1, "tiles": 2})
        self.assertIn("1 red to place, 1 blue to place, 1 to take out", status["message"])
        marks = service.call("GET", "/live")["loading"]
        self.assertEqual([(t["x"], t["colour"]) for t in marks["place"]], [(2, "B"), (3, "R")])
        self.assertEqual([(t["x"], t["y"]) for t in marks["remove"]], [(1, 1)])
        self.tiltd("stop")
        self.assertIn("put 1 red at (3,1); put 1 blue at (2,1)", terminal.communicate()[0])

    def test_stop_reaches_a_borrower(self) -> None:
        self.plug_in()
        service = self.serve(camera=[])
        borrower = self.start(*SWEEP, "--rig", "rig.yaml")
        eventually(lambda: list(self.home.glob("sweep/*/events.jsonl")))
        self.assertEqual(service.status()["state"], "lent")
        self.assertNotEqual(self.json("stop")["state"], "lent")
        borrower.wait()
        (log,) = self.home.glob("sweep/*/events.jsonl")
        self.assertEqual(read_events(log.parent, "run_finished")[0]["end"], "stopped")
        self.await_connection(service)

    def test_pause_fails_while_a_borrower_has_the_rig(self) -> None:
        self.plug_in()
        service = self.serve(camera=[])
        self.start(*SWEEP, "--rig", "rig.yaml")
        eventually(lambda: service.status()["state"] == "lent")
        self.assertIn("tiltd stop", self.tiltd("pause", status=4).stderr)
        rig = self.json("stop")["rig"]
        self.assertEqual((rig["coil_state"], rig["connected"]), ("off", True))

    def test_a_virtual_service_does_not_vouch_for_a_borrowers_real_coils(self) -> None:
        self.plug_in()
        service = self.serve("--rig", "virtual")
        self.start(*SWEEP)
        eventually(lambda: service.status()["state"] == "lent")
        self.assertIn("unconfirmed", self.tiltd("stop", status=4).stderr)

    def test_stop_answers_with_the_megas_report_of_zero_current(self) -> None:
        self.plug_in()
        service = self.serve(camera=[])
        self.start_pushing(service)
        status = service.call("POST", "/stop")
        self.assertEqual([coil["current_A"] for coil in status["rig"]["coils"]], [0] * 6)
        self.assertEqual(status["rig"]["coil_state"], "off")
        self.assertIn("the coils are off", status["message"])

    def test_nothing_says_off_or_shows_a_current_while_the_mega_is_silent(self) -> None:
        mega = self.plug_in()
        service = self.serve(camera=[])
        self.start_pushing(service)
        mega.send_signal(signal.SIGSTOP)
        for command in ("stop", "pause", "status"):
            done = self.tiltd(command, status=4)
            self.assertIn("unconfirmed", done.stdout + done.stderr)
            self.assertNotRegex(done.stdout + done.stderr, r"coils (are )?off|\d A")
        self.assertNotIn("tiltd_coil_current_amperes{", service.text("/metrics"))
        self.assertEqual(service.code("POST", "/api/v1/stop"), 503)
        service.process.terminate()
        service.process.wait()
        self.assertIn("ended; zero current is unconfirmed", self.messages())

    def test_clear_needs_no_service(self) -> None:
        self.tiltd("clear", status=4)
        self.plug_in()
        self.assertEqual(self.json("clear"), {"latched": False})

    def become(self, user: int, *groups: int) -> None:
        listed = f"--groups={','.join(map(str, groups))}" if groups else "--clear-groups"
        self.program = [
            "setpriv",
            f"--reuid={user}",
            f"--regid={user}",
            listed,
            self.home / "tiltd",
        ]

    # From a field report: a daemon could open its port only with dialout as its primary group.
    @unittest.skipUnless(os.geteuid() == 0, "only root can act as other users")
    def test_supplementary_groups_suffice_and_denied_is_not_missing(self) -> None:
        for program in (TILTD, TILTD.parent / "tiltd_media.so"):
            shutil.copy(program, self.home)
        self.home.chmod(0o777)
        self.plug_in()
        os.chown(self.home / "mega", 0, PORT_GROUP)
        os.chmod(self.home / "mega", 0o660)

        self.become(SERVICE_USER)
        denied = self.tiltd("clear", status=4).stderr
        missing = self.tiltd("clear", "--port", "absent", status=4).stderr
        self.assertIn("group", denied)
        self.assertNotIn("group", missing)

        self.become(SERVICE_USER, PORT_GROUP)
        self.await_connection(self.serve(camera=[]))
        self.become(MEMBER, SERVICE_USER)
        self.assertEqual(self.json("stop")["state"], "idle")
        self.become(STRANGER)
        for command in (["stop"], ["run", "tiny.yaml"]):
            self.assertIn("permission denied", self.tiltd(*command, status=4).stderr)


if __name__ == "__main__":
    unittest.main()
