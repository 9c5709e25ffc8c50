"""Checks Sonodrill's OpenIGTLink against pyigtl, with the simulator as a rig. Everything stays on loopback."""

import argparse
import json
import os
import re
import socket
import struct
import subprocess
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pyigtl  # type: ignore[import-untyped]
from processes import CLOCK_RATE, PATIENCE_S, SONODRILL, free_ports
from pyigtl.messages import CRC64, MessageBase, PolyDataMessage  # type: ignore[import-untyped]

HOST = "127.0.0.1"


@dataclass(frozen=True)
class Bench:
    case: Path
    work: Path

    def plan(self) -> dict[str, Any]:
        return dict(json.loads((self.case / "case.json").read_text()))

    def level(self) -> str:
        return "{level} {side}".format_map(self.plan())

    def start(self, *arguments: object, typed: str = "") -> "subprocess.Popen[bytes]":
        keys = self.work / "typed"
        keys.write_text(typed)
        with keys.open() as stdin:
            return subprocess.Popen([SONODRILL, *map(str, arguments), f"--clock-rate={CLOCK_RATE}"], stdin=stdin)

    def drill(self, rig: str, name: str, typed: str, meanwhile: Callable[[], None], *more: str) -> dict[str, Any]:
        file = self.work / f"{name}.yaml"
        file.write_text(rig)
        run = self.start("drill", self.case, "--rig", file, "--out", self.work / name, *more, typed=typed)
        give_up = time.monotonic() + PATIENCE_S
        try:
            while run.poll() is None:
                require(time.monotonic() < give_up, "the operation ends")
                meanwhile()
                time.sleep(0.003)
        finally:
            run.kill()
        result = dict(json.loads((self.work / name / "result.json").read_text()))
        graded = [key for key in ("grade", "breakthrough", "lateral_error_mm") if result[key] is not None]
        require(not graded, f"a rig is not graded, but has {graded}")
        report = (self.work / name / "report.html").read_text()
        require("no ground truth" in report and "was simulated" not in report, "a rig's report claims no ground truth")
        return result


class PatientServer(pyigtl.OpenIGTLinkServer):  # type: ignore[misc]
    """pyigtl's own drops a client that has not taken a volume within 10 ms, which a busy machine cannot promise."""

    def _send_queued_message_from_socket(self, link: socket.socket) -> bool:
        brief = link.gettimeout()
        link.settimeout(60)
        try:
            return bool(super()._send_queued_message_from_socket(link))
        finally:
            link.settimeout(brief)


def require(holds: object, promise: str) -> None:
    if not holds:
        raise SystemExit(f"FAILED: {promise}")


def check_relay(bench: Bench, rig: str) -> None:
    """pyigtl decodes what the simulator sends, and packs it anew for tracking-gateway, in each header version."""
    server = PatientServer(port=0, local_server=True)
    clients = [pyigtl.OpenIGTLinkClient(HOST, int(port)) for port in re.findall(r'address: "[\d.]+:(\d+)"', rig)]
    sent: dict[str, int] = {}

    def relay() -> None:
        for message in (message for client in clients for message in client.get_latest_messages()):
            if server.is_connected():
                sent[message.device_name] = sent.get(message.device_name, 0) + 1
                message.header_version = 1 + sent[message.device_name] % 2
                message._valid_message = True
                server.send_message(message, wait=False)

    relayed = re.sub(r'address: ".*"', f'address: "{HOST}:{server.server_address[1]}"', rig)
    # pyigtl has no SENSOR message, and a relay in Python adds to the latency.
    relayed = re.sub(r"force_sensor:\n.*\n.*\n", "", relayed).replace("latency_ms: 50", "latency_ms: 150")
    result = bench.drill(relayed, "relayed", f"{bench.level()}\n", relay)
    for client in clients:
        client.stop()
    found = {finding["subject"]: finding for finding in result["preflight"]}
    require("did not confirm the start" in result["reason"], f"the relayed devices pass: {result['reason']}")
    require((result["outcome"], result["steps"]) == ("refused", 0), "nothing moves on one confirmation")
    require(found["volume"]["words"].startswith("167 x 100 x 233"), "a relayed volume keeps its axes")
    require(found["drill calibration"]["verdict"] == "passed", "a relayed pose agrees with the arm")
    print(f"Relayed through pyigtl: {sent}")


