"""The other tools, used as their documentation advises."""

import functools
import subprocess
from collections.abc import Callable
from typing import Any

import librosa
import numpy as np
from harness import RATE, Row, load
from sklearn.metrics import recall_score
from sklearn.model_selection import GridSearchCV, GroupKFold
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler
from sklearn.svm import SVC

Detector = Callable[[str], int]


def mfcc_vector(samples: np.ndarray) -> np.ndarray:
    trimmed, _ = librosa.effects.trim(librosa.util.normalize(samples), top_db=40)
    mfcc = librosa.feature.mfcc(y=trimmed, sr=RATE, n_fft=1024, hop_length=512)
    return np.r_[mfcc.mean(1), mfcc.std(1)]


def mfcc_svm_scores(rows: list[Row], extra: list[Row]) -> tuple[float, float]:
    """Accuracy and mean recall. As for Timbrel, the extra clips are always trained on."""
    vectors = np.array([mfcc_vector(load(row["path"])) for row in rows + extra])
    labels, groups = (np.array([row[key] for row in rows + extra]) for key in ("family", "group"))
    folds = np.array([row["fold"] for row in rows] + [""] * len(extra))
    answers = labels[: len(rows)].copy()
    for fold in sorted({row["fold"] for row in rows}):
        kept = np.flatnonzero(folds != fold)
        real = np.arange(len(kept) - len(extra))
        inner = [
            (np.setdiff1d(np.arange(len(kept)), held_out), held_out)
            for _, held_out in GroupKFold(3).split(real, groups=groups[kept[real]])
        ]
        grid = {"svc__C": [1, 10], "svc__gamma": [0.01, 0.03]}
        pipeline = make_pipeline(StandardScaler(), SVC(class_weight="balanced"))
        search = GridSearchCV(pipeline, grid, cv=inner).fit(vectors[kept], labels[kept])
        answers[folds[: len(rows)] == fold] = search.predict(vectors[folds == fold])
    truth = labels[: len(rows)]
    recall = recall_score(truth, answers, labels=np.unique(truth), average="macro")
    return float(np.mean(truth == answers)), float(recall)


def loudest_note(samples: np.ndarray, times_s: np.ndarray, pitches_hz: np.ndarray) -> int:
    """The mode of a pitch track's notes, each frame counting by its level; -1 for none."""
    voiced = np.nan_to_num(pitches_hz) > 20
    if not voiced.any():
        return -1
    levels = librosa.feature.rms(y=samples, frame_length=1024, hop_length=256)[0]
    weights = np.interp(times_s[voiced] * RATE / 256, np.arange(len(levels)), levels)
    notes = np.round(librosa.hz_to_midi(pitches_hz[voiced])).astype(int)
    return int(np.bincount(notes, weights).argmax())


def pyin(path: str) -> int:
    samples = load(path)
    # The default resolution of 0.1 semitones takes ten times as long, and only the note is scored.
    pitches, _, _ = librosa.pyin(samples, fmin=26, fmax=4400, sr=RATE, resolution=0.5)
    return loudest_note(samples, librosa.times_like(pitches, sr=RATE), pitches)


def aubio(path: str) -> int:
    command = ["aubiopitch", "-i", path, "-p", "yinfast", "-B", "2048", "-H", "256"]
    output = subprocess.run(command, capture_output=True, check=True).stdout
    times, pitches = np.array(output.split(), dtype=float).reshape(-1, 2).T
    return loudest_note(load(path), times - 1024 / RATE, pitches)


@functools.cache
def swift_detector() -> Any:
    from swift_f0 import SwiftF0

    return SwiftF0(threads=1)


def swift_f0(path: str) -> int:
    samples = load(path)
    result = swift_detector().detect(samples, RATE)
    sure = result.confidence >= min(0.5, result.confidence.max())
    return loudest_note(samples, result.timestamps[sure], result.pitch_hz[sure])


NOTE_DETECTORS: dict[str, Detector] = {
    "librosa `pyin`": pyin,
    "aubio `yinfast`": aubio,
    "SwiftF0": swift_f0,
}


def note_accuracy(detect: Detector, rows: list[Row]) -> float:
    labelled = [row for row in rows if row["note"] not in ("", "none")]
    return float(np.mean([detect(r["path"]) == librosa.note_to_midi(r["note"]) for r in labelled]))
