"""Guitars through pedals, pianos out of tune, wide vibratos, and ukuleles made of guitars."""

from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np
from clips import RATE, Row, midi_of, random_for, resampled, save
from mixes import sound_of
from numpy.random import Generator

FAMILIES_WITH_VIBRATO = ("ensemble", "pipe", "strings", "synth_lead")
# Sample libraries go much higher than bass players do.
HIGHEST_USUAL_BASS_KEY = 50
UKULELE_KEYS = range(58, 84)


def read_at(sound: np.ndarray, positions: np.ndarray) -> np.ndarray:
    return np.asarray(np.interp(positions, np.arange(len(sound)), sound, left=0, right=0))


def with_loose_unisons(note: np.ndarray, random: Generator) -> np.ndarray:
    """Two or three strings, up to 25 cents apart."""
    spread = random.uniform(4, 25)
    strings = [-spread / 2, spread / 2, random.uniform(-spread, spread) / 2]
    steps = 2 ** (np.array(strings[: random.integers(2, 4)]) / 1200)
    return np.sum([read_at(note, step * np.arange(len(note))) for step in steps], axis=0)


def sweep(length: int, slowest_hz: float, fastest_hz: float, random: Generator) -> np.ndarray:
    cycles = random.uniform(slowest_hz, fastest_hz) * np.arange(length) / RATE + random.random()
    return np.asarray(np.sin(2 * np.pi * cycles))


def with_echo(note: np.ndarray, delay_ms: np.ndarray | float, gain: float) -> np.ndarray:
    return np.asarray(note + gain * read_at(note, np.arange(len(note)) - delay_ms * RATE / 1000))


def with_vibrato(note: np.ndarray, random: Generator) -> np.ndarray:
    cents = random.uniform(30, 100) * sweep(len(note), 4, 7.5, random)
    return read_at(note, np.cumsum(2 ** (cents / 1200)))


def with_chorus(note: np.ndarray, random: Generator) -> np.ndarray:
    swept_ms = random.uniform(0.5, 5) * sweep(len(note), 0.4, 2.5, random)
    return with_echo(note, random.uniform(8, 30) + swept_ms, random.uniform(0.5, 1))


def through_pedal(note: np.ndarray, random: Generator) -> np.ndarray:
    wet = random.uniform(0.5, 1)
    match random.choice(["flanger", "tremolo", "slapback", "drive"]):
        case "flanger":
            return with_echo(note, 3 + 2.5 * wet * sweep(len(note), 0.1, 1, random), wet)
        case "tremolo":
            return np.asarray(note * (1 + 0.7 * wet * sweep(len(note), 3, 8, random)))
        case "slapback":
            return with_echo(note, random.uniform(60, 160), 0.5 * wet)
    return np.asarray(np.tanh(random.uniform(2, 8) * note))


def gather(folder: Path, rows: Sequence[Row]) -> Iterator[Row]:
    """Each take keeps the labels of its note."""
    notes = [row for row in rows if row["content"] == "note"]
    pianos = [row for row in notes if row["instrument"] == "piano"]
    guitars = [row for row in notes if row["family"] == "guitar"]
    basses = [row for row in notes if row["instrument"] == "electric_bass" and row["note"]]
    basses = [row for row in basses if midi_of(row["note"]) <= HIGHEST_USUAL_BASS_KEY]
    wavering = [row for row in notes if row["family"] in FAMILIES_WITH_VIBRATO]
    for own, change in (
        (pianos[::3], with_loose_unisons),
        (guitars + basses[::8], with_chorus),
        (guitars[::3] + basses[1::8], through_pedal),
        (wavering[::6], with_vibrato),
    ):
        for row in own:
            name = f"{change.__name__}_{row['studio']}_{Path(row['path']).stem}"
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
