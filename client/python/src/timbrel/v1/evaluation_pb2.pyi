from google.protobuf.internal import containers as _containers
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from typing import ClassVar as _ClassVar, Iterable as _Iterable, Mapping as _Mapping, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor

class ClassScore(_message.Message):
    __slots__ = ["answers", "label", "num_clips", "recall"]
    ANSWERS_FIELD_NUMBER: _ClassVar[int]
    LABEL_FIELD_NUMBER: _ClassVar[int]
    NUM_CLIPS_FIELD_NUMBER: _ClassVar[int]
    RECALL_FIELD_NUMBER: _ClassVar[int]
    answers: _containers.RepeatedScalarFieldContainer[int]
    label: str
    num_clips: int
    recall: float
    def __init__(self, label: _Optional[str] = ..., num_clips: _Optional[int] = ..., recall: _Optional[float] = ..., answers: _Optional[_Iterable[int]] = ...) -> None: ...

class Comparison(_message.Message):
    __slots__ = ["only_first_right", "only_second_right", "p_value"]
    ONLY_FIRST_RIGHT_FIELD_NUMBER: _ClassVar[int]
    ONLY_SECOND_RIGHT_FIELD_NUMBER: _ClassVar[int]
    P_VALUE_FIELD_NUMBER: _ClassVar[int]
    only_first_right: int
    only_second_right: int
    p_value: float
    def __init__(self, only_first_right: _Optional[int] = ..., only_second_right: _Optional[int] = ..., p_value: _Optional[float] = ...) -> None: ...

class Evaluation(_message.Message):
    __slots__ = ["comparisons", "method", "sets", "warnings"]
    COMPARISONS_FIELD_NUMBER: _ClassVar[int]
    METHOD_FIELD_NUMBER: _ClassVar[int]
    SETS_FIELD_NUMBER: _ClassVar[int]
    WARNINGS_FIELD_NUMBER: _ClassVar[int]
    comparisons: _containers.RepeatedCompositeFieldContainer[Comparison]
    method: str
    sets: _containers.RepeatedCompositeFieldContainer[Scores]
    warnings: _containers.RepeatedScalarFieldContainer[str]
    def __init__(self, method: _Optional[str] = ..., warnings: _Optional[_Iterable[str]] = ..., sets: _Optional[_Iterable[_Union[Scores, _Mapping]]] = ..., comparisons: _Optional[_Iterable[_Union[Comparison, _Mapping]]] = ...) -> None: ...

class FoldScore(_message.Message):
    __slots__ = ["accuracy", "fold", "num_clips"]
    ACCURACY_FIELD_NUMBER: _ClassVar[int]
    FOLD_FIELD_NUMBER: _ClassVar[int]
    NUM_CLIPS_FIELD_NUMBER: _ClassVar[int]
    accuracy: float
    fold: str
    num_clips: int
    def __init__(self, fold: _Optional[str] = ..., num_clips: _Optional[int] = ..., accuracy: _Optional[float] = ...) -> None: ...

class Mistake(_message.Message):
    __slots__ = ["answer", "confidence", "path", "truth"]
    ANSWER_FIELD_NUMBER: _ClassVar[int]
    CONFIDENCE_FIELD_NUMBER: _ClassVar[int]
    PATH_FIELD_NUMBER: _ClassVar[int]
    TRUTH_FIELD_NUMBER: _ClassVar[int]
    answer: str
    confidence: float
    path: str
    truth: str
    def __init__(self, path: _Optional[str] = ..., truth: _Optional[str] = ..., answer: _Optional[str] = ..., confidence: _Optional[float] = ...) -> None: ...

