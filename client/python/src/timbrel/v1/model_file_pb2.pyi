from timbrel.v1 import recipe_pb2 as _recipe_pb2
from google.protobuf.internal import containers as _containers
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from typing import ClassVar as _ClassVar, Iterable as _Iterable, Mapping as _Mapping, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor

class Atlas(_message.Message):
    __slots__ = ["landmarks", "projection"]
    LANDMARKS_FIELD_NUMBER: _ClassVar[int]
    PROJECTION_FIELD_NUMBER: _ClassVar[int]
    landmarks: _containers.RepeatedCompositeFieldContainer[ClipSet]
    projection: Projection
    def __init__(self, projection: _Optional[_Union[Projection, _Mapping]] = ..., landmarks: _Optional[_Iterable[_Union[ClipSet, _Mapping]]] = ...) -> None: ...

class Calibration(_message.Message):
    __slots__ = ["min_similarity", "near_rival", "num_answers", "threshold", "weights"]
    MIN_SIMILARITY_FIELD_NUMBER: _ClassVar[int]
    NEAR_RIVAL_FIELD_NUMBER: _ClassVar[int]
    NUM_ANSWERS_FIELD_NUMBER: _ClassVar[int]
    THRESHOLD_FIELD_NUMBER: _ClassVar[int]
    WEIGHTS_FIELD_NUMBER: _ClassVar[int]
    min_similarity: float
    near_rival: float
    num_answers: int
    threshold: float
    weights: _containers.RepeatedScalarFieldContainer[float]
    def __init__(self, weights: _Optional[_Iterable[float]] = ..., threshold: _Optional[float] = ..., num_answers: _Optional[int] = ..., min_similarity: _Optional[float] = ..., near_rival: _Optional[float] = ...) -> None: ...

class ClipSet(_message.Message):
    __slots__ = ["allows_for_crowding", "instrument", "label", "places", "threshold"]
    ALLOWS_FOR_CROWDING_FIELD_NUMBER: _ClassVar[int]
    INSTRUMENT_FIELD_NUMBER: _ClassVar[int]
    LABEL_FIELD_NUMBER: _ClassVar[int]
    PLACES_FIELD_NUMBER: _ClassVar[int]
    THRESHOLD_FIELD_NUMBER: _ClassVar[int]
    allows_for_crowding: bool
    instrument: str
    label: str
    places: _containers.RepeatedScalarFieldContainer[float]
    threshold: float
    def __init__(self, label: _Optional[str] = ..., instrument: _Optional[str] = ..., places: _Optional[_Iterable[float]] = ..., threshold: _Optional[float] = ..., allows_for_crowding: bool = ...) -> None: ...

class Familiarity(_message.Message):
    __slots__ = ["known", "network", "num_labels", "projection"]
    KNOWN_FIELD_NUMBER: _ClassVar[int]
    NETWORK_FIELD_NUMBER: _ClassVar[int]
    NUM_LABELS_FIELD_NUMBER: _ClassVar[int]
    PROJECTION_FIELD_NUMBER: _ClassVar[int]
    known: _containers.RepeatedCompositeFieldContainer[ClipSet]
    network: Network
    num_labels: int
    projection: Projection
    def __init__(self, projection: _Optional[_Union[Projection, _Mapping]] = ..., network: _Optional[_Union[Network, _Mapping]] = ..., num_labels: _Optional[int] = ..., known: _Optional[_Iterable[_Union[ClipSet, _Mapping]]] = ...) -> None: ...

