# shellcheck shell=bash
# Sourced by the live checks: a scratch folder, and Python with their packages. pyigtl's checksum needs a C compiler.
# SONODRILL_CHECKS_VENV may name a folder in which they share those.
cd "$(dirname "${BASH_SOURCE[0]}")/../.." || exit
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
export PYTHONDONTWRITEBYTECODE=1 SONODRILL=${SONODRILL:-$PWD/sonodrill}

if ! python3 -c 'import ensurepip' 2>/dev/null; then
  apt-get update -qq
  DEBIAN_FRONTEND=noninteractive apt-get install -y -qq python3-venv
fi
venv=${SONODRILL_CHECKS_VENV:-$work/venv}
if ! cmp -s .ci/checks/requirements.txt "$venv/installed"; then
  python3 -m venv "$venv"
  "$venv/bin/pip" install --quiet --disable-pip-version-check --no-compile --only-binary :all: --no-binary crcmod \
    -r .ci/checks/requirements.txt
  cp .ci/checks/requirements.txt "$venv/installed"
fi
export PATH=$venv/bin:$PATH

# Builds the product, if need be, before anything waits for it.
"$SONODRILL" --version >/dev/null
