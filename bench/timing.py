"""Clocks for the benchmarks of speed."""

import os
import statistics
import subprocess
import time
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager

Work = Callable[[], object]

ALL_CORES = sorted(os.sched_getaffinity(0))


@contextmanager
def on_cores(count: int) -> Iterator[None]:
    """Child processes inherit this."""
    os.sched_setaffinity(0, ALL_CORES[:count])
    yield
    os.sched_setaffinity(0, ALL_CORES)


def three_digits(value: float) -> str:
    return f"{float(f'{value:.3g}'):g}"


def medians(rounds: Sequence[Mapping[str, float]]) -> dict[str, float]:
    return {name: statistics.median(times[name] for times in rounds) for name in rounds[0]}


def time_ms(work: Work) -> float:
    start = time.perf_counter()
    work()
    return 1000 * (time.perf_counter() - start)


def in_turn(works: Mapping[str, Work], rounds: int) -> dict[str, float]:
    """Each one's median time in ms. They take turns, so that a slow minute slows them all."""
    return medians([{name: time_ms(work) for name, work in works.items()} for _ in range(rounds)])


def cost(*command: object, rounds: int = 9) -> tuple[float, float]:
    """The median of the seconds, and the most megabytes."""
    seconds, megabytes = [], []
    for _ in range(rounds):
        start = time.perf_counter()
        result = subprocess.run(
            ["time", "-f", "%M", *map(str, command)],
            stdout=subprocess.DEVNULL,
            stderr=subprocess.PIPE,
            check=True,
        )
        seconds.append(time.perf_counter() - start)
        megabytes.append(int(result.stderr.split()[-1]) * 1024 / 1e6)
    return statistics.median(seconds), max(megabytes)
