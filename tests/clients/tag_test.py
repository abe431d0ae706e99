"""`timbrel tag`, with what it writes read back by other programs."""

import json
import os
import struct
import unittest

import mutagen
from mutagen import apev2, id3
from samples import LEADING_ID3, aiff, aiff_loop, chunks_of, pack, riff, smpl, wav
from served import ROOT, ServedTest

FLUTE = ROOT / "examples" / "flute-a5.flac"
SNARE = ROOT / "examples" / "snare.flac"


def id3v1(title):
    fields = struct.pack("30s30s30s4s29sBB", title, b"Me", b"Tapes", b"1999", b"Dry", 7, 67)
    return b"TAG" + fields


def acid(flags, root, bpm=0):
    return b"acid", struct.pack("<IHHfIHHf", flags, root, 0x8000, 0, 8, 4, 4, bpm)


class WritingTest(ServedTest):
    def test_the_root_note_and_its_tuning(self):
        for cents in 30, 0, -30:
            self.put(f"in/{cents}.wav", wav(57 + cents / 100))
            self.put(f"in/{cents}.rifx", wav(57 + cents / 100, order=">"))
            self.put(f"in/deep/{cents}.aif", aiff(57 + cents / 100))
        self.must("timbrel tag in --out out")
        for cents in 30, 0, -30:
            for ending, order in ("wav", "<"), ("rifx", ">"):
                chunks = chunks_of(self.get(f"out/{cents}.{ending}"))
                period, note, fraction = struct.unpack_from(f"{order}3I", chunks[b"smpl"], 8)
                self.assertAlmostEqual(
                    note + fraction / 2**32, 57 + max(0, cents) / 100, delta=0.02
                )
                self.assertEqual((period, note), (45351, 57))
                self.assertEqual(
                    struct.unpack("7b", chunks[b"inst"]), (57, -cents, 0, 0, 127, 1, 127)
                )
            inst = chunks_of(self.get(f"out/deep/{cents}.aif"))[b"INST"]
            self.assertEqual(inst, struct.pack("6b14x", 57, -cents, 0, 127, 1, 127))

    def test_all_else_stays_byte_for_byte(self):
        others = [(b"cue ", bytes(range(28))), (b"odd!", b"abc"), (b"LIST", b"adtllabl\0\0\0\0")]
        others.append((b"JUNK", bytes(9)))
        self.put("a.wav", wav(64, *others, smpl(60)) + b"TAG" + bytes(125))
        self.put("a.aif", aiff(64, (b"APPL", b"abcde"), *aiff_loop(60)))
        self.assertIn("kept C4 +0 cents, heard E4", self.must("timbrel tag a.wav a.aif --out kept"))
        self.must("timbrel tag a.wav a.aif --out out --overwrite")
        for name, chunk, start, end in ("a.wav", b"smpl", 12, 20), ("a.aif", b"INST", 0, 2):
            old, kept, new = (chunks_of(self.get(f"{at}/{name}")) for at in (".", "kept", "out"))
            self.assertEqual(list(kept.items())[: len(old)], list(old.items()))
            self.assertEqual(new[chunk][start], 64)
            new[chunk] = new[chunk][:start] + old[chunk][start:end] + new[chunk][end:]
            self.assertEqual(list(new.items())[: len(old)], list(old.items()))
        self.assertTrue(self.get("out/a.wav").endswith(b"TAG" + bytes(125)))

    def test_an_info_list_only_gains_keywords(self):
        info = b"INFOINAM\2\0\0\0\xe9\0"
        self.must(f"ffmpeg -i {FLUTE} -bitexact plain.wav")
        plain = list(chunks_of(self.get("plain.wav")).items())
        own = info + b"IKEY\2\0\0\0x\0"
        for old, new in (info, info + b"IKEY\x0c\0\0\0pipe; flute\0"), (own, own):
            self.put("a.wav", pack(b"RIFFWAVE", [*plain, (b"LIST", old)]))
            self.must("timbrel tag a.wav --in-place")
            self.assertEqual(chunks_of(self.get("a.wav"))[b"LIST"], new)

    def test_the_ordinary_tags_of_every_format(self):
        names = [f"a.{ending}" for ending in ("wav", "aiff", "flac", "ogg", "opus", "mp3")]
        for name in names:
            self.must(f"mkdir -p in; ffmpeg -i {FLUTE} -metadata title=Mine in/{name}")
        self.must(f"ffmpeg -i {FLUTE} -metadata title=Mine -rf64 always in/long.wav")
        self.must(f"ffmpeg -i {FLUTE} -metadata title=Mine -f wav - > in/piped.wav")
        self.must("timbrel tag in --out out")
        for name in [*names, "long.wav", "piped.wav"]:
            tags = self.must(f"ffprobe -show_format -show_streams out/{name}")
            labels = ["INSTRUMENT=flute", "INSTRUMENT_FAMILY=pipe"]
            for tag in "title=Mine", *(["IKEY=pipe; flute"] if name.endswith("wav") else labels):
                self.assertIn(f":{tag}\n".lower(), tags.lower(), name)
            self.assertEqual(":ROOT_NOTE=A5" in tags, name[-3:] not in ("wav", "iff"), name)
            audio = [self.must(f"ffmpeg -i {at}/{name} -f md5 -") for at in ("in", "out")]
            self.assertEqual(*audio)
        self.assertEqual(mutagen.File(self.folder / "out/a.wav")["TXXX:INSTRUMENT"], "flute")
        before = self.tree()
        self.assertEqual(self.must("timbrel tag out --in-place --overwrite").count("no change"), 8)
        self.assertEqual(self.tree(), before)

    def test_other_id3_frames_and_the_users_own_labels_stay(self):
        self.must(f"ffmpeg -i {FLUTE} a.mp3")
        for version in 3, 4:
            tags = id3.ID3()
            tags.add(id3.PRIV(owner="me", data=b"\xff\xe0\0\1"))
            tags.add(id3.APIC(mime="image/png", desc="c", data=b"picture"))
            tags.add(id3.TXXX(encoding=1, desc="Instrument", text="Großvaters Flöte"))
            tags.save(self.folder / "a.mp3", v2_version=version)
            self.must(f"timbrel tag a.mp3 --out {version}")
            found = mutagen.File(self.folder / f"{version}/a.mp3").tags
            self.assertEqual(found.version[1], version)
            self.assertEqual({key: found[key] for key in tags}, dict(tags))
            self.assertEqual(found["TXXX:INSTRUMENT_FAMILY"], "pipe")
            self.assertNotIn("TXXX:INSTRUMENT", found)
            self.must(f"timbrel tag {version} --in-place --overwrite")
            found = mutagen.File(self.folder / f"{version}/a.mp3").tags
            self.assertEqual(found["TXXX:INSTRUMENT"], "flute")
            self.assertNotIn("TXXX:Instrument", found)

    def test_old_id3_frames_stay_byte_for_byte(self):
        self.must(f"ffmpeg -i {FLUTE} -id3v2_version 0 plain.mp3")
        texts = {b"TCON": b"\0(Live) Jazz", b"TXXX": b"\0\0bare", b"RVAD": b"\3\x08abcd"}
        for version in 2, 3, 4:
            frames = b"".join(
                name[:3] + len(text).to_bytes(3, "big") + text
                if version == 2
                else name + struct.pack(">IH", len(text), 0) + text
                for name, text in texts.items()
            )
            head = b"ID3" + bytes([version, 0, 0, 0, 0, 0, len(frames)])
            self.put("a.mp3", head + frames + self.get("plain.mp3"))
            self.must("timbrel tag a.mp3 --in-place")
            self.assertEqual(self.get("a.mp3")[10:][: len(frames)], frames)
            self.assertEqual(id3.ID3(self.folder / "a.mp3")["TXXX:ROOT_NOTE"], "A5")

    def test_a_new_tag_hides_no_other(self):
        self.must(f"mkdir in; ffmpeg -i {FLUTE} -id3v2_version 0 in/ape.mp3")
        self.put("in/old.mp3", self.get("in/ape.mp3") + id3v1(b"Mine"))
        ape = apev2.APEv2()
        ape["Title"] = "Mine"
        ape.save(self.folder / "in/ape.mp3")
        self.must(f"ffmpeg -i {FLUTE} -metadata title=Mine in/info.wav")
        for name in "led.wav", "led.flac":
            self.must(f"ffmpeg -i {FLUTE} -map_metadata -1 -bitexact in/{name}")
            self.put(f"in/{name}", LEADING_ID3 + self.get(f"in/{name}"))
        self.assertEqual(self.must("timbrel tag in --out out").count("root note A5"), 5)
        for name in "old.mp3", "info.wav", "led.wav", "led.flac":
            probe = f"ffprobe -show_entries format_tags -of flat {{}}/{name}"
            old, new = (
                set(self.must(probe.format(at)).lower().splitlines()) for at in ("in", "out")
            )
            self.assertIn('format.tags.title="mine"', old, name)
            self.assertEqual(old - new, set(), name)
        for name in "old.mp3", "ape.mp3", "info.wav":
            self.assertEqual(mutagen.File(self.folder / "out" / name)["TIT2"], "Mine", name)
        self.assertEqual(self.get("out/led.wav").count(b"TIT2"), 2)

    def test_roots_in_acid_and_within_flac_are_read(self):
        self.put("in/agrees.wav", wav(74, acid(3, 50)))
        self.put("in/differs.wav", wav(74, acid(3, 52)))
        self.must(f"ffmpeg -i {FLUTE} plain.flac")
        name, content = smpl(64)
        block = b"riff" + name + struct.pack("<I", len(content)) + content
        flac = self.get("plain.flac")
        self.put("in/kept.flac", flac[:42] + b"\2\0\0" + bytes([len(block)]) + block + flac[42:])
        rows = self.shell("timbrel tag in --check --format csv").stdout.splitlines()[1:]
        expected = ["in/differs.wav,root note,E5,D5,0,1", "in/kept.flac,root note,E4,A5,0,1"]
        self.assertEqual(rows, expected)
        self.assertEqual(self.must("timbrel tag in --out out").count("root note: kept"), 2)

    def test_a_root_under_its_note_is_mended_on_request(self):
        old = struct.pack("<9I", 0, 0, 45351, 61, int(0.88 * 2**32), 0, 0, 0, 0)
        self.put("a.wav", wav(61.88, (b"smpl", old)))
        self.must("timbrel tag a.wav --in-place --overwrite")
        self.assertEqual(
            struct.unpack_from("<2I", chunks_of(self.get("a.wav"))[b"smpl"], 12), (62, 0)
        )

    def test_a_loop_gets_its_tempo_and_key(self):
        self.put("in/riff_100bpm_Am.wav", riff(100))
        self.put("in/riff_140bpm_F#m.wav", riff(100))
        self.put(
            "in/riff_50bpm_Cmaj.wav",
            pack(b"RIFFWAVE", [*chunks_of(riff(100)).items(), acid(4, 60, 50)]),
        )
        self.must("ffmpeg -i in/riff_100bpm_Am.wav in/a.flac")
        self.assertIn("kept 50 bpm, heard 100 bpm", self.must("timbrel tag in --out out"))
        tags = mutagen.File(self.folder / "out/riff_140bpm_F#m.wav")
        self.assertEqual((tags["TBPM"], tags["TKEY"]), ("100", "Am"))
        chunks = chunks_of(self.get("out/riff_140bpm_F#m.wav"))
        self.assertEqual(struct.unpack("<IH6xIHHf", chunks[b"acid"]), (6, 69, 8, 4, 4, 100))
        self.assertNotIn(b"smpl", chunks)
        tags = mutagen.File(self.folder / "out/a.flac")
        self.assertEqual((tags["BPM"], tags["INITIALKEY"]), (["100"], ["Am"]))
        done = self.shell("timbrel tag in --check --format csv")
        self.assertEqual(
            [row.split(",")[:4] for row in done.stdout.splitlines()[1:]],
            [
                ["in/riff_140bpm_F#m.wav", "name", *pair]
                for pair in (("140 bpm", "100 bpm"), ("F#m", "Am"))
            ],
        )
        self.must("timbrel transcribe in/a.flac --out a.mid")
        self.assertIn(
            b"\xff\x51\3" + (600000).to_bytes(3, "big") + b"\0\xff\x59\2\0\1", self.get("a.mid")
        )

    def test_a_loop_with_a_tail_has_no_count_of_beats(self):
        chunks = chunks_of(riff(100))
        chunks[b"data"] += bytes(9000)
        self.put("new.wav", pack(b"RIFFWAVE", chunks.items()))
        self.put("rounded.wav", pack(b"RIFFWAVE", [*chunks.items(), acid(12, 60, 100)]))
        self.must("timbrel tag new.wav --in-place; timbrel tag rounded.wav --in-place --overwrite")
        for name in "new.wav", "rounded.wav":
            beats, bpm = struct.unpack("<12xI4xf", chunks_of(self.get(name))[b"acid"])
            self.assertEqual((beats, round(bpm)), (0, 100), name)

    def test_a_tempo_and_a_key_under_their_other_names_are_kept(self):
        self.put("a.wav", riff(100))
        for ending, tempo in ("flac", "133"), ("ogg", "Allegro"):
            self.must(f"ffmpeg -i a.wav -metadata KEY=F#m -metadata TEMPO={tempo} a.{ending}")
            said = self.must(f"timbrel tag a.{ending} --in-place")
            self.assertRegex(said, f"tempo: kept {tempo}.*key: kept F#m")
            tags = mutagen.File(self.folder / f"a.{ending}")
            self.assertFalse("BPM" in tags or "INITIALKEY" in tags)
            self.must(f"timbrel tag a.{ending} --in-place --overwrite")
            tags = mutagen.File(self.folder / f"a.{ending}")
            found = [tags[name][0] for name in ("BPM", "TEMPO", "INITIALKEY", "KEY")]
            self.assertEqual(found, ["100", "100", "Am", "Am"])

    def test_ffmpeg_finds_a_wavs_tempo_and_key(self):
        notes = " ".join(f"{ROOT}/examples/{name}.flac" for name in 4 * ["piano-c4"])
        self.must(f"sox {notes} plain.wav trim 0 0.3 repeat 15")
        self.put("a.wav", riff(100))
        self.must("ffmpeg -i a.wav -metadata title=Mine listed.wav")
        self.assertIn("family", self.must("timbrel tag plain.wav listed.wav --in-place"))
        # Each version of FFmpeg lists the tags in an order of its own.
        for tag in "TBPM +: ", "INSTRUMENT_FAMILY":
            self.assertRegex(self.shell("ffprobe plain.wav").stderr, tag)
        for tag in "title +: Mine", "TBPM +: 100", "TKEY +: Am":
            self.assertRegex(self.shell("ffprobe listed.wav").stderr, tag)

    def test_tags_that_would_be_lost_are_not_rewritten(self):
        self.must(f"mkdir in; ffmpeg -i {FLUTE} -metadata title=Caf_ in/a.flac")
        self.put("in/a.flac", self.get("in/a.flac").replace(b"Caf_", b"Caf\xe9"))
        self.must(f"ffmpeg -i {FLUTE} -id3v2_version 0 in/a.mp3")
        plain = self.get("in/a.mp3")
        self.put("in/a.mp3", b"ID3\3\0\0\0\0\0\x10TIT2\0\0\0\2\0\0\0amore" + plain)
        self.put("in/utf-8.mp3", plain + id3v1("Flöte".encode()))
        before = self.tree()
        self.assertEqual(self.must("timbrel tag in --in-place").count("would be lost"), 9)
        self.assertEqual(self.tree(), before)

    def test_uncertain_answers_and_other_formats_are_copied_as_they_are(self):
        self.put("in/silent.wav", wav(60, gain=0))
        self.must(f"ffmpeg -i {FLUTE} in/a.m4a; ffmpeg -i {SNARE} in/snare.wav")
        self.must(
            "sox -Rn -r 16000 in/chord.wav synth 1 pluck A2 pluck E3 pluck A3 pluck C4 remix -"
        )
        self.must("timbrel tag in --out in/out; timbrel tag in --out in/out")
        self.assertFalse((self.folder / "in/out/out").exists())
        for name in "silent.wav", "a.m4a":
            self.assertEqual(self.get(f"in/out/{name}"), self.get(f"in/{name}"), name)
        chord = chunks_of(self.get("in/out/chord.wav"))
        self.assertNotIn(b"smpl", chord)
        self.assertIn(b"CHORD\0Am", chord[b"id3 "])
        snare = chunks_of(self.get("in/out/snare.wav"))
        self.assertNotIn(b"smpl", snare)
        self.assertIn(b"snare", snare[b"id3 "])

    def test_a_server_writes_the_same(self):
        self.put("in/a.wav", wav(60.2))
        self.must(
            f"timbrel tag in --out here; timbrel tag in --out there --server {self.serve().grpc}"
        )
        self.assertEqual(self.get("there/a.wav"), self.get("here/a.wav"))


