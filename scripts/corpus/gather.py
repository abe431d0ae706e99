"""Gathers the default model's data. scripts/render-corpus runs it.

usage: gather.py CORPUS [DATA]

It writes CORPUS/extra.csv: the SoundFonts' notes in CORPUS/manifest.csv, synthesizers, Debian's
recordings, mixes, and notes with effects or among other sounds. With DATA, it also writes:
- recorded.csv: notes.csv and more/; and recorded-notes.csv, their single notes and hits;
- home.csv: home/, with folds; and phrases.csv, its phrases and those of playing/;
- real.csv: both, and the notes that the tracker cuts from real phrases.
A row that comes from a recording has the fold of its studio, and a rendered one has none.
"""

import csv
import pipes
import sys
from collections import Counter
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path

import distractions
import effects
import mixes
import modal
import numpy as np
import packaged
import synthesizers
import takes
from clips import Row, grouped, load, read_manifest, save, write_manifest

FOLDS = "12345"
RECORDED_CLIPS_PER_MIX = 7
RENDERED_CLIPS_PER_MIX = 28


def with_content(row: Row) -> Row:
    """A drum is a hit and an effect a noise, whether or not its pitch is known."""
    if row["family"] == "sound_effects":
        content = "noise"
    elif row["family"] == "percussive" and row["instrument"] not in ("steel_drum", "handpan"):
        content = "hit"
    else:
        content = "note"
    return {"content": content, **row}


def assign_folds(rows: list[Row]) -> None:
    """A studio keeps its fold. A new one joins the fold with the least of its commonest content."""
    folds = {row["studio"]: row["fold"] for row in rows if row.get("fold")}
    sizes = Counter((row["content"], folds.get(row["studio"])) for row in rows)
    for own in sorted(grouped(rows, "studio"), key=len, reverse=True):
        contents = Counter(row["content"] for row in own)
        if own[0]["studio"] not in folds:
            commonest = contents.most_common(1)[0][0]
            fold = folds[own[0]["studio"]] = min((sizes[commonest, f], f) for f in FOLDS)[1]
            sizes.update({(content, fold): count for content, count in contents.items()})
        for row in own:
            row["fold"] = folds[row["studio"]]


def kept(corpus: Path, render: Callable[[Path], Iterator[Row]]) -> list[Row]:
    """What has been rendered before is not rendered again."""
    manifest = corpus / f"{render.__name__}.csv"
    if not manifest.exists():
        write_manifest(manifest, list(render(corpus / render.__name__)))
    return read_manifest(manifest)


def ambiences(folder: Path, noises: Path) -> Iterator[Row]:
    """Pieces of the backgrounds that are meant for training, with nothing played over them."""
    labels = {"content": "noise", "studio": "ambiences", "group": "ambiences"}
    with (noises / "credits.csv").open(newline="") as file:
        paths = [noises / row["file"] for row in csv.DictReader(file) if row["use"] == "train"]
    for path in paths:
        for number, piece in enumerate(np.array_split(load(path, seconds=8), 3)):
            yield save(folder, f"{path.stem}_{number}", piece, labels)


def main() -> None:
    corpus, *data = (Path(argument).resolve() for argument in sys.argv[1:])
    names = "notes.csv", "more/manifest.csv"
    recorded = [
        with_content(row) for d in data for name in names for row in read_manifest(d / name)
    ]
    known = {Path("/", row.get("source_file", "")) for row in recorded}
    from_debian = list(packaged.gather(corpus / "packaged", known))
    assign_folds(recorded + from_debian)
    home = [row for d in data for row in read_manifest(d / "home" / "manifest.csv")]
    folds = {row["studio"]: row["fold"] for row in recorded + from_debian}
    # Its folds are made even among themselves, because its figures are stated apart.
    assign_folds(home := [row | {"fold": folds.get(row["studio"], "")} for row in home])
    phrases = [row for row in home if row["content"] == "phrase"]
    phrases += [r for d in data for r in takes.playing(read_manifest(d / "playing/manifest.csv"))]

    fonts = [with_content(row) for row in read_manifest(corpus / "manifest.csv")]
    fonts = [{**row, "studio": row["soundfont"]} for row in fonts]
    players = [synthesizers.amsynth, synthesizers.hexter]
    players += [synthesizers.physical_models, synthesizers.speech, modal.struck, pipes.pipes]
    with ProcessPoolExecutor() as pool:
        synthesized = [row for rows in pool.map(partial(kept, corpus), players) for row in rows]

        ambient = [row for d in data for row in ambiences(corpus / "ambiences", d / "noises")]
    mixed = list(mixes.gather(corpus / "mixes", recorded + from_debian, RECORDED_CLIPS_PER_MIX))
    mixed += mixes.gather(corpus / "rendered-mixes", fonts, RENDERED_CLIPS_PER_MIX)
    mixed += distractions.gather(corpus / "distractions", recorded + from_debian + home)
    mixed += distractions.faint_chords(corpus / "distractions", recorded + home, notes_per_take=1)
    mixed += distractions.faint_chords(corpus / "distractions", fonts, notes_per_take=4)
    mixed += effects.gather(corpus / "effects", recorded + home + fonts + synthesized)
    mixed += effects.ukuleles(corpus / "ukuleles", recorded + home + fonts)
    write_manifest(corpus / "extra.csv", fonts + synthesized + from_debian + ambient + mixed)
    if recorded:
        cut = list(
            takes.cut_notes(corpus / "takes", [p for p in phrases if p.get("style") != "comp"])
        )
        write_manifest(corpus / "real.csv", recorded + home + cut)
        write_manifest(corpus / "recorded.csv", recorded)
        write_manifest(corpus / "home.csv", home)
        write_manifest(corpus / "phrases.csv", phrases)
        single = [row for row in recorded if row["content"] in ("note", "hit")]
        write_manifest(corpus / "recorded-notes.csv", single)


if __name__ == "__main__":
    main()
