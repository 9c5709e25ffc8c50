"""Starts our services with the commands, variables and mounts that docker-compose.yml gives them."""

import json
import re
import shutil
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import compose
import manifests
import pytest
from compose import SERVICES, Project
from images import Image
from policies import allows
from sandbox import Mount, Network, Spec
from tools import Json, run

STOPPED_BY_SIGTERM = 143


class Desk:
    """A person at another host, with the example client and the operator's page."""

    def __init__(self, release: Path, project: Project, network: Network, operator: str) -> None:
        self._release, self._project, self._operator = release, project, operator
        self._inside = ["ip", "netns", "exec", network.add_host()[0]]

    def press(self, button: str) -> bool:
        container = self._project.containers[self._operator]
        (port,) = self._project.config["services"][self._operator]["ports"]
        shown = f"{port['host_ip']}:{port['published']}"
        (token,) = re.findall(rf"http://{shown}/#token=(\S+)", container.log())
        curl = ["curl", "-fsS", "--noproxy", "*", "-XPOST", f"-HHost: {shown}", f"-HAuthorization: Bearer {token}"]
        url = f"http://{container.address}:{port['target']}/api/{button}"
        return subprocess.run([*self._inside, *curl, url], capture_output=True).returncode == 0

    def start_with_client(self, identity: str) -> tuple[int, str]:
        """Returns the client's exit code and what it has printed."""
        (port,) = self._project.config["services"]["estimator-mpc"]["ports"]
        address = f"{self._project.containers['estimator-mpc'].address}:{port['target']}"
        program = [sys.executable, str(self._release / "examples/python-client/client.py"), address, "--start"]
        keys, log = self._project.volumes / f"{identity}-key", self._project.volumes / f"{identity}.log"
        with log.open("w") as out:
            client = subprocess.Popen([*self._inside, *program, "--tls", keys], stdout=out, stderr=out)

        def has_ended() -> bool:
            # A stall of the machine can latch a hold, which a person would resume.
            if re.search(r"^hold.*\n\Z", log.read_text(), re.MULTILINE):
                self.press("resume")
            return client.poll() is not None

        try:
            self._project.containers[self._operator].await_that("the client's end", has_ended, pause_s=1)
        finally:
            client.kill()
        return client.wait(), log.read_text()

    def drill(self) -> Json:
        code, said = self.start_with_client("operator")
        assert code == 0 and "drilling, " in said, said
        assert self.press("end")
        self._project.containers[self._operator].succeed()
        newest = max((self._project.volumes / "recordings").glob("*/result.json"))
        assert (newest.parent / "recording.mcap").stat().st_size > 0
        result: Json = json.loads(newest.read_text())
        return result


def connections(project: Project) -> set[tuple[str, str, int]]:
    """Who is connected to whom just now, and at which port."""
    running = {name: each for name, each in project.containers.items() if each.is_running()}
    names = {each.address: name for name, each in running.items()}
    found = set()
    for name, each in running.items():
        sockets = run("ip", "netns", "exec", each.namespace, "ss", "-Htn", "state", "established")
        for address, port in re.findall(r"([\d.]+)]?:(\d+)\s*$", sockets, re.MULTILINE):
            # The high ports are those of the callers.
            if address in names and int(port) < 32768:
                found.add((name, names[address], int(port)))
    return found


def test_the_simulator_is_drilled(
    images: dict[str, Image], release: Path, clock_rate: str, network: Network, tmp_path: Path
) -> None:
    project = Project(compose.load(env={"SONODRILL_CLOCK_RATE": clock_rate}), images, network, tmp_path)
    desk = Desk(release, project, network, "simulator")
    project.up("simulator")
    project.await_health("simulator")

    # An observer may watch, but not start. Being refused shows that the procedure had become ready.
    code, said = desk.start_with_client("observer")
    assert code == 2 and "ready" in said and "PERMISSION_DENIED" in said, said

    # Kubernetes runs the same commands, so its policies must allow the connections that they really make.
    objects, seen = manifests.render(), connections(project)
    assert {target for _, target, _ in seen} == {*SERVICES, "simulator"}
    assert [each for each in seen if not allows(objects, *each)] == []

    # Replaced containers come back at other addresses.
    assert project.containers["simulator"].stop() == 1
    assert len(list(tmp_path.glob("recordings/*/result.json"))) == 1
    assert project.containers["registration"].stop() == STOPPED_BY_SIGTERM
    assert not project.is_healthy("registration")
    del project.containers["registration"]
    project.up("simulator")
    project.await_health("simulator")

    result = desk.drill()
    assert (result["outcome"], result["grade"]) == ("completed", "A")

    for name in SERVICES:
        service = project.containers[name]
        assert service.peak_memory_bytes() < service.spec.memory_bytes, name
        assert service.stop() == STOPPED_BY_SIGTERM
        assert "Exception" not in service.log(), service.log()


