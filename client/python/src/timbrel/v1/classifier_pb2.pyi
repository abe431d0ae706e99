from timbrel.v1 import audio_pb2 as _audio_pb2
from timbrel.v1 import recipe_pb2 as _recipe_pb2
from google.protobuf.internal import containers as _containers
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from typing import ClassVar as _ClassVar, Iterable as _Iterable, Mapping as _Mapping, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor

class Chord(_message.Message):
    __slots__ = ["confidence", "midi", "name", "notes"]
    CONFIDENCE_FIELD_NUMBER: _ClassVar[int]
    MIDI_FIELD_NUMBER: _ClassVar[int]
    NAME_FIELD_NUMBER: _ClassVar[int]
    NOTES_FIELD_NUMBER: _ClassVar[int]
    confidence: float
    midi: _containers.RepeatedScalarFieldContainer[int]
    name: str
    notes: _containers.RepeatedScalarFieldContainer[str]
    def __init__(self, name: _Optional[str] = ..., confidence: _Optional[float] = ..., notes: _Optional[_Iterable[str]] = ..., midi: _Optional[_Iterable[int]] = ...) -> None: ...

class ClassifyManyRequest(_message.Message):
    __slots__ = ["id", "request"]
    ID_FIELD_NUMBER: _ClassVar[int]
    REQUEST_FIELD_NUMBER: _ClassVar[int]
    id: str
    request: ClassifyRequest
    def __init__(self, id: _Optional[str] = ..., request: _Optional[_Union[ClassifyRequest, _Mapping]] = ...) -> None: ...

class ClassifyManyResponse(_message.Message):
    __slots__ = ["error", "id", "response"]
    ERROR_FIELD_NUMBER: _ClassVar[int]
    ID_FIELD_NUMBER: _ClassVar[int]
    RESPONSE_FIELD_NUMBER: _ClassVar[int]
    error: Error
    id: str
    response: ClassifyResponse
    def __init__(self, id: _Optional[str] = ..., response: _Optional[_Union[ClassifyResponse, _Mapping]] = ..., error: _Optional[_Union[Error, _Mapping]] = ...) -> None: ...

class ClassifyRequest(_message.Message):
    __slots__ = ["a4_hz", "audio", "families", "highest_note", "include_timbre", "include_windows", "instruments", "lowest_note", "model", "no_prior", "pcm", "transpose", "vote"]
    A4_HZ_FIELD_NUMBER: _ClassVar[int]
    AUDIO_FIELD_NUMBER: _ClassVar[int]
    FAMILIES_FIELD_NUMBER: _ClassVar[int]
    HIGHEST_NOTE_FIELD_NUMBER: _ClassVar[int]
    INCLUDE_TIMBRE_FIELD_NUMBER: _ClassVar[int]
    INCLUDE_WINDOWS_FIELD_NUMBER: _ClassVar[int]
    INSTRUMENTS_FIELD_NUMBER: _ClassVar[int]
    LOWEST_NOTE_FIELD_NUMBER: _ClassVar[int]
    MODEL_FIELD_NUMBER: _ClassVar[int]
    NO_PRIOR_FIELD_NUMBER: _ClassVar[int]
    PCM_FIELD_NUMBER: _ClassVar[int]
    TRANSPOSE_FIELD_NUMBER: _ClassVar[int]
    VOTE_FIELD_NUMBER: _ClassVar[int]
    a4_hz: float
    audio: bytes
    families: _containers.RepeatedScalarFieldContainer[str]
    highest_note: int
    include_timbre: bool
    include_windows: bool
    instruments: _containers.RepeatedScalarFieldContainer[str]
    lowest_note: int
    model: str
    no_prior: bool
    pcm: _audio_pb2.RawPcm
    transpose: int
    vote: _recipe_pb2.Vote
    def __init__(self, audio: _Optional[bytes] = ..., pcm: _Optional[_Union[_audio_pb2.RawPcm, _Mapping]] = ..., model: _Optional[str] = ..., vote: _Optional[_Union[_recipe_pb2.Vote, str]] = ..., a4_hz: _Optional[float] = ..., families: _Optional[_Iterable[str]] = ..., lowest_note: _Optional[int] = ..., highest_note: _Optional[int] = ..., include_windows: bool = ..., include_timbre: bool = ..., instruments: _Optional[_Iterable[str]] = ..., no_prior: bool = ..., transpose: _Optional[int] = ...) -> None: ...

