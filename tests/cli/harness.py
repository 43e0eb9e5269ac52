"""Runs the real `detent` program, which $DETENT names, in a fresh folder for each test."""

import os
import select
import subprocess
import tempfile
import time
import unittest
from pathlib import Path

DETENT = os.path.abspath(os.environ["DETENT"])
PATIENCE = 120  # seconds; only a hang reaches it

# Two hours at heat, then a call for the operator.
SOAK = "PROGRAM 3\n1 H 1700\n2 C 0.80\n3 S 2.00\n4 H 1500\n5 A 01\n"
# Asks without end whether the furnace is hot.
POLL = "PROGRAM 1\n1 h 1700\n2 B 03.01\n3 A 02\n"
# Waits for an input.
DOOR = "PROGRAM 1\n1 E 0.1\n2 E 8.1\n3 H 900\n"
SUM = "PROGRAM 1\n1 AD Z0 Z1\n2 AD Z0 002\n"
# Counts in Z1 once a second.
SECONDS = "PROGRAM 1\n1 DL UN 001\n2 IN Z1\n3 BR UN 001\n"
ENDLESS = "PROGRAM 1\n1 ST Z2 007\n2 IN Z1\n3 BR UN 002\n"
TYPO = "PROGRAM 1\n1 IN Z1\n2 ST ZG 001\n"

WIRE = """{"devices": {"link": {"driver": "wire"}},
 "points": {"EVENT[0]": {"device": "link", "address": "in"},
            "EVENT[8]": {"device": "link", "address": "out"}}}"""
PLAYBACK = """{"devices": {"log": {"driver": "csv", "file": "log.csv"}},
 "points": {"TEMP": {"device": "log", "address": "heat"}}}"""

# Puts the text in WORDS on the timeline.
NOTE = """.register COUNT i32
.text WORDS 40 tag
.task MAIN main
.tag MAIN.state name member state MAIN
.routine main
    service note, WORDS
    stop
"""
GREETER = r""".port aux
.port console
.task MAIN main
.tag MAIN.state name member state MAIN
.routine main
    service print, console, "hi # \x1B[K\r\n"
    service print, aux, "oth"
    service print, console, "bye"
    stop
"""
# Prints 26 MB a second, for ever.
CHATTER = """.port console
.task MAIN main
.routine main
again:
    service print, console, "abcdefghijklmnopqrstuvwxyz"
    spend 1, again
"""


def read_until(descriptor, wanted):
    """Reads a pipe or terminal until `wanted` has come, and returns all that did."""
    seen = b""
    deadline = time.monotonic() + PATIENCE
    while wanted not in seen:
        ready = select.select([descriptor], [], [], max(0, deadline - time.monotonic()))[0]
        more = os.read(descriptor, 4096) if ready else b""
        if not more:
            raise AssertionError(f"{wanted!r} never came; got {seen[-2000:]!r}")
        seen += more
    return seen


class Case(unittest.TestCase):
    def setUp(self):
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.folder = Path(folder.name)

    def write(self, name, contents):
        path = self.folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(contents if isinstance(contents, bytes) else contents.encode())
        return name

    def read(self, name):
        return (self.folder / name).read_bytes()

    def files(self):
        return sorted(path.name for path in self.folder.iterdir())

    def start(self, *arguments, program=DETENT, **streams):
        streams = {"stdin": subprocess.DEVNULL, "stdout": subprocess.PIPE,
                   "stderr": subprocess.PIPE, **streams}
        process = subprocess.Popen([program, *arguments], cwd=self.folder, **streams)
        self.addCleanup(process.__exit__, None, None, None)
        self.addCleanup(process.kill)
        return process

    def finish(self, process, status=0):
        """Returns standard output and standard error, once the exit status has been checked."""
        out, err = ((data or b"").decode() for data in process.communicate(timeout=PATIENCE))
        self.assertEqual(process.returncode, status, out + err)
        # A sanitizer's report also ends in status 1.
        self.assertNotRegex(err, "Sanitizer|runtime error")
        return out, err

    def detent(self, *arguments, status=0, **streams):
        return self.finish(self.start(*arguments, **streams), status)

    def output(self, *arguments, **streams):
        return self.detent(*arguments, **streams)[0]

    def errors(self, *arguments, status=1, **streams):
        out, err = self.detent(*arguments, status=status, **streams)
        self.assertEqual(out, "")
        return err

    def pipe(self):
        ends = os.pipe()
        for end in ends:
            self.addCleanup(os.close, end)
        return ends

    def terminal(self):
        ends = os.openpty()
        for end in ends:
            self.addCleanup(os.close, end)
        return ends

    def closed_pipe(self):
        reader, writer = os.pipe()
        os.close(reader)
        self.addCleanup(os.close, writer)
        return writer

    def full_disk(self):
        if not os.path.exists("/dev/full"):
            self.skipTest("this system has no /dev/full")
        return "/dev/full"
