#!/usr/bin/env python3
"""Runs the fuzz targets: briefly and repeatably, or for so many seconds of processor time each."""

from __future__ import annotations

import argparse
import itertools
import os
import re
import resource
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path

import seeds
from seeds import Seeds, dictionary

BRIEF_SEEDS = 24


@dataclass(frozen=True)
class Target:
    seeds: Callable[[Seeds], Iterator[bytes]]
    words: tuple[str, ...]  # the files whose strings make its dictionary
    longest: int  # bytes in an input
    brief_runs: int


def language(suffix: str, folder: str, longest: int) -> Target:
    return Target(lambda maker: maker.sources(suffix), (f"assembler/{folder}/*.[ch]",), longest, 300)


def wire(family: bytes, unseal: seeds.Unsealer) -> Target:
    return Target(lambda maker: maker.conversations(family, unseal), ACTIONS, 32768, 500)


ACTIONS = ("vm/**/actions.c", "vm/**/family.c")
BINDINGS = ("io_bridge/host/*.c", "io_bridge/real/*.[ch]")
TARGETS = {
    "multipro": Target(Seeds.multipro, ("assembler/multipro/*.c",), 4096, 300),
    "basic": language(".bas", "multipro/basic", 4096),
    "cyrano": language(".cyr", "cyrano", 6144),
    "state-logic": language(".slg", "state_logic", 4096),
    "icon": language(".icon", "icon", 4096),
    "umc800": language(".umc", "umc800", 4096),
    "assembly": Target(Seeds.assembly, ("assembler/dasm/*.c", "vm/opcodes.h"), 24576, 200),
    "images": Target(Seeds.images, (), 32768, 1000),
    "scripts": Target(Seeds.scripts, ("cli/script/*.c", "cli/conditions.c", *BINDINGS, *ACTIONS), 4096, 200),
    "bindings": Target(Seeds.bindings, BINDINGS, 16384, 1000),
    "state": Target(Seeds.state, ("vm/**/archive.c",), 65536, 500),
    "recordings": Target(Seeds.recordings, ACTIONS, 32768, 300),
    "marathon": wire(rb".*network", seeds.unseal_marathon),
    "umc800-link": wire(rb"umc800", seeds.unseal_umc800),
    "icon-lines": wire(rb"icon", seeds.unseal_rtu),
    "ports": wire(rb"cyrano|.*basic|state.logic", seeds.unseal_optomux),
    "modbus": Target(Seeds.modbus, (), 600, 5000),
    "clients": Target(Seeds.clients, (), 2048, 300),
    "operator": Target(Seeds.operator, ("cli/run/operator.c", *ACTIONS), 32768, 300),
}


def write_seeds(target: Target, maker: Seeds, folder: Path, most: int | None) -> None:
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir(parents=True)
    fitting = (seed for seed in target.seeds(maker) if len(seed) <= target.longest)
    for number, seed in enumerate(dict.fromkeys(itertools.islice(fitting, most))):
        (folder / f"{number:04}").write_bytes(seed)
    if not any(folder.iterdir()):
        sys.exit(f"{folder}: there are no seeds")


def fuzz(program: Path, name: str, work: Path, seconds: int | None) -> bool:
    """Returns whether it found nothing. A long run adds to the corpus of those before it."""
    target = TARGETS[name]
    (work / "words").write_text(dictionary(*target.words))
    options = [f"-dict={work}/words", f"-max_len={target.longest}", f"-artifact_prefix={work}/",
               "-print_final_stats=1", "-reload=0", "-malloc_limit_mb=1024"]
    if seconds is None:
        options += ["-seed=1", f"-runs={target.brief_runs}"]
    else:
        (work / "corpus").mkdir(exist_ok=True)
        options += ["-entropic_scale_per_exec_time=1", str(work / "corpus")]

    def limit_time() -> None:
        if seconds is not None:
            limit = seconds + seconds // 40  # the kernel counts in ticks, and can be 2 % early
            resource.setrlimit(resource.RLIMIT_CPU, (limit, limit + 60))

    sanitizers = {"ASAN_OPTIONS": "quarantine_size_mb=16:malloc_context_size=2",
                  "UBSAN_OPTIONS": "print_stacktrace=1"}
    with open(work / "log", "wb") as log:
        child = subprocess.Popen([program, f"--{name}", *options, work / "seeds"], stderr=log,
                                 env=sanitizers | os.environ, preexec_fn=limit_time)
        _, status, usage = os.wait4(child.pid, 0)
    said = (work / "log").read_text(errors="replace")
    runs = re.findall(r"number_of_executed_units: (\d+)", said) or ["0"]
    edges = re.findall(r" cov: (\d+)", said) or ["0"]
    print(f"{name:12}{usage.ru_utime + usage.ru_stime:8.1f} s{runs[-1]:>10} inputs{edges[-1]:>7} edges"
          f"  {'nothing found' if status == 0 else 'FAILED'}", flush=True)
    if status != 0:
        print("\n".join(line for line in said.splitlines() if not re.match(r"#\d+\t", line)),
              file=sys.stderr)
    return status == 0


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("detent", type=Path, help="the ordinary program, which makes the seeds")
    parser.add_argument("fuzzer", type=Path, help="the program built with libFuzzer")
    parser.add_argument("work", type=Path, help="a folder for corpora, logs and findings")
    parser.add_argument("targets", nargs="*", help=f"of {', '.join(TARGETS)}; all by default")
    parser.add_argument("--seconds", type=int, help="for each target; without it, the brief run")
    given = parser.parse_args()
    if unknown := set(given.targets) - set(TARGETS):
        parser.error(f"no such target: {', '.join(sorted(unknown))}")
    passed = True
    with tempfile.TemporaryDirectory() as scratch:
        maker = Seeds(given.detent.resolve(), Path(scratch))
        for name in given.targets or TARGETS:
            work = given.work / name
            write_seeds(TARGETS[name], maker, work / "seeds", None if given.seconds else BRIEF_SEEDS)
            passed &= fuzz(given.fuzzer.resolve(), name, work, given.seconds)
    return 0 if passed else 1


if __name__ == "__main__":
    sys.exit(main())
