"""Guitars through pedals, pianos that are out of tune, and ukuleles made of guitars."""

from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np
from clips import RATE, Row, midi_of, random_for, resampled, save
from mixes import sound_of
from numpy.random import Generator

UKULELE_KEYS = range(58, 84)


def read_at(sound: np.ndarray, positions: np.ndarray) -> np.ndarray:
    return np.asarray(np.interp(positions, np.arange(len(sound)), sound, left=0, right=0))


def with_loose_unisons(note: np.ndarray, random: Generator) -> np.ndarray:
    """Two or three strings, up to 25 cents apart."""
    spread = random.uniform(4, 25)
    strings = [-spread / 2, spread / 2, random.uniform(-spread, spread) / 2]
    steps = 2 ** (np.array(strings[: random.integers(2, 4)]) / 1200)
    return np.sum([read_at(note, step * np.arange(len(note))) for step in steps], axis=0)


def through_pedal(note: np.ndarray, random: Generator) -> np.ndarray:
    samples = np.arange(len(note))

    def sweep(slowest_hz: float, fastest_hz: float) -> np.ndarray:
        cycles = random.uniform(slowest_hz, fastest_hz) * samples / RATE + random.random()
        return np.asarray(np.sin(2 * np.pi * cycles))

    def delayed(milliseconds: np.ndarray | float) -> np.ndarray:
        return read_at(note, samples - milliseconds * RATE / 1000)

    wet = random.uniform(0.5, 1)
    match random.choice(["chorus", "chorus", "chorus", "flanger", "tremolo", "slapback", "drive"]):
        case "chorus":
            swept_ms = random.uniform(8, 30) + random.uniform(0.5, 4) * sweep(0.4, 2.5)
            return np.asarray(note + wet * delayed(swept_ms))
        case "flanger":
            return np.asarray(note + wet * delayed(3 + random.uniform(1, 2.5) * sweep(0.1, 1)))
        case "tremolo":
            return np.asarray(note * (1 + 0.7 * wet * sweep(3, 8)))
        case "slapback":
            return np.asarray(note + 0.5 * wet * delayed(random.uniform(60, 160)))
    return np.asarray(np.tanh(random.uniform(2, 8) * note))


def gather(folder: Path, rows: Sequence[Row]) -> Iterator[Row]:
    notes = [row for row in rows if row["content"] == "note"]
    pianos = [row for row in notes if row["instrument"] == "piano"]
    plugged = [row for row in notes if "synth" not in row["instrument"]]
    guitars, basses = ([row for row in plugged if row["family"] == f] for f in ("guitar", "bass"))
    pedalled = guitars[::2] + basses[::6]
    for own, change in (pianos[::3], with_loose_unisons), (pedalled, through_pedal):
        for row in own:
            name = f"{row['studio']}_{Path(row['path']).stem}"
            random = random_for(row["group"], name)
            yield save(folder, name, change(sound_of(row["path"]), random), row)


def ukuleles(folder: Path, rows: Sequence[Row]) -> Iterator[Row]:
    """A nylon guitar that is played back faster has a smaller body, and its strings die sooner."""
    notes = [row for row in rows if row["content"] == "note" and row["note"] not in ("", "none")]
    for row in notes:
        name = f"{row['studio']}_{Path(row['path']).stem}"
        random = random_for(row["group"], name)
        semitones = int(random.integers(9, 15))
        key = midi_of(row["note"]) + semitones
        if row["instrument"] == "nylon_guitar" and key in UKULELE_KEYS:
            note = resampled(sound_of(row["path"]), round(100 * 2 ** (semitones / 12)), 100)
            note *= np.exp(-random.uniform(0, 3) * np.arange(len(note)) / RATE)
            yield save(folder, name, note, row | {"instrument": "ukulele", "note": f"{key}"})
