"""Single notes with what else a practice room holds: words, a metronome and other players.

Each keeps the labels of its note. Other players and noises come from its own fold, and speech,
which only some folds have, from any.
"""

from collections.abc import Callable, Iterator, Sequence
from pathlib import Path

import numpy as np
from clips import RATE, Row, grouped, midi_of, random_for, save
from mixes import LEAST_NOTES, POLYPHONIC, add, played, sound_of
from numpy.random import Generator
from scipy import signal

Distraction = Callable[[np.ndarray, Sequence[Row], Generator], np.ndarray]

FAINT_STEPS = [-9, -8, -7, -5, -4, -3, -2, 2, 3, 4, 5, 7, 8, 9, 10, 15, 16]
HOLDING_FAMILIES = ("brass", "pipe", "reed", "strings", "ensemble")


def level_of(sound: np.ndarray) -> float:
    """The RMS of its loudest tenth of a second."""
    return float(np.sqrt(signal.fftconvolve(sound**2, np.ones(RATE // 10)).max() * 10 / RATE))


def under(note: np.ndarray, sound: np.ndarray, decibels: float) -> np.ndarray:
    return np.asarray(sound * level_of(note) / level_of(sound) * 10 ** (-decibels / 20))


def draw(rows: Sequence[Row], content: str, random: Generator) -> np.ndarray:
    own = [row for row in rows if row["content"] == content]
    return sound_of(own[random.integers(len(own))]["path"])


def with_words(note: np.ndarray, rows: Sequence[Row], random: Generator) -> np.ndarray:
    """Words, or now and then a cough or a bump, come before it, after it or both."""

    def words() -> list[np.ndarray]:
        sound = draw(rows, "speech" if random.random() < 0.8 else "noise", random)
        sound = sound[: int(random.uniform(0.5, 3) * RATE)]
        sound = under(note, sound, random.uniform(-2, 12)) * signal.windows.tukey(len(sound), 0.05)
        return [sound, np.zeros(int(random.uniform(0.1, 0.8) * RATE))]

    # A studio's note is so long that no words after it would be within the content head's hearing.
    note = note[: int(random.uniform(0.5, 2.2) * RATE)]
    note = note * np.minimum(1, np.arange(len(note), 0, -1) / (random.uniform(0.01, 0.1) * RATE))
    before, after = [(True, False), (False, True), (True, True)][random.choice([0, 1, 1, 2])]
    return np.concatenate([*(words() if before else []), note, *(words()[::-1] if after else [])])


def with_metronome(note: np.ndarray, _: Sequence[Row], random: Generator) -> np.ndarray:
    """Beeps, woodblocks or ticks, which may count in, and stress one beat of a bar."""
    hz, bar = np.exp(random.uniform(np.log(600), np.log(3000))), random.choice([1, 3, 4, 4])
    times = np.arange(int(random.uniform(0.015, 0.09) * RATE)) / RATE
    decay = np.exp(-random.uniform(3, 6) * times / times[-1])
    beep, noisy = random.random() < 0.5, random.choice([0, 0.3, 2])
    stressed = random.choice([1.25, 1.5, 2])

    def click(ratio: float) -> np.ndarray:
        tone = np.sin(2 * np.pi * hz * ratio * times)
        if beep:
            return np.asarray(tone * signal.windows.tukey(len(times), 0.15))
        tone += 0.4 * np.sin(2 * np.pi * min(7000, 2.4 * hz * ratio) * times)
        sound = decay * (tone + noisy * random.standard_normal(len(times)))
        return np.asarray(sound / np.abs(sound).max())

    beat_s, count_in = 60 / random.uniform(55, 170), random.choice([0, 1, 2, 4])
    start_s = count_in * beat_s + random.uniform(0, random.choice([0.06, 0.06, beat_s]))
    mix = np.zeros(int((start_s + random.uniform(0, 1.5)) * RATE) + len(note))
    add(mix, note, start_s, 1)
    gain = 10 ** (-random.uniform(0, 18) / 20)
    for beat in range(int(len(mix) / RATE / beat_s) + 1):
        add(mix, click(stressed if bar > 1 and beat % bar == 0 else 1), beat * beat_s, gain)
    return mix


def among_players(note: np.ndarray, rows: Sequence[Row], random: Generator) -> np.ndarray:
    """One to four others try notes of their own, each 11 to 22 dB under it.

    Most of them hold their notes, and some come in with it.
    """
    start_s = random.uniform(0, 1)
    mix = np.zeros(int((start_s + random.uniform(0, 0.7)) * RATE) + len(note))
    add(mix, note, start_s, 1)
    holding = [row for row in rows if row.get("family") in HOLDING_FAMILIES]
    for _ in range(random.integers(1, 5)):
        decibels, time_s = random.uniform(11, 22), random.choice([start_s, *random.random(2)])
        own = holding if random.random() < 0.7 else rows
        while time_s < len(mix) / RATE:
            other = draw(own, "note", random)[: int(random.uniform(0.5, 2.5) * RATE)]
            other = under(note, other, decibels) * signal.windows.tukey(len(other), 0.05)
            add(mix, other, time_s, 1)
            time_s += len(other) / RATE + random.uniform(0, 0.8)
    return mix


def over_faint_notes(row: Row, players: Sequence[list[Row]], random: Generator) -> np.ndarray:
    """It would be a chord if the other notes, which begin with it, were not 13 to 22 dB under it.

    They come from the first of `players`, which is its own instrument, or from the others.
    """
    note = sound_of(row["path"])
    mix = np.r_[note, np.zeros(RATE // 2)]
    for step in random.choice(FAINT_STEPS, random.integers(1, 4), replace=False):
        player = players[random.choice([0, random.integers(len(players))], p=[0.3, 0.7])]
        other = played(player, midi_of(row["note"]) + step)[: len(mix)]
        other = under(note, other, random.uniform(13, 22)) * signal.windows.tukey(len(other), 0.02)
        add(mix, other, random.uniform(0, 0.06), 1)
    return mix


def faint_chords(folder: Path, rows: Sequence[Row], notes_per_take: int) -> Iterator[Row]:
    notes = [row for row in rows if row["content"] == "note" and row["note"] not in ("", "none")]
    for of_fold in grouped(notes, "fold"):
        players = [own for own in grouped(of_fold, "group") if len(own) >= LEAST_NOTES]
        holding = [own for own in players if own[0]["family"] in HOLDING_FAMILIES]
        for own in [own for own in players if own[0]["family"] in POLYPHONIC]:
            for row in own[::notes_per_take]:
                name = f"faint_{row['studio']}_{Path(row['path']).stem}"
                take = over_faint_notes(row, [own, *holding], random_for(row["group"], name))
                yield save(folder, name, take, row)


def syllable(words: np.ndarray, random: Generator) -> np.ndarray:
    """The loudest moment alone, as it is judged when a note is looked for among words."""
    length = min(len(words), int(random.uniform(0.2, 0.7) * RATE))
    start = np.argmax(signal.fftconvolve(words**2, np.hanning(length), "valid"))
    return np.asarray(words[start:][:length] * signal.windows.tukey(length, 0.05))


def gather(folder: Path, rows: Sequence[Row]) -> Iterator[Row]:
    speech = [row for row in rows if row["content"] == "speech"]
    for row in speech[::2]:
        name = f"syllable_{Path(row['path']).stem}"
        yield save(folder, name, syllable(sound_of(row["path"]), random_for(name)), row)
    for own in grouped([row for row in rows if row["content"] != "speech"], "fold"):
        notes = [row for row in own if row["content"] == "note"]
        takes: list[tuple[Row, Distraction]] = [(row, with_words) for row in notes[::2]]
        takes += [(row, among_players) for row in notes[1::2]]
        takes += [(row, with_metronome) for row in notes]
        for row, distract in takes:
            name = f"{distract.__name__}_{row['studio']}_{Path(row['path']).stem}"
            take = distract(sound_of(row["path"]), own + speech, random_for(row["group"], name))
            yield save(folder, name, take, row)