def check_wrong_rig_file(bench: Bench, rig: str) -> None:
    """Its volumes have another name, and its drill is 5 mm too long."""
    wrong = rig.replace("image: Image_Probe", "image: Volume").replace("280.000", "285.000", 1)
    result = bench.drill(wrong + "preflight: {wait_s: 2}\n", "wrong", f"{bench.level()}\nstart\n", lambda: None)
    require((result["outcome"], result["steps"]) == ("refused", 0), "nothing moves on a wrong rig file")
    for cause in ["no volumes named Volume", "drill calibration"]:
        require(cause in result["reason"], f"the refusal names '{cause}': {result['reason']}")


def read_models(port: int) -> dict[str, Any]:
    """pyigtl cannot decode POLYDATA, but it can encode it: it must make the same bytes of what they say."""
    models = {}
    with socket.create_connection((HOST, port), timeout=60) as link, link.makefile("rb") as stream:
        for _ in range(3):
            header = stream.read(MessageBase.IGTL_HEADER_SIZE)
            fields = MessageBase.parse_header(header)
            body = stream.read(fields["body_size"])
            require(header[-8:] == struct.pack(">Q", CRC64(body)), "a model's checksum is right")
            count = struct.unpack_from(">I", body)[0]
            points = np.frombuffer(body, ">f4", 3 * count, 40).reshape(-1, 3)
            polygons = np.frombuffer(body, ">u4", offset=40 + 12 * count)
            again = PolyDataMessage(points=points, polygons=polygons, timestamp=0, device_name=fields["device_name"])
            require(again.pack() == header + body, f"pyigtl packs {fields['device_name']} alike")
            models[fields["device_name"]] = points
    return models


def check_drilling(bench: Bench, rig: str) -> None:
    """The operator confirms twice, the hole is drilled, and pyigtl looks on as 3D Slicer would."""
    plan = bench.plan()
    entry, tip = np.array(plan["entry_ras_mm"]), np.array(plan["tip_ras_mm"])
    along = (tip - entry) / np.linalg.norm(tip - entry)
    (port,) = free_ports(1)
    viewer = pyigtl.OpenIGTLinkClient(HOST, port)
    latest: dict[str, Any] = {}
    models: dict[str, Any] = {}
    drills: list[Any] = []

    def look() -> None:
        latest.update({message.device_name: message for message in viewer.get_latest_messages()})
        if "DrillToRas" in latest:
            drills.append(latest["DrillToRas"].matrix)
        if latest and not models:
            models.update(read_models(port))
        time.sleep(0.1)

    result = bench.drill(rig, "drilled", f"{bench.level()}\nstart\n", look, f"--slicer={port}")
    require(result["outcome"] == "completed", f"the operation completes: {result['reason']}")
    require(np.allclose(models["Plan"][:2], [entry, tip], atol=0.01), "the plan's model lies along the plan")
    bone = models["Vertebra"]
    require((bone.min(axis=0) < tip).all() and (tip < bone.max(axis=0)).all(), "the vertebra lies around the tip")
    require(np.allclose(latest["PlanToRas"].matrix[:3, [0, 3]].T, [along, tip], atol=0.01), "PlanToRas is the screw")
    # By the end it has been taken out again.
    drill = min(drills, key=lambda pose: float(np.linalg.norm(pose[:3, 3] - tip)))
    short = float(np.linalg.norm(drill[:3, 3] - tip))
    require(short < 6 and drill[:3, 0] @ along > 0.99, f"the viewer sees the drill at its goal, not {short} mm off")
    require(latest["Registration"].string == "registered", "the viewer is told of the registration")
    print(f"The viewer saw {sorted(latest)}, {len(bone)} points of bone, and the drill {short:.1f} mm from its goal.")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("case", type=Path)
    parser.add_argument("--work", type=Path, required=True)
    options = parser.parse_args()
    bench = Bench(options.case, options.work)
    rig = bench.work / "simulator.yaml"
    ports = {"scanner": 0, "tracker": 0} | dict(zip(("drill-arm", "probe-arm"), free_ports(2), strict=True))
    addresses = [f"--address={name}={HOST}:{port}" for name, port in ports.items()]
    simulator = bench.start("serve", "simulator", "--case", bench.case, "--write-rig", rig, *addresses)
    try:
        while not rig.exists():
            require(simulator.poll() is None, "the simulator starts")
            time.sleep(0.2)
        check_relay(bench, rig.read_text())
        check_wrong_rig_file(bench, rig.read_text())
        if os.environ.get("SONODRILL_ALL_CHECKS"):
            check_drilling(bench, rig.read_text())
    finally:
        simulator.kill()


if __name__ == "__main__":
    main()
