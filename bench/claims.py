"""Checks the claims of Rafii, Boatin and Izmirli.

usage: bench/run claims RECORDINGS [--out DIR]
"""

import argparse
from pathlib import Path

import numpy as np
import soundfile
from harness import (
    FONTS,
    RATE,
    ROOT,
    Row,
    features,
    load,
    percent,
    print_header,
    print_row,
    read_manifest,
    timbrel,
    timbrel_json,
)

# Krumhansl's acoustic instruments, and other programs in place of her hybrids.
BOATIN_PROGRAMS = "1,5,7,9,12,13,25,26,41,43,47,49,57,58,61,66,69,70,71,72,74"


def rafii(recordings: Path, out: Path) -> None:
    print_header("by", "feature", "mean self", "mean cross", "self above cross + deviation")
    for label in "instrument", "family":
        timbrel("similarity", recordings, "--label", label, "--out", out / f"{label}.svg")
        result = timbrel_json("similarity", recordings, "--label", label)
        for kind in "cqt-sec", "mfcc":
            own, cross, spread = (
                np.array(result[kind][key]) for key in ("self", "cross_mean", "cross_deviation")
            )
            apart = f"{np.sum(own > cross + spread)} of {len(own)}"
            print_row(label, kind, f"{own.mean():.3f}", f"{cross.mean():.3f}", apart)


def boatin(out: Path) -> None:
    print_header("21 sounds at Eb4", "MFCC", "axis 1", "axes 1 to 3", "axis 1 against brightness")
    for font in "FluidR3_GM", "OPL-3_FM_128M":
        notes = ["--notes", "Eb4", "--velocity", 100, "--hold", 2, "--programs", BOATIN_PROGRAMS]
        timbrel("render", FONTS / f"{font}.sf2", "--out", out / font, *notes)
        timbrel("space", out / font, "--label", "instrument", "--out", out / f"{font}.svg")
        for count in 7, 26:
            axes = timbrel_json("space", out / font, "--coefficients", count)["axes"]
            shares = np.cumsum([axis["variance_share"] for axis in axes])
            correlation = f"r = {axes[0]['brightness_correlation']:.2f}"
            print_row(font, count, percent(shares[0]), percent(shares[2]), correlation)


def smear(path: Path, levels: int) -> tuple[float, float]:
    """For an onset at 0.5 s: the ms before it at -40 dB, and the energy before it in dB."""
    energy = (features(path, "hcqt", "--levels", levels, "--hop", 16).astype(float) ** 2).sum(1)
    lead_ms = 500 - np.argmax(energy > 1e-4 * energy.max())
    return float(lead_ms), 10 * np.log10(energy[:500].sum() / energy.sum())


def from_onset(row: Row) -> np.ndarray:
    samples = load(row["path"])
    return samples[np.argmax(np.abs(samples) > 0.02 * np.abs(samples).max()) :]


def izmirli(rows: list[Row], out: Path) -> None:
    clip = out / "clip.wav"
    pianos = [r for r in rows if r["instrument"] == "piano" and r["note"] in ("B2", "C3", "C#3")]
    results = []
    for row in pianos:
        soundfile.write(clip, np.r_[np.zeros(RATE // 2), from_onset(row)[:RATE]], RATE, "FLOAT")
        counts = timbrel_json("partials", clip)
        share = int(counts["operations"]) / int(counts["fixed_operations"])
        results.append([*smear(clip, 1), *smear(clip, 4), share])
    fixed_ms, fixed_db, own_ms, own_db, share = np.mean(results, axis=0)
    print_header(f"mean of {len(pianos)} piano notes, B2 to C#3", "fixed", "hierarchical")
    print_row("smear before the onset", f"{fixed_ms:.0f} ms", f"{own_ms:.0f} ms")
    print_row("energy before the onset", f"{fixed_db:.1f} dB", f"{own_db:.1f} dB")
    print_row("operations", "100%", percent(share))

    flutes = [timbrel_json("partials", r["path"]) for r in rows if r["instrument"] == "flute"]
    residuals = np.array([flute["residual_db"] for flute in flutes])
    shares = [int(flute["operations"]) / int(flute["fixed_operations"]) for flute in flutes]
    print_header("flute notes", "median residual", "worst", "20 dB down", "operations")
    figures = f"{np.median(residuals):.1f} dB", f"{residuals.max():.1f} dB"
    print_row(len(flutes), *figures, np.sum(residuals <= -20), percent(float(np.mean(shares))))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("recordings", type=Path)
    parser.add_argument("--out", type=Path, default=ROOT / "build" / "claims")
    args = parser.parse_args()
    args.out.mkdir(parents=True, exist_ok=True)
    rafii(args.recordings, args.out)
    boatin(args.out)
    izmirli(read_manifest(args.recordings), args.out)
    print(f"\nThe pictures are in {args.out}")


if __name__ == "__main__":
    main()
