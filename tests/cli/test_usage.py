"""Help, wrong usage, the finding of inputs, and the form of diagnostics."""

from harness import SOAK, SUM, TYPO, WIRE, Case

COMMANDS = ["run", "asm", "check", "dis", "test"]


class Help(Case):
    def test_overall_help_names_commands_and_languages(self):
        for option in ["--help", "-h", "help"]:
            text = self.output(option)
            for word in [*COMMANDS, ".v4", ".rcp", ".dasm"]:
                self.assertIn(f" {word}", text)

    def test_each_command_has_help_with_its_own_options(self):
        for command in COMMANDS:
            text = self.output(command, "--help")
            self.assertTrue(text.startswith(f"Usage: detent {command} "))
            self.assertEqual("--trace" in text, command == "run")
            self.assertEqual(self.output("help", command), text)

    def test_version(self):
        self.assertRegex(self.output("--version"), r"\Adetent \d+\.\d+\.\d+\n\Z")

    def test_output_that_cannot_be_written_is_an_error(self):
        with open(self.full_disk(), "wb") as full:
            self.assertIn("No space left", self.errors("--help", stdout=full))
        self.assertIn("Broken pipe", self.errors("--version", stdout=self.closed_pipe()))


class WrongUsage(Case):
    def test_each_slip_is_named(self):
        self.write("a.v4", SUM)
        for line, message in [
            ("", "Usage: detent COMMAND"),
            ("rnu a.v4", "unknown command 'rnu'; did you mean 'run'?"),
            ("--verison", "did you mean '--version'?"),
            ("run", "expected 'detent run INPUT...'"),
            ("run a.v4 --trcae=t.csv", "unknown option '--trcae'; did you mean '--trace'?"),
            ("check a.v4 --for 1s", "'check' does not take --for"),
            ("run a.v4 --for", "--for needs a value"),
            ("run a.v4 --print --quiet", "--print needs a value"),
            ("run a.v4 --for 1s --for 2s", "only once"),
            ("run a.v4 --quiet=yes", "--quiet takes no value"),
            ("run a.v4 --for 10", "expected a duration"),
            ("run a.v4 --for=-1s", "expected a duration"),
            ("run a.v4 --trace t.txt", "must end in .csv or .vcd"),
            ("run a.v4 --watch Z0", "add --trace"),
            ("run a.v4 --lang cobol", "unknown language 'cobol'"),
            ("run a.v4 --print TEMP_PS", "unknown tag 'TEMP_PS'; did you mean 'TEMP_SP'?"),
            ("run a.v4 --print EVENT", "the index runs from EVENT[0] to"),
            ("run a.v4 --print EVENT[99999]", "the index runs from EVENT[0] to"),
            ("run a.v4 --print TEMP[1]", "TEMP takes no index"),
            ("run a.v4 --set Z0", "expected TAG=VALUE"),
            ("run a.v4 --set Z0=many", "must be a number"),
            ("run a.v4 --set Z0=65536", "out of range"),
            ("run a.v4 --set TEMP=1e39", "out of range"),
            ('run a.v4 --set Z0="1"', "Z0 holds a number"),
            ("run a.v4 --set FG.state=held", "read-only"),
            ("run a.v4 --do dance", "--do dance: "),
            ("asm a.v4", "-o FILE.dti"),
        ]:
            with self.subTest(line):
                self.assertIn(message, self.errors(*line.split(), status=2))
        self.assertEqual(self.files(), ["a.v4"])

    def test_control_characters_in_arguments_are_escaped(self):
        self.assertIn("'\\x1B[2J\\xC2\\x9Bé'", self.errors("\x1b[2J\x9bé", status=2))


