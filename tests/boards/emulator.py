"""Runs firmware under QEMU, and reaches its pins, UART and memory from outside."""

import json
import socket
import subprocess
import tempfile
import time
from pathlib import Path
from typing import BinaryIO, Callable

MACHINES = {"lm3s6965": "lm3s6965evb", "mps2-an386": "mps2-an386"}
PATIENCE = 120  # seconds; only a hang reaches it
PAINT = b"\xa5"  # what RAM holds at power-up


def symbols_of(firmware: Path) -> dict[str, int]:
    listing = subprocess.check_output(["arm-none-eabi-nm", "-gP", firmware], text=True)
    return {row[0]: int(row[2], 16) for row in map(str.split, listing.splitlines()) if row[2:]}


class Emulator:
    """A board that has power inside a `with`, and stands at reset until `go`."""

    def __init__(self, board: str, firmware: Path, argument: str = "-") -> None:
        self.symbols = symbols_of(firmware)
        self.links: dict[str, socket.socket] = {}
        self.heard = {"uart": bytearray(), "console": bytearray()}
        self.command = ["qemu-system-arm", "-M", MACHINES[board], "-accel", "tcg", "-S", "-nodefaults",
                        "-display", "none", "-kernel", str(firmware.resolve()),
                        "-serial", "unix:uart", "-qmp", "unix:monitor",
                        "-qtest", "unix:probe", "-qtest-log", "none",
                        "-chardev", "socket,id=console,path=console", "-semihosting-config",
                        f"enable=on,target=native,chardev=console,arg={argument}"]

    def __enter__(self) -> "Emulator":
        with tempfile.TemporaryDirectory() as folder, tempfile.TemporaryFile() as log:
            servers = {name: socket.create_server(f"{folder}/{name}", family=socket.AF_UNIX)
                       for name in ["uart", "console", "probe", "monitor"]}
            self.process = subprocess.Popen(self.command, cwd=folder, stdin=subprocess.DEVNULL, stderr=log)
            try:
                self.connect(servers)
            except BaseException as failure:
                self.__exit__()
                log.seek(0)
                raise RuntimeError(f"QEMU did not start: {log.read().decode()}") from failure
        return self

    def connect(self, servers: dict[str, socket.socket]) -> None:
        for name, server in servers.items():
            with server:
                server.settimeout(PATIENCE)
                self.links[name] = server.accept()[0]
                self.links[name].settimeout(PATIENCE)
        self.replies: dict[str, BinaryIO] = {name: self.links[name].makefile("rb")
                                             for name in ["probe", "monitor"]}
        self.order("qmp_capabilities")
        start, end = self.symbols["stack_start"], self.symbols["kept_end"]
        self.write(start, PAINT * (end - start))

    def __exit__(self, *_: object) -> None:
        self.process.kill()
        self.process.wait()
        for link in [*getattr(self, "replies", {}).values(), *self.links.values()]:
            link.close()

    def order(self, command: str) -> None:
        self.links["monitor"].sendall(json.dumps({"execute": command}).encode())
        while "return" not in (reply := json.loads(self.replies["monitor"].readline())):
            assert "error" not in reply, reply

    def go(self) -> None:
        self.order("cont")

    def probe(self, request: str) -> str:
        self.links["probe"].sendall(request.encode() + b"\n")
        reply = self.replies["probe"].readline().decode()
        assert reply.startswith("OK"), reply
        return reply[2:].strip()

    def word(self, address: int) -> int:
        return int(self.probe(f"readl {address}"), 16)

    def read(self, start: str, end: str) -> bytes:
        """The memory between two symbols."""
        size = self.symbols[end] - self.symbols[start]
        return bytes.fromhex(self.probe(f"read {self.symbols[start]} {size}")[2:])

    def write(self, address: int, contents: bytes) -> None:
        self.probe(f"write {address} {len(contents)} 0x{contents.hex()}")

    def send(self, text: bytes) -> None:
        self.links["uart"].sendall(text)

    def expect(self, wanted: bytes, link: str = "uart") -> bytes:
        """Waits for it, and returns what has come since the last call, up to its end."""
        heard = self.heard[link]
        deadline = time.monotonic() + PATIENCE
        searched = 0
        while (at := heard.find(wanted, searched)) < 0:
            searched = max(0, len(heard) - len(wanted))
            try:
                more = self.links[link].recv(1 << 16)
            except TimeoutError:
                more = b""
            assert more and time.monotonic() < deadline, f"no {wanted!r} after {bytes(heard[-300:])!r}"
            heard += more
        self.heard[link] = heard[at + len(wanted):]
        return bytes(heard[:at + len(wanted)])

    def wait_until(self, condition: Callable[[], bool]) -> None:
        deadline = time.monotonic() + PATIENCE
        while not condition():
            assert time.monotonic() < deadline, "it never happened"
            time.sleep(0.005)

    def await_saves(self, count: int) -> None:
        """Waits until so many more saves have got as far as their slot's sequence number."""
        start, end = self.symbols["kept_start"], self.symbols["kept_end"]

        def latest() -> int:
            numbers = [self.word(slot + 4) for slot in [start, (start + end) // 2]]
            return max(number if number < 1 << 16 else 0 for number in numbers)

        goal = latest() + count
        self.wait_until(lambda: latest() >= goal)

    def cut_power(self) -> bytes:
        """Stops the processor wherever it is, and returns the memory that has a battery."""
        self.order("stop")
        return self.read("kept_start", "kept_end")

    def deepest_stack(self) -> int:
        return len(self.read("stack_start", "stack_end").lstrip(PAINT))
