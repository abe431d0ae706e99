"""Timbrel's calls. The answers are the protos' messages, which describe every field."""

import collections
import os
from collections.abc import Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypedDict

import grpc

from timbrel import training
from timbrel.audio import Audio, file_bytes, live_pieces, path_of, source
from timbrel.connection import Connection, FilePath, Tls
from timbrel.errors import InvalidInputError, TimbrelError, from_grpc
from timbrel.notes import Note, with_midi_numbers
from timbrel.scores import Score, score_source
from timbrel.v1 import models_pb2
from timbrel.v1.classifier_pb2 import (
    ClassifyRequest,
    ClassifyResponse,
    ClassifyTogetherRequest,
    ClassifyTogetherResponse,
)
from timbrel.v1.features_pb2 import ExtractFeaturesRequest, ExtractFeaturesResponse, FeatureOptions
from timbrel.v1.models_pb2 import ModelInfo
from timbrel.v1.transcription_pb2 import (
    CheckRequest,
    CheckResponse,
    ListenRequest,
    ListenResponse,
    TranscribeRequest,
    TranscribeResponse,
)

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray
    from typing_extensions import Unpack


class ClassifyOptions(TypedDict, total=False):
    """The fields of ClassifyRequest, besides the audio."""

    model: str
    a4_hz: float
    families: list[str]
    lowest_note: Note
    highest_note: Note
    vote: str
    include_windows: bool
    include_timbre: bool
    instruments: list[str]
    no_prior: bool
    transpose: int


@dataclass(frozen=True)
class FeatureTable:
    """`values` has a row for each of `times_s`, and a column for each of `columns`."""

    values: "NDArray[np.float32]"
    columns: list[str]
    times_s: "NDArray[np.float64]"
    frequencies_hz: "NDArray[np.float64]"


def _several(clips: Iterable[Audio]) -> Iterable[Audio]:
    if isinstance(clips, str | bytes | os.PathLike):
        raise TypeError('pass several clips, such as sorted(Path("folder").rglob("*.wav"))')
    return clips