class Head(_message.Message):
    __slots__ = ["calibration", "instruments", "kind_map", "labels", "network", "pooled_calibration", "projection", "provenance", "svm"]
    CALIBRATION_FIELD_NUMBER: _ClassVar[int]
    INSTRUMENTS_FIELD_NUMBER: _ClassVar[int]
    KIND_MAP_FIELD_NUMBER: _ClassVar[int]
    LABELS_FIELD_NUMBER: _ClassVar[int]
    NETWORK_FIELD_NUMBER: _ClassVar[int]
    POOLED_CALIBRATION_FIELD_NUMBER: _ClassVar[int]
    PROJECTION_FIELD_NUMBER: _ClassVar[int]
    PROVENANCE_FIELD_NUMBER: _ClassVar[int]
    SVM_FIELD_NUMBER: _ClassVar[int]
    calibration: Calibration
    instruments: Instruments
    kind_map: KindMap
    labels: _containers.RepeatedScalarFieldContainer[str]
    network: Network
    pooled_calibration: Calibration
    projection: Projection
    provenance: Provenance
    svm: SupportVectorMachine
    def __init__(self, labels: _Optional[_Iterable[str]] = ..., projection: _Optional[_Union[Projection, _Mapping]] = ..., svm: _Optional[_Union[SupportVectorMachine, _Mapping]] = ..., calibration: _Optional[_Union[Calibration, _Mapping]] = ..., kind_map: _Optional[_Union[KindMap, _Mapping]] = ..., network: _Optional[_Union[Network, _Mapping]] = ..., pooled_calibration: _Optional[_Union[Calibration, _Mapping]] = ..., instruments: _Optional[_Union[Instruments, _Mapping]] = ..., provenance: _Optional[_Union[Provenance, _Mapping]] = ...) -> None: ...

class HeldOutScores(_message.Message):
    __slots__ = ["accuracy", "confusions", "num_clips", "recalls", "split"]
    class Confusion(_message.Message):
        __slots__ = ["answer", "num_clips", "truth"]
        ANSWER_FIELD_NUMBER: _ClassVar[int]
        NUM_CLIPS_FIELD_NUMBER: _ClassVar[int]
        TRUTH_FIELD_NUMBER: _ClassVar[int]
        answer: str
        num_clips: int
        truth: str
        def __init__(self, truth: _Optional[str] = ..., answer: _Optional[str] = ..., num_clips: _Optional[int] = ...) -> None: ...
    class Recall(_message.Message):
        __slots__ = ["label", "num_clips", "recall"]
        LABEL_FIELD_NUMBER: _ClassVar[int]
        NUM_CLIPS_FIELD_NUMBER: _ClassVar[int]
        RECALL_FIELD_NUMBER: _ClassVar[int]
        label: str
        num_clips: int
        recall: float
        def __init__(self, label: _Optional[str] = ..., num_clips: _Optional[int] = ..., recall: _Optional[float] = ...) -> None: ...
    ACCURACY_FIELD_NUMBER: _ClassVar[int]
    CONFUSIONS_FIELD_NUMBER: _ClassVar[int]
    NUM_CLIPS_FIELD_NUMBER: _ClassVar[int]
    RECALLS_FIELD_NUMBER: _ClassVar[int]
    SPLIT_FIELD_NUMBER: _ClassVar[int]
    accuracy: float
    confusions: _containers.RepeatedCompositeFieldContainer[HeldOutScores.Confusion]
    num_clips: int
    recalls: _containers.RepeatedCompositeFieldContainer[HeldOutScores.Recall]
    split: str
    def __init__(self, split: _Optional[str] = ..., num_clips: _Optional[int] = ..., accuracy: _Optional[float] = ..., recalls: _Optional[_Iterable[_Union[HeldOutScores.Recall, _Mapping]]] = ..., confusions: _Optional[_Iterable[_Union[HeldOutScores.Confusion, _Mapping]]] = ...) -> None: ...

class InstrumentName(_message.Message):
    __slots__ = ["instrument", "name", "prior"]
    INSTRUMENT_FIELD_NUMBER: _ClassVar[int]
    NAME_FIELD_NUMBER: _ClassVar[int]
    PRIOR_FIELD_NUMBER: _ClassVar[int]
    instrument: str
    name: str
    prior: float
    def __init__(self, instrument: _Optional[str] = ..., name: _Optional[str] = ..., prior: _Optional[float] = ...) -> None: ...

