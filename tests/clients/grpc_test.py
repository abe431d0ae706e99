"""The gRPC port, as another language's client and the command use it."""

import concurrent.futures
import contextlib
import subprocess
import threading
import time
import unittest

import grpc
from google.protobuf import descriptor_pb2
from served import BIN, MB, PIANO, ROOT, ServedTest, tone, wait_until

CLASSIFY = "/timbrel.v1.ClassifierService/Classify"
TRANSCRIBE = "/timbrel.v1.TranscriptionService/Transcribe"
LISTEN = "/timbrel.v1.TranscriptionService/Listen"
REFLECTION = "/grpc.reflection.v1alpha.ServerReflection/ServerReflectionInfo"
CERTIFY = "openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes"


def field(number, content):
    size, head = len(content), bytes([number << 3 | 2])
    while size >= 128:
        head, size = head + bytes([size & 127 | 128]), size >> 7
    return head + bytes([size]) + content


def fields(message, number):
    """The contents of one field, in a message whose fields all have a length."""
    at = 0
    while at < len(message):
        tag, size, shift = message[at], 0, 0
        while True:
            at += 1
            size, shift = size | (message[at] & 127) << shift, shift + 7
            if message[at] < 128:
                break
        at += 1 + size
        if tag >> 3 == number:
            yield message[at - size : at]


REQUEST = field(1, PIANO.read_bytes())


class ChannelTest(ServedTest):
    def channel(self, server):
        options = [("grpc.enable_http_proxy", 0), ("grpc.use_local_subchannel_pool", 1)]
        return self.enterContext(grpc.insecure_channel(server.grpc, options))

    def then_idle(self, *messages):
        done = threading.Event()
        self.addCleanup(done.set)

        def send():
            yield from messages
            done.wait()

        return send()

    def error_of(self, call):
        with self.assertRaises(grpc.RpcError) as raised:
            call()
        return raised.exception.code(), raised.exception.details()


class MemoryTest(ChannelTest):
    def test_a_compressed_message_is_bounded_as_it_inflates(self):
        server = self.serve("--max-bytes", 1000000)
        classify = self.channel(server).unary_unary(CLASSIFY)
        request = field(1, tone(2))
        for compression in grpc.Compression.Gzip, grpc.Compression.Deflate:
            self.assertEqual(classify(request, compression=compression), classify(request))
        before = server.peak_mb()
        bomb = field(1, bytes(250 * MB))
        code, details = self.error_of(lambda: classify(bomb, compression=grpc.Compression.Gzip))
        self.assertEqual(code, grpc.StatusCode.RESOURCE_EXHAUSTED)
        self.assertIn("larger than max", details)
        self.assertLess(server.peak_mb() - before, 120)

    def test_inflating_takes_a_place_in_the_queue(self):
        server = self.serve("--threads", 1, "--queue", 0)
        channel = self.channel(server)
        transcribe = channel.unary_unary(TRANSCRIBE)
        busy = transcribe.future(field(1, tone(590)))
        wait_until(lambda: server.metric("timbrel_calls_working") == 1)
        # Once inflated, it would be refused as no request at all.
        nonsense, gzip = b"\xff" * MB, grpc.Compression.Gzip
        _, why = self.error_of(lambda: channel.unary_unary(CLASSIFY)(nonsense, compression=gzip))
        self.assertIn("busy", why)
        busy.cancel()

    def test_the_token_comes_before_the_message(self):
        (self.folder / "token").write_text("secret")
        server = self.serve("--classify-token-file", "token")
        before = server.peak_mb()
        classify = self.channel(server).unary_unary(CLASSIFY)
        code, _ = self.error_of(lambda: classify(field(1, bytes(100 * MB))))
        self.assertEqual(code, grpc.StatusCode.UNAUTHENTICATED)
        self.assertLess(server.peak_mb() - before, 30)

    def test_streams_that_send_ahead_are_served_or_refused_within_the_budget(self):
        server = self.serve("--max-bytes", 10 * MB, "--body-bytes", 200 * MB, "--threads", 1)
        before = server.peak_mb()
        clips = [field(2, field(1, tone(32)))] * 5

        def answers_of(streams):
            channels = [self.channel(server) for _ in range(4)]

            def count(number):
                many = channels[number % 4].stream_stream(CLASSIFY + "Many")
                with contextlib.suppress(grpc.RpcError):
                    return sum(b"A4" in reply for reply in many(iter(clips)))

            with concurrent.futures.ThreadPoolExecutor(streams) as pool:
                return set(pool.map(count, range(streams)))

        for _ in range(2):
            self.assertIn(5, answers_of(100))
        self.assertEqual(answers_of(12), {5})
        self.assertLess(server.peak_mb() - before, 400)

    def test_one_budget_bounds_all_uploads(self):
        server = self.serve("--max-bytes", 60 * MB, "--body-bytes", 200 * MB, "--threads", 1)
        before = server.peak_mb()
        request = field(1, bytes(50 * MB))
        calls = [self.channel(server).unary_unary(CLASSIFY) for _ in range(12)]
        with concurrent.futures.ThreadPoolExecutor(len(calls)) as pool:
            codes = set(pool.map(lambda call: self.error_of(lambda: call(request))[0], calls))
        allowed = {grpc.StatusCode.INVALID_ARGUMENT, grpc.StatusCode.RESOURCE_EXHAUSTED}
        self.assertLessEqual(codes, allowed | {grpc.StatusCode.UNAVAILABLE})
        self.assertLess(server.peak_mb() - before, 300)
        self.assertIn(b"C4", self.channel(server).unary_unary(CLASSIFY)(REQUEST))


