"""Makes each target's first inputs, and its dictionary, from the project's own files."""

from __future__ import annotations

import ast
import functools
import importlib
import itertools
import math
import os
import re
import struct
import subprocess
import sys
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
HEADING = re.compile(r"^-- (\S.*?) --[ \t]*\n", re.M)
UNITS = {"us": 1, "ms": 1e3, "s": 1e6, "m": 6e7, "h": 3.6e9, "d": 8.64e10}
SEALED, ACTION = 0x10, 0x20  # as in wires.c

# Takes from a frame what the target's sealer puts back, or gives None.
Unsealer = Callable[[bytes], "bytes | None"]


@dataclass(frozen=True)
class Scene:
    """Statements of a script from one `load` to the next, and the files that they name."""

    statements: tuple[str, ...]
    files: tuple[tuple[str, str], ...]

    def operands(self, keyword: str) -> list[str]:
        found = (re.fullmatch(rf"(?:\S+: +)?{keyword} +(.*)", line) for line in self.statements)
        return [match[1] for match in found if match]

    def programs(self, keyword: str = "load") -> Iterator[dict[str, str]]:
        files = dict(self.files)
        for names in self.operands(keyword):
            if program := {name: files[name] for name in names.split() if name in files}:
                yield program


def bundle(files: dict[str, str]) -> bytes:
    return "".join(f"\n-- {name} --\n{text}" for name, text in files.items()).encode()


def scenes_of(script: Path) -> Iterator[Scene]:
    head, *rest = HEADING.split(script.read_text(errors="replace"))
    files = {path.name: path.read_text(errors="replace") for path in sorted(script.parent.iterdir())
             if path.is_file() and path.suffix not in (".dtest", ".dti")}
    files.update(zip(rest[::2], rest[1::2]))
    for part in re.split(r"^(?=load |reject )", head, flags=re.M):
        lines = tuple(line for line in part.splitlines() if line.strip() and line[0] != "#")
        named = [name for name in files if name in part.split()]
        named += [name for name in files if any(f'"{name}"' in files[other] for other in named)]
        if named:
            yield Scene(lines, tuple((name, files[name]) for name in dict.fromkeys(named)))


def bytes_of(operand: str) -> bytes:
    if operand.startswith("x"):
        return bytes.fromhex(operand[2:-1])
    return ast.literal_eval(operand).encode("latin-1", "replace")


def pause_code(microseconds: float) -> int:
    return min(255, math.ceil(8 * math.log2(max(microseconds, 1))))


def unseal_marathon(frame: bytes) -> bytes | None:
    return frame[:-3] if re.fullmatch(rb"[^\x04]{4,}\x04", frame) else None


def unseal_umc800(frame: bytes) -> bytes | None:
    match = re.fullmatch(rb"\x10\x02(.*)\x10\x03", frame, re.S)
    return match and match[1].replace(b"\x10\x10", b"\x10")[:-2]


def unseal_rtu(frame: bytes) -> bytes | None:
    is_tcp = frame[2:5] == bytes(3) and frame[5:6] == bytes([(len(frame) - 6) % 256])
    return frame[:-2] if len(frame) > 4 and not is_tcp else None


def unseal_optomux(frame: bytes) -> bytes | None:
    return frame[:-3] if re.fullmatch(rb"A.*[0-9A-F]{2}\r", frame) else None


def messages_of(scene: Scene, ports: list[str], unseal: Unsealer) -> list[bytes]:
    """Its `send` and `do` statements, each with the time that passes after it, as wires.c has them."""
    messages: list[tuple[int, bytes]] = [(ACTION, b"")]
    pauses = [0.0]
    for line in scene.statements:
        keyword, _, rest = re.sub(r"^\S+: +", "", line).partition(" ")
        port, _, operand = rest.partition(" ")
        if keyword == "do":
            messages.append((ACTION, rest.encode()))
        elif keyword == "send" and port in ports:
            frame = bytes_of(operand)
            bare = unseal(frame)
            messages.append((ports.index(port) | (SEALED if bare else 0), bare or frame))
        elif keyword in ("run", "until", "always"):
            for number, unit in re.findall(r"([\d.]+)(us|ms|[smhd])", line.split()[-1]):
                pauses[-1] += float(number) * UNITS[unit]
        pauses += [0.0] * (len(messages) - len(pauses))
    return [bytes([route, pause_code(pause)]) + text for (route, text), pause in zip(messages, pauses)]


