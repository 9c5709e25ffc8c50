"""Holds the dashboards to a JSON schema that was generated from Grafana's published types."""

import json
import sys
from pathlib import Path

from dashboards import Json, dashboards, panels
from jsonschema import Draft7Validator


def errors(validator: Draft7Validator, kind: str, value: Json) -> list[str]:
    return [f"{error.json_path}: {error.message[-300:]}" for error in validator.iter_errors({kind: value})]


def own_settings(panel: Json) -> Json:
    """Returns the parts that the dashboard's schema leaves to the panel's."""
    custom = panel["fieldConfig"]["defaults"].get("custom")
    return {"options": panel["options"]} | ({"custom": custom} if custom else {})


def main() -> None:
    validator = Draft7Validator(json.loads(Path(sys.argv[1]).read_text()))
    problems = [f"{d['title']}: {e}" for d in dashboards() for e in errors(validator, "dashboard", d)]
    for name, panel in panels():
        problems += [f"{name}: {error}" for error in errors(validator, panel["type"], own_settings(panel))]
        if not (panel["description"] and panel["fieldConfig"]["defaults"]["unit"]):
            problems.append(f"{name}: has no description or no unit")

    # A schema that lets a misspelling through would show nothing.
    name, panel = next(panels())
    misspelt: Json = dashboards()[0] | {"panels": [panel | {"gridPoss": {}}]}
    wrong = own_settings(panel) | {"options": panel["options"] | {"orientation": "sideways"}}
    if not (errors(validator, "dashboard", misspelt) and errors(validator, panel["type"], wrong)):
        problems.append("the schema accepts a damaged dashboard")

    if problems:
        sys.exit("\n".join(problems))
    print(f"{len(dashboards())} dashboards with {len(list(panels()))} panels satisfy Grafana's schema.")


if __name__ == "__main__":
    main()