@pytest.mark.long
def test_a_rig_is_drilled(
    images: dict[str, Image], release: Path, clock_rate: str, network: Network, tmp_path: Path
) -> None:
    """The rig is 'serve simulator', on a host of its own that the Compose file knows nothing of."""
    rig = tmp_path / "rig"
    shutil.copytree(release / "demo-case", rig / "case")
    rig.chmod(0o777)
    play = ["sonodrill", "serve", "simulator", "--case=/rig/case", "--write-rig=/rig/rig.yaml", "--listen=0.0.0.0"]
    play += [f"--clock-rate={clock_rate}", "--address=scanner=devices:18944", "--address=tracker=devices:18945"]
    play += ["--address=drill-arm=robot-gateway:30200", "--address=probe-arm=robot-gateway:30201"]
    # The rig file must be there before robot-gateway, whose name the devices wait for before they write it.
    network.start(Spec("robot-gateway", images["cli"], ["true"], {}, 1 << 20))
    devices = Spec("devices", images["cli"], play, {}, 3 << 30, [Mount(rig, "/rig", read_only=False)])
    writer = network.start(devices)
    writer.await_that("its rig file", (rig / "rig.yaml").exists)
    writer.stop()
    text = (rig / "rig.yaml").read_text()
    (rig / "rig.yaml").write_text(re.sub(r'fri_peer: ".*?"', 'fri_peer: "devices"', text))

    env = {"SONODRILL_RIG": str(rig), "SONODRILL_LEVEL": "L3-left", "SONODRILL_CLOCK_RATE": clock_rate}
    project = Project(compose.load(settings=compose.RIG_SETTINGS, env=env), images, network, tmp_path)
    project.up("robot-gateway")
    playing = network.start(replace(devices, command=[word for word in play if "--write-rig" not in word]))
    playing.await_that("it serves", lambda: "Serving" in playing.log())
    project.up("rig")
    project.await_health("rig")
    assert Desk(release, project, network, "rig").drill()["outcome"] == "completed"


def test_keys_are_made_once_and_differ_between_sites(
    images: dict[str, Image], network: Network, tmp_path: Path
) -> None:
    def secrets(site: str) -> list[bytes]:
        (tmp_path / site).mkdir(exist_ok=True)
        Project(compose.load(), images, network, tmp_path / site).up("keys").succeed()
        return [(tmp_path / site / file).read_bytes() for file in ["grafana-key/password", "operator-key/tls.key"]]

    first = secrets("one")
    assert len(first[0]) >= 24
    assert secrets("one") == first
    assert not set(secrets("two")) & set(first)


@pytest.mark.parametrize(
    ("name", "env", "code", "message"),
    [
        ("simulator", {"SONODRILL_RIG": "/srv/rig"}, 0, "stays off"),
        ("rig", {"SONODRILL_LEVEL": "L3-left"}, 2, "needs its settings"),
        ("triton-models", {}, 2, "would not use Triton"),
        ("triton-models", {"SONODRILL_TRITON": "triton:8001"}, 0, ""),
    ],
)
def test_a_profile_that_is_half_chosen_does_nothing(
    images: dict[str, Image], network: Network, tmp_path: Path, name: str, env: dict[str, str], code: int, message: str
) -> None:
    config = compose.load("--profile=rig", "--profile=triton", env=env)
    config["services"][name].pop("depends_on", None)
    container = Project(config, images, network, tmp_path).up(name)
    assert container.wait() == code and message in container.log()
    assert (tmp_path / "models/bone/1/model.onnx").exists() == ("SONODRILL_TRITON" in env)
