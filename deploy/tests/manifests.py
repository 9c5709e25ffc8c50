"""Renders deploy/k8s with the real Kustomize, and turns its pods into processes."""

import re
from collections.abc import Mapping
from pathlib import Path

import yaml
from images import Image
from sandbox import Mount, Spec
from tools import BIN, ROOT, Json, run

IMAGE_STAGES = {"sonodrill": "cli", "sonodrill-service": "service"}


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


def process(objects: list[Json], name: str, images: Mapping[str, Image], stores: Path, **more_env: str) -> Spec:
    """A volume is the folder under `stores` that has its claim's or its ConfigMap's name."""
    pod = pods(objects)[name]["spec"]
    (container,) = pod["containers"]
    image = images[IMAGE_STAGES[container["image"].split("/")[-1].split(":")[0]]]
    assert image.user == "{runAsUser}:{runAsGroup}".format(**pod["securityContext"])
    volumes = {volume["name"]: volume for volume in pod["volumes"]}
    mounts = [
        Mount(_folder(objects, volumes[mount["name"]], stores), mount["mountPath"], mount.get("readOnly", False))
        for mount in container["volumeMounts"]
        if mount["mountPath"] != "/tmp"
    ]
    command = container.get("command", image.entrypoint) + container.get("args", [])
    size, unit = re.split("(?=[MG])", container["resources"]["limits"]["memory"])
    memory = int(size) << {"Mi": 20, "Gi": 30}[unit]
    return Spec(name, image, command, environment(container) | more_env, memory, mounts)


def _folder(objects: list[Json], volume: Json, stores: Path) -> Path:
    if "configMap" in volume:
        folder = stores / str(volume["configMap"]["name"])
        if not folder.exists():
            folder.mkdir()
            for name, text in find(objects, "ConfigMap", folder.name)["data"].items():
                (folder / name).write_text(text)
        return folder
    claim = find(objects, "PersistentVolumeClaim", volume["persistentVolumeClaim"]["claimName"])
    folder = stores / str(claim["metadata"]["name"])
    folder.mkdir(exist_ok=True)
    folder.chmod(0o777)
    return folder