class SafetyTest(ServedTest):
    def test_a_dry_run_only_lists(self):
        self.put("a.wav", wav(60))
        before = self.tree()
        for mode in "", "--in-place", "--out out":
            row = json.loads(self.must(f"timbrel tag a.wav --dry-run --format jsonl {mode}"))
            self.assertEqual(row["changes"][0], "root note C4 +0 cents")
        self.assertEqual(self.tree(), before)
        for flags in "", "--in-place --out out", "--check --in-place":
            self.assertEqual(self.shell(f"timbrel tag a.wav {flags}").returncode, 2)

    def test_in_place_keeps_links_and_permissions(self):
        self.put("real/a.wav", wav(60))
        self.must(
            "chmod 640 real/a.wav; ln -s real/a.wav link.wav; timbrel tag link.wav --in-place"
        )
        self.assertTrue((self.folder / "link.wav").is_symlink())
        self.assertIn(b"smpl", chunks_of(self.get("real/a.wav")))
        self.assertEqual(os.stat(self.folder / "real/a.wav").st_mode & 0o777, 0o640)

    def test_a_full_disk_or_a_cut_off_file_changes_nothing(self):
        self.put("a.wav", wav(60))
        self.put("cut.wav", wav(60)[:-999])
        before = self.tree()
        done = self.shell("trap '' XFSZ; ulimit -f 20; timbrel tag . --in-place")
        self.assertEqual(done.returncode, 1)
        self.assertRegex(done.stderr, "(?s)a.wav: cannot write.*cut.wav: the file is cut off")
        self.assertEqual(self.tree(), before)

    def test_a_kill_leaves_each_file_old_or_new(self):
        old = wav(60)
        self.put("model.wav", old)
        self.must("timbrel tag model.wav --in-place")
        for number in range(200):
            self.put(f"in/{number}.wav", old)
        for _ in range(5):
            self.shell("timbrel tag in --in-place > >(grep -m 3 'root note C4'; kill -9 $$)")
        found = {path.read_bytes() for path in self.folder.glob("in/*.wav")}
        self.assertEqual(found, {old, self.get("model.wav")})

    def test_a_copy_replaces_nothing(self):
        self.put("x/a.wav", wav(60))
        self.put("y/a.wav", wav(62))
        self.put("out/a.wav", b"mine")
        before = self.tree()
        for arguments, words in [
            ("x --out out", "exists and differs"),
            ("x --out x", "--in-place"),
            ("x/a.wav --out x --replace-copies", "would replace x/a.wav"),
        ]:
            done = self.shell(f"timbrel tag {arguments}")
            self.assertNotEqual(done.returncode, 0)
            self.assertIn(words, done.stderr)
        self.assertEqual(self.tree(), before)
        self.assertIn("the copy of x/a.wav", self.shell("timbrel tag x/* y/* --out flat").stderr)
        self.must("timbrel tag x y/ --out out; timbrel tag x --out out --replace-copies")
        self.assertEqual(self.get("out/a.wav"), self.get("out/x/a.wav"))
        self.assertEqual(chunks_of(self.get("out/y/a.wav"))[b"inst"][0], 62)


