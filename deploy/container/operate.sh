#!/usr/bin/env bash
# Conducts one operation on running services, into a new folder under /data. The first argument is "simulator" or "rig",
# and the others go to 'demo' or 'drill'.
set -euo pipefail

out=/data/$(date -u +%Y-%m-%dT%H%M%SZ)-$1

# SONODRILL_RIG is also what connects the gateways to real devices.
case $1 in
  simulator)
    if [ -n "${SONODRILL_RIG:-}" ]; then
      echo "The services are connected to a rig, so the simulator stays off." >&2
      exit 0
    fi
    exec sonodrill demo --services --out "$out" "${@:2}"
    ;;
  rig)
    if [ -z "${SONODRILL_RIG:-}" ] || [ -z "${SONODRILL_LEVEL:-}" ]; then
      echo "The rig needs its settings and the level: SONODRILL_LEVEL=L2-left docker compose --env-file rig.env up" >&2
      exit 2
    fi
    exec sonodrill drill /rig/case --rig /rig/rig.yaml --confirm-level "$SONODRILL_LEVEL" --services --out "$out" "${@:2}"
    ;;
  *)
    echo "operate.sh: the first argument is simulator or rig, not $1." >&2
    exit 2
    ;;
esac
