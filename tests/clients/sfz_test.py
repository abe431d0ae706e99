"""What `timbrel sfz` writes. tests/python/test_sfz_player.py plays it."""

import unittest

from samples import RATE, aiff, aiff_loop, chunks_of, pack, smpl, wav
from served import ROOT, ServedTest

SNARE = ROOT / "examples" / "snare.flac"
CHORD = "sox -Rn -r 16000 '{}' synth 1 pluck A2 pluck E3 pluck A3 pluck C4 remix -"


class SfzTest(ServedTest):
    def regions(self, name="a.sfz"):
        """By their samples, each with its group's opcodes."""
        regions, group = {}, {}
        for line in self.get(name).decode().splitlines()[1:]:
            head, _, sample = line.partition(" sample=")
            opcodes = dict(word.split("=") for word in head.split()[1:])
            if line.startswith("<group>"):
                group = opcodes
            elif sample:
                regions[sample] = group | opcodes
        return regions

    def columns(self, *opcodes):
        rows = self.regions().items()
        return {name: [int(row.get(opcode, 0)) for opcode in opcodes] for name, row in rows}

    def test_zones_layers_and_round_robins(self):
        for name, midi, gain in [
            ("x", 48.2, 0.3),
            ("soft", 55, 0.05),
            ("loud", 55, 0.4),
            ("twin", 55, 0.45),
            ("y", 60.7, 0.3),
        ]:
            self.put(f"t/{name}.wav", wav(midi, gain=gain))
        self.must("timbrel sfz t --out a.sfz")
        found = self.columns(
            "lokey", "hikey", "pitch_keycenter", "tune", "lovel", "hivel", "seq_position"
        )
        expected = {
            "t/x.wav": [42, 51, 48, -20, 1, 127, 0],
            "t/soft.wav": [52, 57, 55, 0, 1, 63, 0],
            "t/loud.wav": [52, 57, 55, 0, 64, 127, 1],
            "t/twin.wav": [52, 57, 55, 0, 64, 127, 2],
            "t/y.wav": [58, 67, 61, 30, 1, 127, 0],
        }
        self.assertEqual(found, expected)
        self.must(f"timbrel sfz t --out b.sfz --server {self.serve().grpc}")
        self.assertEqual(self.get("b.sfz"), self.get("a.sfz"))

    def test_onsets_and_loops(self):
        self.put("t/late.wav", wav(50, lead_s=0.5))
        self.put("t/loop.wav", wav(60, smpl(0)))
        self.put("t/loop.aif", aiff(70, *aiff_loop(70)))
        self.must("timbrel sfz t --out a.sfz")
        found = self.columns("offset", "loop_start", "loop_end")
        self.assertAlmostEqual(found["t/late.wav"][0] / RATE, 0.49, delta=0.01)
        self.assertEqual([found["t/loop.wav"], found["t/loop.aif"]], [[0, 1000, 9000]] * 2)

    def test_a_hit_goes_to_its_drum_key_and_the_notes_make_room(self):
        self.put("t/note.wav", wav(42))
        self.must(f"cp {SNARE} t; timbrel sfz t --out a.sfz")
        self.assertEqual(
            self.columns("lokey", "hikey"), {"t/snare.flac": [38, 38], "t/note.wav": [39, 48]}
        )
        self.assertEqual(self.regions()["t/snare.flac"]["loop_mode"], "one_shot")
        self.put("t/low.wav", wav(33))
        self.assertIn("lies among the notes", self.shell("timbrel sfz t --out a.sfz").stderr)

    def test_what_is_left_out_is_named(self):
        self.put("t/silent.wav", wav(60, gain=0))
        self.put("t/broken.wav", b"no audio")
        self.assertIn("no take can be used", self.shell("timbrel sfz t --out a.sfz").stderr)
        self.assertFalse((self.folder / "a.sfz").exists())
        self.put("t/good.wav", wav(60))
        self.must(CHORD.format("t/stab.wav"))
        done = self.shell("timbrel sfz t --out a.sfz")
        for words in "silent.wav: it is silent", "broken.wav: ", "stab.wav: it sounds like a chord":
            self.assertIn(f"left out t/{words}", done.stderr)
        self.assertEqual((done.returncode, list(self.regions())), (1, ["t/good.wav"]))
        self.assertEqual(self.shell("timbrel sfz t --out t/good.wav").returncode, 2)

    def test_a_take_without_a_clear_note_goes_by_its_root_and_then_its_name(self):
        self.put("t/C3.wav", wav(60))
        self.must(CHORD.format("t/stab F4#.wav"))
        stab = chunks_of(self.get("t/stab F4#.wav")).items()
        self.put("t/stored G2.wav", pack(b"RIFFWAVE", [*stab, smpl(45)]))
        said = self.shell("timbrel sfz t --out a.sfz").stderr
        self.assertRegex(said, "(?s)the note in its name, F#5.*its stored root note, A2")
        expected = {"t/C3.wav": [60], "t/stab F4#.wav": [78], "t/stored G2.wav": [45]}
        self.assertEqual(self.columns("pitch_keycenter"), expected)

    def test_names_give_layers_releases_and_sides(self):
        for name in "a_ff", "a_pp", "a_mf_rr1", "a_mf_rr2":
            self.put(f"t/{name}.wav", wav(50))
        for name, midi in ("b_L", 60), ("b_R", 60), ("b_L_rel", 80), ("c_L", 70):
            self.put(f"t/{name}.wav", wav(midi))
        self.must("timbrel sfz t --out a.sfz")
        expected = {
            "t/a_pp.wav": [50, 1, 0, 0],
            "t/a_mf_rr1.wav": [50, 43, 1, 0],
            "t/a_mf_rr2.wav": [50, 43, 2, 0],
            "t/a_ff.wav": [50, 85, 0, 0],
            "t/b_L.wav": [60, 1, 0, -100],
            "t/b_R.wav": [60, 1, 0, 100],
            "t/b_L_rel.wav": [60, 1, 0, 0],
            "t/c_L.wav": [70, 1, 0, 0],
        }
        self.assertEqual(self.columns("pitch_keycenter", "lovel", "seq_position", "pan"), expected)
        releases = [name for name, row in self.regions().items() if "trigger" in row]
        self.assertEqual(releases, ["t/b_L_rel.wav"])

    def test_a_loop_in_tags_is_kept(self):
        self.put("a.wav", wav(60))
        self.must(
            "mkdir t; ffmpeg -i a.wav -metadata LOOPSTART=900 -metadata LOOPLENGTH=500 t/a.flac"
        )
        self.must("ffmpeg -i a.wav -metadata LOOPSTART=900 -metadata LOOPEND=1400 t/a.ogg")
        self.must("timbrel sfz t --out a.sfz")
        self.assertEqual(list(self.columns("loop_start", "loop_end").values()), [[900, 1399]] * 2)

    def test_a_kit_lies_on_general_midis_keys(self):
        for name in "BD", "Hat closed", "OHH", "Ride", "unnamed":
            self.put(f"t/{name}.flac", SNARE.read_bytes())
        for name, hz in ("Tom 1", 190), ("Tom 2", 130), ("Tom 3 v1", 85), ("Tom 3 v2", 95):
            self.must(f"sox -n -r 16000 't/{name}.wav' synth 0.5 sine {hz} fade l 0 0.5 0.5")
        self.must("timbrel sfz t --out a.sfz")
        expected = {
            "t/BD.flac": [36, 0, 0],
            "t/unnamed.flac": [38, 0, 0],
            "t/Tom 3 v1.wav": [41, 0, 0],
            "t/Tom 3 v2.wav": [41, 0, 0],
            "t/Hat closed.flac": [42, 1, 0],
            "t/Tom 2.wav": [45, 0, 0],
            "t/OHH.flac": [46, 2, 1],
            "t/Tom 1.wav": [48, 0, 0],
            "t/Ride.flac": [51, 0, 0],
        }
        self.assertEqual(self.columns("lokey", "group", "off_by"), expected)

    def test_a_drums_word_does_not_make_notes_a_kit(self):
        for number, midi in enumerate([57, 64]):
            self.put(f"t/choir oh {number}.wav", wav(midi))
        self.must("timbrel sfz t --out a.sfz")
        self.assertEqual(list(self.columns("pitch_keycenter").values()), [[57], [64]])

    def test_no_name_adds_an_opcode(self):
        names = ["a tune=99", "b\n<region> key=1", "c #2", "$d", "e\\f", "*sine", "g\udcff"]
        for number, name in enumerate(names):
            self.put(f"t/{name}.wav", wav(50 + number))
        self.put("t/Flöte C#4 (1).wav", wav(61))
        for _ in range(2):
            self.must("timbrel sfz t --out t/a.sfz")
            *copies, plain = self.regions("t/a.sfz")
            self.assertEqual((len(copies), plain), (len(names), "Flöte C#4 (1).wav"))
            for name, copy in zip(names, copies, strict=True):
                self.assertRegex(copy, r"\Aa-samples/[\w.-]+\Z")
                self.assertEqual(self.get(f"t/{copy}"), self.get(f"t/{name}.wav"))

    def test_what_a_user_has_edited_is_kept_beside_the_new(self):
        self.put("t/a=1.wav", wav(60))
        self.must("timbrel sfz t --out a.sfz")
        self.put("t/b.wav", wav(64))
        self.assertNotIn("edited", self.shell("timbrel sfz t --out a.sfz").stderr)
        made = self.get("a.sfz")
        (copy,) = self.folder.glob("a-samples/*")
        for number in 1, 2:
            edited = made + b"<global> volume=%d" % number
            self.put("a.sfz", edited)
            copy.write_bytes(wav(60, gain=number / 10))
            self.assertEqual(self.shell("timbrel sfz t --out a.sfz").stderr.count("kept as"), 2)
            self.assertEqual((self.get("a.sfz"), copy.read_bytes()), (made, wav(60)))
            self.assertEqual(self.get(f"a.edited-{number}.sfz"), edited)
            kept = copy.with_suffix(f".edited-{number}.wav")
            self.assertEqual(kept.read_bytes(), wav(60, gain=number / 10))

    def test_earlier_copies_are_no_takes_but_a_users_own_files_are(self):
        self.put("t/a-samples/x=1.wav", wav(60))
        self.put("t/a-samples/20240115-y.wav", wav(64))
        for arguments in 2 * ["t --out t/a.sfz", "t --out t/b.sfz", "t/a-samples --out t/a.sfz"]:
            self.assertIn("2 of 2 takes", self.shell(f"timbrel sfz {arguments}").stderr, arguments)
            next(self.folder.glob("t/a-samples/*-x_1.wav")).write_bytes(wav(60, gain=0.1))


if __name__ == "__main__":
    unittest.main()