class ClassifyResponse(_message.Message):
    __slots__ = ["audio", "chord", "content", "family", "instrument", "key", "model", "note", "parts", "silent", "sound", "tempo", "timbre", "warnings"]
    AUDIO_FIELD_NUMBER: _ClassVar[int]
    CHORD_FIELD_NUMBER: _ClassVar[int]
    CONTENT_FIELD_NUMBER: _ClassVar[int]
    FAMILY_FIELD_NUMBER: _ClassVar[int]
    INSTRUMENT_FIELD_NUMBER: _ClassVar[int]
    KEY_FIELD_NUMBER: _ClassVar[int]
    MODEL_FIELD_NUMBER: _ClassVar[int]
    NOTE_FIELD_NUMBER: _ClassVar[int]
    PARTS_FIELD_NUMBER: _ClassVar[int]
    SILENT_FIELD_NUMBER: _ClassVar[int]
    SOUND_FIELD_NUMBER: _ClassVar[int]
    TEMPO_FIELD_NUMBER: _ClassVar[int]
    TIMBRE_FIELD_NUMBER: _ClassVar[int]
    WARNINGS_FIELD_NUMBER: _ClassVar[int]
    audio: _audio_pb2.AudioInfo
    chord: Chord
    content: str
    family: Family
    instrument: Instrument
    key: Key
    model: str
    note: Note
    parts: _containers.RepeatedCompositeFieldContainer[Part]
    silent: bool
    sound: Sound
    tempo: Tempo
    timbre: Timbre
    warnings: _containers.RepeatedScalarFieldContainer[str]
    def __init__(self, note: _Optional[_Union[Note, _Mapping]] = ..., family: _Optional[_Union[Family, _Mapping]] = ..., silent: bool = ..., warnings: _Optional[_Iterable[str]] = ..., audio: _Optional[_Union[_audio_pb2.AudioInfo, _Mapping]] = ..., model: _Optional[str] = ..., sound: _Optional[_Union[Sound, _Mapping]] = ..., instrument: _Optional[_Union[Instrument, _Mapping]] = ..., timbre: _Optional[_Union[Timbre, _Mapping]] = ..., content: _Optional[str] = ..., chord: _Optional[_Union[Chord, _Mapping]] = ..., tempo: _Optional[_Union[Tempo, _Mapping]] = ..., key: _Optional[_Union[Key, _Mapping]] = ..., parts: _Optional[_Iterable[_Union[Part, _Mapping]]] = ...) -> None: ...

class ClassifyTogetherRequest(_message.Message):
    __slots__ = ["id", "request"]
    ID_FIELD_NUMBER: _ClassVar[int]
    REQUEST_FIELD_NUMBER: _ClassVar[int]
    id: str
    request: ClassifyRequest
    def __init__(self, id: _Optional[str] = ..., request: _Optional[_Union[ClassifyRequest, _Mapping]] = ...) -> None: ...

class ClassifyTogetherResponse(_message.Message):
    __slots__ = ["family", "instrument", "model", "num_clips", "num_silent", "num_skipped", "skipped"]
    FAMILY_FIELD_NUMBER: _ClassVar[int]
    INSTRUMENT_FIELD_NUMBER: _ClassVar[int]
    MODEL_FIELD_NUMBER: _ClassVar[int]
    NUM_CLIPS_FIELD_NUMBER: _ClassVar[int]
    NUM_SILENT_FIELD_NUMBER: _ClassVar[int]
    NUM_SKIPPED_FIELD_NUMBER: _ClassVar[int]
    SKIPPED_FIELD_NUMBER: _ClassVar[int]
    family: Family
    instrument: Instrument
    model: str
    num_clips: int
    num_silent: int
    num_skipped: int
    skipped: _containers.RepeatedCompositeFieldContainer[SkippedClip]
    def __init__(self, family: _Optional[_Union[Family, _Mapping]] = ..., instrument: _Optional[_Union[Instrument, _Mapping]] = ..., num_clips: _Optional[int] = ..., num_silent: _Optional[int] = ..., num_skipped: _Optional[int] = ..., skipped: _Optional[_Iterable[_Union[SkippedClip, _Mapping]]] = ..., model: _Optional[str] = ...) -> None: ...

