"""Ensembles mixed from recordings. It shares no code with the training of the part heads."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from pathlib import Path

import joined_phrases
import librosa
import numpy as np
import soundfile
from folds import instrument_of
from harness import RATE, Row, run
from joined_phrases import Notes
from numpy.random import Generator
from uploads import Places

SOLOISTS = "violin viola cello flute clarinet oboe bassoon saxophone trumpet trombone".split()
SOLOISTS += ["french_horn", "tuba", "voice"]
ACCOMPANISTS = ["piano", "acoustic_guitar"]
SECONDS = 12
MAJOR_SCALE = [0, 2, 4, 5, 7, 9, 11]
SONGS = Path("/usr/share/games/fretsonfire/data/songs")


@dataclass
class Part:
    family: str
    instrument: str
    notes: Notes = field(default_factory=list)


@dataclass
class Ensemble:
    path: Path
    parts: list[Part]


Stem = tuple[Part, np.ndarray]


def speaking_level(samples: np.ndarray) -> float:
    """The RMS level of the louder half of the time."""
    powers = np.sort(librosa.feature.rms(y=samples)[0] ** 2)
    return float(np.sqrt(powers[len(powers) // 2 :].mean()))


def mixed(stems: Sequence[Stem], path: Path, places: Places, random: Generator) -> Ensemble:
    """Within 6 dB of each other, and half of the time in a room."""
    audio = np.zeros(min(len(samples) for _, samples in stems))
    for _, samples in stems:
        gain = 10 ** (random.uniform(-6, 0) / 20) / speaking_level(samples)
        audio += gain * samples[: len(audio)]
    if random.random() < 0.5:
        audio = joined_phrases.in_room(audio, places, random)
    soundfile.write(path, 0.7 * audio / np.abs(audio).max(), RATE)
    ends_s = len(audio) / RATE
    parts = [Part(p.family, p.instrument, [n for n in p.notes if n[0] < ends_s]) for p, _ in stems]
    return Ensemble(path, parts)


def by_instrument(rows: Sequence[Row]) -> dict[str, list[list[Row]]]:
    """The groups of each instrument. Guitars of an unknown kind count as acoustic ones."""
    groups: dict[tuple[str, str], list[Row]] = defaultdict(list)
    for row in rows:
        name = "acoustic_guitar" if row["instrument"] == "guitar" else instrument_of(row)
        if "pizzicato" not in row["instrument"]:
            groups[name, row["group"]].append(row)
    named = defaultdict(list)
    for (name, _), own in groups.items():
        named[name].append(own)
    return named


def line_over(chords: list[tuple[float, float, int]], keys: list[int], random: Generator) -> Notes:
    """A tone of each chord, now and then with a passing note after it."""
    key = keys[random.integers(len(keys))]
    notes: Notes = []
    for start, end, degree in chords:
        tones = [MAJOR_SCALE[(degree + step) % 7] for step in (0, 2, 4)]
        wanted = key + random.normal(0, 2)
        key = min(keys, key=lambda k: abs(k - wanted) + 7 * (k % 12 not in tones))
        passing = [k for k in keys if 0 < abs(k - key) < 3 and k % 12 in MAJOR_SCALE]
        if passing and random.random() < 0.35:
            middle = (start + end) / 2
            notes += [(start, middle, key), (middle, end, int(random.choice(passing)))]
        else:
            notes.append((start, end, key))
    return notes


class Casting:
    """Draws different instruments, and one group of each."""

    def __init__(self, groups: dict[str, list[list[Row]]], random: Generator) -> None:
        self.groups, self.random = groups, random

    def draw(self, names: Sequence[str], count: int) -> list[tuple[str, list[Row]]]:
        known = [name for name in names if self.groups.get(name)]
        drawn = map(str, self.random.choice(known, count, replace=False))
        return [(n, self.groups[n][self.random.integers(len(self.groups[n]))]) for n in drawn]

    def lineups(self) -> dict[str, Callable[[], list[tuple[str, list[Row]]]]]:
        return {
            "accompanied": lambda: self.draw(SOLOISTS, 1) + self.draw(ACCOMPANISTS, 1),
            "duets": lambda: self.draw(SOLOISTS, 2),
            "quartets": lambda: self.draw(SOLOISTS, 4),
        }


def of_notes(
    rows: Sequence[Row], count: int, places: Places, out: Path
) -> dict[str, list[Ensemble]]:
    """Chorales in C major, in which an accompanist plays three of the lines."""
    random = np.random.default_rng(0)
    clips = joined_phrases.instruments(rows)
    casting = Casting(by_instrument([row for row in rows if row["group"] in clips]), random)

    def stem(name: str, own: list[Row], chords: list[tuple[float, float, int]]) -> Stem:
        sounds = clips[own[0]["group"]]
        keys = [key for key in sorted(sounds) if 36 <= key <= 88] or sorted(sounds)
        lines = [line_over(chords, keys, random) for _ in range(3 if name in ACCOMPANISTS else 1)]
        played = [
            joined_phrases.play(line, sounds, random.random() < 0.5, random) for line in lines
        ]
        return Part(own[0]["family"], name, sorted(set(sum(lines, [])))), np.sum(played, axis=0)

    sets = defaultdict(list)
    for kind, lineup in casting.lineups().items():
        for number in range(count):
            starts = np.arange(0.3, SECONDS, random.uniform(0.45, 0.9))
            chords = [
                (a, b, int(random.integers(6))) for a, b in zip(starts, starts[1:], strict=False)
            ]
            stems = [stem(name, own, chords) for name, own in lineup()]
            sets[kind].append(mixed(stems, out / f"notes-{kind}-{number}.wav", places, random))
    return sets


def played_on(own: Sequence[Row], seconds: float, random: Generator) -> np.ndarray:
    """A group's phrases in a row, repeated if they are too few."""
    phrases = [librosa.load(own[i]["path"], sr=RATE)[0] for i in random.permutation(len(own))]
    joined = np.concatenate([phrase / speaking_level(phrase) for phrase in phrases])
    return np.resize(0.7 * joined / np.abs(joined).max(), int(seconds * RATE))


