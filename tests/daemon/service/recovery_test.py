"""After a stop, a fault or a crash, the service says what happened and names one next step."""

import os
import shlex
import shutil
import unittest
from concurrent.futures import ThreadPoolExecutor

from harness import ENDLESS, LabTest, Service, eventually, read_events


class RecoveryTest(LabTest):
    def take_next_step(self, service: Service) -> str:
        """As a user would, by typing what the status says."""
        command = service.status()["next_step"]["command"]
        self.assertIn(
            f"Next:  {command}", self.tiltd("status", status=self.expected(service)).stdout
        )
        return self.tiltd(*shlex.split(command)[1:]).stdout

    def expected(self, service: Service) -> int:
        return 4 if service.status()["state"] == "fault" else 0

    def test_resume_after_stop_names_the_command_that_goes_on(self) -> None:
        service = self.serve()
        run = service.submit(ENDLESS)
        eventually(lambda: service.finished_trials(run))
        self.assertIn("tiny was stopped with", self.json("stop")["message"])
        self.assertIn(f"only when it is named: tiltd resume {run}", self.tiltd("resume").stdout)
        self.assertEqual(service.status()["state"], "idle")
        before = service.finished_trials(run)
        self.take_next_step(service)
        eventually(lambda: service.finished_trials(run) > before)
        self.assertIsNone(service.status()["next_step"])

    def test_a_stop_that_comes_while_a_run_is_checked_holds_that_run(self) -> None:
        rig = self.home / "rig.yaml"
        settings = "format: 1\nkind: virtual\n"
        rig.write_text(settings)
        service = self.serve("--rig", "rig.yaml")
        # The check reads the rig file again, and a pipe keeps it waiting.
        rig.unlink()
        os.mkfifo(rig)
        with ThreadPoolExecutor() as others:
            submitted = others.submit(service.submit, 1)
            with open(rig, "w") as pipe:
                service.call("POST", "/stop")
                rig.unlink()
                rig.write_text(settings)
                pipe.write(settings)
            run = submitted.result()
        (job,) = service.status()["queue"]
        self.assertEqual((job["id"], job["held"]), (run, True))
        self.tiltd("resume", run)
        self.assertEqual(service.await_end(run)["succeeded"], 1)

    def test_an_emergency_stop_shows_as_a_fault_until_it_is_cleared(self) -> None:
        service = self.serve()
        said = self.tiltd("run", "tiny.yaml", "--trials", "2", "--fault", "estop", status=4).stdout
        self.assertIn("Next:  tiltd clear", said)
        status = service.status()
        self.assertEqual((status["state"], status["rig"]["latched"]), ("fault", True))
        self.assertIn("the emergency stop was pressed", status["message"])
        self.assertIn("Next:  tiltd resume", self.take_next_step(service))
        self.assertEqual(service.status()["state"], "idle")
        self.assertNotIn("clear", service.status()["message"])
        self.take_next_step(service)
        self.assertEqual(service.await_end(status["run"]["id"])["succeeded"], 2)
        eventually(lambda: service.status()["state"] == "idle")
        self.assertIsNone(service.status()["next_step"])

    def test_the_run_that_a_lost_mega_broke_goes_on_first_unless_it_is_skipped(self) -> None:
        service = self.serve()
        for skips in (False, True):
            service.call("POST", "/pause")
            broken, later = service.submit(1, faults=["link-cut"]), service.submit(1)
            service.call("POST", "/resume")
            self.assertEqual(service.await_end(broken)["state"], "fault")
            self.assertEqual([job["id"] for job in service.status()["queue"]], [broken, later])
            if skips:
                self.tiltd("resume", "--skip")
            else:
                self.take_next_step(service)
            service.await_end(later)
            self.assertEqual(service.finished_trials(broken), 0 if skips else 1)

    def test_a_crash_is_named_and_the_queue_keeps_its_new_order(self) -> None:
        service = self.serve()
        run, first, second, third = (service.submit(ENDLESS) for _ in range(4))
        eventually(lambda: service.finished_trials(run))
        service.call("POST", f"/queue/{third}", {"position": 0})
        service.call("POST", f"/queue/{first}", {"position": 99})
        service.process.kill()
        service.process.wait()
        status = self.serve().status()
        self.assertEqual([job["id"] for job in status["queue"]], [run, third, second, first])
        self.assertIn("crashed or was killed, which interrupted the run of tiny", status["message"])
        self.assertEqual(status["next_step"]["command"], "tiltd resume")

    def test_a_running_runs_folder_that_goes_is_a_fault_even_in_a_pause(self) -> None:
        service = self.serve()
        run = service.submit(ENDLESS)
        eventually(lambda: service.finished_trials(run))
        self.tiltd("pause")
        shutil.rmtree(service.runs / run)
        eventually(lambda: service.status()["state"] == "fault")
        self.assertIn("was moved or deleted while it ran", service.status()["message"])
        self.assertEqual((service.status()["queue"], list(service.runs.iterdir())), ([], []))

    def test_the_service_follows_a_runs_folder_that_is_moved_or_deleted(self) -> None:
        service = self.serve()
        run = service.submit(ENDLESS)
        eventually(lambda: service.finished_trials(run))
        waiting = service.submit(1)
        away = service.runs.rename(self.home / "archive")
        eventually(lambda: service.status()["state"] == "fault")
        self.assertIn("has been moved or deleted", service.status()["warning"])
        self.assertEqual(read_events(away / run)[-1]["end"], "fault")
        away.rename(service.runs)
        self.assertEqual([each["id"] for each in service.call("GET", "/runs")["runs"]], [run])

        shutil.rmtree(service.runs)
        service.call("POST", "/resume")
        self.assertEqual(service.await_end(waiting)["succeeded"], 1)
        self.assertEqual([each["id"] for each in service.call("GET", "/runs")["runs"]], [waiting])
        self.assertEqual(service.status()["warning"], "")


if __name__ == "__main__":
    unittest.main()
