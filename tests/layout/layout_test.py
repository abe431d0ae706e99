"""The folders' order, as docs/development.md gives it."""

import re
import unittest
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
# Each may include only itself and those before it.
LAYERS = """
    base audio audio/codecs features/math features/spectral features/onset features/pitch
    features/tonal features/rhythm features/timbre models/svm models/heads models/frontend
    models/embedding models/answers models models/parts models/transcription models/checking
    models/decision models/training/augment models/training models/training/tracker
    models/training/parts models/training/pitch models/studies api cli server
    server/transport server/transport/grpc server/transport/http client/remote client/input
    client/output client/datasets client/report client/library client/tools timbrel
    client/commands compat
""".split()
# The server's main() starts the transports.
PLACED_AS = {"server/main.cc": "server/transport/http"}
MAY_EMBED_THE_SERVER = {layer for layer in LAYERS if layer.startswith("server")}
MAY_EMBED_THE_SERVER |= {"timbrel", "client/commands", "compat"}
TOPS = {layer.split("/")[0] for layer in LAYERS}
OTHER_TEST_FOLDERS = {
    "clients",
    "data",
    "end_to_end",
    "fuzz",
    "layout",
    "page",
    "release",
    "scripts",
    "support",
}


def faults(path, text):
    layer = PLACED_AS.get(path, str(Path(path).parent))
    if layer not in LAYERS:
        return [f"{path} is in no known folder"]
    found = []
    for include in re.findall(r'^\s*#\s*include\s*["<]([^">]+)', text, re.MULTILINE):
        folder = str(Path(include).parent)
        if re.match(r"timbrel/v1|google/protobuf|grpc", include):
            wrong = LAYERS.index(layer) < LAYERS.index("models/svm")
        elif folder in LAYERS:
            wrong = LAYERS.index(folder) > LAYERS.index(layer) or (
                folder.startswith("server") and layer not in MAY_EMBED_THE_SERVER
            )
        else:
            wrong = include.split("/")[0] in TOPS | {"..", "tests", "bench"}
        if wrong:
            found.append(f"{path} includes {include}")
    return found


def sources(top):
    return [path for path in (ROOT / top).rglob("*") if path.suffix in (".h", ".cc")]


class LayoutTest(unittest.TestCase):
    def test_no_include_points_the_wrong_way(self):
        for top in TOPS:
            self.assertTrue(sources(top), top)
            for path in sources(top):
                self.assertEqual(faults(str(path.relative_to(ROOT)), path.read_text()), [])

    def test_a_wrong_include_is_found(self):
        for path, include in [
            ("base/a.h", '"audio/audio.h"'),
            ("models/a.cc", '"models/training/example.h"'),
            ("models/a.cc", '"../server/log.h"'),
            ("client/commands/a.cc", '"compat/pool.h"'),
            ("client/report/a.cc", '"server/log.h"'),
            ("features/math/a.cc", '"timbrel/v1/audio.pb.h"'),
            ("audio/a.cc", "<grpcpp/grpcpp.h>"),
            ("features/a.cc", "<vector>"),
        ]:
            self.assertEqual(len(faults(path, f"#include {include}\n")), 1, include)

    def test_the_tests_mirror_the_folders(self):
        for path in sources("tests"):
            folder = str(path.parent.relative_to(ROOT / "tests"))
            self.assertIn(folder, set(LAYERS) | OTHER_TEST_FOLDERS)

    def test_clang_tidy_sees_every_folder(self):
        config = (ROOT / ".clang-tidy").read_text()
        pattern = re.search(r"HeaderFilterRegex: '(.*)'", config)[1]
        for layer in LAYERS:
            self.assertRegex(f"/{layer}/a.h", pattern)


if __name__ == "__main__":
    unittest.main()
