"""The few kinds of panel that the dashboards use, in Grafana's JSON model."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

Json = dict[str, Any]
# A colour, and then the values at which it changes, each with the next colour.
Steps = tuple[str, *tuple[tuple[float, str], ...]]

SOURCE = {"type": "prometheus", "uid": "${source}"}
COLUMNS = 24
NEUTRAL: Steps = ("text",)
LEGEND = {"showLegend": True, "displayMode": "list", "placement": "bottom", "calcs": []}
NO_LEGEND = LEGEND | {"showLegend": False}
LATEST = {"calcs": ["last"], "fields": "", "values": False}


@dataclass
class Panel:
    """What every panel says. The queries map each legend to its PromQL; the colours map series' names."""

    title: str
    description: str
    queries: Mapping[str, str]
    unit: str = "none"
    steps: Steps = NEUTRAL
    colours: Mapping[str, str] = field(default_factory=dict)
    settings: Json = field(default_factory=dict)

    def json(self, kind: str, options: Json, defaults: Json, *, instant: bool) -> Json:
        first, *changes = self.steps
        steps = [{"color": first, "value": None}] + [{"color": colour, "value": value} for value, colour in changes]
        shared = {"unit": self.unit, "thresholds": {"mode": "absolute", "steps": steps}}
        overrides = [
            {
                "matcher": {"id": "byName", "options": name},
                "properties": [{"id": "color", "value": {"mode": "fixed", "fixedColor": colour}}],
            }
            for name, colour in self.colours.items()
        ]
        targets = [
            {"refId": chr(ord("A") + n), "expr": expr, "legendFormat": legend, "instant": instant, "range": not instant}
            for n, (legend, expr) in enumerate(self.queries.items())
        ]
        return {
            "type": kind,
            "title": self.title,
            "description": self.description,
            "datasource": SOURCE,
            "targets": targets,
            "options": options,
            "fieldConfig": {"defaults": shared | defaults | self.settings, "overrides": overrides},
        }


def graph(panel: Panel, *, stacked: bool = False) -> Json:
    """Values over time, with the thresholds as dashed lines."""
    custom = {
        "drawStyle": "line",
        "lineWidth": 2,
        "fillOpacity": 40 if stacked else 0,
        "showPoints": "never",
        "spanNulls": False,
        "stacking": {"mode": "normal" if stacked else "none", "group": "A"},
        "thresholdsStyle": {"mode": "off" if panel.steps == NEUTRAL else "dashed"},
    }
    options = {"legend": LEGEND, "tooltip": {"mode": "multi", "sort": "desc"}}
    return panel.json("timeseries", options, {"color": {"mode": "palette-classic"}, "custom": custom}, instant=False)


def stat(panel: Panel, *, text: str = "value", otherwise: str = "-") -> Json:
    """The value now. The text is `value`, `name` or `value_and_name`."""
    options = {
        "reduceOptions": LATEST,
        "orientation": "auto",
        "colorMode": "background" if text == "name" else "value",
        "graphMode": "none",
        "justifyMode": "center",
        "textMode": text,
        "wideLayout": True,
        "showPercentChange": False,
        "percentChangeColorMode": "standard",
    }
    blank = {"type": "special", "options": {"match": "null+nan", "result": {"text": otherwise, "color": "text"}}}
    defaults = {"color": {"mode": "thresholds"}, "noValue": otherwise, "mappings": [blank]}
    return panel.json("stat", options, defaults, instant=True)


def bars(panel: Panel) -> Json:
    """One bar for each series' value now."""
    options = {
        "reduceOptions": LATEST,
        "orientation": "horizontal",
        "displayMode": "basic",
        "valueMode": "text",
        "namePlacement": "left",
        "showUnfilled": True,
        "sizing": "auto",
        "minVizWidth": 8,
        "minVizHeight": 16,
        "maxVizHeight": 40,
        "legend": NO_LEGEND,
    }
    return panel.json("bargauge", options, {"color": {"mode": "thresholds"}, "min": 0}, instant=True)


def timeline(panel: Panel) -> Json:
    """One band for each series, coloured by the thresholds."""
    options = {
        "showValue": "never",
        "mergeValues": True,
        "rowHeight": 0.8,
        "legend": NO_LEGEND,
        "tooltip": {"mode": "single", "sort": "none"},
    }
    defaults = {"color": {"mode": "thresholds"}, "custom": {"fillOpacity": 80, "lineWidth": 0}}
    return panel.json("state-timeline", options, defaults, instant=False)


def row(title: str) -> tuple[int, list[Json]]:
    return 1, [{"type": "row", "title": title, "collapsed": False, "panels": []}]


def dashboard(name: str, description: str, since: str, refresh: str, lines: Sequence[tuple[int, list[Json]]]) -> Json:
    """Lays out lines of panels, each line with its height. The panels of a line share its width."""
    panels: list[Json] = []
    top = 0
    for height, line in lines:
        width = COLUMNS // len(line)
        for n, panel in enumerate(line):
            panels.append(
                {"id": len(panels) + 1, **panel, "gridPos": {"x": n * width, "y": top, "w": width, "h": height}}
            )
        top += height
    siblings = {
        "type": "dashboards",
        "title": "Sonodrill",
        "tags": ["sonodrill"],
        "icon": "dashboard",
        "tooltip": "",
        "asDropdown": False,
        "includeVars": True,
        "keepTime": False,
        "targetBlank": False,
    }
    return {
        "uid": f"sonodrill-{name.lower()}",
        "title": f"Sonodrill: {name}",
        "description": description,
        "tags": ["sonodrill"],
        "schemaVersion": 41,
        "editable": False,
        "graphTooltip": 1,
        "time": {"from": f"now-{since}", "to": "now"},
        "refresh": refresh,
        "links": [siblings],
        "templating": {"list": [{"type": "datasource", "name": "source", "label": "Source", "query": "prometheus"}]},
        "panels": panels,
    }
