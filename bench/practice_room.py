"""Short takes with what a practice room adds. It shares no code with the tracker's training."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

import librosa
import numpy as np
import soundfile
from distracted import relative_to
from harness import RATE, Row, load
from joined_chords import Clips
from joined_loops import Bars, kits
from joined_phrases import Notes, Phrase, instruments, play
from numpy.random import Generator
from scipy import signal

SUSTAINED = ("brass", "reed", "pipe", "strings", "ensemble")
PLUCKED = ("guitar", "piano")
TAKES_PER_KIND = 30

Take = tuple[np.ndarray, Notes]


def tune(clips: Clips, count: int, beat_s: float, held: float, random: Generator) -> Notes:
    keys = sorted(clips)
    places = random.integers(len(keys)) + np.cumsum(random.choice([-2, -1, 1, 2], count))
    starts = 1 + beat_s * np.arange(count)
    chosen = [keys[min(abs(place), 2 * len(keys) - 2 - abs(place)) % len(keys)] for place in places]
    return [(start, start + held * beat_s, key) for start, key in zip(starts, chosen, strict=True)]


def melody(clips: Clips, random: Generator, held: float = 0.85) -> Take:
    notes = tune(clips, 6, random.uniform(0.45, 0.8), held, random)
    return play(notes, clips, False, random), notes


def one_note(clips: Clips, random: Generator) -> Take:
    notes = tune(clips, 1, 1.8, 1, random)
    return play(notes, clips, False, random), notes


def dropouts(clips: Clips, random: Generator) -> Take:
    audio, notes = one_note(clips, random)
    for start_s in np.arange(1.3, 2.7, 0.45) + random.uniform(-0.1, 0.1, 4):
        audio[int(start_s * RATE) :][: int(random.uniform(0.003, 0.01) * RATE)] = 0
    return audio, notes


def flutter(clips: Clips, random: Generator) -> Take:
    audio, notes = one_note(clips, random)
    wave = np.sin(2 * np.pi * random.uniform(20, 32) * np.arange(len(audio)) / RATE)
    return audio * (1 - random.uniform(0.25, 0.45) * (1 + wave)), notes


def sag(clips: Clips, random: Generator) -> Take:
    audio, notes = one_note(clips, random)
    way = np.clip((np.arange(int(2.2 * RATE)) / RATE - 1.95) / 0.25, 0, 1)
    places = np.cumsum(2 ** (-random.uniform(1.5, 3.5) * way**1.5 / 12))
    sagged = np.interp(places, np.arange(len(audio)), audio) * (1 - way**2)
    return np.pad(sagged, (0, RATE // 3)), notes


def metronome(clips: Clips, random: Generator) -> Take:
    audio, notes = melody(clips, random)
    times = np.arange(int(random.uniform(0.03, 0.06) * RATE)) / RATE
    shape = np.hanning(len(times)) ** 0.3 if random.random() < 0.5 else np.exp(-times / 0.01)
    hz, peak, beat_s = random.uniform(800, 1500), np.abs(audio).max(), (notes[1][0] - 1) / 2
    for beat, start_s in enumerate(np.arange(1 % beat_s, len(audio) / RATE - 0.1, beat_s)):
        click = np.sin(2 * np.pi * hz * (1 if beat % 4 else 1.5) * times) * shape
        audio[int(start_s * RATE) :][: len(click)] += click * peak / 2
    return audio, notes


def drone(clips: Clips, random: Generator) -> Take:
    audio, notes = melody(clips, random)
    hz = librosa.midi_to_hz(max(28, notes[0][2] - random.choice([12, 19, 24])))
    phases = 2 * np.pi * hz * np.arange(len(audio)) / RATE
    tone = np.sum([np.sin(h * phases) / h for h in range(1, 2 + int(3000 / hz))], axis=0)
    return audio + relative_to(audio, tone, -15), notes


def echo(clips: Clips, random: Generator) -> Take:
    audio, notes = melody(clips, random, held=0.4)
    delay = int((notes[1][0] - 1) * random.uniform(0.42, 0.58) * RATE)
    return np.pad(audio, (0, delay)) + random.uniform(0.2, 0.4) * np.pad(audio, (delay, 0)), notes


def consonants(clips: Clips, random: Generator) -> Take:
    audio, notes = melody(clips, random, held=0.75)
    for start_s, _, _ in notes:
        band = random.uniform(1500, 5000) * np.array([0.85, 1.15])
        hiss = signal.lfilter(*signal.butter(2, band, "band", fs=RATE), random.normal(size=1500))
        audio[: int(start_s * RATE)][-len(hiss) :] += relative_to(audio, hiss, -10)
    return audio, notes


def ringing(clips: Clips, random: Generator) -> Take:
    notes = tune(clips, 6, random.uniform(0.25, 0.45), 1, random)
    ringing_on = [(start, notes[-1][0] + 1, key) for start, _, key in notes]
    return play(ringing_on, clips, False, random), notes


def repeats(clips: Clips, random: Generator) -> Take:
    notes = tune(clips, 6, random.uniform(0.11, 0.2), 0.85, random)
    notes = [(start, end, notes[0][2]) for start, end, _ in notes]
    return play(notes, clips, False, random), notes


def is_heard(take: Phrase, found: Notes) -> bool:
    """All of its notes, and no other. A drone may be listed where it sounds alone at the start."""
    found = [note for note in found if note[0] > 0.5 or "drone" not in take.path.name]
    return [round(note[2]) for note in found] == [note[2] for note in take.notes]


@dataclass
class PracticeRoom:
    rows: Sequence[Row]
    speech: Sequence[Row]

    def talk(self, clips: Clips, random: Generator) -> Take:
        audio, notes = melody(clips, random)
        words = load(self.speech[random.integers(len(self.speech))]["path"])
        return audio + relative_to(audio, np.resize(words, len(audio)), -20), notes

    def drums(self, clips: Clips, random: Generator) -> Take:
        audio, notes = melody(clips, random)
        hits = [row for row in self.rows if row["content"] == "hit"]
        group = random.choice(sorted({row["group"] for row in hits if row["instrument"] == "kick"}))
        if not (kit := kits([row for row in hits if row["group"] == group])):
            return self.drums(clips, random)
        bars = Bars(60 / (notes[1][0] - 1), 2, random)
        bars.drum(kit[0], [0, 8], [4, 12])
        beat = np.roll(np.resize(bars.audio, len(audio)), RATE)
        return audio + relative_to(audio, beat, -10), notes

    def takes(self, out: Path) -> Iterator[tuple[str, list[Phrase]]]:
        notes = [row for row in self.rows if row["content"] == "note"]
        notes = [row for row in notes if row["instrument"] not in ("harp", "timpani")]
        kinds: list[Callable[[Clips, Generator], Take]] = [dropouts, flutter, sag, metronome, drone]
        kinds += [echo, consonants, self.talk, self.drums, ringing, repeats]
        for kind in kinds:
            families = {"ringing": PLUCKED, "repeats": SUSTAINED + PLUCKED}.get(kind.__name__)
            own = [row for row in notes if row["family"] in (families or SUSTAINED)]
            players = list(instruments(own).values())
            random, phrases = np.random.default_rng(0), []
            for number in range(TAKES_PER_KIND):
                audio, played = kind(players[number % len(players)], random)
                phrases.append(Phrase(out / f"{kind.__name__}-{number}.wav", played))
                soundfile.write(phrases[-1].path, 0.5 * audio / np.abs(audio).max(), RATE)
            yield kind.__name__, phrases
