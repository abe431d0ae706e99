from timbrel.v1 import audio_pb2 as _audio_pb2
from timbrel.v1 import classifier_pb2 as _classifier_pb2
from google.protobuf.internal import containers as _containers
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from typing import ClassVar as _ClassVar, Iterable as _Iterable, Mapping as _Mapping, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor

class CheckRequest(_message.Message):
    __slots__ = ["a4_hz", "any_octave", "audio", "families", "gate_db", "instruments", "model", "no_prior", "pcm", "score", "score_file", "transpose"]
    A4_HZ_FIELD_NUMBER: _ClassVar[int]
    ANY_OCTAVE_FIELD_NUMBER: _ClassVar[int]
    AUDIO_FIELD_NUMBER: _ClassVar[int]
    FAMILIES_FIELD_NUMBER: _ClassVar[int]
    GATE_DB_FIELD_NUMBER: _ClassVar[int]
    INSTRUMENTS_FIELD_NUMBER: _ClassVar[int]
    MODEL_FIELD_NUMBER: _ClassVar[int]
    NO_PRIOR_FIELD_NUMBER: _ClassVar[int]
    PCM_FIELD_NUMBER: _ClassVar[int]
    SCORE_FIELD_NUMBER: _ClassVar[int]
    SCORE_FILE_FIELD_NUMBER: _ClassVar[int]
    TRANSPOSE_FIELD_NUMBER: _ClassVar[int]
    a4_hz: float
    any_octave: bool
    audio: bytes
    families: _containers.RepeatedScalarFieldContainer[str]
    gate_db: float
    instruments: _containers.RepeatedScalarFieldContainer[str]
    model: str
    no_prior: bool
    pcm: _audio_pb2.RawPcm
    score: str
    score_file: bytes
    transpose: int
    def __init__(self, audio: _Optional[bytes] = ..., pcm: _Optional[_Union[_audio_pb2.RawPcm, _Mapping]] = ..., score: _Optional[str] = ..., score_file: _Optional[bytes] = ..., model: _Optional[str] = ..., a4_hz: _Optional[float] = ..., gate_db: _Optional[float] = ..., families: _Optional[_Iterable[str]] = ..., instruments: _Optional[_Iterable[str]] = ..., no_prior: bool = ..., transpose: _Optional[int] = ..., any_octave: bool = ...) -> None: ...

class CheckResponse(_message.Message):
    __slots__ = ["audio", "model", "notes", "summary", "warnings"]
    AUDIO_FIELD_NUMBER: _ClassVar[int]
    MODEL_FIELD_NUMBER: _ClassVar[int]
    NOTES_FIELD_NUMBER: _ClassVar[int]
    SUMMARY_FIELD_NUMBER: _ClassVar[int]
    WARNINGS_FIELD_NUMBER: _ClassVar[int]
    audio: _audio_pb2.AudioInfo
    model: str
    notes: _containers.RepeatedCompositeFieldContainer[CheckedNote]
    summary: CheckSummary
    warnings: _containers.RepeatedScalarFieldContainer[str]
    def __init__(self, notes: _Optional[_Iterable[_Union[CheckedNote, _Mapping]]] = ..., summary: _Optional[_Union[CheckSummary, _Mapping]] = ..., warnings: _Optional[_Iterable[str]] = ..., audio: _Optional[_Union[_audio_pb2.AudioInfo, _Mapping]] = ..., model: _Optional[str] = ...) -> None: ...

