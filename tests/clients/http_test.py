"""The HTTP ports, as ordinary, careless and stalling clients use them."""

import base64
import contextlib
import gzip
import http.client
import json
import socket
import ssl
import subprocess
import time
import unittest
import zlib

from served import MB, PIANO, ServedTest, tone, wait_until

CLIP = PIANO.read_bytes()
FORM = {"Content-Type": "multipart/form-data; boundary=edge"}
HEAD = b"POST /v1/classify HTTP/1.1\r\nHost: localhost\r\n"


def call(server, path="/v1/classify", body=CLIP, headers=None, method=None):
    with contextlib.closing(http.client.HTTPConnection(server.http, timeout=60)) as connection:
        connection.request(method or ("GET" if body is None else "POST"), path, body, headers or {})
        reply = connection.getresponse()
        return reply.status, reply.read().decode(), reply.headers


def form(*parts):
    lines = [b"--edge\r\nContent-Disposition: form-data; %s\r\n\r\n%s\r\n" % p for p in parts]
    return b"".join(lines) + b"--edge--\r\n"


def bytes_taken(connection, start, piece):
    """How much of up to 100 MB the server lets in before it hangs up."""
    sent = 0
    with connection, contextlib.suppress(ConnectionError):
        connection.sendall(start)
        while sent < 100 * MB:
            connection.sendall(piece)
            sent += len(piece)
    return sent


class CheckTest(ServedTest):
    def test_a_score_comes_as_a_parameter_a_field_or_a_file(self):
        server = self.serve()
        take = b'name="audio"; filename="take.flac"', CLIP
        for path, body, headers in (
            ("/v1/check?score=D4+E4&transpose=2", CLIP, None),
            ("/v1/check", form(take, (b'name="score"', b"C4 D4")), FORM),
            ("/v1/check", form((b'name="score"; filename="score.txt"', b"C4 D4"), take), FORM),
        ):
            notes = json.loads(call(server, path, body, headers)[1])["notes"]
            self.assertEqual([note["verdict"] for note in notes], ["right", "missed"])
        self.assertEqual(call(server, "/v1/check")[0], 400)
        self.assertEqual(call(server, "/v1/check?score=" + "60+" * 2001)[0], 413)


class OptionsTest(ServedTest):
    def test_a_transcription_comes_as_midi(self):
        server = self.serve()
        self.must(f"timbrel transcribe {PIANO} --out own.mid")
        fetch = f"curl -sf --noproxy '*' --data-binary @{PIANO} http://{server.http}/v1/transcribe"
        for way in "?format=midi", " -H 'Accept: audio/midi'":
            kind = self.must(f"{fetch}{way} -o got.mid -w '%{{content_type}}'")
            self.assertEqual((kind, self.get("got.mid")), ("audio/midi", self.get("own.mid")))
        self.assertEqual(call(server, "/v1/transcribe?format=mp3")[0], 400)

    def test_notes_may_be_names(self):
        server = self.serve()
        take = b'name="audio"; filename="take.flac"', CLIP
        audio = base64.b64encode(CLIP).decode()
        as_json = {"Content-Type": "application/json"}
        for name, has_note in ("G3", True), ("60", True), ("Db4", False):
            for path, body, headers in (
                (f"/v1/classify?lowest_note={name}&highest_note=D4", CLIP, None),
                (
                    "/v1/classify?highestNote=D4",
                    form(take, (b'name="lowest_note"', name.encode())),
                    FORM,
                ),
                (
                    "/v1/classify",
                    json.dumps({"audio": audio, "lowestNote": name, "highest_note": "D4"}),
                    as_json,
                ),
            ):
                status, text, _ = call(server, path, body, headers)
                self.assertEqual((status, '"name":"C4"' in text), (200, has_note), text)
        self.assertIn("is not a note", call(server, "/v1/transcribe?highest_note=H3")[1])
        for broken in '{"lowest_note"', '{"lowest_note":', '{"lowest_note":"', '{"lowest_note":"C4':
            self.assertEqual(call(server, body=broken, headers=as_json)[0], 400)

    def test_listening_takes_the_options_of_the_other_routes(self):
        server = self.serve()
        for i, option in enumerate(["a4_hz=415.3", "options.a4_hz=415.3", "transpose=1"]):
            path = f"/v1/listen?session={i}&sample_rate_hz=16000&last=true&{option}"
            events = json.loads(call(server, path, tone(1)[44:])[1])["events"]
            self.assertEqual(events[0]["note_on"]["note"]["name"], "A#4")


