"""Chords and ensembles joined from recorded notes. It shares no code with the training."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import soundfile
from harness import RATE, Row
from joined_phrases import ONSET_S, Notes, Phrase, in_room, instruments, play
from numpy.random import Generator
from uploads import Places

Clips = dict[int, np.ndarray]

NAMES = "C C# D D# E F F# G G# A A# B".split()
# The barre shapes on the sixth string and on the fifth, as semitones above the root.
SHAPES = {
    "": ([0, 7, 12, 16, 19, 24], [0, 7, 12, 16, 19]),
    "m": ([0, 7, 12, 15, 19, 24], [0, 7, 12, 15, 19]),
    "7": ([0, 7, 10, 16, 19, 24], [0, 7, 10, 16, 19]),
    "m7": ([0, 7, 10, 15, 19, 24], [0, 7, 10, 15, 19]),
    "maj7": ([0, 11, 16, 19], [0, 7, 11, 16, 19]),
    "sus4": ([0, 7, 12, 17, 19, 24], [0, 7, 12, 17, 19]),
    "sus2": ([0, 7, 14, 19], [0, 7, 12, 14, 19]),
    "dim": ([0, 6, 12, 15], [0, 6, 12, 15]),
    "aug": ([0, 4, 8, 12], [0, 4, 8, 12]),
    "5": ([0, 7, 12], [0, 7]),
}
# Each instrument plays each of these once.
QUALITIES = [*SHAPES, "", "", "", "m", "m", "m", "7"]
MOST_TRANSPOSED = 3
CHORD_S = 2.2


@dataclass
class Chord:
    path: Path
    name: str
    family: str
    fold: str


def at_pitch(clips: Clips, midi: float) -> np.ndarray:
    nearest = min(clips, key=lambda note: abs(note - midi))
    clip = clips[nearest]
    positions = np.arange(0, len(clip), 2 ** ((midi - nearest) / 12))
    return np.asarray(np.interp(positions, np.arange(len(clip)), clip))


def can_play(clips: Clips, keys: Sequence[int]) -> bool:
    return all(min(abs(note - key) for note in clips) <= MOST_TRANSPOSED for key in keys)


def voiced(quality: str, on_guitar: bool, random: Generator) -> tuple[list[int], str]:
    """The keys and their name. On a keyboard, one major or minor triad in three is inverted."""
    if on_guitar:
        string = int(random.integers(2))
        root = (40, 45)[string] + int(random.integers(8))
        return [root + step for step in SHAPES[quality][string]], NAMES[root % 12] + quality
    root = int(random.integers(48, 66))
    keys = sorted({root + step % 12 for step in SHAPES[quality][0]})
    name = NAMES[root % 12] + quality
    if quality in ("", "m") and random.random() < 1 / 3:
        lifted = int(random.integers(1, 3))
        keys = keys[lifted:] + [key + 12 for key in keys[:lifted]]
        name += f"/{NAMES[keys[0] % 12]}"
    return keys, name


def strummed(keys: Sequence[int], clips: Clips, random: Generator) -> np.ndarray:
    """Down or up, from at once to rolled, and up to a fifth of a semitone out of tune."""
    delay_s = random.choice([0.002, 0.01, 0.02, 0.04, 0.1])
    tuning = random.uniform(-0.2, 0.2)
    audio = np.zeros(int(CHORD_S * RATE))
    for number, key in enumerate(keys[:: random.choice([1, 1, -1])]):
        part = audio[int(number * delay_s * RATE) :]
        note = at_pitch(clips, key + tuning + random.normal(0, 0.05))[: len(part)]
        part[: len(note)] += random.uniform(0.5, 1) * note
    return np.asarray(0.7 * audio / np.abs(audio).max())


def chords(rows: Sequence[Row], places: Places, out: Path) -> dict[str, list[Chord]]:
    """From each guitar and piano, as they are and through a phone."""
    random = np.random.default_rng(0)
    rows = [row for row in rows if row["family"] in ("guitar", "piano")]
    labels = {row["group"]: (row["family"], row["fold"]) for row in rows}
    sets: dict[str, list[Chord]] = {"joined": [], "joined, on a phone": []}
    for group, clips in instruments(rows).items():
        for number, quality in enumerate(QUALITIES):
            keys, name = voiced(quality, labels[group][0] == "guitar", random)
            if not can_play(clips, keys):
                continue
            dry = strummed(keys, clips, random)
            sounds = {"dry": dry, "phone": places.on_phone(dry, random)}
            for own, (place, sound) in zip(sets.values(), sounds.items(), strict=True):
                own.append(Chord(out / f"{group}-{number}-{place}.wav", name, *labels[group]))
                soundfile.write(own[-1].path, 0.7 * sound / np.abs(sound).max(), RATE)
    return sets


def part(
    low: int, high: int, harmony: Sequence[Sequence[int]], random: Generator
) -> Iterator[tuple[int, int]]:
    """Each note's first beat and its key. It moves to a near tone of each chord, or is tied."""
    key = int(random.integers(low, high + 1))
    for beat, tones in enumerate(harmony):
        if beat > 0 and key % 12 in tones and random.random() < 0.6:
            continue
        aim = key + random.normal(0, 2)
        key = min((k for k in range(low, high + 1) if k % 12 in tones), key=lambda k: abs(k - aim))
        yield beat, key


