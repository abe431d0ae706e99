"""Every figure that a retraining can harm, beside those of bench/scorecard.json.

usage: bench/run scorecard DATA [--out DIR] [--model FILE] [--part PART]... [--accept]

It fails if a figure has fallen by more than its noise. --accept makes these figures the ones to
beat. All clips are of folds 4 and 5 or of playing/. The default model and the heads for parts are
trained without them, anew whenever the program or the corpus has changed, unless --model names such
a model and TIMBREL_PART_WEIGHTS the folder of such heads.
"""

import argparse
import json
import math
import os
import zlib
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property, partial
from pathlib import Path

import checks
import content
import distracted
import ensembles
import folds
import instruments
import joined_chords
import joined_loops
import joined_phrases
import loops
import numpy as np
import phrases
import polyphony
import practice_room
import uploads
from folds import Answered
from harness import BIN, ROOT, Row, corpus, read_manifest, run, write_manifest

ACCEPTED = ROOT / "bench" / "scorecard.json"
HELD_OUT = folds.HALVES["4 and 5"]
CODECS = {"Vorbis": "ogg", "MP3": "mp3", "Opus": "opus", "AAC": "m4a"}
# Conditions other than the clean one and the room take every so many clips.
STRIDE = 4
EXPECTED = {"piano": "piano", "acoustic_guitar": "guitar", "electric_guitar": "guitar"}
EXPECTED |= {"violin": "strings", "cello": "strings", "flute": "pipe", "voice": "ensemble"}
EXPECTED |= {"clarinet": "reed", "saxophone": "reed", "trumpet": "brass", "trombone": "brass"}
EXPECTED_STRIDE = 8

# A name, a share from 0 to 1 of which more is better, and the number of things that were counted.
Figure = tuple[str, float, int]


def share(name: str, flags: Sequence[bool]) -> Figure:
    return name, float(np.mean(flags)) if flags else 0, len(flags)


def noise_of(accepted: float, count: int) -> float:
    """The share's standard error twice over, and at least one thing counted and half a point.

    Two trainings of one recipe differ by about one standard error.
    """
    return max(2 * math.sqrt(accepted * (1 - accepted) / count), 1.01 / count, 0.005)


def doubt(name: str, clips: list[Answered]) -> Iterator[Figure]:
    sure = [clip for clip in clips if not clip.family["uncertain"]]
    yield share(name, [clip.right for clip in clips])
    yield share(f"{name}: sure", [not clip.family["uncertain"] for clip in clips])
    yield share(f"{name}: right if sure", [clip.right for clip in sure])


