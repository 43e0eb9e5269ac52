"""Serial, TCP, standard I/O and UDP ports, with programs that read and answer."""

import os
import socket
import termios

from harness import read_until
from rig import TICKER, PlantCase, receive

# Answers each line on port 1.
ECHO = """STRING: LINE, width=80
INTEGER: STATUS
INTEGER: LOOKS
CHART POWERUP
    REQUEST PORT: 1, STATUS
BLOCK WAIT
    INCREMENT VARIABLE: LOOKS
    DELAY (MSEC): 10
    IF CHARACTERS WAITING (PORT)?
    THEN ANSWER ELSE WAIT
BLOCK ANSWER
    GET STRING (PORT): LINE
    PRINT STRING (PORT): "got "
    PRINT STRING (PORT): LINE
    GOTO WAIT
"""
CHATTER = ".port console\n" + TICKER.replace(
    "    spend", f'    service print, console, "{"x" * 200}"\n' * 20 + "    spend")
DOUBLER = '10 INPUT A\n20 PRINT "TWICE";A*2\n30 GOTO 10\n'


class Ports(PlantCase):
    def echo(self, port, **streams):
        self.bind(ports={"1": port})
        run = self.control(self.write("p.cyr", ECHO), "--io", "io.json", **streams)
        run.passes("LOOKS", 1)
        return run

    def converse(self, link):
        link.sendall(b"ping\r")
        self.assertEqual(receive(link, 8), b"got ping")

    def test_serial_is_reopened_when_it_comes_back(self):
        path = self.folder / "tty"
        run = self.echo({"driver": "serial", "path": "tty", "baud": 19200, "stop_bits": 2})
        run.says("port '1': tty: No such file")
        for turn in (1, 2):
            line, far_end = os.openpty()
            path.symlink_to(os.ttyname(far_end))
            run.until(lambda: run.log().count("port '1' is back"), turn)
            modes = termios.tcgetattr(far_end)
            self.assertEqual((modes[4], modes[2] & termios.CSTOPB),
                             (termios.B19200, termios.CSTOPB))
            os.write(line, b"ping\r")
            self.assertEqual(read_until(line, b"ping"), b"got ping")
            path.unlink()
            os.close(far_end)
            os.close(line)
            run.until(lambda: run.log().count("error: port '1'"), turn + 1)
        run.stop()

    def test_tcp_calls_again(self):
        server = self.socket()
        run = self.echo({"driver": "tcp", "host": "localhost", "port": server.getsockname()[1]})
        run.says("error: port '1': localhost")
        server.listen()
        for _ in range(2):
            with server.accept()[0] as link:
                self.converse(link)
        run.stop()

    def test_tcp_takes_one_caller_at_a_time(self):
        run = self.echo({"driver": "tcp", "listen": True, "port": 0})
        first = self.connect(run.port("1"))
        self.converse(first)
        self.assertEqual(receive(self.connect(run.port("1")), 1), b"")
        first.shutdown(socket.SHUT_WR)
        self.assertEqual(receive(first, 1), b"")
        self.converse(self.connect(run.port("1")))
        run.stop()

    def test_stdio_for_any_port(self):
        reader, writer = self.pipe()
        run = self.echo({"driver": "stdio"}, stdin=reader)
        os.write(writer, b"ping\r")
        read_until(run.process.stdout.fileno(), b"got ping")
        self.assertTrue(os.get_blocking(reader))
        run.stop()

    def test_the_console_is_standard_input_and_output(self):
        with open(self.folder / self.write("keys", "21\r"), "rb") as keys:
            run = self.control(self.write("p.bas", DOUBLER), "--realtime", stdin=keys)
        read_until(run.process.stdout.fileno(), b"42")
        run.stop()

    def test_output_that_nobody_reads_does_not_stall_the_scan(self):
        _, writer = self.pipe()
        os.set_blocking(writer, False)
        with self.assertRaises(BlockingIOError):
            while True:
                os.write(writer, bytes(4096))
        os.set_blocking(writer, True)
        run = self.control(self.write("p.dasm", CHATTER), "--realtime", stdout=writer,
                           stderr=writer)
        run.until(lambda: "bytes were lost" in run.ask("status"))
        run.ask("set TICKS 0")
        run.passes("TICKS", 10)
        run.stop()


SENDER = """INTEGER: STATUS
INTEGER: FROM
STRING: REPLY, width=40
CHART POWERUP
    REQUEST PORT: 7, STATUS
BLOCK FIND
    DELAY (MSEC): 10
    IF IS ARCNET NODE PRESENT?: 2
    THEN ASK ELSE FIND
BLOCK ASK
    SET PEER DESTINATION ADDRESS: 2
    PRINT STRING (PORT): "hello"
    PRINT NEW LINE (PORT) W/TIMEOUT: STATUS
BLOCK WAIT
    DELAY (MSEC): 10
    IF CHARACTERS WAITING (PORT)?
    THEN TAKE ELSE WAIT
BLOCK TAKE
    GET STRING (PORT): REPLY
    GET PEER DESTINATION ADDRESS: FROM
"""


class Peers(PlantCase):
    def test_messages_go_to_their_node_and_come_with_their_source(self):
        second, third, stranger = (self.socket(socket.SOCK_DGRAM) for _ in range(3))
        peers = {node: {"host": "127.0.0.1", "port": link.getsockname()[1]}
                 for node, link in (("2", second), ("3", third))}
        self.bind(ports={"7": {"driver": "udp", "port": 0, "peers": peers}})
        run = self.control(self.write("p.cyr", SENDER), "--io", "io.json")
        greeting, address = second.recvfrom(300)
        self.assertEqual((greeting, address[1]), (b"", run.port("7")))
        self.assertEqual(run.get("ARCNET.node[2]"), "off")
        message = b""
        while not message:
            second.sendto(b"", address)
            message = second.recv(300)
        self.assertEqual(message, b"hello\r")
        stranger.sendto(b"forged\r", address)
        third.sendto(b"welcome\r", address)
        run.expect("FROM", "3")
        self.assertEqual(run.get("REPLY"), "welcome")
        run.says("node 2 has left the link")
        self.assertEqual(run.get("ARCNET.node[2]"), "off")
        run.stop()
