"""A person at the edge box, with the operator's page and the example client, on the published ports."""

import re
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from compose import Project
from tools import ROOT, Server, passes, serving


class Desk:
    def __init__(self, project: Project, operator: str, folder: Path) -> None:
        self._project, self._folder = project, folder
        self.operator = project.container(operator)

    def press(self, button: str) -> bool:
        ((page, token),) = re.findall(r"(http://127\.0\.0\.1:\d+)/#token=(\S+)", self.operator.log())
        return passes("curl", "-fsS", "-XPOST", f"-HAuthorization: Bearer {token}", f"{page}/api/{button}")

    @contextmanager
    def client(self, identity: str) -> Iterator[Server]:
        """It starts the drill as soon as that is ready, and prints each change of state."""
        keys = self._folder / identity
        if not keys.exists():
            self._project("cp", f"keys:/keys/{identity}", keys)
        program = ROOT / "examples/python-client/client.py"
        with serving(self._folder / f"{identity}.log", sys.executable, program, "--start", "--tls", keys) as client:
            yield client

    def follow(self, client: Server, until: str | None = None) -> str:
        """Returns what the client has printed, once it has ended or has said what matches."""

        def is_over() -> bool:
            said = client.log.read_text()
            # A stall of the machine can latch a hold, which a person would resume.
            if re.search(r"^hold.*\n\Z", said, re.MULTILINE):
                self.press("resume")
            return client.process.poll() is not None or bool(until and re.search(until, said))

        self.operator.await_that(until or "the client's end", is_over)
        return client.log.read_text()

    def drill(self) -> None:
        with self.client("operator") as client:
            said = self.follow(client)
            assert client.process.returncode == 0 and "drilling, " in said, said
        assert self.press("end")
        assert self.operator.wait() == 0, self.operator.log()
