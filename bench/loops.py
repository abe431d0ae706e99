"""Tempo and key from `timbrel classify`, beside Essentia.

usage: bench/run loops DATA [--out DIR]
"""

import argparse
import json
import math
from collections.abc import Sequence
from pathlib import Path

import librosa
import numpy as np
import soundfile
from folds import HALVES
from harness import ROOT, corpus, print_header, print_row, read_manifest, timbrel
from joined_chords import NAMES
from joined_loops import Loop, loops
from prepared_peers import essentia_tempo_and_key

Heard = tuple[float, str | None]

PACKAGED = [f"lmms/samples/{kind}/*" for kind in ("beats", "bassloops", "latin")]
PACKAGED += ["sonic-pi/samples/loop_*"]
SLOWEST_LABEL_BPM = 89.5
JOINED_PER_KIND = 100


def key_name(tonic: str, mode: str) -> str:
    return NAMES[librosa.note_to_midi(tonic) % 12] + ("m" if mode == "minor" else "")


def packaged(out: Path) -> dict[str, list[Loop]]:
    """They state no tempo, so each is taken to hold 1, 2, 4 or 8 bars, at 90 to 180 beats a minute.

    That label comes from the length, which both programs use. So each is also cut within a bar.
    """
    whole, cut = [], []
    for path in sorted(p for glob in PACKAGED for p in Path("/usr/share").glob(glob)):
        samples, rate = librosa.load(path, sr=None)
        bpm = SLOWEST_LABEL_BPM * 2 ** (
            math.log2(240 * rate / len(samples) / SLOWEST_LABEL_BPM) % 1
        )
        whole.append(Loop(path, bpm, None))
        cut.append(Loop(out / f"{path.stem}.wav", bpm, None))
        soundfile.write(cut[-1].path, np.resize(samples, int(2.3 * len(samples))), int(rate))
    return {"real loops": whole, "the same, played 2.3 times": cut}


def playing(data: Path) -> dict[str, list[Loop]]:
    sets: dict[str, list[Loop]] = {}
    for row in read_manifest(data / "playing"):
        clip = Loop(Path(row["path"]), float(row["bpm"] or 0), key_name(*row["key"].split()))
        sets.setdefault(f"real {row['instrument']}, {row['style']}", []).append(clip)
    return sets


def by_timbrel(clips: Sequence[Loop], model: Path = Path("default")) -> list[Heard]:
    paths = [clip.path for clip in clips]
    lines = timbrel("classify", *paths, "--model", model, "--format", "jsonl").splitlines()
    answers = map(json.loads, lines)
    return [(a.get("tempo", {}).get("bpm", 0), a.get("key", {}).get("name")) for a in answers]


def by_essentia(for_loops: bool, clips: Sequence[Loop]) -> list[Heard]:
    analyse = essentia_tempo_and_key(for_loops)
    return [(bpm, key_name(tonic, mode)) for bpm, tonic, mode in (analyse(c.path) for c in clips)]


def rightness(clips: Sequence[Loop], heard: Sequence[Heard]) -> list[list[bool]]:
    """Of the tempo; of it or its double or half; and of the key. An absent answer is wrong."""
    pairs = list(zip(clips, heard, strict=True))
    ratios = [bpm / clip.bpm for clip, (bpm, _) in pairs if clip.bpm]
    return [
        [abs(ratio - 1) < 0.02 for ratio in ratios],
        [any(abs(ratio * factor - 1) < 0.02 for factor in (0.5, 1, 2)) for ratio in ratios],
        [key == clip.key for clip, (_, key) in pairs if clip.key],
    ]


def scores(clips: Sequence[Loop], heard: Sequence[Heard]) -> list[str]:
    return [f"{100 * np.mean(each):.0f}%" if each else "" for each in rightness(clips, heard)]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="notes.csv, more/ and playing/")
    parser.add_argument("--out", type=Path, default=ROOT / "build" / "accuracy" / "loops")
    args = parser.parse_args()
    args.out.mkdir(parents=True, exist_ok=True)
    recorded = read_manifest(corpus(args.data) / "recorded.csv")
    held_out = [row for row in recorded if row["fold"] in HALVES["4 and 5"]]
    joined = {f"joined: {k}": v for k, v in loops(held_out, JOINED_PER_KIND, args.out).items()}
    played = playing(args.data)
    print_header("Timbrel; Essentia", "clips", "tempo", "or double or half", "key", "has a key")
    for name, clips in (packaged(args.out) | played | joined).items():
        ours, theirs = by_timbrel(clips), by_essentia(name not in played, clips)
        cells = zip(scores(clips, ours), scores(clips, theirs), strict=True)
        with_key = sum(key is not None for _, key in ours)
        print_row(name, len(clips), *("; ".join(filter(None, cell)) for cell in cells), with_key)


if __name__ == "__main__":
    main()
