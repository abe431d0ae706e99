"""Every released flag, variable, output key, route, metric and Python name is still there.

usage: commands_test.py BIN             checks the programs in BIN against commands.txt
       commands_test.py BIN --record    prints that list for the programs of a release
"""

import ast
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
PYTHON_PACKAGE = HERE.parents[1] / "client/python/src/timbrel"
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
    "timbrel classify . --together --format jsonl",
    "timbrel classify . --together --format csv",
    "timbrel transcribe piano-c4.flac --bends --format jsonl",
    "timbrel similar piano-c4.flac --in . --index similar.index --format jsonl",
    "timbrel similar piano-c4.flac --in . --index similar.index --format csv",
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
    f"{POST} @piano-c4.flac $HTTP/v1/classify?include_timbre=true",
    f'sox piano-c4.flac -t s16 - | {POST} @- "$HTTP/v1/listen?session=a&sample_rate_hz=16000"',
    *(f"curl -s --noproxy '*' $HTTP/{route}" for route in ("v1/models", "v1/health", "healthz")),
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


def python_names(scope, nodes):
    """A positional parameter or a field keeps its place as well as its name."""
    for node in nodes:
        name = getattr(node, "name", "_")
        if name.startswith("_") and not name.endswith("__"):
            continue
        if isinstance(node, ast.ClassDef):
            fields = [field.target.id for field in node.body if isinstance(field, ast.AnnAssign)]
            yield f"{scope}.{name}", ["class", *(f"{i}:{f}" for i, f in enumerate(fields))]
            yield from python_names(f"{scope}.{name}", node.body)
        else:
            places = [f"{i}:{argument.arg}" for i, argument in enumerate(node.args.args)]
            yield f"{scope}.{name}", ["def", *places, *(a.arg for a in node.args.kwonlyargs)]


def python_package():
    """What `import timbrel` exports."""
    trees = [ast.parse(path.read_text()) for path in sorted(PYTHON_PACKAGE.glob("*.py"))]
    exported = ast.literal_eval(trees[0].body[-1].value)  # __all__, of __init__.py.
    nodes = [node for tree in trees for node in tree.body if getattr(node, "name", "") in exported]
    return [("import timbrel", exported), *python_names("python timbrel", nodes)]


def survey():
    found = dict([*flags("timbrel"), *flags("timbrel-server"), *python_package()])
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
