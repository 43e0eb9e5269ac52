"""`detent ctl`, and how a run keeps real time."""

import csv
import datetime
import os
import signal
import socket
import stat
import time

from harness import SOAK
from rig import PANEL, PATIENCE, TICKER, PlantCase, until


class Operator(PlantCase):
    def test_actions(self):
        run = self.control(self.write("p.rcp", SOAK), "--realtime", state="kept")

        def ctl(*words):
            return self.output("ctl", "--state", "kept", *words)

        self.assertEqual(stat.S_IMODE(run.socket.stat().st_mode), 0o600)
        run.expect("FG.step", "3")
        self.assertEqual(ctl("hold", "foreground"), "")
        ctl("set", "Z0", "-5")
        ctl("set", "Z1=0x10")
        ctl("force", "TEMP", "1234.5")
        ctl("set", "TEMP", "7")
        ctl("set", "ALARM", "12")
        self.assertEqual(ctl("get", "Z0", "z1", "TEMP"), "-5\n16\n1234.5\n")
        status = ctl("status").splitlines()
        for line in ("FG.state: held", "FG.step: 3", "ALARM: 12", "forced TEMP: 1234.5"):
            self.assertIn(line, status)
        ctl("release", "IN_C")
        ctl("ack")
        ctl("resume foreground")
        self.assertEqual(ctl("get", "TEMP", "ALARM", "FG.state"), "7\n0\nrunning\n")
        self.assertNotIn("forced", ctl("status"))
        self.assertIn("operator: force TEMP 1234.5", run.log())

        for words, message in [("get TEMPP", "did you mean 'TEMP'"), ("set Z0", "expected a value"),
                               ("set Z0 1e9", "out of range"), ("force", "expected a tag"),
                               ("start recipe 9", "no such recipe"), ("dance", "the actions are"),
                               ("set FG.step 2", "cannot change"), ("get\nZ0", "one line")]:
            self.assertIn(message, self.errors("ctl", "--state", "kept", words, status=2))
        run.stop()
        self.assertFalse(run.socket.exists())
        self.assertIn("no controller answers", self.errors("ctl", "--state", "kept", "status"))

    def test_a_strategys_spaced_names_and_errors(self):
        program = "INTEGER: PART COUNT\nINTEGER: N\nCHART POWERUP\nDO DIVIDE: 1, N, N\n"
        run = self.control(self.write("p.cyr", program), "--realtime", state="kept")
        run.until(lambda: "CONTROLLER.error: 36" in run.ask("status"))
        self.detent("ctl", "--state", "kept", "set", "PART COUNT", "7")
        self.assertEqual(self.output("ctl", "--state", "kept", "get", "PART COUNT", "N"), "7\n0\n")
        run.stop()

    def test_a_lone_run_is_found_and_two_are_not_guessed_between(self):
        self.write("p.dasm", PANEL)
        private = {"env": {**os.environ, "XDG_RUNTIME_DIR": str(self.folder)}}

        def start(word):
            process = self.start("run", "p.dasm", "--realtime", "--set", word, **private)
            until(lambda: self.start("ctl", "status", "--socket",
                                     f"detent/{process.pid}.socket").wait(), 0)
            return process

        self.assertIn("no controller was found", self.errors("ctl", "status", **private))
        first = start("WORD=1")
        self.assertEqual(self.output("ctl", "get", "WORD", **private), "1\n")
        start("WORD=2")
        self.assertIn("several controllers", self.errors("ctl", "status", **private))
        first.kill()
        first.wait()
        self.assertEqual(self.output("ctl", "get", "WORD", **private), "2\n")

    def test_a_socket_replaces_no_file_and_no_living_socket(self):
        run = self.control(self.write("p.dasm", PANEL), "--realtime")
        for path in ("p.dasm", run.socket):
            self.assertIn("cannot listen",
                          self.errors("run", "p.dasm", "--realtime", "--socket", path))
        self.assertEqual(self.read("p.dasm").decode(), PANEL)
        self.assertEqual(run.get("WORD"), "0")
        run.stop()

    def test_a_long_path_is_no_obstacle(self):
        kept = "k" * 150
        process = self.start("run", self.write("p.dasm", PANEL), "--realtime", "--state", kept)
        until(lambda: self.start("ctl", "status", "--state", kept).wait(), 0)
        process.terminate()
        self.finish(process)


class Time(PlantCase):
    def test_it_never_runs_ahead_of_the_clock(self):
        began = time.monotonic()
        _, log = self.detent("run", self.write("p.dasm", TICKER), "--realtime", "--for", "1s",
                             "--socket", "s")
        self.assertGreaterEqual(time.monotonic() - began, 1)
        self.assertIn("Ended at 0:00:01: the time is up", log)

    def test_a_stall_is_skipped_and_counted(self):
        run = self.control(self.write("p.dasm", TICKER), "--realtime", "--trace", "t.csv")
        run.passes("TICKS", 3)
        run.process.send_signal(signal.SIGSTOP)
        os.waitpid(run.process.pid, os.WUNTRACED)
        time.sleep(0.6)
        run.process.send_signal(signal.SIGCONT)
        run.passes("TICKS", 3)
        self.assertRegex(run.ask("status"), "overruns: [1-9]")
        run.stop()
        rows = [(float(row[0]), int(row[1]))
                for row in list(csv.reader(self.read("t.csv").decode().splitlines()))[2:-1]]
        gaps = [later[0] - earlier[0] for earlier, later in zip(rows, rows[1:])]
        self.assertEqual([row[1] for row in rows], list(range(1, len(rows) + 1)))
        self.assertGreater(max(gaps), 0.5)
        self.assertGreater(min(gaps), 0.00999)

    def test_the_calendar_is_local_time_and_its_steps_leave_timers_alone(self):
        program = """INTEGER: HOUR
TIMER: LEFT
CHART POWERUP
    MOVE: 1000, LEFT
BLOCK LOOK
    GET HOURS: HOUR
    DELAY (MSEC): 10
    GOTO LOOK
"""
        # A zone whose clock reads 05:00 now, and whose summer time begins two seconds later.
        now = datetime.datetime.now(datetime.timezone.utc)
        west = (now.hour - 5) * 3600 + now.minute * 60 + now.second
        day = (now - datetime.timedelta(seconds=west)).timetuple().tm_yday - 1
        offset = f"{'-' if west < 0 else ''}{datetime.timedelta(seconds=abs(west))}"
        zone = f"AAA{offset}BBB,{day}/5:00:02,{day}/12"
        run = self.control(self.write("p.cyr", program), "--realtime",
                           env={**os.environ, "TZ": zone})
        run.expect("HOUR", "6")
        self.assertGreater(float(run.get("LEFT")), 1000 - 2 * PATIENCE)
        run.stop()

    def test_systemd_hears_of_the_start_the_scan_and_the_stop(self):
        with socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM) as systemd:
            systemd.bind(str(self.folder / "notify"))
            systemd.settimeout(PATIENCE)
            run = self.control(self.write("p.dasm", PANEL), "--realtime",
                               env={**os.environ, "NOTIFY_SOCKET": str(self.folder / "notify")})
            self.assertEqual(systemd.recv(99), b"READY=1")
            self.assertEqual([systemd.recv(99), systemd.recv(99)], [b"WATCHDOG=1"] * 2)
            run.process.terminate()
            while (message := systemd.recv(99)) == b"WATCHDOG=1":
                pass
            self.assertEqual(message, b"STOPPING=1")
            self.finish(run.process)
