"""The scorecard's figures for mixes and their parts."""

import json
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path
from typing import Any

import folds
import joined_ensembles
import phrases
from harness import Row, read_manifest, timbrel
from joined_ensembles import Ensemble, Part
from uploads import Places

PER_LINEUP = 30
TURNS = 20
FAMILIES = {"violin": "strings", "piano": "piano", "harpsichord": "piano", "flute": "pipe"}
FAMILIES |= {"voice": "ensemble", "guitar": "guitar", "nylon_guitar": "guitar"}


def published(data: Path, kind: str) -> list[Ensemble]:
    return [
        Ensemble(Path(row["path"]), [Part(FAMILIES[n], n) for n in row["instruments"].split()])
        for row in read_manifest(data / "mixes")
        if row["kind"] == kind
    ]


def sets(
    data: Path, notes: Sequence[Row], real: Sequence[Row], model: Path, places: Places, out: Path
) -> dict[str, list[Ensemble]]:
    """`notes` are rows of single notes, and `real` of real phrases."""
    line = partial(phrases.by_timbrel, model)
    of_phrases = joined_ensembles.of_phrases(real, PER_LINEUP, places, out, line)
    of_notes = joined_ensembles.of_notes(notes, PER_LINEUP, places, out)
    return {
        "published ensembles": published(data, "ensemble"),
        **{f"real {kind}": own for kind, own in of_phrases.items()},
        **{f"joined {kind}": own for kind, own in of_notes.items()},
        "bands": published(data, "band") + joined_ensembles.songs(out),
        "turns": joined_ensembles.in_turns(real, TURNS, out),
        "solos": published(data, "solo") + joined_ensembles.solos(real, places, out),
    }


def families_f(clips: Sequence[Ensemble], answers: Sequence[Any]) -> float:
    """An answer without parts has its one family."""
    right = count = 0
    for clip, answer in zip(clips, answers, strict=True):
        truth = {part.family for part in clip.parts}
        said = {part["family"]["label"] for part in answer.get("parts", [answer])}
        right, count = right + len(truth & said), count + len(truth) + len(said)
    return 2 * right / count


def notes_f(clips: Sequence[Ensemble], model: Path) -> float:
    """A note counts if its instrument is right too."""
    flags = "--polyphonic", "--model", model, "--format", "jsonl"
    with ThreadPoolExecutor() as pool:
        outputs = list(pool.map(lambda clip: timbrel("transcribe", clip.path, *flags), clips))
    right = count = 0
    for clip, output in zip(clips, outputs, strict=True):
        found = [json.loads(line) for line in output.splitlines()]
        count += len(found) + sum(len(part.notes) for part in clip.parts)
        for part in (part for part in clip.parts if part.notes):
            own = [n for n in found if n["instrument"]["label"] == part.instrument]
            right += len(phrases.matches(part.notes, [phrases.note_of(note) for note in own]))
    return 2 * right / count


def figures(trials: dict[str, list[Ensemble]], model: Path) -> Iterator[tuple[str, float, int]]:
    sure: list[bool] = []
    for name, clips in trials.items():
        answers = folds.classify([clip.path for clip in clips], model)
        mixes = sum(answer["content"] == "mix" for answer in answers) / len(clips)
        if name == "solos":
            yield "solos: no mix", 1 - mixes, len(clips)
            yield "solos: no parts", sum("parts" not in a for a in answers) / len(clips), len(clips)
            continue
        if name != "turns":
            yield f"{name}: a mix", mixes, len(clips)
        if name == "bands":
            continue
        yield f"{name}: families F", families_f(clips, answers), len(clips)
        if clips[0].parts[0].notes:
            yield f"{name}: note F", notes_f(clips, model), len(clips)
        sure += [
            part["family"]["label"] in {truth.family for truth in clip.parts}
            for clip, answer in zip(clips, answers, strict=True)
            for part in answer.get("parts", [])
            if not part["family"]["uncertain"]
        ]
    yield "a part's family: right if sure", sum(sure) / max(1, len(sure)), len(sure)
