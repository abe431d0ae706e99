"""Synthetic whistling and recorders, of which there are few recordings."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np
from clips import RATE, Row, random_for, save
from numpy.random import Generator
from scipy import signal

NOTES_OF_EACH = 120


def drift(length: int, fastest_hz: float, random: Generator) -> np.ndarray:
    """Slow noise with a deviation of 1."""
    lowpass = signal.butter(2, fastest_hz, fs=RATE, output="sos")
    noise = signal.sosfilt(lowpass, random.standard_normal(length + RATE))[RATE:]
    return np.asarray(noise / noise.std())


def blown(
    hz: float, cents: np.ndarray, partials_db: np.ndarray, breath_db: float, random: Generator
) -> np.ndarray:
    """Harmonics that follow `cents`, and the breath that drives them."""
    phase = 2 * np.pi * np.cumsum(hz * 2 ** (cents / 1200)) / RATE
    harmonics = np.arange(1, min(len(partials_db), int(0.48 * RATE / hz)) + 1)
    tone = 10 ** (partials_db[harmonics - 1] / 20) @ np.sin(np.outer(harmonics, phase))
    noise = random.standard_normal(len(cents))
    breath = signal.lfilter(*signal.iirpeak(hz, random.uniform(4, 20), RATE), noise) + 0.06 * noise
    return np.asarray(tone + 10 ** (breath_db / 20) * breath)


def whistling(hz: float, times: np.ndarray, random: Generator) -> np.ndarray:
    """A nearly pure tone that slides in and wavers."""
    cents = random.uniform(4, 22) * drift(len(times), 7, random)
    cents += random.uniform(-220, 60) * np.exp(-times / random.uniform(0.015, 0.07))
    cents += random.choice([0, random.uniform(10, 45)]) * np.sin(random.uniform(28, 42) * times)
    tone = blown(
        hz, cents, np.array([0, random.uniform(-56, -28)]), random.uniform(-26, -6), random
    )
    tone *= np.exp(random.uniform(0.1, 0.4) * drift(len(times), 12, random))
    edges = np.minimum(times / random.uniform(0.02, 0.12), times[::-1] / random.uniform(0.03, 0.15))
    return np.asarray(np.minimum(1, edges) * tone)


def recorder(hz: float, times: np.ndarray, random: Generator) -> np.ndarray:
    """A tongued tone without vibrato, whose odd harmonics are the stronger."""
    pressure = drift(len(times), 5, random)
    cents = random.uniform(1, 7) * pressure
    cents += random.uniform(-60, 10) * np.exp(-times / random.uniform(0.01, 0.05))
    harmonics = np.arange(1, 13)
    partials_db = -random.uniform(7, 17) * np.log2(harmonics) + random.normal(0, 4, len(harmonics))
    partials_db[1::2] -= random.uniform(4, 20)
    tone = blown(hz, cents, partials_db - partials_db[0], random.uniform(-34, -14), random)
    tone *= np.exp(random.uniform(0.02, 0.12) * pressure)
    edges = np.minimum(times / random.uniform(0.01, 0.05), times[::-1] / random.uniform(0.02, 0.08))
    chiff = random.standard_normal(len(times)) * np.exp(-times / random.uniform(0.005, 0.025))
    return np.asarray(np.minimum(1, edges) * tone + random.uniform(0, 0.12) * chiff)


def pipes(folder: Path) -> Iterator[Row]:
    for play, lowest_key, highest_key in (whistling, 73, 101), (recorder, 65, 96):
        labels = {"content": "note", "family": "pipe", "instrument": play.__name__}
        labels |= {"studio": "pipes", "group": f"synthetic_{play.__name__}"}
        for number in range(NOTES_OF_EACH):
            random = random_for(play.__name__, number)
            key = int(random.integers(lowest_key, highest_key + 1))
            times = np.arange(int(0.25 * 8 ** random.random() * RATE)) / RATE
            note = play(440 * 2 ** ((key - 69) / 12), times, random)
            yield save(folder, f"{number}", note, labels | {"note": f"{key}"})
