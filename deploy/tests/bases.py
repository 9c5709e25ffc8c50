"""Stand-ins for the base images, which cannot be pulled: a small Debian with Java, Maven or Prometheus."""

import shutil
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from engine import BRIDGE_ADDRESS, docker
from tools import BIN, serving

SETTINGS = {
    "SONODRILL_BUILD_BASE": "stand-in/maven",
    "SONODRILL_RUNTIME_BASE": "stand-in/java",
    "SONODRILL_PROMETHEUS_IMAGE": "stand-in/prometheus",
}
MIRROR_PORT = "8081"

STAGES = """
FROM stand-in/debian AS base
ENV JAVA_HOME=/opt/java PATH=/opt/java/bin:/opt/maven/bin:/usr/sbin:/usr/bin LANG=C.UTF-8

FROM base AS java
COPY runtime /opt/java
RUN java -Xshare:dump

FROM base AS maven
COPY jdk /opt/java
COPY maven /opt/maven

FROM base AS prometheus
COPY prometheus /usr/bin
RUN install -d -o 65534 -g 65534 /prometheus
ENTRYPOINT ["prometheus"]
"""

MAVEN_SETTINGS = f"""<settings><mirrors><mirror>
<id>local</id><mirrorOf>*</mirrorOf><url>http://{BRIDGE_ADDRESS}:{MIRROR_PORT}</url>
</mirror></mirrors></settings>
"""


def _dangling_or_unused(folder: str, names: list[str]) -> list[str]:
    return [name for name in names if name in ("jmods", "docs") or not Path(folder, name).exists()]


def make(folder: Path, runtime: Path) -> None:
    docker("import", BIN.parent / "base.tar", "stand-in/debian")
    shutil.copytree(runtime, folder / "runtime")
    for program, name in [("javac", "jdk"), ("mvn", "maven")]:
        home = Path(shutil.which(program) or program).resolve().parents[1]
        # Debian's are trees of links, some of which lead nowhere.
        shutil.copytree(home, folder / name, ignore=_dangling_or_unused)
    (folder / "maven/conf/settings.xml").write_text(MAVEN_SETTINGS)
    shutil.copy(BIN / "prometheus", folder)
    (folder / "Dockerfile").write_text(STAGES)
    for image in SETTINGS.values():
        docker("buildx", "build", "--target", image.split("/")[1], "--tag", image, folder)


@contextmanager
def maven_mirror(log: Path) -> Iterator[None]:
    """Serves what this machine's own build has downloaded to the image's build."""
    repository = Path.home() / ".m2/repository"
    with serving(log, sys.executable, "-m", "http.server", "-b", BRIDGE_ADDRESS, "-d", repository, MIRROR_PORT):
        yield
