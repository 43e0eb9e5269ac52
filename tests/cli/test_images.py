"""`asm` and `dis`, and images as inputs."""

import os
import resource

from harness import SOAK, SUM, TYPO, Case


class Assembling(Case):
    def setUp(self):
        super().setUp()
        self.write("sum.v4", SUM)
        self.assertEqual(self.detent("asm", "sum.v4", "-o", "sum.dti"), ("", ""))
        self.image = self.read("sum.dti")

    def test_image_runs_under_any_name(self):
        for name in ["sum.dti", self.write("copy.bin", self.image)]:
            self.assertEqual(self.output("run", name, "--set", "Z1=40", "--print", "Z0"), "42\n")

    def test_disassembly_round_trips(self):
        self.write("soak.rcp", SOAK)
        for options in [[], ["--strip"], ["-O0"]]:
            self.detent("asm", "sum.v4", "soak.rcp", "--output=first.dti", *options)
            self.write("again.dasm", self.output("dis", "first.dti"))
            self.detent("asm", "again.dasm", "-o", "second.dti")
            self.assertEqual(self.read("first.dti"), self.read("second.dti"))

    def test_c_array_holds_the_image(self):
        for file, name in [("sum.c", "sum"), ("out/2 a*b.C", "program_2_a_b")]:
            self.write(file, "")
            for _ in range(2):
                self.detent("asm", "sum.v4", "-o", file)
            text = self.read(file).decode()
            self.assertIn(f"const size_t {name}_image_size = {len(self.image)};", text)
            numbers = text.split(f"{name}_image[] = {{")[1].split(",")[:-1]
            self.assertEqual(bytes(int(number, 16) for number in numbers), self.image)

    def test_c_source_is_not_overwritten(self):
        self.write("main.c", "int main;")
        self.assertIn("main.c: error: it was not written by", self.errors("asm", "sum.v4", "-o", "main.c"))
        self.assertEqual(self.read("main.c"), b"int main;")

    def test_an_embedders_services_are_needed_only_to_run(self):
        self.write("own.cyr", "SERVICE: BEEP\nSERVICE: SAY IT, FLOAT X\nCHART POWERUP\nBEEP\nSAY IT: 1\n")
        self.assertEqual(self.detent("check", "own.cyr"), ("", ""))
        self.detent("asm", "own.cyr", "-o", "first.dti")
        self.write("again.dasm", self.output("dis", "first.dti"))
        self.detent("asm", "again.dasm", "-o", "second.dti")
        self.assertEqual(self.read("first.dti"), self.read("second.dti"))
        self.assertIn("a service that is not built in ('BEEP')", self.errors("run", "first.dti"))

    def test_dis_takes_sources(self):
        self.assertEqual(self.output("dis", "sum.v4"), self.output("dis", "sum.dti"))

    def test_strip_drops_file_names(self):
        self.detent("asm", "sum.v4", "--strip", "-o", "bare.dti")
        self.assertIn(b"sum.v4", self.image)
        self.assertNotIn(b"sum.v4", self.read("bare.dti"))

    def test_error_writes_nothing(self):
        self.write("typo.v4", TYPO)
        self.errors("asm", "typo.v4", "-o", "sum.dti")
        self.errors("asm", "typo.v4", "-o", "new.dti")
        self.errors("asm", "sum.v4", "missing.v4", "-o", "new.dti")
        self.assertEqual(self.read("sum.dti"), self.image)
        self.assertEqual(self.files(), ["sum.dti", "sum.v4", "typo.v4"])

    def test_inputs_and_sources_are_not_overwritten(self):
        self.write("io.json", "{}")
        os.symlink("sum.v4", self.folder / "link.dti")
        for source, output in [("sum.v4", "./sum.v4"), ("sum.v4", "link.dti"), (".", "io.json")]:
            self.assertIn("it is an input", self.errors("asm", source, "-o", output))
        self.write("soak.rcp", SOAK)
        self.assertIn("name of a source", self.errors("asm", "-o", "soak.rcp", "sum.v4", status=2))
        self.assertEqual([self.read(name).decode() for name in ["sum.v4", "io.json", "soak.rcp"]],
                         [SUM, "{}", SOAK])

    def test_failed_write_keeps_the_old_image(self):
        def limit_file_size():
            resource.setrlimit(resource.RLIMIT_FSIZE, (16, 16))

        text = self.errors("asm", "sum.v4", "--strip", "-o", "sum.dti", preexec_fn=limit_file_size)
        self.assertIn("sum.dti: error: cannot write it", text)
        self.assertEqual(self.read("sum.dti"), self.image)
        self.assertEqual(self.files(), ["sum.dti", "sum.v4"])

    def test_other_failed_writes(self):
        self.assertIn("cannot write it", self.errors("asm", "sum.v4", "-o", "nowhere/sum.dti"))
        self.assertIn("Broken pipe", self.errors("dis", "sum.dti", stdout=self.closed_pipe()))
        with open(self.full_disk(), "wb") as full:
            self.assertIn("No space left", self.errors("dis", "sum.dti", stdout=full))

    def test_image_stands_alone(self):
        self.assertIn("cannot be linked", self.errors("run", "sum.dti", "sum.v4"))
        self.assertIn("not a source", self.errors("asm", "sum.dti", "-o", "new.dti"))

    def test_damaged_image_is_refused_with_a_reason(self):
        middle = len(self.image) // 2
        flipped = self.image[:middle] + bytes([self.image[middle] ^ 1]) + self.image[middle + 1:]
        reasons = set()
        for damaged in [b"", SUM.encode(), self.image[:middle], self.image + b"more", flipped]:
            self.write("bad.dti", damaged)
            for command in ["run", "check", "dis"]:
                text = self.errors(command, "bad.dti")
                self.assertRegex(text, r"\Abad\.dti: error: the image was refused: \w.*\n\Z")
                reasons.add(text)
        self.assertGreaterEqual(len(reasons), 3)
