# Shared by the scripts in this directory, which source it.
# shellcheck shell=bash
set -euo pipefail
export LC_ALL=C

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
python=python3
[ ! -x /usr/bin/python3 ] || python=/usr/bin/python3 # the one that Debian's packages serve

# need PACKAGE...: installs the Debian packages that are missing.
need() {
  if ! command -v dpkg-query >/dev/null; then
    echo "${0##*/}: assuming that the equivalents of these Debian packages are installed: $*" >&2
    return
  fi
  local package missing=() sudo=()
  for package; do
    [ "$(dpkg-query -W -f '${db:Status-Status}' "$package" 2>/dev/null)" = installed ] || missing+=("$package")
  done
  [ ${#missing[@]} -gt 0 ] || return 0
  [ "$(id -u)" = 0 ] || sudo=(sudo)
  echo "${0##*/}: installing ${missing[*]}" >&2
  "${sudo[@]}" apt-get update -qq >&2
  "${sudo[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -qq -y --no-install-recommends "${missing[@]}" >/dev/null
}

# need_conda: installs today's scanpy, igraph and Harmony from conda-forge, with their interpreters in $conda.
conda=$root/.tools/conda/bin
need_conda() {
  [ ! -e "$conda/../complete" ] || return 0
  local installer
  if ! installer=$(command -v micromamba || command -v mamba || command -v conda); then
    echo "${0##*/}: scanpy and Harmony come from conda-forge; install micromamba, mamba or conda" >&2
    return 1
  fi
  echo "${0##*/}: installing scanpy and Harmony" >&2
  rm -rf "${conda%/bin}"
  "$installer" create -q -y -p "${conda%/bin}" --override-channels -c conda-forge scanpy python-igraph leidenalg r-harmony >&2
  touch "$conda/../complete"
}

# workspace: builds the tools, puts them on PATH, and enters a directory that is removed at exit.
workspace() {
  make -s -C "$root" build
  export PATH=$root/bin:$PATH
  work=$(mktemp -d)
  trap 'rm -rf "$work"' EXIT
  cd "$work"
}

# calc EXPRESSION [FORMAT]: prints the value of an awk expression.
calc() { awk "BEGIN { printf \"${2:-%.3g}\n\", ($1) }"; }

# value KEY: prints the value of a key in the summary on stdin.
value() { awk -F'\t' -v key="$1" '$1 == key { print $2 }'; }

# row CELL...: prints a line of a Markdown table.
row() {
  printf '| %s ' "$@"
  echo '|'
}

# heading CELL...: prints the head of a Markdown table.
heading() {
  row "$@"
  printf '|---%.0s' "$@"
  echo '|'
}

# balanced TIPS: prints a balanced binary tree of the tips 1 to TIPS, in Newick.
balanced() {
  awk -v tips="$1" 'function clade(lo, hi,  mid) {
      if (lo == hi) { printf "%d", lo; return }
      mid = int((lo + hi) / 2)
      printf "("; clade(lo, mid); printf ","; clade(mid + 1, hi); printf ")"
    }
    BEGIN { clade(1, tips); print ";" }'
}
