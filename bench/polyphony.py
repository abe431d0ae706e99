"""Chords' names and `transcribe --polyphonic`, beside a chroma template and Basic Pitch.

usage: bench/run polyphony DATA [--out DIR] [--part PART] [--choosing]

Settings are chosen with --choosing, on clips joined from folds 1 to 3. The figures are from
the real clips, and from those joined from folds 4 and 5.
"""

import argparse
import csv
import os
import re
from collections.abc import Sequence
from functools import partial
from pathlib import Path

import folds
import librosa
import numpy as np
import soundfile
from folds import HALVES, share
from harness import RATE, ROOT, corpus, load, print_header, print_row, read_manifest, write_manifest
from joined_chords import NAMES, Chord, chords, ensembles, picked
from joined_phrases import Phrase, pitched
from phrases import BasicPitch, Transcriber, by_timbrel, played, report_phrases, run
from uploads import Places, kept_for_tests

LEAD_SHEET = {"maj": "", "min": "m", "min7": "m7", "hdim7": "m7b5"}
EXCERPT_S = 2
SURE = 0.7


def on_lead_sheet(harte: str) -> str:
    root, quality = harte.split(":")
    return root + LEAD_SHEET.get(quality, quality)


def root_and_third(name: str) -> tuple[str, str]:
    match = re.match(r"([A-G]#?)(m(?!aj)|dim|sus\d|5)?", name)
    return (match[1], (match[2] or "").replace("dim", "m")) if match else ("", "")


def by_template(path: Path) -> str:
    """The major or minor triad nearest to librosa's mean CQT chroma."""
    chroma = librosa.feature.chroma_cqt(y=load(str(path)), sr=RATE).mean(axis=1)
    triads = {
        NAMES[root] + quality: chroma[np.array([root, root + third, root + 7]) % 12].sum()
        for root in range(12)
        for quality, third in (("", 4), ("m", 3))
    }
    return max(triads, key=lambda name: triads[name])


def real_chords(data: Path, out: Path) -> dict[str, list[Chord]]:
    """GuitarSet's names are the lead sheet's, to which the players add notes of their own."""
    fold_of = {row["studio"]: row["fold"] for row in read_manifest(corpus(data) / "recorded.csv")}
    sets: dict[str, list[Chord]] = {}
    for row in read_manifest(data / "more"):
        if row["content"] == "chord":
            name, fold = on_lead_sheet(row["chord"]), fold_of[row["studio"]]
            chord = Chord(Path(row["path"]), name, row["family"], fold)
            sets.setdefault(f"real, {row['group']}", []).append(chord)
    excerpts: list[Chord] = []
    for phrase in played(data / "playing", "comp")["acoustic_guitar"]:
        samples = load(str(phrase.path))
        with phrase.path.with_suffix(".chords.csv").open(newline="") as file:
            for row in csv.DictReader(file):
                start_s = float(row["start_s"])
                end_s = min(float(row["end_s"]), start_s + EXCERPT_S, len(samples) / RATE)
                if end_s > start_s + 1:
                    path = out / f"excerpt-{len(excerpts)}.wav"
                    excerpts.append(Chord(path, on_lead_sheet(row["chord"]), "guitar", "5"))
                    soundfile.write(path, samples[int(start_s * RATE) : int(end_s * RATE)], RATE)
    return sets | {f"real, {EXCERPT_S} s of comping": excerpts}


def report_chords(sets: dict[str, list[Chord]], models: dict[str, Path], out: Path) -> None:
    titles = "root and third", "whole name"
    print_header(
        "chords",
        "count",
        *titles,
        "sure",
        "right of those",
        "family",
        *(f"template: {title}" for title in titles),
    )
    for title, own in sets.items():
        rows = [{"path": str(c.path), "family": c.family, "fold": c.fold} for c in own]
        clips = folds.answer(write_manifest(out / "chords.csv", rows), models)
        found = [clip.answer.get("chord", {"name": "", "confidence": 0}) for clip in clips]

        def scores(names: list[str], own: list[Chord] = own) -> tuple[str, str]:
            pairs = [(chord.name, name) for chord, name in zip(own, names, strict=True)]
            return share([root_and_third(a) == root_and_third(b) for a, b in pairs]), share(
                [a == b for a, b in pairs]
            )

        sure = [
            f["name"] == c.name for f, c in zip(found, own, strict=True) if f["confidence"] >= SURE
        ]
        print_row(
            title,
            len(own),
            *scores([f["name"] for f in found]),
            share([f["confidence"] >= SURE for f in found]),
            share(sure),
            share([clip.right for clip in clips]),
            *scores([by_template(chord.path) for chord in own]),
        )


def report_speed(phrases: Sequence[Phrase], ways: dict[str, Transcriber]) -> None:
    """In processor time, so that a peer gains nothing from further cores."""
    print_header("seconds of processor time", *ways)
    spent = []
    for way in ways.values():
        run(way, phrases[:1])
        before = sum(os.times()[:4])
        for phrase in phrases:
            run(way, [phrase])
        spent.append(f"{sum(os.times()[:4]) - before:.2f}")
    print_row(f"{len(phrases)} clips", *spent)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    parser.add_argument("--out", type=Path, default=ROOT / "build" / "accuracy")
    parser.add_argument("--part", choices=["chords", "notes"])
    parser.add_argument("--choosing", action="store_true")
    args = parser.parse_args()
    half = HALVES["1 to 3" if args.choosing else "4 and 5"]
    rows = [row for row in read_manifest(args.data / "notes.csv") if row["fold"] in half]
    use = "train" if args.choosing else "test"
    places = Places(*(kept_for_tests(args.data / name, use) for name in ("rooms", "noises")))
    out = args.out / f"polyphony-{use}"
    out.mkdir(parents=True, exist_ok=True)
    if args.part in (None, "chords"):
        real = {} if args.choosing else real_chords(args.data, out)
        models = folds.train_folds(args.data, args.out)
        report_chords(real | chords(rows, places, out), models, out)
        single = write_manifest(out / "single.csv", pitched(rows))
        taken = [clip.answer.get("content") == "chord" for clip in folds.answer(single, models)]
        print(f"\nSingle notes that are taken for chords: {share(taken)}")
    if args.part in (None, "notes"):
        ways: dict[str, Transcriber] = {
            "`--polyphonic`": partial(by_timbrel, Path("default"), flags=["--polyphonic"]),
            "Basic Pitch": BasicPitch(),
        }
        sets = ensembles(rows, places, out) | {"strummed": picked(rows, out, together=True)}
        if not args.choosing:
            comping = played(args.data / "playing", "comp")["acoustic_guitar"]
            sets = {"guitar, comping": comping} | played(args.data / "playing") | sets
            report_speed(comping, ways)
        report_phrases(sets, ways)


if __name__ == "__main__":
    main()
