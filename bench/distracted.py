"""Notes among words, a metronome or other players. It shares no code with the training's."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from harness import RATE, Row, load
from numpy.random import Generator
from uploads import loudest_rms, silence


def relative_to(note: np.ndarray, sound: np.ndarray, decibels: float) -> np.ndarray:
    return np.asarray(sound * 10 ** (decibels / 20) * loudest_rms(note) / loudest_rms(sound))


def with_metronome(note: np.ndarray, random: Generator) -> np.ndarray:
    """It counts four in and goes on, 6 dB under the note's peak, with beeps or a woodblock."""
    beat = int(RATE * 60 / random.uniform(70, 140))
    times = np.arange(RATE // 20) / RATE
    shape = np.hanning(len(times)) ** 0.3 if random.random() < 0.5 else np.exp(-times / 0.01)
    click = np.sin(2 * np.pi * random.uniform(800, 2000) * times) * shape * np.abs(note).max() / 2
    clip = np.concatenate([np.zeros(4 * beat), note, silence(0.5)])
    return clip + np.resize(np.r_[click, np.zeros(beat - len(click))], len(clip))


@dataclass
class Company:
    speech: Sequence[Row]
    notes: Sequence[Row]

    def with_words(self, note: np.ndarray, random: Generator) -> np.ndarray:
        """Up to 3 s of speech before or after it, from as loud to 6 dB softer."""
        words = load(self.speech[random.integers(len(self.speech))]["path"])[: 3 * RATE]
        parts = [relative_to(note, words, random.uniform(-6, 0)), silence(0.4), note]
        return np.concatenate(parts[:: random.choice([1, -1])])

    def among_players(self, note: np.ndarray, random: Generator) -> np.ndarray:
        """Three others, each 15 dB under it."""
        clip = np.concatenate([silence(0.8), note, silence(0.5)])
        for _ in range(3):
            rows = [self.notes[i] for i in random.integers(len(self.notes), size=3)]
            played = np.concatenate([relative_to(note, load(row["path"]), -15) for row in rows])
            clip += np.resize(played[random.integers(RATE) :], len(clip))
        return clip
