"""The GPIO driver on stand-ins: see gpio/. No real chip is involved."""

import os

from rig import PANEL, PlantCase


class Gpio(PlantCase):
    def drive(self, variable):
        if variable not in os.environ:
            self.skipTest("this system's libgpiod is not version 1")
        device = os.stat("/dev/zero").st_rdev
        self.write("pins/dev", f"{os.major(device)}:{os.minor(device)}\n")
        self.write("pins/4", "1")
        self.write("pins/17", "0")
        self.bind(devices={"header": {"driver": "gpio", "path": "/dev/zero"}}, points={
            "BUTTON": {"device": "header", "address": "line:4", "bias": "pull-up", "scale": -1,
                       "offset": 1, "on_loss": True},
            "LAMP": {"device": "header", "address": "line:17", "safe": True},
            "LEVEL": {"device": "header", "address": "line:5", "on_loss": 9}})
        run = self.control(self.write("p.dasm", PANEL), "--io", "io.json",
                           program=os.environ[variable],
                           env={**os.environ, "GPIO_PINS": str(self.folder / "pins")})

        # A busy line spoils no other, and is claimed once it is free.
        run.expect("LEVEL", "9")
        run.says("line 5: Device or resource busy")
        self.assertEqual(self.read("pins/log").decode().splitlines()[:3], [
            "4 claimed by detent as input, pull-up", "17 claimed by detent as output, as-is",
            "17 high"])
        self.replace("pins/5", "1")
        run.expect("LEVEL", "1")

        run.ask("set LAMP off")
        run.until(lambda: self.read("pins/17"), b"0")
        self.assertEqual(run.get("BUTTON"), "off")
        self.replace("pins/4", "0")
        run.expect("BUTTON", "on")
        self.replace("pins/4", "1")
        run.expect("BUTTON", "off")

        # The chip is unplugged, and comes back with its lines reset.
        os.rename(self.folder / "pins", self.folder / "unplugged")
        run.expect("BUTTON", "on")
        self.write("unplugged/17", "1")
        os.rename(self.folder / "unplugged", self.folder / "pins")
        run.expect("BUTTON", "off")
        run.until(lambda: self.read("pins/17"), b"0")

        run.stop()
        self.assertEqual(self.read("pins/17"), b"1")

    def test_libgpiod_1_on_a_stand_in_for_the_kernel(self):
        self.drive("DETENT_GPIOD1")

    def test_a_stand_in_for_libgpiod_2(self):
        self.drive("DETENT_GPIOD2")
