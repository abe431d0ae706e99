"""Request ids, traces, the log of calls and the metrics of answers, over both transports."""

import json
import unittest

import grpc
from grpc_test import CLASSIFY, REQUEST
from http_test import call
from served import ServedTest

TRACE = "4bf92f3577b34da6a3ce929d0e0e4736"
PARENT = f"00-{TRACE}-00f067aa0ba902b7-01"


def logged_calls(server):
    lines = map(json.loads, server.log.read_text().splitlines())
    return {line["request_id"]: line for line in lines if line["event"] == "call"}


class WatchingTest(ServedTest):
    def test_http_returns_and_logs_the_id_with_the_answer(self):
        server = self.serve("--log-level", "debug")
        awkward = '"},{"level":"error" <b>\\'
        headers = call(server, headers={"X-Request-Id": awkward, "traceparent": PARENT})[2]
        self.assertEqual(headers["X-Request-Id"], awkward)
        line = logged_calls(server)[awkward]
        self.assertEqual(
            [line[key] for key in ("trace_id", "model", "content", "label")],
            [TRACE, "default", "note", "piano"],
        )

    def test_headers_that_are_too_long_or_malformed_are_replaced(self):
        server = self.serve("--log-level", "debug")
        for given, parent in (
            ("x" * 129, PARENT + "-more"),
            ("a\x1bb", PARENT.replace(TRACE, "0" * 32)),
            ("caf\xe9", PARENT.upper()),
            ("", "x" * 5000),
        ):
            reply = call(server, body=b"?", headers={"X-Request-Id": given, "traceparent": parent})
            self.assertRegex(reply[2]["X-Request-Id"], "^[0-9a-f]{32}$")
            self.assertEqual(logged_calls(server)[reply[2]["X-Request-Id"]]["trace_id"], "")
        self.assertEqual(len(logged_calls(server)), 4)

    def test_refusals_have_the_id_and_browsers_may_send_and_read_it(self):
        self.put("token", b"secret")
        server = self.serve("--allow-origin", "https://a.example", "--classify-token-file", "token")
        headers = {"Origin": "https://a.example", "X-Request-Id": "mine"}
        allowed = call(server, body=None, headers=headers, method="OPTIONS")[2]
        self.assertIn("X-Request-Id, traceparent", allowed["Access-Control-Allow-Headers"])
        status, _, refused = call(server, headers=headers)
        self.assertEqual((status, refused["X-Request-Id"]), (401, "mine"))
        self.assertIn("X-Request-Id", refused["Access-Control-Expose-Headers"])

    def test_grpc_has_them_as_metadata(self):
        server = self.serve("--log-level", "debug")
        channel = self.enterContext(
            grpc.insecure_channel(server.grpc, [("grpc.enable_http_proxy", 0)])
        )
        classify = channel.unary_unary(CLASSIFY).with_call
        _, done = classify(REQUEST, metadata=[("x-request-id", "mine"), ("traceparent", PARENT)])
        self.assertEqual(dict(done.initial_metadata())["x-request-id"], "mine")
        line = logged_calls(server)["mine"]
        self.assertEqual((line["trace_id"], line["label"]), (TRACE, "piano"))
        with self.assertRaises(grpc.RpcError) as failed:
            classify(b"")
        made = dict(failed.exception.trailing_metadata())["x-request-id"]
        self.assertEqual(logged_calls(server)[made]["code"], "INVALID_ARGUMENT")

    def test_metrics_count_answers_doubt_and_confidence(self):
        server = self.serve()
        for path in "/v1/classify", "/v1/classify", "/v1/classify?families=brass":
            call(server, path)
        for series, count in (
            ('timbrel_answers_total{content="note",label="piano",model="default"}', 2),
            ('timbrel_uncertain_answers_total{model="default"}', 1),
            ('timbrel_answer_confidence_bucket{model="default",le="0.5"}', 1),
            ('timbrel_answer_confidence_count{model="default"}', 3),
        ):
            self.assertEqual(server.metric(series), count, series)


if __name__ == "__main__":
    unittest.main()