class CheckSummary(_message.Message):
    __slots__ = ["a4_hz", "expected_instrument", "family", "instrument", "most_out_of_tune", "num_extra", "num_missed", "num_right", "num_written", "num_wrong", "share_right", "speed"]
    A4_HZ_FIELD_NUMBER: _ClassVar[int]
    EXPECTED_INSTRUMENT_FIELD_NUMBER: _ClassVar[int]
    FAMILY_FIELD_NUMBER: _ClassVar[int]
    INSTRUMENT_FIELD_NUMBER: _ClassVar[int]
    MOST_OUT_OF_TUNE_FIELD_NUMBER: _ClassVar[int]
    NUM_EXTRA_FIELD_NUMBER: _ClassVar[int]
    NUM_MISSED_FIELD_NUMBER: _ClassVar[int]
    NUM_RIGHT_FIELD_NUMBER: _ClassVar[int]
    NUM_WRITTEN_FIELD_NUMBER: _ClassVar[int]
    NUM_WRONG_FIELD_NUMBER: _ClassVar[int]
    SHARE_RIGHT_FIELD_NUMBER: _ClassVar[int]
    SPEED_FIELD_NUMBER: _ClassVar[int]
    a4_hz: float
    expected_instrument: bool
    family: _classifier_pb2.Family
    instrument: _classifier_pb2.Instrument
    most_out_of_tune: _containers.RepeatedScalarFieldContainer[int]
    num_extra: int
    num_missed: int
    num_right: int
    num_written: int
    num_wrong: int
    share_right: float
    speed: float
    def __init__(self, share_right: _Optional[float] = ..., num_written: _Optional[int] = ..., num_right: _Optional[int] = ..., num_wrong: _Optional[int] = ..., num_missed: _Optional[int] = ..., num_extra: _Optional[int] = ..., most_out_of_tune: _Optional[_Iterable[int]] = ..., a4_hz: _Optional[float] = ..., family: _Optional[_Union[_classifier_pb2.Family, _Mapping]] = ..., instrument: _Optional[_Union[_classifier_pb2.Instrument, _Mapping]] = ..., expected_instrument: bool = ..., speed: _Optional[float] = ...) -> None: ...

class CheckedNote(_message.Message):
    __slots__ = ["cents", "end_s", "expected", "expected_midi", "late_s", "note", "out_of_tune", "repeated", "score_index", "start_s", "verdict"]
    CENTS_FIELD_NUMBER: _ClassVar[int]
    END_S_FIELD_NUMBER: _ClassVar[int]
    EXPECTED_FIELD_NUMBER: _ClassVar[int]
    EXPECTED_MIDI_FIELD_NUMBER: _ClassVar[int]
    LATE_S_FIELD_NUMBER: _ClassVar[int]
    NOTE_FIELD_NUMBER: _ClassVar[int]
    OUT_OF_TUNE_FIELD_NUMBER: _ClassVar[int]
    REPEATED_FIELD_NUMBER: _ClassVar[int]
    SCORE_INDEX_FIELD_NUMBER: _ClassVar[int]
    START_S_FIELD_NUMBER: _ClassVar[int]
    VERDICT_FIELD_NUMBER: _ClassVar[int]
    cents: float
    end_s: float
    expected: str
    expected_midi: int
    late_s: float
    note: _classifier_pb2.Note
    out_of_tune: bool
    repeated: bool
    score_index: int
    start_s: float
    verdict: str
    def __init__(self, verdict: _Optional[str] = ..., start_s: _Optional[float] = ..., end_s: _Optional[float] = ..., note: _Optional[_Union[_classifier_pb2.Note, _Mapping]] = ..., expected: _Optional[str] = ..., expected_midi: _Optional[int] = ..., score_index: _Optional[int] = ..., cents: _Optional[float] = ..., out_of_tune: bool = ..., late_s: _Optional[float] = ..., repeated: bool = ...) -> None: ...

