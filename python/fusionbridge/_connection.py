"""A gRPC channel to a server, with its token, and with its statuses as our errors."""

from __future__ import annotations

import ipaddress
import os
from collections.abc import Generator, Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import Any

import grpc

from . import errors
from ._process import ServerProcess
from ._shelter import sheltered
from .v1.service_pb2_grpc import FusionStub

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
        self.address = address
        #: A private server. It lives as long as a client or a job holds this connection.
        self.server: ServerProcess | None = None
        self._closed = False
        self._metadata = [("authorization", f"Bearer {token.strip()}")] if token else []
        if token and not (token.isascii() and token.strip().isprintable()):
            raise errors.InputError("The token has characters that no token has. Copy it again.")

        options: list[tuple[str, Any]] = [*_OPTIONS]
        options += _LOCAL_OPTIONS if is_local(address) else []
        options += _SOCKET_OPTIONS if address.startswith("unix:") else []
        if tls or not is_local(address):
            authority = None if isinstance(tls, bool) else _read_certificate(tls)
            self._channel = grpc.secure_channel(address, grpc.ssl_channel_credentials(authority), options)
        else:
            self._channel = grpc.insecure_channel(address, options)
        self.stub = FusionStub(self._channel)

    def call(self, method: Any, request: Any) -> Any:
        with self._open(method.future, request) as future:
            return sheltered(future.result)

    def stream(self, method: Any, request: Any) -> Generator[Any, None, None]:
        with self._open(method, request) as responses:
            while (response := sheltered(partial(next, responses, None))) is not None:
                yield response

    def close(self) -> None:
        self._closed = True
        try:
            self._channel.close()
        finally:
            if self.server is not None:
                self.server.stop()

    @contextmanager
    def _open(self, method: Any, request: Any) -> Iterator[Any]:
        """Hangs up however the caller leaves, so that Ctrl-C also stops the server's side of the call."""
        self._require_open()
        rpc = sheltered(partial(method, request, metadata=self._metadata))
        try:
            yield rpc
        except grpc.RpcError:
            self._require_open()
            code, message = sheltered(lambda: (rpc.code(), rpc.details()))
            if code == grpc.StatusCode.UNAVAILABLE:
                message = f"The server at {self.address} does not answer: {message}"
            raise errors._from_status(code.value[0], message) from None
        finally:
            sheltered(rpc.cancel)

    def _require_open(self) -> None:
        if self._closed:
            raise errors.UnavailableError(f"This client of {self.address} is closed. Make a new one.") from None


def _read_certificate(path: str | os.PathLike[str]) -> bytes:
    try:
        return Path(path).read_bytes()
    except OSError as error:
        raise errors.InputError(f"{path}: Cannot be read: {error.strerror}. Give tls a PEM file, or True.") from error
