"""Reads recordings as outside tools do, with none of Sonodrill's code or schemas."""

import importlib
import json
import subprocess
import sys
import time
from collections import Counter
from pathlib import Path
from typing import Any

from google.protobuf.descriptor import Descriptor
from mcap.reader import NonSeekingReader, make_reader
from mcap.writer import CompressionType, Writer
from mcap_protobuf.decoder import DecoderFactory
from processes import CLOCK_RATE, SONODRILL, running, wait_until

EVENTS = ["/events/segmentation", "/events/registration", "/events/estimator-mpc"]
TOPICS = {
    *EVENTS,
    *("/setup/tracking", "/setup/robot"),
    *("/ultrasound/slice", "/ultrasound/bone", "/surface", "/scene", "/tf"),
    *("/measurement", "/step", "/status", "/commands", "/arms", "/force", "/log"),
}


def require(condition: object, otherwise: str) -> None:
    if not condition:
        sys.exit(otherwise)


def decoded(file: Path) -> list[tuple[str, int, Any]]:
    """Returns each message's topic, time and content, by way of the index if there is one."""
    with file.open("rb") as stream:
        reader = make_reader(stream, validate_crcs=True, decoder_factories=[DecoderFactory()])
        return [(m.channel.topic, m.message.log_time, m.decoded_message) for m in reader.iter_decoded_messages()]


def replay(path: Path) -> tuple[int, dict[str, Any]]:
    run = subprocess.run([SONODRILL, "replay", str(path), "--json"], stdout=subprocess.PIPE)
    return run.returncode, json.loads(run.stdout)


def require_part_of(ours: Descriptor, theirs: Descriptor) -> None:
    for field in ours.fields:
        other: Any = theirs.fields_by_name.get(field.name)
        shape = (field.number, field.type, field.is_repeated)
        require(other and shape == (other.number, other.type, other.is_repeated), f"{field.full_name} differs")
        if field.message_type:
            require_part_of(field.message_type, other.message_type)
        for value in field.enum_type.values if field.enum_type else []:
            require(other.enum_type.values_by_name[value.name].number == value.number, f"{value.name} differs")


def check_whole(folder: Path) -> None:
    file = folder / "recording.mcap"
    messages = decoded(file)
    counts = Counter(topic for topic, _, _ in messages)
    require(set(counts) == TOPICS, f"the topics differ by {set(counts) ^ TOPICS}")
    with file.open("rb") as stream:
        reader = make_reader(stream)
        summary = reader.get_summary()
        assert summary and summary.statistics
        indexed = {summary.channels[n].topic: count for n, count in summary.statistics.channel_message_counts.items()}
        require(indexed == counts, "the statistics do not count the messages")
        require(next(reader.iter_metadata()).metadata["format_version"] == "1", "the format's version is not 1")
    with file.open("rb") as stream:
        streamed = sum(1 for _ in NonSeekingReader(stream, validate_crcs=True).iter_messages())
        require(streamed == len(messages), "the index does not lead to every message")

    for ours in {message.DESCRIPTOR for _, _, message in messages if message.DESCRIPTOR.file.package == "foxglove"}:
        module = importlib.import_module(f"foxglove_schemas_protobuf.{ours.name}_pb2")
        require_part_of(ours, getattr(module, ours.name).DESCRIPTOR)

    result = json.loads((folder / "result.json").read_text())
    require(result["recording"]["complete"], f"result.json says {result['recording']}")
    statuses = [event.procedure.status for topic, _, event in messages if topic in EVENTS]
    require({each.name.id for each in statuses} - {""} == {result["operation_id"]}, "the recording has another id")
    exit_code, report = replay(folder)
    require(exit_code == 0 and report["finished"], f"the replay says {report}")
    require(report["commands"] == counts["/commands"] >= result["frames_used"] > 0, "not every command was replayed")
    print(f"A whole recording has {len(messages)} messages in {file.stat().st_size / 1e6:.0f} MB; its replay: {report}")


def check_tampered(folder: Path, copy: Path) -> None:
    """Rewrites the events with the public writer, and moves one measurement by a micrometre on the way."""
    steps = 0
    with (folder / "recording.mcap").open("rb") as stream, copy.open("wb") as out:
        reader = make_reader(stream, decoder_factories=[DecoderFactory()])
        writer = Writer(out, compression=CompressionType.NONE)
        writer.start()
        writer.add_metadata("sonodrill", {"format_version": "1"})
        channels: dict[str, int] = {}
        for schema, channel, message, event in reader.iter_decoded_messages(topics=EVENTS):
            assert schema
            if channel.topic not in channels:
                schema_id = writer.register_schema(schema.name, schema.encoding, schema.data)
                channels[channel.topic] = writer.register_channel(channel.topic, channel.message_encoding, schema_id)
            steps += event.procedure.status.HasField("step")
            if steps == 20 and event.procedure.status.HasField("step"):
                event.procedure.input.measurement.accepted.tracker_from_screw.translation_m.y += 1e-6
                frame = event.procedure.input.measurement.stamp.sequence
            writer.add_message(channels[channel.topic], message.log_time, event.SerializeToString(), message.log_time)
        writer.finish()  # type: ignore[no-untyped-call]
    exit_code, report = replay(copy)
    require(exit_code == 1 and report["difference"], f"the replay of a tampered recording says {report}")
    require(report["difference"]["what"].startswith(f"frame {frame}: commands"), f"the replay blames {report}")
    print("A tampered measurement is found:", report["difference"]["what"])


def check_killed(case: Path, out: Path) -> None:
    file, log = out / "unfinished-recording.mcap", out.with_suffix(".log")
    with running(log, SONODRILL, "drill", case, f"--clock-rate={CLOCK_RATE}", f"--out={out}") as process:
        wait_until(lambda: file.exists() and b"/commands" in file.read_bytes(), process, log)
        time.sleep(2)
        killed_s = time.time()
    # A slowed clock is scaled about the epoch.
    lost_s = killed_s - max(nanos for _, nanos, _ in decoded(file)) / 1e9 / CLOCK_RATE
    exit_code, report = replay(out)
    require(exit_code == 0 and report["commands"] > 0 and not report["finished"], f"the replay says {report}")
    require(lost_s < 1, f"the last {lost_s:.2f} s before the kill are missing")
    print(f"After kill -9 the last {lost_s:.2f} s are missing, and {report['commands']} commands replay.")


def main() -> None:
    work, operation = Path(sys.argv[1]), Path(sys.argv[2])
    check_whole(operation)
    check_tampered(operation, work / "tampered.mcap")
    check_killed(operation / "case", work / "killed")


if __name__ == "__main__":
    main()
