"""Plays an instrument of `timbrel sfz` in sfizz."""

import subprocess
import sys
from pathlib import Path

import numpy as np
import pysfizz
import pytest

sys.path.append(str(Path(__file__).resolve().parents[1] / "clients"))
from samples import LEADING_ID3, chunks_of, pack, smpl, wav  # noqa: E402

RATE = 48000
TAKES = {
    "low tune=99.wav": wav(45.3, lead_s=0.7),
    "Flöte C#4 (1), Bob's & [2].wav": wav(52.6, gain=0.05),
    "take #2 <region> key=60.wav": wav(53.2, gain=0.5),
    "$high.wav": wav(63.75, smpl(0, 2000, 2000 + 4093), seconds=0.4),
}


@pytest.fixture(scope="module")
def synth(tmp_path_factory):
    folder = tmp_path_factory.mktemp("takes")
    for name, data in TAKES.items():
        (folder / name).write_bytes(data)
    return instrument_of(folder)


def pitch_of(sound):
    start = sound[: int(0.3 * RATE)]
    hz = np.abs(np.fft.rfft(start * np.hanning(len(start)), 20 * RATE)).argmax() / 20
    return 69 + 12 * np.log2(hz / 440)


def play(synth, key, velocity, seconds=0.3):
    return np.asarray(synth.render_note(key, velocity, seconds, seconds + 0.5))[0]


@pytest.mark.parametrize("velocity", [40, 120])
def test_every_key_sounds_at_once_and_in_tune(synth, velocity):
    for key in range(39, 71):
        sound = play(synth, key, velocity)[: int(0.3 * RATE)]
        assert np.abs(sound[: RATE // 30]).max() > 0.5 * np.abs(sound).max() > 0, key
        assert pitch_of(sound) == pytest.approx(key, abs=0.08)


def test_a_loop_holds_the_note_and_a_layer_is_louder(synth):
    assert np.abs(play(synth, 64, 127, seconds=2)[int(1.8 * RATE) :]).max() > 0.01
    assert np.abs(play(synth, 53, 64)).max() > 2 * np.abs(play(synth, 53, 63)).max()


def instrument_of(folder):
    subprocess.run(["timbrel", "sfz", folder, "--out", folder / "a.sfz"], check=True)
    synth = pysfizz.Synth(sample_rate=RATE)
    assert synth.load_sfz_file(str(folder / "a.sfz"))
    return synth


@pytest.mark.parametrize(
    "encoding",
    [
        "-ac 4 a.wav",
        "-ac 6 a.flac",
        "-ar 8000 -c:a gsm_ms a.wav",
        "-c:a adpcm_ima_qt a.aiff",
        "-c:a pcm_s16le a.aiff",
        "-c:a pcm_s24be a.aiff",
        "-c:a pcm_f64le a.wav",
        "-c:a pcm_u8 a.wav",
        "-rf64 always a.wav",
        "-sample_fmt s32 a.flac",
        "a.m4a",
        "a.opus",
        "a.ogg",
        "a.mp3",
        "led.wav",
        "led.flac",
    ],
)
def test_every_format_sounds_at_its_pitch(tmp_path, encoding):
    command = ["ffmpeg", "-v", "error", "-i", "-", *encoding.split()]
    subprocess.run(command, input=wav(57), cwd=tmp_path, check=True)
    for path in tmp_path.glob("led.*"):
        path.write_bytes(LEADING_ID3 + path.read_bytes())
    assert pitch_of(play(instrument_of(tmp_path), 59, 100)) == pytest.approx(59, abs=0.08)


@pytest.mark.parametrize("name", ["piped.flac", "delayed.mp3", "reversed.wav"])
def test_an_odd_file_starts_on_time(tmp_path, name):
    take = wav(57, lead_s=0.2)
    if name == "reversed.wav":
        (tmp_path / name).write_bytes(pack(b"RIFFWAVE", reversed(chunks_of(take).items())))
    else:
        output = f"-f flac - | cat > {name}" if name == "piped.flac" else name
        subprocess.run(f"ffmpeg -i - {output}", shell=True, input=take, cwd=tmp_path, check=True)
    sound = np.abs(play(instrument_of(tmp_path), 57, 100))
    assert 0 < np.argmax(sound > 0.3 * sound.max()) < 0.025 * RATE


def test_one_of_over_a_hundred_round_robins_sounds_at_a_time(tmp_path):
    take, peaks = wav(57, seconds=0.4), []
    for count in 100, 130:
        for number in range(count):
            (tmp_path / f"{number}.wav").write_bytes(take)
        synth = instrument_of(tmp_path)
        peaks += [np.abs(play(synth, 57, 100)).max() for _ in range(20)]
    assert max(peaks) < 1.2 * min(peaks)


def test_a_release_sounds_only_when_the_key_is_let_go(tmp_path):
    (tmp_path / "A3.wav").write_bytes(wav(57, seconds=0.3))
    (tmp_path / "A3_rel.wav").write_bytes(wav(69))
    sound = play(instrument_of(tmp_path), 57, 30, seconds=0.5)
    assert pitch_of(sound) == pytest.approx(57, abs=0.08)
    assert pitch_of(sound[RATE // 2 :]) == pytest.approx(69, abs=0.08)