def ensemble(players: Sequence[Clips], random: Generator) -> tuple[np.ndarray, Notes]:
    """Sixteen beats of the triads of a major key."""
    beats, scale, least_range = 16, [0, 2, 4, 5, 7, 9, 11], 7
    tonic, beat_s = random.integers(12), random.uniform(0.25, 0.7)
    harmony = [
        [(tonic + scale[(degree + i) % 7]) % 12 for i in (0, 2, 4)]
        for degree in random.integers(6, size=beats)
    ]
    audio = np.zeros(int((beats * beat_s + 1.5) * RATE))
    truth: dict[tuple[int, int], tuple[float, float, float]] = {}
    for clips in players:
        moves = list(part(min(clips), max(*clips, min(clips) + least_range), harmony, random))
        times = [0.3 + beat * beat_s + random.normal(0, 0.01) for beat, _ in [*moves, (beats, 0)]]
        notes: Notes = [(times[i], times[i + 1], key) for i, (_, key) in enumerate(moves)]
        keys = {key: at_pitch(clips, key) for _, key in moves}
        sound = play(notes, keys, random.random() < 0.5, random)
        audio[: len(sound)] += sound
        # Two players in unison are one note.
        truth |= dict(zip(moves, notes, strict=True))
    return 0.7 * audio / np.abs(audio).max(), sorted(truth.values())


def ensembles(rows: Sequence[Row], places: Places, out: Path) -> dict[str, list[Phrase]]:
    """Duets, trios and quartets of strings and winds, dry and in a room."""
    count = 30
    random = np.random.default_rng(0)
    rows = [row for row in rows if row["family"] in ("strings", "brass", "reed", "pipe")]
    players = list(instruments(rows).values())
    sets: dict[str, list[Phrase]] = {"ensembles": [], "ensembles, in a room": []}
    for number in range(count):
        chosen = random.choice(len(players), 2 + number % 3, replace=False)
        dry, notes = ensemble([players[i] for i in chosen], random)
        sounds = {"dry": dry, "room": in_room(dry, places, random)}
        for own, (place, sound) in zip(sets.values(), sounds.items(), strict=True):
            own.append(Phrase(out / f"ensemble-{number}-{place}.wav", notes))
            soundfile.write(own[-1].path, sound, RATE)
    return sets


def picked(rows: Sequence[Row], out: Path, together: bool) -> list[Phrase]:
    """Each guitar's barre chords: picked and left to ring, or strummed in a row."""
    random = np.random.default_rng(0)
    phrases = []
    for group, clips in instruments([row for row in rows if row["family"] == "guitar"]).items():
        for number, quality in enumerate(["", "m", "7", "", "m", "m7"]):
            keys, _ = voiced(quality, True, random)
            if not can_play(clips, keys):
                continue
            step_s = random.uniform(0.005, 0.025) if together else random.uniform(0.18, 0.4)
            beat_s = random.uniform(0.2, 0.6) if together else 3
            audio = np.zeros(5 * RATE)
            notes: Notes = []
            for beat in range(6 if together else 1):
                for string, key in enumerate(keys[::-1][:4] if beat % 2 else keys):
                    start_s = 0.3 + beat * beat_s + string * step_s
                    note = at_pitch(clips, key)[int(ONSET_S * RATE) :][: int(beat_s * RATE)]
                    fade = np.minimum(1, np.arange(len(note))[::-1] / 200)
                    audio[int(start_s * RATE) :][: len(note)] += (
                        random.uniform(0.05, 0.15) * note * fade
                    )
                    notes.append((start_s, start_s + len(note) / RATE, key))
            phrases.append(Phrase(out / f"picked-{group}-{number}-{together}.wav", notes))
            soundfile.write(phrases[-1].path, audio, RATE)
    return phrases
