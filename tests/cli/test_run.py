"""`run`: its options, when it ends, the timeline, progress and Ctrl-C."""

import os
import re
import signal

from harness import (DOOR, ENDLESS, NOTE, PLAYBACK, POLL, SECONDS, SOAK, SUM, WIRE, Case,
                     read_until)


class Options(Case):
    def test_set_then_start_then_print(self):
        self.write("a.v4", SUM)
        out, err = self.detent("run", "a.v4", "--set", "z1=0xFFFF", "--set=CARBON=0.8", "--quiet",
                               "--set", "EVENT[8]=on", "--print", "Z0", "--print", "carbon",
                               "--print", "EVENT[8]", "--print", "FG.state", "-O0")
        self.assertEqual((out, err), ("1\n0.8\non\nstopped\n", ""))

    def test_do_replaces_the_default_start(self):
        self.write("a.v4", SUM + "PROGRAM 2\n1 ST Z3 009\n")
        self.assertEqual(self.output("run", "a.v4", "--do", "start background 2", "--print", "Z0",
                                     "--print", "Z3"), "0\n9\n")

    def test_text_needs_no_quotes_and_is_printed_safely(self):
        self.write("a.dasm", NOTE)
        for setting, shown in [("a b=c", "a b=c"), ('"x\\ty"', "x\\ty"), ("\x1b[2J", "\\x1B[2J")]:
            out, err = self.detent("run", "a.dasm", f"--set=WORDS={setting}", "--print", "WORDS")
            self.assertEqual(out, shown + "\n")
            self.assertIn(shown, err)

    def test_bindings_come_from_the_folder_or_from_io(self):
        self.write("cell/door.rcp", DOOR)
        self.write("cell/io.json", WIRE)
        for inputs, setpoint in [(["cell"], "900"), (["cell/door.rcp"], "0"),
                                 (["cell/door.rcp", "--io", "cell/io.json"], "900"),
                                 (["cell", "--io", self.write("none.json", "{}")], "0")]:
            self.assertEqual(self.output("run", *inputs, "--for=1m", "--print", "TEMP_SP"),
                             setpoint + "\n")

    def test_devices_answer_the_last_output(self):
        self.write("cell/a.rcp", "PROGRAM 1\n1 E 0.1\n2 A 01\n")
        self.write("cell/io.json", WIRE)
        self.assertEqual(self.output("run", "cell", "--print", "EVENT[8]"), "on\n")

    def test_failed_print_is_an_error(self):
        self.assertIn("Broken pipe", self.errors("run", self.write("a.v4", SUM), "--print", "Z0",
                                                 stdout=self.closed_pipe()))


class Endings(Case):
    def last_line(self, *arguments):
        return self.detent("run", *arguments)[1].splitlines()[-1]

    def test_for_is_exact(self):
        out, err = self.detent("run", self.write("a.v4", SECONDS), "--for=10.5s", "--print=Z1")
        self.assertEqual(out, "10\n")
        self.assertTrue(err.endswith("Ended at 0:00:10: the time is up.\n"))
        self.write("b.v4", SUM)
        self.assertEqual(self.output("run", "b.v4", "--for=0s", "--print=Z0"), "0\n")

    def test_for_outlasts_the_programs_and_ends_endless_ones(self):
        for source in [SUM, ENDLESS]:
            self.assertEqual(self.last_line(self.write("a.v4", source), "--for", "5m"),
                             "Ended at 0:05:00: the time is up.")

    def test_stopped_program(self):
        self.assertEqual(self.last_line(self.write("a.v4", SUM)),
                         "Ended at 0:00:00: no program can go on.")

    def test_standing_alarm(self):
        self.assertEqual(self.last_line(self.write("a.rcp", SOAK)),
                         "Ended at 2:00:00: no program can go on. Alarm 1 is not acknowledged.")

    def test_long_soak_is_not_given_up_on(self):
        self.write("a.rcp", "PROGRAM 1\n1 S 40.00\n2 S 40.00\n3 S 40.00\n4 S 40.00\n5 S 40.00\n")
        self.assertEqual(self.last_line("a.rcp"), "Ended at 200:00:00: no program can go on.")

    def test_wait_that_nothing_can_end(self):
        self.assertIn("waits for an input that nothing will change",
                      self.last_line(self.write("a.rcp", DOOR)))

    def play_door(self, hours):
        self.write("cell/a.rcp", DOOR)
        self.write("cell/log.csv", f"time,door\n0,off\n{hours}h,on\n")
        self.write("cell/io.json", """{"devices": {"log": {"driver": "csv", "file": "log.csv"}},
            "points": {"EVENT[8]": {"device": "log", "address": "door"}}}""")

    def test_wait_goes_on_while_a_device_has_work(self):
        self.play_door(hours=167)
        self.assertEqual(self.last_line("cell"), "Ended at 167:00:00: no program can go on.")

    def test_wait_is_given_up_after_seven_days(self):
        self.play_door(hours=169)
        self.assertRegex(self.last_line("cell"), "^Ended at 168:00:00: gave up after 7 days")
        self.assertIn("warning: gave up", self.last_line("cell", "--quiet"))

    def test_polling_is_not_moving(self):
        self.write("a.rcp", "PROGRAM 1\n1 I 60\n2 h 1700\n3 B 04.01\n4 A 02\n")
        self.assertRegex(self.last_line("a.rcp"), r"^Ended at 168:0\d:\d\d: gave up")

    def test_signal_ends_an_endless_loop_in_good_order(self):
        self.write("a.v4", ENDLESS)
        for number in [signal.SIGINT, signal.SIGTERM]:
            for options in [[], ["--trace", "t.csv", "--watch", "Z2"]]:
                screen, line = self.terminal()
                process = self.start("run", "a.v4", "--print", "Z2", *options, stderr=line)
                read_until(screen, b"Ctrl-C")
                process.send_signal(number)
                self.assertEqual(self.finish(process)[0], "7\n")
                read_until(screen, b": interrupted.")
            self.assertRegex(self.read("t.csv"), rb"\Atime,Z2\n0,0\n0,7\n[0-9.]+,7\n\Z")

    def test_closed_timeline_ends_an_endless_run(self):
        self.detent("run", self.write("a.rcp", "PROGRAM 1\n1 S 1.00\n2 J 0\n"), status=1,
                    stderr=self.closed_pipe())


