"""Timbrel's features beside librosa's and pyACA's on every clip of a data set.

usage: bench/run references RECORDINGS [--every N]
"""

import argparse
import warnings
from collections import defaultdict
from pathlib import Path

import librosa
import numpy as np
import pyACA
from harness import RATE, features, load, print_header, print_row, read_manifest


def rafii(samples: np.ndarray) -> dict[str, np.ndarray]:
    """Equations 5 and 6 of the paper, on librosa's CQT. A column a frame."""
    cqt = np.abs(librosa.cqt(samples, sr=RATE, hop_length=512, n_bins=95))
    transform = np.fft.rfft(cqt.astype(float) ** 2, 2 * 95 - 1, axis=0)
    envelope = np.fft.irfft(np.abs(transform), 2 * 95 - 1, axis=0)[:95]
    harmonics = np.round(12 * np.log2(np.arange(1, 21))).astype(int)
    return {"cqt": cqt, "cqt-envelope": envelope, "cqt-sec": envelope[harmonics]}


def lerch(magnitude: np.ndarray) -> dict[int, tuple[str, np.ndarray]]:
    """By column of `--kind shape`. pyACA takes its last bin for half the rate that it is given."""
    bins = magnitude[:-1]
    rate = RATE * (len(bins) - 1) / len(bins)
    return {
        0: ("rolloff_hz", pyACA.FeatureSpectralRolloff(bins, rate)),
        1: ("rolloff_power_hz", pyACA.FeatureSpectralRolloff(bins**2, rate)),
        2: ("flux", pyACA.FeatureSpectralFlux(bins, rate)),
        6: ("centroid_hz", pyACA.FeatureSpectralCentroid(bins, rate)),
        7: ("centroid_power_hz", pyACA.FeatureSpectralCentroid(bins**2, rate)),
        9: ("spread_hz", pyACA.FeatureSpectralSpread(bins, rate)),
        10: ("spread_power_hz", pyACA.FeatureSpectralSpread(bins**2, rate)),
        12: ("decrease", pyACA.FeatureSpectralDecrease(bins, rate)),
    }


def compare(path: str) -> dict[tuple[str, str], tuple[np.ndarray, np.ndarray]]:
    """Ours and theirs, by feature and reference."""
    samples = load(path)
    pairs = {(k, "librosa"): (features(path, k).T, v) for k, v in rafii(samples).items()}
    mfcc = librosa.feature.mfcc(y=samples, sr=RATE, n_fft=1024, hop_length=512)
    pairs["mfcc", "librosa"] = features(path, "mfcc").T, mfcc
    magnitude = np.abs(librosa.stft(samples.astype(float), n_fft=1024, hop_length=512))
    # pyACA scales the cosine transform to be orthonormal; the slides do not.
    scale = np.sqrt([1] + [2] * 19)[:, None] / np.sqrt(40)
    ours = features(path, "mfcc", "--style", "sat").T * scale
    pairs["mfcc --style sat", "pyACA"] = ours, pyACA.FeatureSpectralMfccs(magnitude, RATE, 20)
    shapes = features(path, "shape")
    for column, (name, theirs) in lerch(magnitude).items():
        pairs[name, "pyACA"] = shapes[:, column], theirs
    return pairs


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("recordings", type=Path)
    parser.add_argument("--every", type=int, default=1)
    args = parser.parse_args()
    warnings.simplefilter("ignore")
    errors = defaultdict(list)
    rows = read_manifest(args.recordings)[:: args.every]
    for row in rows:
        for key, (ours, theirs) in compare(row["path"]).items():
            if ours.shape != theirs.shape:
                raise SystemExit(f"{row['path']}: {key} is {ours.shape}, not {theirs.shape}")
            errors[key].append(np.linalg.norm(ours - theirs) / np.linalg.norm(theirs))
    print(f"Relative L2 error on {len(rows)} clips; every frame count agrees.")
    print_header("feature", "reference", "median", "worst", "limit", "clips over it")
    for (name, reference), values in errors.items():
        limit = 0.02 if name.startswith("cqt") else 0.001
        figures = [f"{100 * x:.2g}%" for x in (np.median(values), max(values), limit)]
        print_row(f"`{name}`", reference, *figures, sum(x > limit for x in values))


if __name__ == "__main__":
    main()
