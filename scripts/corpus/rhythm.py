"""Clips with a known tempo and key, or without a pulse. scripts/train-rhythm runs it.

usage: rhythm.py CORPUS    with bench/ on the path, whose loops it joins from other folds

It writes CORPUS/rhythm/manifest.csv.
"""

import os
import re
import sys
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path

import numpy as np
import soundfile
from folds import HALVES
from harness import FONTS, RATE, Row, read_manifest, run, write_manifest
from joined_chords import NAMES, at_pitch, can_play
from joined_loops import PROGRESSIONS, SCALES, STYLES, Bars, Loop, kits, loops
from joined_phrases import ONSET_S, Notes, instruments, play

LOOPS_PER_KIND = 250
GROOVES = 300
PHRASES = 450
TUNES = 320
RIFFS = 120
MMA_STYLES = Path("/usr/share/mma/lib/stdlib")


def grooves_in_four() -> list[tuple[str, str]]:
    """Each style's file with its first groove, which is its plainest."""
    texts = {path.stem: path.read_text("latin-1") for path in sorted(MMA_STYLES.glob("*.mma"))}
    return [
        (name, first[1])
        for name, text in texts.items()
        if re.search(r"^\s*Time\s+4(/4)?\s", text, re.I | re.M)
        and (first := re.search(r"^\s*DefGroove\s+(\S+)", text, re.I | re.M))
        and "metronome" not in name
    ]


def rendered(grooves: Sequence[tuple[str, str]], out: Path, number: int) -> Loop:
    """A band plays a progression. Two in five are not cut to their bars."""
    random = np.random.default_rng(number)
    style, groove = grooves[number % len(grooves)]
    mode, tonic = random.choice(["", "m"]), random.integers(12)
    scale, roots = SCALES[mode], random.choice(PROGRESSIONS[mode])
    bpm, bars = int(np.clip(random.normal(115, 22), 70, 175)), random.choice([4, 8])
    lines = [f"RndSeed {number}", f"Tempo {bpm}", f"Use {style}", f"Groove {groove}"]
    for bar in range(bars):
        root, third, fifth = (scale[(int(roots[bar % 4]) + step) % 7] for step in (0, 2, 4))
        quality = "dim" if (fifth - root) % 12 == 6 else "m" if (third - root) % 12 == 3 else ""
        lines.append(NAMES[(tonic + root) % 12] + quality)
    score, path = out / f"groove-{number}.mma", out / f"groove-{number}.wav"
    score.write_text("\n".join(lines) + "\n")
    run("mma", score)
    run(
        "fluidsynth",
        "-ni",
        "-r",
        RATE,
        "-F",
        path,
        FONTS / "TimGM6mb.sf2",
        score.with_suffix(".mid"),
    )
    share = 1 if random.random() < 0.6 else random.uniform(0.5, 1)
    samples = soundfile.read(path)[0][: round(share * bars * 240 / bpm * RATE)]
    soundfile.write(path, samples.mean(axis=1), RATE)
    return Loop(path, bpm, NAMES[tonic] + mode)


def free_times(seconds: float, random: np.random.Generator) -> np.ndarray:
    times = np.cumsum(random.uniform(0.15, 0.8) * np.exp(random.normal(0, 0.5, 200)))
    return times[: max(4, np.searchsorted(times, seconds))]


def played_times(seconds: float, bpm: float, random: np.random.Generator) -> np.ndarray:
    """Notes on the beats and between them, perhaps swung, and each a little early or late."""
    offsets = [[0, 1 / 2], [0, 2 / 3], [0, 1 / 4, 1 / 2, 3 / 4]][random.choice([0, 0, 1, 2])]
    chances = [random.uniform(0.5, 0.95), *random.uniform(0.15, 0.8, len(offsets) - 1)]
    beats = [
        beat + offset
        for beat in range(max(8, int(seconds * bpm / 60)))
        for offset, chance in zip(offsets, chances, strict=True)
        if random.random() < chance or (offset == 0 and beat % 4 == 0)
    ]
    slips = random.normal(0, random.uniform(0.008, 0.03), len(beats))
    times = np.sort(random.uniform(0.2, 1) + np.array(beats) * 60 / bpm + slips)
    return times[np.diff(times, prepend=0) > 0.06]