class Timeline(Case):
    def timeline(self, *arguments):
        return self.errors("run", *arguments, status=0)

    def test_columns_line_up_under_the_heading(self):
        self.write("a.rcp", SOAK)
        text = self.timeline("a.rcp", "--set=TEMP=1699.7", "--set=CARBON=.8")
        heading, *rows, _ = text.splitlines()
        self.assertRegex(heading, r"^ +time +task +program +step +what it does +\w+ +\w+$")

        def cell(row, name):
            return row[:heading.index(name) + len(name)].split()[-1]

        for row in rows:
            self.assertEqual((cell(row, "TEMP"), cell(row, "CARBON")), ("1700", "0.80"))
            self.assertEqual(len(row), len(heading))
        steps = {(cell(row, "time"), cell(row, "step")) for row in rows}
        self.assertLessEqual({("0:00:00", "1"), ("0:00:00", "3"), ("2:00:00", "4")}, steps)
        self.assertRegex(rows[-1], r"^  2:00:00  FG +recipe 3 +5  \*\*\* ALARM 1")

    def test_polling_is_shown_once_and_counted(self):
        text = self.timeline(self.write("a.rcp", POLL), "--for", "1h")
        self.assertLess(len(text.splitlines()), 8)
        self.assertRegex(text, r"repeated steps not shown: \d{4,}")

    def test_end_of_polling_is_shown(self):
        self.write("cell/a.rcp", POLL)
        self.write("cell/io.json", PLAYBACK)
        self.write("cell/log.csv", "time,heat\n0,70\n10m,1750\n")
        branches = re.findall(r"(\S+)  FG +recipe 1 +2 ", self.timeline("cell"))
        self.assertEqual(branches, ["0:00:00", "0:10:00"])

    def test_each_pass_of_a_slow_cycle_is_shown(self):
        text = self.timeline(self.write("a.rcp", "PROGRAM 1\n1 S 1.00\n2 J 0\n"), "--for=3h30m")
        self.assertEqual(set(re.findall(r"(\d):00:00  FG +recipe 1 +1 ", text)), set("0123"))

    def test_fault_names_its_line_and_does_not_flood(self):
        self.write("a.v4", "PROGRAM 1\n1 IN Z1\n2 DV Z1 Z0\n3 BR UN 001\n")
        text = self.timeline("a.v4", "--for", "1m")
        self.assertRegex(text, r"\*\*\* FAULT: .*zero.* \(a\.v4:3\)")
        self.assertEqual(text.count("FAULT"), 1)
        self.assertRegex(text, r"repeated faults not shown: \d{4,}")
        self.assertIn("(line 3)", self.timeline("a.v4", "--for", "1s", "--strip"))

    def test_file_name_cannot_work_the_terminal(self):
        text = self.timeline(self.write("\x1b[2J.v4", "PROGRAM 1\n1 DV Z1 Z0\n"))
        self.assertIn("(\\x1B[2J.v4:2)", text)

    def test_alarms_are_coloured_only_on_a_terminal_that_wants_it(self):
        self.write("a.rcp", SOAK)
        self.assertNotRegex(self.timeline("a.rcp"), "[\x1b\r]")
        for refusal in ["", "1"]:
            screen, line = self.terminal()
            self.detent("run", "a.rcp", stderr=line,
                        env={**os.environ, "TERM": "xterm", "NO_COLOR": refusal})
            self.assertEqual(b"\x1b[1;31m" in read_until(screen, b"Ended"), refusal == "")

    def test_progress_shows_on_a_terminal_and_is_erased(self):
        screen, line = self.terminal()
        process = self.start("run", self.write("a.v4", ENDLESS), "--for", "9000000d", stderr=line)
        self.assertRegex(read_until(screen, b"Ctrl-C"),
                         rb"\rRunning: \d+:\d\d:\d\d of 216000000:00:00 \(\d+%\)")
        process.send_signal(signal.SIGINT)
        self.finish(process)
        self.assertRegex(read_until(screen, b"interrupted"), rb"\r {40,}\rEnded at ")
