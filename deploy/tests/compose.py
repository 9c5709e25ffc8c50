"""Reads docker-compose.yml with Docker Compose itself, and brings it up."""

import json
import os
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

import bases
from engine import Container, docker
from tools import BIN, ROOT, Json, run

SERVICES = ["tracking-gateway", "segmentation", "registration", "estimator-mpc", "robot-gateway"]
PROGRAM = BIN / "docker-compose"
FILE = ROOT / "docker-compose.yml"
IMAGES = {"cli": "sonodrill", "service": "sonodrill-service"}
RIG_SETTINGS = ROOT / "deploy/compose/rig.env"


def load(
    *options: str, file: Path = FILE, settings: Path = Path(os.devnull), env: Mapping[str, str] | None = None
) -> Json:
    """Compose checks the file against its specification, and fills in the variables and the profiles."""
    command: list[str | Path] = [PROGRAM, "--project-directory", ROOT, "--file", file, "--env-file", settings, *options]
    project: Json = json.loads(run(*command, "config", "--format", "json", env=env or {}))
    return project


def build_images() -> None:
    """As the Compose file has them. Compose itself refuses conda-forge's Buildx, which does not know its version."""
    builds = {
        each["build"]["target"]: each["build"]
        for each in load(env=bases.SETTINGS)["services"].values()
        if "build" in each
    }
    for target, build in builds.items():
        arguments = [f"--build-arg={name}={value}" for name, value in build["args"].items()]
        docker("buildx", "build", *arguments, f"--target={target}", f"--tag={IMAGES[target]}", build["context"])


@dataclass(frozen=True)
class Project:
    """The Compose file on the engine, with a user's variables."""

    env: Mapping[str, str]
    settings: Path = Path(os.devnull)

    def __call__(self, *arguments: str | Path) -> str:
        env = os.environ | bases.SETTINGS | dict(self.env)
        return run(BIN / "docker", "compose", "--env-file", self.settings, *arguments, cwd=ROOT, env=env).strip()

    def up(self, *names: str) -> None:
        """Starts them and all that they need, and waits for their health checks."""
        self("up", "--no-build", "--detach", "--wait", *names)

    def container(self, name: str) -> Container:
        return Container(self("ps", "--all", "--quiet", name))

    def operations(self, operator: str, folder: Path) -> list[Path]:
        """Copies out the folder of every operation so far, as the manual says."""
        self("cp", f"{operator}:/data", folder)
        return sorted(folder.iterdir())


@contextmanager
def project(env: Mapping[str, str], settings: Path = Path(os.devnull)) -> Iterator[Project]:
    """A project under any name gets the images that were built once, and leaves nothing behind."""
    config = load("--profile=rig", "--profile=triton", settings=settings, env=env)
    for name, service in config["services"].items():
        if "build" in service:
            docker("tag", IMAGES[service["build"]["target"]], f"{config['name']}-{name}")
    made = Project(env, settings)
    try:
        yield made
    finally:
        print(made("logs", "--tail=40"))
        made("--profile=*", "down", "--volumes", "--timeout=0")