class MemoryTest(ServedTest):
    def test_a_compressed_upload_is_bounded_as_it_inflates(self):
        server = self.serve("--max-bytes", 1000000)
        before = server.peak_mb()
        bomb = gzip.compress(b"--edge\r\n") + gzip.compress(bytes(10 * MB)) * 30
        status, text, _ = call(server, body=bomb, headers={**FORM, "Content-Encoding": "gzip"})
        self.assertEqual(status, 413, text)
        self.assertLess(server.peak_mb() - before, 50)

    def test_headers_and_chunk_size_lines_are_bounded(self):
        server = self.serve()
        for start, piece in [
            (HEAD + b"X: ", b"a" * 65536),
            (HEAD, b"X: a\r\n" * 10000),
            (HEAD + b"Transfer-Encoding: chunked\r\n\r\n", b"0" * 65536),
        ]:
            self.assertLess(bytes_taken(server.connect(), start, piece), 50 * MB)
        self.assertEqual(call(server)[0], 200)

    def test_ranges_and_accepted_encodings_change_nothing(self):
        server = self.serve()
        headers = {"Range": "bytes=" + ",".join(["0-"] * 500), "Accept-Encoding": "gzip, br"}
        for path, body in ("/", None), ("/v1/features?kind=cqt", CLIP):
            self.assertEqual(call(server, path, body, headers)[:2], call(server, path, body)[:2])

    def test_the_token_and_the_size_come_before_the_body(self):
        (self.folder / "token").write_text("secret")
        server = self.serve("--classify-token-file", "token")
        for lines, status in [
            (b"Content-Length: 100000000", b" 401 "),
            (b"Authorization: Bearer secret\r\nContent-Length: 900000000", b" 413 "),
        ]:
            with server.connect() as connection:
                connection.sendall(HEAD + lines + b"\r\nExpect: 100-continue\r\n\r\n")
                self.assertIn(status, connection.recv(100))
        before = server.peak_mb()
        self.assertEqual(call(server, body=bytes(100 * MB))[0], 401)
        self.assertLess(server.peak_mb() - before, 50)

    def test_one_budget_bounds_all_uploads_and_leaves_room_for_small_ones(self):
        server = self.serve("--max-bytes", 60 * MB, "--body-bytes", 200 * MB)
        before = server.peak_mb()
        uploads = [self.enterContext(server.connect()) for _ in range(5)]
        for connection in uploads:
            connection.sendall(HEAD + b"Content-Length: %d\r\n\r\n" % (45 * MB + 1))
            connection.sendall(bytes(45 * MB))
        self.assertEqual(call(server)[0], 200)
        self.assertLess(server.peak_mb() - before, 140)
        for connection in uploads:
            connection.sendall(b"x")
        statuses = sorted(connection.recv(100).split()[1] for connection in uploads)
        self.assertEqual(statuses, [b"400"] * 2 + [b"429"] * 3)
        self.assertIn("at least", self.shell("timbrel-server --body-bytes 1000").stderr)


