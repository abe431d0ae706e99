"""Scores what a clip is said to be, kit pieces and real solos, on held-out studios."""

from collections import Counter
from pathlib import Path

import folds
import instruments
import soundfile
from folds import Answered, share
from harness import RATE, Row, corpus, print_header, print_row, read_manifest, write_manifest
from scipy import signal

KINDS = "note hit chord phrase loop speech noise".split()
KIT_PIECES = "kick snare hi_hat tom cymbal clap".split()
EXCERPT_S = 5


def excerpts(rows: list[Row], out: Path) -> list[Row]:
    """Each clip in pieces, as short as the phrases that people upload."""
    out.mkdir(parents=True, exist_ok=True)
    pieces: list[Row] = []
    for row in rows:
        samples, rate = soundfile.read(row["path"])
        for start in range(0, len(samples) - EXCERPT_S * rate, EXCERPT_S * rate):
            pieces.append({**row, "path": str(out / f"{len(pieces)}.wav")})
            soundfile.write(pieces[-1]["path"], samples[start:][: EXCERPT_S * rate], rate)
    return pieces


def without_treble(rows: list[Row], out: Path) -> list[Row]:
    out.mkdir(parents=True, exist_ok=True)
    copies = [{**row, "path": str(out / f"{i}.wav")} for i, row in enumerate(rows)]
    for row, copy in zip(rows, copies, strict=True):
        samples, rate = soundfile.read(row["path"])
        soundfile.write(copy["path"], signal.resample_poly(samples, RATE, rate), RATE, "FLOAT")
    return copies


def print_contents(clips: list[Answered]) -> None:
    print_header("content", "clips", "right", "most often taken for", "with a note", "sure")
    for kind in KINDS:
        own = [clip for clip in clips if clip.truth["content"] == kind]
        said = [clip.answer.get("content", "silence") for clip in own]
        rivals = Counter(content for content in said if content != kind).most_common(1)
        print_row(
            kind,
            len(own),
            share([content == kind for content in said]),
            rivals[0][0] if rivals else "",
            share([clip.note != "none" for clip in own]),
            share([not clip.family["uncertain"] for clip in own]),
        )


def report(data: Path, models: dict[str, Path], out: Path) -> None:
    def answer(rows: list[Row]) -> list[Answered]:
        return folds.answer(write_manifest(out / "asked.csv", rows), models)

    recorded = read_manifest(corpus(data) / "recorded.csv")
    packaged = [r for r in read_manifest(corpus(data) / "extra.csv") if "/packaged/" in r["path"]]
    # No model is trained on playing/, so any fold's will do.
    solos = [row for row in read_manifest(data / "playing") if row["style"] == "solo"]
    for number, row in enumerate(solos):
        row |= {"content": "phrase", "fold": str(1 + number % len(models))}
        row["family"] = "strings" if row["instrument"] == "violin" else "guitar"
    loops = [row for row in packaged if row["content"] == "loop"]
    short_solos = answer(excerpts(solos, out / "excerpts"))
    print_contents(answer(recorded + loops) + short_solos)

    added = [row for row in recorded if Path(row["path"]).is_relative_to(data.resolve() / "more")]
    hits = [row for row in added if row["instrument"] in KIT_PIECES]
    print_header("kit piece", "all", *KIT_PIECES)
    for name, rows in {"as they are": hits, "at 16 kHz": without_treble(hits, out / "16k")}.items():
        clips = instruments.as_instruments(answer(rows))
        pieces = [[c for c in clips if c.truth["family"] == piece] for piece in KIT_PIECES]
        print_row(name, *(share([c.right for c in part]) for part in [clips, *pieces]))

    print_header("clips", "number", *folds.TITLES[:-1], "instrument")
    others = {
        "notes in more/": answer([row for row in added if row["content"] == "note"]),
        "chords in more/": answer([row for row in added if row["content"] == "chord"]),
        "real solos": answer(solos),
        f"{EXCERPT_S} s of them": short_solos,
    }
    for name, clips in others.items():
        named = share([clip.right for clip in instruments.as_instruments(clips)])
        print_row(name, len(clips), *folds.scores(clips)[:-1], named)