class CheckTest(ServedTest):
    def test_mistakes_are_listed_and_a_convention_once(self):
        for name, midi in ("Pno_C3", 60), ("Pno_Eb3", 63), ("PnoF#3v2", 66), ("Pno_A3", 71):
            self.put(f"in/low/{name}.wav", wav(midi))
        self.put("in/right/c4.wav", wav(60, smpl(60)))
        self.put("in/right/take 2.wav", wav(62, smpl(64)))
        self.put("in/right/G5.aif", aiff(67, *aiff_loop(67)))
        before = self.tree()
        done = self.shell("timbrel tag in --check --format jsonl")
        rows = [list(json.loads(line).values()) for line in done.stdout.splitlines()]
        expected = [
            ["in/low", "name", "", "", -1, 3],
            ["in/low/Pno_A3.wav", "name", "A3", "B4", -1, 1],
            ["in/right/G5.aif", "name", "G5", "G4", 0, 1],
            ["in/right/take 2.wav", "root note", "E4", "D4", 0, 1],
        ]
        self.assertEqual((rows, done.returncode, self.tree()), (expected, 1, before))
        said = self.must("rm in/low/Pno_A3.wav; timbrel tag in/low --check")
        self.assertRegex(said, r"\Ain/low: .*one octave below.*convention.*C3\n\Z")

    def test_what_it_has_written_agrees(self):
        self.put("in/flat.wav", wav(59.7))
        self.must(f"cp {FLUTE} in; timbrel tag in --out out")
        done = self.shell("timbrel tag out --check")
        self.assertEqual((done.returncode, done.stdout), (0, ""))
        self.assertIn("2 of 2", done.stderr)


if __name__ == "__main__":
    unittest.main()