class Inputs(Case):
    def test_extension_in_any_case_or_lang_gives_the_language(self):
        self.assertEqual(self.output("run", self.write("A.V4", SUM), "--print=Z0"), "2\n")
        self.assertIn("use --lang", self.errors("run", self.write("a.txt", SUM)))
        self.assertEqual(self.output("run", "--lang", "V4", "a.txt", "--print", "Z0"), "2\n")
        self.detent("check", "--lang=v4", self.write("misnamed.rcp", SUM))

    def test_double_dash_ends_the_options(self):
        self.assertEqual(self.output("run", "--print=Z0", "--", self.write("-a.v4", SUM)), "2\n")

    def test_every_unreadable_file_is_named(self):
        lines = self.errors("check", "one.v4", "two.rcp").splitlines()
        self.assertEqual([line.split(": error: cannot read it")[0] for line in lines],
                         ["one.v4", "two.rcp"])

    def test_folder_is_its_sources_in_sorted_order(self):
        for name in "dbca":
            self.write(f"cell/{name}.v4", f"PROGRAM {ord(name)}\n1 IN Z1\n")
        for stray in ["notes.txt", ".hidden.v4", "old/e.v4"]:
            self.write(f"cell/{stray}", "not a program")
        self.detent("asm", "cell/", "-o", "folder.dti")
        self.detent("asm", *(f"cell/{name}.v4" for name in "abcd"), "-o", "files.dti")
        self.assertEqual(self.read("folder.dti"), self.read("files.dti"))

    def test_folder_without_sources(self):
        self.write("empty/notes.txt", "")
        self.assertIn("empty: error: the folder holds no source", self.errors("run", "empty"))
        self.write("empty/io.json", "{}")
        self.assertIn("no source", self.errors("run", "empty"))

    def test_check_covers_the_bindings(self):
        self.write("cell/a.rcp", SOAK)
        self.write("cell/io.json", WIRE.replace("wire", "wier"))
        self.assertRegex(self.errors("check", "cell"), r"cell/io\.json:1:\d+: error: .*wier")
        self.assertEqual(self.detent("check", "cell", "--io", self.write("b.json", WIRE)), ("", ""))

    def test_two_sets_of_bindings_are_ambiguous(self):
        for name, source in [("a/a.rcp", SOAK), ("b/b.v4", SUM)]:
            self.write(name, source)
            self.write(name[0] + "/io.json", WIRE)
        self.assertIn("choose one with --io", self.errors("check", "a", "b"))
        self.assertIn("given with --io", self.errors("check", "a/a.rcp", "a/io.json"))


class Diagnostics(Case):
    def test_line_and_caret(self):
        message, line, caret = self.errors("check", self.write("a.v4", TYPO)).splitlines()
        self.assertTrue(message.startswith("a.v4:3:6: error: "))
        self.assertEqual((line, caret), ("    2 ST ZG 001", "         ^"))

    def test_caret_follows_tabs(self):
        lines = self.errors("check", self.write("a.v4", "PROGRAM 1\n1\tST\tZG 1\n")).splitlines()
        self.assertEqual(lines[2].expandtabs().index("^"), lines[1].expandtabs().index("ZG"))

    def test_caret_follows_escapes_and_wide_characters(self):
        self.write("a.v4", SUM)
        self.write("io.json", '{"devices": {"é\x7f": {"driver": "wier"}}}')
        text = self.errors("check", "a.v4", "--io", "io.json")
        self.assertNotIn("\x7f", text)
        _, line, caret = text.splitlines()
        self.assertEqual(caret.index("^"), line.index('"wier"'))

    def test_long_line_is_cut_around_the_caret(self):
        source = "PROGRAM 1\n1 ST" + " " * 3000 + "ZG 001 " + "remark " * 900
        _, line, caret = self.errors("check", self.write("a.v4", source)).splitlines()
        self.assertLess(len(line), 200)
        self.assertEqual(caret.index("^"), line.index("ZG"))

    def test_warning_does_not_fail(self):
        self.write("a.v4", "PROGRAM 1\n1 JP UN 077\n")
        self.assertRegex(self.errors("check", "a.v4", status=0), r"a\.v4:2:\d+: warning: ")
        self.assertEqual(self.files(), ["a.v4"])
