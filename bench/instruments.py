"""Scores instruments, pools, teaching and users' own models, each on studios that were held out."""

import json
import time
from collections import Counter, defaultdict
from pathlib import Path
from typing import Any

import folds
import numpy as np
from folds import Answered, share
from harness import (
    Row,
    corpus,
    percent,
    print_header,
    print_row,
    read_manifest,
    timbrel,
    write_manifest,
)

LEAST_STUDIOS = 3
LEAST_POOLED = 8
TAUGHT_CLIPS = 5
LEAST_CLIPS_TO_TEACH = 12
# Of the held-out clips, every so many stand for the unrelated instruments.
UNRELATED_STRIDE = 6
OWN_MODELS_PER_FOLD = 6


def by_group(rows: list[Row]) -> list[list[Row]]:
    groups = defaultdict(list)
    for row in rows:
        groups[row["group"], row["family"]].append(row)
    return list(groups.values())


def halves(results: list[tuple[str, Any]]) -> dict[str, list[Any]]:
    """From pairs of a fold and a result."""
    parts = {"all": tuple(fold for fold, _ in results), **folds.HALVES}
    return {name: [r for fold, r in results if fold in part] for name, part in parts.items()}


def as_instruments(clips: list[Answered]) -> list[Answered]:
    """With the instrument in the family's place, for the clips whose instrument has a name."""
    named = [(clip, folds.instrument_of(clip.truth)) for clip in clips]
    return [
        Answered({**clip.truth, "family": name}, {"family": clip.answer["instrument"]})
        for clip, name in named
        if name and "instrument" in clip.answer
    ]


def studios_of_instruments(rows: list[Row]) -> Counter[str]:
    pairs = {(folds.instrument_of(row), row["studio"]) for row in rows}
    return Counter(name for name, _ in pairs if name)


def common_among(rows: list[Row]) -> list[str]:
    return sorted(name for name, n in studios_of_instruments(rows).items() if n >= LEAST_STUDIOS)


def print_instruments(conditions: dict[str, list[Answered]]) -> None:
    clean = as_instruments(conditions["clean"])
    rows = [clip.truth for clip in conditions["clean"]]
    studios, common = studios_of_instruments(rows), common_among(rows)
    print_header(f"the {len(common)} common instruments", "folds", *folds.TITLES[:-1])
    for name, clips in conditions.items():
        scored = [
            (c.truth["fold"], c) for c in as_instruments(clips) if c.truth["family"] in common
        ]
        for title, part in halves(scored).items():
            print_row(name, title, *folds.scores(part)[:-1])
    print_row("clean, every instrument", "all", *folds.scores(clean)[:-1])
    print_header("instrument", "recall", "most often taken for")
    for name in common:
        own = [clip for clip in clean if clip.truth["family"] == name]
        rivals = Counter(clip.family["label"] for clip in own if not clip.right).most_common(1)
        print_row(name, share([clip.right for clip in own]), rivals[0][0] if rivals else "")
    rendered = {folds.instrument_of(row) for row in read_manifest(corpus())}
    print("\nNot in notes.csv:", *sorted(rendered - set(studios) - {""}))
    print("On one or two studios:", *sorted(set(studios) - set(common)))


def print_pools(sets: dict[str, Path], models: dict[str, Path], out: Path) -> None:
    titles = ["family", "not uncertain", "right of those", "calibration error", "instrument"]
    print_header("groups together", "folds", "groups", *titles)
    for name, dataset in sets.items():
        pooled = []
        for number, group in enumerate(by_group(read_manifest(dataset))):
            if len(group) < LEAST_POOLED:
                continue
            folder = out / "pools" / name / str(number)
            folder.mkdir(parents=True, exist_ok=True)
            for i, row in enumerate(group):
                link = folder / f"{i}{Path(row['path']).suffix}"
                if not link.exists():
                    link.symlink_to(row["path"])
            options = ["--together", "--model", models[group[0]["fold"]], "--format", "jsonl"]
            answer = json.loads(timbrel("classify", folder, *options))
            pooled.append((group[0]["fold"], Answered(group[0], answer)))
        for title, clips in halves(pooled).items():
            accuracy, _, _, *certainty, _ = folds.scores(clips)
            instrument = share([clip.right for clip in as_instruments(clips)])
            print_row(name, title, len(clips), accuracy, *certainty, instrument)


