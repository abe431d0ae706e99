"""Sample files, made and taken apart without Timbrel."""

import math
import struct
import subprocess
from pathlib import Path

RATE = 22050
LEADING_ID3 = b"ID3\3\0\0\0\0\0\x19TIT2\0\0\0\5\0\0\0Mine" + bytes(10)


def frames(midi, seconds=0.8, gain=0.3, lead_s=0, order="<"):
    step = 2 * math.pi * 440 * 2 ** ((midi - 69) / 12) / RATE
    values = [0] * int(RATE * lead_s) + [
        int(16000 * gain * sum(math.sin(k * step * i) / k for k in (1, 2, 3, 4)))
        for i in range(int(RATE * seconds))
    ]
    return struct.pack(f"{order}{len(values)}h", *values)


def pack(head, chunks, order="<"):
    body = b"".join(
        name + struct.pack(f"{order}I", len(data)) + data + bytes(len(data) % 2)
        for name, data in chunks
    )
    return head[:4] + struct.pack(f"{order}I", len(body) + 4) + head[4:] + body


def wav(midi, *more, order="<", **shape):
    layout = struct.pack(f"{order}HHIIHH", 1, 1, RATE, 2 * RATE, 2, 16)
    chunks = [(b"fmt ", layout), (b"data", frames(midi, order=order, **shape)), *more]
    return pack(b"RIFFWAVE" if order == "<" else b"RIFXWAVE", chunks, order)


def riff(bpm):
    """Two bars of detached eighths in A minor."""
    keys = [57, 60, 64, 60, 57, 59, 60, 62, 57, 60, 64, 65, 64, 60, 59, 57]
    step = 2 * round(RATE * 30 / bpm)
    notes = (frames(key, 20 / bpm, gain=0.3 - i % 2 / 8) for i, key in enumerate(keys))
    audio = b"".join(note.ljust(step, b"\0") for note in notes)
    return pack(b"RIFFWAVE", (chunks_of(wav(60, seconds=0)) | {b"data": audio}).items())


def make_duet(folder):
    """Writes duet.wav: six seconds of a flute's tune, all above C5, over a piano's chords."""
    examples = Path(__file__).resolve().parents[2] / "examples"
    script = f"""
        note() {{
          sox "{examples}/$1.flac" -p speed $((100 * $2))c rate 16k trim 0 $3 fade 0 $3 0.03
        }}
        line() {{
          for step in ${{@:3}}; do note $1 $step $2 > ./$step.sox; done
          sox $(printf './%s.sox ' ${{@:3}}) -p
        }}
        line flute-a5 0.5 -2 0 2 3 2 0 -2 -4 -5 -4 -2 0 > tune.sox
        line piano-c4 1 -5 -3 -5 -5 -3 -5 > low.sox
        line piano-c4 1 0 0 -1 0 0 0 > middle.sox
        line piano-c4 1 4 5 2 4 5 4 > high.sox
        sox -m tune.sox low.sox middle.sox high.sox -b 16 duet.wav
        rm ./*.sox"""
    subprocess.run(["bash", "-ec", script], cwd=folder, check=True, capture_output=True)
    return Path(folder) / "duet.wav"


def aiff(midi, *more, **shape):
    audio = frames(midi, order=">", **shape)
    layout = struct.pack(">HIHHQ", 1, len(audio) // 2, 16, 16397, RATE << 49)
    return pack(b"FORMAIFF", [(b"COMM", layout), (b"SSND", bytes(8) + audio), *more], ">")


def smpl(root, first=1000, last=9000):
    loop = struct.pack("<6I", 7, 0, first, last, 0, 0)
    return b"smpl", struct.pack("<9I", 71, 2, 45351, root, 0, 0, 0, 1, 4) + loop + b"mine"


def aiff_loop(root, first=1000, end=9001):
    markers = struct.pack(">HHI4sHI2s", 2, 1, first, b"\x02in", 2, end, b"\x01o")
    inst = struct.pack(">6bh6h", root, 0, 10, 100, 5, 90, -3, 1, 1, 2, 0, 0, 0)
    return (b"MARK", markers), (b"INST", inst)


def chunks_of(data):
    """In order. The file's own size must be right."""
    order = "<" if data[:4] == b"RIFF" else ">"
    end, at, chunks = struct.unpack_from(f"{order}I", data, 4)[0] + 8, 12, {}
    while at < end:
        size = struct.unpack_from(f"{order}I", data, at + 4)[0]
        name = data[at : at + 4]
        assert name == b"LIST" or name not in chunks
        chunks.setdefault(name, data[at + 8 : at + 8 + size])
        at += 8 + size + size % 2
    assert at == end <= len(data)
    return chunks
