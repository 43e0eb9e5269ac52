"""A master and a slave in two processes on a serial line, with a host on TCP."""

from functools import reduce
from operator import xor

from harness import read_until
from rig import PlantCase, receive

RECIPE = "PROGRAM 7\n1 H 1700\n2 S 1.00\n"
MASTER = """.network: master, slaves=1, poll_ms=100, timeout_ms=1000
PROGRAM 1
1 ST Z1 x8001
2 SP Z1 x0207
3 ST Z1 1
4 RS Z1 2
"""


def sealed(body):
    check = reduce(xor, body)
    return body + bytes([8, 12, 4] if check == 4 else [0, check, 4])


class Network(PlantCase):
    def instrument(self, name, source, state=None, **ports):
        return self.control(self.write(f"{name}.v4", source), self.write("shared.rcp", RECIPE),
                            "--io", self.bind(f"{name}.json", ports=ports), "--do", "ack",
                            state=state)

    def exchange(self, link, request, reply):
        link.sendall(request)
        self.assertEqual(receive(link, len(reply)), reply)

    def test_a_host_reaches_a_slave_through_its_master(self):
        near, far = ({"driver": "serial", "path": end} for end in self.cable("line"))
        slave = self.instrument("slave", ".network: slave\n", state="kept", network=far)
        master = self.instrument("master", MASTER, network=near,
                                 host={"driver": "tcp", "listen": True, "port": 0})
        master.expect("LINK1", "2")
        master.ask("start foreground 1")
        slave.expect("TEMP_SP", "1700")
        master.expect("P[263]", "1700")

        host = self.connect(master.port("host"))
        self.exchange(host, bytes.fromhex("31 55 78 30 30 30 41 00 6D 04"),
                      sealed(b"\x061Ux000A$0000"))
        self.exchange(host, sealed(b"1Ux0107"), sealed(b"\x061Ux0107$06A4"))
        self.exchange(host, sealed(b"1UX0106$0055"), sealed(b"\x061UX0106$0055"))
        slave.expect("SP", "85")

        slave.stop()
        master.expect("LINK1", "1")
        master.expect("ALARM", "91")
        slave = self.instrument("slave", ".network: slave\n", state="kept", network=far)
        master.expect("LINK1", "2")
        slave.ask("start recipe 2")
        slave.stop()
        master.stop()

    def test_a_slave_whose_clock_is_set_replays_exactly(self):
        self.write("slave.v4", ".network: slave\n")
        self.write("date.bas", '10 IF DAY$(0)<>"01-01-2001" THEN 10\n20 PRINT TIME$(0)\n')
        self.bind(ports={"network": {"driver": "tcp", "listen": True, "port": 0}})
        slave = self.control("slave.v4", "date.bas", "--io", "io.json", "--do", "start basic",
                             "--record", "r", "--trace", "run.csv", "--watch", "BASIC.state")
        noon = 978_350_400_000_000  # of that day, in microseconds since 1970
        self.connect(slave.port("network")).sendall(sealed(b"0UT0000$%016X" % noon))
        printed = read_until(slave.process.stdout.fileno(), b"\n").decode()
        self.assertIn("12:00:", printed)
        slave.stop()
        again = self.output("replay", "r", "--trace", "again.csv", "--watch", "BASIC.state")
        self.assertEqual(again, printed)
        self.assertEqual(self.read("again.csv"), self.read("run.csv"))
