"""What the benchmark scripts share: running Timbrel, manifests and Markdown tables."""

import csv
import io
import json
import os
import subprocess
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import soundfile

ROOT = Path(__file__).resolve().parent.parent
# TIMBREL_BIN names the programs of another build, such as a release's.
BIN = Path(os.environ.get("TIMBREL_BIN", ROOT / "build" / "bin"))
FONTS = Path("/usr/share/sounds/sf2")
RATE = 16000

Row = dict[str, str]


def run(*command: object) -> bytes:
    result = subprocess.run(list(map(str, command)), capture_output=True)
    if result.returncode != 0:
        raise SystemExit(result.stderr.decode())
    return result.stdout


def timbrel(*arguments: object) -> bytes:
    return run(BIN / "timbrel", *arguments)


def timbrel_json(*arguments: object) -> Any:
    return json.loads(timbrel(*arguments, "--format", "json"))


def features(path: object, kind: str, *options: object) -> np.ndarray:
    """A row a frame."""
    return np.load(
        io.BytesIO(timbrel("features", path, "--kind", kind, "--format", "npy", *options))
    )


def read_manifest(dataset: Path) -> list[Row]:
    """From a manifest, or a folder that holds manifest.csv. With absolute paths."""
    manifest = (dataset / "manifest.csv" if dataset.is_dir() else dataset).resolve()
    with manifest.open(newline="") as file:
        return [{**row, "path": str(manifest.parent / row["path"])} for row in csv.DictReader(file)]


def write_manifest(path: Path, rows: Sequence[Row], columns: Iterable[str] = ()) -> Path:
    with path.open("w", newline="") as file:
        writer = csv.DictWriter(file, list(columns) or list(rows[0]), extrasaction="ignore")
        writer.writeheader()
        writer.writerows(rows)
    return path


def load(path: object) -> np.ndarray:
    samples, rate = soundfile.read(str(path), dtype="float32")
    if rate != RATE or samples.ndim != 1:
        raise SystemExit(f"{path}: the benchmarks need mono clips at {RATE} Hz")
    return samples


def print_row(*cells: object) -> None:
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def print_header(*cells: str) -> None:
    print()
    print_row(*cells)
    print_row(*["---"] * len(cells))


def percent(rate: float) -> str:
    return f"{100 * rate:.1f}%"


def corpus(data: Path | None = None) -> Path:
    """What scripts/render-corpus makes for the default model, with the recordings in `data`."""
    folder = Path(os.environ.get("TIMBREL_CORPUS", ROOT / "build" / "corpus"))
    if not (folder / ("recorded.csv" if data else "manifest.csv")).exists():
        arguments = [folder, data] if data else [folder]
        subprocess.run([ROOT / "scripts" / "render-corpus", *arguments], check=True)
    return folder
