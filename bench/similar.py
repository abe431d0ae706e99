"""How well `timbrel similar` ranks, and how fast it answers from a large index."""

import argparse
import tempfile
from pathlib import Path

import numpy as np
import soundfile
from folds import HALVES, instrument_of, train_on_first_half
from harness import BIN, RATE, ROOT, Row, percent, print_header, print_row, read_manifest, timbrel
from timing import cost

NEAREST = 10


def neighbours(rows: list[Row], model: Path, queries: list[Row], scratch: Path) -> list[list[Row]]:
    """For each query, every clip of the data set, the most similar first."""
    library = scratch / "library"
    library.mkdir()
    for number, row in enumerate(rows):
        (library / f"{number}.flac").symlink_to(row["path"])
    options = ["--in", library, "--model", model, "--index", scratch / "index"]
    options += ["--format", "csv", "--top", 1000]
    answers = (timbrel("similar", query["path"], *options).splitlines()[1:] for query in queries)
    return [[rows[int(line.split(b".flac")[0].split(b"/")[-1])] for line in a] for a in answers]


def measure_ranking(data: Path, out: Path, scratch: Path) -> None:
    rows = read_manifest(data / "notes.csv")
    unheard = HALVES["4 and 5"]
    queries = [row for row in rows if row["fold"] in unheard]
    ranked = neighbours(rows, train_on_first_half(data, out), queries, scratch)
    print_header("the library holds", "queries", "same family", "same instrument")
    for title, folds in (
        ("every other studio", "12345"),
        ("only studios that the model heard", "123"),
    ):
        family, instrument = [], []
        for query, found in zip(queries, ranked, strict=True):
            held = [r for r in found if r["fold"] in folds and r["studio"] != query["studio"]]
            # A short list counts as misses.
            family.append(sum(r["family"] == query["family"] for r in held[:NEAREST]))
            instrument.append(sum(instrument_of(r) == instrument_of(query) for r in held[:NEAREST]))
        shares = [percent(float(np.mean(counts)) / NEAREST) for counts in (family, instrument)]
        print_row(title, len(queries), *shares)


def measure_speed(clips: int, scratch: Path) -> None:
    """The clips are very short, which shortens the indexing and changes no query."""
    library, query = scratch / "large", ROOT / "examples" / "trumpet-bb4.flac"
    random = np.random.default_rng(1)
    for number in range(clips):
        folder = library / f"pack {number // 10000}" / f"instrument {number // 100}"
        folder.mkdir(parents=True, exist_ok=True)
        wave = np.sin(random.uniform(0.1, 0.9) * np.arange(RATE // 10)) ** 3
        soundfile.write(folder / f"take {number}.wav", wave / 2, RATE)
    ask = ["similar", query, "--in", library, "--index", scratch / "large.index"]
    timbrel(*ask)
    timbrel(*ask)
    print_header(f"{clips} clips", "ms", "peak MB")
    for title, command in [
        ("`find -type f`", ["find", library, "-type", "f"]),
        (
            "the same with sizes and times",
            ["find", library, "-type", "f", "-printf", "%p %s %T@\n"],
        ),
        ("`classify` of one clip", [BIN / "timbrel", "classify", query]),
        ("`similar`", [BIN / "timbrel", *ask]),
    ]:
        seconds, megabytes = cost(*command)
        print_row(title, f"{1000 * seconds:.0f}", f"{megabytes:.0f}")
    print(f"\nThe index has {(scratch / 'large.index').stat().st_size / 1e6:.0f} MB.")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="the folder with notes.csv, rooms/ and noises/")
    parser.add_argument("--out", type=Path, default=ROOT / "build" / "accuracy")
    parser.add_argument("--part", choices=["ranking", "speed"])
    parser.add_argument("--clips", type=int, default=100000)
    args = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        if args.part != "speed":
            measure_ranking(args.data, args.out, Path(scratch))
        if args.part != "ranking":
            measure_speed(args.clips, Path(scratch))


if __name__ == "__main__":
    main()