class Error(_message.Message):
    __slots__ = ["code", "message"]
    CODE_FIELD_NUMBER: _ClassVar[int]
    MESSAGE_FIELD_NUMBER: _ClassVar[int]
    code: int
    message: str
    def __init__(self, code: _Optional[int] = ..., message: _Optional[str] = ...) -> None: ...

class Family(_message.Message):
    __slots__ = ["confidence", "label", "ranking", "reasons", "shortlist", "sounds_like", "uncertain", "windows"]
    CONFIDENCE_FIELD_NUMBER: _ClassVar[int]
    LABEL_FIELD_NUMBER: _ClassVar[int]
    RANKING_FIELD_NUMBER: _ClassVar[int]
    REASONS_FIELD_NUMBER: _ClassVar[int]
    SHORTLIST_FIELD_NUMBER: _ClassVar[int]
    SOUNDS_LIKE_FIELD_NUMBER: _ClassVar[int]
    UNCERTAIN_FIELD_NUMBER: _ClassVar[int]
    WINDOWS_FIELD_NUMBER: _ClassVar[int]
    confidence: float
    label: str
    ranking: _containers.RepeatedCompositeFieldContainer[RankedLabel]
    reasons: _containers.RepeatedScalarFieldContainer[str]
    shortlist: _containers.RepeatedScalarFieldContainer[str]
    sounds_like: str
    uncertain: bool
    windows: _containers.RepeatedCompositeFieldContainer[WindowVote]
    def __init__(self, label: _Optional[str] = ..., confidence: _Optional[float] = ..., uncertain: bool = ..., ranking: _Optional[_Iterable[_Union[RankedLabel, _Mapping]]] = ..., windows: _Optional[_Iterable[_Union[WindowVote, _Mapping]]] = ..., reasons: _Optional[_Iterable[str]] = ..., shortlist: _Optional[_Iterable[str]] = ..., sounds_like: _Optional[str] = ...) -> None: ...

class Instrument(_message.Message):
    __slots__ = ["confidence", "label", "ranking", "shortlist", "uncertain"]
    CONFIDENCE_FIELD_NUMBER: _ClassVar[int]
    LABEL_FIELD_NUMBER: _ClassVar[int]
    RANKING_FIELD_NUMBER: _ClassVar[int]
    SHORTLIST_FIELD_NUMBER: _ClassVar[int]
    UNCERTAIN_FIELD_NUMBER: _ClassVar[int]
    confidence: float
    label: str
    ranking: _containers.RepeatedCompositeFieldContainer[RankedLabel]
    shortlist: _containers.RepeatedScalarFieldContainer[str]
    uncertain: bool
    def __init__(self, label: _Optional[str] = ..., confidence: _Optional[float] = ..., uncertain: bool = ..., ranking: _Optional[_Iterable[_Union[RankedLabel, _Mapping]]] = ..., shortlist: _Optional[_Iterable[str]] = ...) -> None: ...

class Key(_message.Message):
    __slots__ = ["confidence", "name"]
    CONFIDENCE_FIELD_NUMBER: _ClassVar[int]
    NAME_FIELD_NUMBER: _ClassVar[int]
    confidence: float
    name: str
    def __init__(self, name: _Optional[str] = ..., confidence: _Optional[float] = ...) -> None: ...

