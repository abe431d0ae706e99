"""Every released flag, variable, output key, route and metric is still there.

usage: commands_test.py BIN             checks the programs in BIN against commands.txt
       commands_test.py BIN --record    prints that list for the programs of a release
"""

import json
import os
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

HERE = Path(__file__).resolve().parent
EXAMPLES = HERE.parents[1] / "examples"
MANIFEST = """path,family,note
piano-c4.flac,piano,C4
guitar-e3.flac,piano,E4
flute-a5.flac,pipe,A5
cello-d3.flac,pipe,D3
snare.flac,percussive,none
bass-a1.flac,percussive,A1
"""
POST = "curl -s --noproxy '*' --data-binary"
OUTPUTS = [
    "timbrel classify piano-c4.flac silent.wav set.csv --windows --notes C1-C1 --format jsonl",
    "timbrel classify piano-c4.flac --format jsonl",
    "timbrel classify piano-c4.flac --format csv",
    "timbrel transcribe piano-c4.flac --format jsonl",
    "timbrel transcribe piano-c4.flac --format csv",
    "sox piano-c4.flac -t s16 - | timbrel listen --format jsonl",
    "timbrel evaluate set.csv --format json",
    "timbrel features piano-c4.flac --kind mfcc --format json",
    *(
        f"timbrel features piano-c4.flac --kind {kind}"
        for kind in ("cqt-sec", "bark", "mfcc", "shape", "rolloff", "decrease")
    ),
    *(
        f"timbrel {command} --format {form}"
        for command in (
            "partials flute-a5.flac",
            "similarity set.csv",
            "similarity set.csv --query snare.flac",
            "space set.csv",
        )
        for form in ("json", "csv")
    ),
    "timbrel models list --format json",
    "timbrel models show default --format json",
    "timbrel export features set.csv --out data --index index && cat index",
    "timbrel render $FONT --programs 1 --notes C4 --out gm && cat gm/manifest.csv",
    f"{POST} @piano-c4.flac $HTTP/v1/classify",
    f"{POST} @piano-c4.flac $HTTP/v1/transcribe",
    f"{POST} @piano-c4.flac $HTTP/v1/features?kind=cqt",
    f"{POST} @set.csv $HTTP/v1/classify",
]


def shell(command):
    return subprocess.run(command, shell=True, capture_output=True, text=True).stdout


def flags(command):
    text = shell(f"{command} --help")
    options, _, subcommands = text.split("Examples:")[0].partition("Subcommands:")
    yield command, re.findall(r"(?:(?<=^  )|(?<=,))--[\w-]+|TIMBREL_\w+", options, re.MULTILINE)
    for name in re.findall(r"^  (\w+)", subcommands, re.MULTILINE):
        yield from flags(f"{command} {name}")


def key_paths(value, prefix=""):
    if isinstance(value, list):
        return {path for item in value for path in key_paths(item, prefix)}
    if isinstance(value, dict):
        inner = {path for key in value for path in key_paths(value[key], f"{prefix}{key}.")}
        return inner | {prefix + key for key in value}
    return set()


def keys(text):
    """A CSV column keeps its place as well as its name."""
    lines = text.splitlines()
    if text.startswith(("{", "[")):
        return sorted(key_paths([json.loads(line) for line in lines]))
    return [f"{i}:{name}" for line in lines[:1] for i, name in enumerate(line.split(","))]


def survey():
    found = dict([*flags("timbrel"), *flags("timbrel-server")])
    ports = [f"--{name}=127.0.0.1:0" for name in ("listen", "http", "metrics")]
    with subprocess.Popen(["timbrel-server", *ports], stderr=subprocess.PIPE) as server:
        try:
            log = json.loads(server.stderr.readline())
            os.environ["HTTP"] = log["http"]
            found |= {command: keys(shell(command)) for command in OUTPUTS}
            metrics = shell(f"curl -s --noproxy '*' {log['metrics']}/metrics")
        finally:
            server.terminate()
    return found | {"log": list(log), "metrics": re.findall(r"# TYPE (timbrel\w+)", metrics)}


def main():
    os.environ["PATH"] = f"{Path(sys.argv[1]).resolve()}:{os.environ['PATH']}"
    os.environ["FONT"] = "/usr/share/sounds/sf2/TimGM6mb.sf2"
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        for clip in EXAMPLES.glob("*.flac"):
            shutil.copy(clip, folder)
        Path("set.csv").write_text(MANIFEST)
        shell("sox -D -n -r 16000 silent.wav trim 0 1")
        found = survey()
    if "--record" in sys.argv:
        for source, names in found.items():
            assert names, source
            print(source, "=>", *dict.fromkeys(names))
        return
    rows = [line.split(" => ") for line in (HERE / "commands.txt").read_text().splitlines()]
    lost = [
        f"{source}: {name}"
        for source, names in rows
        for name in names.split()
        if name not in found.get(source, [])
    ]
    assert rows and not lost, "\n".join(["Released names are gone:", *lost])


if __name__ == "__main__":
    main()
