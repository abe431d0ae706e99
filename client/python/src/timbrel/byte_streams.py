"""Live audio that comes as bytes: a WAV file, perhaps from a pipe, or bare samples."""

import array
import itertools
import math
import struct
from collections.abc import Iterable, Iterator
from typing import Any

from timbrel.v1 import audio_pb2
from timbrel.v1.audio_pb2 import RawPcm

LARGEST_PIECE_BYTES = 1 << 16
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
_BARE_ENCODINGS = {
    "uint8": audio_pb2.PCM_ENCODING_U8,
    "int16": audio_pb2.PCM_ENCODING_S16LE,
    "int24": audio_pb2.PCM_ENCODING_S24LE,
    "int32": audio_pb2.PCM_ENCODING_S32LE,
    "float32": audio_pb2.PCM_ENCODING_F32LE,
}
_WAV_MAGICS = (b"RIFF", b"RF64")
_OTHER_MAGICS = (b"fLaC", b"OggS", b"FORM", b"caff", b"RIFX", b"ID3\3", b"ID3\4")
_WRONG_FORMAT = (
    "listen takes a WAV file of integers or 32-bit floats, or samples with their rate; "
    "transcribe takes any file"
)


def blocks_of(file: Any) -> Iterator[bytes]:
    """An open file's bytes as they arrive. A plain read waits until it is full, so it is small."""
    read, most = (
        (file.read1, LARGEST_PIECE_BYTES)
        if hasattr(file, "read1")
        else (file.read, _LIVE_READ_BYTES)
    )
    while block := read(most):
        yield block


class _Reader:
    """Takes any number of bytes from blocks of any sizes."""

    def __init__(self, blocks: Iterable[bytes]) -> None:
        self._blocks = iter(blocks)
        self._left = b""

    def pieces(self, size: float = math.inf) -> Iterator[bytes]:
        while size > 0 and (block := self._left or next(self._blocks, None)) is not None:
            end = int(min(size, len(block)))
            self._left, size = block[end:], size - end
            yield block[:end]

    def take(self, size: int) -> bytes:
        return b"".join(self.pieces(size))


def _wav_pieces(reader: _Reader) -> Iterator[RawPcm]:
    """Python's own reader takes no extensible header or floats, and cannot follow a pipe."""
    layout = b""
    while len(head := reader.take(8)) == 8 and head[:4] != b"data":
        size = int.from_bytes(head[4:], "little")
        content = reader.take(size + size % 2)
        layout = content if head[:4] == b"fmt " else layout
    tag, channels, rate, bits, inner_tag = struct.unpack_from("<HHI6xH8xH", layout + bytes(26))
    encoding = _WAV_ENCODINGS.get((inner_tag if tag == _WAV_EXTENSIBLE else tag, bits))
    if encoding is None:
        raise ValueError(_WRONG_FORMAT)
    # A recorder that writes to a pipe leaves the size at 0, or makes it huge.
    size = int.from_bytes(head[4:], "little")
    for block in reader.pieces(size if 0 < size < _LEAST_OPEN_SIZE else math.inf):
        yield RawPcm(data=block, sample_rate_hz=rate, channels=channels, encoding=encoding)


def _are_floats(block: bytes) -> bool:
    """Pairs of 16-bit samples, read as floats, are nearly always huge or vanishingly small."""
    least_values, faintest = 32, 1e-12
    values = [x for x in array.array("f", block[: min(len(block), 4096) // 4 * 4]) if x]
    return (
        len(values) >= least_values
        and all(faintest < abs(x) <= 1 for x in values)
        and min(values) < 0 < max(values)
    )


def pieces_of_bytes(
    blocks: Iterable[bytes], rate: int | None, channels: int | None, dtype: str | None
) -> Iterator[RawPcm]:
    """A WAV file's header outweighs the arguments. Without a `dtype`, samples have 16 bits."""
    reader = _Reader(blocks)
    head = reader.take(12)
    if head[:4] in _WAV_MAGICS and head[8:] == b"WAVE":
        yield from _wav_pieces(reader)
        return
    if rate is None or head[:4] in _OTHER_MAGICS:
        raise ValueError(_WRONG_FORMAT)
    encoding = _BARE_ENCODINGS.get(dtype or "int16")
    if encoding is None:
        raise ValueError(f"dtype is one of {', '.join(_BARE_ENCODINGS)}, not {dtype}")
    rest = reader.pieces()
    for block in itertools.chain([head + next(rest, b"")], rest):
        if dtype is None and _are_floats(block):
            raise ValueError('these bytes hold 32-bit floats; pass dtype="float32"')
        yield RawPcm(
            data=block, sample_rate_hz=round(rate), channels=channels or 1, encoding=encoding
        )
