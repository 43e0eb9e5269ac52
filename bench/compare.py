#!/usr/bin/env python3
"""Runs each workload on Detent, Lua, LuaJIT and C in turn, checks that they agree, and prints ratios.

Times are the processor time of the whole process, start-up and assembling included.
"""

import argparse
import os
import re
import resource
import statistics
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
RIVALS = ("lua5.4", "luajit -joff", "luajit", "C")


@dataclass(frozen=True)
class Suite:
    title: str
    folder: Path
    jit_twins: str
    rounds: dict[str, int]  # by source file


SUITES = (
    Suite("The project's workloads", ROOT / "bench/workloads", "twins.lua",
          {"gcd.v4": 500, "logic.cyr": 8_000_000, "tables.cyr": 6000, "control.cyr": 6_000_000,
           "strings.cyr": 1_500_000, "calls.cyr": 3_000_000, "charts.cyr": 4_500_000,
           "scans.cyr": 3_000_000}),
    # Not part of the project. They run when they lie beside it.
    Suite("The reference workloads", ROOT.parent / "shared/bench", "twins-jit.lua",
          {"crc.v4": 2000, "sieve.cyr": 1500, "pid.cyr": 25_000, "interlock.cyr": 8_000_000}),
)


def commands(detent: Path, suite: Suite, twins: Path, source: str, rounds: int) -> dict[str, list[str]]:
    knob, result = ("Z6", "Z0") if source.endswith(".v4") else ("ROUNDS", "RESULT")
    work = [Path(source).stem, str(rounds)]
    jit_twins = str(suite.folder / suite.jit_twins)
    return {
        "Detent": [str(detent), "run", str(suite.folder / source), "--quiet",
                   "--set", f"{knob}={rounds}", "--print", result],
        "lua5.4": ["lua5.4", str(suite.folder / "twins.lua"), *work],
        "luajit -joff": ["luajit", "-joff", jit_twins, *work],
        "luajit": ["luajit", jit_twins, *work],
        "C": [str(twins), *work],
    }


def timed(command: list[str]) -> tuple[float, subprocess.CompletedProcess[str]]:
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    done = subprocess.run(command, stdin=subprocess.DEVNULL, capture_output=True, text=True, check=False)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    if done.returncode != 0:
        sys.exit(f"{' '.join(command)} failed:\n{done.stderr}")
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime, done


def race(engines: dict[str, list[str]], repeats: int) -> dict[str, list[float]]:
    """Interleaves the engines, so that a busy spell of the machine falls on all of them."""
    times: dict[str, list[float]] = {name: [] for name in engines}
    for _ in range(repeats):
        results = {}
        for name, command in engines.items():
            seconds, done = timed(command)
            times[name].append(seconds)
            results[name] = done.stdout.strip()
        if len(set(results.values())) != 1:
            sys.exit(f"the results differ for {engines['Detent'][2]}: {results}")
    return times


def instructions(command: list[str], scratch: Path) -> int:
    _, done = timed(["valgrind", "--tool=callgrind", f"--callgrind-out-file={scratch / 'out'}", *command])
    return int(re.findall(r"Collected : (\d+)", done.stderr)[0])


def print_row(*cells: str) -> None:
    print("| " + " | ".join(cells) + " |", flush=True)


def print_heading(title: str, *cells: str) -> None:
    print(f"\n{title}\n")
    print_row(*cells)
    print_row(*["---"] * len(cells))


def with_spread(ratios: list[float]) -> str:
    return f"{statistics.median(ratios):.2f} ({min(ratios):.2f}-{max(ratios):.2f})"


def compare_times(options: argparse.Namespace, suite: Suite, twins: Path, sources: list[str]) -> None:
    print_heading(f"{suite.title}: the other's time over Detent's, as median (least-most)",
                  "workload", "Detent, ms", *RIVALS)
    ratios: dict[str, list[list[float]]] = {name: [] for name in RIVALS}
    for source in sources:
        times = race(commands(options.detent, suite, twins, source, suite.rounds[source]), options.repeats)
        for name in RIVALS:
            ratios[name].append([other / own for other, own in zip(times[name], times["Detent"])])
        print_row(source, f"{statistics.median(times['Detent']) * 1000:.0f}",
                  *[with_spread(ratios[name][-1]) for name in RIVALS])
    print_row("geometric mean", "",
              *[with_spread([statistics.geometric_mean(repeat) for repeat in zip(*ratios[name])])
                for name in RIVALS])


def compare_counts(options: argparse.Namespace, suite: Suite, twins: Path, sources: list[str]) -> None:
    """Counts two short runs and takes the difference, which leaves start-up out."""
    names = ("Detent", "lua5.4", "luajit -joff", "C")
    print_heading(f"{suite.title}: processor instructions a round, by callgrind", "workload", *names)
    for source in sources:
        rounds = suite.rounds[source] // 100
        short, long = (commands(options.detent, suite, twins, source, n) for n in (rounds, 2 * rounds))
        print_row(source, *[
            f"{(instructions(long[name], twins.parent) - instructions(short[name], twins.parent)) / rounds:,.0f}"
            for name in names])


def time_demo(options: argparse.Namespace) -> None:
    ratios = []
    for _ in range(options.repeats):
        seconds, done = timed([str(options.detent), "run", str(ROOT / "examples/carburize")])
        hours, minutes, rest = map(int, re.findall(r"Ended at (\d+):(\d+):(\d+)", done.stderr)[0])
        ratios.append((hours * 3600 + minutes * 60 + rest) / seconds)
    print(f"\nThe demo runs at {statistics.median(ratios):,.0f} times real time "
          f"({min(ratios):,.0f}-{max(ratios):,.0f}).")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("detent", type=Path, help="the program to measure")
    parser.add_argument("only", nargs="*", help="workloads to run, such as tables; all if none is named")
    parser.add_argument("--repeats", type=int, default=5)
    parser.add_argument("--no-counts", action="store_true", help="leave callgrind out")
    options = parser.parse_intermixed_args()
    with tempfile.TemporaryDirectory() as scratch:
        twins = Path(scratch) / "twins"
        for suite in SUITES:
            sources = [name for name in suite.rounds if not options.only or Path(name).stem in options.only]
            if not sources or not suite.folder.is_dir():
                continue
            subprocess.run([os.environ.get("CC", "cc"), "-O2", "-ffp-contract=off", "-o", str(twins),
                            str(suite.folder / "twins.c")], check=True)
            compare_times(options, suite, twins, sources)
            if not options.no_counts:
                compare_counts(options, suite, twins, sources)
    if not options.only or "demo" in options.only:
        time_demo(options)


if __name__ == "__main__":
    main()
