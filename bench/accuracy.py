"""The default model's accuracy by studio folds, clean and as uploaded, and beside its peers.

usage: bench/run accuracy DATA [--part PART]... [--out DIR]

DATA holds notes.csv, more/, home/, playing/, rooms/ and noises/. Models and clips that are in --out
already are kept.
"""

import argparse
from collections import Counter, defaultdict
from pathlib import Path

import content
import folds
import instruments
import numpy as np
import peers
import uploads
from folds import Answered, share
from harness import (
    RATE,
    ROOT,
    corpus,
    percent,
    print_header,
    print_row,
    read_manifest,
    timbrel,
    timbrel_json,
    write_manifest,
)

FEATURE_SETS = """cqt-sec mfcc bark shape envelope attack harmonics pitch residual waveform
    resonances partials course treble""".split()
# The lesser conditions take every third clip.
STRIDE = 3
NO_PHONES = ("studio", "unknown")


def print_families(clean: list[Answered], in_room: list[Answered]) -> None:
    print_header("family", "clips", "recall", "in a room", "most often taken for")
    for family in sorted({clip.truth["family"] for clip in clean}):
        own = [[c for c in clips if c.truth["family"] == family] for clips in (clean, in_room)]
        rivals = Counter(clip.family["label"] for clip in own[0] if not clip.right).most_common(1)
        recalls = [share([clip.right for clip in clips]) for clips in own]
        print_row(family, len(own[0]), *recalls, rivals[0][0] if rivals else "")


def print_lost_notes(conditions: dict[str, list[Answered]]) -> None:
    print_header("clips", "wrong by octaves", "otherwise", "no note", "unpitched, with no note")
    for name, clips in conditions.items():
        wrong = [c for c in clips if c.truth["note"] not in ("", "none", c.note)]
        lost = sum(clip.note == "none" for clip in wrong)
        octaves = sum(clip.note[:-1] == clip.truth["note"][:-1] for clip in wrong)
        unpitched = [clip.note == "none" for clip in clips if clip.truth["note"] == "none"]
        counts = octaves, len(wrong) - lost - octaves, lost
        print_row(name, *counts, f"{sum(unpitched)} of {len(unpitched)}")


def home(data: Path, out: Path) -> None:
    clips = folds.answer(corpus(data) / "home.csv", folds.train_folds(data, out))
    devices = [row["device"] for row in read_manifest(data / "home")]
    sets = {
        "all": clips,
        "folds 4 and 5": [c for c in clips if c.truth["fold"] in folds.HALVES["4 and 5"]],
        "notes": [clip for clip in clips if clip.truth["content"] == "note"],
        "phrases": [clip for clip in clips if clip.truth["content"] == "phrase"],
        "real phones": [
            c for c, device in zip(clips, devices, strict=True) if device not in NO_PHONES
        ],
    }
    print_header("home/", "answer", "clips", *folds.TITLES)
    for name, own in sets.items():
        for answer, scored in ("family", own), ("instrument", instruments.as_instruments(own)):
            print_row(name, answer, len(scored), *folds.scores(scored))


def model(data: Path, out: Path) -> None:
    rows = read_manifest(data / "notes.csv")
    models = folds.train_folds(data, out)
    places = uploads.Places(*(uploads.kept_for_tests(data / name) for name in ("rooms", "noises")))
    clean = folds.answer(data / "notes.csv", models)
    in_room = folds.answer(uploads.changed(rows, places.in_room, out / "room"), models)
    conditions = {"clean": clean, "in a room": in_room}
    print_header("clips", "folds", *folds.TITLES)
    for name, clips in conditions.items():
        print_row(name, "all", *folds.scores(clips))
        for title, half in folds.HALVES.items():
            print_row("", title, *folds.scores([c for c in clips if c.truth["fold"] in half]))

    def changed(name: str, change: uploads.Change, suffix: str = "wav") -> list[Answered]:
        folder = out / "-".join(name.replace("/", "").split())
        return folds.answer(uploads.changed(rows[::STRIDE], change, folder, suffix), models)

    print_header("every third clip", *folds.TITLES)
    print_row("clean", *folds.scores(clean[::STRIDE]))
    damage: dict[str, uploads.Change] = {
        "cut to 0.3 s": lambda samples, _: samples[: int(0.3 * RATE)],
        "64 kbit/s MP3": lambda samples, _: samples,
        "telephone band": uploads.on_telephone,
        "white noise, 10 dB SNR": uploads.with_hiss,
    }
    for name, change in damage.items():
        print_row(name, *folds.scores(changed(name, change, "mp3" if "MP3" in name else "wav")))

    for suffix in ("m4a", "opus"):
        clips = changed(f"phone {suffix}", places.on_phone, suffix)
        print_row(f"a phone, {suffix}", *folds.scores(clips))
    third = write_manifest(out / "third.csv", rows[::STRIDE])
    print_row("clean, `--no-prior`", *folds.scores(folds.answer(third, models, "--no-prior")))

    print_header("lead-in", "family unchanged", "accuracy")
    lead_ins = {
        "room tone": places.after_room_tone,
        "room tone that goes on": places.over_room_tone,
        **{
            f"a {sound.__name__}": uploads.after(sound)
            for sound in (uploads.click, uploads.bump, uploads.cough, uploads.beep)
        },
    }
    for name, change in lead_ins.items():
        clips = changed(name, change)
        pairs = zip(clips, clean[::STRIDE], strict=True)
        same = share([a.family["label"] == b.family["label"] for a, b in pairs])
        print_row(name, same, share([clip.right for clip in clips]))
    print_families(clean, in_room)
    print_lost_notes(conditions)
    instruments.print_instruments(conditions)
    instruments.print_pools({"clean": data / "notes.csv", "in a room": out / "room"}, models, out)


