#!/usr/bin/env python3
"""Classify a clip through a Timbrel server, with stubs generated from the protos.

usage: classify.py FILE [--server 127.0.0.1:50051]

Needs grpcio, protobuf, protoc and its gRPC plugin. On Debian:
    apt install python3-grpcio python3-protobuf protobuf-compiler-grpc
"""

import argparse
import importlib
import json
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import grpc
from google.protobuf import json_format

PROTO_ROOT = Path(__file__).resolve().parent.parent / "proto"


def generate_stubs(folder: str) -> None:
    """A real project runs this once, at build time."""
    subprocess.run(
        [
            "protoc",
            "--experimental_allow_proto3_optional",
            f"--proto_path={PROTO_ROOT}",
            f"--python_out={folder}",
            f"--grpc_out={folder}",
            f"--plugin=protoc-gen-grpc={shutil.which('grpc_python_plugin')}",
            *map(str, PROTO_ROOT.glob("timbrel/v1/*.proto")),
        ],
        check=True,
    )


def main() -> None:
    parser = argparse.ArgumentParser(description="Classify a clip through a Timbrel server.")
    parser.add_argument("file", type=Path)
    parser.add_argument("--server", default="127.0.0.1:50051")
    args = parser.parse_args()

    with tempfile.TemporaryDirectory() as folder:
        generate_stubs(folder)
        sys.path.insert(0, folder)
        messages = importlib.import_module("timbrel.v1.classifier_pb2")
        services = importlib.import_module("timbrel.v1.classifier_pb2_grpc")

    # gRPC would send even a call to this machine through `http_proxy`.
    local = args.server.startswith(("127.", "localhost:", "[::1]:"))
    options = [("grpc.enable_http_proxy", int(not local))]
    with grpc.insecure_channel(args.server, options) as channel:
        request = messages.ClassifyRequest(audio=args.file.read_bytes())
        try:
            response = services.ClassifierServiceStub(channel).Classify(request, timeout=30)
        except grpc.RpcError as error:
            sys.exit(f"{args.file}: {error.details()}")
    answer = json_format.MessageToDict(response, preserving_proto_field_name=True)
    print(json.dumps({"path": str(args.file), **answer}))


if __name__ == "__main__":
    main()