def families(rows: list[Row], model: Path) -> list[Any]:
    paths = [row["path"] for row in rows]
    lines = timbrel("classify", *paths, "--model", model, "--format", "jsonl") if rows else b""
    return [json.loads(line).get("family", {}) for line in lines.splitlines()]


def teach(rows: list[Row], base: Path, out: Path) -> Path:
    manifest = write_manifest(out / "lesson.csv", rows, ["path", "family"])
    timbrel("train", manifest, "--base", base, "--out", out / "taught.tmbl")
    return out / "taught.tmbl"


def lessons(rows: list[Row], models: dict[str, Path], out: Path) -> list[tuple[str, Any]]:
    """Five random clips of each group, under a new label, to the model that never heard it."""
    random = np.random.default_rng(0)
    results = []
    for fold, base in models.items():
        held_out = [row for row in rows if row["fold"] == fold]
        sample = held_out[::UNRELATED_STRIDE]
        before = dict(zip((row["path"] for row in sample), families(sample, base), strict=True))
        for group in by_group(held_out):
            if len(group) < LEAST_CLIPS_TO_TEACH or len({row["instrument"] for row in group}) > 1:
                continue
            drawn = [group[i] for i in random.permutation(len(group))]
            taught = teach([{**row, "family": "new"} for row in drawn[:TAUGHT_CLIPS]], base, out)
            unrelated = [row for row in sample if row["family"] != group[0]["family"]]
            labels = [family.get("label") for family in families(drawn + unrelated, taught)]
            found = np.array(labels[: len(drawn)]) == "new"
            pairs = zip(unrelated, labels[len(drawn) :], strict=True)
            kept = np.mean([before[row["path"]].get("label") == label for row, label in pairs])
            own, others = found[:TAUGHT_CLIPS].mean(), found[TAUGHT_CLIPS:].mean()
            results.append((fold, (own, others, others >= 0.8, kept, kept >= 0.97)))
    return results


def teaching(rows: list[Row], models: dict[str, Path], out: Path) -> None:
    random = np.random.default_rng(0)
    results = lessons(rows, models, out)
    titles = ["taught clips", "its other notes", "80% or more", "others unchanged", "97% or more"]
    print_header("folds", "instruments", *titles)
    for title, part in halves(results).items():
        print_row(title, len(part), *map(percent, np.mean(part, axis=0)))
    start = time.perf_counter()
    teach([rows[i] for i in random.permutation(len(rows))[:100]], models["1"], out)
    print(f"\nTeaching 100 clips took {time.perf_counter() - start:.1f} s.")


def own_models(rows: list[Row], models: dict[str, Path], out: Path) -> None:
    """Three random acoustic groups of a fold, whose reference model never heard them."""
    random = np.random.default_rng(0)
    results = []
    for fold, reference in models.items():
        held_out = [row for row in rows if row["fold"] == fold]
        groups = [g for g in by_group(held_out) if len(g) >= 16 and folds.instrument_of(g[0])]
        groups = [g for g in groups if not g[0]["family"].startswith(("synth", "sound"))]
        for _ in range(OWN_MODELS_PER_FOLD):
            chosen = [groups[i] for i in random.permutation(len(groups))[:3]]
            drawn = [[g[i] for i in random.permutation(len(g))] for g in chosen]
            training = [row for g in drawn for row in g[: min(30, len(g) * 2 // 3)]]
            manifest = write_manifest(out / "own.csv", training, ["path", "group"])
            options = ["--label", "group", "--reference-model", reference, "--note-head", reference]
            timbrel("train", manifest, *options, "--out", out / "own.tmbl")
            names = {folds.instrument_of(row) for row in training}
            known = {row["family"] for row in training}
            trained = {row["group"] for row in training}
            tests = [
                [row for row in held_out if row["family"] not in known][::2],
                [row for g in drawn for row in g if row not in training],
                [r for r in rows if folds.instrument_of(r) in names and r["group"] not in trained],
            ]
            answers = [families(test, out / "own.tmbl") for test in tests]
            doubted = [[family.get("uncertain", True) for family in part] for part in answers]
            results.append((fold, [np.mean(part) if part else np.nan for part in doubted]))
    titles = ["other families", "new clips of its instruments", "other makes of them"]
    print_header("marked uncertain, folds", "models", *titles)
    for title, part in halves(results).items():
        print_row(title, len(part), *map(percent, np.nanmean(part, axis=0)))
