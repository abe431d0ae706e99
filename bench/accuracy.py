"""The default model's accuracy by the recordings' folds, under damage, and beside its peers.

usage: bench/run accuracy RECORDINGS [--part model|peers|ablation|own-labels] [--out DIR]
"""

import argparse
import json
import subprocess
from collections import defaultdict
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
import peers
import soundfile
from harness import (
    RATE,
    ROOT,
    Row,
    corpus,
    load,
    percent,
    print_header,
    print_row,
    read_manifest,
    timbrel,
    timbrel_json,
    write_manifest,
)
from scipy import signal

AUGMENT = ["--augment", 2, "--augment-extra", 1]  # As scripts/train-default-model.
FEATURE_SETS = (
    "cqt-sec mfcc bark shape envelope attack harmonics pitch residual waveform resonances".split()
)


def with_noise(samples: np.ndarray, snr_db: float, random: np.random.Generator) -> np.ndarray:
    level = np.sqrt(np.mean(samples**2)) * 10 ** (-snr_db / 20)
    return samples + level * random.standard_normal(len(samples))


def in_small_room(samples: np.ndarray, random: np.random.Generator) -> np.ndarray:
    """Image sources in 4 x 3 x 2.5 m, 1 m from the microphone: not the room of `--augment`."""
    size = np.array([4, 3, 2.5])
    source = size * random.uniform(0.35, 0.65, 3)
    angle = random.uniform(0, 2 * np.pi)
    microphone = source + [np.cos(angle), np.sin(angle), 0]
    order = np.stack(np.meshgrid(*[np.arange(-24, 25)] * 3), -1).reshape(-1, 3)
    images = order * size + np.where(order % 2, size - source, source)
    distance = np.linalg.norm(images - microphone, axis=1)
    gain = (-0.85) ** np.abs(order).sum(1) / distance  # A reverberation time near 0.3 s.
    response = np.bincount(np.round(distance / 343 * RATE).astype(int), gain)
    return with_noise(signal.fftconvolve(samples, response)[: len(samples) + 1600], 30, random)


DAMAGE: dict[str, Callable[[np.ndarray, np.random.Generator], np.ndarray]] = {
    "cut to 0.3 s": lambda samples, _: samples[: int(0.3 * RATE)],
    "64 kbit/s MP3": lambda samples, _: signal.resample_poly(samples, 441, 160),
    "small room, 30 dB SNR": in_small_room,
    "white noise, 10 dB SNR": lambda samples, random: with_noise(samples, 10, random),
}


def damaged(rows: list[Row], name: str, out: Path) -> Path:
    folder = out / name.split()[-1].lower().replace("snr", name.split()[0])
    if (folder / "manifest.csv").exists():
        return folder
    folder.mkdir(parents=True, exist_ok=True)
    random = np.random.default_rng(0)
    mp3 = "MP3" in name
    copies = [{**row, "path": f"{i}.{'mp3' if mp3 else 'wav'}"} for i, row in enumerate(rows)]
    for row, copy in zip(rows, copies, strict=True):
        samples = DAMAGE[name](load(row["path"]), random)
        samples = 0.7 * samples / np.abs(samples).max()
        if mp3:
            raw = ["-t", "f32", "-r", "44100", "-c", "1", "-"]
            command = ["sox", *raw, "-C", "64", str(folder / copy["path"])]
            subprocess.run(command, input=samples.astype("f4").tobytes(), check=True)
        else:
            soundfile.write(folder / copy["path"], samples, RATE)
    write_manifest(folder / "manifest.csv", copies)
    return folder


def cross_validate(recordings: Path, out: Path, *options: object) -> list[Any]:
    shared = ["--recipe", "full", "--extra", corpus(), "--cache", out / "cache"]
    return list(timbrel_json("evaluate", recordings, *shared, *options)["sets"])


def model(recordings: Path, out: Path) -> None:
    others = [f"--also-test={damaged(read_manifest(recordings), name, out)}" for name in DAMAGE]
    page = ["--html", out / "report.html"]
    sets = cross_validate(recordings, out, *AUGMENT, *others, *page, "--both-votes")
    (out / "scores.json").write_text(json.dumps(sets))
    columns = "accuracy", "mean_recall", "top3_accuracy", "certain_share", "certain_accuracy"
    titles = "accuracy", "mean recall", "top 3", "not uncertain", "right of those"
    print_header("clips", *titles, "calibration error", "note")
    for name, scores in zip(
        ["as they are", *DAMAGE, "as they are, plain vote"], sets, strict=False
    ):
        rates = [percent(scores[column]) for column in columns]
        note = percent(scores["note"]["accuracy"])
        print_row(name, *rates, f"{scores['calibration_error']:.3f}", note)
    print_header("family", "clips", "recall", "most often taken for")
    classes = sets[0]["classes"]
    for i, row in enumerate(classes):
        if row["num_clips"]:
            rival = classes[int(np.argmax(row["answers"] * (np.arange(len(classes)) != i)))]
            print_row(row["label"], row["num_clips"], percent(row["recall"]), rival["label"])
    print("\nnote:", {key: value for key, value in sets[0]["note"].items() if key != "worst"})


def own_note(path: str) -> int:
    answer = json.loads(timbrel("classify", path, "--format", "jsonl"))
    return int(answer.get("note", {}).get("midi", -1))


def compare_peers(recordings: Path, out: Path) -> None:
    rows = read_manifest(recordings)
    noisy = read_manifest(damaged(rows, "white noise, 10 dB SNR", out))
    print_header("family", "accuracy", "mean recall")
    scores = peers.mfcc_svm_scores(rows, read_manifest(corpus()))
    print_row("librosa MFCC, tuned scikit-learn SVM", *map(percent, scores))
    # Every fifth clip, because `pyin` is slow.
    rows, noisy = rows[::5], noisy[::5]
    print_header("note", "clean", "white noise, 10 dB SNR")
    for name, detect in {"Timbrel": own_note, **peers.NOTE_DETECTORS}.items():
        print_row(name, *(percent(peers.note_accuracy(detect, clips)) for clips in (rows, noisy)))


def ablation(recordings: Path, out: Path) -> None:
    """On every second rendered note, without augmentation or calibration, to keep it short."""
    extra = write_manifest(out / "half.csv", read_manifest(corpus())[::2])
    trials = {"all": FEATURE_SETS, "the papers' three alone": FEATURE_SETS[:3]}
    for name in FEATURE_SETS[3:]:
        trials[f"without `{name}`"] = [other for other in FEATURE_SETS if other != name]
    print_header("feature sets", "accuracy", "mean recall")
    for name, sets in trials.items():
        options = ["--extra", extra, "--features", ",".join(sets), "--no-calibration"]
        scores = timbrel_json("evaluate", recordings, "--recipe", "full", *options)["sets"][0]
        print_row(name, percent(scores["accuracy"]), percent(scores["mean_recall"]))


def own_labels(recordings: Path, out: Path) -> None:
    """40 clips of each of the dozen instruments that have most, tested on their other clips."""
    clips = defaultdict(list)
    for row in read_manifest(recordings):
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


PARTS = {"model": model, "peers": compare_peers, "ablation": ablation, "own-labels": own_labels}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("recordings", type=Path)
    parser.add_argument("--part", choices=PARTS, action="append")
    parser.add_argument("--out", type=Path, default=ROOT / "build" / "accuracy")
    args = parser.parse_args()
    args.out.mkdir(parents=True, exist_ok=True)
    for part in args.part or PARTS:
        PARTS[part](args.recordings, args.out)


if __name__ == "__main__":
    main()
