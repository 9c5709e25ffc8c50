"""The process in which Sonodrill runs a user's file. `Worker.java` is the other end.

A request is a line of JSON, followed by as many bytes as its key "bytes" says. A reply is one marked line of JSON.
"""

import ctypes
import faulthandler
import importlib.util
import inspect
import json
import linecache
import os
import select
import signal
import sys
import threading
import time
import traceback
from pathlib import Path
from types import ModuleType
from typing import Any, BinaryIO

from sonodrill._calls import ContractError, ControllerCalls, Message, RegistrationCalls

PROTOCOL = 1

_MARK = b"sonodrill-reply "
_PR_SET_PDEATHSIG = 1
_EXIT_S = 2.0


def main() -> None:
    requests, replies = _take_pipes()
    _end_with_parent(requests)
    # Ctrl-C reaches the whole group, and Sonodrill needs its controller while it stops the drill.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    faulthandler.enable()
    calls = None
    while line := requests.readline():
        request = json.loads(line)
        payload = requests.read(request["bytes"])
        try:
            if request["call"] == "load":
                calls = _load(request, payload)
                reply = calls.traits()
            else:
                reply = getattr(calls, request["call"])(request, payload)
        except ContractError as error:
            reply = {"failure": str(error)}
        except BaseException as error:  # A call of sys.exit is the user's failure too.
            reply = _described(error)
        replies.write(_MARK + json.dumps(reply).encode() + b"\n")
        replies.flush()


def _take_pipes() -> tuple[BinaryIO, BinaryIO]:
    """Leaves the user's code, and its C libraries, an empty input and standard error to print on."""
    requests, replies = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    with Path(os.devnull).open("rb") as nothing:
        os.dup2(nothing.fileno(), 0)
    os.dup2(2, 1)
    return requests, replies


def _end_with_parent(requests: BinaryIO) -> None:
    """An idle worker ends with its input. These end a busy one, the first even while C code holds the interpreter."""
    if sys.platform == "linux":
        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, int(signal.SIGKILL))

    def watch() -> None:
        hang_up = select.poll()
        hang_up.register(requests, select.POLLHUP)
        hang_up.poll()
        time.sleep(_EXIT_S)
        os._exit(1)

    if hasattr(select, "poll"):
        threading.Thread(target=watch, daemon=True).start()


def _load(request: Message, source: bytes) -> ControllerCalls | RegistrationCalls:
    if request["protocol"] != PROTOCOL:
        raise ContractError("cannot be run: the sonodrill package is of another release. Install this release's")
    module = _import(Path(request["path"]), source)
    if request["kind"] == "controller":
        return ControllerCalls(_class_in(module, request["class"], ControllerCalls.base))
    return RegistrationCalls(_class_in(module, request["class"], RegistrationCalls.base))


def _import(path: Path, source: bytes) -> ModuleType:
    """Runs the text that Sonodrill took the checksum of, as if it were the file."""
    module = ModuleType(path.stem if path.stem not in sys.modules else f"{path.stem}_of_user")
    module.__file__ = str(path)
    sys.modules[module.__name__] = module
    sys.path.insert(0, str(path.parent))
    sys.argv = [str(path)]
    code = compile(source, path, "exec", dont_inherit=True)
    linecache.cache[str(path)] = (len(source), None, importlib.util.decode_source(source).splitlines(True), str(path))
    exec(code, vars(module))
    return module


def _class_in(module: ModuleType, name: str, base: type) -> Any:  # noqa: ANN401
    full_name = f"{base.__module__}.{base.__name__}"
    found = {
        key: value
        for key, value in vars(module).items()
        if inspect.isclass(value) and issubclass(value, base) and value is not base
    }
    own = [key for key, value in found.items() if value.__module__ == module.__name__ and value.__name__ == key]
    choices = [key for key in own if not inspect.isabstract(found[key])] or own or list(found)
    if not choices:
        raise ContractError(f"has no subclass of {full_name}. Derive your class from it")
    if name and name not in found:
        raise ContractError(f"names no subclass of {full_name}. The file has {', '.join(choices)}")
    if not name and len(choices) > 1:
        example = f"{Path(str(module.__file__)).name}:{choices[0]}"
        raise ContractError(f"has several classes to choose from ({', '.join(choices)}). Name one, as in {example}")
    name = name or choices[0]
    if missing := sorted(getattr(found[name], "__abstractmethods__", ())):
        raise ContractError(f"lacks a method. Give {name} one called {missing[0]}")
    return found[name]


def _described(error: BaseException) -> Message:
    """The traceback begins in the user's code."""
    frames = error.__traceback__
    while frames and frames.tb_frame.f_globals.get("__name__") in (__name__, ContractError.__module__):
        frames = frames.tb_next
    words = next(iter(str(error).splitlines()), "")[:200].rstrip(".")
    return {
        "failure": f"has raised {type(error).__name__}" + (f": {words}" if words else ""),
        "traceback": "".join(traceback.format_exception(type(error), error, frames)),
    }
