"""The installed Python package against the real server, which must be on the PATH."""

import array
import csv
import io
import os
import pickle
import queue
import signal
import struct
import subprocess
import sys
import threading
import types
import wave
from pathlib import Path

import cffi
import numpy as np
import pandas
import pytest
from timbrel.notes import midi_number
from timbrel.server import _await_address

import timbrel

sys.path.append(str(Path(__file__).resolve().parents[1] / "clients"))
from samples import make_duet

ROOT = Path(__file__).resolve().parents[2]
FLUTE = ROOT / "examples" / "flute-a5.flac"
SNARE = ROOT / "examples" / "snare.flac"
RATE = 22050


def tone(hz, seconds=0.6, decay=0):
    time = np.arange(int(RATE * seconds)) / RATE
    partials = sum(np.sin(2 * np.pi * hz * k * time) / k for k in range(1, 6))
    return 0.3 * partials * np.exp(-decay * time)


def wav(samples):
    file = io.BytesIO()
    with wave.open(file, "wb") as out:
        out.setparams((1, 2, RATE, 0, "NONE", ""))
        out.writeframes((32767 * samples).astype("<i2").tobytes())
    return file.getvalue()


def command(*arguments):
    return subprocess.run(["timbrel", *arguments], capture_output=True, text=True).stdout


MELODY = np.concatenate([tone(220), tone(330), tone(440)])
TONES = {
    label: [(tone(200 + 20 * i, decay=decay), RATE) for i in range(8)]
    for label, decay in (("held", 0), ("plucked", 8))
}


@pytest.fixture(scope="module")
def client():
    with timbrel.local() as client:
        yield client


@pytest.fixture
def serve(tmp_path):
    servers = []

    def start(*flags, listen="127.0.0.1:0"):
        log, ready = (tmp_path / f"{name}-{len(servers)}" for name in ("log", "ready"))
        with log.open("wb") as out:
            arguments = ["timbrel-server", "--listen", listen, "--ready-file", ready, *flags]
            servers.append(subprocess.Popen(arguments, stderr=out, cwd=tmp_path))
        return servers[-1], _await_address(servers[-1], ready, log)

    yield start
    for server in servers:
        server.kill()
        server.wait()


def test_the_version_is_the_products():
    assert command("--version").split() == ["timbrel", timbrel.__version__]


def test_a_file_in_any_form(client):
    answer = client.classify(FLUTE)
    assert (answer.note.name, answer.instrument.label) == ("A5", "flute")
    for audio in str(FLUTE), FLUTE.read_bytes(), io.BytesIO(FLUTE.read_bytes()):
        assert client.classify(audio) == answer
    assert client.classify(FLUTE, a4_hz=415).note.name == "A#5"


@pytest.mark.parametrize(
    "samples, channels",
    [
        (tone(440), 1),
        (list(tone(440)), 1),
        ((32767 * tone(440)).astype(">i2"), 1),
        ((2**31 * tone(440)).astype(np.int32), 1),
        ((128 + 127 * tone(440)).astype(np.uint8), 1),
        (np.stack([tone(440), tone(440)]), 2),
        (np.stack([tone(440), tone(440)], axis=1), 2),
    ],
)
def test_samples_of_any_type_and_layout(client, samples, channels):
    answer = client.classify(samples, RATE)
    assert (answer.note.name, answer.audio.channels) == ("A4", channels)
    assert answer.audio.duration_s == pytest.approx(0.6, abs=0.001)
    assert client.classify((samples, RATE)) == answer


def test_errors_name_the_cause(client, tmp_path):
    (tmp_path / "empty.wav").touch()
    with pytest.raises(timbrel.InvalidInputError, match="empty.wav: the file is empty") as raised:
        client.classify(tmp_path / "empty.wav")
    assert str(pickle.loads(pickle.dumps(raised.value))) == str(raised.value)
    with pytest.raises(timbrel.NotFoundError, match="absent"):
        client.classify(FLUTE, model="absent")
    with pytest.raises(ValueError, match="rate"):
        client.classify(tone(440))
    with pytest.raises(TypeError, match="int64"):
        client.classify(np.arange(9999), RATE)
    with pytest.raises(TypeError, match="several clips"):
        client.classify_many("folder")


