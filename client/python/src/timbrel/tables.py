"""Answers as rows, for `pandas.DataFrame(rows)` or `csv.DictWriter`."""

from collections.abc import Iterable
from typing import TypeAlias

from timbrel.audio import path_of
from timbrel.errors import TimbrelError
from timbrel.v1.classifier_pb2 import ClassifyResponse, Family, Instrument, Note
from timbrel.v1.transcription_pb2 import (
    CheckedNote,
    CheckResponse,
    TranscribedNote,
    TranscribeResponse,
)

Row: TypeAlias = dict[str, str | int | float | bool | None]
Answer: TypeAlias = ClassifyResponse | TranscribeResponse | CheckResponse | TimbrelError


def _if_present(present: object, cells: Row) -> Row:
    return cells if present else dict.fromkeys(cells)


def _identity(note: Note, family: Family, instrument: Instrument) -> Row:
    pitch: Row = {
        "note": note.name,
        "midi": note.midi,
        "frequency_hz": note.frequency_hz,
        "cents": note.cents,
        "note_confidence": note.confidence,
    }
    kin: Row = {
        "family": family.label,
        "family_confidence": family.confidence,
        "uncertain": family.uncertain,
        "reasons": " ".join(family.reasons),
    }
    player: Row = {
        "instrument": instrument.label,
        "instrument_confidence": instrument.confidence,
        "instrument_uncertain": instrument.uncertain,
    }
    return (
        _if_present(note.name, pitch)
        | _if_present(family.label, kin)
        | _if_present(instrument.label, player)
    )


def _clip_row(answer: ClassifyResponse | TimbrelError) -> Row:
    if isinstance(answer, TimbrelError):
        return dict.fromkeys(_clip_row(ClassifyResponse())) | {"error": answer.message}
    sound: Row = {"start_s": answer.sound.start_s, "end_s": answer.sound.end_s}
    chord: Row = {"chord": answer.chord.name, "chord_confidence": answer.chord.confidence}
    chord["chord_notes"] = " ".join(answer.chord.notes)
    tempo: Row = {"bpm": answer.tempo.bpm, "bpm_confidence": answer.tempo.confidence}
    key: Row = {"key": answer.key.name, "key_confidence": answer.key.confidence}
    return (
        _identity(answer.note, answer.family, answer.instrument)
        | _if_present(answer.HasField("sound"), sound)
        | {"silent": answer.silent, "warnings": "; ".join(answer.warnings), "error": None}
        | {"content": answer.content or None}
        | _if_present(answer.chord.name, chord)
        | _if_present(answer.tempo.bpm, tempo)
        | _if_present(answer.key.name, key)
        | {"parts": " ".join(p.instrument.label or p.family.label for p in answer.parts) or None}
    )


def _note_row(note: TranscribedNote) -> Row:
    times: Row = {"start_s": note.start_s, "end_s": note.end_s, "level_db": note.level_db}
    part: Row = {"part": note.part if note.HasField("part") else None}
    return times | _identity(note.note, note.family, note.instrument) | part


def _checked_row(note: CheckedNote) -> Row:
    def optional(*names: str) -> Row:
        present = {field.name: value for field, value in note.ListFields()}
        return {name: present.get(name) for name in names}

    return (
        optional("verdict", "start_s", "end_s", "expected", "expected_midi", "score_index")
        | _if_present(note.note.name, {"note": note.note.name, "midi": note.note.midi})
        | optional("cents")
        | {"out_of_tune": note.out_of_tune, **optional("late_s"), "repeated": note.repeated}
    )


def _rows_of(answer: Answer) -> list[Row]:
    if isinstance(answer, CheckResponse):
        return [_checked_row(note) for note in answer.notes]
    if isinstance(answer, TranscribeResponse):
        return [_note_row(note) for note in answer.notes]
    return [_clip_row(answer)]


def rows(answers: Answer | Iterable[Answer], paths: Iterable[object] | None = None) -> list[Row]:
    """A row for each classified clip, or for each note of a transcription or a check.

    The columns are named as in the command's CSV, and what an answer lacks is None. With `paths`,
    one for each answer, the first column is `path`.
    """
    several = answers if isinstance(answers, Iterable) else [answers]
    if paths is None:
        return [row for answer in several for row in _rows_of(answer)]
    return [
        {"path": path_of(path) or str(path), **row}
        for path, answer in zip(paths, several, strict=True)
        for row in _rows_of(answer)
    ]
