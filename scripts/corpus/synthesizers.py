"""Notes of software synthesizers and of physical models, and synthetic speech.

A patch is labelled by its name. Its notes are not labelled, because patches transpose freely.
"""

import re
import subprocess
import tempfile
from collections.abc import Iterator
from pathlib import Path

import dssi
import numpy as np
from clips import RATE, Row, load, random_for, resampled, save

# The first pattern that a patch's name has gives its family, its instrument and its range of keys.
PATCHES = {
    "drum|perc|noise|fx|seq|arp|chord|bassoon|split|dual": None,
    r"bass|\bbs\b": ("bass", "synth_bass", 28, 52),
    "pad|sweep|warm|atmos": ("synth_pad", "synth_pad", 43, 79),
    r"lead|solo|\bsaw|square|pulse|\bsync": ("synth_lead", "synth_lead", 48, 88),
    r"rhodes|e\.? ?piano|\bep\b|wurl": ("piano", "fm_piano", 36, 88),
    "organ|hammond": ("organ", "electric_organ", 41, 86),
    "brass": ("brass", "synth_brass", 43, 79),
    "string": ("ensemble", "synth_strings", 43, 84),
}
MOST_PATCHES_PER_KIND = 48
NOTES_PER_PATCH = 3
NOTE_S = 2.2
LONGEST_RELEASE_S = 6
SILENT_PEAK = 1e-3

# The Synthesis ToolKit's models, with the controllers that may be varied (SKINI's numbers).
MODELS = {
    "Clarinet": ("reed", "clarinet", 50, 86, (2, 4, 1)),
    "Saxofony": ("reed", "saxophone", 49, 80, (2, 4, 11)),
    "Flute": ("pipe", "flute", 60, 90, (4, 1)),
    "BlowBotl": ("pipe", "blown_bottle", 57, 81, (4, 1)),
    "Bowed": ("strings", "string", 43, 86, (2, 4, 1)),
    "Plucked": ("guitar", "guitar", 40, 79, ()),
    "StifKarp": ("guitar", "guitar", 40, 79, (4, 11)),
    "Mandolin": ("guitar", "mandolin", 55, 86, (2, 4, 11, 1)),
    "Rhodey": ("piano", "fm_piano", 36, 84, (2, 4)),
    "Wurley": ("piano", "fm_piano", 36, 84, (2, 4)),
    "BeeThree": ("organ", "drawbar_organ", 41, 86, (2, 4)),
    "Moog": ("synth_lead", "synth_lead", 48, 84, (2, 4)),
}
NOTES_PER_MODEL = 14

SENTENCES = """Is this thing recording|One two three four|Hello|Let me tune the string first|Okay|
What note is that|I will play it again from the top|Testing|That was a little flat|No""".split("|")
VOICES = "en-us en-gb de fr es it pl hi tr sv".split()
VARIANTS = "m1 m3 m5 f1 f2 f4 klatt".split()


def kind_of_patch(name: str) -> tuple[str, str, int, int] | None:
    return next((kind for word, kind in PATCHES.items() if re.search(word, name.lower())), None)


def patches(folder: Path, studio: str, plugin: dssi.Plugin) -> Iterator[Row]:
    random = random_for(studio)
    programs = list(plugin.programs())
    taken: list[object] = []
    for number in random.permutation(len(programs)):
        name, program = programs[number]
        kind = kind_of_patch(name)
        if kind is None or taken.count(kind) == MOST_PATCHES_PER_KIND:
            continue
        taken.append(kind)
        family, instrument, lowest, highest = kind
        labels = {"family": family, "instrument": instrument, "content": "note", "studio": studio}
        labels["group"] = f"{studio}_{number}"
        plugin.select(program)
        for key in random.choice(range(lowest, highest), NOTES_PER_PATCH, replace=False):
            for _ in range(4 * LONGEST_RELEASE_S):
                if np.abs(plugin.run(0.25)).max() < SILENT_PEAK:
                    break
            else:
                break  # The patch drones on, and would sound under the next note.
            note = plugin.play(key, random.integers(50, 128), random.uniform(0.4, 2), NOTE_S)
            if np.isfinite(note).all() and np.abs(note).max() > 10 * SILENT_PEAK:
                yield save(folder, str(key), resampled(note, dssi.RATE, RATE), labels)


def amsynth(folder: Path) -> Iterator[Row]:
    return patches(folder, "amsynth", dssi.Plugin("/usr/lib/dssi/amsynth_dssi.so"))


def hexter(folder: Path) -> Iterator[Row]:
    tuning_hz, volume_db = 440, 0
    return patches(folder, "hexter", dssi.Plugin("/usr/lib/dssi/hexter.so", (tuning_hz, volume_db)))


def physical_models(folder: Path) -> Iterator[Row]:
    for model, (family, instrument, lowest, highest, controllers) in MODELS.items():
        random = random_for(model)
        labels = {"family": family, "instrument": instrument, "content": "note", "studio": "stk"}
        labels["group"] = f"stk_{model.lower()}"
        for key in random.choice(range(lowest, highest), NOTES_PER_MODEL, replace=False):
            # Controller 44 is the demo's reverberation.
            score = ["ControlChange 0 1 44 0"]
            score += [f"ControlChange 0 1 {n} {random.integers(15, 70)}" for n in controllers]
            score += [f"NoteOn 0.01 1 {key} {random.integers(70, 120)}"]
            score += [f"NoteOff {random.uniform(0.8, 1.9):.2f} 1 {key} 64", "Chord 0.3 1 0 0"]
            with tempfile.TemporaryDirectory() as scratch:
                Path(scratch, "note.ski").write_text("\n".join(score) + "\n")
                command = "stk-demo", model, "-ow", "note.wav", "-if", "note.ski"
                subprocess.run(command, cwd=scratch, check=True, capture_output=True)
                note = load(Path(scratch, "note.wav"), seconds=NOTE_S)
            if np.abs(note).max() > SILENT_PEAK:
                yield save(folder, str(key), note, labels)


def speech(folder: Path) -> Iterator[Row]:
    random = random_for("espeak")
    labels = {"content": "speech", "studio": "espeak", "group": "espeak"}
    with tempfile.NamedTemporaryFile(suffix=".wav") as file:
        for voice in VOICES:
            for number, sentence in enumerate(SENTENCES):
                options = ["-v", f"{voice}+{random.choice(VARIANTS)}", "-w", file.name]
                options += [
                    "-s",
                    str(random.integers(110, 200)),
                    "-p",
                    str(random.integers(20, 80)),
                ]
                subprocess.run(["espeak-ng", *options, sentence.strip()], check=True)
                yield save(folder, f"{voice}_{number}", load(file.name), labels)
