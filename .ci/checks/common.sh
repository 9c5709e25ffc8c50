# shellcheck shell=bash
# Sourced by .ci/recording and .ci/monitoring: a scratch folder, and Python with the checks' packages.
cd "$(dirname "${BASH_SOURCE[0]}")/../.." || exit
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
export PYTHONDONTWRITEBYTECODE=1 SONODRILL=${SONODRILL:-$PWD/sonodrill}

if ! python3 -c 'import ensurepip' 2>/dev/null; then
  apt-get update -qq
  DEBIAN_FRONTEND=noninteractive apt-get install -y -qq python3-venv
fi
python3 -m venv "$work/venv"
export PATH=$work/venv/bin:$PATH
pip install --quiet --disable-pip-version-check --no-compile --only-binary :all: -r .ci/checks/requirements.txt

# Builds the product, if need be, before anything waits for it.
"$SONODRILL" --version >/dev/null
