#!/usr/bin/env python3
"""Runs each listing of bench/basic on Detent and on yabasic, checks that they agree, and prints ratios.

Times are the processor time of the whole process, start-up and assembling included.
"""

import argparse
import re
import statistics
import tempfile
from pathlib import Path

from compare import ROOT, instructions, print_heading, print_row, race, with_spread

ROUNDS = re.compile(r"^20 R=(\d+)$", re.MULTILINE)


def commands(detent: Path, listing: Path) -> dict[str, list[str]]:
    return {"Detent": [str(detent), "run", str(listing), "--quiet"], "yabasic": ["yabasic", str(listing)]}


def compare_times(options: argparse.Namespace, listings: list[Path]) -> None:
    print_heading("BASIC: yabasic's time over Detent's, as median (least-most)", "listing", "Detent, ms", "yabasic")
    ratios = []
    for listing in listings:
        times = race(commands(options.detent, listing), options.repeats)
        ratios.append([other / own for other, own in zip(times["yabasic"], times["Detent"])])
        print_row(listing.name, f"{statistics.median(times['Detent']) * 1000:.0f}", with_spread(ratios[-1]))
    print_row("geometric mean", "", with_spread([statistics.geometric_mean(repeat) for repeat in zip(*ratios)]))


def compare_counts(options: argparse.Namespace, listings: list[Path], scratch: Path) -> None:
    """Counts two short runs and takes the difference, which leaves start-up out."""
    print_heading("BASIC: processor instructions a round, by callgrind", "listing", "Detent", "yabasic")
    for listing in listings:
        text = listing.read_text()
        rounds = int(ROUNDS.findall(text)[0]) // 100
        shortened = scratch / listing.name
        counts = []
        for length in (rounds, 2 * rounds):
            shortened.write_text(ROUNDS.sub(f"20 R={length}", text))
            counts.append([instructions(command, scratch) for command in commands(options.detent, shortened).values()])
        print_row(listing.name, *[f"{(long - short) / rounds:,.0f}" for short, long in zip(*counts)])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("detent", type=Path, help="the program to measure")
    parser.add_argument("--repeats", type=int, default=5)
    parser.add_argument("--no-counts", action="store_true", help="leave callgrind out")
    options = parser.parse_args()
    listings = sorted((ROOT / "bench/basic").glob("*.bas"))
    compare_times(options, listings)
    if not options.no_counts:
        with tempfile.TemporaryDirectory() as scratch:
            compare_counts(options, listings, Path(scratch))


if __name__ == "__main__":
    main()
