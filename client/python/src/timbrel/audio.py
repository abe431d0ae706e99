"""Turns what callers have into what requests carry.

NumPy is imported on first need, so that classifying files does not wait for it.
"""

import io
import math
import numbers
import os
import struct
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Any, BinaryIO, TypeAlias, Union

from timbrel.v1 import audio_pb2
from timbrel.v1.audio_pb2 import RawPcm

if TYPE_CHECKING:
    from numpy.typing import ArrayLike

# A path; a whole file's bytes, or an open file; samples; or a pair of samples and their rate.
Audio: TypeAlias = Union[
    str, os.PathLike[str], bytes, BinaryIO, "ArrayLike", tuple["ArrayLike", int]
]

_BYTES = (bytes, bytearray, memoryview)
_LARGEST_PIECE_BYTES = 1 << 16
_LIVE_READ_BYTES = 1 << 10
_LEAST_OPEN_SIZE = 0x7FFF0000
_WAV_INTEGERS, _WAV_FLOATS, _WAV_EXTENSIBLE = 1, 3, 0xFFFE
_WAV_ENCODINGS = {
    (_WAV_INTEGERS, 8): audio_pb2.PCM_ENCODING_U8,
    (_WAV_INTEGERS, 16): audio_pb2.PCM_ENCODING_S16LE,
    (_WAV_INTEGERS, 24): audio_pb2.PCM_ENCODING_S24LE,
    (_WAV_INTEGERS, 32): audio_pb2.PCM_ENCODING_S32LE,
    (_WAV_FLOATS, 32): audio_pb2.PCM_ENCODING_F32LE,
}
_INTEGER_ENCODINGS = {
    "uint8": audio_pb2.PCM_ENCODING_U8,
    "int16": audio_pb2.PCM_ENCODING_S16LE,
    "int32": audio_pb2.PCM_ENCODING_S32LE,
}


def path_of(audio: object) -> str | None:
    """The path, if `audio` is one."""
    return os.fspath(audio) if isinstance(audio, str | os.PathLike) else None


def file_bytes(audio: object) -> bytes | None:
    """The whole file, if `audio` is a path, bytes or an open file."""
    if (path := path_of(audio)) is not None:
        return Path(path).read_bytes()
    if isinstance(audio, _BYTES):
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


def _blocks(file: Any, size: float = math.inf) -> Iterator[bytes]:
    """Up to `size` bytes, as they arrive. A plain read waits until it is full, so it is small."""
    read, most = (
        (file.read1, _LARGEST_PIECE_BYTES)
        if hasattr(file, "read1")
        else (file.read, _LIVE_READ_BYTES)
    )
    while size > 0 and (block := read(int(min(size, most)))):
        size -= len(block)
        yield block


def _wav_pieces(file: Any) -> Iterator[RawPcm]:
    """Python's own reader takes no extensible header or floats, and cannot follow a pipe."""

    def take(size: int) -> bytes:
        return b"".join(_blocks(file, size))

    layout = b""
    if take(12)[:4] in (b"RIFF", b"RF64"):
        while len(head := take(8)) == 8 and head[:4] != b"data":
            size = int.from_bytes(head[4:], "little")
            content = take(size + size % 2)
            layout = content if head[:4] == b"fmt " else layout
    tag, channels, rate, bits, inner_tag = struct.unpack_from("<HHI6xH8xH", layout + bytes(26))
    encoding = _WAV_ENCODINGS.get((inner_tag if tag == _WAV_EXTENSIBLE else tag, bits))
    if encoding is None:
        raise ValueError(
            "listen takes a WAV file of integers or 32-bit floats, or samples with their rate; "
            "transcribe takes any file"
        )
    # A recorder that writes to a pipe leaves the size at 0, or makes it huge.
    size = int.from_bytes(head[4:], "little")
    for block in _blocks(file, size if 0 < size < _LEAST_OPEN_SIZE else math.inf):
        yield RawPcm(data=block, sample_rate_hz=rate, channels=channels, encoding=encoding)


def live_pieces(
    audio: Audio | Iterable[Audio], rate: int | None, channels: int | None
) -> Iterator[RawPcm]:
    """A stream's pieces, all of one format. With a rate, bytes are 16-bit samples."""
    audio, rate = _with_rate(audio, rate)
    if (path := path_of(audio)) is not None:
        with Path(path).open("rb") as file:
            yield from _wav_pieces(file)
        return
    blocks: Any = audio
    if hasattr(audio, "read"):
        blocks = _wav_pieces(audio) if rate is None else _blocks(audio)
    elif rate is None and isinstance(audio, _BYTES):
        blocks = _wav_pieces(io.BytesIO(audio))
    elif isinstance(audio, _BYTES) or hasattr(audio, "__array__"):
        blocks = [audio]
    first = None
    for block in blocks:
        if isinstance(block, RawPcm):
            pcm = block
        elif isinstance(block, _BYTES):
            pcm = RawPcm(data=bytes(block), sample_rate_hz=rate, channels=channels or 1)
        else:
            pcm = _pcm(block, rate, channels)
        channels, first = pcm.channels, first or (pcm.channels, pcm.encoding)
        if (pcm.channels, pcm.encoding) != first:
            raise ValueError("every block of a stream must have the first one's type and channels")
        samples = pcm.data
        for start in range(0, len(samples), _LARGEST_PIECE_BYTES):
            yield RawPcm(
                data=samples[start : start + _LARGEST_PIECE_BYTES],
                sample_rate_hz=pcm.sample_rate_hz,
                channels=pcm.channels,
                encoding=pcm.encoding,
            )
