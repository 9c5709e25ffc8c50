"""A bench for the rig profile: 'serve simulator' on a host of its own, with a cable and a subnet for each device."""

import re
import socket
import struct
import subprocess
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from tools import Server, run, serving, wait_for

# Kept for examples, and so for no real device. The computer is .1 in each, and the device .2.
SUBNETS = {"drill": "198.51.100", "probe": "203.0.113", "plus": "198.19.0"}
FRI_PORTS = {"drill": 30200, "probe": 30201}


@dataclass(frozen=True)
class Bench:
    launcher: Path
    folder: Path
    host_pid: int

    def compose_settings(self) -> dict[str, str]:
        addresses = {f"SONODRILL_{arm.upper()}_FRI_ADDRESS": f"{SUBNETS[arm]}.1" for arm in FRI_PORTS}
        return {"SONODRILL_RIG": str(self.folder), "SONODRILL_LEVEL": "L3-left", **addresses}

    @contextmanager
    def devices(self, clock_rate: str) -> Iterator[Server]:
        """Switches them on, and writes the rig file."""
        rig = self.folder / "rig.yaml"
        rig.unlink(missing_ok=True)
        options = [f"--case={self.folder / 'case'}", f"--write-rig={rig}", f"--clock-rate={clock_rate}"]
        options += [f"--address=scanner={SUBNETS['plus']}.2:18944", f"--address=tracker={SUBNETS['plus']}.2:18945"]
        options += [f"--address={arm}-arm={SUBNETS[arm]}.1:{port}" for arm, port in FRI_PORTS.items()]
        inside = ["nsenter", f"--target={self.host_pid}", "--net"]
        with serving(
            self.folder.parent / "devices.log", *inside, self.launcher, "serve", "simulator", *options
        ) as server:
            server.await_that("it serves", lambda: "Serving" in server.log.read_text())
            peers = (f'fri_peer: "{SUBNETS[arm]}.2"' for arm in FRI_PORTS)
            rig.write_text(re.sub(r'fri_peer: ".*?"', lambda _: next(peers), rig.read_text()))
            run("chmod", "-R", "a+rX", self.folder)
            yield server


@contextmanager
def bench(release: Path, folder: Path) -> Iterator[Bench]:
    launcher, demo = release / "sonodrill", release / "demo-case"
    patient = [f"--ct={demo / 'ct.nii.gz'}", f"--labels={demo / 'labels.nii.gz'}", "--level=L3", "--side=left"]
    run(launcher, "plan", *patient, "--world=ideal", f"--out={folder / 'rig/case'}")
    with serving(folder / "host.log", "unshare", "--net", "sleep", "infinity") as host:
        pid = host.process.pid
        wait_for("its namespace", lambda: not Path(f"/proc/{pid}/ns/net").samefile("/proc/self/ns/net"))
        inside = ["nsenter", f"--target={pid}", "--net", "ip"]
        run(*inside, "link", "set", "lo", "up")
        for cable, subnet in SUBNETS.items():
            run("ip", "link", "add", cable, "up", "type", "veth", "peer", cable, "netns", str(pid))
            run("ip", "address", "add", f"{subnet}.1/24", "dev", cable)
            run(*inside, "address", "add", f"{subnet}.2/24", "dev", cable)
            run(*inside, "link", "set", cable, "up")
        try:
            yield Bench(launcher, folder / "rig", pid)
        finally:
            for cable in SUBNETS:
                run("ip", "link", "delete", cable)


def reply_times_us(arm: str, client: subprocess.Popen[bytes]) -> list[float]:
    """From each of the arm's datagrams to its reply, by the kernel's stamps on its cable, until the client ends."""
    every_protocol, stamps_in_ns, udp = 3, 35, 17
    asked_ns: list[int] = []
    times = []
    with socket.socket(socket.AF_PACKET, socket.SOCK_DGRAM, socket.htons(every_protocol)) as cable:
        cable.bind((arm, every_protocol))
        cable.setsockopt(socket.SOL_SOCKET, stamps_in_ns, 1)
        cable.settimeout(60)
        while client.poll() is None:
            packet, ((_, _, stamp),), _, sender = cable.recvmsg(64, 64)
            if sender[1] != 0x0800 or packet[9] != udp:
                continue
            seconds, nanoseconds = struct.unpack("qq", stamp)
            if sender[2] != socket.PACKET_OUTGOING:
                asked_ns.append(seconds * 10**9 + nanoseconds)
            elif asked_ns:
                # A late reply keeps the oldest datagram waiting that has had none.
                times.append((seconds * 10**9 + nanoseconds - asked_ns[0]) / 1000)
                asked_ns.clear()
    return times