@dataclass
class Scorecard:
    data: Path
    model: Path
    out: Path

    def held_out(self, manifest: Path) -> list[Row]:
        return [row for row in read_manifest(manifest) if row["fold"] in HELD_OUT]

    def answer(self, rows: Sequence[Row], *options: str) -> list[Answered]:
        asked = write_manifest(self.out / "asked.csv", [{**row, "fold": "4"} for row in rows])
        return folds.answer(asked, {"4": self.model}, *options)

    def changed(self, name: str, rows: list[Row], change: uploads.Change) -> list[Answered]:
        return self.answer(read_manifest(uploads.changed(rows, change, self.out / name)))

    def folder(self, name: str) -> Path:
        (self.out / name).mkdir(exist_ok=True)
        return self.out / name

    @cached_property
    def notes(self) -> list[Row]:
        return self.held_out(self.data / "notes.csv")

    @cached_property
    def recorded(self) -> list[Row]:
        return self.held_out(corpus(self.data) / "recorded.csv")

    @cached_property
    def packaged(self) -> list[Row]:
        extra = self.held_out(corpus(self.data) / "extra.csv")
        return [row for row in extra if "/packaged/" in row["path"]]

    @cached_property
    def speech(self) -> list[Row]:
        """Folds 4 and 5 have none, so these are three speakers' telephone prompts from Debian."""
        rows = []
        for speaker in sorted(Path("/usr/share/asterisk/sounds").glob("??_??_?_*")):
            for prompt in sorted(speaker.glob("vm-*.g722"))[::3]:
                path = self.folder("speech") / f"{speaker.name}-{prompt.stem}.wav"
                if not path.exists():
                    run("ffmpeg", "-i", prompt, "-t", 4, path)
                rows.append({"path": str(path), "content": "speech", "instrument": "voice"})
        return rows

    @cached_property
    def places(self) -> uploads.Places:
        return uploads.Places(*(uploads.kept_for_tests(self.data / n) for n in ("rooms", "noises")))

    def home(self) -> Iterator[Figure]:
        clips = self.answer(self.held_out(corpus(self.data) / "home.csv"))
        yield from doubt("home family", clips)
        yield from doubt("home instrument", instruments.as_instruments(clips))

    def expectations(self) -> Iterator[Figure]:
        """Each of some instruments is expected of its own clips, and of other families'."""
        rows = self.notes + self.held_out(corpus(self.data) / "home.csv")
        accepted: list[bool] = []
        refused: list[bool] = []
        for name, family in EXPECTED.items():
            own = [row for row in rows if folds.instrument_of(row) == name]
            others = [row for row in rows if row["family"] != family][::EXPECTED_STRIDE]
            clips = self.answer(own + others, "--instruments", name)
            none = ["none_of_those" in clip.family.get("reasons", []) for clip in clips]
            accepted += [not said for said in none[: len(own)]]
            refused += none[len(own) :]
        yield share("expected instrument accepted", accepted)
        yield share("another family is none of those", refused)

    def studio_notes(self) -> Iterator[Figure]:
        in_room = self.changed("room", self.notes, self.places.in_room)
        common = instruments.common_among(read_manifest(self.data / "notes.csv"))
        for name, clips in {"clean": self.answer(self.notes), "room": in_room}.items():
            pitched = [clip for clip in clips if clip.truth["note"] not in ("", "none")]
            yield share(f"{name} note", [clip.note == clip.truth["note"] for clip in pitched])
            yield from doubt(f"{name} family", clips)
            named = instruments.as_instruments(clips)
            yield from doubt(f"{name} instrument", named)
            yield share(
                f"{name} common instrument", [c.right for c in named if c.truth["family"] in common]
            )

    def contents(self) -> Iterator[Figure]:
        solos = [row for row in read_manifest(self.data / "playing") if row["style"] == "solo"]
        for row in solos:
            row["family"] = "strings" if row["instrument"] == "violin" else "guitar"
        pieces = self.answer(content.excerpts(solos, self.out / "excerpts"))
        yield share("content: phrase", [clip.answer["content"] == "phrase" for clip in pieces])
        yield from doubt("real phrase's family", pieces)
        clips = self.answer([*self.recorded, *self.packaged, *self.speech])
        for kind in "note", "hit", "loop", "speech", "noise":
            own = [clip for clip in clips if clip.truth["content"] == kind]
            yield share(f"content: {kind}", [clip.answer.get("content") == kind for clip in own])
        others = [clip for clip in clips if clip.truth["content"] in ("speech", "noise")]
        yield share("no note in speech or noise", [clip.note == "none" for clip in others])
        hits = [clip for clip in clips if clip.truth["instrument"] in content.KIT_PIECES]
        yield share("kit piece", [clip.right for clip in instruments.as_instruments(hits)])

    def distractions(self) -> Iterator[Figure]:
        notes = joined_phrases.pitched(self.notes)
        company = distracted.Company(self.speech, notes)
        changes: dict[str, uploads.Change] = {
            "words": company.with_words,
            "metronome": distracted.with_metronome,
            "players": company.among_players,
        }
        for name, change in changes.items():
            clips = self.changed(name, notes[::STRIDE], change)
            right = [c.note == c.truth["note"] and c.answer["content"] == "note" for c in clips]
            yield share(f"with {name}: one right note", right)
            yield share(f"with {name}: family", [clip.right for clip in clips])

    def chords(self) -> Iterator[Figure]:
        real = polyphony.real_chords(self.data, self.folder("chords")).values()
        sets = {"real": [chord for own in real for chord in own if chord.fold in HELD_OUT]}
        sets |= joined_chords.chords(self.notes, self.places, self.folder("chords"))
        for name, own in sets.items():
            clips = self.answer([{"path": str(c.path), "family": c.family} for c in own])
            names = [clip.answer.get("chord", {}).get("name") for clip in clips]
            yield share(f"chord, {name}", [c.name == n for c, n in zip(own, names, strict=True)])
            if name == "real":
                yield from doubt("real chord's family", clips)
            else:
                said = [clip.answer["content"] == "chord" for clip in clips]
                yield share(f"content: chord, {name}", said)

    def transcription(self) -> Iterator[Figure]:
        line = partial(phrases.by_timbrel, self.model)
        several = partial(line, flags=["--polyphonic"])
        playing = self.data / "playing"
        solos = phrases.played(playing)
        dry, wet = joined_phrases.joined(self.notes, self.places, self.folder("phrases"))
        trials: list[tuple[str, phrases.Transcriber, list[joined_phrases.Phrase]]] = [
            ("violin", line, solos["violin"]),
            ("guitar", line, solos["acoustic_guitar"]),
            ("sung", line, [phrases.annotated(self.data / "melody", 1)]),
            ("joined", line, dry[::2] + wet[::2]),
            ("polyphonic solos", several, solos["violin"] + solos["acoustic_guitar"]),
            ("polyphonic comping", several, phrases.played(playing, "comp")["acoustic_guitar"]),
            ("live", phrases.by_listening, solos["violin"] + solos["acoustic_guitar"]),
        ]
        for name, way, own in trials:
            truths = [phrase.notes for phrase in own]
            pairs = list(zip(truths, phrases.run(way, own), strict=True))
            yield f"note F, {name}", float(phrases.f_measure(pairs)), sum(map(len, truths))

    def practice(self) -> Iterator[Figure]:
        ways: dict[str, phrases.Transcriber] = {"": partial(phrases.by_timbrel, self.model)}
        room = practice_room.PracticeRoom(self.recorded, self.speech)
        for kind, takes in room.takes(self.folder("practice")):
            live = {", live": phrases.by_listening} if kind in ("dropouts", "flutter") else {}
            for suffix, way in (ways | live).items():
                same = list(map(practice_room.is_heard, takes, phrases.run(way, takes)))
                yield share(f"practice: {kind}{suffix}", same)

    def checking(self) -> Iterator[Figure]:
        joined = checks.joined_takes(self.notes, self.places, self.folder("checks"))
        sets = {"joined": joined} | phrases.played(self.data / "playing")
        for name, takes in sets.items():
            for what, flags in checks.scores(takes).items():
                yield share(f"check, {name.split('_')[-1]}: {what}", flags)

    def parts(self) -> Iterator[Figure]:
        real = self.held_out(corpus(self.data) / "phrases.csv")
        sets = ensembles.sets(
            self.data, self.notes, real, self.model, self.places, self.folder("mixes")
        )
        return ensembles.figures(sets, self.model)

    def tempo_and_key(self) -> Iterator[Figure]:
        folder = self.folder("loops")
        sets = {
            "real loops": loops.packaged(folder),
            "real playing": loops.playing(self.data),
            "joined": joined_loops.loops(self.recorded, loops.JOINED_PER_KIND, folder),
        }
        for name, kinds in sets.items():
            clips = [clip for own in kinds.values() for clip in own]
            tempos, _, keys = loops.rightness(clips, loops.by_timbrel(clips, self.model))
            yield share(f"tempo, {name}", tempos)
            if keys:
                yield share(f"key, {name}", keys)

    def teaching(self) -> Iterator[Figure]:
        lessons = instruments.lessons(self.notes, dict.fromkeys(HELD_OUT, self.model), self.out)
        _, learned, _, kept, _ = np.mean([result for _, result in lessons], axis=0)
        # The notes of one instrument rise and fall together, so each counts as only a few.
        yield "taught: its other notes", learned, 10 * len(lessons)
        yield "taught: others unchanged", kept, 50 * len(lessons)

    def codecs(self) -> Iterator[Figure]:
        """Each at FFmpeg's defaults, from 44.1 kHz."""
        rows = self.notes[::STRIDE]
        folder = self.folder("codecs")
        for number, row in enumerate(rows):
            if not (folder / f"{number}.m4a").exists():
                copies = [folder / f"{number}.{ending}" for ending in CODECS.values()]
                resampled = [["-ar", 48000 if c.suffix == ".opus" else 44100, c] for c in copies]
                run("ffmpeg", "-y", "-i", row["path"], *sum(resampled, []))
        originals = self.answer(rows)
        for name, ending in CODECS.items():
            coded = self.answer([{"path": f"{folder}/{i}.{ending}"} for i in range(len(rows))])
            pairs = zip(originals, coded, strict=True)
            same = [(a.note, a.family["label"]) == (b.note, b.family["label"]) for a, b in pairs]
            yield share(f"same answer as {name}", same)


