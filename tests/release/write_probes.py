"""Writes a CMake project that uses every name in every header that some releases installed.

usage: write_probes.py OUT RELEASED_SOURCES...

Each header is included alone, and must give all that it gave, through its includes too. Each
function must take its released arguments, and is linked from the target of its header's folder.
"""

import json
import re
import subprocess
import sys
from collections import Counter, defaultdict
from functools import cache
from pathlib import Path

# A release without a list of headers installed all of these folders.
LIBRARIES = ["audio", "features", "models", "server", "client"]
CLASSES = ("class", "struct")
FUNCTIONS = ("function", "prototype")


@cache
def included(root, path):
    """The header, and all of the release's own that it includes at any depth."""
    direct = re.findall(r'^#include "(.*)"', (root / path).read_text(), re.MULTILINE)
    return {path}.union(*(included(root, other) for other in direct if (root / other).exists()))


def installed(root):
    """Each installed path, with the headers that it leads to."""
    listings = [*root.glob("cmake/released-headers.txt"), *root.glob("compat/headers.txt")]
    if listings:
        rows = [row.split() for row in listings[0].read_text().splitlines() if row[0] != "#"]
        rows.append(["timbrel/timbrel.h"])
    else:
        found = [path for library in LIBRARIES for path in (root / library).rglob("*.h")]
        rows = [[str(path.relative_to(root))] for path in found if "commands" not in path.parts]
    paths = {row[0]: set().union(*(included(root, h) for h in row[1:] or row)) for row in rows}
    return {path: included(root, path) for path in set().union(*paths.values())} | paths


@cache
def public_names(header):
    command = ["ctags", "--language-force=C++", "--kinds-C++=+p", "--fields=+aKsSt"]
    command += ["--fields-C++=+{template}{properties}", "--output-format=json", "-f", "-", header]
    lines = subprocess.run(command, check=True, capture_output=True).stdout.splitlines()
    tags = [tag for tag in map(json.loads, lines) if tag.get("scope", "").startswith("timbrel")]
    namesakes = Counter((tag["scope"], tag["name"]) for tag in tags)
    hidden = {(tag["scope"], tag["name"]) for tag in tags if tag.get("access") == "private"}
    reachable, public = {"timbrel"}, []
    for tag in sorted(tags, key=lambda tag: len(tag["scope"])):
        key = tag["scope"], tag["name"]
        if key[0] not in reachable or tag.get("access", "public") != "public":
            continue
        if tag["kind"] in (*CLASSES, "enum"):
            reachable.add("::".join(key))
        if re.fullmatch(r"\w+", tag["name"]) and "delete" not in tag.get("properties", ""):
            public.append(tag | {"overloaded": namesakes[key] > 1, "hidden": key in hidden})
    return public


def call_probe(tag):
    """The text of a struct that compiles if the function takes its released arguments."""
    scope, name = tag["scope"], tag["name"]
    callee = f"std::declval<{scope}>().{name}"
    if scope == "timbrel" or scope.endswith(f"::{name}"):
        callee = f"timbrel::{name}" if scope == "timbrel" else scope
    parameters = tag["signature"].rpartition(")")[0] + ")"
    return (
        f"{'' if scope == 'timbrel' else f': {scope}'} {{ static void Released{parameters}; "
        "template <typename... A> static auto Call(void (*)(A...)) -> "
        f"decltype(void({callee}(std::declval<A>()...))); "
        "using Result = decltype(Call(&Released)); };"
    )


def probes(header):
    """Declarations, in which @ stands for a name of their own."""
    for tag in public_names(header):
        scope, name, kind = tag["scope"], tag["name"], tag["kind"]
        constructor = scope.endswith(f"::{name}")
        if kind in FUNCTIONS and "template" not in tag:
            yield f"struct @ {call_probe(tag)}"
            if not tag["overloaded"] and not constructor:
                yield f"[[gnu::used]] static const auto @ = &{scope}::{name};"
        elif kind == "enumerator":
            yield f"static_assert(sizeof({scope}::{name}) > 0);"
        elif scope != "timbrel" and not tag["hidden"] and not constructor:
            yield f"struct @ : {scope} {{ using {scope}::{name}; }};"


def add_release(root, targets):
    for path, headers in installed(root).items():
        lines = targets[path.split("/")[0]][path]
        if path in headers:
            lines.update(probes(root / path))
        for header in headers:
            names = public_names(root / header)
            lines.update(f"using timbrel::{n['name']};" for n in names if n["scope"] == "timbrel")
    for proto in root.glob("proto/timbrel/v1/*.proto"):
        messages = re.findall(r"^message (\w+)", proto.read_text(), re.MULTILINE)
        targets["proto"][f"timbrel/v1/{proto.stem}.pb.h"].update(
            f"using v1::{m};" for m in messages
        )
        for service in re.findall(r"^service (\w+)", proto.read_text(), re.MULTILINE):
            stub = f"auto @ = &v1::{service}::NewStub;"
            targets["grpc"][f"timbrel/v1/{proto.stem}.grpc.pb.h"].add(stub)


def main():
    out, *releases = map(Path, sys.argv[1:])
    targets = defaultdict(lambda: defaultdict(set))
    for root in releases:
        add_release(root, targets)
    project = ["cmake_minimum_required(VERSION 3.22)", "project(probes LANGUAGES C CXX)"]
    project += ["set(CMAKE_CXX_STANDARD 20)", "find_package(timbrel 0.1 REQUIRED)"]
    out.mkdir(parents=True, exist_ok=True)
    (out / "main.cc").write_text("int main() {}\n")
    for target, files in targets.items():
        stems = {path: re.sub(r"\W", "_", path) for path in sorted(files)}
        for path, stem in stems.items():
            lines = [line.replace("@", f"probe{i}") for i, line in enumerate(sorted(files[path]))]
            head = [f'#include "{path}"', "#include <utility>", f"namespace timbrel::{stem} {{"]
            (out / f"{stem}.cc").write_text("\n".join([*head, *lines, "}\n"]))
        sources = " ".join(f"{stem}.cc" for stem in stems.values())
        project.append(f"add_executable(probe-{target} main.cc {sources})")
        # The aliases in compat/ have no library of their own, and the facade links them all.
        library = "timbrel" if target == "compat" else target
        project.append(f"target_link_libraries(probe-{target} PRIVATE timbrel::{library})")
    (out / "CMakeLists.txt").write_text("\n".join(project) + "\n")
    assert targets["audio"]["audio/audio.h"], "ctags found no names"
    print(f"Probing {sum(map(len, targets.values()))} released headers.")


if __name__ == "__main__":
    main()
