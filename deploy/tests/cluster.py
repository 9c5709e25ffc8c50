"""A Kubernetes control plane on loopback. It has no kubelet, which would change the machine: pods run on the engine."""

import json
import secrets
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from pathlib import Path

import manifests
from engine import Container, docker
from tools import BIN, Json, passes, run, serving

API = "https://127.0.0.1:6443"


@dataclass(frozen=True)
class Cluster:
    folder: Path

    def command(self) -> list[str | Path]:
        options = [f"--kubeconfig={self.folder / 'kubeconfig'}", f"--cache-dir={self.folder / 'cache'}"]
        return [BIN / "kubectl", *options, "--namespace=sonodrill"]

    def kubectl(self, *arguments: str | Path) -> str:
        return run(*self.command(), *arguments)

    def get(self, *what: str) -> Json:
        found: Json = json.loads(self.kubectl("get", "--output=json", *what))
        return found

    def pods(self, name: str) -> list[Json]:
        found: list[Json] = self.get("pods", f"--selector=app.kubernetes.io/name={name}")["items"]
        return found

    def start(self, pod: Json, *command: str) -> Container:
        """Runs an admitted pod's container as the API server has stored it, or another command in its place."""
        spec = pod["spec"]
        (container,) = spec["containers"]
        confined = container["securityContext"]
        options = ["--user={runAsUser}:{runAsGroup}".format(**spec["securityContext"]), "--network=none"]
        options += [f"--read-only={confined['readOnlyRootFilesystem']}"]
        options += [f"--cap-drop={each}" for each in confined["capabilities"]["drop"]]
        options += ["--memory=" + container["resources"]["limits"]["memory"] + "B"]
        options += [f"--env={entry['name']}={_value(pod, entry)}" for entry in container.get("env", [])]
        volumes = {volume["name"]: volume for volume in spec["volumes"]}
        for mount in container["volumeMounts"]:
            source = self._volume(pod, volumes[mount["name"]])
            options += [f"--volume={source}:{mount['mountPath']}:{'ro' if mount.get('readOnly') else 'rw'}"]
        program, *arguments = command or container["command"] + container.get("args", [])
        image = manifests.image_name(container)
        return Container(docker("run", "--detach", *options, f"--entrypoint={program}", image, *arguments))

    def bind(self, pod: Json) -> Container:
        """Does the part of the scheduler, and of a kubelet that starts the pod."""
        name = pod["metadata"]["name"]
        binding = {"apiVersion": "v1", "kind": "Binding", "metadata": {"name": name}, "target": {"name": "engine"}}
        (self.folder / "binding.json").write_text(json.dumps(binding))
        self.kubectl("create", "--filename", self.folder / "binding.json")
        container = self.start(pod)
        self._set_phase(pod, "Running")
        return container

    def report_end(self, pod: Json, container: Container) -> int:
        code = container.wait()
        self._set_phase(pod, "Failed" if code else "Succeeded")
        return code

    def claim(self, name: str) -> Path:
        folder = self.folder / "volumes" / name
        if not folder.exists():
            folder.mkdir(parents=True)
            folder.chmod(0o777)
        return folder

    def _set_phase(self, pod: Json, phase: str) -> None:
        status = json.dumps({"status": {"phase": phase}})
        self.kubectl("patch", "pod", pod["metadata"]["name"], "--subresource=status", "--type=merge", "--patch", status)

    def _volume(self, pod: Json, volume: Json) -> Path:
        if "persistentVolumeClaim" in volume:
            return self.claim(self.get("pvc", volume["persistentVolumeClaim"]["claimName"])["metadata"]["name"])
        folder = self.claim(f"{pod['metadata']['name']}-{volume['name']}")
        if "configMap" in volume:
            for name, text in self.get("configmap", volume["configMap"]["name"])["data"].items():
                (folder / name).write_text(text)
        return folder


def _value(pod: Json, entry: Json) -> str:
    """The Job controller gives the index as a reference, such as metadata.labels['…']."""
    if "value" in entry:
        return str(entry["value"])
    table, key = entry["valueFrom"]["fieldRef"]["fieldPath"].removeprefix("metadata.").removesuffix("']").split("['")
    return str(pod["metadata"][table][key])


@contextmanager
def control_plane(folder: Path) -> Iterator[Cluster]:
    token, key, cluster = secrets.token_hex(), folder / "accounts.key", Cluster(folder)
    (folder / "tokens.csv").write_text(f"{token},admin,1,system:masters\n")
    run("openssl", "genrsa", "-out", key, "2048")
    access = {
        "clusters": [{"name": "own", "cluster": {"server": API, "certificate-authority": "certs/apiserver.crt"}}],
        "users": [{"name": "admin", "user": {"token": token}}],
        "contexts": [{"name": "own", "context": {"cluster": "own", "user": "admin"}}],
        "current-context": "own",
    }
    (folder / "kubeconfig").write_text(json.dumps(access))
    store = [f"--data-dir={folder / 'etcd'}", "--listen-client-urls=http://127.0.0.1:2379"]
    store += ["--advertise-client-urls=http://127.0.0.1:2379", "--listen-peer-urls=http://127.0.0.1:2380"]
    api = ["--etcd-servers=http://127.0.0.1:2379", "--bind-address=127.0.0.1", "--advertise-address=127.0.0.1"]
    api += ["--endpoint-reconciler-type=none", f"--cert-dir={folder / 'certs'}", "--authorization-mode=RBAC"]
    api += [f"--token-auth-file={folder / 'tokens.csv'}", f"--service-account-issuer={API}"]
    api += [f"--service-account-key-file={key}", f"--service-account-signing-key-file={key}"]
    api += ["--service-cluster-ip-range=198.18.0.0/24"]
    manager = [f"--kubeconfig={folder / 'kubeconfig'}", "--leader-elect=false", "--secure-port=0"]
    # Not the one that would delete pods on a node that has never reported.
    manager += ["--controllers=job,deployment,replicaset,serviceaccount"]
    with ExitStack() as running:
        running.enter_context(serving(folder / "etcd.log", BIN / "etcd", *store))
        server = running.enter_context(serving(folder / "api.log", BIN / "kube-apiserver", *api))
        server.await_that("its readiness", lambda: passes(*cluster.command(), "get", "--raw=/readyz"))
        running.enter_context(serving(folder / "manager.log", BIN / "kube-controller-manager", *manager))
        yield cluster