class MixedLoadTest(ChannelTest):
    def test_short_and_live_work_pass_long_work_which_still_finishes(self):
        server = self.serve("--threads", 1)
        transcribe = self.channel(server).unary_unary(TRANSCRIBE)
        self.put("a.wav", tone(1))
        self.put("phrase.wav", tone(20))
        self.put("long.wav", tone(300))
        self.must("flac long.wav")
        calls = [transcribe.future(field(1, self.get("long.flac"))) for _ in range(4)]
        wait_until(lambda: server.metric("timbrel_queue_length") == 3)
        for command in [
            f"timbrel classify a.wav --server {server.grpc}",
            f"timbrel listen --server {server.grpc} < a.wav",
            f"curl -s --noproxy '*' {server.http}/v1/transcribe --data-binary @phrase.wav",
        ]:
            self.assertIn("A4", self.must(command))
        self.assertFalse(calls[-1].done() and calls[0].done() and calls[1].done())
        for call in calls:
            self.assertIn(b"A4", call.result())

    def test_a_long_clip_of_a_pool_counts_once(self):
        self.put("d/a.wav", tone(70))
        self.put("d/b.wav", tone(1))
        together = "timbrel classify d --together --format jsonl"
        self.assertEqual(self.must(f"{together} --server {self.serve().grpc}"), self.must(together))

    def send_ahead(self, server, streams, seconds):
        """Each stream's bytes and its end, once the caller has had enough."""
        listen = self.channel(server).stream_stream(LISTEN)
        request = field(1, field(1, tone(8)[44:]) + b"\x10\x80\x7d")
        sent = [0] * streams

        def requests(number):
            while True:
                yield request
                sent[number] += len(request)

        calls = [listen(requests(number)) for number in range(streams)]
        time.sleep(seconds)
        lost = [call.details() for call in calls if not call.cancel()]
        return sent, lost

    def test_the_documented_number_of_streams_may_send_ahead(self):
        server = self.serve("--threads", 1)
        sent, lost = self.send_ahead(server, 64, 6)
        self.assertEqual(lost, [])
        heard = 32000 * server.metric("timbrel_audio_seconds_total")
        self.assertLess((sum(sent) - heard) / len(sent), 2 * MB)
        self.assertNotIn("quota", server.log.read_text())

    def test_a_call_that_the_quota_ends_is_logged(self):
        server = self.serve("--threads", 1, "--max-bytes", MB, "--body-bytes", 200 * MB)
        classify = [self.channel(server).unary_unary(CLASSIFY) for _ in range(12)]
        request = field(1, bytes(60 * MB))
        calls = [call.future(request) for call in classify]
        ended = sum("RST_STREAM" in call.details() for call in calls)
        self.assertGreater(ended, 0)
        self.assertGreaterEqual(server.log.read_text().count("ended by the memory quota"), ended)


