"""Works out what the network policies allow between two pods of their namespace, by Kubernetes' rules."""

from manifests import pods
from tools import Json


def allows(objects: list[Json], source: str, target: str, port: int, protocol: str = "TCP") -> bool:
    caller, callee = pods(objects)[source], pods(objects)[target]
    declared = callee["spec"]["containers"][0].get("ports", [])
    names = [port, *(p["name"] for p in declared if (p["containerPort"], p.get("protocol", "TCP")) == (port, protocol))]
    policies = [each["spec"] for each in objects if each["kind"] == "NetworkPolicy"]

    def fits(rule: Json, side: str, other: Json) -> bool:
        peers, ports = rule.get(side), rule.get("ports")
        has_peer = not peers or any(set(p) == {"podSelector"} and _selects(p["podSelector"], other) for p in peers)
        return has_peer and (
            not ports or any(p["port"] in names and p.get("protocol", "TCP") == protocol for p in ports)
        )

    def lets(pod: Json, direction: str, side: str, other: Json) -> bool:
        own = [each for each in policies if direction in each["policyTypes"] and _selects(each["podSelector"], pod)]
        return not own or any(fits(rule, side, other) for each in own for rule in each.get(direction.lower(), []))

    return lets(caller, "Egress", "to", callee) and lets(callee, "Ingress", "from", caller)


def _selects(selector: Json, pod: Json) -> bool:
    labels = pod["metadata"]["labels"]
    expressions = selector.get("matchExpressions", [])
    assert all(each["operator"] == "In" for each in expressions)
    has_labels = all(labels.get(key) == value for key, value in selector.get("matchLabels", {}).items())
    return has_labels and all(labels.get(each["key"]) in each["values"] for each in expressions)
