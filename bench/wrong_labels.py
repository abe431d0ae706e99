"""How well `evaluate --predictions` finds labels that were swapped, one in twelve.

usage: bench/run wrong_labels DATA

The search was developed on draws of `recordings/`, `notes.csv` and the drums. The notes here are of
`instruments/`, which `notes.csv` includes, so no set is wholly unseen.
"""

import sys
import tempfile
from collections import Counter
from pathlib import Path

import numpy as np
from harness import Row, percent, print_header, print_row, read_manifest, timbrel, write_manifest

DRAWS = 5
MOST_CLIPS_PER_LABEL = 40


def share_found(rows: list[Row], column: str, grouped: bool, seed: int, folder: Path) -> float:
    """Of the swapped labels, in the first ninth of the rows."""
    random = np.random.default_rng(seed)
    counts: Counter[str] = Counter()
    clips = []
    for i in random.permutation(len(rows)):
        counts[rows[i][column]] += 1
        if counts[rows[i][column]] <= MOST_CLIPS_PER_LABEL:
            clips.append({**rows[i], "label": rows[i][column]})
    swapped = clips[: len(clips) // 12]
    for clip in swapped:
        clip["label"] = random.choice(sorted(counts.keys() - {clip["label"]}))
    shuffled = [clips[i] for i in random.permutation(len(clips))]
    columns = ["path", "label", "group"] if grouped else ["path", "label"]
    manifest = write_manifest(folder / "swapped.csv", shuffled, columns)
    timbrel("evaluate", manifest, "--predictions", folder / "doubts.csv")
    first = {row["path"] for row in read_manifest(folder / "doubts.csv")[: round(len(clips) / 9)]}
    return float(np.mean([clip["path"] in first for clip in swapped]))


def main() -> None:
    data = Path(sys.argv[1])
    notes = read_manifest(data / "instruments")
    hits = [row for row in read_manifest(data / "more") if row["content"] == "hit"]
    print_header("labels", "groups", "found", "in the worst draw")
    with tempfile.TemporaryDirectory() as folder:
        for name, rows, column, count in (
            ("instruments", notes, "instrument", 6),
            ("instruments", notes, "instrument", 12),
            ("families", notes, "family", 12),
            ("drums", hits, "instrument", 6),
        ):
            common = dict(Counter(row[column] for row in rows).most_common(count))
            chosen = [row for row in rows if row[column] in common]
            for grouped in (False, True):
                shares = [
                    share_found(chosen, column, grouped, seed, Path(folder))
                    for seed in range(DRAWS)
                ]
                print_row(f"{count} {name}", grouped, *map(percent, (np.mean(shares), min(shares))))


if __name__ == "__main__":
    main()