class Instruments(_message.Message):
    __slots__ = ["calibration", "label_of_score", "name_of_score", "names", "pooled_calibration", "prior", "renamed"]
    CALIBRATION_FIELD_NUMBER: _ClassVar[int]
    LABEL_OF_SCORE_FIELD_NUMBER: _ClassVar[int]
    NAMES_FIELD_NUMBER: _ClassVar[int]
    NAME_OF_SCORE_FIELD_NUMBER: _ClassVar[int]
    POOLED_CALIBRATION_FIELD_NUMBER: _ClassVar[int]
    PRIOR_FIELD_NUMBER: _ClassVar[int]
    RENAMED_FIELD_NUMBER: _ClassVar[int]
    calibration: Calibration
    label_of_score: _containers.RepeatedScalarFieldContainer[int]
    name_of_score: _containers.RepeatedScalarFieldContainer[int]
    names: _containers.RepeatedScalarFieldContainer[str]
    pooled_calibration: Calibration
    prior: _containers.RepeatedScalarFieldContainer[float]
    renamed: _containers.RepeatedCompositeFieldContainer[InstrumentName]
    def __init__(self, names: _Optional[_Iterable[str]] = ..., label_of_score: _Optional[_Iterable[int]] = ..., name_of_score: _Optional[_Iterable[int]] = ..., calibration: _Optional[_Union[Calibration, _Mapping]] = ..., pooled_calibration: _Optional[_Union[Calibration, _Mapping]] = ..., renamed: _Optional[_Iterable[_Union[InstrumentName, _Mapping]]] = ..., prior: _Optional[_Iterable[float]] = ...) -> None: ...

class KindMap(_message.Message):
    __slots__ = ["centres", "dimensions", "gamma", "length_offset", "num_kinds", "totals", "weights"]
    CENTRES_FIELD_NUMBER: _ClassVar[int]
    DIMENSIONS_FIELD_NUMBER: _ClassVar[int]
    GAMMA_FIELD_NUMBER: _ClassVar[int]
    LENGTH_OFFSET_FIELD_NUMBER: _ClassVar[int]
    NUM_KINDS_FIELD_NUMBER: _ClassVar[int]
    TOTALS_FIELD_NUMBER: _ClassVar[int]
    WEIGHTS_FIELD_NUMBER: _ClassVar[int]
    centres: _containers.RepeatedScalarFieldContainer[float]
    dimensions: int
    gamma: float
    length_offset: float
    num_kinds: int
    totals: _containers.RepeatedScalarFieldContainer[float]
    weights: _containers.RepeatedScalarFieldContainer[float]
    def __init__(self, dimensions: _Optional[int] = ..., gamma: _Optional[float] = ..., centres: _Optional[_Iterable[float]] = ..., num_kinds: _Optional[int] = ..., weights: _Optional[_Iterable[float]] = ..., totals: _Optional[_Iterable[float]] = ..., length_offset: _Optional[float] = ...) -> None: ...

class ModelFile(_message.Message):
    __slots__ = ["atlas", "bark_note", "content", "content_with_cues", "familiarity", "family", "feature_version", "lessons", "pitch", "provenance", "recipe"]
    ATLAS_FIELD_NUMBER: _ClassVar[int]
    BARK_NOTE_FIELD_NUMBER: _ClassVar[int]
    CONTENT_FIELD_NUMBER: _ClassVar[int]
    CONTENT_WITH_CUES_FIELD_NUMBER: _ClassVar[int]
    FAMILIARITY_FIELD_NUMBER: _ClassVar[int]
    FAMILY_FIELD_NUMBER: _ClassVar[int]
    FEATURE_VERSION_FIELD_NUMBER: _ClassVar[int]
    LESSONS_FIELD_NUMBER: _ClassVar[int]
    PITCH_FIELD_NUMBER: _ClassVar[int]
    PROVENANCE_FIELD_NUMBER: _ClassVar[int]
    RECIPE_FIELD_NUMBER: _ClassVar[int]
    atlas: Atlas
    bark_note: Head
    content: Head
    content_with_cues: Head
    familiarity: Familiarity
    family: Head
    feature_version: int
    lessons: _containers.RepeatedCompositeFieldContainer[ClipSet]
    pitch: PitchModel
    provenance: Provenance
    recipe: _recipe_pb2.Recipe
    def __init__(self, feature_version: _Optional[int] = ..., recipe: _Optional[_Union[_recipe_pb2.Recipe, _Mapping]] = ..., family: _Optional[_Union[Head, _Mapping]] = ..., pitch: _Optional[_Union[PitchModel, _Mapping]] = ..., bark_note: _Optional[_Union[Head, _Mapping]] = ..., provenance: _Optional[_Union[Provenance, _Mapping]] = ..., atlas: _Optional[_Union[Atlas, _Mapping]] = ..., familiarity: _Optional[_Union[Familiarity, _Mapping]] = ..., lessons: _Optional[_Iterable[_Union[ClipSet, _Mapping]]] = ..., content: _Optional[_Union[Head, _Mapping]] = ..., content_with_cues: _Optional[_Union[Head, _Mapping]] = ...) -> None: ...

