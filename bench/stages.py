"""The times of the steps that timbrel-bench measures, and of the command from start to exit."""

import json
from functools import partial

from harness import BIN, ROOT, print_header, print_row, run, timbrel
from timing import in_turn, medians, on_cores, three_digits

TITLES = {
    "FileToAnswer/wav_44k_stereo": "4 s, file to answer: WAV, 44.1 kHz stereo",
    "FileToAnswer/wav_16k_mono": "the same: WAV, 16 kHz mono",
    "FileToAnswer/flac_16k_mono": "the same: FLAC, 16 kHz mono",
    "SamplesToAnswer": "4 s, samples to answer",
    "Floor": "its floor: the bare FFTs and the models' products",
    "FamilyHead/1": "its family head",
    "FamilyHead/16": "the same on 16 clips at once",
    "start": "one clip from the command line, start to exit",
}


def stages_ms(names: str) -> dict[str, float]:
    options = f"--benchmark_filter={names}", "--benchmark_min_time=0.2", "--benchmark_format=json"
    report = json.loads(run(BIN / "timbrel-bench", *options))
    return {row["name"].split("/iter")[0]: row["real_time"] / 1e6 for row in report["benchmarks"]}


def report_stages() -> None:
    one_clip = partial(timbrel, "classify", ROOT / "examples" / "piano-c4.flac")
    with on_cores(1):
        times = medians([stages_ms("ToAnswer|Floor|FamilyHead") for _ in range(7)])
        times |= in_turn({"start": one_clip}, 101)
    print_header("work", "time")
    for name, title in TITLES.items():
        print_row(title, f"{three_digits(times[name])} ms")
    print(f"\nTimbrel is {times['SamplesToAnswer'] / times['Floor']:.1f} times above its floor.")
