"""What a real plant does after a short outage, and after a long one."""

import os
import signal
import struct
import time
import zlib

from rig import PlantCase, newest_save

FAN = "PROGRAM 1\n1 T 2.00\n2 E 0.1\n3 S 2.00\n"


class Outages(PlantCase):
    def setUp(self):
        super().setUp()
        self.write("p.rcp", FAN)
        self.write("fan", "")
        self.write("beat", "")
        self.bind(devices={"board": {"driver": "sysfs", "path": "."}},
                  points={"EVENT[0]": {"device": "board", "address": "fan", "safe": 0},
                          "heartbeat": {"device": "board", "address": "beat"}})
        run = self.control(".", "--do", "start recipe 1", state="kept")
        run.until(lambda: self.read("fan"), b"1\n")
        run.expect("FG.step", "3")
        run.stop()
        self.assertEqual(self.read("fan"), b"0\n")

    def age(self, seconds):
        """Makes both copies seem that much older."""
        for path in (self.folder / "kept").glob("state.[01]"):
            copy = bytearray(path.read_bytes())
            saved_at, = struct.unpack_from("<q", copy, 24)
            struct.pack_into("<q", copy, 24, saved_at - seconds * 10**6)
            struct.pack_into("<I", copy, 12, zlib.crc32(copy[16:]))
            path.write_bytes(copy)

    def test_after_a_short_one_it_goes_on(self):
        self.age(120)
        run = self.control(".", state="kept")
        run.until(lambda: self.read("fan"), b"1\n")
        self.assertEqual(run.get("ALARM"), "96")
        run.stop()

    def test_after_a_long_one_it_waits_even_through_another_restart(self):
        self.age(301)
        for reason in ("beyond 'resume_within'", "never acknowledged"):
            self.write("fan", "1\n")
            run = self.control(".", state="kept")
            run.says(reason)
            run.until(lambda: self.read("fan"), b"0\n")
            run.ask("force EVENT[0] on")
            left = run.get("MASTER_TIMER")
            goal = newest_save(self.folder / "kept") + 4
            run.until(lambda: newest_save(self.folder / "kept") >= goal)
            self.assertEqual(run.ask("get FG.state FG.step MASTER_TIMER").split(),
                             ["running", "3", left])
            self.assertIn("time: 0:00:00\noutputs: safe: after a long outage", run.ask("status"))
            self.assertNotIn(b"1", self.read("fan") + self.read("beat"))
            run.kill()
        run = self.control(".", state="kept")
        self.detent("ctl", "--state", "kept", "ack")
        run.until(lambda: self.read("fan"), b"1\n")
        run.until(lambda: float(run.get("MASTER_TIMER")) < float(left))
        run.stop()
        run = self.control(".", state="kept")
        run.until(lambda: self.read("fan"), b"1\n")
        run.stop()

    def test_the_command_line_can_acknowledge(self):
        self.age(301)
        run = self.control(".", "--do", "ack", state="kept")
        run.until(lambda: self.read("fan"), b"1\n")
        run.stop()

    def test_the_limit_is_a_setting(self):
        self.age(3600)
        self.write("io.json", self.read("io.json").replace(b"{", b'{"resume_within": "2h", ', 1))
        run = self.control(".", state="kept")
        run.until(lambda: self.read("fan"), b"1\n")
        run.stop()

    def test_a_long_stall_is_an_outage_too(self):
        self.write("io.json", self.read("io.json").replace(b"{", b'{"resume_within": "1s", ', 1))
        run = self.control(".", "--do", "start recipe 1")
        run.until(lambda: self.read("fan"), b"1\n")
        run.process.send_signal(signal.SIGSTOP)
        os.waitpid(run.process.pid, os.WUNTRACED)
        time.sleep(3.1)
        run.process.send_signal(signal.SIGCONT)
        run.says("beyond 'resume_within'")
        run.until(lambda: self.read("fan"), b"0\n")
        run.ask("ack")
        run.until(lambda: self.read("fan"), b"1\n")
        run.stop()
