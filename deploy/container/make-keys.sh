#!/usr/bin/env bash
# Makes the certificates and Grafana's password, unless they are there and valid.
set -euo pipefail

sonodrill certs --out /keys --keep --force

password=/keys/grafana/password
if [ ! -s $password ]; then
  head -c 18 /dev/urandom | base64 | tr -d '\n' >$password.new
  # Grafana runs as another user. Only its container and this one mount the volume.
  chmod 644 $password.new
  mv $password.new $password
fi
