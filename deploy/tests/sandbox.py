"""Runs plain processes as an engine would: each with its own address, user, mounts and read-only root.

The hosts are network namespaces on a bridge that leads nowhere else, so any port is free and nothing can leave.
"""

import json
import os
import signal
import subprocess
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from images import Image
from tools import PATIENCE_S, run, wait_for


@dataclass(frozen=True)
class Mount:
    source: Path
    target: str
    read_only: bool


@dataclass(frozen=True)
class Spec:
    name: str
    image: Image
    command: Sequence[str]
    env: Mapping[str, str]
    memory_bytes: int
    mounts: Sequence[Mount] = field(default_factory=list)


class Container:
    def __init__(self, spec: Spec, namespace: str, address: str, hosts: Path, log: Path) -> None:
        self.spec, self.namespace, self.address, self._log = spec, namespace, address, log
        self._hosts = hosts
        reader, writer = os.pipe()
        with log.open("w") as out:
            self._process = subprocess.Popen(
                self._wrapped(spec.command, "--info-fd", str(writer)),
                stdin=subprocess.DEVNULL,
                stdout=out,
                stderr=out,
                pass_fds=[writer],
            )
        os.close(writer)
        with os.fdopen(reader) as info:
            self._pid: int = json.loads(info.read() or "{}").get("child-pid", 0)
        assert self._pid, self.log()

    def _wrapped(self, command: Sequence[str], *options: str) -> list[str | Path]:
        spec, image = self.spec, self.spec.image
        line = ["ip", "netns", "exec", self.namespace, *image.bubblewrap(), *options]
        line += ["--perms", "1777", "--tmpfs", "/tmp", "--ro-bind", self._hosts, "/etc/hosts"]
        for mount in spec.mounts:
            line += ["--ro-bind" if mount.read_only else "--bind", mount.source, mount.target]
        # No cgroup is made, so the JVM is told the limit that it would have found there.
        for key, value in {**image.env, **spec.env, "JAVA_TOOL_OPTIONS": f"-XX:MaxRAM={spec.memory_bytes}"}.items():
            line += ["--setenv", key, value]
        user, group = image.user.split(":")
        line += ["--remount-ro", "/", "--chdir", image.workdir, "setpriv", "--reuid", user, "--regid", group]
        return [*line, "--clear-groups", "--inh-caps=-all", "--bounding-set=-all", "--no-new-privs", *command]

    def passes(self, *command: str) -> bool:
        """Runs a command as a health check would be run."""
        return subprocess.run(self._wrapped(command), capture_output=True, timeout=PATIENCE_S).returncode == 0

    def log(self) -> str:
        return self._log.read_text()

    def is_running(self) -> bool:
        return self._process.poll() is None

    def await_that(self, what: str, condition: Callable[[], object], pause_s: float = 0.25) -> None:
        """Waits, but fails as soon as this container has ended without bringing it about."""

        def holds() -> bool:
            running, held = self.is_running(), bool(condition())
            assert running or held, f"{self.spec.name} has ended before {what}:\n{self.log()}"
            return held

        wait_for(what, holds, pause_s)

    def peak_memory_bytes(self) -> int:
        """Of the first process, and of what lies in /tmp, which counts against the limit too."""
        status = Path(f"/proc/{self._pid}/status").read_text()
        files = Path(f"/proc/{self._pid}/root/tmp").rglob("*")
        return 1024 * int(status.split("VmHWM:")[1].split()[0]) + sum(file.stat().st_size for file in files)

    def wait(self) -> int:
        return self._process.wait(PATIENCE_S)

    def succeed(self) -> str:
        assert self.wait() == 0, f"{self.spec.name} has failed:\n{self.log()}"
        return self.log()

    def stop(self, how: signal.Signals = signal.SIGTERM) -> int:
        if self.is_running():
            os.kill(self._pid, how)
        return self.wait()


class Network:
    """A name is known only once its container has been started, and every start brings a new address."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._switch = f"sonodrill-{os.getpid()}-{folder.name}"
        self._namespaces: list[str] = []
        self._started: list[Container] = []
        self._names = {"localhost": "127.0.0.1"}
        self._add_namespace(self._switch)
        run("ip", "-n", self._switch, "link", "add", "bridge0", "up", "type", "bridge")

    def _add_namespace(self, name: str) -> None:
        run("ip", "netns", "add", name)
        self._namespaces.append(name)
        run("ip", "-n", name, "link", "set", "lo", "up")

    def add_host(self) -> tuple[str, str]:
        """Returns a new namespace and its address, which is one of those kept for examples."""
        number = len(self._namespaces)
        namespace, address, port = f"{self._switch}-{number}", f"192.0.2.{number}", f"port{number}"
        self._add_namespace(namespace)
        run("ip", "-n", self._switch, "link", "add", port, "type", "veth", "peer", "eth0", "netns", namespace)
        run("ip", "-n", self._switch, "link", "set", port, "master", "bridge0", "up")
        run("ip", "-n", namespace, "address", "add", f"{address}/24", "dev", "eth0")
        run("ip", "-n", namespace, "link", "set", "eth0", "up")
        return namespace, address

    def start(self, spec: Spec) -> Container:
        namespace, address = self.add_host()
        self._names[spec.name] = address
        hosts = self._folder / "hosts"
        # Never cut short, as others may be reading it.
        hosts.touch(0o644)
        with hosts.open("r+") as file:
            file.write("".join(f"{at:15} {name}\n" for name, at in self._names.items()))
        self._started.append(Container(spec, namespace, address, hosts, self._folder / f"{spec.name}-{address}.log"))
        return self._started[-1]

    def close(self) -> None:
        for container in self._started:
            container.stop(signal.SIGKILL)
        for namespace in self._namespaces:
            run("ip", "netns", "delete", namespace)
