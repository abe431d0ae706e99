"""The notes of real phrases, which are short, slurred and ringing as no studio's samples are."""

import csv
import subprocess
from collections.abc import Iterator, Sequence
from pathlib import Path

from clips import RATE, Row, grouped, load, random_for, save

TIMBREL = Path(__file__).resolve().parents[2] / "build" / "bin" / "timbrel"
SHORTEST_NOTE_S = 0.12
# No one player may speak for an instrument.
MOST_NOTES_OF_GROUP = 90
MOST_NOTES_OF_PHRASE = 20
FAMILIES_OF_PLAYING = {"violin": "strings", "acoustic_guitar": "guitar"}
# The benchmarks score playing/ with a model that never heard folds 4 and 5.
FOLDS_OF_PLAYING = {"guitarset": "4", "bach_violin": "5"}


def playing(rows: Sequence[Row]) -> list[Row]:
    """The takes of playing/, with the columns of the other manifests."""
    return [
        row
        | {"content": "phrase", "family": FAMILIES_OF_PLAYING[row["instrument"]]}
        | {"studio": row["set"], "group": f"{row['set']}_{row['player']}"}
        | {"fold": FOLDS_OF_PLAYING[row["set"]]}
        for row in rows
    ]


def spans_of(phrase: Row) -> list[tuple[Row, float, float]]:
    """Some of the tracker's notes, with their starts and ends. Long ones are drawn more often."""
    command = [str(TIMBREL), "transcribe", phrase["path"], "--format", "csv"]
    table = subprocess.run(command, check=True, capture_output=True, text=True).stdout
    times = [(float(n["start_s"]), float(n["end_s"])) for n in csv.DictReader(table.splitlines())]
    spans = [(phrase, start, end) for start, end in times if end - start >= SHORTEST_NOTE_S]
    random = random_for(phrase["group"], Path(phrase["path"]).name)
    spans.sort(key=lambda span: random.exponential() / (span[2] - span[1]))
    return spans[:MOST_NOTES_OF_PHRASE]


def cut_notes(folder: Path, phrases: Sequence[Row]) -> Iterator[Row]:
    """They have neither a note nor a content, since other notes may ring on in them."""
    for own in grouped(phrases, "group"):
        spans = [span for phrase in own for span in spans_of(phrase)]
        drawn = random_for(own[0]["group"]).permutation(len(spans))[:MOST_NOTES_OF_GROUP]
        for phrase, start_s, end_s in (spans[i] for i in sorted(drawn)):
            note = load(phrase["path"], seconds=end_s)[int(start_s * RATE) :]
            name = f"{Path(phrase['path']).stem}_{start_s:.2f}"
            yield save(folder, name, note, phrase | {"content": "", "note": ""})
