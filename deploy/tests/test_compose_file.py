"""What docker-compose.yml and the Dockerfile promise, and that a breach of each promise is noticed."""

import re
from collections.abc import Iterator
from pathlib import Path

import compose
import pytest
from tools import BIN, ROOT, Json, run

ALL_PROFILES = ["--profile", "triton", "--profile", "rig"]
KEY_OF = {"simulator": "operator", "rig": "operator"}


def breaches(config: Json) -> Iterator[str]:
    for name, service in config["services"].items():
        limits = service.get("deploy", {}).get("resources", {}).get("limits", {})
        env, volumes = service.get("environment", {}), service["volumes"]
        keys = [(v["source"], v.get("read_only")) for v in volumes if v["source"].endswith("-key")]
        one_shot = service.get("network_mode") == "none"
        promises = {
            "loopback": service.get("network_mode") != "host"
            and all(port.get("host_ip") == "127.0.0.1" for port in service.get("ports", [])),
            "password": not any(re.search("(PASSWORD|TOKEN|SECRET)$", key) for key in env)
            and (name != "grafana" or "GF_SECURITY_ADMIN_PASSWORD__FILE" in env),
            "limits": "cpus" in limits and "memory" in limits,
            "health": one_shot or "test" in service.get("healthcheck", {}),
            "restart": service.get("restart") == ("no" if one_shot or name in KEY_OF else "unless-stopped"),
            "own key": name == "keys" or keys in ([], [(f"{KEY_OF.get(name, name)}-key", True)]),
            "confined": service.get("read_only") and service.get("cap_drop") == ["ALL"],
            "not root": service.get("user", "image" if "build" in service else "0").split(":")[0] not in ("0", "root"),
            "native code": any(re.match(r"/tmp:(.*,)?exec\b", mount) for mount in service.get("tmpfs", [])),
            "pinned": "build" in service or re.search(r":v?(\d+\.\d+\.\d+|\d\d\.\d\d-py3)$", service["image"]),
            "mounts exist": all(Path(v["source"]).exists() for v in volumes if v["type"] == "bind"),
            "recordings": name not in KEY_OF
            or any((v["source"], v["target"]) == ("recordings", "/data") for v in volumes),
        }
        yield from (promise for promise, kept in promises.items() if not kept)


def altered(folder: Path, old: str, new: str) -> Path:
    text = compose.FILE.read_text()
    assert old in text
    (folder / "altered.yml").write_text(text.replace(old, new, 1))
    return folder / "altered.yml"


def test_every_service_keeps_the_promises() -> None:
    assert list(breaches(compose.load(*ALL_PROFILES))) == []


@pytest.mark.parametrize(
    ("promise", "old", "new"),
    [
        ("loopback", "127.0.0.1:3000:3000", "3000:3000"),
        ("loopback", "ADDRESS:-127.0.0.1", "ADDRESS:-0.0.0.0"),
        ("password", "PASSWORD__FILE: /run/key/password", "PASSWORD: admin"),
        ("password", "GF_SECURITY_ADMIN_PASSWORD__FILE", "UNREAD"),
        ("limits", ", memory: 512M", ""),
        ("health", "healthcheck: {", "x-healthcheck: {"),
        ("restart", 'restart: "no"', "restart: always"),
        ("own key", '"registration-key:/run/tls:ro"', '"operator-key:/run/tls:ro"'),
        ("confined", "read_only: true", "read_only: false"),
        ("not root", 'user: "472"', 'user: "0"'),
        ("native code", "/tmp:exec,", "/tmp:noexec,"),
        ("pinned", "prom/prometheus:v3.5.0", "prom/prometheus:latest"),
        ("mounts exist", "./deploy/prometheus:", "./deploy/nothing:"),
        ("recordings", '"recordings:/data"', '"recordings:/elsewhere"'),
    ],
)
def test_a_broken_promise_is_noticed(tmp_path: Path, promise: str, old: str, new: str) -> None:
    assert set(breaches(compose.load(*ALL_PROFILES, file=altered(tmp_path, old, new)))) == {promise}


def test_compose_refuses_what_its_specification_lacks(tmp_path: Path) -> None:
    with pytest.raises(RuntimeError, match="helthcheck"):
        compose.load(file=altered(tmp_path, "healthcheck:", "helthcheck:"))


def test_the_profiles_add_to_the_simulated_system() -> None:
    plain = compose.load()
    triton = compose.load("--profile", "triton", env={"SONODRILL_TRITON": "triton:8001"})["services"]
    rig = compose.load(settings=compose.RIG_SETTINGS)

    assert set(plain["services"]) == {*compose.SERVICES, "keys", "simulator", "prometheus", "grafana"}
    assert "triton" not in str(plain["services"]["segmentation"]["command"])
    assert "--triton=triton:8001" in triton["segmentation"]["command"]
    assert triton["triton"]["deploy"]["resources"]["reservations"]["devices"][0]["capabilities"] == ["gpu"]
    assert "rig" in rig["services"] and rig["name"] != plain["name"]
    for gateway in ["tracking-gateway", "robot-gateway"]:
        assert "--rig=/rig/rig.yaml" in set(rig["services"][gateway]["command"]) - set(
            plain["services"][gateway]["command"]
        )


def test_each_arm_is_heard_in_its_own_subnet() -> None:
    def published(env: dict[str, str]) -> dict[int, str]:
        return {port["target"]: port["host_ip"] for port in compose.load(env=env)["services"]["robot-gateway"]["ports"]}

    both = {"SONODRILL_FRI_ADDRESS": "127.0.0.2"}
    assert published(both) == {30200: "127.0.0.2", 30201: "127.0.0.2"}
    assert published({**both, "SONODRILL_PROBE_FRI_ADDRESS": "127.0.1.2"}) == {30200: "127.0.0.2", 30201: "127.0.1.2"}


def test_plug_ins_reach_those_who_choose_or_run_them(tmp_path: Path) -> None:
    given = compose.load(*ALL_PROFILES, env={"SONODRILL_PLUGIN_DIR": str(tmp_path)})
    assert list(breaches(given)) == []
    for name in ["registration", "estimator-mpc", "simulator", "rig"]:
        service = given["services"][name]
        (mount,) = (v for v in service["volumes"] if v["target"] == service["environment"]["SONODRILL_PLUGINS"])
        assert mount["source"] == str(tmp_path) and mount["read_only"]
    assert compose.load()["services"]["registration"]["environment"]["SONODRILL_PLUGINS"] == ""


def test_prometheus_scrapes_what_the_health_checks_ask() -> None:
    scraped = (ROOT / "deploy/prometheus/prometheus.yml").read_text()
    services = compose.load()["services"]
    for name in compose.SERVICES:
        (port,) = re.findall(r":(\d+)/livez", services[name]["healthcheck"]["test"][-1])
        assert f"{name}:{port}" in scraped
        assert set(services[name]["networks"]) & set(services["prometheus"]["networks"])


def test_the_dockerfile_is_sound_and_its_bases_are_pinned() -> None:
    run(BIN / "hadolint", ROOT / "Dockerfile")
    text = (ROOT / "Dockerfile").read_text()
    defaults = dict(re.findall(r"^ARG (\w+)=(.+)", text, re.MULTILINE))
    stages = re.findall(r"^FROM .*?(\S+) AS (\S+)", text, re.MULTILINE)
    outside = {base for base, _ in stages} - {name for _, name in stages}
    assert len(outside) == 2
    for base in outside:
        assert re.fullmatch(r".+:.+@sha256:[0-9a-f]{64}", defaults[base.strip("${}")])
