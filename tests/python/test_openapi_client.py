"""A client that is generated from /v1/openapi.json, against the real server."""

import base64
import importlib
import io
import json
import subprocess
import sys
import time
import urllib.request
from pathlib import Path

import mido
import openapi_spec_validator
import pytest
from openapi_schema_validator import OAS30Validator

FLUTE = (Path(__file__).resolve().parents[2] / "examples" / "flute-a5.flac").read_bytes()
OPENER = urllib.request.build_opener(urllib.request.ProxyHandler({}))


@pytest.fixture(scope="module")
def url(tmp_path_factory):
    ready = tmp_path_factory.mktemp("server") / "ready"
    flags = ["--listen", "127.0.0.1:0", "--http", "127.0.0.1:0", "--ready-file", ready]
    with subprocess.Popen(["timbrel-server", *flags]) as server:
        while not ready.exists():
            assert server.poll() is None
            time.sleep(0.02)
        yield f"http://{json.loads(ready.read_text())['http']}"
        server.kill()


@pytest.fixture(scope="module")
def document(url):
    return json.load(OPENER.open(f"{url}/v1/openapi.json"))


@pytest.fixture(scope="module")
def generated(document, tmp_path_factory):
    folder = tmp_path_factory.mktemp("generated")
    (folder / "openapi.json").write_text(json.dumps(document))
    (folder / "config.json").write_text('{"post_hooks": []}')
    command = "openapi-python-client generate --path openapi.json --config config.json --meta none"
    subprocess.run([*command.split(), "--fail-on-warning"], cwd=folder, check=True)
    sys.path.append(str(folder))
    return lambda name: importlib.import_module(f"timbrel_client{name}")


def test_the_document_is_valid_and_has_the_protos_comments(document):
    openapi_spec_validator.validate(document)
    midi = document["components"]["schemas"]["Note"]["properties"]["midi"]
    assert midi == {"type": "integer", "format": "int32", "description": "C4 is 60."}


@pytest.mark.parametrize(
    "route", ["classify?include_timbre=true", "transcribe", "check?score=A5", "features?kind=cqt"]
)
def test_answers_fit_their_schemas(document, url, route):
    answer = json.load(OPENER.open(f"{url}/v1/{route}", FLUTE))
    operation = document["paths"][f"/v1/{route.split('?')[0]}"]["post"]
    schema = operation["responses"]["200"]["content"]["application/json"]["schema"]
    closed = {
        name: {**entry, "additionalProperties": False}
        for name, entry in document["components"]["schemas"].items()
    }
    OAS30Validator({**schema, "components": {"schemas": closed}}).validate(answer)


def test_the_generated_client_works(generated, url):
    client = generated("").Client(url, httpx_args={"trust_env": False})
    models = generated(".models")

    def call(name, **arguments):
        return generated(f".api.default.{name}").sync(client=client, **arguments)

    def clip():
        return generated(".types").File(io.BytesIO(FLUTE))

    answer = call("classify", body=clip(), a4_hz=415.3, lowest_note="G3", families=["pipe", "reed"])
    assert (answer.note.name, answer.family.label, len(answer.family.ranking)) == ("A#5", "pipe", 2)
    request = models.TranscribeRequest(audio=base64.b64encode(FLUTE).decode(), include_midi=True)
    midi = mido.MidiFile(file=io.BytesIO(base64.b64decode(call("transcribe", body=request).midi)))
    assert [event.note for event in midi if event.type == "note_on"] == [81]
    assert call("check", body=clip(), score="A5").summary.num_right == 1
    assert len(call("extract_features", body=clip(), kind="mfcc", hop_length=8000).times_s) == 4
    assert call("list_models").models[0].name == "default"
    assert call("classify", body=clip(), model="none").error.code == "NOT_FOUND"
