"""Timbrel beside its peers: the same clips, the same core, one run.

usage: bench/run speed RECORDINGS
"""

import argparse
import json
import os
import subprocess
import time
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

import audioflux
import essentia.standard as essentia
import librosa
import numpy as np
import peers
from harness import BIN, RATE, ROOT, load, print_header, print_row, read_manifest, timbrel
from references import rafii
from sklearn.svm import SVC
from threadpoolctl import threadpool_limits

ALL_CORES = sorted(os.sched_getaffinity(0))


@contextmanager
def on_cores(count: int) -> Iterator[None]:
    """Child processes inherit this."""
    os.sched_setaffinity(0, ALL_CORES[:count])
    yield
    os.sched_setaffinity(0, ALL_CORES)


def best_ms(work: Callable[[], object], repeats: int) -> float:
    """The least time, which leaves out warming up and disturbances."""
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        work()
        times.append(1000 * (time.perf_counter() - start))
    return min(times)


def stages_ms(names: str) -> dict[str, float]:
    command = [str(BIN / "timbrel-bench"), f"--benchmark_filter={names}", "--benchmark_format=json"]
    report = json.loads(subprocess.run(command, capture_output=True, check=True).stdout)
    return {row["name"].split("/iter")[0]: row["real_time"] / 1e6 for row in report["benchmarks"]}


def compare(work: str, ours_ms: float, peer: str, theirs_ms: float) -> None:
    times = f"{ours_ms:.4g} ms", peer, f"{theirs_ms:.4g} ms"
    print_row(work, *times, f"{theirs_ms / ours_ms:.2f}")


def compare_features(stages: dict[str, float]) -> None:
    """Every stage takes the same time for any 4 s of sound, so noise stands in for the clip."""
    clip = np.random.default_rng(0).standard_normal(4 * RATE).astype("f4")
    compare("CQT-SEC, 4 s", stages["CqtSec"], "librosa", best_ms(lambda: rafii(clip), 20))

    flux_cqt = audioflux.CQT(num=84, samplate=RATE, slide_length=512)  # Whole octaves only.
    gabor = essentia.NSGConstantQ(
        inputSize=len(clip), minFrequency=32.7, maxFrequency=7500, binsPerOctave=12, sampleRate=RATE
    )
    for peer, work in {
        "audioFlux": lambda: flux_cqt.cqt(clip),
        "Essentia": lambda: gabor(clip),
    }.items():
        compare("CQT, 4 s", stages["CqtMagnitude"], peer, best_ms(work, 30))

    mel = audioflux.MelSpectrogram(num=128, samplate=RATE, radix2_exp=10, slide_length=512)
    window, spectrum = essentia.Windowing(type="hann"), essentia.Spectrum(size=1024)
    mfcc = essentia.MFCC(
        inputSize=513,
        numberBands=128,
        numberCoefficients=20,
        sampleRate=RATE,
        highFrequencyBound=8000,
    )

    def by_essentia() -> object:
        return [mfcc(spectrum(window(f))) for f in essentia.FrameGenerator(clip, 1024, 512)]

    for peer, work in {
        "audioFlux": lambda: mel.mfcc(mel.spectrogram(clip), 20),
        "Essentia": by_essentia,
    }.items():
        compare("MFCC, 4 s", stages["MfccOfClip"], peer, best_ms(work, 30))


def librosa_features(path: str) -> object:
    samples = load(path)
    mfcc = librosa.feature.mfcc(y=samples, sr=RATE, n_fft=1024, hop_length=512)
    return rafii(samples), mfcc, librosa.yin(samples, fmin=27, fmax=4200, sr=RATE)


def compare_whole_job(paths: list[str]) -> None:
    ours = best_ms(lambda: timbrel("classify", *paths, "--jobs", 1), 3) / len(paths)
    vectors = np.random.default_rng(0).standard_normal((4000, 40))
    svm = SVC().fit(vectors, np.arange(len(vectors)) % 16)
    jobs: dict[str, Callable[[str], object]] = {
        "librosa: CQT-SEC, MFCC and `yin` alone": librosa_features,
        "librosa MFCC and scikit-learn: the family alone": lambda path: svm.predict(
            [peers.mfcc_vector(load(path))]
        ),
        "SwiftF0: the note alone": lambda path: peers.swift_detector().detect(load(path), RATE),
        "`aubiopitch`, a process a clip: the note alone": peers.aubio,
    }
    for peer, job in jobs.items():
        job(paths[0])
        start = time.perf_counter()
        for path in paths if job is librosa_features else paths[::10]:
            job(path)
        count = len(paths) if job is librosa_features else len(paths[::10])
        theirs = 1000 * (time.perf_counter() - start) / count
        compare("`classify`, a recording", ours, peer, theirs)


def compare_serving(paths: list[str]) -> float:
    """Returns the server's peak memory in MB."""
    one, two = (best_ms(lambda n=n: timbrel("classify", *paths, "--jobs", n), 3) for n in (1, 2))  # type: ignore[misc]
    compare("all recordings, two threads", two, "one thread", one)
    command = [str(BIN / "timbrel-server"), "--listen", "127.0.0.1:0"]
    with subprocess.Popen(command, stderr=subprocess.PIPE) as server:
        assert server.stderr is not None
        try:
            address = json.loads(server.stderr.readline())["address"]
            served = best_ms(
                lambda: timbrel("classify", *paths, "--jobs", 8, "--server", address), 3
            )
            status = Path(f"/proc/{server.pid}/status").read_text()
        finally:
            server.terminate()
    compare("all recordings, served to 8 callers", served, "embedded", two)
    return int(status.split("VmHWM:")[1].split()[0]) * 1024 / 1e6


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("recordings", type=Path)
    paths = [row["path"] for row in read_manifest(parser.parse_args().recordings)]
    warnings.filterwarnings("ignore", module="librosa")  # It warns of every short clip.
    print_header("work", "Timbrel", "peer", "its time", "times faster")
    with on_cores(1), threadpool_limits(1):
        compare_whole_job(paths)
        stages = stages_ms("Cqt|Mfcc|ToAnswer|Floor|Predict")
        compare_features(stages)
        start_ms = best_ms(lambda: timbrel("classify", ROOT / "examples" / "piano-c4.flac"), 20)
    ours, stock = stages["Predict/timbrel"], stages["Predict/stock_libsvm"]
    compare("SVM prediction, 16 vectors", ours, "`svm_predict_values`", stock)
    with on_cores(2):
        own, other = (ms for _, ms in sorted(stages_ms("Train").items()))
        compare("SVM training, two cores", own, "`svm_train`", other)
        memory = compare_serving(paths)
    print_header("measure", "value")
    print_row("one clip from the command line, start to exit", f"{start_ms:.0f} ms")
    print_row("the server's peak resident memory, 8 callers", f"{memory:.0f} MB")
    for name, value in stages.items():
        if "ToAnswer" in name or name == "Floor":
            print_row(f"4 s, `{name}`", f"{value:.2f} ms")


if __name__ == "__main__":
    main()
