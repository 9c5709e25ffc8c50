"""The dashboards as they are stored."""

import json
from collections.abc import Iterator
from pathlib import Path
from typing import Any

Json = dict[str, Any]
ROOT = Path(__file__).resolve().parents[2]


def dashboards() -> list[Json]:
    return [json.loads(file.read_text()) for file in sorted((ROOT / "deploy/grafana/dashboards").glob("*.json"))]


def panels() -> Iterator[tuple[str, Json]]:
    """Yields each panel but the rows, after its name."""
    for dashboard in dashboards():
        for panel in dashboard["panels"]:
            if panel["type"] != "row":
                yield f"{dashboard['title']} / {panel['title']}", panel
