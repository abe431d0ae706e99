"""Labelled clips, and the conversation that trains a model on them."""

import contextlib
import queue
import warnings
from collections.abc import Callable, Generator, Iterable, Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import TypeAlias

import grpc

from timbrel.audio import Audio, path_of, source
from timbrel.connection import Connection, FilePath
from timbrel.errors import TimbrelError, from_grpc
from timbrel.notes import Note, midi_number
from timbrel.v1.models_pb2 import (
    ModelInfo,
    TrainingClip,
    TrainingFinish,
    TrainingStart,
    TrainRequest,
    TrainResponse,
)


@dataclass(frozen=True)
class Clip:
    """A clip to train on. Clips of one `group` stay on one side of the splits for calibration."""

    audio: Audio
    label: str = ""
    instrument: str = ""
    group: str = ""
    note: Note | None = None


Dataset: TypeAlias = FilePath | Mapping[str, Iterable[Audio]] | Iterable[Clip | tuple[Audio, str]]
Progress: TypeAlias = Callable[[str, int, int], None]


def _clips_in(folder: Path) -> Iterator[Clip]:
    if not folder.is_dir():
        raise NotADirectoryError(f"{folder} is not a folder with one sub-folder a label")
    for path in sorted(folder.rglob("*")):
        parts = path.relative_to(folder).parts
        if path.is_file() and len(parts) > 1 and not any(part.startswith(".") for part in parts):
            yield Clip(path, parts[0])


def _clips_of(dataset: Dataset) -> Iterator[Clip]:
    if (folder := path_of(dataset)) is not None:
        yield from _clips_in(Path(folder))
    elif isinstance(dataset, Mapping):
        yield from (Clip(audio, label) for label, clips in dataset.items() for audio in clips)
    elif isinstance(dataset, Iterable):
        yield from (item if isinstance(item, Clip) else Clip(*item) for item in dataset)


class _Conversation:
    """One training's stream, an exchange at a time."""

    def __init__(self, connection: Connection) -> None:
        self._requests: queue.SimpleQueue[TrainRequest | None] = queue.SimpleQueue()
        self.replies: Generator[TrainResponse, None, None] = connection.stream(
            "ModelService/Train",
            iter(self._requests.get, None),
            TrainResponse,
            patience_s=connection.timeout,
        )

    def ask(self, request: TrainRequest) -> TrainResponse:
        self._requests.put(request)
        try:
            return next(self.replies)
        except BaseException:
            self.close()
            raise

    def close(self) -> None:
        self.replies.close()
        self._requests.put(None)


def train(
    connection: Connection,
    start: TrainingStart,
    dataset: Dataset,
    augment: int,
    progress: Progress | None,
) -> ModelInfo:
    """Trains and stores a model. A clip that the server skips gives a warning."""

    def begin(_left_s: float) -> _Conversation:
        talk = _Conversation(connection)
        if (
            not talk.ask(TrainRequest(start=start)).receipt.heeds_min_accuracy
            and start.min_accuracy
        ):
            talk.close()
            raise TimbrelError("this server is too old to know min_accuracy", "UNIMPLEMENTED")
        return talk

    with contextlib.closing(connection.with_retries(begin)) as talk:
        try:
            for index, clip in enumerate(_clips_of(dataset)):
                sent = TrainingClip(
                    **source(clip.audio),
                    label=clip.label,
                    instrument=clip.instrument,
                    group=clip.group,
                    note=None if clip.note is None else midi_number(clip.note),
                    augment=augment,
                )
                if why := talk.ask(TrainRequest(clip=sent)).receipt.skipped:
                    name = path_of(clip.audio) or f"clip {index}"
                    warnings.warn(f"skipped {name}: {why}", stacklevel=3)
            reply = talk.ask(TrainRequest(finish=TrainingFinish()))
            # Until the end, so that the server is free for the next job.
            for following in talk.replies:
                if progress:
                    progress(reply.progress.stage, reply.progress.done, reply.progress.total)
                reply = following
            return reply.model
        except grpc.RpcError as failure:
            raise from_grpc(failure) from None
