"""Clips, their rows in a manifest, and the files that hold them."""

import csv
import zlib
from collections import defaultdict
from collections.abc import Iterable, Sequence
from math import gcd
from pathlib import Path

import numpy as np
import soundfile
from scipy import signal

Row = dict[str, str]

COLUMNS = "path note family instrument content group studio fold".split()
RATE = 16000
# Hits and noises keep the band above 8 kHz.
WIDE_RATE = 32000
LEAD_S = 0.05
# Clips of these contents tell no instrument, and are learned as the nearest that the model has.
STAND_INS = {
    "speech": {"family": "ensemble", "instrument": "voice"},
    "noise": {"family": "sound_effects", "instrument": "sound_effect"},
    "loop": {"family": "percussive", "instrument": "drum_kit"},
}


def random_for(*names: object) -> np.random.Generator:
    """The same names give the same numbers, whatever else the corpus holds."""
    return np.random.default_rng(zlib.crc32(repr(names).encode()))


def some_of(items: Iterable[Path], count: int) -> list[Path]:
    ordered = sorted(items)
    return [ordered[i] for i in sorted(random_for(count).permutation(len(ordered))[:count])]


def resampled(samples: np.ndarray, source_rate: int, rate: int) -> np.ndarray:
    divisor = gcd(source_rate, rate)
    return np.asarray(signal.resample_poly(samples, rate // divisor, source_rate // divisor))


def load(path: Path | str, rate: int = RATE, seconds: float = 5) -> np.ndarray:
    with soundfile.SoundFile(str(path)) as file:
        samples = file.read(int(seconds * file.samplerate), always_2d=True).mean(axis=1)
        return resampled(samples, file.samplerate, rate)


def from_onset(samples: np.ndarray) -> np.ndarray:
    """At a peak of 1, from the first sample within 30 dB of it."""
    samples = samples / (np.abs(samples).max() + 1e-12)
    return np.asarray(samples[np.argmax(np.abs(samples) > 0.03) :])


def save(folder: Path, name: str, samples: np.ndarray, labels: Row, rate: int = RATE) -> Row:
    path = folder / labels["group"] / f"{name}.flac"
    path.parent.mkdir(parents=True, exist_ok=True)
    lead = np.zeros(int(LEAD_S * rate))
    soundfile.write(path, np.r_[lead, 0.9 * samples / (np.abs(samples).max() + 1e-12)], rate)
    return {**labels, "path": str(path)}


def read_manifest(path: Path) -> list[Row]:
    with path.open(newline="") as file:
        return [{**row, "path": str(path.parent / row["path"])} for row in csv.DictReader(file)]


def write_manifest(path: Path, rows: Sequence[Row]) -> None:
    with path.open("w", newline="") as file:
        writer = csv.DictWriter(file, COLUMNS, extrasaction="ignore")
        writer.writeheader()
        writer.writerows(row | STAND_INS.get(row["content"], {}) for row in rows)


def grouped(rows: Iterable[Row], *columns: str) -> list[list[Row]]:
    groups = defaultdict(list)
    for row in rows:
        groups[tuple(row.get(column) for column in columns)].append(row)
    return list(groups.values())


def midi_of(note: str) -> int:
    names = "C C# D D# E F F# G G# A A# B".split()
    return int(note) if note.isdigit() else names.index(note[:-1]) + 12 * (int(note[-1]) + 1)
