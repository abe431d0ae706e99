"""The last release, built as this tree is, and the work on which the two are compared."""

import json
import os
import subprocess
from functools import partial
from pathlib import Path

from harness import BIN, ROOT, corpus, print_header, print_row, read_manifest, run
from timing import in_turn, medians, on_cores

RELEASE = "78f14f9"


def release_programs() -> Path:
    tree = ROOT / "build" / RELEASE
    programs = tree / "build" / "bin"
    if not (programs / "timbrel-bench").exists():
        tree.mkdir(exist_ok=True)
        archive = run("git", "-C", ROOT, "archive", RELEASE)
        subprocess.run(["tar", "-x", "-C", tree], input=archive, check=True)
        run("cmake", "-S", tree, "--preset", "release", "-DTIMBREL_BENCHMARKS=ON")
        targets = "timbrel", "timbrel-server", "timbrel-bench"
        run("cmake", "--build", tree / "build", "-j", os.cpu_count(), "--target", *targets)
    return programs


def both_programs() -> dict[str, Path]:
    return {"ours": BIN, RELEASE: release_programs()}


def stages_ms(programs: Path, names: str, seconds: float = 0.2) -> dict[str, float]:
    options = f"--benchmark_filter={names}", f"--benchmark_min_time={seconds}"
    report = json.loads(run(programs / "timbrel-bench", *options, "--benchmark_format=json"))
    return {row["name"].split("/iter")[0]: row["real_time"] / 1e6 for row in report["benchmarks"]}


def compare(work: str, times: dict[str, float], unit: str = "ms", divisor: float = 1) -> None:
    ours, theirs = times["ours"] / divisor, times[RELEASE] / divisor
    print_row(work, f"{ours:.3g} {unit}", f"{theirs:.3g} {unit}", f"{theirs / ours:.2f}")


def command_ms(arguments: list[object], rounds: int) -> dict[str, float]:
    trees = both_programs()
    return in_turn({n: partial(run, t / "timbrel", *arguments) for n, t in trees.items()}, rounds)


def compare_stages() -> None:
    rounds = [
        {n: stages_ms(tree, "ToAnswer|Floor") for n, tree in both_programs().items()}
        for _ in range(7)
    ]
    for title, name in {
        "4 s, file to answer: WAV, 44.1 kHz stereo": "FileToAnswer/wav_44k_stereo",
        "the same: WAV, 16 kHz mono": "FileToAnswer/wav_16k_mono",
        "the same: FLAC, 16 kHz mono": "FileToAnswer/flac_16k_mono",
        "4 s, samples to answer": "SamplesToAnswer",
        "its floor: the bare FFTs and kernel products": "Floor",
    }.items():
        compare(
            title, medians([{n: stages[name] for n, stages in both.items()} for both in rounds])
        )


def compare_answering(data: Path) -> None:
    recordings = data / "recordings"
    release_programs()
    print_header("work", "Timbrel", RELEASE, "times as fast")
    with on_cores(1):
        times = command_ms(["classify", recordings, "--jobs", 1], 5)
        compare("`classify`, a recording", times, divisor=len(read_manifest(recordings)))
        compare_stages()
        times = command_ms(["classify", ROOT / "examples" / "piano-c4.flac"], 101)
        compare("one clip from the command line, start to exit", times)


def compare_fitting(data: Path, out: Path) -> None:
    """With the features in a cache, on the data and the copies of the release's own model."""
    sets = data / "notes.csv", "--augment", 2, "--extra", corpus(), "--augment-extra", 1
    works = {}
    for name, tree in both_programs().items():
        cache = out / f"features-{name}"
        works[name] = partial(
            run, tree / "timbrel", "train", *sets, "--cache", cache, "--out", out / "fitted.tmbl"
        )
        if not cache.exists():
            works[name]("--no-calibration", "--max-metric-vectors", 1000)
    small = data / "recordings", "--out", out / "fitted.tmbl"
    print_header("work, two cores", "Timbrel", RELEASE, "times as fast")
    with on_cores(2):
        compare("fitting the default recipe", in_turn(works, 1), "s", 1000)
        compare("`train` on the recordings, whole", command_ms(["train", *small], 1), "s", 1000)
