"""The Modbus clients against pymodbus: packing, batching, refusals and loss."""

import signal
import struct

from rig import PANEL, TICKER, Device, PlantCase

ORDERS = ("abcd", "badc", "cdab", "dcba")


def words(form, value, order="abcd"):
    data = struct.pack(">" + form, value)
    data = bytes(data["abcd".index(letter)] for letter in order[:len(data)])
    return list(struct.unpack(f">{len(data) // 2}H", data))


def point(address, device="rack", **keys):
    return {"device": device, "address": address, **keys}


class Client(PlantCase):
    def rack(self, **keys):
        self.port = self.free_port()
        self.device = Device(self, self.port)
        return {"driver": "modbus-tcp", "host": "localhost", "port": self.port, "poll_ms": 20,
                "timeout_ms": 30000, **keys}

    def launch(self, program, devices, points, name="p.dasm", **more):
        self.bind(devices=devices, points=points, **more)
        return self.control(self.write(name, program), "--io", "io.json")

    def test_every_type_in_every_order(self):
        cases = [("i16", "h", "i32", -1234, "abcd"), ("u16", "H", "i32", 54321, "abcd")]
        for order in ORDERS:
            cases += [("i32", "i", "i32", -19088744, order), ("f32", "f", "f32", 123456.5, order),
                      ("u32", "I", "i32", 0x12345678, order)]
        rack, program, points = self.rack(), "", {}
        for i, (kind, form, tag, value, order) in enumerate(cases):
            program += f".point I{i} input {tag} tag\n.point O{i} output {tag} tag\n"
            points[f"I{i}"] = point(f"input:{2 * i}", type=kind, order=order)
            points[f"O{i}"] = point(f"holding:{2 * i}", type=kind, order=order, safe=0)
            self.device.set("input", 2 * i, words(form, value, order))
        run = self.launch(program, {"rack": rack}, points)
        for i, (kind, form, tag, value, order) in enumerate(cases):
            run.expect(f"I{i}", str(value))
            run.ask(f"set O{i} {value}")
            wanted = words(form, value, order)
            run.until(lambda: self.device.get("holding", 2 * i, len(wanted)), wanted)
        run.ask("set O0 99999")
        run.ask("set O1 -5")
        run.until(lambda: self.device.get("holding", 0, 3), [32767, 0, 0])
        run.stop()

    def test_neighbours_share_a_request(self):
        inputs = ([f"input:{n}" for n in range(130)] + ["input:132", "input:200"]
                  + [f"discrete:{n}" for n in range(9)] + ["coil:20", "holding:20"])
        outputs = ["holding:0", "holding:1", "holding:3", "coil:0", "coil:1", "coil:3"]
        program = "".join(f".point I{n} input i32 tag\n" for n in range(len(inputs)))
        program += "".join(f".point O{n} output i32 tag\n" for n in range(len(outputs)))
        points = {f"I{n}": point(address) for n, address in reversed(list(enumerate(inputs)))}
        points |= {f"O{n}": point(address, safe=1) for n, address in enumerate(outputs)}
        rack = self.rack(gap=2)
        self.device.set("input", 0, list(range(400)))
        self.device.set("discrete", 8, [1])
        run = self.launch(program, {"rack": rack}, points)
        run.expect("I131", "200")
        self.assertEqual(run.ask("get I124 I125 I130 I139 I140").split(),
                         ["124", "125", "132", "0", "1"])
        self.assertEqual(self.device.requests()[:10], [
            [15, 0, [1, 1]], [5, 3, [1]], [16, 0, [1, 1]], [6, 3, [1]],
            [1, 20, 1], [2, 0, 9], [3, 20, 1], [4, 0, 125], [4, 125, 8], [4, 200, 1]])
        run.stop()

    def test_a_refusal_or_a_nan_spoils_only_its_own_points(self):
        rack = self.rack()
        self.device.set("input", 0, [7, 0, *words("f", 2.5)])
        run = self.launch(PANEL + ".point FAR input i32 tag\n.point NEAR input i32 tag\n",
                          {"rack": rack},
                          {"FAR": point("input:900", on_loss=-1), "NEAR": point("input:0"),
                           "LEVEL": point("input:2", type="f32", on_loss=99)})
        run.expect("LEVEL", "2.5")
        self.assertEqual(run.ask("get FAR NEAR").split(), ["-1", "7"])
        run.says("it refuses input:900 to 900: Illegal data address")
        self.device.set("input", 0, [8, 0, *words("f", float("nan"))])
        run.expect("LEVEL", "99")
        run.expect("NEAR", "8")
        run.stop()

    def test_a_silent_device_holds_up_neither_the_scan_nor_another(self):
        mute = self.socket()
        mute.listen()
        devices = {"rack": self.rack(),
                   "mute": {"driver": "modbus-tcp", "host": "127.0.0.1", "timeout_ms": 60000,
                            "stale_ms": 200, "port": mute.getsockname()[1], "retries": 0}}
        run = self.launch(PANEL + TICKER, devices,
                          {"BUTTON": point("discrete:0"), "LEVEL": point("input:0", "mute",
                                                                         on_loss=-1)})
        run.expect("LEVEL", "-1")
        run.says("device 'mute': its readings are stale")
        run.passes("TICKS", 10)
        self.device.set("discrete", 0, [1])
        run.expect("BUTTON", "on")
        self.assertNotIn("no answer", run.log())  # its first request is still waiting
        mute.close()
        run.stop()

    def test_units_share_a_line_and_a_dead_one_is_backed_off(self):
        ours, theirs = self.cable("bus")
        device = Device(self, theirs)
        line = {"driver": "modbus-rtu", "path": ours, "baud": 115200, "poll_ms": 10}
        run = self.launch(PANEL, {"dead": {**line, "unit": 2, "timeout_ms": 50},
                                  "rack": {**line, "timeout_ms": 2000}},
                          {"LEVEL": point("input:0"), "LAMP": point("coil:0", safe=False),
                           "VALVE": point("holding:0", "dead", safe=0)})
        run.says("unit 2: Connection timed out")
        device.set("input", 0, [42])
        run.expect("LEVEL", "42")
        run.ask("set LAMP on")
        run.until(lambda: device.get("coil", 0), [1])
        run.stop(status=1)
        run.until(lambda: device.get("coil", 0), [0])
        self.assertIn("device 'dead': its outputs could not be made safe", run.log())

    def test_outputs_are_rewritten_at_a_return_and_safe_at_each_signal(self):
        rack = self.rack(refresh_ms=0)
        points = {"VALVE": point("holding:0", scale=0.1, safe=12.5), "LEVEL": point("input:0")}
        for how in (signal.SIGTERM, signal.SIGINT, signal.SIGQUIT, signal.SIGUSR1):
            run = self.launch(PANEL, {"rack": rack}, points)
            run.ask("force VALVE 50")
            run.until(lambda: self.device.get("holding", 0), [500])
            if how == signal.SIGTERM:
                self.assertEqual(self.device.requests()[0], [6, 0, [125]])
                self.device.kill()
                self.device = Device(self, self.port)
                run.until(lambda: self.device.get("holding", 0), [500])
            run.stop(how)
            self.assertEqual(self.device.get("holding", 0), [125])

    def test_a_lost_rack_is_cyranos_error_29(self):
        program = """INTEGER: CODE
DIGITAL UNIT: RACK
DIGITAL IN: EYE, unit=RACK, channel=0
INTEGER: SEEN
CHART POWERUP
BLOCK LOOK
    MOVE: EYE, SEEN
    DELAY (MSEC): 10
    GOTO LOOK
"""
        rack = self.rack()
        self.device.set("discrete", 0, [1])
        run = self.launch(program, {"rack": rack}, {"EYE": point("discrete:0")}, "p.cyr")
        run.expect("SEEN", "-1")
        self.assertEqual(run.get("CONTROLLER.errors"), "0")
        self.device.kill()
        run.expect("CONTROLLER.error", "29")
        run.stop()

    def test_a_wrong_command_line_touches_no_device(self):
        rack = self.socket()
        rack.listen()
        self.bind(devices={"rack": {"driver": "modbus-tcp", "host": "127.0.0.1",
                                    "port": rack.getsockname()[1]}},
                  points={"LAMP": point("coil:0", safe=0)})
        self.write("p.dasm", PANEL)
        self.detent("check", ".")
        self.assertIn("unknown tag", self.errors("run", ".", "--set", "LMP=1", status=2))
        rack.setblocking(False)
        self.assertRaises(BlockingIOError, rack.accept)

    def test_a_negative_output_leaves_a_coil_off(self):
        run = self.launch(PANEL, {"rack": self.rack()}, {"VALVE": point("coil:0", safe=0)})
        for value, level in ((100, 1), (-100, 0)):
            run.ask(f"set VALVE {value}")
            run.until(lambda: self.device.get("coil", 0), [level])
        run.stop()

    def test_a_refused_output_keeps_no_neighbour_from_its_safe_value(self):
        rack = self.rack()
        self.device.set("coil", 399, [1])
        run = self.launch(PANEL, {"rack": rack},
                          {"LAMP": point("coil:399", safe=0), "VALVE": point("coil:400", safe=0)})
        run.until(lambda: self.device.get("coil", 399), [0])
        run.says("it refuses coil:400 to 400")
        run.ask("set LAMP on")
        run.until(lambda: self.device.get("coil", 399), [1])
        run.stop(status=1)
        self.assertEqual(self.device.get("coil", 399), [0])

    def test_a_stop_outlasts_a_connection_that_has_died_unseen(self):
        rack = self.rack(retries=0, refresh_ms=0)
        run = self.launch(PANEL, {"rack": rack}, {"VALVE": point("holding:0", safe=7)})
        run.ask("set VALVE 50")
        run.until(lambda: self.device.get("holding", 0), [50])
        self.device.kill()
        self.device = Device(self, self.port)
        run.stop()
        self.assertEqual(self.device.get("holding", 0), [7])
