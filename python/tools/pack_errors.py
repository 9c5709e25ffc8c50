"""Packs a study's recordings as the errors that the fast environment plays.

./sonodrill study studies/gym-errors-realistic.yaml --out out/errors
python python/tools/pack_errors.py out/errors realistic
"""

import argparse
import gzip
import json
from pathlib import Path

RESOURCES = Path(__file__).resolve().parents[2] / "evaluation/src/main/resources/org/sonodrill/study/experiment"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("study", type=Path)
    parser.add_argument("world", choices=["ideal", "realistic"])
    args = parser.parse_args()
    files = sorted((args.study / "recordings").glob("*.json"))
    if not files:
        parser.error(f"{args.study} holds no recordings")
    # To a tenth of a micrometre, and without the true deviations between frames, which the fast mode does not play.
    stored = [json.loads(file.read_text(), parse_float=lambda text: round(float(text), 7)) for file in files]
    courses = [course for run in stored for course in run["courses"]]
    for course in courses:
        for frame in course["frames"]:
            del frame["states"][3:]
    text = json.dumps({"format_version": stored[0]["format_version"], "courses": courses}, separators=(",", ":"))
    (RESOURCES / f"{args.world}-errors.json.gz").write_bytes(gzip.compress(text.encode(), mtime=0))


if __name__ == "__main__":
    main()
