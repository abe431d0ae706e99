"""Data sets of playing techniques, made by bending, cutting and filtering real notes."""

import re
import zlib
from collections import defaultdict
from collections.abc import Callable
from pathlib import Path

import numpy as np
import soundfile
from harness import RATE, Row, load, read_manifest, write_manifest
from numpy.random import Generator
from scipy import signal

CLIPS_PER_LABEL = 120
FOLDS = 5
FAMILIES = {"bass", "brass", "ensemble", "ethnic", "guitar", "organ", "pipe", "reed", "strings"}
SOFT = re.compile(r"(^|[_. -])(p{1,3}|soft)[_. -]", re.IGNORECASE)
LOUD = re.compile(r"[_. -](f{1,3}|loud)[_. -]", re.IGNORECASE)

Technique = Callable[[np.ndarray, Generator], np.ndarray]


def times(note: np.ndarray) -> np.ndarray:
    return np.arange(len(note)) / RATE


def bent(note: np.ndarray, semitones: np.ndarray) -> np.ndarray:
    """The note, with its pitch moved by so much at each sample."""
    fine = signal.resample_poly(note, 8, 1)
    places = 8 * np.cumsum(2 ** (semitones / 12))
    return np.interp(places[places < len(fine)], np.arange(len(fine)), fine)


def ramp(note: np.ndarray, start_s: float, length_s: float) -> np.ndarray:
    """Rises smoothly from 0 to 1."""
    return (1 - np.cos(np.pi * np.clip((times(note) - start_s) / length_s, 0, 1))) / 2


def waver(note: np.ndarray, rate_hz: float, random: Generator) -> np.ndarray:
    """A swing of up to 1 that sets in after the attack, at a rate that drifts."""
    rates = rate_hz * (1 + 0.06 * np.sin(2 * np.pi * (0.7 * times(note) + random.random())))
    return np.sin(2 * np.pi * np.cumsum(rates) / RATE) * ramp(note, random.uniform(0, 0.4), 0.2)


def released(note: np.ndarray, at_s: float, random: Generator) -> np.ndarray:
    return note * np.exp(-np.maximum(0, times(note) - at_s) / random.uniform(0.01, 0.04))


def plain(note: np.ndarray, random: Generator) -> np.ndarray:
    return note


def vibrato(note: np.ndarray, random: Generator) -> np.ndarray:
    return bent(note, random.uniform(0.15, 0.6) * waver(note, random.uniform(4.5, 7), random))


def tremolo(note: np.ndarray, random: Generator) -> np.ndarray:
    return note * (1 + random.uniform(0.25, 0.7) * waver(note, random.uniform(4, 10), random))


def scoop(note: np.ndarray, random: Generator) -> np.ndarray:
    return bent(note, random.uniform(1, 3) * (ramp(note, 0.05, random.uniform(0.1, 0.35)) - 1))


def fall(note: np.ndarray, random: Generator) -> np.ndarray:
    start_s, length_s = random.uniform(0.4, 0.8), random.uniform(0.2, 0.4)
    sliding = bent(note, -random.uniform(2, 7) * ramp(note, start_s, length_s))
    return released(sliding, start_s + 0.8 * length_s, random)


def glissando(note: np.ndarray, random: Generator) -> np.ndarray:
    course = ramp(note, random.uniform(0, 0.4), random.uniform(0.4, 1.2))
    return bent(note, random.choice([-1, 1]) * random.uniform(2, 9) * (course - 0.5))


def staccato(note: np.ndarray, random: Generator) -> np.ndarray:
    return released(note, random.uniform(0.12, 0.25), random)


def portato(note: np.ndarray, random: Generator) -> np.ndarray:
    return released(note, random.uniform(0.3, 0.6), random)


def filtered(note: np.ndarray, kind: str, edge_hz: float) -> np.ndarray:
    return np.asarray(signal.sosfilt(signal.butter(2, edge_hz, kind, fs=RATE, output="sos"), note))


def straight_mute(note: np.ndarray, random: Generator) -> np.ndarray:
    """Thin, with a nasal resonance."""
    thin = filtered(note, "highpass", random.uniform(600, 1200))
    return thin + 2 * signal.lfilter(*signal.iirpeak(random.uniform(1500, 2500), 3, RATE), thin)


