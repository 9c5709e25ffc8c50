"""Carries out the Dockerfile's runtime stages, with this machine's /usr and a given Java runtime as the base image."""

import json
import shlex
import shutil
from dataclasses import dataclass, field, replace
from pathlib import Path
from string import Template

from tools import ROOT, run

JAVA_HOME = "/opt/java/openjdk"
LINKED = ["bin", "sbin", "lib", "lib64"]


@dataclass(frozen=True)
class Image:
    root: Path
    env: dict[str, str]
    user: str = "0:0"
    workdir: str = "/"
    entrypoint: list[str] = field(default_factory=list)
    command: list[str] = field(default_factory=list)

    def path(self, inside: str) -> Path:
        return self.root / inside.lstrip("/")

    def bubblewrap(self) -> list[str | Path]:
        """The start of a command that runs in this image, with its root still writable."""
        command: list[str | Path] = ["bwrap", "--bind", self.root, "/", "--ro-bind", "/usr", "/usr"]
        command += ["--proc", "/proc", "--dev", "/dev", "--ro-bind", "/sys", "/sys", "--cap-add", "ALL"]
        return [*command, "--unshare-pid", "--as-pid-1", "--clearenv"]


def instructions() -> list[tuple[str, str]]:
    lines = (ROOT / "Dockerfile").read_text().splitlines()
    joined = "\n".join(line for line in lines if not line.lstrip().startswith("#")).replace("\\\n", " ")
    return [(line.split(" ", 1)[0], line.split(" ", 1)[1]) for line in joined.splitlines() if line]


def build(folder: Path, runtime: Path, release: Path) -> dict[str, Image]:
    """Returns each stage by its name. The release stands for what the stage called "build" makes."""
    stages: dict[str, Image] = {}
    name = ""
    for word, rest in instructions():
        if word == "FROM":
            base, _, name = rest.split()[-3:]
            if name != "build":
                stages[name] = stages.get(base) or _base(folder, runtime)
        elif name != "build":
            stages[name] = _apply(stages[name], word, rest, release)
    return stages


def _base(root: Path, runtime: Path) -> Image:
    image = Image(root, {"JAVA_HOME": JAVA_HOME, "PATH": f"{JAVA_HOME}/bin:/usr/sbin:/usr/bin", "LANG": "C.UTF-8"})
    shutil.copytree(runtime, image.path(JAVA_HOME))
    for name in LINKED:
        (root / name).symlink_to(f"usr/{name}")
    etc = root / "etc"
    etc.mkdir()
    (etc / "passwd").write_text("root:x:0:0::/root:/bin/bash\n")
    (etc / "group").write_text("root:x:0:\n")
    (etc / "login.defs").touch()
    # No name is ever asked of a DNS server.
    (etc / "nsswitch.conf").write_text("passwd: files\ngroup: files\nhosts: files\n")
    root.chmod(0o755)
    return image


def _apply(image: Image, word: str, rest: str, release: Path) -> Image:
    match word:
        case "RUN":
            run(*image.bubblewrap(), "--unshare-net", "--setenv", "PATH", image.env["PATH"], "sh", "-c", rest)
        case "COPY":
            *options, source, target = rest.split()
            shutil.copytree(
                release if "--from=build" in options else ROOT / source, image.path(target), dirs_exist_ok=True
            )
        case "ENV":
            pairs = (Template(pair).substitute(image.env).split("=", 1) for pair in shlex.split(rest))
            return replace(image, env=image.env | {key: value for key, value in pairs})
        case "USER":
            return replace(image, user=rest)
        case "WORKDIR":
            return replace(image, workdir=rest)
        case "ENTRYPOINT":
            return replace(image, entrypoint=json.loads(rest), command=[])
        case "CMD":
            return replace(image, command=json.loads(rest))
        case _:
            assert word in ("LABEL", "EXPOSE"), f"this check cannot carry out {word}"
    return image
