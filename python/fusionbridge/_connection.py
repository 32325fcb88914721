"""A gRPC channel to a server, with its token, and with its statuses as our errors."""

from __future__ import annotations

import ipaddress
import math
import os
import time
from collections.abc import Callable, Generator, Iterator
from contextlib import closing, contextmanager, suppress
from functools import partial
from operator import methodcaller
from pathlib import Path
from typing import Any, TypeVar

import grpc

from . import _arguments, errors
from ._process import ServerProcess
from ._shelter import Sheltered
from .v1.service_pb2 import GetServerInfoRequest
from .v1.service_pb2_grpc import FusionStub

T = TypeVar("T")

# How long a call waits for a server that has answered before, and the pause between its attempts.
_PATIENCE_SECONDS, _PAUSE_SECONDS = 5, 0.05
_OPTIONS = [
    ("grpc.max_receive_message_length", -1),
    ("grpc.max_metadata_size", 1 << 16),
    # A server that restarts should be found again at once, not after minutes of backing off.
    ("grpc.initial_reconnect_backoff_ms", 100),
    ("grpc.max_reconnect_backoff_ms", 1000),
    ("grpc.use_local_subchannel_pool", 1),
    # A wait for a job must not outlast a server that lost its power.
    ("grpc.keepalive_time_ms", 60_000),
    ("grpc.keepalive_timeout_ms", 120_000),
    ("grpc.http2.max_pings_without_data", 0),
]
_LOCAL_OPTIONS = [("grpc.enable_http_proxy", 0)]
# gRPC would send the socket's path as the authority, which the server refuses.
_SOCKET_OPTIONS = [("grpc.default_authority", "localhost")]


def is_local(address: str) -> bool:
    """Whether traffic to this address stays on this machine."""
    host = address.rpartition(":")[0].strip("[]")
    try:
        return address.startswith("unix:") or host.lower() == "localhost" or ipaddress.ip_address(host).is_loopback
    except ValueError:
        return False


class Connection:
    def __init__(self, address: str, token: str | None, tls: bool | str | os.PathLike[str]) -> None:
        address = _arguments.text("address", address)
        if address.startswith("unix:"):
            address = f"unix:{os.path.expanduser(address.removeprefix('unix:'))}"
        if token is not None and not isinstance(token, str):
            # The value stays out of the message.
            raise errors.InputError(f"token is of type {type(token).__name__}. Give a str.")
        authority = _read_certificate(_arguments.path("tls", tls)) if tls and not isinstance(tls, int) else None

        self.address = address
        #: A private server. It lives as long as a client or a job holds this connection.
        self.server: ServerProcess | None = None
        self._closed = self._used = False
        self._metadata = [("authorization", f"Bearer {token.strip()}")] if token else []
        if token and not (token.isascii() and token.strip().isprintable()):
            raise errors.InputError("The token has characters that no token has. Copy it again.")

        options: list[tuple[str, Any]] = [*_OPTIONS]
        options += _LOCAL_OPTIONS if is_local(address) else []
        options += _SOCKET_OPTIONS if address.startswith("unix:") else []
        if tls or not is_local(address):
            self._channel = grpc.secure_channel(address, grpc.ssl_channel_credentials(authority), options)
        else:
            self._channel = grpc.insecure_channel(address, options)
        self.stub = FusionStub(self._channel)

    def call(self, method: Any, request: Any) -> Any:
        """Makes a call once."""
        with self._open(method.future, request) as future:
            return future.use(methodcaller("result"))

    def stream(self, method: Any, request: Any, until: float = math.inf) -> Generator[Any, None, None]:
        """Makes a call once. A wait past ``until`` raises TimeoutError, but the first response gets a fair time."""
        with self._open(method, request) as responses:
            limit = max(until, time.monotonic() + _PATIENCE_SECONDS)
            while (response := responses.use(lambda rpc: next(rpc, None), limit)) is not None:
                yield response
                limit = until

    def repeat(self, method: Any, request: Any) -> Any:
        """Makes a call that does no harm if it arrives twice."""
        return self.retry(partial(self.call, method, request))

    def retry(self, work: Callable[[], T]) -> T:
        """Does work that is harmless to do twice, as :meth:`persist` does."""
        def attempt() -> Generator[T, None, None]:
            yield work()

        [outcome] = self.persist(attempt)
        return outcome

    def refresh(self) -> None:
        """Finds and replaces a connection that has broken since the last call, ahead of one that must be made once."""
        if self._used and self.server is None:
            self.repeat(self.stub.GetServerInfo, GetServerInfoRequest())

    def persist(
        self, attempt: Callable[[], Generator[T, None, None]], seconds: float = 0, until: float = math.inf
    ) -> Generator[T, None, None]:
        """Yields what an attempt does, and makes another if the server goes and is back within some seconds.

        A client's first call is made once, so that a wrong address or certificate shows at once.
        """
        may_repeat, give_up = self._used, math.inf
        while True:
            try:
                with closing(attempt()) as responses:
                    for response in responses:
                        may_repeat, give_up = True, math.inf
                        yield response
                return
            except errors.UnavailableError:
                give_up = min(give_up, until, time.monotonic() + max(seconds, _PATIENCE_SECONDS))
                if not may_repeat or self._closed or self.server is not None or not self._await_server(give_up):
                    raise

    def close(self) -> None:
        self._closed = True
        try:
            self._channel.close()
        finally:
            if self.server is not None:
                self.server.stop()

    def _await_server(self, until: float) -> bool:
        """Whether there is time left for another attempt. Only a call that waits makes gRPC connect again at once."""
        time.sleep(_PAUSE_SECONDS)
        probe = partial(self.stub.GetServerInfo.future, wait_for_ready=True)
        with suppress(errors.UnavailableError, TimeoutError), self._open(probe, GetServerInfoRequest()) as future:
            future.use(methodcaller("result"), until)
            return True
        return time.monotonic() < until

    @contextmanager
    def _open(self, method: Any, request: Any) -> Iterator[Sheltered]:
        """Hangs up however the caller leaves, so that Ctrl-C also stops the server's side of the call."""
        self._require_open()
        self._used = True
        call = Sheltered(partial(method, request, metadata=self._metadata))
        try:
            yield call
        except grpc.RpcError:
            self._require_open()
            code, message = call.use(lambda rpc: (rpc.code(), rpc.details()))
            if code == grpc.StatusCode.UNAVAILABLE:
                message = f"The server at {self.address} does not answer: {message}"
            raise errors._from_status(code.value[0], message) from None
        finally:
            call.release(lambda rpc: rpc.cancel())

    def _require_open(self) -> None:
        if self._closed:
            raise errors.UnavailableError(f"This client of {self.address} is closed. Make a new one.") from None


def _read_certificate(path: str) -> bytes:
    try:
        return Path(path).read_bytes()
    except OSError as error:
        raise errors.InputError(f"{path}: Cannot be read: {error.strerror}. Give tls a PEM file, or True.") from error
