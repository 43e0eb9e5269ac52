"""The sysfs and IIO drivers on ordinary files, and through them the heartbeat and fault points."""

import os

from rig import PANEL, PlantCase

# Turns the lamp on, and divides by zero once the button is pressed.
FRAGILE = PANEL + """.register held
.task MAIN main
.routine main
    output.i32 1, LAMP
again:
    service wait, 10
    input.i32 held, BUTTON
    sub.i32 held, 1, held
    div.i32! LONG, 1, held
    spend 1, again
"""


def point(address, **keys):
    return {"device": "board", "address": address, **keys}


class Files(PlantCase):
    def launch(self, driver, files, points, program=PANEL, **more):
        for name, text in files.items():
            self.write(f"site/board/{name}", text)
        self.bind("site/io.json", points=points, **more,
                  devices={"board": {"driver": driver, "path": "board", "poll_ms": 10}})
        self.write("site/p.dasm", program)
        return self.control("site")

    def holds(self, run, name, number):
        run.until(lambda: self.read(f"site/board/{name}"), b"%d\n" % number)

    def test_sysfs(self):
        run = self.launch("sysfs", {"temp1_input": "41500\n", "pwm1": "255\n"}, {
            "LEVEL": point("temp1_input", scale=0.001, on_loss=-1),
            "VALVE": point("pwm1", scale=0.5, safe=10)})
        run.expect("LEVEL", "41.5")
        run.ask("set VALVE 50.2")
        self.holds(run, "pwm1", 100)
        run.ask("set LEVEL 3")
        run.expect("LEVEL", "41.5")
        self.replace("site/board/temp1_input", "warm\n")
        run.expect("LEVEL", "-1")
        run.says("temp1_input: it holds no number")
        self.replace("site/board/temp1_input", "-2000")
        run.expect("LEVEL", "-2")
        run.stop()
        self.assertEqual(self.read("site/board/pwm1"), b"20\n")

    def test_iio(self):
        names = ["in_voltage0", "in_voltage1", "in_temp", "in_voltage2-voltage3"]
        files = {"in_voltage0_raw": "1000\n", "in_voltage1_raw": "10\n",
                 "in_voltage_scale": "0.5\n",
                 "in_voltage1_scale": "2.000000\n", "in_voltage1_offset": "-4\n",
                 "in_temp_input": "21500\n", "in_voltage2-voltage3_raw": "-8\n",
                 "in_voltage-voltage_scale": "0.25\n", "out_voltage0_raw": "9\n",
                 "out_voltage_scale": "0.25\n"}
        program = PANEL + "".join(f".point I{n} input f32 tag\n" for n in range(len(names)))
        points = {f"I{n}": point(name) for n, name in enumerate(names)}
        run = self.launch("iio", files, {**points, "VALVE": point("out_voltage0", safe=0)}, program)
        run.until(lambda: run.ask("get I0 I1 I2 I3").split(), ["500", "12", "21500", "-2"])
        run.ask("set VALVE 1000")
        self.holds(run, "out_voltage0_raw", 4000)
        run.stop()

    def test_a_read_that_hangs_goes_stale(self):
        os.makedirs(self.folder / "board")
        os.mkfifo(self.folder / "board/slow")
        self.bind(devices={"board": {"driver": "sysfs", "path": "board", "stale_ms": 150}},
                  points={"LEVEL": point("slow", on_loss=-1)})
        run = self.control(self.write("p.dasm", PANEL), "--io", "io.json")
        run.expect("LEVEL", "-1")
        with open(self.folder / "board/slow", "w"):
            self.replace("board/slow", "5")
        run.expect("LEVEL", "5")
        run.stop()

    def test_a_fault_makes_outputs_safe_and_the_heart_beats_on(self):
        run = self.launch("sysfs", dict.fromkeys(["button", "lamp", "beat", "fault"], "0\n"), {
            "BUTTON": point("button"), "LAMP": point("lamp", safe=0), "heartbeat": point("beat")},
            FRAGILE, fault=point("fault"))
        self.holds(run, "lamp", 1)
        run.ask("force LAMP on")
        self.replace("site/board/button", "1")
        self.holds(run, "fault", 1)
        self.holds(run, "lamp", 0)
        self.assertIn("outputs: safe: a program stands stopped", run.ask("status"))
        for level in (1, 0, 1):
            self.holds(run, "beat", level)
        self.replace("site/board/button", "0")
        run.expect("BUTTON", "off")
        run.ask("start MAIN")
        self.holds(run, "fault", 0)
        self.holds(run, "lamp", 1)
        run.stop()
        self.assertEqual(self.read("site/board/beat"), b"0\n")

    def test_a_script_refuses_real_devices(self):
        self.bind(devices={"board": {"driver": "sysfs", "path": "."}})
        self.write("p.dasm", PANEL)
        self.write("t.dtest", "load p.dasm\nio io.json\nexpect LAMP == off\n")
        self.assertIn("only simulated devices", "".join(self.detent("test", "t.dtest", status=1)))
