from timbrel.v1 import audio_pb2 as _audio_pb2
from timbrel.v1 import model_file_pb2 as _model_file_pb2
from timbrel.v1 import recipe_pb2 as _recipe_pb2
from google.protobuf.internal import containers as _containers
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from typing import ClassVar as _ClassVar, Iterable as _Iterable, Mapping as _Mapping, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor

class DeleteModelRequest(_message.Message):
    __slots__ = ["model"]
    MODEL_FIELD_NUMBER: _ClassVar[int]
    model: str
    def __init__(self, model: _Optional[str] = ...) -> None: ...

class DeleteModelResponse(_message.Message):
    __slots__ = ["versions"]
    VERSIONS_FIELD_NUMBER: _ClassVar[int]
    versions: _containers.RepeatedScalarFieldContainer[int]
    def __init__(self, versions: _Optional[_Iterable[int]] = ...) -> None: ...

class GetModelRequest(_message.Message):
    __slots__ = ["model"]
    MODEL_FIELD_NUMBER: _ClassVar[int]
    model: str
    def __init__(self, model: _Optional[str] = ...) -> None: ...

class GetModelResponse(_message.Message):
    __slots__ = ["limits", "model"]
    LIMITS_FIELD_NUMBER: _ClassVar[int]
    MODEL_FIELD_NUMBER: _ClassVar[int]
    limits: ServerLimits
    model: ModelInfo
    def __init__(self, model: _Optional[_Union[ModelInfo, _Mapping]] = ..., limits: _Optional[_Union[ServerLimits, _Mapping]] = ...) -> None: ...

class ListModelsRequest(_message.Message):
    __slots__ = []
    def __init__(self) -> None: ...

class ListModelsResponse(_message.Message):
    __slots__ = ["models"]
    MODELS_FIELD_NUMBER: _ClassVar[int]
    models: _containers.RepeatedCompositeFieldContainer[ModelInfo]
    def __init__(self, models: _Optional[_Iterable[_Union[ModelInfo, _Mapping]]] = ...) -> None: ...

class ModelInfo(_message.Message):
    __slots__ = ["aliases", "checksum", "feature_version", "format_version", "instruments", "labels", "name", "num_support_vectors", "provenance", "recipe", "size_bytes", "version"]
    ALIASES_FIELD_NUMBER: _ClassVar[int]
    CHECKSUM_FIELD_NUMBER: _ClassVar[int]
    FEATURE_VERSION_FIELD_NUMBER: _ClassVar[int]
    FORMAT_VERSION_FIELD_NUMBER: _ClassVar[int]
    INSTRUMENTS_FIELD_NUMBER: _ClassVar[int]
    LABELS_FIELD_NUMBER: _ClassVar[int]
    NAME_FIELD_NUMBER: _ClassVar[int]
    NUM_SUPPORT_VECTORS_FIELD_NUMBER: _ClassVar[int]
    PROVENANCE_FIELD_NUMBER: _ClassVar[int]
    RECIPE_FIELD_NUMBER: _ClassVar[int]
    SIZE_BYTES_FIELD_NUMBER: _ClassVar[int]
    VERSION_FIELD_NUMBER: _ClassVar[int]
    aliases: _containers.RepeatedScalarFieldContainer[str]
    checksum: str
    feature_version: int
    format_version: int
    instruments: _containers.RepeatedScalarFieldContainer[str]
    labels: _containers.RepeatedScalarFieldContainer[str]
    name: str
    num_support_vectors: int
    provenance: _model_file_pb2.Provenance
    recipe: _recipe_pb2.Recipe
    size_bytes: int
    version: int
    def __init__(self, name: _Optional[str] = ..., version: _Optional[int] = ..., labels: _Optional[_Iterable[str]] = ..., recipe: _Optional[_Union[_recipe_pb2.Recipe, _Mapping]] = ..., provenance: _Optional[_Union[_model_file_pb2.Provenance, _Mapping]] = ..., format_version: _Optional[int] = ..., feature_version: _Optional[int] = ..., size_bytes: _Optional[int] = ..., checksum: _Optional[str] = ..., num_support_vectors: _Optional[int] = ..., instruments: _Optional[_Iterable[str]] = ..., aliases: _Optional[_Iterable[str]] = ...) -> None: ...

class PullModelRequest(_message.Message):
    __slots__ = ["model"]
    MODEL_FIELD_NUMBER: _ClassVar[int]
    model: str
    def __init__(self, model: _Optional[str] = ...) -> None: ...

class PullModelResponse(_message.Message):
    __slots__ = ["file"]
    FILE_FIELD_NUMBER: _ClassVar[int]
    file: bytes
    def __init__(self, file: _Optional[bytes] = ...) -> None: ...

