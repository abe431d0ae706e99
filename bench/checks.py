"""`timbrel check` on good takes, against their own scores and against scores with three faults."""

import json
import os
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

import numpy as np
import soundfile
from harness import RATE, Row, timbrel
from joined_phrases import Notes, Phrase, in_room, instruments, play
from numpy.random import Generator
from uploads import Places

NOTES_PER_TAKE = 50
PUPILS = ("brass", "reed", "pipe", "strings", "ensemble", "guitar", "piano")
TOGETHER_S = 0.05


def exercise(keys: Sequence[int], random: Generator) -> Notes:
    """Steps and repeated notes within about two octaves, in short and long notes."""
    first = int(random.integers(max(1, len(keys) - 12)))
    scale = [key for key in keys[first:] if key <= keys[first] + 24]
    time, place, beat_s = 0.5, len(scale) // 2, random.uniform(0.35, 0.7)
    notes: Notes = []
    for _ in range(NOTES_PER_TAKE):
        place = int(np.clip(place + random.choice([-2, -1, -1, 0, 1, 1, 2]), 0, len(scale) - 1))
        seconds = beat_s * random.choice([0.5, 0.5, 1, 1, 1, 2, 3])
        notes.append((time, time + seconds * random.choice([0.8, 1, 1]), scale[place]))
        time += seconds
    return notes


def joined_takes(rows: Sequence[Row], places: Places, out: Path) -> list[Phrase]:
    """For each player of an instrument that pupils learn, one dry take and one in a room."""
    random, takes = np.random.default_rng(0), []
    for name, clips in instruments([row for row in rows if row["family"] in PUPILS]).items():
        for place in "dry", "room":
            notes = exercise(sorted(clips), random)
            audio = play(notes, clips, random.random() < 0.5, random)
            takes.append(Phrase(out / f"{name}-{place}.wav", notes))
            sound = audio if place == "dry" else in_room(audio, places, random)
            soundfile.write(takes[-1].path, sound, RATE)
    return takes


def chords_of(notes: Notes) -> list[list[int]]:
    chords: list[list[int]] = []
    start = -1.0
    for time, _, key in sorted(notes):
        if time > start + TOGETHER_S:
            start = time
            chords.append([])
        chords[-1].append(round(key))
    return chords


def verdicts(take: Phrase, chords: Sequence[Sequence[int]]) -> list[Any]:
    score = " ".join("+".join(map(str, chord)) for chord in chords)
    lines = timbrel("check", take.path, "--score", score, "--format", "jsonl", "--jobs", 1)
    return [json.loads(line) for line in lines.splitlines()]


def faults_found(take: Phrase) -> list[bool]:
    """A changed, an added and a removed note, one in each third of the score."""
    random = np.random.default_rng(len(take.notes) + round(take.notes[0][2]))
    chords = chords_of(take.notes)
    third = len(chords) // 3
    changed, added, removed = (int(i * third + random.integers(1, third - 1)) for i in range(3))
    lost = chords[removed].pop()
    new = chords[added][0] + int(random.choice([-3, -1, 1, 3]))
    chords[changed][-1] += int(random.choice([-2, -1, 1, 2]))
    wanted = [("wrong", "expected_midi", chords[changed][-1]), ("missed", "expected_midi", new)]
    chords.insert(added, [new])
    found = verdicts(take, [chord for chord in chords if chord])
    return [
        *(
            any(n["verdict"] == kind and n[field] == key for n in found)
            for kind, field, key in wanted
        ),
        any(n["verdict"] == "extra" and n["note"]["midi"] == lost for n in found),
    ]


def scores(takes: Sequence[Phrase]) -> dict[str, list[bool]]:
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        good = list(pool.map(lambda take: verdicts(take, chords_of(take.notes)), takes))
        found = list(pool.map(faults_found, takes))
    right = [[note["verdict"] == "right" for note in notes] for notes in good]
    return {
        "no fault": [all(own) for own in right],
        "notes right": [each for own in right for each in own],
        "faults found": [each for own in found for each in own],
    }
