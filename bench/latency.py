"""An upload over a long link, beside a server with gRPC's defaults that only takes it in.

usage: bench/run latency [SERVER_FLAG...]
"""

import asyncio
import json
import statistics
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor

import grpc
from harness import BIN, print_header, print_row

ROUND_TRIP_S = 0.08
ROUNDS = 5
METHOD = "/timbrel.v1.ClassifierService/Classify"
# A request whose field `audio` has 2^25 bytes. They are no audio, so no time goes into work.
REQUEST = b"\x0a\x80\x80\x80\x10" + bytes(1 << 25)


async def pass_on_late(source: asyncio.StreamReader, target: asyncio.StreamWriter) -> None:
    under_way: asyncio.Queue[tuple[float, bytes]] = asyncio.Queue()

    async def deliver() -> None:
        while (item := await under_way.get())[1]:
            await asyncio.sleep(item[0] - time.monotonic())
            target.write(item[1])
        target.close()

    delivery = asyncio.create_task(deliver())
    try:
        while data := await source.read(1 << 20):
            under_way.put_nowait((time.monotonic() + ROUND_TRIP_S / 2, data))
    finally:
        under_way.put_nowait((0, b""))
        await delivery


def upload_s(port: int) -> float:
    """On a new connection, whose window has yet to grow."""
    options = [("grpc.enable_http_proxy", 0), ("grpc.use_local_subchannel_pool", 1)]
    with grpc.insecure_channel(f"127.0.0.1:{port}", options) as channel:
        grpc.channel_ready_future(channel).result(10)
        start = time.monotonic()
        code = channel.unary_unary(METHOD).future(REQUEST, timeout=60).code()
        assert code in (grpc.StatusCode.OK, grpc.StatusCode.INVALID_ARGUMENT), code
        return time.monotonic() - start


async def delayed_upload_s(port: int) -> float:
    async def relay(reader: asyncio.StreamReader, writer: asyncio.StreamWriter) -> None:
        far_reader, far_writer = await asyncio.open_connection("127.0.0.1", port, limit=1 << 22)
        both_ways = pass_on_late(reader, far_writer), pass_on_late(far_reader, writer)
        await asyncio.gather(*both_ways, return_exceptions=True)

    async with await asyncio.start_server(relay, "127.0.0.1", limit=1 << 22) as proxy:
        seconds = await asyncio.to_thread(upload_s, proxy.sockets[0].getsockname()[1])
        await asyncio.sleep(2 * ROUND_TRIP_S)  # The relay has then closed.
        return seconds


def main() -> None:
    service, name = METHOD[1:].split("/")
    take_in = {name: grpc.unary_unary_rpc_method_handler(lambda *_: b"")}
    handler = grpc.method_handlers_generic_handler(service, take_in)
    any_size = [("grpc.max_receive_message_length", -1)]
    plain = grpc.server(ThreadPoolExecutor(1), [handler], options=any_size)
    plain_port = plain.add_insecure_port("127.0.0.1:0")
    plain.start()
    command = [str(BIN / "timbrel-server"), "--listen", "127.0.0.1:0", *sys.argv[1:]]
    with subprocess.Popen(command, stderr=subprocess.PIPE) as server:
        assert server.stderr is not None
        try:
            port = int(json.loads(server.stderr.readline())["address"].split(":")[1])
            rounds = [
                [asyncio.run(delayed_upload_s(each)) for each in (port, plain_port)]
                for _ in range(ROUNDS)
            ]
        finally:
            server.terminate()
            plain.stop(0)
    ours, theirs = map(statistics.median, zip(*rounds, strict=True))
    print_header("32 MiB at a round trip of 80 ms", "gRPC's defaults", "times as long")
    print_row(f"{ours:.2f} s", f"{theirs:.2f} s", f"{ours / theirs:.2f}")


if __name__ == "__main__":
    main()
