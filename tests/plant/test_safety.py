"""What each family's outputs do at a start, and when a device is lost and returns."""

from rig import PlantCase


def point(address, **keys):
    return {"device": "board", "address": address, **keys}


class Safety(PlantCase):
    def launch(self, name, program, files, points):
        for file, text in files.items():
            self.write(file, text)
        self.bind(devices={"board": {"driver": "sysfs", "path": ".", "poll_ms": 10}}, points=points)
        return self.control(self.write(name, program), "--io", "io.json")

    def holds(self, run, name, number):
        run.until(lambda: self.read(name), b"%d\n" % number)

    def test_a_returning_input_raises_no_new_alarm(self):
        run = self.launch("p.rcp", "PROGRAM 1\n1 S 2.00\n", {"heat": "open"},
                          {"TEMP": point("heat")})
        run.expect("ALARM", "91")
        run.ask("ack")
        self.replace("heat", "1500")
        run.expect("TEMP", "1500")
        self.assertEqual(run.get("ALARM"), "0")
        run.stop()

    def test_outputs_stay_safe_until_something_asks_for_them(self):
        vents = {f"EVENT[{n}]": point(f"vent{n}", safe=1) for n in range(4)}
        run = self.launch("p.rcp", "PROGRAM 1\n1 S 2.00\n", {f"vent{n}": "" for n in range(4)}, vents)
        self.holds(run, "vent1", 1)
        for action, name in (("set EVENT[1] off", "vent1"), ("force EVENT[2] off", "vent2")):
            run.ask(action)
            self.holds(run, name, 0)
            self.holds(run, "vent3", 1)
        run.ask("start recipe 1")
        self.holds(run, "vent3", 0)
        run.stop()

    def test_a_first_reading_is_no_edge(self):
        program = """DIGITAL UNIT: RACK
ON LATCH: GO, unit=RACK, channel=0
INTEGER: LATCHED
INTEGER: LOOKS
CHART POWERUP
BLOCK LOOK
    MOVE: GO, LATCHED
    INCREMENT VARIABLE: LOOKS
    DELAY (MSEC): 10
    GOTO LOOK
"""
        run = self.launch("p.cyr", program, {"go": "1"}, {"GO": point("go")})
        run.passes("LOOKS", 2)
        self.assertEqual(run.ask("get GO LATCHED").split(), ["on", "0"])
        self.replace("go", "0")
        run.expect("GO", "off")
        self.replace("go", "1")
        run.expect("LATCHED", "-1")
        run.stop()

    def test_a_slow_loop_gives_its_output_up_before_its_next_scan(self):
        program = """ANALOG UNIT: RACK
ANALOG IN: LEVEL, unit=RACK, channel=0
ANALOG OUT: PUMP, unit=RACK, channel=1
PID LOOP: LOOP, input=LEVEL, output=PUMP, scan=3600
CHART POWERUP
    MOVE: 60, PUMP
"""
        run = self.launch("p.cyr", program, {"level": "10", "pump": ""},
                          {"LEVEL": point("level"), "PUMP": point("pump", safe=5)})
        self.holds(run, "pump", 60)
        self.replace("level", "open")
        self.holds(run, "pump", 5)
        run.stop()

    def test_what_a_chart_took_back_from_a_lost_unit_does_not_return(self):
        program = """DIGITAL UNIT: RACK
DIGITAL IN: FLAME, unit=RACK, channel=0
DIGITAL OUT: GAS, unit=RACK, channel=1
DIGITAL OUT: FAN, unit=RACK, channel=2
INTEGER: WANTED = 1
CHART POWERUP
BLOCK WORK
    TURN ON: FAN
    MOVE: WANTED, GAS
    DELAY (MSEC): 10
    GOTO WORK
CHART MEND
    ENABLE I/O UNIT: RACK
"""
        run = self.launch("p.cyr", program, {"flame": "1", "gas": "", "fan": ""},
                          {"FLAME": point("flame"), "GAS": point("gas", safe=0),
                           "FAN": point("fan", safe=0)})
        self.holds(run, "gas", 1)
        self.replace("flame", "open")
        run.expect("CONTROLLER.error", "29")
        run.ask("set WANTED 0")
        self.replace("flame", "1")
        run.says("is back")
        self.holds(run, "gas", 0)
        self.holds(run, "fan", 1)
        run.ask("set WANTED 1")
        run.ask("start MEND")
        self.holds(run, "gas", 1)
        run.stop()

    def test_a_digital_output_takes_no_negative_safe_value(self):
        self.write("p.rcp", "PROGRAM 1\n1 S 2.00\n")
        self.bind(devices={"board": {"driver": "sysfs", "path": "."}},
                  points={"EVENT[0]": point("vent", safe=-1), "CARBON_OUT": point("gas", safe=-100)})
        errors = self.errors("check", ".")
        self.assertIn("'EVENT[0]' is digital", errors)
        self.assertEqual(errors.count("error:"), 1)
