"""Recordings from Debian's packages: drum kits, loops, speech and everyday noises.

Their labels come from the names that their makers gave them. A studio has the name that it has in
DATA/more, so that one maker's sounds stay on one side of a split.
"""

import re
from collections.abc import Iterator
from pathlib import Path
from xml.etree import ElementTree

from clips import RATE, WIDE_RATE, Row, load, save, some_of

SHARE = Path("/usr/share")
SONIC_PI = SHARE / "sonic-pi/samples"
LMMS = SHARE / "lmms/samples"
STAMPS = SHARE / "tuxpaint/stamps"
SCRATCH = SHARE / "scratch/Media/Sounds"

HYDROGEN_STUDIOS = {
    "Audiophob": "audiophob",
    "BJA_Pacific": "bja",
    "Colombo*": "musix",
    "ElectricEmpireKit": "artemiolabs",
    "HardElectro1": "artemiolabs",
    "VariBreaks": "artemiolabs",
    "ForzeeStereo": "forzee",
    "Gimme*": "avlinux",
    "The Black Pearl*": "avlinux",
    "Millo*": "millo",
    "rumpf*": "rumpf",
    "circAfrique*": "harney",
}
# The first pattern that a name has decides. What is no single, plain hit gets no label.
KIT_PIECES = {
    "roll|zap|fx|swish|choke|brush|opaco|sample|_bell|(ban|ba|keni)1 bell|nasty_bass": "",
    "clap": "clap",
    "cowbell": "cowbell",
    r"stick|rim click|^rim|clave|wood|^clav": "woodblock",
    "hat|hh|cymbal_(closed|pedal)": "hi_hat",
    "crash|ride|splash|china|cymbal_(hard|soft)|cymbal \\d": "cymbal",
    "snare|^sn_": "snare",
    "kick|bass ?drum|^bd_|drum_bass": "kick",
    "tom": "tom",
    "maraca|shaker|tambourine": "shaker",
    "conga|bongo|djembe|cajon|head|^tabla": "hand_drum",
}
LAYERS_PER_DRUM = 3
DRUM_LOOPS = "amen amen_full breakbeat compus industrial perc1 perc2 safari tabla garzul mika"
CLIPS_PER_SPEAKER = 22
HIT_S = 2.5
LONGEST_S = 4


def kit_piece(name: str) -> str:
    found = (piece for pattern, piece in KIT_PIECES.items() if re.search(pattern, name.lower()))
    return next(found, "")


def named_drums() -> Iterator[tuple[str, str, Path]]:
    """A studio, a drum's name and one of its files."""
    for pattern, studio in HYDROGEN_STUDIOS.items():
        for kit in sorted(SHARE.glob(f"hydrogen/data/drumkits/{pattern}")):
            for drum in ElementTree.parse(kit / "drumkit.xml").findall(".//{*}instrument"):
                layers = {kit / (file.text or "") for file in drum.findall(".//{*}filename")}
                for path in some_of(filter(Path.is_file, layers), LAYERS_PER_DRUM):
                    yield studio, drum.findtext("{*}name") or "", path
    for studio, folder in {"sonicpi": SONIC_PI, "lmms": LMMS / "drums"}.items():
        for path in sorted(folder.iterdir()):
            if not path.stem.startswith(("loop", "ambi", "README")):
                yield studio, path.stem, path


def whole_clips() -> Iterator[tuple[str, str, Path]]:
    """A studio, a kind of content and a file."""
    for name in DRUM_LOOPS.split():
        yield "sonicpi", "loop", SONIC_PI / f"loop_{name}.flac"
    for path in sorted(LMMS.glob("beats/*")):
        yield "lmms", "loop", path
    for speaker in sorted(filter(Path.is_dir, SHARE.glob("ktuberling/sounds/*"))):
        for path in some_of(speaker.iterdir(), 0 if "@" in speaker.name else CLIPS_PER_SPEAKER):
            yield "ktuberling", "speech", path
    for language in "be bg ca da el es fr lt nl ro ru".split():
        for path in some_of(STAMPS.rglob(f"*_desc_{language}.ogg"), 2 * CLIPS_PER_SPEAKER):
            yield "tuxpaint", "speech", path
    for folder in "animals household military naturalforces space town vehicles".split():
        for path in sorted(STAMPS.glob(f"{folder}/**/*.ogg")):
            if "_desc" not in path.name:
                yield "tuxpaint", "noise", path
    for pattern in "*swoosh* *woosh* misc_* perc_door* perc_till* vinyl_* *3d_printer*".split():
        for path in sorted(SONIC_PI.glob(pattern)):
            yield "sonicpi", "noise", path
    for folder in "Animal Effects Human".split():
        for path in sorted(SCRATCH.glob(f"{folder}/*")):
            if path.stem != "BellToll":
                yield "scratch", "noise", path
    for path in sorted(SCRATCH.glob("Music Loops/Drum*")):
        yield "scratch", "loop", path


def gather(folder: Path, known: set[Path]) -> Iterator[Row]:
    """Leaves out the `known` files, which the recordings hold already."""
    sources = [(studio, "hit", kit_piece(name), path) for studio, name, path in named_drums()]
    sources += [(studio, content, "", path) for studio, content, path in whole_clips()]
    for number, (studio, content, piece, path) in enumerate(sources):
        if path in known or (content == "hit" and not piece):
            continue
        known.add(path)
        labels = {"content": content, "instrument": piece, "studio": studio}
        labels["group"] = re.sub(r"\W", "_", f"{studio}_{path.parent.name}")
        labels |= {"family": "percussive", "note": "none"} if piece else {}
        rate = WIDE_RATE if piece else RATE
        try:
            samples = load(path, rate, HIT_S if piece else LONGEST_S)
        except RuntimeError:
            print(f"{path}: left out, because libsndfile cannot read it")
            continue
        if samples.any():
            yield save(folder, str(number), samples, labels, rate)
