"""Saved state through real kills, a full disk, and a change of program."""

import contextlib
import random
import resource
import shutil
import subprocess
import threading
import time

from harness import DETENT
from rig import PANEL, PlantCase, newest_save

# The master timer shows what is left of the soak.
SOAK = "PROGRAM 3\n1 H 1700\n2 T 2.00\n3 S 2.00\n4 A 01\n"
# Z1 and Z2 are equal whenever it rests.
PAIR = "PROGRAM 1\n1 IN Z1\n2 IN Z2\n3 BR UN 001\n"


class State(PlantCase):
    def wait_for_save(self, run, folder):
        """One save may be on its way to the disk already, and one waiting behind it."""
        goal = newest_save(folder) + 3
        run.until(lambda: newest_save(folder) >= goal)

    def saved(self, program, folder, *tags):
        """What a copy of the folder comes up with."""
        shutil.rmtree(self.folder / "copy", ignore_errors=True)
        shutil.copytree(folder, self.folder / "copy",
                        ignore=shutil.ignore_patterns("control", "*.new"))
        out, err = self.detent("run", program, "--state", "copy", "--for", "0s", "--quiet",
                               *(f"--print={tag}" for tag in tags))
        self.assertEqual(err, "")
        return out.split()

    def test_kills_in_the_midst_of_saving(self):
        self.write("p.v4", PAIR)
        folder, chance = self.folder / "kept", random.Random(1)

        def keep_it_saving(run):
            with contextlib.suppress(OSError, AssertionError):
                while True:
                    run.ask("set Z4 0")

        for turn in range(1, 37):
            run = self.control("p.v4", "--realtime", state="kept")
            self.assertEqual(run.ask("get Z3 FG.state").split(), [str(turn - 1), "running"])
            run.ask(f"set Z3 {turn}")
            thread = threading.Thread(target=keep_it_saving, args=[run])
            thread.start()
            self.wait_for_save(run, folder)
            time.sleep(chance.random() / 100)
            run.kill()
            thread.join()
            self.assertNotIn("not loaded", run.log())
            first, second = self.saved("p.v4", folder, "Z1", "Z2")
            self.assertEqual(first, second)

    def test_a_recipe_resumes_mid_soak_and_forces_do_not(self):
        run = self.control(self.write("p.rcp", SOAK), "--realtime", state="kept")
        run.ask("force EVENT[0] on")
        run.until(lambda: 0 < float(run.get("MASTER_TIMER")) < 7200)
        before = float(run.get("MASTER_TIMER"))
        self.wait_for_save(run, self.folder / "kept")
        run.kill()
        left = float(self.saved("p.rcp", self.folder / "kept", "MASTER_TIMER")[0])
        self.assertTrue(7000 < left <= before, left)
        run = self.control("p.rcp", "--realtime", state="kept")
        self.assertEqual(run.ask("get FG.state FG.step ALARM TEMP_SP EVENT[0]").split(),
                         ["running", "3", "96", "1700", "off"])
        run.stop()

    def test_each_family_keeps_its_own_in_simulation_too(self):
        self.write("p.rcp", SOAK)
        for left in ("5400", "3600"):
            self.assertEqual(self.output("run", "p.rcp", "--state", "a", "--for", "30m0.2s",
                                         "--print", "MASTER_TIMER"), left + "\n")
        self.assertIn("Ended at 0:59:59", self.detent("run", "p.rcp", "--state", "a")[1])
        self.write("p.cyr", "INTEGER: KEPT, retain=on\nINTEGER: LOST\nCHART POWERUP\n"
                   "INCREMENT VARIABLE: KEPT\nINCREMENT VARIABLE: LOST\n")
        for values in ("1\n1\n", "2\n1\n"):
            self.assertEqual(self.output("run", "p.cyr", "--state", "b", "--print", "KEPT",
                                         "--print", "LOST"), values)

    def test_a_second_process_is_refused(self):
        run = self.control(self.write("p.dasm", PANEL), "--realtime", state="kept")
        for more in ([], ["--realtime"]):
            self.assertIn("in use by another process",
                          self.errors("run", "p.dasm", "--state", "kept", *more))
        self.assertEqual(run.get("WORD"), "0")
        run.stop()

    def test_a_changed_program_keeps_values_by_name_and_does_not_resume(self):
        self.write("p.rcp", SOAK)
        self.detent("run", "p.rcp", "--state", "a", "--for", "30m", "--set", "Z5=77")
        self.write("p.rcp", SOAK.replace("S 2.00", "S 3.00"))
        out, err = self.detent("run", "p.rcp", "--state", "a", "--print", "Z5",
                               "--print", "FG.state")
        self.assertEqual(out, "77\nstopped\n")
        self.assertIn("FG was not carried over", err)
        self.assertTrue((self.folder / "a/state.replaced").exists())

        self.write("p.dasm", PANEL)
        self.detent("run", "p.dasm", "--state", "b", "--set", "WORD=5", "--set", "LONG=6")
        self.write("p.dasm", PANEL.replace("LONG", "OTHER"))
        out, err = self.detent("run", "p.dasm", "--state", "b", "--print", "WORD")
        self.assertEqual(out, "5\n")
        self.assertIn("LONG was not carried over", err)

    def outlast_failure(self, run, folder, reason, fail, mend):
        run.ask("set Z3 1")
        self.wait_for_save(run, folder)
        run.until(lambda: fail() or f"error: cannot save the state in {reason}" in run.log())
        run.ask("set Z3 2")
        self.assertIn("state: NOT BEING SAVED", run.ask("status"))
        self.assertEqual(self.saved("p.v4", folder, "Z3"), ["1"])
        mend()
        run.says("the state is being saved again")
        self.wait_for_save(run, folder)
        self.assertEqual(self.saved("p.v4", folder, "Z3"), ["2"])
        run.until(lambda: fail() or "NOT BEING SAVED" in run.ask("status"))
        run.stop(status=1)

    def test_a_full_disk(self):
        mount = ["-rm", "sh", "-c", 'mount -t tmpfs -o size=256k none disk && exec "$0" "$@"']
        (self.folder / "disk").mkdir()
        trial = subprocess.run(["unshare", *mount, "true"], cwd=self.folder, capture_output=True)
        if trial.returncode != 0:
            self.skipTest("this system lets no user mount a small disk of their own")
        # The disk is seen only through the process that mounted it.
        run = self.control(self.write("p.v4", PAIR), "--realtime", "--state", "disk",
                           program="unshare", before=[*mount, DETENT])
        disk = self.folder / f"/proc/{run.process.pid}/cwd/disk"

        def fill():
            with contextlib.suppress(OSError), open(disk / "filler.new", "ab", 0) as filler:
                while True:
                    filler.write(bytes(4096))

        self.outlast_failure(run, disk, "disk: No space left on device", fill,
                             (disk / "filler.new").unlink)

    def test_writes_that_stop_half_way(self):
        run = self.control(self.write("p.v4", PAIR), "--realtime", state="kept")

        def limit(size):
            resource.prlimit(run.process.pid, resource.RLIMIT_FSIZE, (size, resource.RLIM_INFINITY))

        self.outlast_failure(run, self.folder / "kept", "kept: File too large", lambda: limit(8000),
                             lambda: limit(resource.RLIM_INFINITY))