def contents(data: Path, out: Path) -> None:
    content.report(data, folds.train_folds(data, out), out)


def teaching(data: Path, out: Path) -> None:
    rows = read_manifest(data / "notes.csv")
    models = folds.train_folds(data, out)
    instruments.teaching(rows, models, out)
    instruments.own_models(rows, models, out)


def compare_peers(data: Path, out: Path) -> None:
    rows = read_manifest(data / "notes.csv")
    noisy = read_manifest(uploads.changed(rows, uploads.with_hiss, out / "hiss"))
    print_header("family", "accuracy", "mean recall")
    scores = peers.mfcc_svm_scores(rows, read_manifest(corpus()))
    print_row("librosa MFCC, tuned scikit-learn SVM", *map(percent, scores))
    # Every fifth clip, because `pyin` is slow.
    rows, noisy = rows[::5], noisy[::5]
    print_header("note", "clean", "white noise, 10 dB SNR")
    models = folds.train_folds(data, out)
    own = [folds.answer(write_manifest(out / "fifth.csv", some), models) for some in (rows, noisy)]
    print_row("Timbrel", *(folds.scores(clips)[-1] for clips in own))
    for name, detect in peers.NOTE_DETECTORS.items():
        print_row(name, *(percent(peers.note_accuracy(detect, clips)) for clips in (rows, noisy)))


def ablation(data: Path, out: Path) -> None:
    """On every second rendered note, without augmentation or calibration, to keep it short."""
    recordings = data / "notes.csv"
    extra = write_manifest(out / "half.csv", read_manifest(corpus())[::2])
    trials = {"all": FEATURE_SETS, "the papers' three alone": FEATURE_SETS[:3]}
    for name in FEATURE_SETS[3:]:
        trials[f"without `{name}`"] = [other for other in FEATURE_SETS if other != name]
    print_header("feature sets", "accuracy", "mean recall")
    for name, sets in trials.items():
        options = ["--extra", extra, "--features", ",".join(sets), "--no-calibration"]
        scores = timbrel_json("evaluate", recordings, "--recipe", "full", *options)["sets"][0]
        print_row(name, percent(scores["accuracy"]), percent(scores["mean_recall"]))


def own_labels(data: Path, out: Path) -> None:
    """40 clips of each of the dozen instruments that have most, tested on their other clips."""
    clips = defaultdict(list)
    for row in read_manifest(data / "notes.csv"):
        clips[row["instrument"]].append({"path": row["path"], "label": row["instrument"]})
    dozen = sorted(clips.values(), key=len)[-12:]
    print_header("draw", "test clips", "accuracy", "mean recall")
    for seed in range(3):
        random = np.random.default_rng(seed)
        drawn = [[rows[i] for i in random.permutation(len(rows))] for rows in dozen]
        training = write_manifest(out / "own.csv", [row for rows in drawn for row in rows[:40]])
        test = write_manifest(out / "rest.csv", [row for rows in drawn for row in rows[40:]])
        timbrel("train", training, "--out", out / "own.tmbl")
        scores = timbrel_json("evaluate", test, "--model", out / "own.tmbl")["sets"][0]
        rates = percent(scores["accuracy"]), percent(scores["mean_recall"])
        print_row(seed + 1, scores["num_clips"], *rates)


PARTS = {
    "home": home,
    "model": model,
    "content": contents,
    "teaching": teaching,
    "peers": compare_peers,
    "ablation": ablation,
    "own-labels": own_labels,
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    parser.add_argument("--part", choices=PARTS, action="append")
    parser.add_argument("--out", type=Path, default=ROOT / "build" / "accuracy")
    args = parser.parse_args()
    args.out.mkdir(parents=True, exist_ok=True)
    for part in args.part or PARTS:
        PARTS[part](args.data, args.out)


if __name__ == "__main__":
    main()