class StreamTest(ChannelTest):
    def test_idle_streams_make_room_for_calls(self):
        server = self.serve("--threads", 1, "--queue", 1)
        channels = [self.channel(server) for _ in range(2)]
        streams = []
        for i in range(700):
            streams.append(channels[i % 2].stream_stream(REFLECTION)(self.then_idle(field(7, b""))))
            next(streams[-1])
        self.assertIn(b"C4", self.channel(server).unary_unary(CLASSIFY)(REQUEST))
        code, _ = self.error_of(lambda: next(streams[0]))
        self.assertEqual(code, grpc.StatusCode.RESOURCE_EXHAUSTED)

    def test_reflection_describes_the_services_and_takes_only_small_questions(self):
        ask = self.channel(self.serve()).stream_stream(REFLECTION)
        questions = [field(7, b"*"), field(4, CLASSIFY[1:].replace("/", ".").encode())]
        services, files, absent = ask(iter([*questions, field(3, b"absent.proto")]))
        self.assertEqual(len(list(fields(next(fields(services, 6)), 1))), 7)
        parse = descriptor_pb2.FileDescriptorProto.FromString
        first, *imported = map(parse, fields(next(fields(files, 4)), 1))
        self.assertEqual(first.service[0].name, "ClassifierService")
        self.assertEqual({file.name for file in imported}, set(first.dependency))
        self.assertIn(b"NOT_FOUND", absent)
        _, details = self.error_of(lambda: list(ask(iter([field(3, bytes(MB))]))))
        self.assertIn("larger than max", details)

    def test_reflection_describes_every_service_that_it_lists(self):
        ask = self.channel(self.serve()).stream_stream(REFLECTION)
        listed = fields(next(fields(next(ask(iter([field(7, b"*")]))), 6)), 1)
        names = [next(fields(service, 1)) for service in listed]
        self.assertIn(b"grpc.health.v1.Health", names)
        for name, reply in zip(names, ask(field(4, name) for name in names), strict=True):
            file = descriptor_pb2.FileDescriptorProto.FromString(
                next(fields(next(fields(reply, 4)), 1))
            )
            self.assertEqual(f"{file.package}.{file.service[0].name}", name.decode())

    def test_a_health_watch_does_not_hold_a_shutdown_but_a_call_does(self):
        server = self.serve("--drain-seconds", 600)
        watch = self.channel(server).unary_stream("/grpc.health.v1.Health/Watch")(b"")
        self.assertEqual(next(watch), b"\x08\x01")
        transcribe = self.channel(server).unary_unary(TRANSCRIBE)
        busy = transcribe.future(field(1, tone(400)))
        wait_until(lambda: server.metric("timbrel_calls_working") == 1)
        server.process.terminate()
        self.assertEqual(next(watch), b"\x08\x02")
        self.assertIn(b"A4", busy.result())
        self.assertEqual(server.process.wait(60), 0)

    def test_the_health_port_knows_the_services_by_name(self):
        server = self.serve("--health-listen", "unix:health")
        channel = self.enterContext(grpc.insecure_channel(f"unix:{self.folder}/health"))
        check = channel.unary_unary("/grpc.health.v1.Health/Check")
        self.assertEqual(check(field(1, b"timbrel.v1.ClassifierService")), b"\x08\x01")
        code, _ = self.error_of(lambda: check(field(1, b"absent")))
        self.assertEqual((code, server.process.poll()), (grpc.StatusCode.NOT_FOUND, None))

    def test_every_method_of_the_protos_is_served(self):
        channel = self.channel(self.serve())
        protos = " ".join(map(str, ROOT.glob("proto/timbrel/v1/*.proto")))
        self.shell(f"protoc -I {ROOT}/proto -o set {protos}")
        described = descriptor_pb2.FileDescriptorSet.FromString((self.folder / "set").read_bytes())
        services = [service for file in described.file for service in file.service]
        self.assertEqual(len(services), 4)
        for service in services:
            for method in service.method:
                call = channel.stream_stream(f"/timbrel.v1.{service.name}/{method.name}")
                _, details = self.error_of(lambda call=call: list(call(iter([b"\xff"]))))
                self.assertEqual(details, f"the request is not a valid {method.input_type[1:]}")

    def test_an_idle_stream_ends_as_unavailable_on_sigterm(self):
        server = self.serve()
        many = self.channel(server).stream_stream(CLASSIFY + "Many")
        stream = many(self.then_idle(field(2, REQUEST)))
        next(stream)
        server.process.terminate()
        self.assertEqual(self.error_of(lambda: next(stream))[0], grpc.StatusCode.UNAVAILABLE)
        self.assertEqual(server.process.wait(30), 0)

    def test_listening_waits_when_the_queue_is_full(self):
        server = self.serve("--threads", 1, "--queue", 0)
        transcribe = self.channel(server).unary_unary(TRANSCRIBE)
        (self.folder / "a.wav").write_bytes(tone(1))
        busy = transcribe.future(field(1, tone(200)))
        wait_until(lambda: server.metric("timbrel_calls_working") == 1)
        heard = self.shell(f"timbrel listen --server {server.grpc} < a.wav")
        self.assertIn("A4", heard.stdout, heard.stderr)
        busy.result()


