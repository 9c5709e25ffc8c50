import json
from pathlib import Path

import pytest

from sonodrill import SonodrillError
from sonodrill.studies import load_study

RELEASED = Path(__file__).parents[2] / "release-checks/a0960c4/files/study"


def test_the_first_release_s_study_opens():
    study = load_study(RELEASED)

    assert study.runs().groupby("controller").size().to_dict() == {"corridor": 2, "robust-subgaussian": 2}
    with pytest.raises(SonodrillError, match="varies nothing"):
        study.effects()


def test_names_stay_text_and_parameters_become_numbers(tmp_path):
    conditions = [{"parameters": {"latency_ms": "85"}}, {"parameters": {"sweep": "false"}}]
    (tmp_path / "summary.json").write_text(json.dumps({"format_version": 1, "design": {"conditions": conditions}}))
    (tmp_path / "runs.csv").write_text(
        "case,format_version,certificate_broken,latency_ms\r\nNA,1,false,85\r\n007,1,,\r\n", newline=""
    )
    study = load_study(tmp_path)
    runs = study.runs()

    assert study.parameters == ["latency_ms", "sweep"]
    assert runs["case"].tolist() == ["NA", "007"]
    assert runs["latency_ms"].sum() == 85
    assert runs["certificate_broken"].isna().tolist() == [False, True]


def test_an_unfinished_or_newer_study_is_refused(tmp_path):
    with pytest.raises(SonodrillError, match="merge"):
        load_study(tmp_path)
    (tmp_path / "summary.json").write_text('{"format_version": 2}')
    with pytest.raises(SonodrillError, match="newer"):
        load_study(tmp_path)
