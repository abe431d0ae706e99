"""What the commands make of a mix and its parts."""

import csv
import json
import struct
import unittest

from samples import chunks_of, make_duet, wav
from served import ServedTest


class PartsTest(ServedTest):
    def setUp(self):
        super().setUp()
        make_duet(self.folder)

    def answer(self, flags=""):
        return json.loads(self.must(f"timbrel classify duet.wav --format jsonl {flags}"))

    def test_classify_lists_the_parts_in_every_format(self):
        answer = self.answer()
        names = [part["instrument"]["label"] for part in answer["parts"]]
        self.assertEqual((answer["content"], sorted(names)), ("mix", ["flute", "piano"]))
        self.assertNotIn("note", answer)
        self.assertEqual(self.answer(f"--server {self.serve().grpc}")["parts"], answer["parts"])
        (row,) = csv.DictReader(self.must("timbrel classify duet.wav --format csv").splitlines())
        self.assertEqual((row["note"], row["parts"]), ("", " ".join(names)))
        table = self.must("timbrel classify duet.wav").splitlines()
        self.assertRegex(table[1], "^- .* mix")
        for line, name in zip(table[2:], names, strict=True):
            self.assertRegex(line, rf"{name}.* part +0\.\d to [56]\.\d s")

    def test_each_note_has_its_part(self):
        command = "timbrel transcribe duet.wav --polyphonic"
        notes = [json.loads(line) for line in self.must(f"{command} --format jsonl").splitlines()]
        rows = csv.DictReader(self.must(f"{command} --format csv").splitlines())
        self.assertEqual([note["part"] for note in notes], [int(row["part"]) for row in rows])
        self.assertEqual(len({(note["part"], note["instrument"]["label"]) for note in notes}), 2)
        self.assertRegex(self.must(command), r"Part \d: pipe, .*flute")

    def test_the_midi_file_has_a_named_track_for_each_part(self):
        self.must("timbrel transcribe duet.wav --polyphonic --out duet.mid")
        header, *tracks = self.get("duet.mid").split(b"MTrk")
        self.assertEqual(struct.unpack(">4sI2H", header[:12]), (b"MThd", 6, 1, 2))
        for channel, track in enumerate(tracks):
            self.assertEqual(struct.unpack_from(">I", track)[0], len(track) - 4)
            self.assertTrue(track.endswith(b"\xff\x2f\0"))
            name, program, key = (b"flute", 73, 81) if b"flute" in track else (b"piano", 0, 60)
            self.assertIn(b"\xff\3\5" + name + bytes([0, 0xC0 | channel, program]), track)
            self.assertIn(bytes([0x90 | channel, key]), track)

    def test_a_mix_gets_no_root_note(self):
        self.must("timbrel tag duet.wav --out tagged")
        self.assertNotIn(b"smpl", chunks_of(self.get("tagged/duet.wav")))
        self.put("takes/a.wav", wav(57))
        self.put("takes/duet.wav", self.get("duet.wav"))
        done = self.shell("timbrel sfz takes --out a.sfz")
        self.assertIn("mix", done.stderr)
        self.assertNotIn(b"duet", self.get("a.sfz"))

    def test_a_model_with_labels_of_its_own_invents_no_parts(self):
        for number in range(5):
            self.put(f"own/low/{number}.wav", wav(45 + number))
            self.put(f"own/high/{number}.wav", wav(75 + number))
        for flags in "", "--base default":
            self.must(f"timbrel train own {flags} --out own.tmbl")
            answer = self.answer("--model own.tmbl")
            self.assertEqual(answer["content"], "mix")
            self.assertNotIn("parts", answer)
            self.assertIn("chord", answer["family"]["reasons"])
            notes = self.must(
                "timbrel transcribe duet.wav --polyphonic --model own.tmbl --format jsonl"
            )
            self.assertNotIn('"part"', notes)


if __name__ == "__main__":
    unittest.main()
