"""BASIC's terminal on a real driver."""

import os
import signal
import subprocess
import time

from harness import read_until
from rig import PATIENCE, PlantCase, until


class Terminal(PlantCase):
    def open(self, **bindings):
        self.write("fan", "")
        self.write("door", "0\n")
        self.bind(devices={"board": {"driver": "sysfs", "path": ".", "poll_ms": 10}},
                  points={"EVENT[0]": {"device": "board", "address": "fan", "safe": 0},
                          "EVENT[8]": {"device": "board", "address": "door"}}, **bindings)
        return self.start("basic", "--io", "io.json", stdin=subprocess.PIPE, bufsize=0)

    def switch_on(self, **bindings):
        process = self.open(**bindings)
        process.stdin.write(b"SETPAR 36,1\n")
        until(lambda: self.read("fan"), b"1\n")
        return process

    def test_an_output_holds_through_edits_and_is_left_safe(self):
        process = self.open()
        process.stdin.write(b'SETPAR 36,1\n10 IF PARM(36)&256=0 THEN 10\n20 ?"open"\nRUN\n')
        until(lambda: self.read("fan"), b"1\n")
        self.write("door", "1\n")
        read_until(process.stdout.fileno(), b"open")
        until(lambda: self.read("fan"), b"1\n")
        self.finish(process)
        self.assertEqual(self.read("fan"), b"0\n")

    def test_a_signal_leaves_the_output_safe_and_none_suspends(self):
        for how in (signal.SIGTERM, signal.SIGUSR1, signal.SIGUSR2, signal.SIGXCPU):
            process = self.switch_on()
            process.send_signal(signal.SIGTSTP)
            process.send_signal(how)
            self.assertEqual(process.wait(PATIENCE), 0)
            self.assertEqual(self.read("fan"), b"0\n")

    def test_an_output_that_cannot_be_made_safe_fails_the_terminal(self):
        process = self.switch_on()
        (self.folder / "fan").unlink()
        self.assertIn("could not be made safe", self.finish(process, status=1)[1])

    def test_a_long_stall_can_be_acknowledged(self):
        process = self.switch_on(resume_within="1s")
        process.send_signal(signal.SIGSTOP)
        os.waitpid(process.pid, os.WUNTRACED)
        time.sleep(3.1)
        process.send_signal(signal.SIGCONT)
        read_until(process.stderr.fileno(), b"beyond 'resume_within'")
        until(lambda: self.read("fan"), b"0\n")
        process.stdin.write(b"DO ack\n")
        until(lambda: self.read("fan"), b"1\n")
        self.finish(process)
