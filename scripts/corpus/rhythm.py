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
from joined_chords import NAMES
from joined_loops import PROGRESSIONS, SCALES, Loop, loops
from joined_phrases import Notes, instruments, play

LOOPS_PER_KIND = 250
GROOVES = 300
PHRASES = 300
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


def main() -> None:
    corpus = Path(sys.argv[1]).resolve()
    out = corpus / "rhythm"
    out.mkdir(exist_ok=True)
    rows = [r for r in read_manifest(corpus / "recorded.csv") if r["fold"] in HALVES["1 to 3"]]
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        clips = list(pool.map(partial(rendered, grooves_in_four(), out), range(GROOVES)))
    clips += [clip for kind in loops(rows, LOOPS_PER_KIND, out).values() for clip in kind]
    clips += phrases([row for row in rows if row["content"] == "note"], out)
    write_manifest(
        out / "manifest.csv",
        [
            {"path": c.path.name, "tempo": f"{c.bpm or 'none'}", "key": c.key or "none"}
            for c in clips
        ],
    )


if __name__ == "__main__":
    main()
