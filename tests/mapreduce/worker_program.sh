#!/usr/bin/env bash
# The worker as a program: what it needs, how it fails, and how much memory it takes.
set -euo pipefail
worker=$1
folder=$(mktemp -d)
trap 'rm -rf "$folder"' EXIT
cd "$folder"

# expect STATUS TEXT COMMAND...: the command ends with that status, and its standard error has that text.
expect() {
  local status=0
  "${@:3}" 2>errors || status=$?
  if ((status != $1)) || ! grep -qF -- "$2" errors; then
    echo "${*:3}: expected status $1 and '$2', but got $status and: $(cat errors)" >&2
    exit 1
  fi
}

within_mebibytes() (
  ulimit -v $(($1 * 1024))
  exec "${@:2}"
)

# It needs no loader, and so no library; nor any environment.
segments=$(readelf --program-headers "$worker")
if [[ $segments == *INTERP* ]]; then
  echo "$worker is not linked statically" >&2
  exit 1
fi
printf 'b\tx y z\na\tx y\nc\tq\n' >sets
env -i "$worker" sizes <sets | env -i "$worker" plan --self -t 0.6 --reducers 4 >job
env -i "$worker" map job <sets | LC_ALL=C sort >shuffled
[[ $(env -i "$worker" reduce job <shuffled) == $'a\tb\t0.6666666666666666' ]]
[[ $(head -n 2 sets | env -i "$worker" join job sets) == $'a\tb\t0.6666666666666666' ]]

expect 0 "reporter:status:joining" env mapreduce_task_id=1 "$worker" reduce job <shuffled >/dev/null
expect 1 "cannot write: No space left" "$worker" reduce job <shuffled >/dev/full
expect 1 "cannot read missing: No such file" "$worker" reduce missing </dev/null
expect 1 "cannot read standard input" "$worker" sizes <.
expect 1 "/in from byte 64, line 1: no tab in 'oops'" \
  env mapreduce_map_input_file=/in mapreduce_map_input_start=64 "$worker" map job <<<oops
expect 2 "the limit is 65536" "$worker" plan -t 0.5 --reducers 65537 </dev/null
expect 1 "longer than the limit of 64 MiB" within_mebibytes 300 "$worker" sizes </dev/zero

# The plan's method is the one that runs.
expect 2 "there is no method 'fast'" "$worker" plan -t 0.5 --reducers 1 --method fast </dev/null
for method in fvt lfvt sliced pruned counted; do
  "$worker" sizes <sets | "$worker" plan --self -t 0.6 --reducers 4 --method "$method" >job
  expect 0 "reporter:counter:setjoin,joins by $method,1" env mapreduce_task_id=1 "$worker" reduce job <shuffled >pairs
  [[ $(<pairs) == $'a\tb\t0.6666666666666666' ]]
done

printf 'r\t2\t1\ns\t2\t1\n' | "$worker" plan -t 1 --reducers 1 >job
expect 2 "--side" "$worker" map job <sets
expect 2 "--side" "$worker" join job sets </dev/null
expect 1 "cannot read missing: No such file" "$worker" join job missing --side r <sets
expect 1 "/late was not there" env mapreduce_map_input_file=/late "$worker" map job <sets

# With no reader it gives up, though it has no pair to write. Its input comes only once the reader has gone.
reduce_for_nobody() {
  mkfifo gone
  printf '@@@@\t0\ts\tx y\n@@@@\t1\tr\ty z\n' | cat gone - | "$worker" reduce job | (exec <&- && : >gone)
}
expect 1 "nothing reads the output any more" reduce_for_nobody

# 400 MB of records, each with a token of its own, pass through a reducer as R in far less memory. As S they cannot.
records() {
  printf '@@@@\t0\ts\tx y\n'
  seq 2000000 | awk -v side="$1" '{ printf "@@@@\t%d\t%0170d\tx token-of-its-own-%d\n", side, $1, $1 }'
  printf '@@@@\t1\tr\tx y\n'
}
[[ $(records 1 | within_mebibytes 200 "$worker" reduce job) == $'r\ts\t1' ]]
expect 1 "out of memory; use more reducers" within_mebibytes 200 "$worker" reduce job < <(records 0)
