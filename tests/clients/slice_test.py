"""`timbrel slice`, with its files read back by sox."""

import array
import unittest

from served import ROOT, ServedTest

EXAMPLES = ROOT / "examples"
NOTES = {"guitar-e3": "E3", "flute-a5": "A5", "piano-c4": "C4", "cello-d3": "D3"}


class SliceTest(ServedTest):
    def samples(self, name):
        self.must(f"sox -D {name} -t s32 raw")
        return array.array("i", self.get("raw"))

    def names(self, folder="out"):
        return sorted(path.name for path in (self.folder / folder).iterdir())

    def test_each_note_comes_out_whole_at_the_sources_rate_and_depth(self):
        for name in NOTES:
            effects = "gain -6 remix 1 1v0.5 fade 0 -0 0.1 pad 0.4"
            self.must(f"sox {EXAMPLES}/{name}.flac -r 48k -b 24 {name}.wav {effects}")
        self.must(f"sox {'.wav '.join(NOTES)}.wav take.wav; timbrel slice take.wav --out out")
        self.assertEqual(
            self.names(), [f"0{i + 1}_{note}.wav" for i, note in enumerate(NOTES.values())]
        )
        take = self.samples("take.wav").tobytes()
        for name, source in zip(self.names(), NOTES, strict=True):
            self.assertEqual(
                self.must(f"for x in r b c; do soxi -$x out/{name}; done").split(),
                ["48000", "24", "2"],
            )
            cut = self.samples(f"out/{name}")
            self.assertEqual((cut[0], cut[-1]), (0, 0))
            self.assertIn(cut[400:-2000].tobytes(), take)
            energy = [sum(x * x for x in each) for each in (cut, self.samples(f"{source}.wav"))]
            self.assertAlmostEqual(energy[0] / energy[1], 1, delta=1e-4)
        self.assertIn("4 of 4 takes", self.shell("timbrel sfz out --out a.sfz").stderr)

    def test_hits_that_overlap_and_notes_without_a_pause_are_parted(self):
        self.must(f"sox {EXAMPLES}/snare.flac hits.flac trim 0 0.15 repeat 11")
        self.must("timbrel slice hits.flac --out hits")
        self.assertEqual(
            [name[:2] + name[-5:] for name in self.names("hits")],
            [f"{i + 1:02}.flac" for i in range(12)],
        )
        self.must(
            "sox -n -r 16k -b 16 line.wav synth 0.6 saw A3 vol 0.3 : synth 0.6 saw C#4 vol 0.3"
        )
        self.must(f"timbrel slice line.wav --out out --server {self.serve().grpc}")
        self.assertEqual(self.names(), ["01_A3.wav", "02_C#4.wav"])

    def test_nothing_is_replaced_and_silence_is_an_error(self):
        self.put("out/01_C4.flac", b"mine")
        self.must("sox -n -r 16k silent.wav trim 0 2")
        before = self.tree()
        for path, words in (
            (f"{EXAMPLES}/piano-c4.flac", "exists and differs"),
            ("silent.wav", "silent"),
        ):
            done = self.shell(f"timbrel slice {path} --out out")
            self.assertEqual((done.returncode, self.tree()), (1, before))
            self.assertIn(words, done.stderr)


if __name__ == "__main__":
    unittest.main()
