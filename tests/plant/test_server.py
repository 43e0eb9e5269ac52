"""The Modbus servers, against mbpoll and against clients that misbehave."""

import os
import select
import struct
import threading

from rig import PANEL, PATIENCE, TICKER, PlantCase, receive

MAP = {
    "holding:0": {"tag": "WORD", "write": True},
    "holding:1": {"tag": "LONG", "type": "i32", "order": "cdab", "write": True},
    "holding:3": {"tag": "REAL", "type": "f32", "write": True},
    "holding:6": {"tag": "REAL", "scale": 0.1},
    "holding:7": {"tag": "WORD", "type": "u16", "write": True},
    "holding:8": {"tag": "WORD", "scale": 1000, "write": True},
    "input:0": {"tag": "TICKS", "type": "i32"},
    "coil:0": {"tag": "BIT", "write": True},
    "coil:1": {"tag": "LAMP", "write": True},
    "coil:2": {"tag": "LAMP"},
    "discrete:0": {"tag": "BIT"},
    "discrete:9": {"tag": "BIT"},
}


def framed(request):
    return struct.pack(">HHHB", 0x1234, 0, len(request) + 1, 9) + request


def with_crc(frame):
    crc = 0xFFFF
    for byte in frame:
        crc ^= byte
        for _ in range(8):
            crc = crc >> 1 ^ 0xA001 * (crc & 1)
    return frame + struct.pack("<H", crc)


READ_WORD = framed(bytes.fromhex("03 0000 0001"))


