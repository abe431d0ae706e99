"""Runs the installed server for the length of a `with` block."""

import contextlib
import json
import os
import secrets
import shutil
import subprocess
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

from timbrel.client import Client
from timbrel.connection import FilePath
from timbrel.errors import UnavailableError

_START_LIMIT_S = 60
_STOP_LIMIT_S = 10


def _await_address(server: "subprocess.Popen[bytes]", ready_file: Path, log: Path) -> str:
    deadline = time.monotonic() + _START_LIMIT_S
    while not ready_file.exists():
        if server.poll() is not None or time.monotonic() > deadline:
            said = log.read_text(errors="replace").strip()
            raise UnavailableError(f"the server did not start: {said}", "UNAVAILABLE")
        time.sleep(0.01)
    return str(json.loads(ready_file.read_text())["address"])


def _stop(server: "subprocess.Popen[bytes]") -> None:
    server.terminate()
    try:
        server.wait(_STOP_LIMIT_S)
    except subprocess.TimeoutExpired:
        server.kill()
        server.wait()


@contextlib.contextmanager
def local(
    *flags: str, models: FilePath | None = None, program: FilePath = "timbrel-server"
) -> Iterator[Client]:
    """Starts a server on a free loopback port, and gives a client for it.

    `flags` go to the server, which sees none of the TIMBREL_ variables. Trained models are kept in
    the folder `models`; without one, they go when the block ends.
    """
    found = shutil.which(program)
    if found is None:
        raise UnavailableError(
            f"cannot find {program}; install Timbrel's Debian package, or build it with "
            "scripts/run and pass program='build/bin/timbrel-server'",
            "UNAVAILABLE",
        )
    with contextlib.ExitStack() as stack:
        folder = Path(stack.enter_context(tempfile.TemporaryDirectory(prefix="timbrel-")))
        variables = {key: value for key, value in os.environ.items() if "TIMBREL_" not in key}
        # Other users of the machine can reach the port, but may not change the models.
        token = secrets.token_hex(16)
        variables |= {
            "TIMBREL_LISTEN": "127.0.0.1:0",
            "TIMBREL_MODELS": os.fspath(models or folder / "models"),
            "TIMBREL_DRAIN_DELAY": "0",
            "TIMBREL_READY_FILE": os.fspath(folder / "ready"),
            "TIMBREL_ADMIN_TOKEN": token,
        }
        log = folder / "log"
        with log.open("wb") as out:
            server = subprocess.Popen(
                [found, *flags], env=variables, stdin=subprocess.DEVNULL, stdout=out, stderr=out
            )
        stack.callback(_stop, server)
        yield stack.enter_context(Client(_await_address(server, folder / "ready", log), token))
