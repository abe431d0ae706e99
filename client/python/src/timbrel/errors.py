"""What a call raises when it fails."""

from collections.abc import Iterable
from typing import cast

import grpc


class TimbrelError(Exception):
    """`message` is the server's own, `code` gRPC's name for the kind, and `path` the clip's.

    `request_id` finds the call in the server's log; it is None if no server answered.
    """

    request_id: str | None = None

    def __init__(self, message: str, code: str = "UNKNOWN", path: str | None = None) -> None:
        super().__init__(message, code, path)
        self.message, self.code, self.path = message, code, path

    def __str__(self) -> str:
        return f"{self.path}: {self.message}" if self.path else self.message


class InvalidInputError(TimbrelError, ValueError):
    """The audio or an option cannot be used, or is past a limit."""


class NotFoundError(TimbrelError):
    """There is no such model."""


class AccessDeniedError(TimbrelError):
    """The token is missing, wrong or too weak."""


class BusyError(TimbrelError):
    """The server's queue stayed full until the timeout."""


class UnavailableError(TimbrelError):
    """No server answers."""


class TimedOutError(TimbrelError):
    """The answer did not come in time."""


_KINDS: dict[str, type[TimbrelError]] = {
    "INVALID_ARGUMENT": InvalidInputError,
    "OUT_OF_RANGE": InvalidInputError,
    "NOT_FOUND": NotFoundError,
    "UNAUTHENTICATED": AccessDeniedError,
    "PERMISSION_DENIED": AccessDeniedError,
    "RESOURCE_EXHAUSTED": BusyError,
    "UNAVAILABLE": UnavailableError,
    "DEADLINE_EXCEEDED": TimedOutError,
}


def from_grpc(error: grpc.RpcError, path: str | None = None) -> TimbrelError:
    """The error of the right kind for a call that failed."""
    code, message = error.code().name, error.details() or ""
    too_large = code == "RESOURCE_EXHAUSTED" and "larger than max" in message
    kind = InvalidInputError if too_large else _KINDS.get(code, TimbrelError)
    failure = kind(message, code, path)
    metadata = cast(Iterable[tuple[str, str]], error.trailing_metadata() or ())
    failure.request_id = dict(metadata).get("x-request-id")
    return failure
