"""Notes by name, as the command takes them."""

import re
from collections.abc import Mapping
from typing import Any, TypeAlias

from timbrel.errors import InvalidInputError

Note: TypeAlias = str | int

_NAME = re.compile(r"([a-g])(?:([#s♯])|([b♭]))?(-1|\d)")


def midi_number(note: Note) -> int:
    """60 for "C4", "60" or 60."""
    if not isinstance(note, str) or note.strip().isdecimal():
        return int(note)
    if not (name := _NAME.fullmatch(note.strip().lower())):
        message = f'"{note}" is not a note; write a MIDI number or a name such as C4, C#4 or Db4'
        raise InvalidInputError(message, "INVALID_ARGUMENT")
    letter, sharp, flat, octave = name.groups()
    return "c d ef g a b".index(letter) + bool(sharp) - bool(flat) + 12 * (int(octave) + 1)


def with_midi_numbers(options: Mapping[str, Any]) -> dict[str, Any]:
    """A request's fields, with the ends of its range of notes as numbers."""
    ends = "lowest_note", "highest_note"
    return {
        key: midi_number(value) if key in ends and value is not None else value
        for key, value in options.items()
    }
