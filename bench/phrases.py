"""`timbrel transcribe` and `listen` on studios that the tracker never heard, beside two peers.

usage: bench/run phrases DATA [--out DIR] [--part PART]
"""

import argparse
import contextlib
import json
import os
import subprocess
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path
from typing import Any

import librosa
import mir_eval
import numpy as np
from folds import HALVES, train_on_first_half
from harness import BIN, ROOT, percent, print_header, print_row, read_manifest, timbrel
from joined_chords import picked
from joined_phrases import TEMPOS, Notes, Phrase, held, joined
from uploads import Places, kept_for_tests

Transcriber = Callable[[Path], Notes]

LATEST_S = 0.15
# aubio stamps a note once it has settled on the pitch: 8 hops after the onset of a sawtooth.
AUBIO_DELAY_S = 8 * 256 / 44100


def annotated(melody: Path, annotator: int) -> Phrase:
    rows = np.loadtxt(melody / f"vocadito_1_notesA{annotator}.csv", delimiter=",")
    notes = [(start, start + length, librosa.hz_to_midi(hz)) for start, hz, length in rows]
    return Phrase(melody / "vocadito_1.flac", notes)


def played(playing: Path, style: str = "solo") -> dict[str, list[Phrase]]:
    """Real playing with its notes, by instrument."""
    solos: dict[str, list[Phrase]] = {}
    for row in read_manifest(playing):
        if row["style"] == style:
            path = Path(row["path"])
            notes = np.loadtxt(path.with_suffix(".notes.csv"), delimiter=",", skiprows=1)
            solos.setdefault(row["instrument"], []).append(Phrase(path, list(map(tuple, notes))))
    return solos


def note_of(row: Any) -> tuple[float, float, float]:
    """From a line of `transcribe --format jsonl`."""
    return row["start_s"], row["end_s"], row["note"]["midi"] + row["note"]["cents"] / 100


def by_timbrel(model: Path, path: Path, flags: Sequence[str] = ()) -> Notes:
    lines = timbrel("transcribe", path, "--model", model, "--format", "jsonl", *flags).splitlines()
    return [note_of(json.loads(line)) for line in lines]


class BasicPitch:
    """At its defaults, with its ONNX model."""

    def __init__(self) -> None:
        from basic_pitch import FilenameSuffix, build_icassp_2022_model_path, inference

        self.inference = inference
        self.model = inference.Model(build_icassp_2022_model_path(FilenameSuffix.onnx))

    def __call__(self, path: Path) -> Notes:
        notes = self.inference.predict(path, self.model)[2]
        return [(start, end, note) for start, end, note, *_ in notes]


def by_aubio(path: Path) -> Notes:
    """At the rate that its defaults are for."""
    command = ["aubionotes", "-i", str(path), "-r", "44100"]
    output = subprocess.run(command, capture_output=True, text=True).stdout
    rows = [row for line in output.splitlines() if len(row := list(map(float, line.split()))) == 3]
    return [(max(0, start - AUBIO_DELAY_S), end + 0.01, note) for note, start, end in rows]


def events_of(path: Path) -> list[tuple[tuple[float, float, float], float]]:
    """Each note of `listen`, with the time at which it was announced."""
    wav = subprocess.run(["sox", path, "-b16", "-twav", "-"], capture_output=True).stdout
    command = [str(BIN / "timbrel"), "listen", "--format", "jsonl"]
    output = subprocess.run(command, input=wav, capture_output=True, check=True).stdout
    events = [json.loads(line) for line in output.splitlines()]
    return [
        (
            (
                on["note_on"]["time_s"],
                off["note_off"]["time_s"] + 1e-3,
                on["note_on"]["note"]["midi"],
            ),
            on["heard_s"],
        )
        for on, off in zip(events[::2], events[1::2], strict=True)
    ]


def by_listening(path: Path) -> Notes:
    return [note for note, _ in events_of(path)]


def ways_of(model: Path) -> dict[str, Transcriber]:
    return {"`transcribe`": partial(by_timbrel, model), "`listen`": by_listening}


def matches(truth: Notes, found: Notes) -> list[tuple[int, int]]:
    """Onsets within 50 ms and pitches within 50 cents."""
    tables = [np.array(notes, dtype=float).reshape(-1, 3) for notes in (truth, found)]
    arrays = [part for t in tables for part in (t[:, :2], librosa.midi_to_hz(t[:, 2]))]
    return list(mir_eval.transcription.match_notes(*arrays, offset_ratio=None)) if found else []


