"""Writes the dashboards' JSON into the folder given, or into ../dashboards, with one panel on each line."""

import json
import sys
from pathlib import Path

from farm import farm
from operation_dashboard import operation
from panels import Json
from pipeline import pipeline


def text(dashboard: Json) -> str:
    head = [f"  {json.dumps(key)}: {json.dumps(value)}," for key, value in dashboard.items() if key != "panels"]
    panels = ",\n".join(f"    {json.dumps(panel)}" for panel in dashboard["panels"])
    return "\n".join(["{", *head, '  "panels": [', panels, "  ]", "}", ""])


def main() -> None:
    folder = Path(sys.argv[1]) if len(sys.argv) > 1 else Path(__file__).resolve().parent.parent / "dashboards"
    for make in (operation, pipeline, farm):
        (folder / f"{make.__name__}.json").write_text(text(make()), encoding="utf-8")


if __name__ == "__main__":
    main()