class NoteScores(_message.Message):
    __slots__ = ["accuracy", "calibration_error", "num_clips", "num_unpitched", "octave_errors", "unpitched_without_note", "without_note", "worst"]
    ACCURACY_FIELD_NUMBER: _ClassVar[int]
    CALIBRATION_ERROR_FIELD_NUMBER: _ClassVar[int]
    NUM_CLIPS_FIELD_NUMBER: _ClassVar[int]
    NUM_UNPITCHED_FIELD_NUMBER: _ClassVar[int]
    OCTAVE_ERRORS_FIELD_NUMBER: _ClassVar[int]
    UNPITCHED_WITHOUT_NOTE_FIELD_NUMBER: _ClassVar[int]
    WITHOUT_NOTE_FIELD_NUMBER: _ClassVar[int]
    WORST_FIELD_NUMBER: _ClassVar[int]
    accuracy: float
    calibration_error: float
    num_clips: int
    num_unpitched: int
    octave_errors: int
    unpitched_without_note: int
    without_note: int
    worst: _containers.RepeatedCompositeFieldContainer[Mistake]
    def __init__(self, num_clips: _Optional[int] = ..., accuracy: _Optional[float] = ..., octave_errors: _Optional[int] = ..., without_note: _Optional[int] = ..., calibration_error: _Optional[float] = ..., num_unpitched: _Optional[int] = ..., unpitched_without_note: _Optional[int] = ..., worst: _Optional[_Iterable[_Union[Mistake, _Mapping]]] = ...) -> None: ...

class Scores(_message.Message):
    __slots__ = ["accuracy", "calibration_error", "certain_accuracy", "certain_share", "classes", "folds", "instrument", "labels_are_families", "mean_recall", "model", "name", "note", "num_clips", "num_labels", "top3_accuracy", "worst"]
    ACCURACY_FIELD_NUMBER: _ClassVar[int]
    CALIBRATION_ERROR_FIELD_NUMBER: _ClassVar[int]
    CERTAIN_ACCURACY_FIELD_NUMBER: _ClassVar[int]
    CERTAIN_SHARE_FIELD_NUMBER: _ClassVar[int]
    CLASSES_FIELD_NUMBER: _ClassVar[int]
    FOLDS_FIELD_NUMBER: _ClassVar[int]
    INSTRUMENT_FIELD_NUMBER: _ClassVar[int]
    LABELS_ARE_FAMILIES_FIELD_NUMBER: _ClassVar[int]
    MEAN_RECALL_FIELD_NUMBER: _ClassVar[int]
    MODEL_FIELD_NUMBER: _ClassVar[int]
    NAME_FIELD_NUMBER: _ClassVar[int]
    NOTE_FIELD_NUMBER: _ClassVar[int]
    NUM_CLIPS_FIELD_NUMBER: _ClassVar[int]
    NUM_LABELS_FIELD_NUMBER: _ClassVar[int]
    TOP3_ACCURACY_FIELD_NUMBER: _ClassVar[int]
    WORST_FIELD_NUMBER: _ClassVar[int]
    accuracy: float
    calibration_error: float
    certain_accuracy: float
    certain_share: float
    classes: _containers.RepeatedCompositeFieldContainer[ClassScore]
    folds: _containers.RepeatedCompositeFieldContainer[FoldScore]
    instrument: Scores
    labels_are_families: bool
    mean_recall: float
    model: str
    name: str
    note: NoteScores
    num_clips: int
    num_labels: int
    top3_accuracy: float
    worst: _containers.RepeatedCompositeFieldContainer[Mistake]
    def __init__(self, name: _Optional[str] = ..., num_clips: _Optional[int] = ..., accuracy: _Optional[float] = ..., mean_recall: _Optional[float] = ..., top3_accuracy: _Optional[float] = ..., calibration_error: _Optional[float] = ..., certain_share: _Optional[float] = ..., certain_accuracy: _Optional[float] = ..., classes: _Optional[_Iterable[_Union[ClassScore, _Mapping]]] = ..., note: _Optional[_Union[NoteScores, _Mapping]] = ..., worst: _Optional[_Iterable[_Union[Mistake, _Mapping]]] = ..., instrument: _Optional[_Union[Scores, _Mapping]] = ..., model: _Optional[str] = ..., folds: _Optional[_Iterable[_Union[FoldScore, _Mapping]]] = ..., num_labels: _Optional[int] = ..., labels_are_families: bool = ...) -> None: ...