def f_measure(pairs: Sequence[tuple[Notes, Notes]]) -> str:
    """Over all of the notes together."""
    right = sum(len(matches(truth, found)) for truth, found in pairs)
    return f"{2 * right / sum(len(truth) + len(found) for truth, found in pairs):.3f}"


def run(transcribe: Transcriber, phrases: Sequence[Phrase]) -> list[Notes]:
    # Basic Pitch prints each file's name.
    with contextlib.redirect_stdout(None), ThreadPoolExecutor(os.cpu_count()) as pool:
        return list(pool.map(transcribe, [phrase.path for phrase in phrases]))


def report_phrases(sets: dict[str, list[Phrase]], ways: dict[str, Transcriber]) -> None:
    print_header("phrases", "notes", *ways)
    for name, phrases in sets.items():
        found = [run(way, phrases) for way in ways.values()]
        for tempo in ["", *(TEMPOS if phrases[0].tempo else [])]:
            chosen = [i for i, phrase in enumerate(phrases) if tempo in ("", phrase.tempo)]
            scores = [f_measure([(phrases[i].notes, each[i]) for i in chosen]) for each in found]
            print_row(
                f"of those, {tempo}" if tempo else name,
                sum(len(phrases[i].notes) for i in chosen),
                *scores,
            )


def report_held(phrases: list[Phrase], ways: dict[str, Transcriber]) -> None:
    print_header(f"{len(phrases)} held notes", "exactly one right note", "the first is right")
    for name, way in ways.items():
        heard = [[round(note[2]) for note in notes] for notes in run(way, phrases)]
        truths = [[phrase.notes[0][2]] for phrase in phrases]
        shares = [
            [found[:end] == truth for found, truth in zip(heard, truths, strict=True)]
            for end in (None, 1)
        ]
        print_row(name, *(percent(float(np.mean(share))) for share in shares))


def report_delays(phrases: list[Phrase]) -> None:
    delays = []
    for phrase in phrases:
        events = events_of(phrase.path)
        for truth, found in matches(phrase.notes, [note for note, _ in events]):
            delays.append(events[found][1] - phrase.notes[truth][0])
    print_header("from the onset to its note-on", "median", "95th percentile", "within 150 ms")
    figures = [f"{1000 * x:.0f} ms" for x in np.percentile(delays, [50, 95])]
    print_row(
        f"{len(delays)} notes",
        *figures,
        percent(float(np.mean(np.array(delays) <= LATEST_S + 1e-4))),
    )


def report_picked(phrases: list[Phrase], ways: dict[str, Transcriber]) -> None:
    print_header(f"{len(phrases)} picked guitar chords", "all notes right")
    for name, way in ways.items():
        pairs = zip(phrases, run(way, phrases), strict=True)
        right = [len(matches(p.notes, found)) == len(found) == len(p.notes) for p, found in pairs]
        print_row(name, sum(right))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="notes.csv, rooms/, noises/, playing/, melody/")
    parser.add_argument("--out", type=Path, default=ROOT / "build" / "accuracy")
    parser.add_argument("--part", choices=["held", "joined", "real", "delay", "picked"])
    args = parser.parse_args()
    every = read_manifest(args.data / "notes.csv")
    rows = [row for row in every if row["fold"] in HALVES["4 and 5"]]
    peers: dict[str, Transcriber] = {"Basic Pitch": BasicPitch(), "aubio": by_aubio}
    if args.part in (None, "real"):
        # No training has heard these, so the built-in model serves.
        sung = [annotated(args.data / "melody", annotator) for annotator in (1, 2)]
        sets = {"sung, annotator 1": sung[:1], "sung, annotator 2": sung[1:]}
        report_phrases(played(args.data / "playing") | sets, ways_of(Path("default")) | peers)
        print(f"\nThe annotators' agreement: {f_measure([(sung[0].notes, sung[1].notes)])}")
    if args.part == "real":
        return
    model = train_on_first_half(args.data, args.out)
    folder = args.out / "phrases"
    folder.mkdir(exist_ok=True)
    places = Places(kept_for_tests(args.data / "rooms"), kept_for_tests(args.data / "noises"))
    dry, wet = joined(rows, places, folder)
    if args.part in (None, "held"):
        report_held(held(rows), ways_of(model))
    if args.part in (None, "joined"):
        report_phrases({"joined": dry, "joined, in a room": wet}, ways_of(model) | peers)
    if args.part in (None, "delay"):
        report_delays(dry)
    if args.part in (None, "picked"):
        report_picked(picked(rows, folder, together=False), ways_of(model))


if __name__ == "__main__":
    main()
