"""Standard input and output as the console port."""

import os
import re
import signal
import subprocess

from harness import CHATTER, DOOR, ENDLESS, GREETER, NOTE, SECONDS, Case, read_until


class Output(Case):
    def test_only_the_console_reaches_standard_output_and_unchanged(self):
        self.assertEqual(self.output("run", self.write("a.dasm", GREETER)), "hi # \x1b[K\r\nbye")

    def test_printed_value_starts_its_own_line(self):
        out = self.output("run", self.write("a.dasm", GREETER), "--print", "MAIN.state")
        self.assertTrue(out.endswith("bye\nstopped\n"))

    def test_closed_pipe_ends_a_program_that_prints_for_ever(self):
        self.assertIn("Broken pipe",
                      self.errors("run", self.write("a.dasm", CHATTER), stdout=self.closed_pipe()))


class Input(Case):
    def wiretap(self, *arguments, **streams):
        if "DETENT_WIRETAP" not in os.environ:
            self.skipTest("the linker cannot build the wiretap")
        return self.start("run", *arguments, "--quiet", program=os.environ["DETENT_WIRETAP"],
                          **streams)

    def deliveries(self, data, *arguments):
        with open(self.folder / self.write("input", data), "rb") as stream:
            err = self.finish(self.wiretap(*arguments, stdin=stream))[1]
        return [(int(time), bytes.fromhex(piece))
                for time, piece in re.findall(r"delivered (\d+) (\w+)", err)]

    def test_file_arrives_a_line_at_a_time(self):
        self.write("a.v4", SECONDS)
        self.assertEqual(self.deliveries(b"a\r\nb\rc\n\0d", "a.v4", "--for=1m"),
                         [(100000, b"a\r\n"), (200000, b"b\r"), (300000, b"c\n"), (400000, b"\0d")])

    def test_long_data_arrives_whole_in_small_pieces(self):
        data = bytes(range(32, 256)) * 50
        pieces = [piece for _, piece in self.deliveries(data, self.write("a.rcp", DOOR))]
        self.assertEqual(b"".join(pieces), data)
        self.assertLessEqual(max(map(len, pieces)), 64)

    def test_image_without_a_console_leaves_the_input_alone(self):
        with open(self.folder / self.write("input", "data\n"), "rb") as stream:
            self.detent("run", self.write("a.dasm", NOTE), "--for=1m", stdin=stream)
            self.assertEqual(stream.read(), b"data\n")

    def test_idle_pipe_or_terminal_does_not_hold_up_the_run(self):
        self.write("a.rcp", DOOR)
        for idle in [self.pipe()[0], self.terminal()[1]]:
            for options in [[], ["--for", "1h"]]:
                out = self.output("run", "a.rcp", "--print=FG.step", *options, stdin=idle)
                self.assertEqual(out, "2\n")

    def test_data_that_comes_late_is_still_delivered(self):
        process = self.wiretap(self.write("a.v4", ENDLESS), stdin=subprocess.PIPE)
        for word in [b"one\n", b"two\n"]:
            os.write(process.stdin.fileno(), word)
            read_until(process.stderr.fileno(), word.hex().encode())
        process.send_signal(signal.SIGINT)
        self.finish(process)