class ListenPieceRequest(_message.Message):
    __slots__ = ["audio", "channels", "encoding", "last", "options", "sample_rate_hz", "session"]
    AUDIO_FIELD_NUMBER: _ClassVar[int]
    CHANNELS_FIELD_NUMBER: _ClassVar[int]
    ENCODING_FIELD_NUMBER: _ClassVar[int]
    LAST_FIELD_NUMBER: _ClassVar[int]
    OPTIONS_FIELD_NUMBER: _ClassVar[int]
    SAMPLE_RATE_HZ_FIELD_NUMBER: _ClassVar[int]
    SESSION_FIELD_NUMBER: _ClassVar[int]
    audio: bytes
    channels: int
    encoding: _audio_pb2.PcmEncoding
    last: bool
    options: ListenRequest
    sample_rate_hz: int
    session: str
    def __init__(self, audio: _Optional[bytes] = ..., session: _Optional[str] = ..., last: bool = ..., sample_rate_hz: _Optional[int] = ..., channels: _Optional[int] = ..., encoding: _Optional[_Union[_audio_pb2.PcmEncoding, str]] = ..., options: _Optional[_Union[ListenRequest, _Mapping]] = ...) -> None: ...

class ListenPieceResponse(_message.Message):
    __slots__ = ["audio", "events"]
    AUDIO_FIELD_NUMBER: _ClassVar[int]
    EVENTS_FIELD_NUMBER: _ClassVar[int]
    audio: _audio_pb2.AudioInfo
    events: _containers.RepeatedCompositeFieldContainer[ListenResponse]
    def __init__(self, events: _Optional[_Iterable[_Union[ListenResponse, _Mapping]]] = ..., audio: _Optional[_Union[_audio_pb2.AudioInfo, _Mapping]] = ...) -> None: ...

class ListenRequest(_message.Message):
    __slots__ = ["a4_hz", "families", "gate_db", "highest_note", "include_instrument", "include_readings", "instruments", "lowest_note", "model", "no_prior", "pcm", "transpose"]
    A4_HZ_FIELD_NUMBER: _ClassVar[int]
    FAMILIES_FIELD_NUMBER: _ClassVar[int]
    GATE_DB_FIELD_NUMBER: _ClassVar[int]
    HIGHEST_NOTE_FIELD_NUMBER: _ClassVar[int]
    INCLUDE_INSTRUMENT_FIELD_NUMBER: _ClassVar[int]
    INCLUDE_READINGS_FIELD_NUMBER: _ClassVar[int]
    INSTRUMENTS_FIELD_NUMBER: _ClassVar[int]
    LOWEST_NOTE_FIELD_NUMBER: _ClassVar[int]
    MODEL_FIELD_NUMBER: _ClassVar[int]
    NO_PRIOR_FIELD_NUMBER: _ClassVar[int]
    PCM_FIELD_NUMBER: _ClassVar[int]
    TRANSPOSE_FIELD_NUMBER: _ClassVar[int]
    a4_hz: float
    families: _containers.RepeatedScalarFieldContainer[str]
    gate_db: float
    highest_note: int
    include_instrument: bool
    include_readings: bool
    instruments: _containers.RepeatedScalarFieldContainer[str]
    lowest_note: int
    model: str
    no_prior: bool
    pcm: _audio_pb2.RawPcm
    transpose: int
    def __init__(self, pcm: _Optional[_Union[_audio_pb2.RawPcm, _Mapping]] = ..., model: _Optional[str] = ..., a4_hz: _Optional[float] = ..., include_readings: bool = ..., lowest_note: _Optional[int] = ..., highest_note: _Optional[int] = ..., gate_db: _Optional[float] = ..., include_instrument: bool = ..., families: _Optional[_Iterable[str]] = ..., instruments: _Optional[_Iterable[str]] = ..., no_prior: bool = ..., transpose: _Optional[int] = ...) -> None: ...

class ListenResponse(_message.Message):
    __slots__ = ["heard_s", "note_off", "note_on", "reading"]
    HEARD_S_FIELD_NUMBER: _ClassVar[int]
    NOTE_OFF_FIELD_NUMBER: _ClassVar[int]
    NOTE_ON_FIELD_NUMBER: _ClassVar[int]
    READING_FIELD_NUMBER: _ClassVar[int]
    heard_s: float
    note_off: NoteEvent
    note_on: NoteEvent
    reading: NoteEvent
    def __init__(self, note_on: _Optional[_Union[NoteEvent, _Mapping]] = ..., note_off: _Optional[_Union[NoteEvent, _Mapping]] = ..., reading: _Optional[_Union[NoteEvent, _Mapping]] = ..., heard_s: _Optional[float] = ...) -> None: ...

