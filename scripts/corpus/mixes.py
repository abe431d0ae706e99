"""Chords, phrases, loops and unplugged guitars, each made from the clips of one instrument or kit.

A mix keeps the studio of its clips, and so stays on their side of a split.
"""

from collections.abc import Callable, Iterator, Sequence
from functools import lru_cache
from pathlib import Path

import numpy as np
from clips import RATE, Row, from_onset, grouped, load, midi_of, random_for, save
from numpy.random import Generator
from scipy import signal

LONGEST_S = 4
LEAST_NOTES = 6
POLYPHONIC = "piano guitar organ chromatic_percussion synth_pad ensemble".split()
# Semitones above the lowest note, as hands play them on a keyboard and on a guitar.
VOICINGS = [
    *([0, third, 7] for third in (3, 4, 5)),
    *([0, third, 7, top] for third in (3, 4) for top in (10, 11, 12)),
    *([0, 7, 12, 12 + third, 19, 24] for third in (3, 4)),
    *([0, 7, 12, 12 + third] for third in (3, 4)),
    *([0, third, 7, 12, 12 + third] for third in (3, 4)),
    *([0, 3, 8], [0, 4, 9], [0, 5, 9], [0, 7, 16], [0, 7, 12], [0, 7]),
]
STEPS = [0, 1, 1, 2, 2, 2, 2, 3, 4, 5, 7, 12]


@lru_cache(maxsize=64)
def sound_of(path: str) -> np.ndarray:
    return from_onset(load(path))


def add(mix: np.ndarray, sound: np.ndarray, start_s: float, gain: float) -> None:
    part = mix[int(start_s * RATE) :][: len(sound)]
    part += gain * sound[: len(part)]


def played(notes: Sequence[Row], midi: float) -> np.ndarray:
    """The nearest clip, transposed."""
    row = min(notes, key=lambda row: abs(midi_of(row["note"]) - midi))
    sound = sound_of(row["path"])
    step = 2 ** ((midi - midi_of(row["note"])) / 12)
    return np.asarray(np.interp(np.arange(0, len(sound), step), np.arange(len(sound)), sound))


def range_of(notes: Sequence[Row]) -> tuple[int, int]:
    keys = [midi_of(row["note"]) for row in notes]
    return min(keys), max(keys)


def chord(notes: Sequence[Row], random: Generator) -> np.ndarray:
    lowest, highest = range_of(notes)
    voicing = VOICINGS[random.integers(len(VOICINGS))]
    root = random.integers(max(lowest, 40), max(lowest, 40, min(highest - voicing[-1], 67)) + 1)
    # At once, strummed or rolled.
    strum_s = random.uniform(0, random.choice([0.008, 0.04, 0.14], p=[0.35, 0.45, 0.2]))
    mix = np.zeros(int(2.2 * RATE))
    for number, step in enumerate(voicing[:: random.choice([1, 1, -1])]):
        midi = root + step + random.normal(0, 0.04)
        add(mix, played(notes, midi), number * strum_s, random.uniform(0.5, 1))
    return mix


