"""The demo recipe on a furnace behind pymodbus, watched by mbpoll, through a loss of the device."""

import json

from rig import HERE, Device, PlantCase

DEMO = HERE.parent.parent / "examples/carburize"
EXAMPLE = HERE.parent.parent / "examples/deploy/io.json"
SCREEN = {"holding:0": {"tag": "TEMP"}, "holding:1": {"tag": "FG.step"},
          "holding:2": {"tag": "ALARM", "write": True}}


class Furnace(PlantCase):
    def carburize(self, driver, device_end, server, screen_end=None):
        bindings = json.loads(EXAMPLE.read_text())
        bindings["devices"]["rack"] = {**driver, "poll_ms": 50}
        bindings["serve"] = server
        self.write("io.json", json.dumps(bindings))
        furnace = Device(self, device_end, 1000)
        furnace.set("holding", 0, [0, 77])
        run = self.control(DEMO, "--io", "io.json")

        def screen(address):
            return self.mbpoll(screen_end or run.port("modbus-tcp"), "-r", address)

        def is_hot():
            return int(screen(0)[0]) >= 1540

        # It is made safe, and nothing starts unasked.
        run.until(lambda: furnace.get("holding", 0, 2), [0, 0])
        run.expect("CARBON", "0.25")
        self.assertEqual(run.get("FG.state"), "stopped")
        self.assertEqual(screen(0), ["1000"])

        # The fan runs, the heat brings it to the soak, and then the gas valve opens.
        self.detent("ctl", "--socket", run.socket, "start", "recipe", "10")
        run.until(lambda: screen(1), ["5"])
        run.until(is_hot)
        run.until(lambda: furnace.get("coil", 0, 2), [1, 1])

        run.ask("ack")
        furnace.kill()
        run.says("ALARM 91")
        self.assertIn(screen(2), (["91"], ["92"]))
        run.expect("TEMP_OUT", "0")
        self.assertTrue(is_hot())
        self.assertRegex(run.ask("status"), "device 'rack': (cannot reach|no answer)")

        # It comes back cooler, with its outputs cleared.
        furnace = Device(self, device_end, 1450)
        run.says("device 'rack' is back")
        run.until(lambda: furnace.get("coil", 0, 2), [1, 1])
        run.until(is_hot)
        self.assertEqual(screen(1), ["5"])
        self.assertEqual(self.mbpoll(screen_end or run.port("modbus-tcp"), "-r", 2, write=[0]), [])
        run.says("alarm acknowledged")

        run.ask("force TEMP_OUT 40")
        run.until(lambda: furnace.get("holding", 0), [40])
        run.stop()
        run.until(lambda: furnace.get("coil", 0, 2) + furnace.get("holding", 0, 2), [0] * 4)

    def test_over_tcp(self):
        port = self.free_port()
        self.carburize({"driver": "modbus-tcp", "host": "127.0.0.1", "port": port,
                        "timeout_ms": 5000}, port, {"modbus-tcp": {"port": 0, "map": SCREEN}})

    def test_over_rtu(self):
        ours, theirs = self.cable("rack")
        served, screen = self.cable("screen")
        self.carburize({"driver": "modbus-rtu", "path": ours, "baud": 115200, "timeout_ms": 2000},
                       theirs, {"modbus-rtu": {"path": served, "baud": 115200, "map": SCREEN}},
                       screen)
