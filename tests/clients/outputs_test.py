"""No command harms a user's files: by its output, when it is stopped, or when memory runs out."""

import os
import pty
import signal
import subprocess
import unittest
from pathlib import Path

from samples import wav
from served import BIN, PIANO, ROOT, ServedTest, wait_until

MODEL = ROOT / "tests" / "data" / "format-1-mfcc.tmbl"


class OutputTest(ServedTest):
    def setUp(self):
        super().setUp()
        rows = ["path,label"]
        for midi in 50, 52, 54, 70, 72, 74:
            self.put(f"d/{midi}.wav", wav(midi, seconds=0.3))
            rows.append(f"{midi}.wav,{'low' if midi < 60 else 'high'}")
        self.put("d/manifest.csv", "\n".join(rows).encode())
        self.must(f"cp {PIANO} x.flac; cp {MODEL} m.tmbl; cp d/50.wav b.wav; chmod u+w *")

    def assert_refused(self, command, words):
        before = self.tree()
        done = self.shell(f"timbrel {command}")
        self.assertEqual((done.returncode, self.tree() == before), (1, True), command)
        self.assertIn(words, done.stderr, command)

    def test_a_report_replaces_no_recording_and_no_model(self):
        self.put("damaged.wav", bytes(100) + wav(60))
        self.must("cp x.flac take")
        for command in [
            "transcribe x.flac --out",
            "features x.flac --kind mfcc --out",
            "partials x.flac --out",
            "partials x.flac --picture",
            "evaluate d --html",
            "similarity d --out",
            "space d --out",
            "export model --out",
            "export features d --index",
        ]:
            for name in "x.flac", "b.wav", "damaged.wav", "take":
                self.assert_refused(f"{command} {name}", f"{name}: it is a recording")
            self.assert_refused(f"{command} m.tmbl", "m.tmbl: it is a model")
        for command in "train d", "models pull default":
            self.assert_refused(f"{command} --out b.wav", "it is a recording")

    def test_no_input_is_replaced_under_any_name(self):
        self.put("names.csv", b"instrument,name\n")
        self.put("d/notes.txt", b"Listed by mistake.")
        self.put("d/more.csv", self.get("d/manifest.csv") + b"\nnotes.txt,low")
        for command, path in [
            ("partials x.flac --resynthesis {}", "x.flac"),
            ("partials - --residual {} < x.flac", "x.flac"),
            ("train d/manifest.csv --out {}", "d/manifest.csv"),
            ("train d --out {}", "d/manifest.csv"),
            ("train d --instrument-names names.csv --out {}", "names.csv"),
            ("train d --note-head m.tmbl --out {}", "m.tmbl"),
            ("evaluate d --html {}", "d/manifest.csv"),
            ("space d/more.csv --out {}", "d/notes.txt"),
        ]:
            self.must(f"ln -sf {path} soft; ln -f {path} hard")
            for name in path, f"d/../{path}", "soft", "hard":
                self.assert_refused(command.format(name), "it is an input of this run")
        self.assert_refused("partials x.flac --residual r.wav --resynthesis ./r.wav", "two outputs")

    def test_an_earlier_output_is_replaced(self):
        for _ in range(2):
            self.must("timbrel transcribe x.flac --out a.mid")
            self.must("timbrel transcribe x.flac --out text.wav")
            self.must("timbrel features x.flac --kind mfcc --out a.npy")
            self.must("timbrel partials x.flac --out a.csv --resynthesis again.wav")
            self.must("timbrel train d --recipe mfcc --out mine.tmbl")
        first = self.get("mine.tmbl")
        self.must("timbrel train d --base mine.tmbl --out mine.tmbl")
        self.assertNotEqual(self.get("mine.tmbl"), first)

    def test_a_link_is_followed_and_a_redirection_added_to(self):
        self.must("echo old > a.txt; ln -s a.txt link; timbrel transcribe x.flac --out link")
        self.assertIn(b"C4", self.get("a.txt"))
        self.must("ln -s /proc/self/fd/1 stdout; echo first > log")
        self.must("timbrel transcribe x.flac --out stdout >> log")
        self.assertEqual(self.get("log"), b"first\n" + self.get("a.txt"))

    def test_render_replaces_only_its_own_manifest(self):
        render = "render /usr/share/sounds/sf2/TimGM6mb.sf2 --programs 1 --notes C4 --out"
        self.assert_refused(f"{render} d", "not that of a rendered corpus")
        self.must(f"timbrel {render} new && timbrel {render} new")

    def test_deleting_every_version_asks_on_a_terminal_alone(self):
        def versions_after(arguments, typed):
            self.must("rm -rf s; for _ in 1 2; do timbrel models push m.tmbl --models s; done")
            near, far = pty.openpty()
            with open(near, "wb", buffering=0) as keys, open(far, "rb") as terminal:
                keys.write(typed or b"")
                ends = dict.fromkeys(["stdin", "stderr"], terminal if typed else subprocess.DEVNULL)
                command = [BIN / "timbrel", "models", "delete", "--models", "s", *arguments.split()]
                subprocess.run(command, cwd=self.folder, timeout=60, **ends)
            return self.must("timbrel models list --models s").count("\nm ")

        self.assertEqual(versions_after("m", b"\n"), 2)
        self.assertEqual(versions_after("m", b"y\n"), 0)
        self.assertEqual(versions_after("m --yes", b"n\n"), 0)
        self.assertEqual(versions_after("m@1", b"n\n"), 1)
        self.assertEqual(versions_after("m", None), 0)


