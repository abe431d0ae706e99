"""The note F-measure of `timbrel transcribe` beside `aubio notes`, and the delay of `listen`.

usage: bench/run phrases RECORDINGS MELODY [--development] [--out DIR]

The tracker's thresholds were chosen on the --development phrases alone.
"""

import argparse
import json
import subprocess
from collections import defaultdict
from dataclasses import dataclass
from pathlib import Path

import librosa
import mido
import mir_eval
import numpy as np
import soundfile
from harness import BIN, FONTS, RATE, ROOT, load, print_header, print_row, read_manifest, timbrel

# A General MIDI program, from 0, and the lowest note of its two octaves.
PROGRAMS = {0: 48, 4: 48, 11: 60, 12: 55, 21: 53, 24: 45, 27: 45, 33: 31, 40: 60, 42: 40, 52: 52,
            56: 55, 57: 41, 60: 46, 65: 52, 68: 60, 70: 38, 71: 53, 73: 62, 105: 50}  # fmt: skip

Notes = list[tuple[float, float, float]]  # Start, end and MIDI number.


@dataclass
class Phrase:
    path: Path
    notes: Notes


def compose(scale: list[int], random: np.random.Generator) -> Notes:
    """Steps, leaps and repeated notes; slurred, detached and with rests."""
    notes: Notes = []
    time, place = 0.3, len(scale) // 2
    for _ in range(24):
        step = random.choice([-7, -4, -2, -1, -1, -1, 0, 0, 1, 1, 1, 2, 4, 7])
        place = int(np.clip(place + step, 0, len(scale) - 1))
        beat = float(random.choice([0.2, 0.3, 0.3, 0.45, 0.6, 0.9]))
        if notes and notes[-1][2] == scale[place]:  # A player lets go before repeating a note.
            notes[-1] = (notes[-1][0], min(notes[-1][1], time - 0.05), notes[-1][2])
        notes.append((time, time + beat * random.choice([0.7, 0.9, 1]), scale[place]))
        time += beat + 0.3 * (random.random() < 0.1)
    return notes


def rendered(font: str, out: Path, seed: int) -> list[Phrase]:
    random = np.random.default_rng(seed)
    phrases = []
    for program, lowest in PROGRAMS.items():
        scale = [lowest + n for n in range(25) if n % 12 in (0, 2, 4, 5, 7, 9, 11)]
        phrase = Phrase(out / f"{font}-{program}.wav", compose(scale, random))
        track, tick = mido.MidiTrack([mido.Message("program_change", program=program)]), 0
        for start, end, note in phrase.notes:
            for time, velocity in (start, int(random.integers(70, 111))), (end, 0):
                delta, tick = round(960 * time) - tick, round(960 * time)
                track.append(mido.Message("note_on", note=int(note), velocity=velocity, time=delta))
        midi = phrase.path.with_suffix(".mid")
        mido.MidiFile(tracks=[track]).save(midi)
        if not phrase.path.exists():
            play = ["fluidsynth", "-niq", "-R0", "-C0", "-g0.8", "-F", str(phrase.path)]
            subprocess.run([*play, FONTS / f"{font}.sf2", midi], check=True)
        phrases.append(phrase)
    return phrases


def joined(recordings: Path, out: Path) -> list[Phrase]:
    """A phrase from each folder that has eight notes; each clip fades over 30 ms at its end."""
    folders: dict[str, dict[int, str]] = defaultdict(dict)
    for row in read_manifest(recordings):
        if row["note"] not in ("", "none"):
            folders[Path(row["path"]).parent.name][librosa.note_to_midi(row["note"])] = row["path"]
    random = np.random.default_rng(0)
    phrases = []
    for name, clips in folders.items():
        if len(clips) < 8:
            continue
        phrase = Phrase(out / f"{name}.wav", compose(sorted(clips), random))
        audio = np.zeros(int((phrase.notes[-1][1] + 0.5) * RATE))
        for start, end, note in phrase.notes:
            clip = load(clips[int(note)])[800:][: int((end - start + 0.03) * RATE)]
            fade = np.minimum(1, np.arange(len(clip))[::-1] / (0.03 * RATE))
            audio[int(start * RATE) :][: len(clip)] += clip * fade * random.uniform(0.25, 0.5)
        soundfile.write(phrase.path, audio, RATE)
        phrases.append(phrase)
    return phrases


def annotated(melody: Path, annotator: int) -> Phrase:
    rows = np.loadtxt(melody / f"vocadito_1_notesA{annotator}.csv", delimiter=",")
    notes = [(start, start + length, librosa.hz_to_midi(hz)) for start, hz, length in rows]
    return Phrase(melody / "vocadito_1.flac", notes)


