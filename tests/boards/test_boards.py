"""The firmware, under QEMU. $BUILD names the host's build folder, which holds one for each board."""

import os
import subprocess
import unittest
from pathlib import Path

from emulator import MACHINES, Emulator

BUILD = Path(os.environ["BUILD"])


def firmware(board, name, argument="-"):
    return Emulator(board, BUILD / "boards" / board / f"{name}.elf", argument)


class Traces(unittest.TestCase):
    def compare(self, subject, boards, least_lines, *landmarks):
        expected = subprocess.check_output([BUILD / "tests/boards/trace", subject])
        self.assertGreater(expected.count(b"\n"), least_lines)
        for landmark in [b"\nend of trace: no error\n", *landmarks]:
            self.assertTrue(landmark in expected, landmark)
        for board in boards:
            with self.subTest(board), firmware(board, "tests/boards/trace", subject) as emulator:
                emulator.go()
                trace = emulator.expect(b"end of trace", "console") + emulator.expect(b"\n", "console")
                for number, (theirs, ours) in enumerate(zip(trace.split(b"\n"), expected.split(b"\n"))):
                    self.assertEqual(theirs, ours, f"line {number + 1}")
                self.assertEqual(len(trace), len(expected))

    def test_recipe_and_logic(self):
        self.compare("carburize", MACHINES, 40000, b"soak for 8:00", b" alarm 1 ")

    def test_cyrano(self):
        self.compare("exercise", MACHINES, 2000, b" fault 20 ", b" fault 24 ", b" sent 0 ")

    def test_basic(self):
        self.compare("ticket", ["mps2-an386"], 1000, b"Highest")


class Mps2(unittest.TestCase):
    """QEMU has this board's LEDs, but not its buttons."""

    def test_recipe_lights_the_lamp(self):
        with firmware("mps2-an386", "examples/firmware/carburize") as board:
            board.go()
            board.expect(b"set temperature to 1550")
            self.assertEqual(board.word(0x40028000), 1)

    def test_uart_answers(self):
        with firmware("mps2-an386", "examples/firmware/button") as board:
            board.go()
            self.assertEqual(board.expect(b"\n"), b"0 presses\r\n")
            board.send(b"?")
            self.assertEqual(board.expect(b"\n"), b"0 presses\r\n")


def set_button(board, level):
    board.probe(f"set_irq_in /machine/unattached/device[9] unnamed-gpio-in 0 {level}")  # PB0


def lamp(board):
    return board.word(0x40025000 + (1 << 2))  # PF0


def press(board):
    for level in [1, 0]:
        set_button(board, level)
        board.wait_until(lambda: lamp(board) == level)


class Stellaris(unittest.TestCase):
    def test_pin_drives_pin_and_the_count_outlasts_power_cuts(self):
        with firmware("lm3s6965", "examples/firmware/button") as board:
            board.go()
            self.assertEqual(board.expect(b"\n"), b"0 presses\r\n")
            self.assertEqual(lamp(board), 0)
            for _ in range(3):
                press(board)
            board.send(b"?")
            self.assertEqual(board.expect(b"\n"), b"3 presses\r\n")
            board.await_saves(3)
            board.wait_until(lambda: self.stop_between_saves(board))
            kept = board.cut_power()
        half = len(kept) // 2
        for damaged, count in [([], 3), ([40], 3), ([half + 40], 3), ([40, half + 40], 0)]:
            with self.subTest(damaged), firmware("lm3s6965", "examples/firmware/button") as board:
                contents = bytearray(kept)
                for offset in damaged:
                    contents[offset] ^= 1
                board.write(board.symbols["kept_start"], contents)
                board.go()
                self.assertEqual(board.expect(b"\n"), b"%d presses\r\n" % count)

    @staticmethod
    def stop_between_saves(board):
        """Damage to one slot is survived only if the other was not being written."""
        kept = board.cut_power()
        for slot in [kept, kept[len(kept) // 2:]]:
            value = 2166136261
            for byte in slot[4:12 + int.from_bytes(slot[8:12], "little")]:
                value = (value ^ byte) * 16777619 % 2**32
            if value != int.from_bytes(slot[:4], "little"):
                board.go()
                return False
        return True

    def test_recipe_waits_for_an_operator_and_resumes(self):
        with firmware("lm3s6965", "examples/firmware/carburize") as board:
            board.go()
            board.expect(b"set temperature to 1550")
            self.assertEqual(lamp(board), 1)
            board.await_saves(2)
            kept = board.cut_power()
        with firmware("lm3s6965", "examples/firmware/carburize") as board:
            board.write(board.symbols["kept_start"], kept)
            board.go()
            self.assertEqual(board.expect(b"\n"), b"press the button to go on\r\n")
            self.assertEqual(lamp(board), 0)
            set_button(board, 1)
            self.assertNotIn(b"carbon", board.expect(b"power"))  # that is the first step
            board.wait_until(lambda: lamp(board) == 1)

    def start_mishap(self, choice):
        board = firmware("lm3s6965", "tests/boards/mishaps").__enter__()
        self.addCleanup(board.__exit__)
        board.go()
        board.expect(b"?")
        board.send(choice)
        return board

    def test_a_failed_start_says_why_and_leaves_outputs_off(self):
        for choice, message in {
            b"i": b"the image: it is truncated",
            b"f": b"cyrano: it needs a family that is not built in",
            b"t": b"KNOB: unknown name",
            b"p": b"BUTTON: the board has no such pin",
            b"d": b"BUTTON: it is not a digital point of that direction",
            b"m": b"RAM: not enough memory",
            b"a": b"dance: ",
        }.items():
            with self.subTest(message):
                board = self.start_mishap(choice)
                board.expect(b"halted: ")
                self.assertIn(message, board.expect(b"\n"))
                self.assertEqual(lamp(board), 1)  # it is active low

    def test_a_processor_fault_turns_outputs_off(self):
        board = self.start_mishap(b"c")
        board.expect(b"presses")
        set_button(board, 1)
        board.expect(b"halted: the processor: it had a fault")
        self.assertEqual(lamp(board), 1)

    def test_falling_behind_is_told_and_survived(self):
        board = self.start_mishap(b"l")
        board.expect(b"presses")
        set_button(board, 1)
        board.wait_until(lambda: lamp(board) == 0)
        board.expect(b"fell behind")
        board.send(b"?")
        board.expect(b"1 presses")

    def test_a_failed_save_is_told(self):
        self.start_mishap(b"s").expect(b"saving: not enough memory")
