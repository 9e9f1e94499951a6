"""The service as its terminal commands see it: hand-over, queue, pause, stop and loans."""

import json
import signal
import socket
import stat
import subprocess
import time
import unittest

from harness import (
    ENDLESS,
    PATIENCE_S,
    SMALL_CAMERA,
    TINY_PLAN,
    LabTest,
    Service,
    eventually,
    read_events,
)


class ServiceTest(LabTest):
    def begun_run(self, service: Service) -> str:
        """The run under way, once it has finished a trial."""
        run = eventually(lambda: service.status()["run"])
        eventually(lambda: service.finished_trials(run["id"]))
        return str(run["id"])

    def test_run_is_handed_over_and_equals_one_made_alone(self) -> None:
        service = self.serve()
        options = ["--trials", "2", "--open-loop", "0.01", "--tag", "who=me"]
        result = self.json("run", "tiny.yaml", *options, "--seed", "1", "--out", "copy", status=1)
        self.assertEqual((result["trials"], result["directory"]), (2, "copy"))
        (served,) = service.runs.iterdir()
        names = [path.relative_to(served) for path in served.rglob("*") if path.is_file()]
        self.assertEqual(len(names), 6)  # Plan, rig, log, the empty maze and two failed frames.
        for name in names:
            self.assertEqual((served / name).read_bytes(), (self.home / "copy" / name).read_bytes())

        alone = self.run_tiny("alone", *options, status=1)
        self.assertEqual(read_events(alone, "step"), read_events(served, "step"))
        self.assertEqual(list(service.runs.iterdir()), [served], "--rig runs by itself")
        self.assertIn("overwrite", self.tiltd("run", "tiny.yaml", "--out", "copy", status=2).stderr)

    def test_run_and_its_copy_outlive_the_terminal(self) -> None:
        service = self.serve()
        follower = self.start("run", "tiny.yaml", "--trials", str(ENDLESS), "--out", "copy")
        run = self.begun_run(service)
        follower.send_signal(signal.SIGHUP)
        self.assertEqual(follower.wait(), -signal.SIGHUP)
        before = service.finished_trials(run)
        eventually(lambda: service.finished_trials(run) > before + 1)
        self.assertEqual(self.json("stop")["run"]["state"], "stopped")
        eventually(lambda: read_events(self.home / "copy", "run_finished"))
        self.assertEqual(read_events(self.home / "copy"), read_events(service.runs / run))

    def test_ctrl_c_stops_only_its_own_run(self) -> None:
        service = self.serve()
        first = self.start("run", "tiny.yaml", "--trials", str(ENDLESS), "--json")
        self.begun_run(service)
        second = self.start("run", "tiny.yaml", "--json")
        eventually(lambda: "Queued; the service is" in self.messages())
        second.send_signal(signal.SIGINT)
        self.assertEqual(second.wait(), 1)
        self.assertEqual((service.status()["state"], service.status()["queue"]), ("running", []))
        first.send_signal(signal.SIGINT)
        self.assertEqual(json.loads(first.communicate()[0])["end"], "stopped")
        self.assertEqual(len(list(service.runs.iterdir())), 1)

    def test_pause_holds_between_steps_with_the_coils_off(self) -> None:
        service = self.serve()
        service.submit(ENDLESS)
        run = self.begun_run(service)
        for _ in range(5):
            service.call("POST", "/resume")
            eventually(lambda: any(c["current_A"] for c in service.status()["rig"]["coils"]))
            status = self.json("pause")
            self.assertEqual([coil["current_A"] for coil in status["rig"]["coils"]], [0] * 6)
            self.assertEqual((status["state"], status["rig"]["coil_state"]), ("paused", "off"))
        events = read_events(service.runs / run)
        time.sleep(0.3)
        self.assertEqual(read_events(service.runs / run), events)
        self.assertEqual(events[-1]["reason"], "paused")
        before = service.finished_trials(run)
        self.tiltd("resume")
        eventually(lambda: service.finished_trials(run) > before)

    def test_a_fault_says_whether_the_mega_reported_zero_current(self) -> None:
        for fault, is_reported in (("camera-stall", True), ("link-cut", False)):
            options = ["--fault", fault, "--out", fault, *SMALL_CAMERA]
            done = self.tiltd("run", "tiny.yaml", *options, status=4)
            said = done.stdout + done.stderr
            self.assertEqual("coils are off" in said, is_reported, said)
            self.assertEqual("unconfirmed" in said, not is_reported, said)
            self.assertEqual(read_events(self.home / fault)[-1]["coils_off"], is_reported)

    def test_clear_claims_nothing_of_coils_that_it_has_not_asked_about(self) -> None:
        done = self.tiltd("clear")
        self.assertNotIn("coils are off", done.stdout + done.stderr)

    def test_stop_holds_the_queue_until_resume(self) -> None:
        service = self.serve()
        stopped, held = service.submit(ENDLESS), service.submit(1)
        self.begun_run(service)
        self.assertEqual(self.json("stop")["state"], "idle")
        self.assertEqual(service.await_end(service.submit(1))["succeeded"], 1)
        self.assertEqual([(j["id"], j["held"]) for j in service.status()["queue"]], [(held, True)])
        self.tiltd("resume")
        self.assertEqual(service.await_end(held)["state"], "completed")
        self.assertIn("no trials left", self.tiltd("resume", held, status=2).stderr)

        before = service.finished_trials(stopped)
        follower = self.start("run", "--resume", service.runs / stopped, "--json")
        eventually(lambda: service.finished_trials(stopped) > before)
        self.tiltd("stop")
        result = json.loads(follower.communicate()[0])
        self.assertEqual(result["trials"], service.finished_trials(stopped))

    def test_a_fault_ends_the_run_and_holds_the_queue(self) -> None:
        service = self.serve()
        service.call("POST", "/pause")
        follower = self.start("run", "tiny.yaml", "--fault", "estop")
        eventually(lambda: service.status()["queue"])
        service.submit(1)
        service.call("POST", "/resume")
        self.assertEqual(follower.wait(), 4)
        status = service.status()
        self.assertEqual((status["run"]["state"], status["queue"][0]["held"]), ("fault", True))

    def test_a_loan_needs_an_idle_rig_and_ends_with_its_connection(self) -> None:
        service = self.serve()
        service.submit(ENDLESS)
        self.begun_run(service)
        self.assertIn("busy", self.tiltd("flash", "--port", "absent", status=4).stderr)
        self.tiltd("stop")
        with socket.socket(socket.AF_UNIX) as borrower:
            borrower.connect(self.environment["TILTD_SOCKET"])
            borrower.sendall(b"POST /api/v1/loan?to=jog HTTP/1.0\r\n\r\n")
            self.assertIn(b" 200 ", borrower.recv(4096))
            waiting = service.submit(1)
            time.sleep(0.3)
            status = service.status()
            self.assertEqual((status["state"], status["queue"][0]["id"]), ("lent", waiting))
        self.assertEqual(service.await_end(waiting)["succeeded"], 1)

    def test_a_real_rig_is_never_swapped_for_the_services_virtual_one(self) -> None:
        self.serve()
        (self.home / "real.yaml").write_text("format: 1\n")
        self.environment["TILTD_RIG"] = "real.yaml"
        self.assertIn("virtual rig", self.tiltd("run", "tiny.yaml", status=4).stderr)

    def test_needs_no_setup_and_admits_no_second_service(self) -> None:
        del self.environment["TILTD_SOCKET"]
        self.environment["HOME"] = str(self.home / ("long" * 30))  # Too long for an address.
        self.serve()
        self.assertEqual(self.json("status")["state"], "idle")
        (path,) = self.home.rglob("control.sock")
        self.assertEqual(stat.S_IMODE(path.stat().st_mode), 0o660)
        self.assertIn("already", self.tiltd("serve", status=2).stderr)
        self.assertIn("keeps its runs", self.tiltd("serve", "--socket", "other", status=2).stderr)

    def test_bad_options_and_a_missing_service_are_told_apart(self) -> None:
        for command in ("status", "pause", "resume", "stop"):
            self.assertIn("no service is running", self.tiltd(command, status=4).stderr)
        for address in ("localhost", "localhost:99999", "localhost:80x", ""):
            self.assertIn("HOST:PORT", self.tiltd("serve", "--listen", address, status=2).stderr)
        taken = f"127.0.0.1:{self.serve().port}"
        elsewhere = ["--socket", "tiny.yaml", "--runs", "other"]
        self.assertIn("in use", self.tiltd("serve", "--listen", taken, *elsewhere, status=2).stderr)
        self.tiltd("serve", "--listen", "127.0.0.1:0", *elsewhere, status=2)
        self.assertEqual((self.home / "tiny.yaml").read_text(), TINY_PLAN)

    def test_tells_systemd_that_it_is_ready_alive_and_stopping(self) -> None:
        self.environment["NOTIFY_SOCKET"] = str(self.home / "notify")
        systemd = self.enterContext(socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM))
        systemd.bind(self.environment["NOTIFY_SOCKET"])
        systemd.settimeout(PATIENCE_S)
        process = self.start("serve", "--listen", "127.0.0.1:0", *SMALL_CAMERA)
        self.assertEqual(systemd.recv(256), b"READY=1")
        self.tiltd("status")
        for _ in range(2):
            self.assertEqual(systemd.recv(256), b"WATCHDOG=1\nSTATUS=idle")
        process.terminate()
        eventually(lambda: systemd.recv(256) == b"STOPPING=1")
        self.assertEqual(process.wait(), 0)

    @unittest.skipIf(subprocess.call(["unshare", "--mount", "true"]), "needs a mount namespace")
    def test_logs_to_the_journal_when_systemd_connects_it(self) -> None:
        journal = self.enterContext(socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM))
        journal.bind(str(self.home / "journal"))
        journal.settimeout(PATIENCE_S)
        # In a /run of its own, the journal's socket is ours.
        script = (
            "mount -t tmpfs none /run && mkdir -p /run/systemd/journal && "
            'ln -s "$PWD/journal" /run/systemd/journal/socket && '
            'JOURNAL_STREAM=$(stat -c %d:%i messages.txt) exec "$@"'
        )
        self.program = ["unshare", "--mount", "sh", "-c", script, "sh", *self.program]
        self.serve()
        entry = journal.recv(4096).decode()
        self.assertIn("MESSAGE=serving the VIRTUAL rig", entry)
        self.assertIn("PRIORITY=6", entry)
        self.assertEqual(self.messages(), "")


if __name__ == "__main__":
    unittest.main()
