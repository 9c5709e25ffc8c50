"""Reads docker-compose.yml with Docker Compose itself, and turns its services into processes."""

import json
import os
from collections.abc import Mapping
from pathlib import Path

from images import Image
from sandbox import Container, Mount, Network, Spec
from tools import BIN, ROOT, Json, run

SERVICES = ["tracking-gateway", "segmentation", "registration", "estimator-mpc", "robot-gateway"]
PROGRAM = BIN / "docker-compose"
FILE = ROOT / "docker-compose.yml"
RIG_SETTINGS = ROOT / "deploy/compose/rig.env"


def load(
    *options: str, file: Path = FILE, settings: Path = Path(os.devnull), env: Mapping[str, str] | None = None
) -> Json:
    """Compose checks the file against its specification, and fills in the variables and the profiles."""
    command: list[str | Path] = [PROGRAM, "--project-directory", ROOT, "--file", file, "--env-file", settings, *options]
    project: Json = json.loads(run(*command, "config", "--format", "json", env=env or {}))
    return project


class Project:
    def __init__(self, config: Json, images: Mapping[str, Image], network: Network, volumes: Path) -> None:
        self.config, self._images, self._network, self.volumes = config, images, network, volumes
        self.containers: dict[str, Container] = {}

    def up(self, name: str) -> Container:
        """Starts a service once all that it depends on is as the file demands."""
        needs = self.config["services"][name].get("depends_on", {})
        for other in needs:
            if other not in self.containers:
                self.up(other)
        for other, need in needs.items():
            if need["condition"] == "service_completed_successfully":
                self.containers[other].succeed()
            else:
                self.await_health(other)
        self.containers[name] = self._network.start(self._process(name))
        return self.containers[name]

    def is_healthy(self, name: str) -> bool:
        kind, *command = self.config["services"][name]["healthcheck"]["test"]
        assert kind == "CMD"
        return self.containers[name].passes(*command)

    def await_health(self, name: str) -> None:
        self.containers[name].await_that("its health", lambda: self.is_healthy(name), pause_s=1)

    def _process(self, name: str) -> Spec:
        service = self.config["services"][name]
        image = self._images[service["build"]["target"]]
        command = (service.get("entrypoint") or image.entrypoint) + (service.get("command") or [])
        mounts = [
            Mount(self._source(volume, image), volume["target"], volume.get("read_only", False))
            for volume in service["volumes"]
        ]
        memory = int(service["deploy"]["resources"]["limits"]["memory"])
        return Spec(name, image, command, service.get("environment", {}), memory, mounts)

    def _source(self, volume: Json, image: Image) -> Path:
        folder = self.volumes / str(volume["source"])
        if volume["type"] == "volume" and not folder.exists():
            folder.mkdir()
            # As in Docker, a new volume is root's unless the image has a folder in its place.
            if (place := image.path(volume["target"])).exists():
                os.chown(folder, place.stat().st_uid, place.stat().st_gid)
        return folder
