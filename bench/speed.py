"""Timbrel beside its peers: the same clips, the same cores, one run.

usage: bench/run speed DATA [--part PART]...

DATA holds notes.csv, recordings/, melody/ and mixes/.
"""

import argparse
import contextlib
import json
import subprocess
import tempfile
import warnings
from functools import partial
from pathlib import Path

import numpy as np
import prepared_peers
import soundfile
from growth import report_growth, report_large_training
from harness import BIN, RATE, load, print_header, print_row, read_manifest, run, timbrel
from prepared_peers import Stage
from references import rafii
from sklearn.svm import SVC
from stages import report_stages, stages_ms
from timing import Work, in_turn, medians, on_cores, three_digits

# The peers take every tenth recording. Timbrel takes those several times, to dilute its start.
STRIDE, REPEATS = 10, 5


def compare(work: str, ours_ms: float, theirs_ms: dict[str, float]) -> None:
    for peer, ms in theirs_ms.items():
        print_row(
            work,
            f"{three_digits(ours_ms)} ms",
            peer,
            f"{three_digits(ms)} ms",
            f"{ms / ours_ms:.2f}",
        )


def warm_ms(works: dict[str, Work], rounds: int) -> dict[str, float]:
    in_turn(works, 1)
    return in_turn(works, rounds)


def compare_features() -> None:
    """Every stage takes the same time for any 4 s of sound, so noise stands in for the clip."""
    clip = np.random.default_rng(0).standard_normal(4 * RATE).astype("f4")
    kinds: list[tuple[str, str, dict[str, Stage]]] = [
        ("CQT, 4 s", "CqtMagnitude", prepared_peers.cqt_stages(len(clip))),
        ("CQT-SEC, 4 s", "CqtSec", {"librosa": rafii}),
        ("MFCC, 4 s", "MfccOfClip", prepared_peers.mfcc_stages()),
    ]
    for title, name, stages in kinds:
        works: dict[str, Work] = {peer: partial(stage, clip) for peer, stage in stages.items()}
        rounds = [{"ours": stages_ms(name)[name], **warm_ms(works, 9)} for _ in range(7)]
        times = medians(rounds)
        compare(title, times.pop("ours"), times)


def compare_whole_job(paths: list[str], scratch: Path) -> None:
    """Every row includes reading and decoding the files."""
    vectors = np.random.default_rng(0).standard_normal((4000, 2 * prepared_peers.NUM_MFCC))
    svm = SVC().fit(vectors, np.arange(len(vectors)) % 16)

    def family(mfcc: Stage, clip: np.ndarray) -> object:
        frames = mfcc(clip)
        return svm.predict([np.r_[frames.mean(1), frames.std(1)]])

    def on_files(*stages: Stage) -> Work:
        return lambda: [stage(clip) for clip in map(load, paths) for stage in stages]

    families = {peer: partial(family, mfcc) for peer, mfcc in prepared_peers.mfcc_stages().items()}
    pitches = prepared_peers.pitch_stages()
    joined = scratch / "joined.flac"
    soundfile.write(joined, np.concatenate([load(path) for path in paths]), RATE)
    aubio = "aubiopitch", "-i", joined, "-p", "yinfft", "-B", 2048, "-H", 512
    arguments = "classify", *REPEATS * paths, "--jobs", 1
    works: dict[str, Work] = {
        "ours": partial(timbrel, *arguments),
        **{
            f"{peer} MFCC, scikit-learn and {pitch}": on_files(stage, pitches[pitch])
            for peer, stage in families.items()
            for pitch in pitches
            if pitch.startswith(peer)
        },
        **{
            f"{p} MFCC and scikit-learn: the family alone": on_files(s) for p, s in families.items()
        },
        **{f"{peer}: the pitch alone": on_files(stage) for peer, stage in pitches.items()},
        "aubio `yinfft`: the pitch alone": partial(run, *aubio),
        "decoding alone, which each Python row includes": on_files(len),
    }
    times = {name: ms / len(paths) for name, ms in warm_ms(works, 5).items()}
    compare("`classify`, a recording", times.pop("ours") / REPEATS, times)