class NoteEvent(_message.Message):
    __slots__ = ["family", "instrument", "level_db", "note", "time_s"]
    FAMILY_FIELD_NUMBER: _ClassVar[int]
    INSTRUMENT_FIELD_NUMBER: _ClassVar[int]
    LEVEL_DB_FIELD_NUMBER: _ClassVar[int]
    NOTE_FIELD_NUMBER: _ClassVar[int]
    TIME_S_FIELD_NUMBER: _ClassVar[int]
    family: _classifier_pb2.Family
    instrument: _classifier_pb2.Instrument
    level_db: float
    note: _classifier_pb2.Note
    time_s: float
    def __init__(self, time_s: _Optional[float] = ..., note: _Optional[_Union[_classifier_pb2.Note, _Mapping]] = ..., level_db: _Optional[float] = ..., family: _Optional[_Union[_classifier_pb2.Family, _Mapping]] = ..., instrument: _Optional[_Union[_classifier_pb2.Instrument, _Mapping]] = ...) -> None: ...

class TranscribeRequest(_message.Message):
    __slots__ = ["a4_hz", "audio", "families", "gate_db", "highest_note", "include_bends", "include_midi", "instruments", "lowest_note", "model", "no_prior", "pcm", "polyphonic", "transpose"]
    A4_HZ_FIELD_NUMBER: _ClassVar[int]
    AUDIO_FIELD_NUMBER: _ClassVar[int]
    FAMILIES_FIELD_NUMBER: _ClassVar[int]
    GATE_DB_FIELD_NUMBER: _ClassVar[int]
    HIGHEST_NOTE_FIELD_NUMBER: _ClassVar[int]
    INCLUDE_BENDS_FIELD_NUMBER: _ClassVar[int]
    INCLUDE_MIDI_FIELD_NUMBER: _ClassVar[int]
    INSTRUMENTS_FIELD_NUMBER: _ClassVar[int]
    LOWEST_NOTE_FIELD_NUMBER: _ClassVar[int]
    MODEL_FIELD_NUMBER: _ClassVar[int]
    NO_PRIOR_FIELD_NUMBER: _ClassVar[int]
    PCM_FIELD_NUMBER: _ClassVar[int]
    POLYPHONIC_FIELD_NUMBER: _ClassVar[int]
    TRANSPOSE_FIELD_NUMBER: _ClassVar[int]
    a4_hz: float
    audio: bytes
    families: _containers.RepeatedScalarFieldContainer[str]
    gate_db: float
    highest_note: int
    include_bends: bool
    include_midi: bool
    instruments: _containers.RepeatedScalarFieldContainer[str]
    lowest_note: int
    model: str
    no_prior: bool
    pcm: _audio_pb2.RawPcm
    polyphonic: bool
    transpose: int
    def __init__(self, audio: _Optional[bytes] = ..., pcm: _Optional[_Union[_audio_pb2.RawPcm, _Mapping]] = ..., model: _Optional[str] = ..., a4_hz: _Optional[float] = ..., families: _Optional[_Iterable[str]] = ..., lowest_note: _Optional[int] = ..., highest_note: _Optional[int] = ..., gate_db: _Optional[float] = ..., include_bends: bool = ..., instruments: _Optional[_Iterable[str]] = ..., no_prior: bool = ..., polyphonic: bool = ..., transpose: _Optional[int] = ..., include_midi: bool = ...) -> None: ...

