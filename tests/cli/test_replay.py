"""`--record` and `detent replay`, in simulated time."""

import signal
import struct
import zlib
from pathlib import Path

from harness import ENDLESS, GREETER, SECONDS, SOAK, Case, read_until

ROOT = Path(__file__).resolve().parents[2]
ECHO = "10 INPUT A\n20 PRINT A * 2\n30 GOTO 10\n"


def blocks_of(recording):
    blocks, at = [], 8
    while at < len(recording):
        size = struct.unpack_from("<I", recording, at)[0]
        blocks.append(recording[at + 8:at + 8 + size])
        at += 8 + size
    return blocks


def sealed(blocks):
    return b"\x89DTR\1\0\0\0" + b"".join(
        struct.pack("<II", len(block), zlib.crc32(block)) + block for block in blocks)


class Replay(Case):
    def record(self, *arguments, **streams):
        self.detent("run", *arguments, "--record", "r", **streams)
        return self.read("r")

    def test_each_simulated_example_replays_to_the_same_outputs(self):
        examples = [path.parent for path in ROOT.glob("examples/*/io.json")
                    if any(path.parent.glob("*.dtest"))]
        self.assertGreater(len(examples), 1)
        for example in examples:
            with self.subTest(example.name):
                ran = self.detent("run", example, "--for", "3m", "--record", example.name,
                                  "--trace", "run.csv")
                self.assertEqual(self.detent("replay", example.name, "--trace", "again.csv"), ran)
                self.assertEqual(self.read("again.csv"), self.read("run.csv"))

    def test_what_is_traced_need_not_be_chosen_when_recording(self):
        self.write("s.v4", SECONDS)
        self.record("s.v4", "--for", "5s", "--set", "Z1=10")
        self.detent("run", "s.v4", "--for", "5s", "--set", "Z1=10", "--trace", "run.csv",
                    "--watch", "Z1")
        self.detent("replay", "r", "--trace", "again.csv", "--watch", "Z1")
        self.assertEqual(self.read("again.csv"), self.read("run.csv"))
        self.assertEqual(self.output("replay", "r", "--for", "2.5s", "--print", "Z1"), "12\n")

    def test_console_input_is_recorded_and_its_output_comes_again(self):
        self.write("e.bas", ECHO)
        self.write("typed", "4\n21\n")
        with open(self.folder / "typed") as typed:
            ran = self.output("run", "e.bas", "--record", "r", "--for", "2s", stdin=typed)
        self.assertIn("42", ran)
        self.assertEqual(self.output("replay", "r"), ran)

    def test_an_interrupted_run_replays_to_the_same_place(self):
        self.write("e.v4", ENDLESS)
        run = self.start("run", "e.v4", "--record", "r", "--print", "Z1")
        read_until(run.stderr.fileno(), b"started")
        while not (self.folder / "r").exists():
            self.assertIsNone(run.poll())
        run.send_signal(signal.SIGINT)
        count = self.finish(run)[0]
        out, err = self.detent("replay", "r", "--print", "Z1")
        self.assertEqual(out, count)
        self.assertRegex(err, r"Ended at \S+: interrupted")

    def test_readings_that_do_not_change_take_no_room(self):
        self.write("s.v4", SECONDS)
        self.write("log.csv", "time,heat\n" + "".join(f"{n},70\n" for n in range(5000)))
        self.write("io.json", """{"devices": {"log": {"driver": "csv", "file": "log.csv"}},
                                  "points": {"TEMP": {"device": "log", "address": "heat"}}}""")
        short = len(self.record(".", "--for", "1s"))
        self.assertLess(len(self.record(".", "--for", "5000s")), short + 200)

    def test_a_replay_that_differs_says_when(self):
        self.write("s.v4", SECONDS)
        blocks = blocks_of(self.record("s.v4", "--for", "3h", "--set", "Z2=119",
                                       "--trace", "t.csv", "--watch", "Z2"))
        # The write of 119 is the last one before the action "start".
        at = blocks[0].rindex(bytes([119]), 0, blocks[0].rindex(b"start\0"))
        self.write("forged", sealed([blocks[0][:at] + b"x" + blocks[0][at + 1:], *blocks[1:]]))
        out, err = self.detent("replay", "forged", "--print", "Z2", status=1)
        self.assertEqual(out, "120\n")
        self.assertRegex(err, r"forged: error: the replay diverged from the recorded run: "
                              r"they agree at 0:00:00, and not at 0:[1-5]\d:")
        self.assertEqual(err.count("diverged"), 1)
        self.write("commands", "goto end\n")
        with open(self.folder / "commands") as script:
            self.assertIn("diverged", self.detent("debug", "forged", stdin=script, status=1)[1])

    def test_what_a_crash_leaves_plays_as_far_as_it_goes(self):
        self.write("s.rcp", SOAK)
        whole = self.record("s.rcp")
        first = len(sealed(blocks_of(whole)[:1]))
        for name, left in (("short", whole[:-1]), ("header", whole[:first + 3]),
                           ("zeros", whole[:first] + bytes(500)),
                           ("torn", whole[:-9] + bytes(9))):
            with self.subTest(name):
                self.assertIn("warning: the recording breaks off at",
                              self.detent("replay", self.write(name, left))[1])

    def test_damage_is_an_error(self):
        self.write("s.rcp", SOAK)
        whole = self.record("s.rcp")
        for contents, message in (
                (whole[:-4] + b"\xff" + whole[-3:], "damaged after 0:00:00; its last"),
                (sealed([blocks_of(whole)[0] + b"\x1f"]), "its last 1 bytes are not played"),
                (whole[:100] + b"?" + whole[101:], "damaged or cut short before its run begins"),
                (whole[:4] + b"\2" + whole[5:], "format (2) is newer than this release"),
                (b"", "it is not a recording"), (SOAK, "it is not a recording")):
            with self.subTest(message):
                self.assertIn(message, self.errors("replay", self.write("bad", contents)))

    def test_nothing_of_value_is_written_over(self):
        self.write("g.dasm", GREETER)
        self.assertIn("it is an input", self.errors("run", "g.dasm", "--record", "g.dasm"))
        self.assertIn("--trace names it too",
                      self.errors("run", "g.dasm", "--record", "t.csv", "--trace", "./t.csv"))
        self.errors("run", "g.dasm", "--record", "r", "--set", "NONE=1", status=2)
        self.assertNotIn("r", self.files())
        first = self.record("g.dasm")
        self.record("g.dasm", "--for", "1s")
        self.assertIn("kept as r.2", self.detent("run", "g.dasm", "--record", "r")[1])
        self.assertEqual(self.read("r.1"), first)
        self.write("r.csv", first)
        self.assertIn("it is an input", self.errors("replay", "r.csv", "--trace", "r.csv"))

    def test_a_forgotten_name_costs_no_source(self):
        self.write("b.v4", SECONDS)
        sheet = "PROGRAM 3\n1,H,1700\n2,S,2.00\n"
        for option, name, text in [("--record", "a.rcp", SOAK), ("--record", "a.csv", sheet),
                                   ("--trace", "a.csv", sheet)]:
            self.assertIn("it is a source, so it is not overwritten",
                          self.errors("run", option, self.write(name, text), "b.v4", "--for", "1s"))
            self.assertEqual(self.read(name), text.encode())
        for _ in range(2):
            self.detent("run", "b.v4", "--for", "1s", "--record", "new.v4", "--trace", "new.csv")

    def test_other_commands_point_to_replay(self):
        self.record(self.write("g.dasm", GREETER))
        for command in (["run"], ["check"], ["dis"], ["asm", "-o", "g.dti"], ["run", "g.dasm"]):
            self.assertEqual(self.errors(*command, "r"),
                             "r: error: it is a recording; 'detent replay' runs it again\n")

    def test_a_recording_that_cannot_be_written_fails_the_run(self):
        self.write("s.rcp", SOAK)
        self.assertIn("cannot write it", self.errors("run", "s.rcp", "--record", "none/r"))
        self.assertIn("No space left", self.errors("run", "s.rcp", "--record", self.full_disk()))

    def test_a_stripped_run_keeps_no_source(self):
        self.write("s.rcp", "' the secret\n" + SOAK)
        self.assertIn(b"the secret", self.record("s.rcp"))
        self.assertNotIn(b"the secret", self.record("s.rcp", "--strip"))

    def test_the_first_format_still_replays(self):
        out, _ = self.detent("replay", ROOT / "tests/images/night-1.dtr", "--print", "ALARM")
        self.assertEqual(out, "81\n")
