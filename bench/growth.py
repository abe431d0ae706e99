"""How time and memory grow with ten times the input."""

import shutil
from collections.abc import Callable
from pathlib import Path

import numpy as np
import soundfile
from harness import BIN, ROOT, corpus, print_header, print_row, read_manifest, run, write_manifest
from timing import cost

QUERY = ROOT / "examples" / "trumpet-bb4.flac"


def training(clips: int, scratch: Path) -> list[object]:
    """A draw of the rendered notes, which repeats them if there are too few."""
    pool = read_manifest(corpus())
    order = np.resize(np.random.default_rng(0).permutation(len(pool)), clips)
    manifest = write_manifest(scratch / "drawn.csv", [pool[i] for i in order])
    return ["train", manifest, "--out", scratch / "m.tmbl"]


def report_large_training(scratch: Path) -> None:
    print_header("`train`, clips", "time", "memory")
    for clips in (30000, 300000):
        seconds, megabytes = cost(BIN / "timbrel", *training(clips, scratch), rounds=1)
        print_row(clips, f"{seconds:.0f} s", f"{megabytes:.0f} MB")


def report_growth(data: Path, scratch: Path) -> None:
    rows = read_manifest(data / "notes.csv")
    stereo = scratch / "stereo.wav"
    run("sox", data / "melody" / "vocadito_1.flac", "-r", 44100, "-c", 2, "-b", 16, stereo)

    def melody(seconds: int) -> Path:
        samples, rate = soundfile.read(stereo, dtype="int16")
        path = scratch / f"melody-{seconds}.wav"
        soundfile.write(path, np.resize(samples, (seconds * rate, 2)), rate)
        return path

    def folder(clips: int) -> Path:
        path = scratch / f"clips-{clips}"
        if not path.exists():
            path.mkdir()
            for number in range(clips):
                shutil.copyfile(rows[number * 7 % len(rows)]["path"], path / f"{number}.flac")
        return path

    def query(clips: int) -> list[object]:
        command = ["similar", QUERY, "--in", folder(clips), "--index", scratch / f"{clips}.index"]
        run(BIN / "timbrel", *command)
        return command

    def writing(command: str, source: Path, suffix: str = "") -> list[object]:
        return [command, source, "--out", scratch / f"{command}-{source.stem}{suffix}"]

    jobs: list[tuple[str, int, Callable[[int], list[object]], int]] = [
        ("`classify`, seconds of 44.1 kHz stereo", 30, lambda n: ["classify", melody(n)], 5),
        ("`classify`, files", 300, lambda n: ["classify", folder(n)], 3),
        ("`transcribe`, seconds of 44.1 kHz stereo", 30, lambda n: ["transcribe", melody(n)], 3),
        ("the same, `--polyphonic`", 30, lambda n: ["transcribe", melody(n), "--polyphonic"], 3),
        ("`slice`, seconds of 44.1 kHz stereo", 30, lambda n: writing("slice", melody(n)), 3),
        ("`tag`, files", 300, lambda n: writing("tag", folder(n)), 1),
        ("`sfz`, files", 30, lambda n: writing("sfz", folder(n), ".sfz"), 3),
        ("`similar`, indexed files", 300, query, 9),
        ("`train`, clips", 900, lambda n: training(n, scratch), 1),
    ]
    print_header("work", "size", "time", "memory", "at ten times", "memory", "times as long")
    for title, size, command, rounds in jobs:
        usual, large = (
            cost(BIN / "timbrel", *command(n), rounds=rounds) for n in (size, 10 * size)
        )
        cells = [cell for s, mb in (usual, large) for cell in (f"{s:.3g} s", f"{mb:.0f} MB")]
        print_row(title, size, *cells, f"{large[0] / usual[0]:.1f}")