class Network(_message.Message):
    __slots__ = ["members", "prototypes", "takes_magnitudes", "totals"]
    class Layer(_message.Message):
        __slots__ = ["biases", "weights"]
        BIASES_FIELD_NUMBER: _ClassVar[int]
        WEIGHTS_FIELD_NUMBER: _ClassVar[int]
        biases: _containers.RepeatedScalarFieldContainer[float]
        weights: _containers.RepeatedScalarFieldContainer[float]
        def __init__(self, weights: _Optional[_Iterable[float]] = ..., biases: _Optional[_Iterable[float]] = ...) -> None: ...
    class Member(_message.Message):
        __slots__ = ["hidden", "middle", "output"]
        HIDDEN_FIELD_NUMBER: _ClassVar[int]
        MIDDLE_FIELD_NUMBER: _ClassVar[int]
        OUTPUT_FIELD_NUMBER: _ClassVar[int]
        hidden: Network.Layer
        middle: _containers.RepeatedCompositeFieldContainer[Network.Layer]
        output: Network.Layer
        def __init__(self, hidden: _Optional[_Union[Network.Layer, _Mapping]] = ..., output: _Optional[_Union[Network.Layer, _Mapping]] = ..., middle: _Optional[_Iterable[_Union[Network.Layer, _Mapping]]] = ...) -> None: ...
    MEMBERS_FIELD_NUMBER: _ClassVar[int]
    PROTOTYPES_FIELD_NUMBER: _ClassVar[int]
    TAKES_MAGNITUDES_FIELD_NUMBER: _ClassVar[int]
    TOTALS_FIELD_NUMBER: _ClassVar[int]
    members: _containers.RepeatedCompositeFieldContainer[Network.Member]
    prototypes: _containers.RepeatedScalarFieldContainer[float]
    takes_magnitudes: bool
    totals: _containers.RepeatedScalarFieldContainer[float]
    def __init__(self, members: _Optional[_Iterable[_Union[Network.Member, _Mapping]]] = ..., totals: _Optional[_Iterable[float]] = ..., prototypes: _Optional[_Iterable[float]] = ..., takes_magnitudes: bool = ...) -> None: ...

class PairMachine(_message.Message):
    __slots__ = ["coefficients", "indices", "rho"]
    COEFFICIENTS_FIELD_NUMBER: _ClassVar[int]
    INDICES_FIELD_NUMBER: _ClassVar[int]
    RHO_FIELD_NUMBER: _ClassVar[int]
    coefficients: _containers.RepeatedScalarFieldContainer[float]
    indices: _containers.RepeatedScalarFieldContainer[int]
    rho: float
    def __init__(self, indices: _Optional[_Iterable[int]] = ..., coefficients: _Optional[_Iterable[float]] = ..., rho: _Optional[float] = ...) -> None: ...

class PitchModel(_message.Message):
    __slots__ = ["head", "nature"]
    HEAD_FIELD_NUMBER: _ClassVar[int]
    NATURE_FIELD_NUMBER: _ClassVar[int]
    head: Head
    nature: Head
    def __init__(self, head: _Optional[_Union[Head, _Mapping]] = ..., nature: _Optional[_Union[Head, _Mapping]] = ...) -> None: ...