class StallTest(ServedTest):
    def test_stalled_connections_block_nobody(self):
        server = self.serve("--threads", 1, "--queue", 1)
        for address in server.http, server.metrics:
            for _ in range(200):
                self.enterContext(server.connect(address)).sendall(b"GET /metr")
        self.assertEqual(call(server)[0], 200)
        self.assertEqual(server.metric("timbrel_model_answers_total"), 1)

    def test_a_trickle_is_cut_off(self):
        server = self.serve("--idle-seconds", 0.3)
        for start in HEAD + b"X: ", HEAD + b"Content-Length: 100000\r\n\r\n":
            with server.connect() as connection, self.assertRaises(ConnectionError):
                connection.sendall(start)
                for _ in range(600):
                    connection.sendall(b"a")
                    time.sleep(0.05)

    def test_a_caller_that_takes_no_reply_is_the_first_to_make_room(self):
        server = self.serve(most_files=200)
        body = tone(120)
        with server.connect() as deaf:
            head = HEAD.replace(b"classify", b"features?kind=cqt")
            deaf.sendall(head + b"Content-Length: %d\r\n\r\n" % len(body) + body)
            reply = http.client.HTTPResponse(deaf)
            reply.begin()
            self.assertEqual(reply.status, 200)
            time.sleep(1)  # Until the buffers on the way are full.
            for _ in range(80):
                self.enterContext(server.connect())
            self.assertEqual(call(server)[0], 200)
            with self.assertRaises((http.client.IncompleteRead, ConnectionError)):
                reply.read()

    def test_a_slow_upload_does_not_outlast_the_drain(self):
        server = self.serve("--drain-seconds", 1)
        slow, brisk = (self.enterContext(server.connect()) for _ in range(2))
        for connection in slow, brisk:
            connection.sendall(HEAD + b"Content-Length: %d\r\n\r\n" % len(CLIP) + CLIP[:9])
        call(server)
        server.process.terminate()
        wait_until(lambda: "draining" in server.log.read_text())
        brisk.sendall(CLIP[9:])
        self.assertIn(b" 200 ", brisk.recv(100))
        self.assertEqual(server.process.wait(30), 0)

    def test_work_ends_when_its_caller_leaves(self):
        # The server waits a second for a caller who has only closed its sending side.
        server = self.serve("--max-seconds", 2000)
        body = tone(1990)
        with server.connect() as connection:
            head = HEAD.replace(b"classify", b"transcribe?polyphonic=true")
            connection.sendall(head + b"Content-Length: %d\r\n\r\n" % len(body) + body)
            wait_until(lambda: server.metric("timbrel_calls_working") == 1)
        wait_until(lambda: server.metric("timbrel_calls_total") == 1)
        self.assertEqual(server.metric('timbrel_calls_total{code="CANCELLED"'), 1)

    def test_a_burst_of_connections_finds_room_in_the_backlog(self):
        server = self.serve()
        self.shell(f"kill -STOP {server.process.pid}")
        host, port = server.http.split(":")
        burst = [socket.create_connection((host, port), timeout=20) for _ in range(64)]
        self.shell(f"kill -CONT {server.process.pid}")
        for connection in map(self.enterContext, burst):
            connection.sendall(b"GET /healthz HTTP/1.0\r\n\r\n")
            self.assertIn(b" 200 ", connection.recv(100))