def test_many_clips_become_the_commands_rows(client, tmp_path):
    (tmp_path / "bad.wav").write_text("no audio")
    paths = [FLUTE, tmp_path / "bad.wav", SNARE, tmp_path / "absent.wav"] * 5
    table = pandas.DataFrame(timbrel.rows(client.classify_many(iter(paths), jobs=3), paths))
    printed = list(csv.DictReader(io.StringIO(command("classify", "--format=csv", *paths))))
    assert set(table.columns) == set(printed[0])
    for column in "path", "note", "family", "instrument":
        assert list(table[column].fillna("")) == [row[column] for row in printed]
    assert list(table["error"].notna()) == [False, True] * 10
    with pytest.raises(timbrel.NotFoundError):
        client.classify_many(paths, model="absent")


def test_clips_together(client):
    answer = client.classify_together([FLUTE, b"no audio", FLUTE])
    assert (answer.instrument.label, answer.num_clips, answer.skipped[0].id) == ("flute", 2, "1")


def test_transcription_gives_a_row_a_note(client):
    rows = timbrel.rows(client.transcribe(MELODY, RATE))
    assert [row["note"] for row in rows] == ["A3", "E4", "A4"]
    assert [row["start_s"] for row in rows] == pytest.approx([0, 0.6, 1.2], abs=0.05)


def test_a_take_is_checked_against_names_a_list_or_a_file(client, tmp_path):
    (tmp_path / "score.txt").write_text("A3 F4 A4 B4")
    for score in "A3 F4 A4 B4", ["A3", 65, ["A4"], "B4"], tmp_path / "score.txt":
        checked = client.check(MELODY, score, RATE)
        rows = timbrel.rows(checked)
        assert [row["verdict"] for row in rows] == ["right", "wrong", "right", "missed"]
        assert [row["note"] for row in rows] == ["A3", "E4", "A4", None]
        assert checked.summary.share_right == 0.5
    assert client.check(MELODY, "B3 F#4 B4", RATE, transpose=2).summary.share_right == 1
    with pytest.raises(timbrel.InvalidInputError, match="H4"):
        client.check(MELODY, "A3 H4", RATE)


def test_a_duets_parts_reach_the_tables(client, tmp_path):
    duet = make_duet(tmp_path)
    names = [part.instrument.label for part in client.classify(duet).parts]
    assert sorted(names) == ["flute", "piano"]
    assert list(pandas.DataFrame(timbrel.rows(client.classify(duet))).parts) == [" ".join(names)]
    notes = pandas.DataFrame(timbrel.rows(client.transcribe(duet, polyphonic=True)))
    assert set(zip(notes.part, notes.instrument, strict=True)) == set(enumerate(names))


def test_features_are_an_array_of_frames(client):
    table = client.feature_table(tone(440), RATE, kind="cqt")
    assert table.values.shape == (len(table.times_s), len(table.columns))
    assert table.frequencies_hz[table.values.mean(axis=0).argmax()] == pytest.approx(440, abs=5)
    values = client.features(FLUTE, num_coefficients=13)
    assert (type(values), values.dtype, values.shape[1]) == (np.ndarray, np.float32, 13)


def test_listening_takes_blocks_bytes_and_files(client, tmp_path):
    (tmp_path / "tune.wav").write_bytes(wav(MELODY))
    raw = (32767 * MELODY).astype("<i2").tobytes()
    for arguments in [
        (MELODY, RATE),
        (np.array_split(MELODY, 50), RATE),
        (io.BytesIO(raw), RATE),
        ([raw[:1001], raw[1001:]], RATE),
        (tmp_path / "tune.wav",),
    ]:
        heard = [e.note_on.note.name for e in client.listen(*arguments) if e.HasField("note_on")]
        assert heard == ["A3", "E4", "A4"]
    with pytest.raises(ValueError, match="transcribe takes any file"):
        list(client.listen(FLUTE))


def live_inputs():
    floats = MELODY.astype("<f4")
    shorts = (32767 * MELODY).astype("<i2")
    stereo = np.column_stack([floats, floats])
    ffi = cffi.FFI()

    def buffers(samples):
        return [ffi.buffer(ffi.from_buffer(block)) for block in np.array_split(samples, 40)]

    yield "cffi blocks", buffers(shorts), {}
    yield "one cffi buffer", ffi.buffer(ffi.from_buffer(shorts)), {}
    yield "cffi floats", buffers(floats), {"dtype": "float32"}
    yield "a view of floats", memoryview(floats), {}
    yield "views of floats", [memoryview(block) for block in np.array_split(floats, 9)], {}
    yield "an array.array", array.array("h", shorts.tobytes()), {}
    yield "interleaved", stereo.ravel(), {"channels": 2}
    yield "interleaved blocks", [b.ravel() for b in np.array_split(stereo, 9)], {"channels": 2}
    file = wav(np.column_stack([MELODY, MELODY]).ravel())
    file = file[:22] + struct.pack("<HIIH", 2, RATE, 4 * RATE, 4) + file[34:]
    yield "a WAV", file, {}
    yield "an open WAV", io.BytesIO(file), {}
    yield "a WAV in blocks", [file[:5], file[5:30], file[30:]], {}
    for first in 0, 1, 2:
        yield f"{first} frames first", [stereo[:first], stereo[first:]], {}
        yield f"{first} frames first, by channel", [stereo[:first].T, stereo[first:].T], {}


