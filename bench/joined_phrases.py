"""Melodies joined from recorded notes. It shares no code with the tracker's training."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import librosa
import numpy as np
import soundfile
from harness import RATE, Row, load
from numpy.random import Generator
from scipy import signal
from uploads import Places, loudest_rms

Notes = list[tuple[float, float, float]]  # Start, end and MIDI number.

ONSET_S = 0.05  # Where the recordings' notes start.
LEAST_PITCHES = 6
FADE_S = 0.03
# Each phrase takes its notes' lengths from one of these.
TEMPOS = {
    "slow": [0.2, 0.3, 0.3, 0.45, 0.6, 0.9],
    "mixed": [0.07, 0.1, 0.12, 0.15, 0.2, 0.3, 0.45, 0.6],
    "fast": [0.07, 0.08, 0.09, 0.1, 0.12],
}


@dataclass
class Phrase:
    path: Path
    notes: Notes
    tempo: str = ""


def pitched(rows: Sequence[Row]) -> list[Row]:
    return [row for row in rows if row["note"] not in ("", "none")]


def held(rows: Sequence[Row]) -> list[Phrase]:
    """Each recording as it is."""
    return [
        Phrase(Path(row["path"]), [(ONSET_S, 2, librosa.note_to_midi(row["note"]))])
        for row in pitched(rows)
    ]


def instruments(rows: Sequence[Row]) -> dict[str, dict[int, np.ndarray]]:
    """Each group that has enough pitches, with a recording for each of them."""
    groups: dict[str, dict[int, str]] = defaultdict(dict)
    for row in pitched(rows):
        groups[row["group"]][librosa.note_to_midi(row["note"])] = row["path"]
    return {
        name: {note: load(path) for note, path in paths.items()}
        for name, paths in groups.items()
        if len(paths) >= LEAST_PITCHES
    }


def compose(scale: list[int], lengths: list[float], random: Generator) -> Notes:
    """Steps, leaps and repeated notes; joined, detached and with rests."""
    notes: Notes = []
    time, place = 0.3, int(random.integers(len(scale)))
    for _ in range(24):
        step = random.choice([-4, -2, -1, -1, -1, -1, 0, 1, 1, 1, 1, 2, 4])
        place = abs(place + step) if place + step < len(scale) else place - step
        beat = float(random.choice(lengths))
        notes.append((time, time + max(0.07, beat * random.choice([0.7, 1, 1])), scale[place]))
        time += beat + 0.3 * (random.random() < 0.1)
    return notes


def play(notes: Notes, clips: dict[int, np.ndarray], slurs: bool, random: Generator) -> np.ndarray:
    """A slur fades into the middle of the next recording, if that still sounds there."""
    audio = np.zeros(int((notes[-1][1] + 0.5) * RATE))
    for (_, last_end, last), (start, end, note) in zip([(0, 0, 0), *notes], notes, strict=False):
        clip = clips[int(note)][int(ONSET_S * RATE) :]
        middle = clip[RATE // 4 :]
        sustains = len(middle) > RATE and loudest_rms(middle) > 0.5 * loudest_rms(clip)
        slurred = slurs and sustains and last_end > start - 0.001 and last != note
        start -= slurred * FADE_S / 2
        part = (middle if slurred else clip)[: int((end - start + FADE_S / 2) * RATE)]
        ramp = np.minimum(1, np.arange(len(part)) / (FADE_S * RATE))
        part = part * ramp[::-1] * (ramp if slurred else 1) * random.uniform(0.25, 0.5)
        audio[int(start * RATE) :][: len(part)] += part
    return audio


def in_room(audio: np.ndarray, places: Places, random: Generator) -> np.ndarray:
    """With the direct sound where it was, and noise 20 dB down."""
    room = places.rooms[random.integers(len(places.rooms))]
    direct = int(np.argmax(np.abs(room) >= np.abs(room).max() / 3))
    wet = signal.fftconvolve(audio, room)[direct:][: len(audio)]
    wet += places.noise(len(wet), wet, 20, random)
    return np.asarray(0.5 * wet / np.abs(wet).max())


def joined(rows: Sequence[Row], places: Places, out: Path) -> tuple[list[Phrase], list[Phrase]]:
    """Dry and in a room: a phrase in each tempo from each group that has enough pitches."""
    random = np.random.default_rng(0)
    dry: list[Phrase] = []
    wet: list[Phrase] = []
    for name, clips in instruments(rows).items():
        for tempo, lengths in TEMPOS.items():
            notes = compose(sorted(clips), lengths, random)
            audio = play(notes, clips, random.random() < 0.5, random)
            for phrases, place, sound in (
                (dry, "dry", audio),
                (wet, "room", in_room(audio, places, random)),
            ):
                phrases.append(Phrase(out / f"{name}-{tempo}-{place}.wav", notes, tempo))
                soundfile.write(phrases[-1].path, sound, RATE)
    return dry, wet