class Projection(_message.Message):
    __slots__ = ["limit", "matrix", "mean", "scale"]
    LIMIT_FIELD_NUMBER: _ClassVar[int]
    MATRIX_FIELD_NUMBER: _ClassVar[int]
    MEAN_FIELD_NUMBER: _ClassVar[int]
    SCALE_FIELD_NUMBER: _ClassVar[int]
    limit: float
    matrix: _containers.RepeatedScalarFieldContainer[float]
    mean: _containers.RepeatedScalarFieldContainer[float]
    scale: _containers.RepeatedScalarFieldContainer[float]
    def __init__(self, mean: _Optional[_Iterable[float]] = ..., scale: _Optional[_Iterable[float]] = ..., limit: _Optional[float] = ..., matrix: _Optional[_Iterable[float]] = ...) -> None: ...

class Provenance(_message.Message):
    __slots__ = ["bounded_pairs", "data_hash", "date", "description", "flags", "held_out", "num_clips", "num_fitted_vectors", "num_taught_clips", "num_vectors", "seed", "timbrel_version"]
    BOUNDED_PAIRS_FIELD_NUMBER: _ClassVar[int]
    DATA_HASH_FIELD_NUMBER: _ClassVar[int]
    DATE_FIELD_NUMBER: _ClassVar[int]
    DESCRIPTION_FIELD_NUMBER: _ClassVar[int]
    FLAGS_FIELD_NUMBER: _ClassVar[int]
    HELD_OUT_FIELD_NUMBER: _ClassVar[int]
    NUM_CLIPS_FIELD_NUMBER: _ClassVar[int]
    NUM_FITTED_VECTORS_FIELD_NUMBER: _ClassVar[int]
    NUM_TAUGHT_CLIPS_FIELD_NUMBER: _ClassVar[int]
    NUM_VECTORS_FIELD_NUMBER: _ClassVar[int]
    SEED_FIELD_NUMBER: _ClassVar[int]
    TIMBREL_VERSION_FIELD_NUMBER: _ClassVar[int]
    bounded_pairs: int
    data_hash: str
    date: str
    description: str
    flags: str
    held_out: HeldOutScores
    num_clips: int
    num_fitted_vectors: int
    num_taught_clips: int
    num_vectors: int
    seed: int
    timbrel_version: str
    def __init__(self, timbrel_version: _Optional[str] = ..., description: _Optional[str] = ..., num_clips: _Optional[int] = ..., num_vectors: _Optional[int] = ..., seed: _Optional[int] = ..., bounded_pairs: _Optional[int] = ..., num_fitted_vectors: _Optional[int] = ..., num_taught_clips: _Optional[int] = ..., date: _Optional[str] = ..., flags: _Optional[str] = ..., data_hash: _Optional[str] = ..., held_out: _Optional[_Union[HeldOutScores, _Mapping]] = ...) -> None: ...

class SupportVectorMachine(_message.Message):
    __slots__ = ["class_sizes", "dimensions", "gamma", "machines", "support_vectors"]
    CLASS_SIZES_FIELD_NUMBER: _ClassVar[int]
    DIMENSIONS_FIELD_NUMBER: _ClassVar[int]
    GAMMA_FIELD_NUMBER: _ClassVar[int]
    MACHINES_FIELD_NUMBER: _ClassVar[int]
    SUPPORT_VECTORS_FIELD_NUMBER: _ClassVar[int]
    class_sizes: _containers.RepeatedScalarFieldContainer[int]
    dimensions: int
    gamma: float
    machines: _containers.RepeatedCompositeFieldContainer[PairMachine]
    support_vectors: _containers.RepeatedScalarFieldContainer[float]
    def __init__(self, gamma: _Optional[float] = ..., dimensions: _Optional[int] = ..., support_vectors: _Optional[_Iterable[float]] = ..., class_sizes: _Optional[_Iterable[int]] = ..., machines: _Optional[_Iterable[_Union[PairMachine, _Mapping]]] = ...) -> None: ...
