#!/usr/bin/env bash
# Gives Triton the network of this release.
set -euo pipefail

if [ -z "${SONODRILL_TRITON:-}" ]; then
  echo "Segmentation would not use Triton. Run: SONODRILL_TRITON=triton:8001 docker compose --profile triton up" >&2
  exit 2
fi
cp -R /opt/sonodrill/triton/. /models