class Server(PlantCase):
    def serve(self, kind="modbus-tcp", **keys):
        self.bind(serve={kind: {"map": MAP, **keys}})
        return self.control(self.write("p.dasm", PANEL + TICKER), "--io", "io.json")

    def exchange(self, link, request):
        link.sendall(framed(bytes.fromhex(request)))
        head = receive(link, 7)
        self.assertEqual(head[:5] + head[6:], bytes.fromhex("1234 0000 00 09"))
        return receive(link, head[5] - 1)

    def use_mbpoll(self, run, where):
        self.assertEqual(self.mbpoll(where, "-r", 0, write=[1234]), [])
        self.assertEqual(self.mbpoll(where, "-r", 1, "-t", "4:int", write=[-70000]), [])
        self.assertEqual(self.mbpoll(where, "-r", 3, "-t", "4:float", "-B", write=[17.5]), [])
        self.assertEqual(self.mbpoll(where, "-r", 0, "-t", 0, write=[1, 0]), [])
        self.assertEqual(self.mbpoll(where, "-r", 1, "-t", 0, write=[1]), [])
        self.assertEqual(run.ask("get WORD LONG REAL BIT LAMP").split(),
                         ["1234", "-70000", "17.5", "on", "on"])
        self.assertEqual(self.mbpoll(where, "-r", 4, "-c", 3), ["0", "0", "175"])
        self.assertEqual(self.mbpoll(where, "-r", 1, "-t", "4:int"), ["-70000"])
        self.assertEqual(self.mbpoll(where, "-r", 0, "-t", 1, "-c", 10), list("1000000001"))
        self.assertIn("Illegal data address", self.mbpoll(where, "-r", 6, write=[1]))
        run.ask("force WORD 5")
        self.assertEqual(self.mbpoll(where, "-r", 0, write=[6]), [])
        self.assertEqual(self.mbpoll(where, "-r", 0), ["5"])

    def test_mbpoll_over_tcp(self):
        run = self.serve(port=0)
        self.assertIn("listens on 127.0.0.1,", run.log())
        self.use_mbpoll(run, run.port("modbus-tcp"))
        run.stop()

    def test_mbpoll_over_rtu(self):
        ours, theirs = self.cable("screen")
        run = self.serve("modbus-rtu", path=ours, baud=115200)
        run.passes("TICKS", 1)
        self.use_mbpoll(run, theirs)
        run.stop()

    def test_a_refused_request_changes_nothing(self):
        run = self.serve(port=0)
        link = self.connect(run.port("modbus-tcp"))
        for request, code in [
                ("2b 0e 01 00", 1), ("00", 1), ("03 0009 0001", 2), ("03 0008 0002", 2),
                ("04 ffff 0002", 2), ("03 0000 0000", 3), ("03 0000 007e", 3), ("03 00", 3),
                ("01 0000 07d1", 3), ("05 0000 1234", 3), ("05 0002 ff00", 2),
                ("06 0001 0001", 2), ("06 0002 0001", 2), ("06 0008 0100", 3), ("10", 3),
                ("10 0000 0002 04 0001 0002", 2), ("10 0000 0001 04 0001 0002", 3),
                ("10 0003 0005 0a 0001 0002 0003 0004 0005", 2), ("0f 0000 0003 01 07", 2),
                ("10 0000 0005 0a 0001 0002 0003 7fc0 0000", 3)]:
            self.assertEqual(self.exchange(link, request),
                             bytes([int(request[:2], 16) | 0x80, code]), request)
        self.assertEqual(run.ask("get WORD LONG REAL BIT LAMP").split(),
                         ["0", "0", "0", "off", "off"])
        self.exchange(link, "06 0007 fffe")
        self.assertEqual(run.get("WORD"), "-2")
        self.assertEqual(self.exchange(link, "03 0007 0001").hex(), "0302fffe")
        run.stop()

    def test_requests_may_come_in_pieces_or_together(self):
        run = self.serve(port=0)
        link = self.connect(run.port("modbus-tcp"))
        for byte in READ_WORD:
            link.sendall(bytes([byte]))
            run.get("WORD")
        link.sendall(READ_WORD * 49)
        self.assertEqual(receive(link, 550), framed(bytes.fromhex("03 02 0000")) * 50)
        link.sendall(b"GET / HTTP/1.0\r\n\r\n")
        self.assertEqual(receive(link, 1), b"")
        run.stop()

    def test_connections_are_limited(self):
        run = self.serve(port=0, connections=2)
        links = [self.connect(run.port("modbus-tcp")) for _ in range(3)]
        self.assertEqual(receive(links[2], 1), b"")
        for link in links[:2]:
            self.assertEqual(self.exchange(link, "03 0000 0001").hex(), "03020000")
        run.stop()

    def test_half_a_frame_does_not_hold_a_connection(self):
        run = self.serve(port=0, idle_ms=200)
        link = self.connect(run.port("modbus-tcp"))
        link.sendall(READ_WORD[:9])
        self.assertEqual(receive(link, 1), b"")
        run.stop()

    def test_a_client_that_never_reads_is_dropped_and_the_scan_goes_on(self):
        run = self.serve(port=0)
        link = self.connect(run.port("modbus-tcp"))
        errors = []

        def flood():
            try:
                while True:
                    link.sendall(framed(bytes.fromhex("03 0000 0009")) * 1000)
            except OSError as error:
                errors.append(error)

        thread = threading.Thread(target=flood)
        thread.start()
        run.passes("TICKS", 10)
        thread.join()
        self.assertIsInstance(errors[0], ConnectionError)
        run.stop()

    def test_a_port_that_is_taken_refuses_the_start(self):
        taken = self.socket()
        taken.listen()
        self.bind(serve={"modbus-tcp": {"map": {}, "port": taken.getsockname()[1]}})
        self.write("p.dasm", PANEL)
        self.assertIn("Address already in use", self.errors("run", "."))

    def test_rtu_passes_over_noise_and_other_units(self):
        line, far_end = self.terminal()
        run = self.serve("modbus-rtu", path=os.ttyname(far_end), unit=7)
        run.passes("TICKS", 1)

        def reply_to(frame, count):
            os.write(line, frame)
            reply = b""
            while len(reply) < count and select.select([line], [], [], PATIENCE)[0]:
                reply += os.read(line, 100)
            return reply

        self.assertEqual(reply_to(with_crc(bytes.fromhex("07 11")), 5),
                         with_crc(bytes.fromhex("07 91 01")))
        os.write(line, with_crc(bytes.fromhex("00 06 0000 0005")))
        run.expect("WORD", "5")
        noise = (with_crc(bytes.fromhex("08 06 0000 0006")) + bytes(range(256)) * 2
                 + bytes.fromhex("07 06 0000 0007 0000"))
        self.assertEqual(reply_to(noise + with_crc(bytes.fromhex("07 03 0000 0001")), 7),
                         with_crc(bytes.fromhex("07 03 02 0005")))
        run.stop()