class PushModelRequest(_message.Message):
    __slots__ = ["file", "name"]
    FILE_FIELD_NUMBER: _ClassVar[int]
    NAME_FIELD_NUMBER: _ClassVar[int]
    file: bytes
    name: str
    def __init__(self, name: _Optional[str] = ..., file: _Optional[bytes] = ...) -> None: ...

class PushModelResponse(_message.Message):
    __slots__ = ["model"]
    MODEL_FIELD_NUMBER: _ClassVar[int]
    model: ModelInfo
    def __init__(self, model: _Optional[_Union[ModelInfo, _Mapping]] = ...) -> None: ...

class ServerLimits(_message.Message):
    __slots__ = ["max_bytes", "max_channels", "max_sample_rate_hz", "max_seconds", "max_training_clips"]
    MAX_BYTES_FIELD_NUMBER: _ClassVar[int]
    MAX_CHANNELS_FIELD_NUMBER: _ClassVar[int]
    MAX_SAMPLE_RATE_HZ_FIELD_NUMBER: _ClassVar[int]
    MAX_SECONDS_FIELD_NUMBER: _ClassVar[int]
    MAX_TRAINING_CLIPS_FIELD_NUMBER: _ClassVar[int]
    max_bytes: int
    max_channels: int
    max_sample_rate_hz: int
    max_seconds: float
    max_training_clips: int
    def __init__(self, max_bytes: _Optional[int] = ..., max_seconds: _Optional[float] = ..., max_channels: _Optional[int] = ..., max_sample_rate_hz: _Optional[int] = ..., max_training_clips: _Optional[int] = ...) -> None: ...

class SetAliasRequest(_message.Message):
    __slots__ = ["alias", "model", "remove"]
    ALIAS_FIELD_NUMBER: _ClassVar[int]
    MODEL_FIELD_NUMBER: _ClassVar[int]
    REMOVE_FIELD_NUMBER: _ClassVar[int]
    alias: str
    model: str
    remove: bool
    def __init__(self, model: _Optional[str] = ..., alias: _Optional[str] = ..., remove: bool = ...) -> None: ...

class SetAliasResponse(_message.Message):
    __slots__ = ["previous_version", "version"]
    PREVIOUS_VERSION_FIELD_NUMBER: _ClassVar[int]
    VERSION_FIELD_NUMBER: _ClassVar[int]
    previous_version: int
    version: int
    def __init__(self, version: _Optional[int] = ..., previous_version: _Optional[int] = ...) -> None: ...

class TrainRequest(_message.Message):
    __slots__ = ["clip", "finish", "start"]
    CLIP_FIELD_NUMBER: _ClassVar[int]
    FINISH_FIELD_NUMBER: _ClassVar[int]
    START_FIELD_NUMBER: _ClassVar[int]
    clip: TrainingClip
    finish: TrainingFinish
    start: TrainingStart
    def __init__(self, start: _Optional[_Union[TrainingStart, _Mapping]] = ..., clip: _Optional[_Union[TrainingClip, _Mapping]] = ..., finish: _Optional[_Union[TrainingFinish, _Mapping]] = ...) -> None: ...

class TrainResponse(_message.Message):
    __slots__ = ["model", "progress", "receipt"]
    MODEL_FIELD_NUMBER: _ClassVar[int]
    PROGRESS_FIELD_NUMBER: _ClassVar[int]
    RECEIPT_FIELD_NUMBER: _ClassVar[int]
    model: ModelInfo
    progress: TrainingProgress
    receipt: TrainingReceipt
    def __init__(self, receipt: _Optional[_Union[TrainingReceipt, _Mapping]] = ..., progress: _Optional[_Union[TrainingProgress, _Mapping]] = ..., model: _Optional[_Union[ModelInfo, _Mapping]] = ...) -> None: ...

class TrainingClip(_message.Message):
    __slots__ = ["audio", "augment", "edited_answer", "extra", "group", "instrument", "label", "note", "pcm"]
    AUDIO_FIELD_NUMBER: _ClassVar[int]
    AUGMENT_FIELD_NUMBER: _ClassVar[int]
    EDITED_ANSWER_FIELD_NUMBER: _ClassVar[int]
    EXTRA_FIELD_NUMBER: _ClassVar[int]
    GROUP_FIELD_NUMBER: _ClassVar[int]
    INSTRUMENT_FIELD_NUMBER: _ClassVar[int]
    LABEL_FIELD_NUMBER: _ClassVar[int]
    NOTE_FIELD_NUMBER: _ClassVar[int]
    PCM_FIELD_NUMBER: _ClassVar[int]
    audio: bytes
    augment: int
    edited_answer: bool
    extra: bool
    group: str
    instrument: str
    label: str
    note: int
    pcm: _audio_pb2.RawPcm
    def __init__(self, audio: _Optional[bytes] = ..., pcm: _Optional[_Union[_audio_pb2.RawPcm, _Mapping]] = ..., label: _Optional[str] = ..., instrument: _Optional[str] = ..., group: _Optional[str] = ..., note: _Optional[int] = ..., augment: _Optional[int] = ..., extra: bool = ..., edited_answer: bool = ...) -> None: ...