class CommandTest(ServedTest):
    def start(self, *arguments):
        pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
        process = subprocess.Popen([BIN / "timbrel", *arguments], cwd=self.folder, **pipes)
        self.enterContext(process)
        self.addCleanup(process.kill)
        return process

    def test_listen_notices_a_frozen_server(self):
        server = self.serve()
        listen = self.start("listen", "--server", server.grpc, "--timeout", "2", "--format=jsonl")
        listen.stdin.write(tone(1))
        listen.stdin.flush()
        self.assertIn(b"note_on", listen.stdout.readline())
        self.shell(f"kill -STOP {server.process.pid}")
        self.assertEqual(listen.wait(40), 1)
        self.assertIn(b"lost the server", listen.stderr.read())

    def test_train_notices_a_frozen_server(self):
        server = self.serve("--models", "store")
        self.shell(f"mkdir -p d/a d/b; for i in $(seq 300); do ln -s {PIANO} d/a/$i; done")
        self.shell("cp -P d/a/* d/b")
        train = self.start("train", "d", "--name", "m", "--server", server.grpc, "--timeout", "5")
        self.assertIn(b"listening", train.stderr.readline())
        self.shell(f"kill -STOP {server.process.pid}")
        self.assertEqual(train.wait(40), 1)

    def test_a_client_waits_a_moment_for_its_server(self):
        early = self.start("classify", PIANO, "--server", "unix:socket")
        time.sleep(0.5)
        self.serve("--listen", "unix:socket")
        self.assertIn(b"C4", early.stdout.read())

    def test_every_server_of_a_list_gets_calls(self):
        hosts = ["127.0.0.1", "127.0.0.2"]
        if self.shell("grep -q '^0*1 ' /proc/net/if_inet6").returncode == 0:
            hosts.append("[::1]")
        for number, host in enumerate(hosts):
            self.must(
                f"{CERTIFY} -subj /CN={number} -addext subjectAltName=IP:{host.strip('[]')} "
                f"-keyout {number}.key -out {number}.pem; cat {number}.pem >> ca"
            )
        for tls in "", "--tls-ca ca":
            servers = [
                self.serve(
                    "--listen",
                    f"{host}:0",
                    *(f"--tls-cert {n}.pem --tls-key {n}.key".split() if tls else []),
                )
                for n, host in enumerate(hosts)
            ]
            listed = ", ".join(server.grpc for server in servers)
            # Only a connected server gets calls, and a stream stays with its server for a second.
            # So a batch that a fast machine ends sooner is tried again, longer.
            for count in 1200, 6000:
                before = [server.metric("timbrel_model_answers_total") for server in servers]
                clips = f"$(yes {PIANO} | head -n {count})"
                self.must(f"timbrel classify {clips} --jobs 12 --server '{listed}' {tls}")
                idle = [
                    server.grpc
                    for server, answers in zip(servers, before, strict=True)
                    if server.metric("timbrel_model_answers_total") == answers
                ]
                if not idle:
                    break
            self.assertEqual(idle, [])

    def test_the_images_health_check_needs_no_certificates(self):
        self.must(f"{CERTIFY} -subj /CN=elsewhere -keyout key -out pem")
        tls = "--tls-cert", "pem", "--tls-key", "key", "--tls-client-ca", "pem"
        server = self.serve(*tls, "--health-listen", "unix:health", "--drain-delay", 60)
        check = "TIMBREL_HEALTH_LISTEN=unix:health timbrel health"
        self.assertEqual(self.must(check), "SERVING\n")
        self.assertEqual(self.shell(f"timbrel classify {PIANO} --server unix:health").returncode, 1)
        server.process.terminate()
        wait_until(lambda: "is not serving" in self.shell(check).stderr)

    def test_listen_takes_24_bits(self):
        self.assertIn(
            '"C4"', self.must(f"sox {PIANO} -b 24 -t wav - | timbrel listen --format jsonl")
        )

    def test_calls_to_this_machine_pass_by_a_proxy(self):
        server, proxy = self.serve(), self.serve()
        variables = dict.fromkeys(["http_proxy", "https_proxy"], f"http://{proxy.metrics}")
        for address in server.grpc, server.grpc.replace("127.0.0.1", "localhost"):
            answer = self.shell(f"timbrel health --server {address}", no_proxy="", **variables)
            self.assertEqual(answer.stdout, "SERVING\n", answer.stderr)

    def test_a_running_client_finds_a_new_replica(self):
        (self.folder / "hosts").write_text("127.0.0.1 replicas.test\n")
        if self.shell("unshare -rm mount --bind hosts /etc/hosts").returncode != 0:
            self.skipTest("cannot give the client a hosts file of its own")
        first = self.serve("--connection-seconds", 1)
        port = first.grpc.split(":")[1]
        second = self.serve("--listen", f"127.0.0.2:{port}")
        (self.folder / "a.wav").write_bytes(tone(0.3))
        script = "mount --bind hosts /etc/hosts && exec $0 classify $(yes a.wav | head -n 50000) "
        script += f"--server replicas.test:{port} > answers"
        # The system's resolver stops at the hosts file, where gRPC's own would ask the network too.
        variables = ["no_proxy=replicas.test", "GRPC_DNS_RESOLVER=native"]
        command = ["env", *variables, "unshare", "-rm", "bash", "-c", script]
        client = subprocess.Popen([*command, BIN / "timbrel"], cwd=self.folder)
        self.addCleanup(client.wait)
        self.addCleanup(client.kill)
        wait_until(lambda: first.metric("timbrel_model_answers_total") > 0)
        with (self.folder / "hosts").open("a") as hosts:
            hosts.write("127.0.0.2 replicas.test\n")
        wait_until(lambda: second.metric("timbrel_model_answers_total") > 10)
        self.assertNotIn("error", (self.folder / "answers").read_text())


if __name__ == "__main__":
    unittest.main()
