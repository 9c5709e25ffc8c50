import json
import os
import re
import shutil
import subprocess
import zipfile
from pathlib import Path

import pytest
from tools import ROOT, bare_path, run


def script(file: Path, text: str) -> Path:
    file.write_text(f"#!/bin/sh\n{text}\n")
    file.chmod(0o755)
    return file


def test_the_demo_runs_on_a_java_runtime_alone(demo: Path, runtime: Path) -> None:
    assert "jdk.compiler" not in run(runtime / "bin/java", "--list-modules")
    result = json.loads((demo / "result.json").read_text())
    assert (result["outcome"], result["grade"]) == ("completed", "A")
    assert (demo / "report.html").is_file()


def test_classes_are_shared_only_where_they_fit_and_no_misfit_is_heard(
    release: Path, runtime: Path, tmp_path: Path
) -> None:
    folder = Path(shutil.copytree(release, tmp_path / "copy"))
    env = os.environ | {"JAVA_HOME": str(runtime)}

    def shares() -> bool:
        log = tmp_path / "classes.log"
        logging = env | {"SONODRILL_JAVA_OPTS": f"-Xlog:class+load:file={log}::filecount=0"}
        done = subprocess.run([folder / "sonodrill", "--version"], env=logging, capture_output=True, text=True)
        assert re.fullmatch(r"sonodrill \S+\n", done.stdout + done.stderr)
        return "org.sonodrill.cli.Main source: shared objects file" in log.read_text()

    assert not shares()
    run(folder / "sonodrill", "--share-classes", env=env)
    assert shares()
    folder = folder.rename(tmp_path / "moved")
    assert not shares()
    folder = folder.rename(tmp_path / "copy")
    os.utime(next((folder / "lib").glob("picocli-*.jar")), (1, 1))
    assert not shares()


@pytest.mark.parametrize(("version", "message"), [(None, "is missing"), ("1.8.0_412", "is version 8")])
def test_a_missing_or_old_java_is_explained(release: Path, tmp_path: Path, version: str | None, message: str) -> None:
    java = [script(tmp_path / "java", f"echo 'openjdk version \"{version}\"' >&2")] if version else []
    env = bare_path(tmp_path / "bin", *java)
    done = subprocess.run([release / "sonodrill", "demo"], env=env, capture_output=True, text=True)
    assert done.returncode == 2
    assert "Java 17 or newer" in done.stderr and message in done.stderr


def test_the_checksum_is_the_archives(archive: Path) -> None:
    assert run("sha256sum", "--check", f"{archive.name}.sha256", cwd=archive.parent) == f"{archive.name}: OK\n"


def test_every_licence_and_notice_is_there(release: Path) -> None:
    licences = release / "licenses"
    assert "Apache License" in (release / "LICENSE").read_text()
    for link in re.findall(r"]\((.+?)\)", (licences / "README.md").read_text()):
        assert (licences / link).stat().st_size > 0
    held = [
        (jar, name)
        for jar in (release / "lib").glob("*.jar")
        for name in zipfile.ZipFile(jar).namelist()
        if re.search(r"(?i)(licen[cs]e|notice)[^/]*(?<!\.class)$", name) and not jar.name.startswith("sonodrill-")
    ]
    assert len(held) > 10
    for jar, name in held:
        assert (licences / jar.stem / name).read_bytes() == zipfile.ZipFile(jar).read(name)


def test_a_library_of_unknown_licence_stops_the_release(tmp_path: Path) -> None:
    for folder in ["deploy", "docs", "examples", "studies", "proto/src", "services/segmentation/src/main/resources"]:
        shutil.copytree(ROOT / folder, tmp_path / folder)
    (tmp_path / "cli/target/lib").mkdir(parents=True)
    (tmp_path / "cli/target/demo-case").mkdir()
    for file in ["LICENSE", "cli/target/sonodrill.jar", "cli/target/lib/stranger-1.0.jar"]:
        (tmp_path / file).touch()
    script(tmp_path / "sonodrill", "echo sonodrill 1.0")

    with pytest.raises(RuntimeError, match=r"stranger-1\.0\.jar has no row"):
        run(tmp_path / "deploy/release/build.sh", tmp_path / "out")
    assert not (tmp_path / "out").exists()


def test_the_launcher_rebuilds_when_any_module_changes(tmp_path: Path) -> None:
    """Maven and Java are stand-ins here, which only count the builds."""
    project, fakes = tmp_path / "a project", tmp_path / "bin"
    for folder in [fakes, project / ".mvn", project / "cli/target", project / "brand/new/src/test"]:
        folder.mkdir(parents=True)
    shutil.copy(ROOT / "sonodrill", project)
    (project / "pom.xml").write_text("<module>cli</module>\n<module>brand/new</module>\n")
    script(fakes / "mvn", "echo >>builds; touch cli/target/sonodrill.jar")
    script(fakes / "java", "echo 'openjdk version \"17\"' >&2")

    def builds_after(change: str) -> bool:
        (project / "builds").write_text("")
        for file in project.rglob("*"):
            os.utime(file, (1, 1))
        run("sh", "-c", change, cwd=project)
        run(project / "sonodrill", env={"PATH": f"{fakes}:/usr/bin:/bin"})
        return bool((project / "builds").read_text())

    assert builds_after("mkdir brand/new/src/main")
    assert not builds_after("touch README.md brand/new/src/test/PageTest.java cli/target/Main.class")
    assert builds_after("touch brand/new/src/main/page.js")
    assert builds_after("rm brand/new/src/main/page.js")
    assert builds_after("touch brand/new/pom.xml")
    assert builds_after("touch .mvn/jvm.config")
