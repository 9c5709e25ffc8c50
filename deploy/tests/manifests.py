"""Renders deploy/k8s with the real Kustomize."""

from pathlib import Path

import yaml
from tools import BIN, ROOT, Json, run


def render(folder: Path = ROOT / "deploy/k8s") -> list[Json]:
    return list(yaml.safe_load_all(run(BIN / "kubectl", "kustomize", folder)))


def find(objects: list[Json], kind: str, name: str) -> Json:
    (found,) = (each for each in objects if (each["kind"], each["metadata"]["name"]) == (kind, name))
    return found


def pods(objects: list[Json]) -> dict[str, Json]:
    """The pod template of every workload, by the workload's name."""
    return {
        each["metadata"]["name"]: each["spec"]["template"] for each in objects if each["kind"] in ("Deployment", "Job")
    }


def environment(container: Json) -> dict[str, str]:
    return {entry["name"]: entry["value"] for entry in container.get("env", [])}


def image_name(container: Json) -> str:
    return str(container["image"]).split("/")[-1].split(":")[0]
