# shellcheck shell=bash
# What the benchmarks share: a scratch folder, profiles of any size, and arithmetic.
export LC_ALL=C.UTF-8
root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
fadectl=$root/fadectl
scratch=$(mktemp -d)
trap 'jobs -p | xargs -r kill 2>/dev/null; rm -rf "$scratch"' EXIT
"$fadectl" --version

# grid SENDERS RECEIVERS TAPS: writes a profile with every node at 1 m/s, and prints its path.
grid() {
  local file=$scratch/grid-$1-$2-$3.yaml i
  {
    echo "nodes:"
    for ((i = 1; i <= $1; i++)); do echo "  - {name: tx$i, role: tx, speed: 1 m/s}"; done
    for ((i = 1; i <= $2; i++)); do echo "  - {name: rx$i, role: rx, speed: 1 m/s}"; done
    printf 'defaults:\n  taps:\n'
    for ((i = 0; i < $3; i++)); do echo "    - {delay: $((10 * i)) ns, power: -$((2 * i)) dB}"; done
  } >"$file"
  echo "$file"
}

# calc FORMAT EXPRESSION
calc() { awk "BEGIN { printf \"$1\", $2 }"; }

# seconds COMMAND...: prints how long the command took.
seconds() {
  local began=$EPOCHREALTIME
  "$@" >/dev/null 2>"$scratch/errors" || { cat "$scratch/errors" >&2 && return 1; }
  calc %.3f "$EPOCHREALTIME - $began"
}

# simulate URI [OPTION...]: starts a simulated device for one run, and sets $uri to its address.
simulate() {
  : >"$scratch/sim.log"
  "$fadectl" sim --once --listen "$@" >>"$scratch/sim.log" 2>&1 &
  until uri=$(sed -n 's/^listening on //p' "$scratch/sim.log") && [[ -n $uri ]]; do
    kill -0 $! || return 1
    sleep 0.1
  done
}