def phrase(notes: Sequence[Row], random: Generator) -> np.ndarray:
    lowest, highest = range_of(notes)
    midi = random.integers(lowest, highest + 1)
    beat_s = np.exp(random.uniform(np.log(0.11), np.log(0.8)))
    release_s = random.choice([0.02, 0.04, 0.1, 0.4])
    held_share = random.choice([1, 1, 0.7])
    # A slurred note starts after its attack.
    skipped = random.choice([0, 0, RATE // 8])
    mix = np.zeros(int(random.uniform(2, LONGEST_S) * RATE))
    start_s = 0.0
    while start_s < len(mix) / RATE - 0.2:
        seconds = beat_s * random.choice([1, 1, 1, 1.5, 2]) * random.uniform(0.95, 1.05)
        sound = played(notes, midi)[skipped:][: int((held_share * seconds + release_s) * RATE)]
        times = np.arange(len(sound)) / RATE
        fades = np.clip((held_share * seconds - times) / release_s + 1, 0, 1) ** 2
        fades *= np.clip(times / (0.02 if skipped else 0.001), 0, 1)
        add(mix, sound * fades, start_s, random.uniform(0.5, 1))
        start_s += seconds
        step = random.choice(STEPS) * random.choice([-1, 1])
        midi += step if lowest - 2 <= midi + step <= highest + 2 else -step
    return mix


def slow_phrase(notes: Sequence[Row], random: Generator) -> np.ndarray:
    """Two to four long notes, near in pitch or the same, left to ring or with rests between."""
    lowest, highest = range_of(notes)
    midi = random.integers(lowest, highest + 1)
    beat_s = np.exp(random.uniform(np.log(0.35), np.log(3)))
    count = random.integers(2, 5 if beat_s < 1.5 else 3)
    mix = np.zeros(int((count * beat_s + 0.5) * RATE))
    for number in range(count):
        sound = played(notes, midi)[: int(beat_s * random.choice([0.8, 1, 1, 1.5]) * RATE)]
        fade = np.minimum(1, np.arange(len(sound), 0, -1) / (0.03 * RATE))
        add(mix, sound * fade, number * beat_s, random.uniform(0.6, 1))
        midi += random.choice([0, 0, 1, 2, 2, 3, 5]) * (1 if midi < highest else -1)
    return mix


def comping(notes: Sequence[Row], random: Generator) -> np.ndarray:
    """Chords that are struck again and again, and now and then change."""
    eighth_s = 30 / random.uniform(60, 160)
    mix = np.zeros(int(random.uniform(2, LONGEST_S) * RATE))
    sound, start_s = chord(notes, random), 0.0
    while start_s < len(mix) / RATE - 0.2:
        seconds = eighth_s * random.choice([1, 1, 2, 2, 3])
        fade = np.clip((seconds - np.arange(len(sound)) / RATE) / 0.03 + 1, 0, 1)
        add(mix, sound * fade, start_s, random.uniform(0.5, 1))
        sound = chord(notes, random) if random.random() < 0.25 else sound
        start_s += seconds
    return mix


def riff(notes: Sequence[Row], random: Generator) -> np.ndarray:
    """A sequencer's few short notes on a grid, as in a bass loop."""
    lowest, highest = range_of(notes)
    root, step_s = random.integers(lowest, highest + 1), 15 / random.uniform(80, 150)
    pattern = [0, *random.choice([0, 0, 0, 0, 3, 7, 12, np.nan, np.nan, np.nan], 7)]
    mix = np.zeros(int(random.uniform(2, LONGEST_S) * RATE))
    length = int(step_s * random.uniform(0.7, 1.8) * RATE)
    for step in range(int(len(mix) / RATE / step_s)):
        if not np.isnan(interval := pattern[step % len(pattern)]):
            sound = played(notes, root + interval)[:length]
            add(
                mix,
                sound * signal.windows.tukey(2 * len(sound), 0.3)[len(sound) :],
                step * step_s,
                1,
            )
    return mix


def loop(hits: Sequence[Row], random: Generator) -> np.ndarray:
    """A few of the kit's pieces, each on some sixteenths of a bar that repeats."""
    sixteenth_s = 15 / random.uniform(70, 175)
    mix = np.zeros(int(random.uniform(1.5, LONGEST_S) * RATE))
    pieces = [rows[random.integers(len(rows))] for rows in grouped(hits, "instrument")]
    usual = {"kick": [0, 8], "snare": [4, 12], "clap": [4, 12], "hi_hat": list(range(0, 16, 2))}
    for number, row in enumerate(pieces):
        beats = usual.get(row["instrument"], [])
        if random.random() > (0.8 if beats else 0.25) and number > 0:
            continue
        beats = [*beats, *random.choice(16, random.integers(0 if beats else 3, 6))]
        gain = 1 if row["instrument"] in ("kick", "snare") else random.uniform(0.15, 0.7)
        for step in range(int(len(mix) / RATE / sixteenth_s)):
            if step % 16 in beats:
                add(mix, sound_of(row["path"]), step * sixteenth_s, gain * random.uniform(0.7, 1))
    return mix


def unplugged(row: Row, random: Generator) -> np.ndarray:
    """A solid body radiates almost no bass, and the strings' own ring and buzz come forward."""
    corner_hz = random.uniform(500, 2000)
    sound = signal.sosfilt(
        signal.butter(2, corner_hz, "high", fs=RATE, output="sos"), load(row["path"])
    )
    treble = signal.lfilter([1, -random.uniform(0.3, 0.9)], 1, sound)
    return np.asarray(treble + random.uniform(0, 0.01) * load(row["path"]))


# What each of these makes.
CONTENTS = {slow_phrase: "phrase", comping: "phrase", riff: "phrase"}


def gather(folder: Path, rows: Sequence[Row], clips_per_mix: int) -> Iterator[Row]:
    def mixed(make: Callable[..., np.ndarray], clips: list[Row], count: float) -> Iterator[Row]:
        name = f"{make.__name__}_{clips[0]['studio']}_{clips[0]['instrument']}"
        random = random_for(name, clips[0]["group"])
        labels = {**clips[0], "content": CONTENTS.get(make, make.__name__), "note": ""}
        for number in range(int(count + random.random())):
            yield save(folder, f"{name}_{number}", make(clips, random), labels)

    pitched = [row for row in rows if row["content"] == "note" and row.get("note")]
    for notes in grouped(pitched, "studio", "group", "instrument"):
        if len(notes) >= LEAST_NOTES:
            yield from mixed(phrase, notes, len(notes) / clips_per_mix)
            yield from mixed(slow_phrase, notes, 0.6 * len(notes) / clips_per_mix)
            yield from mixed(riff, notes, 0.3 * len(notes) / clips_per_mix)
            if notes[0]["family"] in POLYPHONIC:
                yield from mixed(comping, notes, len(notes) / clips_per_mix)
                # Guitars outnumber pianos in the data, but not among people's chords.
                chords = 15 if notes[0]["instrument"] == "piano" else 5
                yield from mixed(chord, notes, chords * len(notes) / clips_per_mix)
    for hits in grouped([row for row in rows if row["content"] == "hit"], "studio", "group"):
        if len(grouped(hits, "instrument")) > 2:
            yield from mixed(loop, hits, 4 * len(hits) / clips_per_mix)
    guitars = [row for row in pitched if row["instrument"] == "electric_guitar"]
    for number, row in list(enumerate(guitars))[::2]:
        yield save(folder, f"unplugged_{number}", unplugged(row, random_for(number)), row)
