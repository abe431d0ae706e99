"""What a take is checked against."""

import os
from collections.abc import Iterable
from typing import IO, Any, TypeAlias

from timbrel.audio import file_bytes
from timbrel.notes import Note

Score: TypeAlias = str | os.PathLike[str] | bytes | IO[bytes] | Iterable[Note | Iterable[Note]]


def _written(entry: Note | Iterable[Note]) -> str:
    if isinstance(entry, str) or not isinstance(entry, Iterable):
        return str(entry)
    return f"[{' '.join(map(str, entry))}]"


def score_source(score: Any) -> dict[str, Any]:
    """A request's field for it. No note's name has a dot or a slash, so such a text is a path."""
    if isinstance(score, str) and not ({".", "/"} & set(score) or os.path.isfile(score)):
        return {"score": score}
    if isinstance(score, str | os.PathLike | bytes | bytearray) or hasattr(score, "read"):
        return {"score_file": file_bytes(score)}
    return {"score": " ".join(map(_written, score))}
