"""Every fault comes with the link's counters and last messages, and /metrics has the counters."""

import re
import unittest

from harness import LabTest, Service, eventually, read_events


def link_metric(service: Service, name: str) -> float:
    (value,) = re.findall(rf"^tiltd_link_{name}_total (\S+)$", service.text("/metrics"), re.M)
    return float(value)


class FaultLogTest(LabTest):
    def test_a_run_logs_the_answer_that_brought_its_fault(self) -> None:
        run = self.run_tiny("run", "--fault", "estop", status=4)
        (end,) = read_events(run, "run_finished")
        link = end["link"]
        tripped = [each for each in link["received"] if "FAULT emergency-stop" in each["text"]]
        self.assertAlmostEqual(tripped[0]["time_s"], end["time_s"], delta=0.1)
        self.assertTrue(any(" drive: " in each["text"] for each in link["sent"]))
        self.assertEqual(link["counts"]["connections"], 1)
        lines = (run / "last-fault.txt").read_text().splitlines()
        self.assertEqual(lines[0], end["message"])
        self.assertEqual(len(lines), 2 + len(link["sent"]) + len(link["received"]))

    def test_a_cut_cable_shows_as_requests_that_go_unanswered(self) -> None:
        run = self.run_tiny("run", "--fault", "link-cut", "--set", "board.reply_timeout_s=2", status=4)
        (end,) = read_events(run, "run_finished")
        link = end["link"]
        self.assertGreaterEqual(link["sent"][-1]["time_s"], link["received"][-1]["time_s"])
        self.assertRegex(link["sent"][-1]["text"], r"and \d+ more until")
        self.assertTrue(any(each["text"].endswith(" arm") for each in link["sent"]))
        self.assertGreater(link["counts"]["retransmissions"], 10)
        self.assertEqual(link["counts"]["losses"], 1)

    def test_a_good_run_logs_no_messages(self) -> None:
        run = self.run_tiny("run")
        self.assertIsNone(read_events(run, "run_finished")[0]["link"])
        self.assertFalse((run / "last-fault.txt").exists())

    def test_calibrate_keeps_its_fault_at_home(self) -> None:
        strike = ["--set", "virtual.strike.estop=true", "--set", "virtual.strike.at_push=1"]
        done = self.tiltd("calibrate", "--rig", "virtual", "--dry-run", *strike, status=4)
        saved = self.home / ".local/state/tiltd/last-fault.txt"
        self.assertIn(str(saved), done.stderr)
        self.assertIn("FAULT emergency-stop", saved.read_text())

    def test_metrics_add_up_the_links_of_all_runs(self) -> None:
        service = self.serve()
        self.assertEqual(link_metric(service, "requests"), 0)
        for _ in range(2):
            service.await_end(service.submit(1))
        self.assertEqual(link_metric(service, "connections"), 2)
        self.assertGreater(link_metric(service, "requests"), 10)
        self.assertEqual(link_metric(service, "damaged_frames"), 0)

    def test_an_idle_service_logs_the_messages_before_an_unplug(self) -> None:
        (picture,) = self.run_tiny("still", "--open-loop", "0.001", status=1).glob("frames/*")
        (self.home / "rig.yaml").write_text(
            f"format: 1\nboard: {{port: {self.home}/mega, reply_timeout_s: 5}}\n"
            f"camera: {{kind: file, device: {picture}, max_age_ms: 1000}}\n"
        )
        mega = self.start("virtual-rig", "--port", "mega")
        eventually((self.home / "mega").exists)
        service = self.serve("--rig", "rig.yaml", camera=[])
        eventually(lambda: link_metric(service, "answers") > 10)
        mega.terminate()
        eventually(lambda: link_metric(service, "losses") == 1)
        eventually(lambda: re.search(r"Mega #\d+ status: done, ready", self.messages()))


if __name__ == "__main__":
    unittest.main()
