"""`detent basic`, through a pty and through pipes. Each test waits for output, never for time."""

import os
import signal
import subprocess
import termios
import unittest

from harness import PATIENCE, SECONDS, SOAK, Case, read_until

needs_libedit = unittest.skipUnless(os.environ.get("DETENT_HAS_LIBEDIT") == "true", "no libedit")

UP, LEFT, DELETE, ESCAPE = "\x1b[A", "\x1b[D", "\x1b[3~", "\x1b"
BREAK, CTRL_D, CTRL_S, CTRL_BACKSLASH = "\x03", "\x04", "\x13", "\x1c"
LOOPS = '10 FOR I=1 TO 3:GOSUB 100:NEXT I\n20 PRINT "done";S:END\n100 STOP:S=S+I:RETURN\n'


class Piped(Case):
    def converse(self, typed, *inputs):
        """Returns the lines of output other than prompts."""
        self.write("typed", typed)
        with open(self.folder / "typed", "rb") as keys:
            out, self.complaints = self.detent("basic", *inputs, stdin=keys)
        return [line for line in out.split("\r\n")[:-1] if line not in ("Ok", "PEDIT")]

    def check(self, typed, expected, *inputs):
        self.assertEqual(self.converse(typed, *inputs), expected)


class Lines(Piped):
    def test_each_command_is_answered_but_no_numbered_line(self):
        self.write("typed", "10 A=1\r\n\r\nRUN\r\n?A;")
        with open(self.folder / "typed", "rb") as keys:
            self.assertEqual(self.output("basic", stdin=keys), "Ok\r\nOk\r\n 1\r\nOk\r\n")

    def test_lines_are_sorted_replaced_and_deleted(self):
        self.check("30 C=3\n10 A=1\n20 B=2\n10 a = 4\n30\n30\nLIST\n",
                   ["Deleted 30 C=3", "UNDEFINED LINE", "10 a = 4", "20 B=2"])

    def test_list_takes_ranges(self):
        for command, lines in {"LIST 20": "2", "list 15-30": "23", "LIST -20": "12", "LIST20-": "23",
                               "LIST (10, 20)": "12", "LIST 99999": ""}.items():
            self.check(f"10 REM\n20 REM\n30 REM\n{command}\n", [f"{n}0 REM" for n in lines])
        self.assertRegex(self.converse("LIST 1 2\n")[0], "^SYNTAX")

    def test_a_mistake_leaves_the_old_line(self):
        shown = self.converse('10 A=1\n10 A=(2\n10 A="x"\n0 A=1\n10000 A=1\nNEW 10\nNEWW\n'
                              f'10 REM {"x" * 5000}\nLIST\n')
        self.assertEqual(shown[:3], ["SYNTAX: expected ')' before the end of the line",
                                     "    10 A=(2", "           ^"])
        self.assertRegex(shown[3], "^TYPE MISMATCH")
        self.assertEqual(sum(line.startswith("SYNTAX") for line in shown), 6)
        self.assertEqual(shown[-1], "10 A=1")

    def test_xeq_keeps_variables_and_run_does_not(self):
        self.check("10 A=A+1\n20 ? A\nRUN\nXEQ\nXEQ\nRUN\nRUN 20\n", [" 1", " 2", " 3", " 1", " 0"])

    def test_new_clears_and_new_star_keeps_variables(self):
        self.check('10 REM\nA=5:B$="x":C(3)=7:BSAVE 9,4\nNEW*\nLIST\n?A;B$;C(3)\nNEW\n?A;B$;C(3);BGET(9)\n',
                   [" 5x 7", " 0 0 4"])

    def test_memories_outlast_the_lines_that_use_them(self):
        self.check("DIM M(2,3):M(2,3)=6\nPOKE 5,7:SETPAR 9000,8:DBA 0,4,2:DSET 0,1,9:PUT 0,2\n10 REM\n"
                   "DSET 0,1,0:GET 0,2\n?M(2,3);PEEK(5);PARM(9000);DPARM(0,1)\n?M(3,3)\n",
                   [" 6 7 8 9", "MATH"])

    def test_arrays_have_the_sizes_that_run_gives_them(self):
        self.check("10 A(20)=1:B(10,10)=2:?A(20);B(10,10):B(11,0)=1\n20 DIM A(20)\nRUN\n",
                   [" 1 2", "MATH at Line 10"])

    def test_an_immediate_line_can_loop_and_use_the_program(self):
        self.check('10 DEF FNS(X)=X*X:DATA 5\n20 ?FNS(I);:RETURN\nFOR I=1 TO 3:GOSUB 20:NEXT:READ A:?A\n',
                   [" 1 4 9 5"])
        self.assertEqual(self.converse("DATA 1\n")[0], "SYNTAX: DATA needs a line number")

    def test_input_takes_the_next_line_and_no_more(self):
        self.check("10 INPUT A,B$:?A*2;B$\nRUN\n21\nx\n?A\nRUN\n",
                   ["? ?  42x", " 21", "? ", "Stop at Line 10"])

    def test_block_guards_the_program(self):
        shown = self.converse("10 BLOCK\nRUN\n20 END\n10\nNEW\nEDIT 10\nBUNLOCK\n30 END\nLIST\n")
        self.assertEqual([line[:21] for line in shown],
                         ["The program is locked"] * 4 + ["10 BLOCK", "30 END"])

    def test_a_sleeper_hears_only_lines_for_all(self):
        self.check("SLEEP\n10 A=1\n@20 ?B\n@B=2\n@XEQ\n@LIST\n@AWAKE 2\nB=3\n@AWAKE 1\nLIST\n?B\n",
                   ["20 ?B", " 2"])
        self.assertIn("@AWAKE 1", self.complaints)