def compare_transcription(title: str, clip: Path, *flags: str, cores: int = 1) -> None:
    works: dict[str, Work] = {
        "ours": partial(timbrel, "transcribe", clip, *flags),
        "Basic Pitch": partial(prepared_peers.basic_pitch(cores), clip),
    }
    with contextlib.redirect_stdout(None):  # Basic Pitch prints the file's name.
        times = warm_ms(works, 7)
    compare(title, times.pop("ours"), times)


def compare_tempo_and_key() -> None:
    """Timbrel's time is all of `classify`, which also names the instrument and the chord."""
    paths = sorted(Path("/usr/share/sonic-pi/samples").glob("loop_*"))
    analyse = prepared_peers.essentia_tempo_and_key(for_loops=True)
    works: dict[str, Work] = {
        "ours": partial(timbrel, "classify", *paths, "--jobs", 1),
        "Essentia": lambda: [analyse(path) for path in paths],
    }
    times = {name: ms / len(paths) for name, ms in warm_ms(works, 3).items()}
    compare("tempo and key, a loop", times.pop("ours"), times)


def compare_peers(data: Path, scratch: Path) -> None:
    print_header("work", "Timbrel", "peer", "its time", "times as fast")
    with on_cores(1):
        compare_whole_job(
            [row["path"] for row in read_manifest(data / "recordings")][::STRIDE], scratch
        )
        melody = data / "melody" / "vocadito_1.flac"
        compare_transcription("`transcribe`, 33 s", melody)
        compare_transcription("the same, `--polyphonic`", melody, "--polyphonic")
        duet = data / "mixes" / "rehkopf_kreutzer_0.ogg"
        compare_transcription("`--polyphonic`, 20 s of a duet", duet, "--polyphonic")
        compare_tempo_and_key()
        compare_features()
    with on_cores(2):
        compare_transcription("`transcribe`, 33 s, two cores each", melody, cores=2)
        svm = stages_ms("Train|Predict")
    compare(
        "SVM prediction, 16 vectors",
        svm["Predict/timbrel"],
        {"libsvm": svm["Predict/stock_libsvm"]},
    )
    compare(
        "SVM training, two cores",
        svm["TrainOnTwoThreads/real_time"],
        {"libsvm": svm["TrainStockLibsvm"]},
    )


def compare_serving(recordings: Path) -> None:
    command = [str(BIN / "timbrel-server"), "--listen", "127.0.0.1:0"]
    with on_cores(2), subprocess.Popen(command, stderr=subprocess.PIPE) as server:
        assert server.stderr is not None
        try:
            address = json.loads(server.stderr.readline())["address"]
            classify = partial(timbrel, "classify", recordings, "--jobs")
            works: dict[str, Work] = {
                "one thread": partial(classify, 1),
                "two threads": partial(classify, 2),
                "served to 8 callers": partial(classify, 8, "--server", address),
            }
            times = in_turn(works, 5)
            status = Path(f"/proc/{server.pid}/status").read_text()
        finally:
            server.terminate()
    print_header("all recordings, two cores", "time", "speed against two threads")
    for name, ms in times.items():
        print_row(name, f"{ms / 1000:.2f} s", f"{times['two threads'] / ms:.2f}")
    peak_mb = int(status.split("VmHWM:")[1].split()[0]) * 1024 / 1e6
    print(f"\nThe server's memory peaks at {peak_mb:.0f} MB.")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    names = ["peers", "stages", "serving", "growth", "large"]
    parser.add_argument("--part", choices=names, action="append")
    args = parser.parse_args()
    warnings.filterwarnings("ignore", module="librosa")  # It warns of every short clip.
    with tempfile.TemporaryDirectory() as scratch:
        parts: dict[str, Work] = {
            "peers": partial(compare_peers, args.data, Path(scratch)),
            "stages": report_stages,
            "serving": partial(compare_serving, args.data / "recordings"),
            "growth": partial(report_growth, args.data, Path(scratch)),
            "large": partial(report_large_training, Path(scratch)),
        }
        for name in args.part or names:
            parts[name]()


if __name__ == "__main__":
    main()