class TrainingFinish(_message.Message):
    __slots__ = []
    def __init__(self) -> None: ...

class TrainingProgress(_message.Message):
    __slots__ = ["done", "stage", "total"]
    DONE_FIELD_NUMBER: _ClassVar[int]
    STAGE_FIELD_NUMBER: _ClassVar[int]
    TOTAL_FIELD_NUMBER: _ClassVar[int]
    done: int
    stage: str
    total: int
    def __init__(self, stage: _Optional[str] = ..., done: _Optional[int] = ..., total: _Optional[int] = ...) -> None: ...

class TrainingReceipt(_message.Message):
    __slots__ = ["heard_note", "heeds_min_accuracy", "skipped", "warnings"]
    HEARD_NOTE_FIELD_NUMBER: _ClassVar[int]
    HEEDS_MIN_ACCURACY_FIELD_NUMBER: _ClassVar[int]
    SKIPPED_FIELD_NUMBER: _ClassVar[int]
    WARNINGS_FIELD_NUMBER: _ClassVar[int]
    heard_note: int
    heeds_min_accuracy: bool
    skipped: str
    warnings: _containers.RepeatedScalarFieldContainer[str]
    def __init__(self, skipped: _Optional[str] = ..., warnings: _Optional[_Iterable[str]] = ..., heard_note: _Optional[int] = ..., heeds_min_accuracy: bool = ...) -> None: ...

class TrainingStart(_message.Message):
    __slots__ = ["base_file", "base_model", "c", "description", "features", "flags", "gamma", "instrument_names", "min_accuracy", "name", "noises", "recipe", "rooms", "seed", "skip_calibration", "tune", "vote"]
    BASE_FILE_FIELD_NUMBER: _ClassVar[int]
    BASE_MODEL_FIELD_NUMBER: _ClassVar[int]
    C_FIELD_NUMBER: _ClassVar[int]
    DESCRIPTION_FIELD_NUMBER: _ClassVar[int]
    FEATURES_FIELD_NUMBER: _ClassVar[int]
    FLAGS_FIELD_NUMBER: _ClassVar[int]
    GAMMA_FIELD_NUMBER: _ClassVar[int]
    INSTRUMENT_NAMES_FIELD_NUMBER: _ClassVar[int]
    MIN_ACCURACY_FIELD_NUMBER: _ClassVar[int]
    NAME_FIELD_NUMBER: _ClassVar[int]
    NOISES_FIELD_NUMBER: _ClassVar[int]
    RECIPE_FIELD_NUMBER: _ClassVar[int]
    ROOMS_FIELD_NUMBER: _ClassVar[int]
    SEED_FIELD_NUMBER: _ClassVar[int]
    SKIP_CALIBRATION_FIELD_NUMBER: _ClassVar[int]
    TUNE_FIELD_NUMBER: _ClassVar[int]
    VOTE_FIELD_NUMBER: _ClassVar[int]
    base_file: bytes
    base_model: str
    c: float
    description: str
    features: _containers.RepeatedScalarFieldContainer[str]
    flags: str
    gamma: float
    instrument_names: _containers.RepeatedCompositeFieldContainer[_model_file_pb2.InstrumentName]
    min_accuracy: float
    name: str
    noises: _containers.RepeatedScalarFieldContainer[bytes]
    recipe: str
    rooms: _containers.RepeatedScalarFieldContainer[bytes]
    seed: int
    skip_calibration: bool
    tune: bool
    vote: _recipe_pb2.Vote
    def __init__(self, name: _Optional[str] = ..., recipe: _Optional[str] = ..., features: _Optional[_Iterable[str]] = ..., vote: _Optional[_Union[_recipe_pb2.Vote, str]] = ..., c: _Optional[float] = ..., gamma: _Optional[float] = ..., tune: bool = ..., skip_calibration: bool = ..., seed: _Optional[int] = ..., description: _Optional[str] = ..., rooms: _Optional[_Iterable[bytes]] = ..., noises: _Optional[_Iterable[bytes]] = ..., base_model: _Optional[str] = ..., base_file: _Optional[bytes] = ..., instrument_names: _Optional[_Iterable[_Union[_model_file_pb2.InstrumentName, _Mapping]]] = ..., min_accuracy: _Optional[float] = ..., flags: _Optional[str] = ...) -> None: ...