def palm_mute(note: np.ndarray, random: Generator) -> np.ndarray:
    """Dull, and soon gone."""
    dull = filtered(note, "lowpass", random.uniform(600, 1500))
    return dull * np.exp(-times(note) / random.uniform(0.15, 0.4))


# A label that is None is played plainly, in a room.
TASKS: dict[str, dict[str, Technique | None]] = {
    "vibrato": {"plain": plain, "vibrato": vibrato, "tremolo": tremolo},
    "slides": {"plain": plain, "scoop": scoop, "fall": fall, "glissando": glissando},
    "staccato": {"held": plain, "portato": portato, "staccato": staccato},
    "mutes": {"open": plain, "straight_mute": straight_mute, "palm_mute": palm_mute},
    "room": {"dry": plain, "room": None},
    "all": {
        "plain": plain,
        "vibrato": vibrato,
        "glissando": glissando,
        "staccato": staccato,
        "muted": straight_mute,
        "room": None,
    },
}


class Studio:
    """Makes the tasks from the notes of one folder. No instrument is in two folds."""

    def __init__(self, data: Path, notes: str) -> None:
        self.notes = [row for row in read_manifest(data / notes) if row["note"] not in ("", "none")]
        self.rooms = [load(path) for path in sorted((data / "rooms").glob("*.flac"))]
        self.noises = [load(path) for path in sorted((data / "noises").glob("*.flac"))]

    def record(self, task: str, draw: int, folder: Path) -> Path:
        """Returns the task's manifest."""
        random = np.random.default_rng(zlib.crc32(task.encode()) + draw)
        folder.mkdir(parents=True, exist_ok=True)
        rows = self.dynamics() if task == "dynamics" else self.play(TASKS[task], folder, random)
        groups = random.permutation(sorted({row["group"] for row in rows})).tolist()
        rows = [{**row, "fold": str(1 + groups.index(row["group"]) % FOLDS)} for row in rows]
        return write_manifest(folder / "manifest.csv", rows, ["path", "label", "group", "fold"])

    def dynamics(self) -> list[Row]:
        """Real soft and loud notes at one level, of the instruments whose files name both."""
        labelled: dict[str, list[Row]] = defaultdict(list)
        for row in self.notes:
            for label, marking in (("soft", SOFT), ("loud", LOUD)):
                if marking.search(Path(row["source_file"]).name):
                    labelled[row["group"]].append({**row, "label": label})
        both = [rows for rows in labelled.values() if len({row["label"] for row in rows}) == 2]
        return [row for rows in both for row in rows]

    def play(
        self, labels: dict[str, Technique | None], folder: Path, random: Generator
    ) -> list[Row]:
        """Each clip is of another note, and the instruments take turns."""
        by_group: dict[str, list[Row]] = defaultdict(list)
        for row in self.notes:
            if row["family"] in FAMILIES and soundfile.info(row["path"]).duration > 1.2:
                by_group[row["group"]].append(row)
        turns = [
            (turn, random.random(), rows[i])
            for rows in by_group.values()
            for turn, i in enumerate(random.permutation(len(rows)))
        ]
        names = list(labels)
        made = []
        for i, (_, _, row) in enumerate(sorted(turns)[: CLIPS_PER_LABEL * len(names)]):
            label = names[i % len(names)]
            path = folder.resolve() / f"{i}.flac"
            soundfile.write(path, self.take(load(row["path"]), labels[label], random), RATE)
            made.append({**row, "path": str(path), "label": label})
        return made

    def take(self, note: np.ndarray, technique: Technique | None, random: Generator) -> np.ndarray:
        """All labels are detuned, released and recorded alike, so that none of that tells them."""
        note = bent(note, np.full(len(note), random.uniform(-0.2, 0.2)))
        sound = released((technique or plain)(note, random), random.uniform(1, 2.2), random)
        clip = np.zeros(3 * RATE)
        start = int(random.uniform(0.05, 0.4) * RATE)
        clip[start : start + len(sound)] = sound[: len(clip) - start]
        if technique is None:
            room = self.rooms[random.integers(len(self.rooms))]
            wet = signal.fftconvolve(clip, room)[: len(clip)]
            clip = clip + wet * clip.std() / wet.std() * 10 ** (random.uniform(-9, 3) / 20)
        noise = np.resize(self.noises[random.integers(len(self.noises))], len(clip))
        clip = clip / np.abs(clip).max()
        return 0.5 * (clip + noise / noise.std() * 10 ** (-random.uniform(40, 55) / 20))