PARTS: dict[str, Callable[[Scorecard], Iterator[Figure]]] = {
    "home": Scorecard.home,
    "notes": Scorecard.studio_notes,
    "expectations": Scorecard.expectations,
    "content": Scorecard.contents,
    "distractions": Scorecard.distractions,
    "chords": Scorecard.chords,
    "transcription": Scorecard.transcription,
    "practice": Scorecard.practice,
    "checking": Scorecard.checking,
    "parts": Scorecard.parts,
    "tempo": Scorecard.tempo_and_key,
    "teaching": Scorecard.teaching,
    "codecs": Scorecard.codecs,
}


def print_beside(figures: list[Figure], accepted: dict[str, float]) -> list[str]:
    """Prints two columns, and returns the names of the figures that were lost."""
    cells, lost = [], []
    for name, value, count in figures:
        before = accepted.get(name, value)
        fell = bool(value < before - noise_of(before, max(1, count)))
        lost += [name] * fell
        mark = "LOST" if fell else "" if name in accepted else "new"
        cells.append(f"{name:36} {100 * value:5.1f} {100 * (value - before):+5.1f} {mark:4}")
    half = (len(cells) + 1) // 2
    for left, right in zip(cells[:half], [*cells[half:], ""], strict=False):
        print(f"{left}  {right}".rstrip())
    return lost


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    parser.add_argument("--out", type=Path, default=ROOT / "build" / "scorecard")
    parser.add_argument("--model", type=Path)
    parser.add_argument("--part", choices=PARTS, action="append")
    parser.add_argument("--accept", action="store_true")
    args = parser.parse_args()
    args.out.mkdir(parents=True, exist_ok=True)
    made_from = [BIN / "timbrel", corpus(args.data) / "extra.csv", folds.NAMES]
    version = zlib.crc32(b"".join(path.read_bytes() for path in made_from))
    model = args.model or folds.train(HELD_OUT, HELD_OUT, args.data, args.out / f"{version}.tmbl")
    if "TIMBREL_PART_WEIGHTS" not in os.environ:
        heads = folds.train_parts_on_first_half(args.data, args.out / f"{version}-parts")
        os.environ["TIMBREL_PART_WEIGHTS"] = str(heads.resolve())
    card = Scorecard(args.data.resolve(), model, args.out.resolve())
    figures = [figure for part in args.part or PARTS for figure in PARTS[part](card)]
    accepted = json.loads(ACCEPTED.read_text()) if ACCEPTED.exists() else {}
    lost = print_beside(figures, accepted)
    if args.accept:
        accepted |= {name: round(float(value), 4) for name, value, _ in figures}
        ACCEPTED.write_text(json.dumps(accepted, indent=2) + "\n")
    elif lost:
        raise SystemExit(f"Lost beyond their noise: {'; '.join(lost)}.")


if __name__ == "__main__":
    main()