class Client:
    """Calls a Timbrel server. One client serves any number of threads.

    `address` is HOST:PORT, or several with commas; by default TIMBREL_SERVER, or this machine's.
    `token` is by default TIMBREL_TOKEN. `tls` is True, an authority's PEM file, or a `Tls`.
    `timeout` is in seconds, for one call with its retries; in a stream, for a sign of life.

    A clip is a path, a file's bytes, an open file, or samples. Samples need `rate`, or come as the
    pair (samples, rate) that soundfile and librosa return.
    """

    def __init__(
        self,
        address: str | None = None,
        token: str | None = None,
        tls: bool | FilePath | Tls | None = None,
        timeout: float = 120,
    ) -> None:
        if not isinstance(tls, Tls):
            tls = Tls(None if tls is True else tls) if tls else None
        self.address = address or os.environ.get("TIMBREL_SERVER") or "127.0.0.1:50051"
        token = os.environ.get("TIMBREL_TOKEN", "") if token is None else token
        self._connection = Connection(self.address, token.strip(), tls, timeout)

    def close(self) -> None:
        self._connection.close()

    def __enter__(self) -> "Client":
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def classify(
        self, audio: Audio, rate: int | None = None, **options: "Unpack[ClassifyOptions]"
    ) -> ClassifyResponse:
        """The note, family and instrument of one clip. A drum's `note.name` is empty."""
        request = ClassifyRequest(**source(audio, rate), **with_midi_numbers(options))
        return self._connection.call(
            "ClassifierService/Classify", request, ClassifyResponse, path=path_of(audio)
        )

    def classify_many(
        self,
        clips: Iterable[Audio],
        rate: int | None = None,
        *,
        jobs: int = 8,
        **options: "Unpack[ClassifyOptions]",
    ) -> list[ClassifyResponse | TimbrelError]:
        """An answer for each clip, in order, from `jobs` calls at once.

        A clip that cannot be used has its error in its place. Any other error is raised.
        """

        with_midi_numbers(options)  # A wrong name is no fault of one clip.

        def classify(audio: Audio) -> ClassifyResponse | TimbrelError:
            try:
                return self.classify(audio, rate, **options)
            except InvalidInputError as error:
                return error
            except OSError as error:
                why = error.strerror or str(error)
                return InvalidInputError(why, "INVALID_ARGUMENT", path_of(audio))

        answers = []
        waiting: collections.deque[Future[ClassifyResponse | TimbrelError]] = collections.deque()
        with ThreadPoolExecutor(jobs) as pool:
            for audio in _several(clips):
                if len(waiting) >= jobs:
                    answers.append(waiting.popleft().result())
                waiting.append(pool.submit(classify, audio))
            return answers + [future.result() for future in waiting]

    def classify_together(
        self, clips: Iterable[Audio], rate: int | None = None, **options: "Unpack[ClassifyOptions]"
    ) -> ClassifyTogetherResponse:
        """One family and instrument for several clips of one instrument."""
        requests = [
            ClassifyTogetherRequest(
                id=os.fsencode(path_of(audio) or str(index)).decode(errors="replace"),
                request=ClassifyRequest(**source(audio, rate), **with_midi_numbers(options)),
            )
            for index, audio in enumerate(_several(clips))
        ]

        def attempt(left_s: float) -> ClassifyTogetherResponse:
            method = "ClassifierService/ClassifyTogether"
            (answer,) = self._connection.stream(
                method, requests, ClassifyTogetherResponse, patience_s=left_s
            )
            return answer

        return self._connection.with_retries(attempt)

    def transcribe(
        self, audio: Audio, rate: int | None = None, **options: Any
    ) -> TranscribeResponse:
        """The notes of a clip. `options` are fields of TranscribeRequest, such as `polyphonic`."""
        request = TranscribeRequest(**source(audio, rate), **with_midi_numbers(options))
        return self._connection.call(
            "TranscriptionService/Transcribe", request, TranscribeResponse, path=path_of(audio)
        )

    def check(
        self, audio: Audio, score: Score, rate: int | None = None, **options: Any
    ) -> CheckResponse:
        """Compares a take with its score, note by note.

        `score` is a MIDI file or its bytes; names, as "C4 D4 [C4 E4]"; or a list of notes and of
        lists for chords. `options` are fields of CheckRequest, such as `transpose`.
        """
        request = CheckRequest(**source(audio, rate), **score_source(score), **options)
        return self._connection.call(
            "TranscriptionService/Check", request, CheckResponse, path=path_of(audio)
        )

    def features(
        self, audio: Audio, rate: int | None = None, *, kind: str = "mfcc", **options: Any
    ) -> "NDArray[np.float32]":
        """One kind of feature, with a row for each frame. `options` are FeatureOptions' fields."""
        return self.feature_table(audio, rate, kind=kind, **options).values

    def feature_table(
        self, audio: Audio, rate: int | None = None, *, kind: str = "mfcc", **options: Any
    ) -> FeatureTable:
        """The same, with the columns' names and the frames' times."""
        import numpy as np

        request = ExtractFeaturesRequest(
            **source(audio, rate), kind=kind, options=FeatureOptions(**options)
        )
        table = self._connection.call(
            "FeatureService/ExtractFeatures", request, ExtractFeaturesResponse, path=path_of(audio)
        )
        values = np.array(table.values, np.float32).reshape(len(table.times_s), len(table.columns))
        return FeatureTable(
            values, list(table.columns), np.array(table.times_s), np.array(table.frequencies_hz)
        )

    def listen(
        self,
        audio: Audio | Iterable[Audio],
        rate: int | None = None,
        *,
        channels: int | None = None,
        dtype: str | None = None,
        **options: Any,
    ) -> Iterator[ListenResponse]:
        """The events of live audio, as they come. `options` are fields of ListenRequest.

        `audio` gives blocks of samples, or of their bytes; or it is one array, or a WAV file,
        which may be a pipe. Bytes, and blocks of one axis, hold `channels` interleaved. `dtype`
        says what bytes hold: "int16" by default, or "float32", "int24", "int32" or "uint8".
        """
        pieces = live_pieces(audio, rate, channels, dtype)
        requests = (ListenRequest(pcm=pcm, **with_midi_numbers(options)) for pcm in pieces)
        try:
            yield from self._connection.stream(
                "TranscriptionService/Listen", requests, ListenResponse
            )
        except grpc.RpcError as failure:
            raise from_grpc(failure) from None

    def train(
        self,
        dataset: training.Dataset,
        name: str,
        *,
        base: str | None = None,
        augment: int = 0,
        progress: training.Progress | None = None,
        **options: Any,
    ) -> ModelInfo:
        """Trains a model, or teaches the one that `base` names, and stores it under `name`.

        `dataset` is a folder with one sub-folder a label, a dict of labels to clips, or pairs
        (clip, label) or `Clip`s. `progress` gets the stage, the steps done and their total.
        `options` are fields of TrainingStart, such as `recipe` and `min_accuracy`. The model's
        `provenance.held_out` says how well it learned.
        """
        given = {"base": base, "augment": augment, **options}
        unrecorded = "description", "rooms", "noises", "base_file", "instrument_names"
        flags = [
            f"{key}={value!r}" for key, value in given.items() if value and key not in unrecorded
        ]
        options.setdefault("flags", ", ".join(flags))
        start = models_pb2.TrainingStart(name=name, base_model=base, **options)
        return training.train(self._connection, start, dataset, augment, progress)

    def get_model(self, model: str = "") -> ModelInfo:
        """Describes "NAME", "NAME@VERSION" or "NAME@ALIAS", or else the built-in model."""
        request = models_pb2.GetModelRequest(model=model)
        reply = models_pb2.GetModelResponse
        return self._connection.call("ModelService/GetModel", request, reply).model

    def list_models(self) -> list[ModelInfo]:
        """The built-in model, and every version of every stored one."""
        request, reply = models_pb2.ListModelsRequest(), models_pb2.ListModelsResponse
        return list(self._connection.call("ModelService/ListModels", request, reply).models)

    def pull_model(self, model: str, out: FilePath | None = None) -> bytes:
        """A model's file, which is also saved as `out` if that is given."""
        request, reply = models_pb2.PullModelRequest(model=model), models_pb2.PullModelResponse
        file = self._connection.call("ModelService/PullModel", request, reply).file
        if out is not None:
            Path(out).write_bytes(file)
        return file

    def push_model(self, file: FilePath | bytes, name: str) -> ModelInfo:
        """Stores a model file as the next version of `name`. It is never retried."""
        request = models_pb2.PushModelRequest(name=name, file=file_bytes(file))
        reply = models_pb2.PushModelResponse
        return self._connection.call("ModelService/PushModel", request, reply, retry=False).model

    def delete_model(self, model: str) -> list[int]:
        """Deletes "NAME@VERSION" or all of "NAME", and returns the versions. Never retried."""
        request, reply = models_pb2.DeleteModelRequest(model=model), models_pb2.DeleteModelResponse
        gone = self._connection.call("ModelService/DeleteModel", request, reply, retry=False)
        return list(gone.versions)

    def set_alias(
        self, model: str, alias: str, *, remove: bool = False
    ) -> models_pb2.SetAliasResponse:
        """Makes "NAME@ALIAS" name the version `model`, or takes the alias away. Never retried."""
        request = models_pb2.SetAliasRequest(model=model, alias=alias, remove=remove)
        reply = models_pb2.SetAliasResponse
        return self._connection.call("ModelService/SetAlias", request, reply, retry=False)