def phrases(rows: Sequence[Row], out: Path) -> Iterator[Loop]:
    """Takes of up to 30 s that are not cut to bars. Every second one has no pulse."""
    random = np.random.default_rng(0)
    players = list(instruments(rows).values())
    for number in range(PHRASES):
        clips, seconds = players[number // 2 % len(players)], 3 * 10 ** random.random()
        bpm = float(np.clip(random.normal(112, 25), 60, 180)) if number % 2 else None
        times = played_times(seconds, bpm, random) if bpm else free_times(seconds, random)
        spans = zip(times, times[1:], strict=False)
        notes: Notes = [(start, end, random.choice(list(clips))) for start, end in spans]
        path = out / f"phrase-{number}.wav"
        soundfile.write(path, play(notes, clips, random.random() < 0.5, random), RATE)
        yield Loop(path, bpm, None)


def tune_degrees(count: int, random: np.random.Generator) -> list[int]:
    """A scale, or a song of three tones or more that opens within the tonic's chord."""
    if random.random() < 0.2:
        up = list(range(random.choice([5, 8, 8])))
        return (up + up[-2::-1])[: random.choice([len(up), 2 * len(up)])]
    near = np.arange(*[(0, 3), (0, 5), (0, 6), (-3, 5), (-3, 8)][random.integers(5)])
    in_chord = np.isin(near % 7, [0, 2, 4])
    degrees = [int(random.choice(near[in_chord]))]
    for _ in range(count):
        odds = np.exp(-abs(near - degrees[-1]) / 1.3) * np.where(in_chord, 1.5, 1)
        degrees.append(int(random.choice(near, p=odds / odds.sum())))
    before_last = random.choice([each for each in (1, 1, 2, 4, -1) if each in near])
    return [*degrees, int(before_last), 0 if random.random() < 0.95 else 2]


def tunes(rows: Sequence[Row], out: Path) -> Iterator[Loop]:
    """As pupils play them: mostly one note a beat, or in no time at all."""
    random = np.random.default_rng(1)
    players = list(instruments(rows).values())
    for number in range(TUNES):
        mode, tonic = random.choice(["", "", "", "m"]), int(random.integers(48, 72))
        degrees = tune_degrees(random.integers(6, 30), random)
        keys = [tonic + 12 * (degree // 7) + SCALES[mode][degree % 7] for degree in degrees]
        able = [clips for clips in players if can_play(clips, keys)]
        player = able[random.integers(len(able))]
        bpm = random.uniform(58, 150)
        lengths = [[1], [1], [1, 1, 1, 2], [0.5, 0.5, 1, 1, 2]][random.integers(4)]
        free = number % 4 == 0
        gaps = random.uniform(0.4, 2, len(keys)) if free else random.choice(lengths, len(keys))
        beats = np.cumsum([0, *gaps[1:], random.choice([1, 2, 3])])
        times = 0.3 + beats * 60 / bpm + random.normal(0, random.uniform(0, 0.02), len(beats))
        held = random.uniform(0.7, 1)
        notes: Notes = [
            (start, start + held * (end - start), key)
            for start, end, key in zip(times, times[1:], keys, strict=False)
        ]
        path = out / f"tune-{number}.wav"
        clips = {key: at_pitch(player, key) for key in set(keys)}
        soundfile.write(path, play(notes, clips, random.random() < 0.3, random), RATE)
        yield Loop(path, None if free else bpm, NAMES[tonic % 12] + mode)


def riffs(rows: Sequence[Row], out: Path) -> Iterator[Loop]:
    """Notes every three sixteenths over a beat. They run on, or start again every bar or two."""
    random = np.random.default_rng(2)
    drums = kits([row for row in rows if row["content"] == "hit"])
    players = list(instruments([row for row in rows if row["content"] == "note"]).values())
    for number in range(RIFFS):
        (slowest, fastest), kicks, snares = STYLES[random.choice([0, 0, 1, 1, 4, 5])]
        bpm = round(random.uniform(slowest - 15, fastest))
        bars = Bars(bpm, random.choice([2, 4, 4, 8]), random)
        kit = drums[random.integers(len(drums))]
        bars.drum(kit | ({} if random.random() < 0.4 else {"hi_hat": []}), kicks, snares)
        notes = list(players[random.integers(len(players))].values())[:8]
        cycle, gain = random.choice([16, 32, bars.steps]), random.uniform(0.3, 1.5)
        for step in (step for step in range(bars.steps) if step % cycle % 3 == 0):
            note = notes[random.integers(len(notes))][int(ONSET_S * RATE) :]
            note = note[: int(2.7 * bars.step_s * RATE)]
            bars.add(note * np.minimum(1, np.arange(len(note), 0, -1) / (0.02 * RATE)), step, gain)
        margins = (random.uniform(0, 0.6, 2) * RATE * (random.random() < 0.6)).astype(int)
        path = out / f"riff-{number}.wav"
        soundfile.write(path, np.pad(0.8 * bars.audio / np.abs(bars.audio).max(), margins), RATE)
        yield Loop(path, bpm, None)


def main() -> None:
    corpus = Path(sys.argv[1]).resolve()
    out = corpus / "rhythm"
    out.mkdir(exist_ok=True)
    rows = [r for r in read_manifest(corpus / "recorded.csv") if r["fold"] in HALVES["1 to 3"]]
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        clips = list(pool.map(partial(rendered, grooves_in_four(), out), range(GROOVES)))
    clips += [clip for kind in loops(rows, LOOPS_PER_KIND, out).values() for clip in kind]
    notes = [row for row in rows if row["content"] == "note"]
    clips += [*phrases(notes, out), *tunes(notes, out), *riffs(rows, out)]
    write_manifest(
        out / "manifest.csv",
        [
            {"path": c.path.name, "tempo": f"{c.bpm or 'none'}", "key": c.key or "none"}
            for c in clips
        ],
    )


if __name__ == "__main__":
    main()
