"""History files: their size limit, and kills, stalls and full disks."""

import csv
import os
import resource
import signal
from pathlib import Path

from rig import PlantCase, until

COUNT = """Periodic file: 1, interval=10ms
    Row: "=TITLE"
Loop: 1, interval=10ms
Module: M
Expression:
    n = n + 1
Histper: Data=n, Periodic file=1
Histevt: Data=n, Status=odd, Event file=1
Expression:
    odd = 1
"""


class History(PlantCase):
    def arguments(self, port="periodic1", title="TITLE", **keys):
        ports = {port: {"driver": "history", "path": "log.csv", **keys}}
        return self.write("a.icon", COUNT.replace("TITLE", title)), "--io", self.bind(ports=ports)

    def simulate(self, duration, **keys):
        self.detent("run", *self.arguments(**keys), "--for", duration)

    def rows(self, name="log.csv"):
        return list(csv.reader(self.read(name).decode().splitlines()))

    def numbers(self, name="log.csv", column=1):
        return [int(row[column]) for row in self.rows(name)[1:]]

    def writer_of(self, run):
        pid = run.process.pid
        return int(Path(f"/proc/{pid}/task/{pid}/children").read_text())

    def test_a_simulation_writes_every_row_and_keeps_to_the_limit(self):
        self.simulate("10s", max_bytes=10000, keep=3)
        names = ["log.2.csv", "log.1.csv", "log.csv"]
        self.assertEqual(sum((self.numbers(name) for name in names), []), list(range(1, 1001)))
        self.simulate("10s", max_bytes=10000, keep=3)
        self.assertEqual([name for name in self.files() if "log" in name],
                         ["log.1.csv", "log.2.csv", "log.3.csv", "log.csv"])
        for name in names:
            self.assertLessEqual(len(self.read(name)), 10000)
            self.assertEqual(self.rows(name)[0], ["time", "'=TITLE"])

    def test_no_older_file_is_dropped_while_there_is_a_gap(self):
        self.write("log.3.csv", "the oldest")
        self.simulate("10s", max_bytes=10000, keep=3)
        self.assertEqual(self.numbers("log.2.csv")[0], 1)
        self.assertEqual(self.read("log.3.csv"), b"the oldest")

    def test_a_torn_row_is_dropped_and_other_columns_get_a_new_file(self):
        self.simulate("20ms")
        self.write("log.csv", self.read("log.csv") + b"2026-01-01 00:00:00.0")
        self.simulate("20ms")
        self.assertEqual(self.numbers(), [1, 2, 1, 2])
        self.simulate("10ms", title="OTHER")
        self.assertEqual(self.rows(), [["time", "'=OTHER"], ["2026-01-01 00:00:00.000", "1"]])
        self.assertEqual(self.numbers("log.1.csv"), [1, 2, 1, 2])

    def test_a_file_that_cannot_be_had_refuses_the_start(self):
        os.mkfifo(self.folder / "pipe")
        for path, why in [("none/log.csv", "No such file"), ("pipe", "not a plain file")]:
            self.assertIn(why, self.errors("run", *self.arguments(path=path), "--for", "1s"))

    def test_a_stalled_disk_holds_no_scan_and_a_kill_loses_no_row(self):
        run = self.control(*self.arguments("event1"), "--realtime")
        writer = self.writer_of(run)
        until(lambda: os.getsid(writer), writer)  # by then it has let go of the run's output
        os.kill(writer, signal.SIGSTOP)
        try:
            run.passes("M.n", 20)
            done = int(run.get("M.n"))
            run.kill()
            self.assertLess(len(self.rows()), done - 10)
        finally:
            os.kill(writer, signal.SIGCONT)
        until(lambda: len(self.rows()) >= done - 1)
        self.assertEqual(self.numbers(column=2)[:done - 2], list(range(2, done)))

    def test_a_writer_that_is_killed_is_replaced(self):
        run = self.control(*self.arguments(), "--realtime")
        writer = self.writer_of(run)
        until(lambda: len(self.rows()) > 1)
        self.assertEqual(Path(f"/proc/{writer}/comm").read_text(), "history-writer\n")
        (self.folder / "log.csv").rename(self.folder / "taken.csv")
        os.kill(writer, signal.SIGKILL)
        run.says("the process that writes them has ended")
        run.says("is back")
        run.passes("M.n", 3)
        done = int(run.get("M.n"))
        run.stop()
        self.assertEqual(self.rows()[0], ["time", "'=TITLE"])
        self.assertGreaterEqual(self.numbers()[-1], done)

    def test_a_simulation_that_loses_rows_fails(self):
        def limit():
            resource.setrlimit(resource.RLIMIT_FSIZE, (1000, 1000))

        self.assertIn("rows are lost",
                      self.errors("run", *self.arguments(), "--for", "1s", preexec_fn=limit))

    def test_a_full_disk_is_reported_and_leaves_whole_rows(self):
        run = self.control(*self.arguments(), "--realtime")
        resource.prlimit(self.writer_of(run), resource.RLIMIT_FSIZE, (1000, 1000))
        run.says("rows are lost")
        (self.folder / "log.csv").rename(self.folder / "taken.csv")
        run.says("is back")
        run.stop()
        self.assertTrue(self.read("taken.csv").endswith(b"\n"))
        self.assertGreater(self.numbers()[0], self.numbers("taken.csv")[-1])
