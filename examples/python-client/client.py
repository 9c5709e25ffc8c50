"""Follows an operation, and starts it if asked to, through Sonodrill's gRPC API alone."""

import argparse
import sys
from pathlib import Path
from typing import Any

import grpc

# The stubs are compiled as the program starts. A larger client would run protoc once, in its build.
sys.path.append(str(Path(__file__).resolve().parents[2] / "proto/src"))
common = grpc.protos("sonodrill/v1/common.proto")
procedure, services = grpc.protos_and_services("sonodrill/v1/procedure.proto")

ENDED = (procedure.PROCEDURE_STATE_DONE, procedure.PROCEDURE_STATE_ABORTED)
CALL_S = 10


def connect(address: str, keys: Path | None) -> grpc.Channel:
    options: list[tuple[str, int | str]] = [("grpc.enable_http_proxy", 0)]
    if keys is None:
        return grpc.insecure_channel(address, options)
    authority, key, certificate = ((keys / name).read_bytes() for name in ("ca.crt", "tls.key", "tls.crt"))
    # A certificate names its service, not the host that the service runs on.
    options.append(("grpc.ssl_target_name_override", "estimator-mpc"))
    return grpc.secure_channel(address, grpc.ssl_channel_credentials(authority, key, certificate), options)


def describe(status: Any) -> str:  # noqa: ANN401 (the message classes exist only at run time)
    line: str = procedure.ProcedureState.Name(status.state).removeprefix("PROCEDURE_STATE_").lower()
    if status.HasField("step"):
        # The screw frame has its origin at the planned tip, and +x along the screw.
        line += f", {-1000 * status.step.estimate.tip_m.x:.0f} mm from the planned tip"
    return f"{line}: {status.reason}" if status.reason else line


def try_to_start(estimator: Any) -> bool:  # noqa: ANN401
    try:
        estimator.Start(procedure.StartRequest(), timeout=CALL_S)
    except grpc.RpcError as error:
        # A missed frame has made it wait again. After any other error it may have started, so never just retry.
        if error.code() == grpc.StatusCode.FAILED_PRECONDITION:
            return False
        raise
    return True


def follow(channel: grpc.Channel, start: bool) -> bool:
    """Prints what changes until the present or the next operation ends, and returns whether that one completed."""
    estimator = services.EstimatorMpcStub(channel)
    shown, under_way = "", False
    # The newest status wins, so a slow reader skips some and delays nobody.
    for status in estimator.WatchStatus(common.WatchRequest()):
        if (line := describe(status)) != shown:
            print(shown := line, flush=True)
        if status.state not in ENDED:
            under_way = True
        elif under_way:
            return bool(status.state == procedure.PROCEDURE_STATE_DONE)
        if start and status.state == procedure.PROCEDURE_STATE_READY:
            start = not try_to_start(estimator)
    return False


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("address", nargs="?", default="127.0.0.1:7354", help="of estimator-mpc (%(default)s)")
    parser.add_argument("--tls", type=Path, metavar="DIR", help="the observer's or the operator's folder from 'certs'")
    parser.add_argument("--start", action="store_true", help="START THE DRILL as soon as the procedure is ready")
    arguments = parser.parse_args()
    try:
        with connect(arguments.address, arguments.tls) as channel:
            return 0 if follow(channel, arguments.start) else 1
    except grpc.RpcError as error:
        print(f"{arguments.address}: {error.code().name}: {error.details()}", file=sys.stderr)
    except OSError as error:
        print(f"{error.filename}: {error.strerror}", file=sys.stderr)
    except KeyboardInterrupt:
        return 130
    return 2


if __name__ == "__main__":
    sys.exit(main())