class TranscribeResponse(_message.Message):
    __slots__ = ["a4_hz", "audio", "family", "instrument", "key", "midi", "midi_program", "model", "notes", "parts", "tempo", "warnings"]
    A4_HZ_FIELD_NUMBER: _ClassVar[int]
    AUDIO_FIELD_NUMBER: _ClassVar[int]
    FAMILY_FIELD_NUMBER: _ClassVar[int]
    INSTRUMENT_FIELD_NUMBER: _ClassVar[int]
    KEY_FIELD_NUMBER: _ClassVar[int]
    MIDI_FIELD_NUMBER: _ClassVar[int]
    MIDI_PROGRAM_FIELD_NUMBER: _ClassVar[int]
    MODEL_FIELD_NUMBER: _ClassVar[int]
    NOTES_FIELD_NUMBER: _ClassVar[int]
    PARTS_FIELD_NUMBER: _ClassVar[int]
    TEMPO_FIELD_NUMBER: _ClassVar[int]
    WARNINGS_FIELD_NUMBER: _ClassVar[int]
    a4_hz: float
    audio: _audio_pb2.AudioInfo
    family: _classifier_pb2.Family
    instrument: _classifier_pb2.Instrument
    key: _classifier_pb2.Key
    midi: bytes
    midi_program: int
    model: str
    notes: _containers.RepeatedCompositeFieldContainer[TranscribedNote]
    parts: _containers.RepeatedCompositeFieldContainer[_classifier_pb2.Part]
    tempo: _classifier_pb2.Tempo
    warnings: _containers.RepeatedScalarFieldContainer[str]
    def __init__(self, notes: _Optional[_Iterable[_Union[TranscribedNote, _Mapping]]] = ..., family: _Optional[_Union[_classifier_pb2.Family, _Mapping]] = ..., warnings: _Optional[_Iterable[str]] = ..., audio: _Optional[_Union[_audio_pb2.AudioInfo, _Mapping]] = ..., model: _Optional[str] = ..., instrument: _Optional[_Union[_classifier_pb2.Instrument, _Mapping]] = ..., a4_hz: _Optional[float] = ..., tempo: _Optional[_Union[_classifier_pb2.Tempo, _Mapping]] = ..., key: _Optional[_Union[_classifier_pb2.Key, _Mapping]] = ..., midi_program: _Optional[int] = ..., parts: _Optional[_Iterable[_Union[_classifier_pb2.Part, _Mapping]]] = ..., midi: _Optional[bytes] = ...) -> None: ...

class TranscribedNote(_message.Message):
    __slots__ = ["bend_cents", "end_s", "family", "instrument", "level_db", "note", "part", "start_s"]
    BEND_CENTS_FIELD_NUMBER: _ClassVar[int]
    END_S_FIELD_NUMBER: _ClassVar[int]
    FAMILY_FIELD_NUMBER: _ClassVar[int]
    INSTRUMENT_FIELD_NUMBER: _ClassVar[int]
    LEVEL_DB_FIELD_NUMBER: _ClassVar[int]
    NOTE_FIELD_NUMBER: _ClassVar[int]
    PART_FIELD_NUMBER: _ClassVar[int]
    START_S_FIELD_NUMBER: _ClassVar[int]
    bend_cents: _containers.RepeatedScalarFieldContainer[int]
    end_s: float
    family: _classifier_pb2.Family
    instrument: _classifier_pb2.Instrument
    level_db: float
    note: _classifier_pb2.Note
    part: int
    start_s: float
    def __init__(self, start_s: _Optional[float] = ..., end_s: _Optional[float] = ..., note: _Optional[_Union[_classifier_pb2.Note, _Mapping]] = ..., family: _Optional[_Union[_classifier_pb2.Family, _Mapping]] = ..., level_db: _Optional[float] = ..., instrument: _Optional[_Union[_classifier_pb2.Instrument, _Mapping]] = ..., bend_cents: _Optional[_Iterable[int]] = ..., part: _Optional[int] = ...) -> None: ...
