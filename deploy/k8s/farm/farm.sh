#!/usr/bin/env bash
# The two commands of the farm's Jobs: "shard [OPTIONS OF STUDY]" and "merge". Either may be killed and run again.
set -euo pipefail

study=$(dirname "${BASH_SOURCE[0]}")/study.yaml
# Named for what is run, so that the marks of an earlier study can never release this one's merge.
folder=/farm/study-$( (cat "$study" && sonodrill --version) | sha256sum | cut -c 1-10)-of-$SHARDS

if [ ! -w /farm ]; then
  echo "farm.sh: user $(id -u) cannot write to the volume. Kubernetes applies no fsGroup to most ReadWriteMany" \
    "volumes, so give its root folder to that user on the file server." >&2
  exit 2
fi

case $1 in
  shard)
    rm -f "$folder/finished/$JOB_COMPLETION_INDEX"
    sonodrill study "$study" --shard "$JOB_COMPLETION_INDEX/$SHARDS" --out "$folder/shards/$JOB_COMPLETION_INDEX" "${@:2}" &
    # A shell would not pass the signal on.
    trap 'kill $!; wait $!' TERM INT
    wait $!
    # The mark must not outlive, in a power cut, the work that it stands for.
    sync --file-system "$folder"
    mkdir -p "$folder/finished"
    touch "$folder/finished/$JOB_COMPLETION_INDEX"
    ;;
  merge)
    trap 'exit 143' TERM INT
    folders=()
    for ((index = 0; index < SHARDS; index++)); do
      [ -e "$folder/finished/$index" ] || echo "Waiting for shard $index/$SHARDS of $folder" >&2
      until [ -e "$folder/finished/$index" ]; do sleep 2; done
      folders+=("$folder/shards/$index")
    done
    # Forced, since an earlier pod may have been lost just after it had written the result.
    exec sonodrill merge "${folders[@]}" --out "$folder/merged" --force
    ;;
  *)
    echo "farm.sh: the command is shard or merge, not $1." >&2
    exit 2
    ;;
esac
