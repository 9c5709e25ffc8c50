"""Starts the lock-step service, `sonodrill serve lockstep`, and calls it."""

import atexit
import os
import re
import subprocess
import threading
from collections.abc import Callable
from typing import Any

import grpc

from sonodrill.errors import SonodrillError
from sonodrill.launcher import find_launcher
from sonodrill.v1.lockstep_pb2_grpc import LockStepStub

_ANNOUNCEMENT = re.compile(r"Serving lockstep at (\S+)")
_CHANNEL_OPTIONS = [("grpc.max_receive_message_length", -1), ("grpc.enable_http_proxy", 0)]


class Server:
    """A lock-step service of this process's own, on a free port of the loopback interface.

    It ends when its standard input does, so it dies with this process, however that ends.
    """

    def __init__(self) -> None:
        launcher = find_launcher()
        try:
            # In a session of its own, it outlives a Ctrl-C that only interrupts a notebook's cell.
            self._process = subprocess.Popen(
                [launcher, "serve", "lockstep", "--port", "0", "--until-input-ends"],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                text=True,
                start_new_session=True,
            )
        except OSError as error:
            raise SonodrillError(f"{launcher} cannot be run ({error}). Name another in SONODRILL.") from error
        try:
            self._channel = grpc.insecure_channel(self._address(), _CHANNEL_OPTIONS)
        except BaseException:
            self._end_process()
            raise
        self.stub = LockStepStub(self._channel)

    def _address(self) -> str:
        assert self._process.stdout is not None
        for line in self._process.stdout:
            if announced := _ANNOUNCEMENT.match(line):
                return announced[1]
        raise SonodrillError(
            f"{find_launcher()} has ended with the exit code {self._process.wait()} before it served. Its message is on"
            " standard error. It needs Java 17 or newer, and must be as new as this package."
        )

    @property
    def pid(self) -> int:
        return self._process.pid

    def is_alive(self) -> bool:
        return self._process.poll() is None

    def call(self, method: Callable[[Any], Any], request: object) -> Any:  # noqa: ANN401
        """Calls a method of `stub`, and words its failure for the user."""
        try:
            return method(request)
        except grpc.RpcError as error:
            if error.code() == grpc.StatusCode.UNAVAILABLE:
                raise SonodrillError("Sonodrill's process has ended. Make the environment anew.") from None
            raise SonodrillError(error.details()) from None

    def close(self) -> None:
        self._channel.close()
        self._end_process()

    def _end_process(self) -> None:
        for pipe in (self._process.stdin, self._process.stdout):
            if pipe is not None:
                pipe.close()
        # A forked child may hold the input open.
        self._process.terminate()
        self._process.wait()


_lock = threading.Lock()
_servers: dict[int, Server] = {}


def shared_server() -> Server:
    """Returns the one server of this process, which keeps the cases that it has prepared. A fork starts its own."""
    with _lock:
        server = _servers.get(os.getpid())
        if server is None or not server.is_alive():
            server = _servers[os.getpid()] = Server()
        return server


@atexit.register
def _close_shared_server() -> None:
    if server := _servers.pop(os.getpid(), None):
        server.close()
