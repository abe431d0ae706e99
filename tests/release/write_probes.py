"""Writes a CMake project that uses every name in every header of a release.

usage: write_probes.py RELEASED_SOURCES OUT

Each header is included alone. Its functions are linked from the one target that held them.
"""

import json
import re
import subprocess
import sys
from collections import Counter
from pathlib import Path

LIBRARIES = ["audio", "features", "models", "server", "client"]
CLASSES = ("class", "struct")
FUNCTIONS = ("function", "prototype")


def declarations(header):
    command = ["ctags", "--language-force=C++", "--kinds-C++=+p", "--fields=+aKst"]
    command += ["--fields-C++=+{template}{properties}", "--output-format=json", "-f", "-", header]
    lines = subprocess.run(command, check=True, capture_output=True).stdout.splitlines()
    return [json.loads(line) for line in lines]


def probe(header):
    tags = [tag for tag in declarations(header) if tag.get("scope", "").startswith("timbrel")]
    overloads = Counter((tag["scope"], tag["name"]) for tag in tags)
    hidden = {(tag["scope"], tag["name"]) for tag in tags if tag.get("access") == "private"}
    reachable = {"timbrel"}
    for tag in sorted(tags, key=lambda tag: len(tag["scope"])):
        if tag["scope"] in reachable and tag.get("access", "public") == "public":
            if tag["kind"] in (*CLASSES, "enum"):
                reachable.add(f"{tag['scope']}::{tag['name']}")
    for i, tag in enumerate(tags):
        scope, name, kind = tag["scope"], tag["name"], tag["kind"]
        special = not re.fullmatch(r"\w+", name) or scope.endswith(f"::{name}")
        if special or scope not in reachable or tag.get("access", "public") != "public":
            continue
        if kind in FUNCTIONS and overloads[scope, name] == 1 and "template" not in tag:
            yield f"[[gnu::used]] static const auto probe{i} = &{scope}::{name};"
        elif scope == "timbrel":
            yield f"using {scope}::{name};"
        elif kind == "enumerator":
            yield f"static_assert(sizeof({scope}::{name}) > 0);"
        elif (scope, name) not in hidden:
            yield f"struct Probe{i} : {scope} {{ using {scope}::{name}; }};"


def main():
    released, out = map(Path, sys.argv[1:])
    headers = {
        library: [h for h in (released / library).rglob("*.h") if "commands" not in h.parts]
        for library in LIBRARIES
    }
    texts = {
        library: {
            str(header.relative_to(released)): "\n".join(probe(header)) for header in sorted(found)
        }
        for library, found in headers.items()
    }
    protos = sorted(released.glob("proto/timbrel/v1/*.proto"))
    texts["proto"] = {f"timbrel/v1/{proto.stem}.pb.h": "" for proto in protos}
    texts["grpc"] = {
        f"timbrel/v1/{proto.stem}.grpc.pb.h": f"auto probe = &timbrel::v1::{name[1]}::NewStub;"
        for proto in protos
        if (name := re.search(r"^service (\w+)", proto.read_text(), re.MULTILINE))
    }
    project = ["cmake_minimum_required(VERSION 3.22)", "project(probes LANGUAGES C CXX)"]
    project += ["set(CMAKE_CXX_STANDARD 20)", "find_package(timbrel 0.1 REQUIRED)"]
    out.mkdir(parents=True, exist_ok=True)
    (out / "main.cc").write_text("int main() {}\n")
    for target, files in texts.items():
        names = [path.replace("/", "-") + ".cc" for path in files]
        for name, (path, text) in zip(names, files.items(), strict=True):
            space = re.sub(r"\W", "_", name)
            (out / name).write_text(f'#include "{path}"\nnamespace {space} {{\n{text}\n}}\n')
        project.append(f"add_executable(probe-{target} main.cc {' '.join(names)})")
        project.append(f"target_link_libraries(probe-{target} PRIVATE timbrel::{target})")
    (out / "CMakeLists.txt").write_text("\n".join(project) + "\n")
    uses = sum(text.count(";\n") for files in texts.values() for text in files.values())
    assert uses > 0, "ctags found no names"
    print(f"Probing {sum(map(len, texts.values()))} released headers.")


if __name__ == "__main__":
    main()
