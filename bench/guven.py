"""Renders the corpus of Guven and Ozbayoglu (2012) and repeats their experiments.

usage: bench/run guven [--repeats 3] [--note-repeats 2] [--out DIR]
"""

import argparse
from pathlib import Path
from typing import Any

import numpy as np
from harness import (
    FONTS,
    ROOT,
    Row,
    percent,
    print_header,
    print_row,
    read_manifest,
    timbrel,
    timbrel_json,
    write_manifest,
)
from scipy import stats


def render(font: str, out: Path) -> list[Row]:
    if not (out / "manifest.csv").exists():
        timing = ["--onset", 0.2, "--length", 3, "--hold", 2.8, "--velocity", 100]
        timbrel("render", FONTS / font, "--out", out, "--notes", "C4-C5", *timing)
    rows = read_manifest(out)
    print(f"{font}: {len(rows)} clips; {128 * 13 - len(rows)} silent ones skipped")
    return rows


def interval(rates: list[float], unit: str = "%") -> str:
    """The mean with its 95% confidence interval."""
    half = stats.t.ppf(0.975, len(rates) - 1) * stats.sem(rates)
    return f"{100 * np.mean(rates):.1f}{unit} ± {100 * half:.1f}"


def report(name: str, recipe: str, weighted: list[float], plain: list[float]) -> None:
    gains = [a - b for a, b in zip(weighted, plain, strict=True)]
    print_row(name, f"`{recipe}`", interval(weighted), interval(plain), interval(gains, ""))


def cross_validate(manifest: Path, recipe: str, *options: object) -> list[Any]:
    shared = ["--no-calibration", "--both-votes", "--cache", manifest.parent / "cache"]
    return list(timbrel_json("evaluate", manifest, "--recipe", recipe, *shared, *options)["sets"])


def search(others: list[Row], out: Path) -> list[object]:
    """C and gamma for `bark`, found on the other SoundFont so that no tested clip has a say."""
    manifest = write_manifest(out / "other.csv", others, ["path", "family"])
    timbrel("train", manifest, "--recipe", "bark", "--tune", "--out", out / "m.tmbl")
    recipe = timbrel_json("models", "show", out / "m.tmbl")["model"]["recipe"]
    print(f"bark, searched on TimGM6mb: C = {recipe['c']}, gamma = {recipe['gamma']}")
    return ["--cost", recipe["c"], "--gamma", recipe["gamma"]]


def family_experiments(rows: list[Row], tuned: list[object], out: Path, repeats: int) -> None:
    """The mean recall, which is the mean of the paper's diagonal."""
    at_random = write_manifest(out / "clips.csv", rows, ["path", "family", "instrument"])
    by_program = write_manifest(
        out / "programs.csv", rows, ["path", "family", "instrument", "group"]
    )
    for name, manifest in ("clips at random", at_random), ("whole programs held out", by_program):
        for recipe, options in ("bark", tuned), ("full", []):
            page = ["--html", out / f"{manifest.stem}-{recipe}.html"]
            runs = [
                cross_validate(manifest, recipe, "--seed", seed, *options, *page)
                for seed in range(repeats)
            ]
            weighted, plain = ([run[i]["mean_recall"] for run in runs] for i in (0, 1))
            report(f"family, {name}", recipe, weighted, plain)


def note_experiments(rows: list[Row], out: Path, repeats: int) -> None:
    parts = {"all programs": 128, "programs 1 to 112": 112, "pianos": 8}
    runs = []
    for seed in range(repeats):
        folds = np.random.default_rng(seed).permutation(len(rows)) % 5
        folded = [{**row, "fold": str(fold)} for row, fold in zip(rows, folds, strict=True)]
        first, *others = (
            write_manifest(
                out / f"notes-{last}.csv",
                [row for row in folded if int(row["program"]) <= last],
                ["path", "family", "note", "fold"],
            )
            for last in parts.values()
        )
        tests = [f"--also-test={path}" for path in others]
        # Silent frames carry every note's label, so an exact solution keeps most of its vectors.
        runs.append(cross_validate(first, "bark", "--max-working-set", 1000, *tests))
    for i, part in enumerate(parts):
        weighted, plain = ([run[j]["note"]["accuracy"] for run in runs] for j in (i, i + 3))
        report(f"note, {part}", "bark", weighted, plain)


def other_soundfont(rows: list[Row], others: list[Row], out: Path) -> None:
    """Nothing is drawn at random here, so there is one run."""
    training = write_manifest(out / "clips.csv", rows, ["path", "family", "instrument"])
    test = write_manifest(out / "other.csv", others, ["path", "family"])
    for recipe in "bark", "full":
        timbrel("train", training, "--recipe", recipe, "--no-calibration", "--out", out / "m.tmbl")
        weighted, plain = (
            timbrel_json("evaluate", test, "--model", out / "m.tmbl", "--vote", vote)["sets"][0][
                "mean_recall"
            ]
            for vote in ("weighted", "plain")
        )
        cells = percent(weighted), percent(plain), f"{100 * (weighted - plain):.1f}"
        print_row("family, FluidR3 to TimGM6mb", f"`{recipe}`", *cells)


def default_note_head(others: list[Row], out: Path) -> None:
    """It was trained on other renders of these SoundFonts, so this is no held-out figure."""
    pianos = write_manifest(out / "pianos.csv", [r for r in others if r["family"] == "piano"])
    accuracy = timbrel_json("evaluate", pianos)["sets"][0]["note"]["accuracy"]
    print_row("note, pianos (its SoundFont was trained on)", "`full`", percent(accuracy), "", "")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--repeats", type=int, default=3)
    parser.add_argument("--note-repeats", type=int, default=2)
    parser.add_argument("--out", type=Path, default=ROOT / "build" / "guven")
    args = parser.parse_args()
    fluid = render("FluidR3_GM.sf2", args.out / "fluid")
    tim = render("TimGM6mb.sf2", args.out / "tim")
    tuned = search(tim, args.out)
    print_header("experiment", "recipe", "weighted vote", "plain vote", "gain in points")
    family_experiments(fluid, tuned, args.out, args.repeats)
    other_soundfont(fluid, tim, args.out)
    note_experiments(fluid, args.out, args.note_repeats)
    default_note_head(fluid, args.out)
    print(f"\nThe confusion matrices are in {args.out}/*.html")


if __name__ == "__main__":
    main()