@pytest.mark.parametrize(
    ("name", "audio", "options"), list(live_inputs()), ids=lambda x: x if type(x) is str else ""
)
def test_listening_hears_every_layout_at_its_pitch(client, name, audio, options):
    events = client.listen(audio, RATE, **options)
    assert [e.note_on.note.name for e in events if e.HasField("note_on")] == ["A3", "E4", "A4"]


def test_listening_refuses_bytes_that_are_no_16_bit_samples(client):
    with pytest.raises(ValueError, match='dtype="float32"'):
        list(client.listen(MELODY.astype("<f4").tobytes(), RATE))
    with pytest.raises(ValueError, match="transcribe takes any file"):
        list(client.listen(FLUTE.read_bytes(), RATE))


@pytest.mark.parametrize("codec", ["pcm_s24le", "pcm_f32le", "pcm_u8"])
def test_listening_follows_a_recorders_wav_in_a_pipe(client, codec):
    convert = ["ffmpeg", "-v", "error", "-i", "-", "-c:a", codec, "-f", "wav", "-"]
    recorded = subprocess.run(convert, input=wav(tone(440, 0.5)), capture_output=True).stdout
    near, far = os.pipe()
    with open(near, "rb") as pipe, open(far, "wb", buffering=0) as recorder:
        recorder.write(recorded)
        # It has no read1(), and so waits for all that it is asked for.
        events = client.listen(types.SimpleNamespace(read=pipe.read))
        assert next(events).note_on.note.name == "A4"
        recorder.close()
        assert [event.note_off.note.name for event in events] == ["A4"]


def test_each_server_of_a_list_is_checked_against_its_own_name(serve, tmp_path):
    servers = []
    for host in "127.0.0.1", "127.0.0.2":
        make = "openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes "
        make += f"-subj /CN={host} -addext subjectAltName=IP:{host} -keyout {host}.key -out {host}"
        subprocess.run(make.split(), cwd=tmp_path, check=True)
        servers.append(serve("--tls-cert", host, "--tls-key", f"{host}.key", listen=f"{host}:0"))
    (tmp_path / "ca").write_text("".join((tmp_path / f"127.0.0.{n}").read_text() for n in (1, 2)))
    servers[0][0].kill()
    both = timbrel.Client(", ".join(address for _, address in servers), tls=tmp_path / "ca")
    for _ in range(2):
        assert both.classify(FLUTE).note.name == "A5"
        assert next(both.listen(tone(440), RATE)).note_on.note.name == "A4"


def test_a_token_of_two_lines_is_refused_and_not_shown(client):
    with pytest.raises(ValueError, match=r"^a token is one line of ASCII without spaces$"):
        timbrel.Client(client.address, token="secret\nmore")


def test_listening_answers_before_the_stream_ends(client):
    blocks = queue.SimpleQueue()
    blocks.put(tone(440))
    events = client.listen((blocks.get() for _ in range(2)), RATE)
    assert next(events).note_on.note.name == "A4"
    blocks.put(np.zeros(99, np.int16))
    with pytest.raises(ValueError, match="first one's type"):
        list(events)


def test_a_models_life(client, tmp_path):
    for label, clips in TONES.items():
        (tmp_path / label).mkdir()
        for index, (samples, _) in enumerate(clips):
            (tmp_path / label / f"{index}.wav").write_bytes(wav(samples))
    (tmp_path / "held" / "notes.txt").write_text("no audio")
    stages = []
    with pytest.warns(match="skipped .*notes.txt"):
        first = client.train(tmp_path, "tones", progress=lambda stage, *_: stages.append(stage))
    assert (first.version, sorted(first.labels), all(stages)) == (1, ["held", "plucked"], True)
    assert stages
    assert client.train(TONES, "tones").version == 2
    assert client.classify(tone(250, decay=8), RATE, model="tones").family.label == "plucked"
    client.pull_model("tones@1", tmp_path / "m.tmbl")
    assert client.push_model(tmp_path / "m.tmbl", "copy").checksum == first.checksum
    assert client.get_model("tones").version == 2
    assert client.delete_model("tones") == [1, 2]
    assert {model.name for model in client.list_models()} == {"default", "copy"}