class Seeds:
    """Every maker yields lazily, so that a short run pays for no more than it takes."""

    def __init__(self, detent: Path, scratch: Path) -> None:
        self.detent = detent
        self.scratch = scratch
        scripts = sorted([*ROOT.glob("examples/**/*.dtest"), *ROOT.glob("tests/scripts/**/*.dtest")])
        scenes = [scene for script in scripts for scene in scenes_of(script)]
        # In a fixed order in which any first few are from all over.
        self.scenes = [scenes[i] for i in sorted(range(len(scenes)), key=lambda i: i * 0.618 % 1)]

    def run(self, *arguments: str | Path) -> bytes | None:
        done = subprocess.run([self.detent, *arguments], cwd=self.scratch, capture_output=True,
                              stdin=subprocess.DEVNULL, check=False)
        return done.stdout if done.returncode == 0 else None

    @functools.lru_cache(maxsize=None)
    def assemble(self, program: tuple[tuple[str, str], ...]) -> bytes:
        for name, text in program:
            (self.scratch / Path(name).name).write_text(text)
        made = self.run("asm", *(Path(name).name for name, _ in program), "-o", "seed.dti")
        return b"" if made is None else (self.scratch / "seed.dti").read_bytes()

    def loaded(self, having: str = "load") -> Iterator[tuple[Scene, bytes]]:
        """Each image of the scenes that have that statement. It also lies in seed.dti."""
        for scene in self.scenes:
            for program in scene.programs() if scene.operands(having) else ():
                if image := self.assemble(tuple(program.items())):
                    (self.scratch / "seed.dti").write_bytes(image)
                    yield scene, image

    def sources(self, *suffixes: str) -> Iterator[bytes]:
        for scene in self.scenes:
            for program in (*scene.programs(), *scene.programs("reject")):
                if any(name.lower().endswith(suffixes) for name in program):
                    yield bundle(program)

    def multipro(self) -> Iterator[bytes]:
        """The spreadsheets of the tests too, some in other encodings."""
        os.environ.setdefault("DETENT", str(self.detent))
        sys.path.append(str(ROOT / "tests/cli"))
        sheets = importlib.import_module("test_sheets").SHEETS
        encodings = itertools.cycle(("utf-8", "utf-8", "utf-16", "cp1252", "utf-8-sig", "cp437"))
        for (name, text), encoding in zip(sheets.items(), encodings):
            yield bundle({name: ""}) + f"1700 °F, “séché”\n{text}".encode(encoding, "replace")
        yield from self.sources(".v4", ".rcp")

    def assembly(self) -> Iterator[bytes]:
        yield from self.sources(".dasm")
        for _ in self.loaded():
            yield re.sub(rb" *; [^\n\"]*$", b"", self.run("dis", "seed.dti") or b"", flags=re.M)

    def images(self) -> Iterator[bytes]:
        return (image for _, image in self.loaded())

    def scripts(self) -> Iterator[bytes]:
        return ("\n".join(scene.statements).encode() + bundle(dict(scene.files))
                for scene in self.scenes)

    def bindings(self) -> Iterator[bytes]:
        texts = [path.read_text() for path in sorted(ROOT.glob("examples/*/*.json"))]
        for page in sorted(ROOT.glob("docs/*.md")):
            for text in re.findall(r"^```json\n(.*?)^```", page.read_text(), re.M | re.S):
                texts.append(text if text.startswith("{") else "{" + text + "}")
        texts += [path.read_text() for path in sorted(ROOT.glob("tests/fuzz/*.json"))]
        for text in texts:
            family = "cyrano" if "udp" in text or "PUMP" in text else "multipro"
            yield (ROOT / f"tests/images/{family}-1.dti").read_bytes() + text.encode()
        for scene, image in self.loaded("io"):
            files = dict(scene.files)
            tables = [text for name, text in scene.files if name.endswith((".csv", ".tsv"))]
            for name in scene.operands("io"):
                for table in tables or [""]:
                    yield image + f"{files.get(name, '')}\n-- csv --\n{table}".encode()

    def started(self, *options: str) -> Iterator[bytes]:
        """Each image, after a short run as its scene would begin it."""
        for scene, image in self.loaded():
            actions = [f"--do={action}" for action in scene.operands("do")[:1]]
            writes = [f"--set={'='.join(write.split(None, 1))}" for write in scene.operands("set")[:3]]
            for extra in (writes + actions, []):
                for stale in (*self.scratch.glob("state/*"), *self.scratch.glob("seed.dtr*")):
                    stale.unlink()
                if self.run("run", "seed.dti", "--for=70ms", "--quiet", *options, *extra) is not None:
                    yield image
                    break

    def state(self) -> Iterator[bytes]:
        for image in self.started("--state=state"):
            saved = max(self.scratch.glob("state/state.[01]")).read_bytes()
            yield image + saved[:24] + bytes(52) + saved[76:]  # without the moment of saving

    def recordings(self) -> Iterator[bytes]:
        for image in self.started("--record=seed.dtr"):
            whole, entries, at = (self.scratch / "seed.dtr").read_bytes(), b"", 8
            while at < len(whole):
                size = struct.unpack_from("<I", whole, at)[0]
                entries += whole[at + 8:at + 8 + size]
                at += 8 + size
            yield image + entries.partition(image)[2] + b"<block>"

    def conversations(self, family: bytes, unseal: Unsealer) -> Iterator[bytes]:
        """What the scenes send to the images whose family matches."""
        for scene, image in self.loaded("send"):
            listing = self.run("dis", "seed.dti") or b""
            if re.match(rb"\.family (%s)\n" % family, listing):
                ports = re.findall(r'^\.port "?([^\s"]+)', listing.decode(), re.M)
                messages = messages_of(scene, ports, unseal)
                for start in range(0, len(messages), 12):
                    yield image + b"\xfe\xfd".join(messages[start:start + 24])

    def modbus(self) -> Iterator[bytes]:
        requests = [struct.pack(">BHH", code, 1, 5) for code in (1, 2, 3, 4, 6)]
        requests += [bytes.fromhex(text) for text in
                     ("05 0003 ff00", "0f 0000 0009 02 5501", "10 0002 0004 08 0001 0002 4348 0000")]
        for request in requests:
            yield from (request, b"\x01" + request, request[:5] + request,
                        struct.pack(">HHHB", 1, 0, len(request) + 1, 1) + request)

    def clients(self) -> Iterator[bytes]:
        """What the devices in clients.c would answer to two rounds of requests, and refusals."""
        writes = ["0f 0000 0002", "10 0000 0003"]
        reads = ["01 01 01", "02 01 05", "03 06 0001 0002 1234", "04 0a 4348 0000 0000 8001 ffff"]
        umc800 = ["09 03", "09 03", "09 03 02 43480000 7fc00000", "09 03 01 3f800000"]
        for device, replies, refusal in ((0, writes + reads, "8f 02"), (1, writes + reads, "8f 02"),
                                         (2, umc800, "0a 04")):
            for said in (replies + replies[2:], [refusal, refusal, *replies], [*replies[:3], refusal]):
                yield bytes([device]) + b"\xfe\xfd".join(b"\x01" + bytes.fromhex(text) for text in said)

    def operator(self) -> Iterator[bytes]:
        """What each scene does to its controller, as an operator would say it."""
        for scene, image in self.loaded():
            lines = ["status", *scene.operands("do")[:4]]
            for write in scene.operands("set")[:3]:
                lines += [f"set {write}", f"force {write}", "status", f"release {write.split()[0]}"]
            lines += [f"get {check.split()[0]}" for check in scene.operands("expect")[:3]]
            yield image + "\n".join([*lines, "ack"]).encode()


def dictionary(*patterns: str) -> str:
    """The short strings of these C files, in libFuzzer's form."""
    words = {word for pattern in patterns for path in ROOT.glob(pattern)
             for word in re.findall(r'"([^"\\\n%]{1,40})"', path.read_text())
             if word.isascii() and not word.endswith(".h") and (word.isupper() or " " not in word)}
    return "".join(f'"{word}"\n' for word in sorted(words | {"<raw>", "<block>"}))