class Continuing(Piped):
    def test_cont_keeps_loops_and_calls_through_immediate_lines(self):
        self.write("loops.bas", LOOPS)
        stop = "Stop at Line 100"
        self.check('RUN\n?I\nS=100\nCONT\nFOR J=1 TO 2:NEXT J\n?1/0\nFOR K=1 TO 2:STOP\nCONT\nCONT\nCONT\n',
                   [stop, " 1", stop, "MATH", "Stop", stop, "done 106", "Can't continue"], "loops.bas")

    def test_an_edit_ends_it_but_a_refused_line_does_not(self):
        self.write("loops.bas", LOOPS)
        self.assertEqual(self.converse("RUN\n5 +\nCONT\n?I\n5 REM\nCONT\n?I\n", "loops.bas")[-3:],
                         [" 2", "Can't continue", " 2"])

    def test_a_stop_abandons_the_rest_of_an_immediate_line(self):
        self.check('10 STOP:?"sub":RETURN\nGOSUB 10:?"old"\nA=1:?"new"\nCONT\n',
                   ["Stop at Line 10", "new", "sub"])

    def test_onerror_does_not_catch_an_immediate_line(self):
        self.check('10 ONERROR 30:STOP\n20 ?1/0\n30 ?ERR$(0)\nRUN\n?1/0\nCONT\n',
                   ["Stop at Line 10", "MATH", "20 MATH"])


class Files(Piped):
    def test_save_and_load(self):
        self.write("a.bas", "' Notes\nNEW\n20 ?2\n' More\n10 ?1\nRUN\n")
        self.check('5 ?0\nSAVE\nNEW\nLOAD "a.bas"\nRUN\n', ["Saved in a.bas", " 0", " 1", " 2"], "a.bas")
        self.assertEqual(self.read("a.bas"), b"' Notes\nNEW\n5 ?0\n' More\n10 ?1\n20 ?2\nRUN\n")
        self.assertEqual(self.complaints, "")

    def test_save_replaces_no_other_file(self):
        self.write("a.bas", "10 ?1\n")
        shown = self.converse('NEW\n10 ?2\nSAVE\nSAVE a.bas\nSAVE none/b.bas\n', "a.bas")
        self.assertEqual(len(shown), 2)
        self.assertEqual(self.read("a.bas"), b"10 ?1\n")
        self.assertIn("none/b.bas: error", self.complaints)
        self.assertIn("program were not saved", self.complaints)

    def test_a_failed_load_keeps_the_program(self):
        self.write("bad.bas", "10 +\n")
        self.check("10 ?1\nLOAD bad.bas\nLOAD none.bas\nLIST\n", ["10 ?1"])
        self.assertIn("bad.bas:1:4: error", self.complaints)

    def test_bad_inputs(self):
        self.assertIn("bad.bas:1:4", self.errors("basic", self.write("bad.bas", "10 +\n")))
        self.assertIn("Multipro", self.errors("basic", self.write("a.cyr", "CHART POWERUP\n")))
        self.assertIn("already a logic 1",
                      self.errors("basic", self.write("a.v4", SECONDS), self.write("b.v4", SECONDS)))
        self.assertIn("--do jump", self.errors("basic", "--do", "jump", status=2))


