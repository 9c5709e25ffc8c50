#!/usr/bin/env bash
# Builds Sonodrill and packs a release, which runs on a Java runtime alone. See docs/deployment.md.
set -euo pipefail

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/../.." && pwd)

usage() {
  cat <<'END'
Usage: build.sh [DIR]          Writes sonodrill-VERSION.tar.gz and its SHA-256 into DIR (default: target/release).
       build.sh --folder DIR   Writes the archive's content as the new folder DIR.
END
}

fail() {
  echo "build.sh: $1" >&2
  exit 2
}

fill() {
  local folder=$1
  mkdir -p "$folder/proto"
  cp -R "$root"/{sonodrill,LICENSE,docs,examples,studies} "$root"/cli/target/{sonodrill.jar,lib,demo-case} "$folder"
  # Shared classes fit only the Java and the folder that they were made for, so a release holds just their list.
  [ ! -f "$root/cli/target/classes.lst" ] || cp "$root/cli/target/classes.lst" "$folder"
  cp -R "$root"/deploy/release/{README.md,licenses} "$folder"
  cp -R "$root/proto/src" "$folder/proto"
  "$root/deploy/triton/triton.sh" repository gpu "$folder/triton"
  "${JAVA_HOME:+$JAVA_HOME/bin/}java" -XX:TieredStopAtLevel=1 "$root/deploy/release/Licences.java" "$folder"
  find "$folder" \( -name __pycache__ -o -name .venv -o -name .mypy_cache -o -path "$folder/examples/*/target" \) -prune -exec rm -r {} +
  chmod -R u+w,go-w,a+rX "$folder"
}

case "$# ${1:-}" in
  "2 --folder") [ ! -e "$2" ] || fail "$2 exists already. Remove it, or choose another folder." ;;
  "1 --help" | "1 -h") usage && exit ;;
  "0 " | "1 "[!-]*) ;;
  *) usage >&2 && exit 2 ;;
esac

name=$("$root/sonodrill" --version | tr ' ' -)
draft=$(mktemp -d)
trap 'rm -rf "$draft"' EXIT
fill "$draft/$name"

if [ $# = 2 ]; then
  mkdir -p "$(dirname "$2")"
  mv "$draft/$name" "$2"
else
  out=${1:-$root/target/release}
  mkdir -p "$out"
  (cd "$draft" && tar --owner=0 --group=0 --numeric-owner -czf "$name.tar.gz" "$name" &&
    sha256sum "$name.tar.gz" >"$name.tar.gz.sha256")
  mv "$draft/$name".tar.gz* "$out"
  echo "$out/$name.tar.gz"
fi
