"""Labels other than instruments: `full` beside librosa and scikit-learn, on held-out instruments.

usage: bench/run techniques DATA [--notes instruments] [--out DIR] [TASK...]

The product was developed on the tasks that `--notes recordings` makes, so the default's are unseen.
"""

import argparse
import tempfile
from pathlib import Path

import librosa
import numpy as np
from harness import RATE, Row, load, percent, print_header, print_row, read_manifest, timbrel_json
from played_techniques import TASKS, Studio
from sklearn.ensemble import RandomForestClassifier
from sklearn.model_selection import PredefinedSplit, cross_val_predict
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler
from sklearn.svm import SVC

DRAWS = 3


def librosa_vector(samples: np.ndarray) -> np.ndarray:
    """The mean and deviation of the usual features and of the MFCC's deltas, and the length."""
    y, _ = librosa.effects.trim(librosa.util.normalize(samples), top_db=30)
    magnitudes = np.abs(librosa.stft(y, n_fft=1024, hop_length=256))
    mel = librosa.feature.melspectrogram(S=magnitudes**2, sr=RATE)
    mfcc = librosa.feature.mfcc(S=librosa.power_to_db(mel))
    frames = np.vstack(
        [
            mfcc,
            librosa.feature.delta(mfcc, mode="nearest"),
            librosa.feature.spectral_centroid(S=magnitudes, sr=RATE),
            librosa.feature.spectral_bandwidth(S=magnitudes, sr=RATE),
            librosa.feature.spectral_rolloff(S=magnitudes, sr=RATE),
            librosa.feature.spectral_flatness(S=magnitudes),
            librosa.feature.rms(S=magnitudes, frame_length=1024),
        ]
    )
    return np.r_[frames.mean(1), frames.std(1), len(y) / RATE]


def peer_accuracies(rows: list[Row]) -> list[float]:
    """Of an RBF SVM and of a random forest."""
    vectors = np.array([librosa_vector(load(row["path"])) for row in rows])
    labels = np.array([row["label"] for row in rows])
    folds = PredefinedSplit([int(row["fold"]) for row in rows])
    learners = (
        make_pipeline(StandardScaler(), SVC(C=10)),
        RandomForestClassifier(300, random_state=0),
    )
    return [
        float(np.mean(cross_val_predict(learner, vectors, labels, cv=folds) == labels))
        for learner in learners
    ]


def accuracies(manifest: Path) -> list[float]:
    """Of `full`, and then of the peers."""
    scores = timbrel_json("evaluate", manifest, "--recipe", "full", "--no-calibration")["sets"][0]
    return [scores["accuracy"], *peer_accuracies(read_manifest(manifest))]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    parser.add_argument("tasks", nargs="*")
    parser.add_argument("--notes", default="instruments")
    parser.add_argument("--out", type=Path, help="keep the tasks' clips here")
    arguments = parser.parse_intermixed_args()
    studio = Studio(arguments.data, arguments.notes)
    print_header("task", "`full`", "SVM", "forest", "ahead of the better", "in each draw")
    with tempfile.TemporaryDirectory() as scratch:
        out = arguments.out or Path(scratch)
        for task in arguments.tasks or [*TASKS, "dynamics"]:
            draws = np.array(
                [accuracies(studio.record(task, i, out / f"{task}-{i}")) for i in range(DRAWS)]
            )
            means = draws.mean(0)
            leads = [f"{100 * (row[0] - max(row[1:])):+.1f}" for row in (means, *draws)]
            print_row(task, *map(percent, means), leads[0], ", ".join(leads[1:]))


if __name__ == "__main__":
    main()