class OrdinaryClientsTest(ServedTest):
    def test_a_checkbox_sends_on(self):
        server = self.serve()
        for word, shown in (b"on", True), (b"off", False), (b"true", True):
            body = form((b"name=include_timbre", word), (b"name=audio", CLIP))
            answer = json.loads(call(server, body=body, headers=FORM)[1])
            self.assertEqual(("timbre" in answer, "note" in answer), (shown, True))

    def test_forms_as_clients_write_them(self):
        server = self.serve()
        expected = call(server)[:2]
        for parameters in [
            b'name="audio"; filename="a.flac"',
            b"name=audio; filename=a.flac; filename*=utf-8''a.flac",
            b'filename="a;\\"b.flac"; NAME="upload"',
            b"name=audio",
        ]:
            body = form((b"name=submit", b"Go"), (parameters, CLIP))
            self.assertEqual(call(server, body=body, headers=FORM)[:2], expected, parameters)
        file = (b"name=audio; filename=a", CLIP)
        tuned = call(server, body=form(file, (b"name=a4_hz", b"415")), headers=FORM)
        self.assertEqual(json.loads(tuned[1])["note"]["name"], "C#4")
        for body, words in [
            (form(file, file), "several files"),
            (form((b"name=a4_hz", b"415")), "no file"),
            (form(file)[:-30], "cut off"),
        ]:
            self.assertRegex(str(call(server, body=body, headers=FORM)), f"400.*{words}")

    def test_a_wrong_method_is_told_the_right_one(self):
        server = self.serve()
        for method, path, expected in [
            ("GET", "/v1/classify", (405, "POST")),
            ("POST", "/v1/models", (405, "GET, HEAD")),
            ("GET", "/v1/nothing", (404, None)),
        ]:
            status, _, headers = call(server, path, b"", method=method)
            self.assertEqual((status, headers["Allow"]), expected)

    def test_an_absolute_target_names_the_host(self):
        server = self.serve()
        self.assertEqual(call(server, "http://localhost/v1/classify?a4_hz=442")[0], 200)
        self.assertEqual(call(server, "http://far.example/", None, {"Host": "localhost"})[0], 403)

    def test_a_browsers_cookies_fit(self):
        cookies = "; ".join(f"name{number}={'x' * 100}" for number in range(270))
        self.assertEqual(call(self.serve(), headers={"Cookie": cookies})[0], 200)

    def test_a_caller_that_half_closes_gets_its_reply(self):
        server = self.serve()
        for body in tone(30), tone(300):
            with server.connect() as connection:
                connection.settimeout(150)
                head = HEAD.replace(b"classify", b"transcribe")
                connection.sendall(head + b"Content-Length: %d\r\n\r\n" % len(body) + body)
                connection.shutdown(socket.SHUT_WR)
                with http.client.HTTPResponse(connection) as reply:
                    reply.begin()
                    self.assertEqual(json.load(reply)["notes"][0]["note"]["name"], "A4")

    def test_fields_may_be_spelled_as_in_json(self):
        server = self.serve()
        expected = call(server, "/v1/classify?a4_hz=415")[1]
        self.assertIn("C#4", expected)
        self.assertEqual(call(server, "/v1/classify?a4Hz=415")[1], expected)
        body = form((b'name="a4Hz"', b"415"), (b'name="audio"', CLIP))
        self.assertEqual(call(server, body=body, headers=FORM)[1], expected)

    def test_the_limit_is_on_the_audio_and_not_on_its_base64(self):
        clip = tone(20)
        server = self.serve("--max-bytes", len(clip))
        for audio, status in (clip, 200), (clip + b"x", 413):
            body = json.dumps({"audio": base64.b64encode(audio).decode()})
            self.assertEqual(
                call(server, body=body, headers={"Content-Type": "application/json"})[0], status
            )

    def test_compressed_and_chunked_uploads(self):
        server = self.serve()
        expected = call(server)[:2]
        brotli = subprocess.run(["brotli", "-c", PIANO], capture_output=True, check=True).stdout
        packed = {"gzip": gzip.compress(CLIP), "deflate": zlib.compress(CLIP), "br": brotli}
        for name, body in packed.items():
            headers = {"Content-Encoding": name}
            self.assertEqual(call(server, body=body, headers=headers)[:2], expected, name)
            self.assertEqual(call(server, body=body[:-99], headers=headers)[0], 400, name)
        self.assertEqual(call(server, body=iter([CLIP[:999], CLIP[999:]]))[:2], expected)

    def test_a_stream_in_pieces_gives_the_commands_events(self):
        server = self.serve()
        samples = tone(0.5)[44:] + tone(0.5, 660)[44:]
        self.put("a.raw", samples)
        lines = self.must("timbrel listen --format jsonl < a.raw").splitlines()
        events = {"one": [], "other": []}
        for start in range(0, len(samples), 3001):
            last = "true" if start + 3001 >= len(samples) else "false"
            for name in events:
                path = f"/v1/listen?session={name}&sample_rate_hz=16000&last={last}"
                reply = call(server, path, samples[start : start + 3001])[1]
                events[name] += json.loads(reply).get("events", [])
        self.assertEqual(len(lines), 4)
        self.assertEqual(events, dict.fromkeys(events, list(map(json.loads, lines))))
        self.assertIn("session", call(server, "/v1/listen?sample_rate_hz=16000", b"ab")[1])
        opened = [
            call(server, f"/v1/listen?session={n}&sample_rate_hz=8000", b"ab") for n in range(65)
        ]
        self.assertEqual([reply[0] for reply in opened], [200] * 64 + [429])

    def test_client_certificates_hold_on_every_connection(self):
        self.shell(
            "for name in server client stranger; do openssl req -x509 -newkey ec -pkeyopt "
            "ec_paramgen_curve:P-256 -nodes -subj /CN=$name -addext subjectAltName=IP:127.0.0.1 "
            "-keyout $name.key -out $name.pem; done"
        )
        tls = ["--tls-cert", "server.pem", "--tls-key", "server.key"]
        server = self.serve(*tls, "--tls-client-ca", "client.pem")

        def context_of(name):
            context = ssl.create_default_context(cafile=self.folder / "server.pem")
            if name:
                context.load_cert_chain(self.folder / f"{name}.pem", self.folder / f"{name}.key")
            return context

        def get(context, session=None):
            options = {"server_hostname": "127.0.0.1", "session": session}
            with contextlib.suppress(OSError):
                with context.wrap_socket(server.connect(), **options) as connection:
                    connection.sendall(b"GET /healthz HTTP/1.0\r\n\r\n")
                    return connection.recv(100), connection.session
            return b"", None

        trusted, session = context_of("client"), None
        for _ in range(4):
            reply, session = get(trusted, session)
            self.assertIn(b" 200 ", reply)
        for name in "stranger", None:
            self.assertEqual(get(context_of(name))[0], b"")

    def test_loopback_refuses_foreign_hosts_and_origins(self):
        server = self.serve("--allow-origin", "https://app.example", "--allow-host", "proxy.test")
        for headers, status in [
            ({"Host": "evil.example"}, 403),
            ({"Host": "127.0.0.1.evil.example:80"}, 403),
            ({"Origin": "https://evil.example"}, 403),
            ({"Origin": "http://127.0.0.1:1"}, 403),
            ({"Origin": "null"}, 403),
            ({"Origin": f"http://{server.http}"}, 200),
            ({"Host": "[::1]:80"}, 200),
            ({"Host": "proxy.test"}, 200),
        ]:
            reply = call(server, headers=headers)
            self.assertEqual(reply[0], status, headers)
            self.assertNotIn("Access-Control-Allow-Origin", reply[2])
        app = {"Origin": "https://app.example"}
        preflight = call(server, body=None, headers=app, method="OPTIONS")
        self.assertIn("Authorization", preflight[2]["Access-Control-Allow-Headers"])
        for reply in preflight, call(server, headers=app), call(server, body=b"", headers=app):
            self.assertEqual(reply[2]["Access-Control-Allow-Origin"], app["Origin"])

    def test_health_needs_no_token_and_the_models_do(self):
        (self.folder / "token").write_text("secret")
        server = self.serve("--classify-token-file", "token", "--drain-delay", 600)
        self.assertEqual(call(server, "/v1/models", None)[0], 401)
        models = call(server, "/v1/models", None, {"Authorization": "Bearer secret"})[1]
        self.assertEqual(json.loads(models)["models"][0]["name"], "default")
        self.assertEqual(call(server, "/v1/health", None)[:2], (200, '{"status":"SERVING"}\n'))
        server.process.terminate()
        wait_until(lambda: call(server, "/healthz", None)[0] == 503)


if __name__ == "__main__":
    unittest.main()
