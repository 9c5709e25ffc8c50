"""What the rendered manifests promise, and that a breach of each promise is noticed."""

import copy
import re
import shutil
from collections.abc import Callable, Iterator
from pathlib import Path

import compose
import kubernetes_validate
import manifests
import pytest
from manifests import find, pods
from policies import allows
from tools import ROOT, Json

# The oldest release that the docs name, and the newest whose schemas are at hand.
VERSIONS = ["1.31", "1.37"]
KEY_OF = {"simulator": "operator", "study": "observer"}


@pytest.fixture(scope="module")
def objects() -> list[Json]:
    return manifests.render()


def spec(objects: list[Json], name: str) -> Json:
    found: Json = pods(objects)[name]["spec"]
    return found


def first(objects: list[Json], name: str) -> Json:
    found: Json = spec(objects, name)["containers"][0]
    return found


def breaches(objects: list[Json]) -> Iterator[str]:
    for name, template in pods(objects).items():
        pod = template["spec"]
        containers = pod["containers"] + pod.get("initContainers", [])
        confined = {
            "allowPrivilegeEscalation": False,
            "readOnlyRootFilesystem": True,
            "capabilities": {"drop": ["ALL"]},
        }
        secrets = [volume["secret"]["secretName"] for volume in pod["volumes"] if "secret" in volume]
        dialled = re.findall(r"--(?:address=([\w-]+)|triton)=([\w-]+):(\d+)", " ".join(containers[0].get("args", [])))
        promises = {
            "confined": pod["securityContext"].get("runAsNonRoot")
            and pod.get("automountServiceAccountToken") is False
            and all(each.get("securityContext") == confined for each in containers),
            "resources": all(
                "cpu" in each["resources"].get("requests", {}) and "memory" in each["resources"].get("limits", {})
                for each in containers
            ),
            "probes": name not in [*compose.SERVICES, "triton"]
            or {"startupProbe", "livenessProbe", "readinessProbe"} <= set(containers[0]),
            "pinned": all(re.search(r":\d", each["image"]) for each in containers),
            "own key": secrets in ([], [f"{KEY_OF.get(name, name)}-key"]),
            "peers reachable": all(
                find(objects, "Service", host)["spec"]["selector"].items()
                <= pods(objects)[host]["metadata"]["labels"].items()
                and allows(objects, name, host, int(port), "UDP" if role.endswith("-arm") else "TCP")
                for role, host, port in dialled
            ),
            "arms guarded": name in ("estimator-mpc", "simulator") or not allows(objects, name, "robot-gateway", 7355),
            "page guarded": not allows(objects, name, "simulator", 7350),
        }
        yield from (promise for promise, kept in promises.items() if not kept)


@pytest.mark.parametrize("version", VERSIONS)
def test_every_object_fits_its_strict_schema(objects: list[Json], version: str) -> None:
    for each in objects:
        kubernetes_validate.validate(each, version, strict=True)


def test_the_schemas_refuse_a_misspelt_key(objects: list[Json]) -> None:
    job = copy.deepcopy(find(objects, "Job", "study"))
    job["spec"]["template"]["spec"]["containers"][0]["resouces"] = {}
    with pytest.raises(kubernetes_validate.ValidationError, match="resouces"):
        kubernetes_validate.validate(job, VERSIONS[0], strict=True)


def test_every_pod_keeps_the_promises(objects: list[Json]) -> None:
    assert set(pods(objects)) == {*compose.SERVICES, "simulator", "triton", "study", "merge", "farm-files"}
    assert list(breaches(objects)) == []


@pytest.mark.parametrize(
    ("promise", "change"),
    [
        ("confined", lambda all_: first(all_, "merge").pop("securityContext")),
        ("resources", lambda all_: first(all_, "study")["resources"].pop("limits")),
        ("probes", lambda all_: first(all_, "registration").pop("livenessProbe")),
        ("pinned", lambda all_: first(all_, "triton").update(image="triton:latest")),
        ("own key", lambda all_: spec(all_, "study")["volumes"].append({"secret": {"secretName": "operator-key"}})),
        ("peers reachable", lambda all_: all_.remove(find(all_, "NetworkPolicy", "segmentation"))),
        ("peers reachable", lambda all_: all_.remove(find(all_, "NetworkPolicy", "stay-in-namespace"))),
        ("arms guarded", lambda all_: find(all_, "NetworkPolicy", "robot-gateway")["spec"]["ingress"][0].pop("from")),
        ("page guarded", lambda all_: find(all_, "NetworkPolicy", "simulator")["spec"]["ingress"][0].pop("ports")),
    ],
)
def test_a_broken_promise_is_noticed(objects: list[Json], promise: str, change: Callable[[list[Json]], object]) -> None:
    altered = copy.deepcopy(objects)
    change(altered)
    assert set(breaches(altered)) == {promise}


def test_the_pods_run_the_commands_that_compose_is_tested_with(objects: list[Json]) -> None:
    services = compose.load("--profile=triton", env={"SONODRILL_TRITON": "triton:8001"})["services"]
    for name in [*compose.SERVICES, "simulator", "triton"]:
        assert first(objects, name).get("command") == services[name]["entrypoint"]
        assert set(first(objects, name)["args"]) == set(services[name]["command"]) - {"--clock-rate=1"}


def test_plug_ins_reach_those_who_choose_or_run_them(tmp_path: Path) -> None:
    folder = shutil.copytree(ROOT / "deploy/k8s", tmp_path / "k8s")
    top = folder / "kustomization.yaml"
    top.write_text(top.read_text().replace("# - plugins", "- plugins"))
    objects = manifests.render(folder)

    assert list(breaches(objects)) == []
    for name in ["registration", "estimator-mpc", "simulator", "study", "merge"]:
        place = manifests.environment(first(objects, name))["SONODRILL_PLUGINS"]
        assert {"name": "plugins", "mountPath": place, "readOnly": True} in first(objects, name)["volumeMounts"]
        assert {"name": "plugins", "configMap": {"name": "plugins"}} in spec(objects, name)["volumes"]


def test_the_farm_can_call_triton_with_a_key_that_moves_nothing(tmp_path: Path) -> None:
    top = shutil.copytree(ROOT / "deploy/k8s", tmp_path / "k8s") / "kustomization.yaml"
    top.write_text(top.read_text().replace("# - triton-farm", "- triton-farm"))
    objects = manifests.render(top.parent)

    assert list(breaches(objects)) == []
    assert {"--triton=triton:8001", "--triton-tls=/run/tls"} <= set(first(objects, "study")["args"])
    assert "observer-key" in str(spec(objects, "study")["volumes"])


def test_triton_has_a_gpu_and_an_autoscaler(objects: list[Json]) -> None:
    target = find(objects, "HorizontalPodAutoscaler", "triton")["spec"]["scaleTargetRef"]
    # A number of replicas would overrule the autoscaler at every apply.
    assert "replicas" not in find(objects, target["kind"], target["name"])["spec"]
    assert first(objects, "triton")["resources"]["limits"]["nvidia.com/gpu"] == "1"


def test_both_jobs_know_the_number_of_shards(objects: list[Json]) -> None:
    study = find(objects, "Job", "study")["spec"]
    assert study["completionMode"] == "Indexed"
    for name in ["study", "merge"]:
        assert manifests.environment(first(objects, name))["SHARDS"] == str(study["completions"])


@pytest.mark.parametrize("part", ["services", "simulator", "farm"])
def test_each_part_renders_alone(part: str) -> None:
    assert pods(manifests.render(ROOT / "deploy/k8s" / part))
