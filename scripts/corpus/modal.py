"""Kettledrums and bells by modal synthesis, because their partials are not harmonic.

The modes are those of Fletcher and Rossing, The Physics of Musical Instruments, chapters 18 and 21.
"""

from collections.abc import Iterator
from pathlib import Path

import numpy as np
from clips import RATE, Row, random_for, save
from numpy.random import Generator
from scipy import signal

# Each mode's frequency over that of the note that is heard, and its share of the longest decay.
KETTLEDRUM = [(0.85, 0.08), (1, 0.6), (1.5, 1), (1.68, 0.1), (1.99, 0.8), (2.44, 0.6), (2.9, 0.5)]
TUBULAR_BELL = [(0.61, 1), (1.23, 0.9), (2, 0.8), (2.95, 0.6), (4.07, 0.4), (5.3, 0.3), (6.7, 0.2)]
CHURCH_BELL = [(0.5, 1), (1, 0.5), (1.2, 0.5), (1.5, 0.2), (2, 0.3), (3, 0.15), (4.15, 0.1)]
# A name, its modes, its family and instrument, its range of keys and its longest decay in seconds.
STRUCK = [
    ("kettledrum", KETTLEDRUM, "strings", "timpani", (38, 58), 1),
    ("tubular_bell", TUBULAR_BELL, "chromatic_percussion", "tubular_bells", (60, 78), 2.5),
    ("church_bell", CHURCH_BELL, "chromatic_percussion", "tubular_bells", (55, 84), 3),
]
STRIKES_PER_KIND = 50
STRIKE_S = 2.2


def strike(
    modes: list[tuple[float, float]], hz: float, decay_s: float, random: Generator
) -> np.ndarray:
    times = np.arange(int(STRIKE_S * RATE)) / RATE
    softness = random.uniform(0, 2)
    sound = np.zeros_like(times)
    for ratio, share in modes:
        mode_hz = hz * ratio * (1 if ratio == 1 else random.normal(1, 0.008))
        level = max(ratio, 1) ** -softness * (1 if ratio == 1 else 10 ** random.normal(-0.15, 0.2))
        ring = np.exp(-times / (decay_s * share * random.uniform(0.6, 1.4)))
        sound += (mode_hz < RATE / 2) * level * ring * np.sin(2 * np.pi * mode_hz * times)
    mallet = signal.butter(2, min(hz * random.uniform(3, 12), 0.4 * RATE), fs=RATE, output="sos")
    thud = signal.sosfilt(mallet, random.normal(size=len(times)))
    thud *= np.exp(-times / random.uniform(0.01, 0.08))
    return np.asarray(sound + random.uniform(0.2, 2) * thud / np.abs(thud).max())


def struck(folder: Path) -> Iterator[Row]:
    for name, modes, family, instrument, keys, decay_s in STRUCK:
        random = random_for(name)
        labels = {"family": family, "instrument": instrument, "content": "note"}
        labels |= {"studio": "modal", "group": name}
        for number in range(STRIKES_PER_KIND):
            hz = 440 * 2 ** ((random.uniform(*keys) - 69) / 12)
            sound = strike(modes, hz, decay_s * random.uniform(0.4, 1.3), random)
            yield save(folder, str(number), sound, labels)
