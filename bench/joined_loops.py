"""Loops as sample packs hold them, joined from recorded hits and notes."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import librosa
import numpy as np
import soundfile
from harness import RATE, Row
from joined_chords import NAMES, Clips, at_pitch, can_play
from joined_phrases import ONSET_S, instruments
from numpy.random import Generator

Kit = dict[str, list[np.ndarray]]

# The range of tempos, and the sixteenths of a bar on which the kick and the snare usually fall.
STYLES = [
    ((118, 132), [0, 4, 8, 12], [4, 12]),
    ((120, 150), [0, 4, 8, 12], [4, 12]),
    ((80, 100), [0, 7, 10], [4, 12]),
    ((72, 110), [0, 3, 8], [4, 12]),
    ((100, 140), [0, 2, 10], [4, 12, 15]),
    ((95, 150), [0, 8, 10], [4, 12]),
    ((90, 112), [0, 4, 8, 12], [3, 6, 11, 14]),
    ((130, 160), [0, 6, 11], [8]),
    ((165, 176), [0, 10], [4, 12]),
]
SCALES = {"": [0, 2, 4, 5, 7, 9, 11], "m": [0, 2, 3, 5, 7, 8, 10]}
# The roots of four chords, as degrees from 0.
PROGRESSIONS = {
    "": "0453 0534 0343 0303 0433 3400 1400 3045 0025 0000".split(),
    "m": "0526 0656 0034 0334 0055 0536 0540 0426 5600 3400 5340 0000 0000".split(),
}


@dataclass
class Loop:
    path: Path
    bpm: float | None
    key: str | None


def kits(hits: Sequence[Row]) -> list[Kit]:
    groups: dict[str, Kit] = defaultdict(lambda: defaultdict(list))
    for row in hits:
        sound = librosa.load(row["path"], sr=RATE)[0]
        onset = int(np.argmax(np.abs(sound) > 0.1 * np.abs(sound).max()))
        groups[row["group"]][row["instrument"]].append(sound[max(0, onset - 16) :])
    return [kit for kit in groups.values() if {"kick", "snare", "hi_hat"} <= set(kit)]


class Bars:
    """Sounds on a grid of sixteenths. What rings past the end comes round to the start."""

    def __init__(self, bpm: float, count: int, random: Generator) -> None:
        self.random, self.steps, self.step_s = random, 16 * count, 15 / bpm
        self.swing = random.choice([0, 0, 0, 0.15, 0.3])
        self.looseness_s = random.choice([0, 0, 0.008])
        self.audio = np.zeros(round(self.steps * self.step_s * RATE))

    def add(self, sound: np.ndarray, step: int, gain: float) -> None:
        start_s = (step + step % 2 * self.swing) * self.step_s
        start = round(abs(start_s + self.random.normal(0, self.looseness_s)) * RATE)
        places = (start + np.arange(len(sound))) % len(self.audio)
        np.add.at(self.audio, places, gain * self.random.uniform(0.75, 1) * sound)

    def repeat(self, pattern: Sequence[int]) -> list[int]:
        return [step for step in range(self.steps) if step % 16 in pattern]

    def drum(self, kit: Kit, kicks: list[int], snares: list[int]) -> None:
        random = self.random
        hats = list(range(0, 16, random.choice([1, 2, 2, 2, 4]))) + [14]
        parts = {"kick": kicks, "snare": snares, "hi_hat": hats, "tom": []}
        for piece in list(parts)[random.choice([0, 0, 0, 0, 1, 2]) :]:
            if not kit.get(piece):
                continue
            sound = kit[piece][random.integers(len(kit[piece]))]
            gain = random.uniform(0.15, 0.5) if piece in ("hi_hat", "tom") else 1
            for step in self.repeat(parts[piece]):
                self.add(sound, step, gain * (0.6 if step % 4 else 1))
            for step in random.integers(self.steps, size=random.integers(self.steps // 8 + 1)):
                self.add(sound, step, gain * random.uniform(0.3, 1))

    def play(self, clips: Clips, scale: list[int], roots: str, part: str) -> None:
        """`scale` has the keys of three octaves. A part is `bass`, `chords` or `melody`."""
        random = self.random
        density = random.uniform(0, 0.3) if part == "chords" else random.uniform(0.2, 1)
        chances = density * np.tile([1, 0.3, 0.8, 0.45], 4)
        starts = self.repeat([0, *np.flatnonzero(random.random(16) < chances)])
        held, degree = random.choice([0.6, 1, 1.5]), 7
        for step, end in zip(starts, [*starts[1:], self.steps], strict=True):
            root = int(roots[4 * step // self.steps])
            if part == "chords":
                degrees = [root, 7 + (root + 2) % 7, 7 + (root + 4) % 7, root + 7]
            elif part == "bass":
                degrees = [root + (random.choice([0, 0, 0, 0, 7, 4, 2, 6]) if step % 8 else 0)]
            else:
                tone = 7 + (root + random.choice([0, 2, 4])) % 7
                near = int(np.clip(degree + random.choice([-1, 0, 1]), 4, 16))
                degrees = [degree := near if step % 4 else tone]
            for key in (scale[each] for each in degrees):
                note = at_pitch(clips, key)[int(ONSET_S * RATE) :]
                note = note[: int(held * (end - step) * self.step_s * RATE)]
                fade = np.minimum(1, np.arange(len(note), 0, -1) / (0.02 * RATE))
                self.add(note * fade, step, 0.6 / len(degrees) ** 0.5)


def loops(rows: Sequence[Row], count: int, out: Path) -> dict[str, list[Loop]]:
    """`count` of each kind. One in five is not cut to its bars, and ends in silence."""
    random = np.random.default_rng(0)
    drums = kits([row for row in rows if row["content"] == "hit"])
    players = list(instruments([row for row in rows if row["content"] == "note"]).values())
    sets: dict[str, list[Loop]] = {"drums": [], "one pitched part": [], "drums and parts": []}
    for kind, own in sets.items():
        for number in range(count):
            (slowest, fastest), kicks, snares = STYLES[random.integers(len(STYLES))]
            bpm = random.uniform(slowest, fastest)
            bpm = bpm if random.random() < 0.1 else round(bpm)
            bars = Bars(
                bpm, random.choice([1, 2, 2, 4] if kind == "drums" else [2, 4, 4, 8]), random
            )
            if kind != "one pitched part":
                bars.drum(drums[random.integers(len(drums))], kicks, snares)
            mode, tonic = random.choice(["", "m", "m"]), int(random.integers(12))
            roots = random.choice(PROGRESSIONS[mode])
            parts = {"drums": 0, "one pitched part": 1}.get(kind, 2)
            for part in random.choice(["bass", "chords", "melody"], parts, replace=False):
                low = (28 if part == "bass" else 43) + (tonic - (4 if part == "bass" else 7)) % 12
                scale = [low + 12 * octave + step for octave in range(3) for step in SCALES[mode]]
                able = [clips for clips in players if can_play(clips, scale[2:12])]
                bars.play(able[random.integers(len(able))], scale, roots, part)
            tail = np.zeros(int(random.uniform(0.1, 1) * RATE) * (number % 5 == 0))
            audio = np.r_[0.8 * bars.audio / np.abs(bars.audio).max(), tail]
            key = NAMES[tonic] + mode if parts else None
            own.append(Loop(out / f"{kind}-{number}.wav", bpm, key))
            soundfile.write(own[-1].path, audio, RATE)
    return sets
