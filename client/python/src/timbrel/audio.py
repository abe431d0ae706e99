"""Turns what callers have into what requests carry.

NumPy is imported on first need, so that classifying files does not wait for it.
"""

import itertools
import numbers
import os
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Any, BinaryIO, TypeAlias, Union

from timbrel.byte_streams import LARGEST_PIECE_BYTES, blocks_of, pieces_of_bytes
from timbrel.v1 import audio_pb2
from timbrel.v1.audio_pb2 import RawPcm

if TYPE_CHECKING:
    from numpy.typing import ArrayLike

# A path; a whole file's bytes, or an open file; samples; or a pair of samples and their rate.
Audio: TypeAlias = Union[
    str, os.PathLike[str], bytes, BinaryIO, "ArrayLike", tuple["ArrayLike", int]
]

_MOST_CHANNELS = 8
_MOST_HELD_BLOCKS = 16
_MIXED_BLOCKS = "every block of a stream must have the first one's type and channels"
_INTEGER_ENCODINGS = {
    "uint8": audio_pb2.PCM_ENCODING_U8,
    "int16": audio_pb2.PCM_ENCODING_S16LE,
    "int32": audio_pb2.PCM_ENCODING_S32LE,
}


def path_of(audio: object) -> str | None:
    """The path, if `audio` is one."""
    return os.fspath(audio) if isinstance(audio, str | os.PathLike) else None


def _view(data: Any) -> memoryview | None:
    try:
        return memoryview(data)
    except TypeError:
        return None


def _is_bytes(data: Any) -> bool:
    """Whether this is a buffer that states no type of samples, as cffi's do not."""
    if hasattr(data, "dtype") or hasattr(data, "typecode"):
        return False
    return (view := _view(data)) is not None and view.itemsize == 1


def file_bytes(audio: Any) -> bytes | None:
    """The whole file, if `audio` is a path, bytes or an open file."""
    if (path := path_of(audio)) is not None:
        return Path(path).read_bytes()
    if _is_bytes(audio):
        return bytes(audio)
    return bytes(audio.read()) if hasattr(audio, "read") else None


def _with_rate(audio: Any, rate: int | None) -> tuple[Any, int | None]:
    if isinstance(audio, tuple) and len(audio) == 2 and isinstance(audio[1], numbers.Number):
        return audio
    return audio, rate


def _pcm(samples: Any, rate: int | None, channels: int | None = None) -> RawPcm:
    """Unless `channels` is known, the shorter axis holds them: libraries disagree on the order."""
    import numpy as np

    if rate is None:
        raise ValueError("samples need their rate: pass rate=44100, or the pair (samples, 44100)")
    array = np.asarray(samples)
    if array.ndim not in (1, 2):
        raise ValueError(f"samples have one or two axes, not {array.ndim}")
    if array.ndim == 1 and channels:
        if len(array) % channels:
            raise ValueError(f"{len(array)} samples are not whole frames of {channels} channels")
        array = array.reshape(-1, channels)
    if array.ndim == 2 and array.shape[1] != (channels or min(array.shape)):
        array = array.T
    if array.dtype.kind == "f":
        data, encoding = array.astype("<f4"), audio_pb2.PCM_ENCODING_F32LE
    elif array.dtype.name in _INTEGER_ENCODINGS:
        data = array.astype(array.dtype.newbyteorder("<"))
        encoding = _INTEGER_ENCODINGS[array.dtype.name]
    else:
        raise TypeError(f"samples must be floats, int16, int32 or uint8, not {array.dtype}")
    width = array.shape[1] if array.ndim == 2 else 1
    return RawPcm(
        data=data.tobytes(), sample_rate_hz=round(rate), channels=width, encoding=encoding
    )


def source(audio: Audio, rate: int | None = None) -> dict[str, Any]:
    """The field `audio` or `pcm` of a request."""
    data = file_bytes(audio)
    return {"pcm": _pcm(*_with_rate(audio, rate))} if data is None else {"audio": data}


def _pieces_of_arrays(
    blocks: Iterator[Any], rate: int | None, channels: int | None
) -> Iterator[RawPcm]:
    """A block of few frames does not show which axis holds the channels, so it waits for more."""
    import numpy as np

    arrays = (array for array in map(np.asarray, blocks) if array.size)
    held = []
    for array in arrays:
        held.append(array)
        if array.ndim != 2:
            break
        if channels or max(array.shape) > _MOST_CHANNELS:
            channels = channels or min(array.shape)
            break
        if len(held) == _MOST_HELD_BLOCKS:
            break
    if held and held[0].ndim == 2:
        channels = channels or held[0].shape[1]
    for array in itertools.chain(held, arrays):
        yield _pcm(array, rate, channels)


def _pieces(
    audio: Any, rate: int | None, channels: int | None, dtype: str | None
) -> Iterator[RawPcm]:
    if (path := path_of(audio)) is not None:
        with Path(path).open("rb") as file:
            yield from pieces_of_bytes(blocks_of(file), None, None, None)
        return
    if hasattr(audio, "read"):
        audio = blocks_of(audio)
    elif hasattr(audio, "__array__") or _view(audio) is not None:
        audio = [audio]
    rest = iter(audio)
    if (first := next(rest, None)) is None:
        return
    blocks = itertools.chain([first], rest)
    if isinstance(first, RawPcm):
        yield from blocks
    elif _is_bytes(first):
        yield from pieces_of_bytes(map(_bytes_of_block, blocks), rate, channels, dtype)
    else:
        yield from _pieces_of_arrays(blocks, rate, channels)


def _bytes_of_block(block: Any) -> bytes:
    if not _is_bytes(block):
        raise ValueError(_MIXED_BLOCKS)
    return bytes(block)


def live_pieces(
    audio: Audio | Iterable[Audio],
    rate: int | None,
    channels: int | None,
    dtype: str | None = None,
) -> Iterator[RawPcm]:
    """A stream's pieces, all of one format."""
    first = None
    for pcm in _pieces(*_with_rate(audio, rate), channels, dtype):
        first = first or (pcm.channels, pcm.encoding)
        if (pcm.channels, pcm.encoding) != first:
            raise ValueError(_MIXED_BLOCKS)
        samples = pcm.data
        for start in range(0, len(samples), LARGEST_PIECE_BYTES):
            yield RawPcm(
                data=samples[start : start + LARGEST_PIECE_BYTES],
                sample_rate_hz=pcm.sample_rate_hz,
                channels=pcm.channels,
                encoding=pcm.encoding,
            )
