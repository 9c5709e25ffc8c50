"""Generates sonodrill.v1 from ../proto. Installing does so; to work on the sources, run this after changing a proto."""

import shutil
from importlib import resources
from pathlib import Path

from grpc_tools import protoc

HERE = Path(__file__).resolve().parent
PROTOS = HERE.parent / "proto" / "src"


def generate() -> None:
    out = HERE / "src"
    package = out / "sonodrill" / "v1"
    shutil.rmtree(package, ignore_errors=True)
    includes = [f"-I{PROTOS}", f"-I{resources.files('grpc_tools') / '_proto'}"]
    outputs = [f"--{kind}_out={out}" for kind in ("python", "pyi", "grpc_python")]
    files = sorted(str(file) for file in (PROTOS / "sonodrill" / "v1").glob("*.proto"))
    if protoc.main(["protoc", *includes, *outputs, *files]) != 0:
        raise RuntimeError(f"protoc could not compile {PROTOS}")
    (package / "__init__.py").write_text('"""The gRPC API, generated from proto/."""\n')


if __name__ == "__main__":
    generate()
