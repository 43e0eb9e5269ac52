"""A build with none of the optional libraries says what it lacks."""

import os

from rig import PANEL, PlantCase

BARE = {"program": os.environ["DETENT_BARE"]}


class Bare(PlantCase):
    def test_it_names_the_missing_library(self):
        self.write("p.dasm", PANEL)
        self.assertIn("it needs libuv", self.errors("run", "p.dasm", "--realtime", "--socket", "s",
                                                    **BARE))
        self.bind(devices={"a": {"driver": "modbus-tcp"}, "b": {"driver": "gpio"}},
                  serve={"modbus-rtu": {}})
        errors = self.errors("check", ".", **BARE)
        for name, needs in [("modbus-tcp", "libuv and libmodbus"), ("gpio", "libuv and libgpiod"),
                            ("modbus-rtu", "libuv")]:
            self.assertIn(f"'{name}' was not built into this Detent: it needs {needs}\n", errors)

    def test_it_keeps_state_all_the_same(self):
        self.detent("run", self.write("p.dasm", PANEL), "--state", "s", "--set", "WORD=7", **BARE)
        self.assertEqual(self.output("run", "p.dasm", "--state", "s", "--print", "WORD", **BARE),
                         "7\n")
