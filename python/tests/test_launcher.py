import tarfile

import pytest

from sonodrill import SonodrillError, find_launcher, launcher


def script(folder):
    folder.mkdir(parents=True, exist_ok=True)
    (folder / "sonodrill").write_text("#!/bin/sh\n")
    (folder / "sonodrill").chmod(0o755)
    return folder / "sonodrill"


def test_each_place_is_tried_in_turn(tmp_path, monkeypatch):
    package = tmp_path / "checkout/python/src/sonodrill"
    package.mkdir(parents=True)
    monkeypatch.setattr(launcher, "_PACKAGE", package)
    monkeypatch.setattr(launcher, "_installed_from", lambda: None)
    monkeypatch.delenv("SONODRILL", raising=False)
    monkeypatch.setenv("PATH", str(tmp_path / "bin"))
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "cache"))
    with pytest.raises(SonodrillError, match="not found"):
        find_launcher()

    with tarfile.open(package / "java-sources.tar.gz", "w:gz") as archive:
        archive.add(script(tmp_path / "sources"), "sonodrill")
    assert find_launcher().is_relative_to(tmp_path / "cache")
    assert find_launcher().read_text() == "#!/bin/sh\n"

    assert script(tmp_path / "bin") == find_launcher()

    (tmp_path / "checkout/pom.xml").touch()
    assert script(tmp_path / "checkout") == find_launcher()

    for named in (script(tmp_path / "release"), tmp_path / "release"):
        monkeypatch.setenv("SONODRILL", str(named))
        assert find_launcher() == tmp_path / "release/sonodrill"


def test_a_variable_that_names_nothing_is_not_passed_over(tmp_path, monkeypatch):
    monkeypatch.setenv("SONODRILL", str(tmp_path / "missing"))

    with pytest.raises(SonodrillError, match="missing"):
        find_launcher()