class Pedit(Piped):
    def test_a_saved_program_runs_and_can_be_written(self):
        self.check('PEDIT\n1 st z1 x2A six sevens\n2 IN Z1\n2 NOP\nSAVE 7\nEND\n'
                   '10 EXF 7\n20 IF PARM(241)=0 THEN 20 ELSE ?PARM(241)\nRUN\nSAVE "mine.v4"\n',
                   [" 42", "Saved in mine.v4"])
        self.assertEqual(self.read("mine.v4"), b"PROGRAM 7\n1 ST Z1 042\n")

    def test_load_dump_list_and_clr(self):
        self.write("a.v4", ".param LOADS 130\nPROGRAM 4\n1 AD LOADS -2\n13 DS 5\n24 br ze z1\n")
        shown = self.converse("PEDIT\nLOAD 4\n2 IN LOADS\nDUMP\nLIST\nCLR\nDUMP\nLOAD 5\n", "a.v4")
        self.assertEqual([line for line in shown[:24] if "NOP" not in line],
                         ["01 AD LOADS -02", "02 IN LOADS --", "13 DS -- 005", "24 BR ZE Z1"])
        self.assertEqual(shown[24].split(), "01 AD LOADS xFFFE -2 13 DS -- x0005 5".split())
        self.assertEqual(shown[36:], [f"{n:02} NOP" for n in range(1, 25)] + ["Program 5 is blank"])

    def test_error_codes(self):
        for line, code in {"25 IN Z1": "SN", "0 IN Z1": "SN", "1x IN Z1": "SN", "WHAT": "SN",
                           "EDIT 25": "SN", "1": "OP", "1 QQ Z1 001": "OP", "1 ST": "DE",
                           "1 ST QQ 001": "DE", "1 BR Z1 001": "DE", "1 ST Z1": "SR",
                           "1 ST Z1 99999": "SR", "1 DS QQ": "SR", "SAVE 251": "SYNTAX"}.items():
            with self.subTest(line):
                shown = self.converse(f"PEDIT\n1 IN Z2\n{line}\nDUMP\n")
                self.assertEqual((shown[0].split(":")[0], shown[-24]), (code, "01 IN Z2 --"))

    def test_help_names_every_command(self):
        self.assertLessEqual({"CLR", "DUMP", "EDIT", "END", "HELP", "LIST", "LOAD", "SAVE"},
                             {line.split()[0] for line in self.converse("PEDIT\nHELP\n")})

    def test_a_running_program_is_changed_unless_it_would_lose_its_place(self):
        self.write("a.v4", "PROGRAM 1\n1 ST Z1 001\n2 DL UN 9999\n")
        self.check("10 IF PARM(241)=0 THEN 10\nRUN\nPEDIT\nLOAD 1\n3 IN Z2\nSAVE 1\n2 NOP\nSAVE 1\n",
                   ["A running program would lose its place: stop it first"],
                   "a.v4", "--do", "start background 1")


class OtherPrograms(Piped):
    def test_a_recipe_goes_on_with_no_outage(self):
        self.write("soak.rcp", SOAK)
        self.check("DO start recipe 3\n10 IF PARM(6)=0 THEN 10\nRUN\nSETPAR 7,5\n"
                   "FOR I=1 TO 500:NEXT\n?PARM(12);PARM(7)\n", [" 0 5"], "soak.rcp")

    def test_an_alarm_is_shown_and_stands(self):
        self.write("a.rcp", "PROGRAM 1\n1 A 05\n2 H 900\n")
        self.check("10 IF PARM(12)=0 THEN 10\n20 END\n30 IF PARM(7)=0 THEN 30\nEXF 1:GOTO 10\n"
                   "?PARM(12)\nDO ack\nRUN 30\n?PARM(7)\n",
                   ["*** ALARM 5: operator wanted", " 5", " 900"], "a.rcp")

    def test_a_networked_instrument_has_a_terminal_too(self):
        self.write("a.v4", ".network: master, slaves=2\nPROGRAM 1\n")
        self.check("10 SETPAR 241,7\nRUN\n?PARM(241)\nPEDIT\n1 RD Z1 Z2\nSAVE 2\n", [" 7"], "a.v4")

    def test_the_plant_and_its_bindings_outlast_edits(self):
        self.write("log.csv", "time,heat\n0,100\n0.2,200\n")
        self.write("io.json", '{"devices": {"log": {"driver": "csv", "file": "log.csv"}},'
                   '"points": {"TEMP": {"device": "log", "address": "heat"}}}')
        self.check("10 IF PARM(42)<200 THEN 10\nA=1\nRUN\n?PARM(42)\n", [" 200"], "--io", "io.json")