def test_a_model_is_gated_recorded_and_given_an_alias(client):
    with pytest.raises(timbrel.TimbrelError, match="under --min-accuracy") as refusal:
        client.train({"a": TONES["held"], "b": TONES["held"]}, "gated", min_accuracy=0.9)
    assert len(refusal.value.request_id) == 32
    provenance = client.train(TONES, "gated", recipe="mfcc", min_accuracy=0.9).provenance
    assert provenance.held_out.accuracy >= 0.9 and provenance.held_out.num_clips == 16
    assert provenance.flags == "recipe='mfcc', min_accuracy=0.9"
    assert client.set_alias("gated@1", "prod").version == 1
    assert client.classify(FLUTE, model="gated@prod").model == "gated@1"
    assert client.set_alias("gated", "prod", remove=True).previous_version == 1
    assert client.delete_model("gated") == [1]


def test_notes_may_be_names(client):
    names = ["C4", "c#4", "Db4", "B♭3", "bb3", "C-1", "61", 62]
    assert list(map(midi_number, names)) == [60, 61, 61, 58, 58, 0, 61, 62]
    assert client.classify(FLUTE, lowest_note="G3", highest_note="A5").note.name == "A5"
    notes = client.transcribe(MELODY, RATE, lowest_note="C4").notes
    assert notes and min(note.note.midi for note in notes) >= 60
    with pytest.raises(timbrel.InvalidInputError, match='"H3" is not a note'):
        client.classify_many([FLUTE], lowest_note="H3")


def test_teaching_and_a_training_that_breaks_off(client):
    with pytest.raises(FileNotFoundError):
        client.train([(FLUTE, "a"), ("absent.wav", "b")], "broken")
    lesson = timbrel.Clip(FLUTE, "pipe", instrument="whistle")
    client.train([lesson], "taught", base="default")
    assert client.classify(FLUTE, model="taught").instrument.label == "whistle"
    assert client.delete_model("taught") == [1]


def test_a_busy_server_is_tried_again(serve):
    client = timbrel.Client(serve("--threads", "1", "--queue", "0")[1])
    assert [a.note.name for a in client.classify_many([FLUTE] * 40)] == ["A5"] * 40


def test_a_lost_server_is_tried_again_and_a_list_goes_round(serve):
    (first, address), (_, other) = serve(), serve()
    client = timbrel.Client(address)
    first.kill()
    first.wait()
    assert timbrel.Client(f"{address},{other}").classify(FLUTE).note.name == "A5"
    with pytest.raises(timbrel.UnavailableError, match=f"cannot reach a server at {address}"):
        client.classify(FLUTE)
    restart = threading.Timer(0.2, serve, kwargs={"listen": address})
    restart.start()
    assert timbrel.Client(address).classify(FLUTE).note.name == "A5"
    restart.join()


def test_a_frozen_server_ends_a_training(serve):
    server, address = serve("--models", "store")

    def clips():
        yield FLUTE, "a"
        server.send_signal(signal.SIGSTOP)
        yield FLUTE, "b"

    with pytest.raises((timbrel.TimedOutError, timbrel.UnavailableError)):
        timbrel.Client(address, timeout=2).train(clips(), "m")


def test_tokens_and_tls(serve, tmp_path):
    subprocess.run(
        "openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=test "
        "-addext subjectAltName=IP:127.0.0.1 -keyout key -out cert".split(),
        cwd=tmp_path,
        check=True,
    )
    (tmp_path / "token").write_text("secret")
    _, address = serve("--tls-cert", "cert", "--tls-key", "key", "--classify-token-file", "token")
    ca = tmp_path / "cert"
    assert timbrel.Client(address, token="secret", tls=ca).classify(FLUTE).note.name == "A5"
    with pytest.raises(timbrel.AccessDeniedError, match="token"):
        timbrel.Client(address, tls=timbrel.Tls(ca)).classify(FLUTE)


def test_local_passes_by_a_proxy_and_stops_its_server(client, monkeypatch):
    monkeypatch.setenv("http_proxy", f"http://{client.address}")
    monkeypatch.setenv("no_proxy", "")
    with timbrel.local("--threads", "1", "--log-level", "warning") as own:
        assert own.classify(FLUTE).note.name == "A5"
    with pytest.raises(timbrel.UnavailableError):
        timbrel.Client(own.address).delete_model("m")


def test_local_says_why_it_cannot_start():
    with pytest.raises(timbrel.UnavailableError, match="--threads"), timbrel.local("--threads=x"):
        pass
    with pytest.raises(timbrel.UnavailableError, match="install"), timbrel.local(program="absent"):
        pass
