from google.protobuf.internal import containers as _containers
from google.protobuf.internal import enum_type_wrapper as _enum_type_wrapper
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from typing import ClassVar as _ClassVar, Iterable as _Iterable, Mapping as _Mapping, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor
VOTE_DISTANCE_WEIGHTED: Vote
VOTE_PLAIN: Vote
VOTE_UNSPECIFIED: Vote

class BarkParameters(_message.Message):
    __slots__ = ["frequency_resolution_hz", "time_resolution_s", "time_slots"]
    FREQUENCY_RESOLUTION_HZ_FIELD_NUMBER: _ClassVar[int]
    TIME_RESOLUTION_S_FIELD_NUMBER: _ClassVar[int]
    TIME_SLOTS_FIELD_NUMBER: _ClassVar[int]
    frequency_resolution_hz: float
    time_resolution_s: float
    time_slots: int
    def __init__(self, frequency_resolution_hz: _Optional[float] = ..., time_resolution_s: _Optional[float] = ..., time_slots: _Optional[int] = ...) -> None: ...

class Recipe(_message.Message):
    __slots__ = ["bark_family", "bark_note", "c", "features", "gamma", "gesture", "kind_map_centres", "name", "network_middle_width", "network_takes_magnitudes", "network_width", "projection_size", "shrinkage", "vote", "window_ends_s"]
    BARK_FAMILY_FIELD_NUMBER: _ClassVar[int]
    BARK_NOTE_FIELD_NUMBER: _ClassVar[int]
    C_FIELD_NUMBER: _ClassVar[int]
    FEATURES_FIELD_NUMBER: _ClassVar[int]
    GAMMA_FIELD_NUMBER: _ClassVar[int]
    GESTURE_FIELD_NUMBER: _ClassVar[int]
    KIND_MAP_CENTRES_FIELD_NUMBER: _ClassVar[int]
    NAME_FIELD_NUMBER: _ClassVar[int]
    NETWORK_MIDDLE_WIDTH_FIELD_NUMBER: _ClassVar[int]
    NETWORK_TAKES_MAGNITUDES_FIELD_NUMBER: _ClassVar[int]
    NETWORK_WIDTH_FIELD_NUMBER: _ClassVar[int]
    PROJECTION_SIZE_FIELD_NUMBER: _ClassVar[int]
    SHRINKAGE_FIELD_NUMBER: _ClassVar[int]
    VOTE_FIELD_NUMBER: _ClassVar[int]
    WINDOW_ENDS_S_FIELD_NUMBER: _ClassVar[int]
    bark_family: BarkParameters
    bark_note: BarkParameters
    c: float
    features: _containers.RepeatedScalarFieldContainer[str]
    gamma: float
    gesture: bool
    kind_map_centres: int
    name: str
    network_middle_width: int
    network_takes_magnitudes: bool
    network_width: int
    projection_size: int
    shrinkage: float
    vote: Vote
    window_ends_s: _containers.RepeatedScalarFieldContainer[float]
    def __init__(self, name: _Optional[str] = ..., features: _Optional[_Iterable[str]] = ..., window_ends_s: _Optional[_Iterable[float]] = ..., bark_family: _Optional[_Union[BarkParameters, _Mapping]] = ..., bark_note: _Optional[_Union[BarkParameters, _Mapping]] = ..., vote: _Optional[_Union[Vote, str]] = ..., c: _Optional[float] = ..., gamma: _Optional[float] = ..., projection_size: _Optional[int] = ..., shrinkage: _Optional[float] = ..., kind_map_centres: _Optional[int] = ..., network_width: _Optional[int] = ..., network_middle_width: _Optional[int] = ..., network_takes_magnitudes: bool = ..., gesture: bool = ...) -> None: ...

class Vote(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = []
