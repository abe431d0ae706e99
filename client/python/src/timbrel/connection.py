"""The channel to one or more servers, and the retries of the `timbrel` command."""

import contextlib
import ipaddress
import itertools
import json
import os
import random
import socket
import threading
import time
from collections.abc import Callable, Generator, Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import TypeVar

import grpc
from google.protobuf.empty_pb2 import Empty
from google.protobuf.message import Message

from timbrel.errors import BusyError, TimedOutError, UnavailableError, from_grpc

Reply = TypeVar("Reply", bound=Message)
Result = TypeVar("Result")
FilePath = str | os.PathLike[str]

# A replica that dies or drains shows as any of these, depending on the moment and on proxies.
_OUTAGES = {"UNAVAILABLE", "CANCELLED", "UNKNOWN", "INTERNAL"}
_OUTAGE_LIMIT_S = 3.0
_FIRST_PAUSE_S = 0.01
_LONGEST_PAUSE_S = 0.5
_LARGEST_REPLY_BYTES = 1 << 29


@dataclass(frozen=True)
class Tls:
    """PEM files. Without `ca`, the usual public authorities are trusted."""

    ca: FilePath | None = None
    certificate: FilePath | None = None
    key: FilePath | None = None
    server_name: str | None = None


def _split(address: str) -> tuple[str, str]:
    host, _, port = address.rpartition(":")
    if not host:
        raise ValueError(f'"{address}" is not HOST:PORT')
    return host.strip("[]"), port


def _target(addresses: list[str]) -> str:
    """gRPC resolves one name itself, again and again, but takes a list only as numbers."""
    hosts = [_split(address) for address in addresses]
    if len(hosts) == 1:
        return addresses[0]
    numbers: list[str] = []
    for host, port in hosts:
        # gRPC reaches an IPv4 address in its IPv6 form even on a machine without IPv6.
        for family, form in (socket.AF_INET, "[::ffff:{}]:{}"), (socket.AF_INET6, "[{}]:{}"):
            with contextlib.suppress(socket.gaierror):
                found = socket.getaddrinfo(host, port, family, socket.SOCK_STREAM)
                numbers += [form.format(*entry[4]) for entry in found]
                break
    if not numbers:
        raise UnavailableError("cannot find any of the servers' names", "UNAVAILABLE")
    return f"ipv6:{','.join(numbers)}"


def _may_use_proxy(addresses: list[str]) -> bool:
    """A proxy would take this machine's addresses for its own, and cannot take a list."""
    host = _split(addresses[0].removeprefix("dns:///"))[0]
    if len(addresses) > 1 or host == "localhost":
        return False
    try:
        number = ipaddress.ip_address(host)
    except ValueError:
        return True
    return not (number.is_loopback or number.is_unspecified)


def _open_channel(addresses: list[str], tls: Tls | None, timeout: float) -> grpc.Channel:
    half_ms = int(min(max(500 * timeout, 1000), 30000))
    options: list[tuple[str, int | str]] = [
        ("grpc.service_config", json.dumps({"loadBalancingConfig": [{"round_robin": {}}]})),
        ("grpc.max_receive_message_length", _LARGEST_REPLY_BYTES),
        ("grpc.initial_reconnect_backoff_ms", 200),
        ("grpc.max_reconnect_backoff_ms", 1000),
        ("grpc.dns_min_time_between_resolutions_ms", 2000),
        ("grpc.enable_http_proxy", int(_may_use_proxy(addresses))),
        # A server that has frozen ends its streams within the timeout.
        ("grpc.keepalive_time_ms", half_ms),
        ("grpc.keepalive_timeout_ms", half_ms),
        ("grpc.http2.ping_timeout_ms", half_ms),
        ("grpc.http2.max_pings_without_data", 0),
    ]
    if tls is None:
        return grpc.insecure_channel(_target(addresses), options)
    if bool(tls.certificate) != bool(tls.key):
        raise ValueError("a client certificate needs both `certificate` and `key`")
    if tls.server_name or len(addresses) > 1:
        name = tls.server_name or _split(addresses[0])[0]
        options.append(("grpc.ssl_target_name_override", name))
    pems = [
        Path(file).read_bytes() if file else None for file in (tls.ca, tls.key, tls.certificate)
    ]
    return grpc.secure_channel(_target(addresses), grpc.ssl_channel_credentials(*pems), options)


class Connection:
    """Calls methods by their names within the package `timbrel.v1`. Thread-safe."""

    def __init__(self, address: str, token: str, tls: Tls | None, timeout: float) -> None:
        self.address, self.timeout = address, timeout
        self._secure = tls is not None
        if not all("!" <= character <= "~" for character in token):
            raise ValueError("a token is one line of ASCII without spaces")
        self._metadata = (("authorization", f"Bearer {token}"),) if token else ()
        # A channel checks only one name, so over TLS each host of a list gets its own.
        by_name: dict[str, list[str]] = {}
        for each in filter(None, map(str.strip, address.split(","))):
            name = _split(each)[0] if tls and not tls.server_name else ""
            by_name.setdefault(name, []).append(each)
        self._channels = [_open_channel(own, tls, timeout) for own in by_name.values() or [[""]]]
        self._turns = itertools.cycle(self._channels)

    def close(self) -> None:
        for channel in self._channels:
            channel.close()

    def _live_channel(self) -> grpc.Channel:
        """For a call that is not tried again: the next channel whose server answers, if any."""
        for _ in self._channels[1:]:
            channel = next(self._turns)
            check = channel.unary_unary("/grpc.health.v1.Health/Check", _serialise, bytes)
            with contextlib.suppress(grpc.RpcError):
                check(Empty(), timeout=_OUTAGE_LIMIT_S)
                return channel
        return next(self._turns)

    def call(
        self,
        method: str,
        request: Message,
        reply: type[Reply],
        *,
        retry: bool = True,
        path: str | None = None,
    ) -> Reply:
        """One request and its reply."""

        def attempt(left_s: float) -> Reply:
            channel = next(self._turns) if retry else self._live_channel()
            send = channel.unary_unary(f"/timbrel.v1.{method}", _serialise, reply.FromString)
            return send(request, timeout=left_s, metadata=self._metadata)

        return self.with_retries(attempt, retry=retry, path=path)

    def stream(
        self,
        method: str,
        requests: Iterable[Message],
        reply: type[Reply],
        *,
        patience_s: float | None = None,
    ) -> Generator[Reply, None, None]:
        """The replies to a stream of requests, each within `patience_s`. Raises gRPC's errors.

        Closing the generator cancels the call.
        """
        # gRPC takes the requests on a thread of its own, and would only log what they raise.
        faults: list[Exception] = []
        started = threading.Event()

        def abandon(fault: Exception) -> None:
            faults.append(fault)
            started.wait()
            call.cancel()

        def guarded() -> Iterator[Message]:
            try:
                yield from requests
            except Exception as fault:
                abandon(fault)

        channel = self._live_channel()
        send = channel.stream_stream(f"/timbrel.v1.{method}", _serialise, reply.FromString)
        call = send(guarded(), metadata=self._metadata)
        started.set()
        late = TimedOutError(f"the server has not answered for {patience_s} s", "DEADLINE_EXCEEDED")
        try:
            while True:
                with _alarm(patience_s, lambda: abandon(late)):
                    answer = next(call, None)
                if answer is None:
                    return
                yield answer
        except grpc.RpcError:
            if faults:
                raise faults[0] from None
            raise
        finally:
            call.cancel()

    def with_retries(
        self, attempt: Callable[[float], Result], *, retry: bool = True, path: str | None = None
    ) -> Result:
        """Tries a busy server until the timeout, and a lost one for three seconds.

        `attempt` takes the seconds that are left.
        """
        deadline = time.monotonic() + self.timeout
        outage_s, limit_s = 0.0, _FIRST_PAUSE_S
        while True:
            try:
                return attempt(deadline - time.monotonic())
            except grpc.RpcError as failure:
                error = from_grpc(failure, path)
            pause_s = random.uniform(0, limit_s)
            limit_s = min(2 * limit_s, _LONGEST_PAUSE_S)
            outage_s += pause_s if error.code in _OUTAGES else 0
            passing = isinstance(error, BusyError) or error.code in _OUTAGES
            late = outage_s > _OUTAGE_LIMIT_S or time.monotonic() + pause_s > deadline
            if late or not (retry and passing):
                raise self._unreachable(error.message) if error.code == "UNAVAILABLE" else error
            time.sleep(pause_s)

    def _unreachable(self, detail: str) -> UnavailableError:
        hint = "the TLS certificates and name" if self._secure else "whether it needs tls="
        return UnavailableError(
            f"cannot reach a server at {self.address}; check that it is running, and {hint} "
            f"({detail})",
            "UNAVAILABLE",
        )


@contextlib.contextmanager
def _alarm(seconds: float | None, ring: Callable[[], None]) -> Iterator[None]:
    """Rings if the block takes longer."""
    timer = threading.Timer(seconds or 0, ring)
    if seconds is not None:
        timer.start()
    try:
        yield
    finally:
        timer.cancel()


def _serialise(message: Message) -> bytes:
    return message.SerializeToString()