def of_phrases(
    rows: Sequence[Row], count: int, places: Places, out: Path, transcribe: Callable[[Path], Notes]
) -> dict[str, list[Ensemble]]:
    """Real phrases that do not belong together, whose notes are the tracker's for each alone."""
    random = np.random.default_rng(0)
    casting = Casting(by_instrument(rows), random)
    sets = defaultdict(list)
    for kind, lineup in casting.lineups().items():
        for number in range(count):
            stems = []
            for name, own in lineup():
                soundfile.write(out / "stem.wav", samples := played_on(own, SECONDS, random), RATE)
                stems.append((Part(own[0]["family"], name, transcribe(out / "stem.wav")), samples))
            sets[kind].append(mixed(stems, out / f"phrases-{kind}-{number}.wav", places, random))
    return sets


def in_turns(rows: Sequence[Row], count: int, out: Path) -> list[Ensemble]:
    """One real player for 10 to 25 s, and then another for up to three minutes."""
    random = np.random.default_rng(0)
    casting = Casting(by_instrument(rows), random)
    turns = []
    for number in range(count):
        players = casting.draw(SOLOISTS + ACCOMPANISTS, 2)
        first_s = random.uniform(10, 25)
        lengths = first_s, first_s * random.uniform(1, 7)
        audio = [played_on(own, s, random) for (_, own), s in zip(players, lengths, strict=True)]
        soundfile.write(path := out / f"turns-{number}.wav", np.concatenate(audio), RATE)
        turns.append(Ensemble(path, [Part(own[0]["family"], name) for name, own in players]))
    return turns


def solos(rows: Sequence[Row], places: Places, out: Path) -> list[Ensemble]:
    """Each real phrase as it is, and in a room."""
    random = np.random.default_rng(0)
    clips = []
    for number, row in enumerate(rows):
        wet = joined_phrases.in_room(librosa.load(row["path"], sr=RATE)[0], places, random)
        soundfile.write(path := out / f"solo-{number}.wav", wet, RATE)
        clips += [
            Ensemble(p, [Part(row["family"], instrument_of(row))])
            for p in (Path(row["path"]), path)
        ]
    return clips


def songs(out: Path) -> list[Ensemble]:
    """Three excerpts of each song of Frets on Fire, with all of its tracks."""
    clips: list[Ensemble] = []
    for folder in sorted(path.parent for path in SONGS.rglob("song.ogg")):
        tracks = [t for t in sorted(folder.glob("*.ogg")) if t.stem != "preview"]
        for start_s in 30, 70, 110:
            path = out / f"song-{len(clips)}.wav"
            inputs = [
                word for track in tracks for word in ("-ss", start_s, "-t", SECONDS, "-i", track)
            ]
            run("ffmpeg", "-y", *inputs, "-filter_complex", f"amix={len(tracks)}", path)
            clips.append(Ensemble(path, []))
    return clips
