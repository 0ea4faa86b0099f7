"""Benchmarks that are whole programs with tables of their own."""
import statistics
import time
from collections.abc import Callable
from pathlib import Path

from everyday import everyday, lines, twins
from harness import Bench, table_row


def bandwidth(bench: Bench, quick: bool) -> None:
    print("\nMemory traffic, as the least that each step needs; best of 5.\n\n"
          "| Step | MB | Seconds | GB/s | Of the dot product's |\n|---|--:|--:|--:|--:|")
    for n, order in ((256, 1), (64, 3)):
        print(table_row([f"**Order {order}**"] + [""] * 4))
        print(bench.run([bench.driver.with_name("bench-bandwidth"), str(n // 8 if quick else n),
                         str(order)], threads=1), end="")


def startup(bench: Bench, quick: bool) -> None:
    command = bench.command_line
    programs: dict[str, list[str | Path]] = {
        "maxwell2d eigen lshape --tol 1e-6": [command, "eigen", "lshape", "--tol", "1e-6"],
        "An empty SLEPc program": [bench.driver.with_name("bench-empty")]}
    seconds: dict[str, list[float]] = {name: [] for name in programs}
    repeats = 1 if quick else 21
    for _ in range(repeats):
        for name, words in programs.items():
            start = time.perf_counter()
            bench.run(words, threads=1)
            seconds[name].append(time.perf_counter() - start)
    print(f"\nWhole processes, taking turns; medians of {repeats}.\n\n"
          "| Program | Seconds |\n|---|--:|")
    for name, times in seconds.items():
        print(table_row([name, f"{statistics.median(times):.3f}"]))


PROGRAMS: dict[str, Callable[[Bench, bool], None]] = {
    "bandwidth": bandwidth, "everyday": everyday, "startup": startup, "twins": twins,
    "lines": lines}
