#!/usr/bin/env bash
# Fetches into the folder given all that these checks need, since they run without a network. Needs root and micromamba.
set -euo pipefail
here=$(cd "$(dirname "${BASH_SOURCE[0]}")" && pwd)
cd "$1"

if ! command -v micromamba >/dev/null; then
  echo "micromamba is needed, to install Docker Compose, Kubernetes and ShellCheck from conda-forge." >&2
  exit 2
fi

apt-get update -qq
DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends \
  curl iproute2 iptables libseccomp2 libdevmapper1.02.1 mmdebstrap openssl python3-venv >/dev/null

python3 -m venv venv
venv/bin/pip install --quiet --disable-pip-version-check --no-compile --only-binary :all: -r "$here/requirements.txt" &
packages=$!
micromamba create --quiet --yes --prefix "$PWD/conda" --override-channels --channel conda-forge \
  docker-buildx=0.34.1 docker-compose=5.5.1 kubernetes-client=1.34.3 kubernetes-server=1.34.3 etcd=3.4.16 shellcheck=0.11.0 &
programs=$!

# Unpacked, since installing them would start servers, and replace any Docker that the machine has.
apt-get download -qq -o APT::Sandbox::User=root docker.io containerd runc tini prometheus
for package in *.deb; do dpkg -x "$package" debian; done

# The stand-in for every base image: this machine's own release, so that its Java runs there too.
# shellcheck source=/dev/null
mmdebstrap --quiet --variant=essential --dpkgopt=force-unsafe-io \
  --include=curl,wget,passwd,libstdc++6,libfreetype6,libharfbuzz0b,liblcms2-2,libjpeg62-turbo \
  "$(. /etc/os-release && echo "$VERSION_CODENAME")" venv/base.tar

wait "$packages"
wait "$programs"
ln -s "$PWD"/conda/bin/{docker-buildx,docker-compose,kubectl,kube-apiserver,kube-controller-manager,etcd,shellcheck} venv/bin
ln -s "$PWD"/debian/usr/{sbin/{dockerd,docker-proxy,runc},bin/{docker,containerd,containerd-shim-runc-v2,prometheus}} venv/bin
ln -s "$PWD/debian/usr/bin/tini-static" venv/bin/docker-init