class Note(_message.Message):
    __slots__ = ["cents", "confidence", "frequency_hz", "midi", "name"]
    CENTS_FIELD_NUMBER: _ClassVar[int]
    CONFIDENCE_FIELD_NUMBER: _ClassVar[int]
    FREQUENCY_HZ_FIELD_NUMBER: _ClassVar[int]
    MIDI_FIELD_NUMBER: _ClassVar[int]
    NAME_FIELD_NUMBER: _ClassVar[int]
    cents: float
    confidence: float
    frequency_hz: float
    midi: int
    name: str
    def __init__(self, midi: _Optional[int] = ..., name: _Optional[str] = ..., frequency_hz: _Optional[float] = ..., cents: _Optional[float] = ..., confidence: _Optional[float] = ...) -> None: ...

class Part(_message.Message):
    __slots__ = ["family", "instrument", "midi_program", "stretches"]
    FAMILY_FIELD_NUMBER: _ClassVar[int]
    INSTRUMENT_FIELD_NUMBER: _ClassVar[int]
    MIDI_PROGRAM_FIELD_NUMBER: _ClassVar[int]
    STRETCHES_FIELD_NUMBER: _ClassVar[int]
    family: Family
    instrument: Instrument
    midi_program: int
    stretches: _containers.RepeatedCompositeFieldContainer[Sound]
    def __init__(self, family: _Optional[_Union[Family, _Mapping]] = ..., instrument: _Optional[_Union[Instrument, _Mapping]] = ..., stretches: _Optional[_Iterable[_Union[Sound, _Mapping]]] = ..., midi_program: _Optional[int] = ...) -> None: ...

class RankedLabel(_message.Message):
    __slots__ = ["confidence", "label"]
    CONFIDENCE_FIELD_NUMBER: _ClassVar[int]
    LABEL_FIELD_NUMBER: _ClassVar[int]
    confidence: float
    label: str
    def __init__(self, label: _Optional[str] = ..., confidence: _Optional[float] = ...) -> None: ...

class SkippedClip(_message.Message):
    __slots__ = ["error", "id"]
    ERROR_FIELD_NUMBER: _ClassVar[int]
    ID_FIELD_NUMBER: _ClassVar[int]
    error: Error
    id: str
    def __init__(self, id: _Optional[str] = ..., error: _Optional[_Union[Error, _Mapping]] = ...) -> None: ...

class Sound(_message.Message):
    __slots__ = ["end_s", "start_s"]
    END_S_FIELD_NUMBER: _ClassVar[int]
    START_S_FIELD_NUMBER: _ClassVar[int]
    end_s: float
    start_s: float
    def __init__(self, start_s: _Optional[float] = ..., end_s: _Optional[float] = ...) -> None: ...

class Tempo(_message.Message):
    __slots__ = ["bpm", "confidence"]
    BPM_FIELD_NUMBER: _ClassVar[int]
    CONFIDENCE_FIELD_NUMBER: _ClassVar[int]
    bpm: float
    confidence: float
    def __init__(self, bpm: _Optional[float] = ..., confidence: _Optional[float] = ...) -> None: ...

class Timbre(_message.Message):
    __slots__ = ["level_db", "place"]
    LEVEL_DB_FIELD_NUMBER: _ClassVar[int]
    PLACE_FIELD_NUMBER: _ClassVar[int]
    level_db: float
    place: _containers.RepeatedScalarFieldContainer[float]
    def __init__(self, place: _Optional[_Iterable[float]] = ..., level_db: _Optional[float] = ...) -> None: ...

class WindowVote(_message.Message):
    __slots__ = ["end_s", "label", "start_s", "weight"]
    END_S_FIELD_NUMBER: _ClassVar[int]
    LABEL_FIELD_NUMBER: _ClassVar[int]
    START_S_FIELD_NUMBER: _ClassVar[int]
    WEIGHT_FIELD_NUMBER: _ClassVar[int]
    end_s: float
    label: str
    start_s: float
    weight: float
    def __init__(self, start_s: _Optional[float] = ..., end_s: _Optional[float] = ..., label: _Optional[str] = ..., weight: _Optional[float] = ...) -> None: ...