def by_timbrel(path: Path) -> Notes:
    notes = map(json.loads, timbrel("transcribe", path, "--format", "jsonl").splitlines())
    return [(n["start_s"], n["end_s"], n["note"]["midi"] + n["note"]["cents"] / 100) for n in notes]


def by_aubio(path: Path) -> Notes:
    command = ["aubionotes", "-i", str(path), "-r", "44100"]
    output = subprocess.run(command, capture_output=True, text=True).stdout
    rows = [list(map(float, line.split())) for line in output.splitlines()]
    return [(row[1], max(row[2], row[1] + 0.01), row[0]) for row in rows if len(row) == 3]


def as_arrays(notes: Notes) -> tuple[np.ndarray, np.ndarray]:
    table = np.array(notes, dtype=float).reshape(-1, 3)
    return table[:, :2], librosa.midi_to_hz(table[:, 2])


def matches(truth: Notes, found: Notes) -> list[tuple[int, int]]:
    """Onsets within 50 ms and pitches within 50 cents."""
    arrays = *as_arrays(truth), *as_arrays(found)
    return list(mir_eval.transcription.match_notes(*arrays, offset_ratio=None)) if found else []


def f_measure(pairs: list[tuple[Notes, Notes]]) -> str:
    """Over all of the notes together."""
    right = sum(len(matches(truth, found)) for truth, found in pairs)
    return f"{2 * right / sum(len(truth) + len(found) for truth, found in pairs):.3f}"


def by_listening(path: Path) -> tuple[Notes, list[float], list[float]]:
    """The notes, when each was announced, and how late each end was announced."""
    wav = subprocess.run(["sox", path, "-b16", "-twav", "-"], capture_output=True).stdout
    command = [str(BIN / "timbrel"), "listen", "--format", "jsonl"]
    output = subprocess.run(command, input=wav, capture_output=True, check=True).stdout
    events = [json.loads(line) for line in output.splitlines()]
    ons, offs = events[::2], events[1::2]
    notes = [
        (on["note_on"]["time_s"], off["note_off"]["time_s"], on["note_on"]["note"]["midi"])
        for on, off in zip(ons, offs, strict=True)
    ]
    late = [off["heard_s"] - off["note_off"]["time_s"] for off in offs]
    return notes, [on["heard_s"] for on in ons], late


def report_delays(phrases: list[Phrase]) -> None:
    delays: dict[str, list[float]] = {"note-on, from the true onset": [], "note-off": []}
    ons, offs = delays.values()
    for phrase in phrases:
        notes, announced, late = by_listening(phrase.path)
        for truth, found in matches(phrase.notes, notes):
            if phrase.notes[truth][2] > 48:
                ons.append(announced[found] - phrase.notes[truth][0])
                offs.append(late[found])
    print_header("notes above C3", "median", "95th percentile", "within 150 ms")
    for name, values in delays.items():
        figures = [f"{1000 * x:.0f} ms" for x in np.percentile(values, [50, 95])]
        print_row(name, *figures, f"{100 * np.mean(np.array(values) <= 0.1501):.1f}%")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("recordings", type=Path)
    parser.add_argument("melody", type=Path)
    parser.add_argument("--development", action="store_true")
    parser.add_argument("--out", type=Path, default=ROOT / "build" / "phrases")
    args = parser.parse_args()
    args.out.mkdir(parents=True, exist_ok=True)
    sung = [annotated(args.melody, annotator) for annotator in (1, 2)]
    if args.development:
        sets = {"development": rendered("FluidR3_GM", args.out, 1)}
        sets["development"] += rendered("TimGM6mb", args.out, 2)
    else:
        sets = {"OPL3 SoundFont, not trained on": rendered("OPL-3_FM_128M", args.out, 3)}
        sets["joined from the recordings"] = joined(args.recordings, args.out)
        sets |= {"sung, annotator 1": sung[:1], "sung, annotator 2": sung[1:]}
    print_header("phrases", "notes", "Timbrel", "aubio")
    for name, phrases in sets.items():
        scores = [
            f_measure([(phrase.notes, transcribe(phrase.path)) for phrase in phrases])
            for transcribe in (by_timbrel, by_aubio)
        ]
        print_row(name, sum(len(phrase.notes) for phrase in phrases), *scores)
    print(f"\nThe annotators' agreement: {f_measure([(sung[0].notes, sung[1].notes)])}")
    report_delays(next(iter(sets.values())))


if __name__ == "__main__":
    main()