class Typed(Case):
    def open(self, *inputs):
        self.keys, self.screen = self.terminal()
        self.modes = termios.tcgetattr(self.screen)
        self.process = self.start("basic", *inputs, stdin=self.screen, stdout=self.screen,
                                  stderr=self.screen, env={**os.environ, "TERM": "vt100"})
        self.type("")

    def type(self, keys, until="Ok\r\r\n"):
        os.write(self.keys, keys.encode())
        return read_until(self.keys, until.encode()).decode().replace("\r", "")

    def assert_left(self):
        self.assertEqual(self.process.wait(PATIENCE), 0)
        self.assertEqual(termios.tcgetattr(self.screen), self.modes)

    def test_ctrl_c_and_cont(self):
        self.open()
        self.type('10 ?"go"+"ing"\r20 IF A=0 THEN 20\r30 ?"A is";A\rRUN\r', "going")
        self.assertIn("Stop at Line 20\n", self.type(BREAK))
        self.type("A=5\r")
        self.assertIn("A is 5\n", self.type("CONT\r"))

    def test_ctrl_c_at_the_prompt_drops_only_the_typing(self):
        self.open()
        self.type("10 A=1\r10 A=2" + BREAK)
        self.assertIn("LIST\n10 A=1\nOk", self.type("LIST\r"))

    def test_under_boff_ctrl_c_is_a_key(self):
        self.open(self.write("a.bas", '10 BOFF:?"off"\n20 A$=INKEY$(0):IF A$="" THEN 20\n'
                                      '30 ?"key";ASC(A$):GOTO 20\n'))
        self.type("RUN\r", "off\r\r\n")
        self.assertEqual(self.type(BREAK, "\n"), "key 3\n")
        self.assertIn("Stop at Line", self.type(CTRL_BACKSLASH))

    def test_input_is_echoed_and_can_be_corrected_and_continued(self):
        self.open(self.write("a.bas", '10 INPUT "Heat";A:?A+1\n'))
        self.type("RUN\r", "Heat? ")
        self.assertIn("Stop at Line 10", self.type(BREAK))
        self.type('?"a"+"b"\r')
        self.assertIn("18\b \b7\n 18\n", self.type("CONT\r18\x7f7\r"))

    def test_edit_offers_the_line_and_escape_leaves_it(self):
        self.open()
        self.type("10 ?12\rEDIT 10\r3\rLIST\r")
        self.type("EDIT 10\r", "10 ?123")
        self.type("4" + ESCAPE)
        self.assertIn("\n 123\n", self.type("RUN\r"))

    @needs_libedit
    def test_the_keys_of_edit(self):
        self.open()
        keys = CTRL_S * 4 + CTRL_D + "9" + DELETE + "\b7" + LEFT + "8"
        self.assertIn("\n 18734\n", self.type(f"10 ?1234\rEDIT 10\r{keys}\rRUN\r"))

    @needs_libedit
    def test_history(self):
        self.open()
        self.type("A=A+1:?A*11\r")
        self.assertIn("\n 22\n", self.type(UP + "\r"))

    def test_pedit_edits_a_step(self):
        self.open()
        shown = self.type("PEDIT\r1 ST Z1 x10\rEDIT 1\r\b7\rDUMP\rEND\r")
        self.assertIn("DUMP\n01 ST Z1 017\n", shown)

    def test_logic_runs_while_a_line_is_typed(self):
        self.open(self.write("a.v4", "PROGRAM 1\n1 DL UN 001\n2 RB UN 000\n"),
                  self.write("a.bas", '10 ?"woken"\n'))
        self.type("EXB 1\r?6*", "woken")
        self.type("7\r", " 42\r\r\n")

    def test_leaving_keeps_unsaved_work(self):
        self.write("unsaved-1.bas.bak", "older")
        self.open()
        self.type("10 A=1\rPEDIT\r1 IN Z1\rSAVE 2\r2 IN Z2\r" + CTRL_D, "unsaved-1.v4.bak")
        self.assert_left()
        self.assertEqual([self.read(name) for name in self.files()],
                         [b"older", b"PROGRAM 2\n1 IN Z1 --\nCLR\n1 IN Z1 --\n2 IN Z2 --\n",
                          b"10 A=1\n"])

    def test_new_keeps_unsaved_work(self):
        self.open()
        self.assertIn("kept in unsaved-1.bas.bak", self.type("10 A=1\rNEW\r"))
        self.assertIn("10 A=1\n", self.type("LOAD unsaved-1.bas.bak\rLIST\r", "A=1\r\r\n"))
        self.type("BYE\r", "BYE")
        self.assert_left()
        self.assertEqual(self.files(), ["unsaved-1.bas.bak"])

    def test_a_signal_keeps_unsaved_work(self):
        self.open()
        self.type('10 ?"go"+"ing"\r20 GOTO 20\rRUN\r', "going")
        self.process.send_signal(signal.SIGTERM)
        self.assert_left()
        self.assertEqual(self.read("unsaved-1.bas.bak"), b'10 ?"go"+"ing"\n20 GOTO 20\n')

    def test_a_hang_up_keeps_unsaved_work(self):
        self.keys, screen = os.openpty()
        process = self.start("basic", stdin=screen, stdout=screen, stderr=subprocess.PIPE)
        os.close(screen)
        self.type("")
        self.type("10 A=1\rLIST\r")
        os.close(self.keys)
        process.wait(PATIENCE)
        self.assertEqual(self.read("unsaved-1.bas.bak"), b"10 A=1\n")
