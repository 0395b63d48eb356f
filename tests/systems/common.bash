# Shared by the scripts in this folder. Each of them builds and tests a copy of the project on another system.
# The systems and their builds are kept in $cache, so a second run is quicker. Delete a folder there to start afresh.
set -euo pipefail

project=$(cd "$(dirname "${BASH_SOURCE[0]}")/../.." && pwd)
cache=${XDG_CACHE_HOME:-$HOME/.cache}/axmed
export AXMED_REFERENCE_DATA=${AXMED_REFERENCE_DATA:-$project/../shared/data}
mkdir -p "$cache"

# Usage: copy_project FOLDER
# Makes FOLDER a copy of the working tree, and keeps the builds that FOLDER already has. A file that changes gets
# the present time, and not its own, so that it is always newer than what was built from it.
copy_project() {
  mkdir -p "$1"
  rsync --recursive --links --perms --checksum --delete --exclude=/.git --exclude='/build*' "$project/" "$1"
}

# Usage: bootstrap FOLDER RELEASE [OPTION]...
# Installs a Debian release in FOLDER, unless an earlier run finished doing so.
bootstrap() {
  [[ ! -e $1 ]] || return 0
  rm -rf "$1.partial"
  mmdebstrap "${@:3}" "$2" "$1.partial"
  mv "$1.partial" "$1"
}

# Usage: conda_environment FOLDER [PACKAGE | --file FILE]...
# Installs packages from conda-forge in FOLDER, unless an earlier run installed the same ones.
conda_environment() {
  local wanted
  wanted="$* $(cksum <"$project/environment.yml")"
  [[ ! -e $1/axmed-wanted || $(<"$1/axmed-wanted") != "$wanted" ]] || return 0
  if ! command -v micromamba >/dev/null; then
    echo "This test needs micromamba on the PATH, to install packages from conda-forge." >&2
    return 1
  fi
  rm -rf "$1"
  micromamba create --yes --quiet --override-channels --channel conda-forge --prefix "$@"
  echo "$wanted" >"$1/axmed-wanted"
}