class StopTest(ServedTest):
    def start(self, *command):
        # A test runner in the background may have left Ctrl-C ignored.
        process = subprocess.Popen(
            ["env", "--default-signal", *command],
            cwd=self.folder,
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
        )
        self.enterContext(process)
        self.addCleanup(process.kill)
        return process

    def test_a_signal_or_a_closed_pipe_leaves_no_temporary_file(self):
        clip = wav(60, (b"JUNK", bytes(500000)), seconds=0.3)
        for stop in 3 * [signal.SIGINT, signal.SIGTERM, signal.SIGHUP, None]:
            for number in range(60):
                self.put(f"in/{number}.wav", clip)
            tag = self.start(BIN / "timbrel", "tag", "in", "--in-place", "--jobs", "8")
            while tag.poll() is None and not any(self.folder.glob("in/.timbrel-*")):
                pass
            tag.send_signal(stop) if stop else tag.stdout.close()
            self.assertIn(tag.wait(60), [0, -(stop or 0)])
            self.assertEqual(list(self.folder.glob("in/.*")), [])

    def test_a_containers_first_process_stops(self):
        if self.shell("unshare -rpf true").returncode != 0:
            self.skipTest("cannot make a namespace of processes")
        for stop in signal.SIGINT, signal.SIGTERM:
            outer = self.start("unshare", "-rp", "--kill-child", BIN / "timbrel", "listen")
            outer.stdin.write(wav(60)[:40] + bytes(4) + wav(60)[44:] + bytes(22050))
            outer.stdin.flush()
            self.assertIn(b"C4", outer.stdout.readline())
            os.kill(int(self.must(f"pgrep -P {outer.pid}")), stop)
            self.assertEqual(outer.wait(20), 128 + stop)

    def test_a_file_that_is_saved_while_it_is_tagged_is_left_alone(self):
        server = self.serve("--threads", 1)
        self.must("sox -n -r 16k long.wav synth 590 saw 220 vol 0.3")
        self.must("sox -n -r 16k a.wav synth 70 saw 440 vol 0.3")
        busy = self.start(
            BIN / "timbrel", "transcribe", "long.wav", "--polyphonic", "--server", server.grpc
        )
        wait_until(lambda: server.metric("timbrel_calls_working") == 1)
        tag = self.start(
            *[BIN / "timbrel", "tag", "a.wav", "--in-place", "--format=csv"],
            "--server",
            server.grpc,
        )
        # The long call is also in the queue for a moment, as it changes lanes.
        size = len(self.get("a.wav"))
        wait_until(lambda: int(Path(f"/proc/{tag.pid}/io").read_text().split()[1]) > size)
        wait_until(lambda: server.metric("timbrel_queue_length") == 1)
        self.put("a.wav", wav(62))
        busy.kill()
        self.assertIn(b"changed meanwhile", tag.stdout.read())
        self.assertEqual((tag.wait(), self.get("a.wav")), (1, wav(62)))


@unittest.skipIf(b"san.so" in subprocess.check_output(["ldd", BIN / "timbrel"]), "a sanitizer")
class MemoryTest(ServedTest):
    def test_a_batch_reports_the_file_on_which_memory_ran_out_and_goes_on(self):
        self.must("mkdir -p d/a; sox -n -r 16k -b 16 -D d/a/1.flac trim 0 20000")
        self.put("d/a/2.wav", wav(60))
        capped = "ulimit -d 300000; timbrel {} --max-seconds 30000"
        for command in "classify d", "classify d --together", "tag d --dry-run", "evaluate d":
            done = self.shell(capped.format(command + " --jobs 2"))
            self.assertEqual(done.returncode, 1, command)
            self.assertRegex(done.stderr, "1.flac: out of memory", command)
            self.assertTrue(done.stdout, command)
        done = self.shell(capped.format("transcribe d/a/1.flac"))
        self.assertEqual((done.returncode, "out of memory" in done.stderr), (1, True))

    def test_slice_holds_one_slice_and_not_the_take(self):
        note = "synth 0.4 sine 220 vol 0.1 fade 0 -0 0.1 remix 1 1 1 1 1 1 1 1 pad 0.6 repeat 19"
        self.must(f"sox -D -r 384k -n -b 16 take.flac {note}")
        # The take's samples are 246 MB.
        self.must("ulimit -d 150000; timbrel slice take.flac --out out")
        self.assertEqual(len(list(self.folder.glob("out/*_A3.flac"))), 20)


if __name__ == "__main__":
    unittest.main()
