"""Trains the default model's recipe without each fold, and scores its answers on that fold."""

import csv
import json
from collections import Counter
from collections.abc import Container, Sequence
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
from harness import ROOT, Row, corpus, percent, read_manifest, run, timbrel, write_manifest

# Choices are made on the first of these halves alone. Each half's note head is trained on the
# other, so that its features serve all of its folds.
HALVES = {"1 to 3": ("1", "2", "3"), "4 and 5": ("4", "5")}
NAMES = ROOT / "models" / "weights" / "instrument-names.csv"
# As scripts/train-default-model.
TRAINING = ["--group", "studio", "--augment", 12, "--augment-extra", 3, "--content", "content"]
TRAINING += ["--max-metric-vectors", 600000, "--precision", 0.95, "--instrument-names", NAMES]
TRAINING += ["--recipe", "timbre", "--reference-model", "none"]


@dataclass
class Answered:
    truth: Row
    answer: Any

    @property
    def family(self) -> Any:
        return self.answer.get("family", {"label": "", "confidence": 0, "uncertain": True})

    @property
    def right(self) -> bool:
        return bool(self.family["label"] == self.truth["family"])

    @property
    def note(self) -> str:
        return str(self.answer.get("note", {}).get("name", "none"))


@cache
def names() -> dict[str, str]:
    with NAMES.open(newline="") as file:
        return {row["instrument"]: row["name"] for row in csv.DictReader(file)}


def instrument_of(row: Row) -> str:
    """As the default model calls it; empty if the row tells only the family."""
    return names().get(row["instrument"], row["instrument"])


def without(held_out: Container[str], manifest: Path, out: Path) -> Path:
    rows = [row for row in read_manifest(manifest) if row["fold"] not in held_out]
    return write_manifest(out / f"kept-{manifest.name}", rows)


def train(
    held_out: Container[str], note_head: Path | Container[str], data: Path, model: Path
) -> Path:
    """`note_head` is a model to take it from, or the folds that a new one must not hear.

    A model that is there already is kept.
    """
    out, made = model.parent, corpus(data)
    if model.exists():
        return model
    out.mkdir(parents=True, exist_ok=True)
    flags = [*TRAINING, "--extra", without(held_out, made / "extra.csv", out)]
    flags += ["--cache", out / "cache", "--rooms", data / "rooms", "--noises", data / "noises"]
    if isinstance(note_head, Path):
        flags += ["--note-head", note_head]
    else:
        notes = without(note_head, made / "recorded-notes.csv", out)
        flags += ["--note-data", notes, "--note-data", made]
    timbrel("train", without(held_out, made / "real.csv", out), *flags, "--out", model)
    return model


def train_on_first_half(data: Path, out: Path) -> Path:
    """One model that never heard folds 4 and 5."""
    return train(HALVES["4 and 5"], HALVES["4 and 5"], data, out / "without-4-and-5.tmbl")


def train_parts_on_first_half(data: Path, out: Path) -> Path:
    """A folder for TIMBREL_PART_WEIGHTS. One that is there already is kept."""
    if not (out / "seating.txt").exists():
        run(ROOT / "scripts" / "train-parts", data, out, "--folds", ",".join(HALVES["1 to 3"]))
    return out


def train_folds(data: Path, out: Path) -> dict[str, Path]:
    models: dict[str, Path] = {}
    for half in HALVES.values():
        for fold in half:
            note_head = models.get(half[0], half)
            models[fold] = train([fold], note_head, data, out / f"without-{fold}.tmbl")
    return models


def classify(paths: Sequence[object], model: Path, *options: object) -> list[Any]:
    lines = timbrel("classify", *paths, "--model", model, "--format", "jsonl", *options)
    return [json.loads(line) for line in lines.splitlines()]


def answer(dataset: Path, models: dict[str, Path], *options: object) -> list[Answered]:
    """In the order of the data set, each clip by the model that never heard its studio."""
    rows = read_manifest(dataset)
    answers: dict[str, Any] = {}
    for fold, model in models.items():
        paths = [row["path"] for row in rows if row["fold"] == fold]
        if not paths:
            continue
        answers |= dict(zip(paths, classify(paths, model, *options), strict=True))
    return [Answered(row, answers[row["path"]]) for row in rows]


def share(flags: list[bool]) -> str:
    return percent(float(np.mean(flags))) if flags else ""


def calibration_error(clips: list[Answered]) -> float:
    gaps = np.zeros(10)
    for clip in clips:
        confidence = clip.family["confidence"]
        gaps[min(9, int(10 * confidence))] += confidence - clip.right
    return float(np.abs(gaps).sum() / len(clips))


TITLES = ["accuracy", "mean recall", "top 3", "not uncertain", "right of those"]
TITLES += ["calibration error", "note"]


def scores(clips: list[Answered]) -> list[str]:
    sizes = Counter(clip.truth["family"] for clip in clips)
    recall = sum(clip.right / sizes[clip.truth["family"]] for clip in clips) / len(sizes)
    leaders = [[entry["label"] for entry in clip.family.get("ranking", [])[:3]] for clip in clips]
    pitched = [clip for clip in clips if clip.truth.get("note", "") not in ("", "none")]
    return [
        share([clip.right for clip in clips]),
        percent(recall),
        share([clip.truth["family"] in top for clip, top in zip(clips, leaders, strict=True)]),
        share([not clip.family["uncertain"] for clip in clips]),
        share([clip.right for clip in clips if not clip.family["uncertain"]]),
        f"{calibration_error(clips):.3f}",
        share([clip.note == clip.truth["note"] for clip in pitched]),
    ]
