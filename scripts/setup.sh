# shellcheck shell=bash
# Sourced by the other scripts. All that it prints goes to standard error.
root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)

# Runs a command, and shows its output only if it fails.
quietly() {
  local log status=0
  log=$(mktemp)
  "$@" </dev/null >"$log" 2>&1 || status=$?
  ((status == 0)) || cat "$log" >&2
  rm -f "$log"
  return "$status"
}

# Such as "debian 12". OS_RELEASE names another file than the system's own.
system_name() {
  # shellcheck disable=SC1090
  (source "${OS_RELEASE:-/etc/os-release}" && echo "${ID:-linux} ${VERSION_ID:-}") 2>/dev/null || uname -s
}

# Ends the script on a system where it would have to guess how to install the named packages.
require_known_system() {
  case $(system_name) in "debian 12" | "debian 13" | "ubuntu 24.04") return 0 ;; esac
  cat >&2 <<END
The scripts install packages on Debian 12, Debian 13 and Ubuntu 24.04. This is $(system_name).

Either use the container:
  docker build -f docker/Dockerfile -t timbrel . && docker run -p 127.0.0.1:50051:50051 timbrel

Or, on Linux, install what Debian calls
$(echo "$*" | fold -s -w 96 | sed 's/^/  /')
and run this again with TIMBREL_SKIP_INSTALL=1.
END
  exit 1
}

# Installs those of the named Debian packages that are missing.
install_packages() {
  [[ -z ${TIMBREL_SKIP_INSTALL:-} ]] || return 0
  local package missing=() sudo=()
  for package in "$@"; do
    [[ $(dpkg-query -W -f '${db:Status-Status}\n' "$package" 2>/dev/null) =~ (^|$'\n')installed ]] ||
      missing+=("$package")
  done
  ((${#missing[@]} > 0)) || return 0
  require_known_system "${missing[@]}"
  if ((EUID != 0)); then
    sudo=(sudo)
    command -v sudo >/dev/null || {
      echo "There is no sudo here. As root, run: apt-get install ${missing[*]}" >&2
      exit 1
    }
  fi
  if ((${#missing[@]} > 5)); then
    echo "Installing ${#missing[@]} packages with apt, from ${missing[0]} to ${missing[-1]}" >&2
  else
    echo "Installing ${missing[*]} with apt" >&2
  fi
  quietly "${sudo[@]}" apt-get update
  quietly "${sudo[@]}" env DEBIAN_FRONTEND=noninteractive \
    apt-get install -y --no-install-recommends "${missing[@]}"
}

# The packages that the build needs, and any others that are named.
install_build_packages() {
  # shellcheck disable=SC2046
  install_packages $(<"$root/scripts/packages.txt") "$@"
}

# The programs and sounds that the tests use.
install_test_packages() {
  install_build_packages brotli curl ffmpeg fish flac fluidsynth haproxy libsvm-tools openssl procps sox \
    timgm6mb-soundfont python3 python3-grpcio python3-mutagen python3-protobuf zsh
}

# Installs what the build needs, and sets up build/ with any CMake options given.
# shellcheck disable=SC2120
configure() {
  install_build_packages
  [[ $# == 0 && -f $root/build/build.ninja ]] || quietly cmake -S "$root" --preset release "$@"
}

# Reads Ninja's output, and prints a line for each fifth of a long build.
show_progress() {
  local line fifth shown=-1 least_steps=10
  while IFS= read -r line; do
    [[ $line =~ ^\[([0-9]+)/([0-9]+)\] ]] || continue
    fifth=$((5 * BASH_REMATCH[1] / BASH_REMATCH[2]))
    ((BASH_REMATCH[2] >= least_steps && fifth > shown)) || continue
    shown=$fifth
    echo "Building: step ${BASH_REMATCH[1]} of ${BASH_REMATCH[2]}"
  done
}

# Builds the targets that are named after the folder. The compiler's output is shown on failure.
build_in() {
  local log status=0
  log=$(mktemp)
  NINJA_STATUS='[%f/%t] ' cmake --build "$1" --parallel "$(nproc)" --target "${@:2}" </dev/null 2>&1 |
    tee "$log" | show_progress >&2 || status=$?
  ((status == 0)) || cat "$log" >&2
  rm -f "$log"
  return "$status"
}

# Builds the named targets in build/.
build() {
  configure
  build_in "$root/build" "$@"
}

# Sets `corpus` to the folder of the made training data for the recordings in the named folder, if
# any. It is made anew when its scripts have changed.
ensure_corpus() {
  corpus=${TIMBREL_CORPUS:-$root/build/corpus}
  local recipe
  recipe=$(cat "$root"/scripts/{render-corpus,corpus/*.py} | sha256sum)$#
  [[ ! -f $corpus/recipe || $(<"$corpus/recipe") != "$recipe" ]] || return 0
  rm -f "$corpus/rhythm/manifest.csv"
  "$root/scripts/render-corpus" "$corpus" "$@"
  echo "$recipe" >"$corpus/recipe"
}

# Installs PyPI packages into an environment of the given name, and puts it on the PATH. Only
# linters, peers and the Python client's needs come from PyPI.
python_environment() {
  local folder=${XDG_CACHE_HOME:-$HOME/.cache}/timbrel/$1
  shift
  install_packages python3 python3-venv
  [[ -x $folder/bin/pip ]] || /usr/bin/python3 -m venv "$folder"
  "$folder/bin/pip" install --quiet --disable-pip-version-check "$@" >&2
  PATH=$folder/bin:$PATH
}

# Installs a version of a program from conda-forge, unless one is on the PATH, and puts it there. Only
# the linter of JavaScript comes from there, because Debian's cannot read today's JavaScript.
conda_environment() {
  local folder=${XDG_CACHE_HOME:-$HOME/.cache}/timbrel/$1-$2
  PATH=$PATH:$folder/bin
  ! command -v "$1" >/dev/null || return 0
  command -v micromamba >/dev/null || {
    echo "This needs $1 $2. Put it on the PATH, or install micromamba, which can then fetch it." >&2
    exit 1
  }
  quietly micromamba create --yes --prefix "$folder" --channel conda-forge "$1=$2"
}

# Puts promtool on the PATH. Before Debian 13 it comes with a server that starts itself, so that
# package is only unpacked.
unpack_promtool() {
  local folder=${XDG_CACHE_HOME:-$HOME/.cache}/timbrel/promtool
  PATH=$PATH:$folder/usr/bin
  ! command -v promtool >/dev/null || return 0
  [[ $(system_name) == "debian 12" ]] || {
    install_packages promtool
    return
  }
  mkdir -p "$folder/lists/partial"
  local own_lists=(-o Dir::State::Lists="$folder/lists" -o Dir::Cache="$folder")
  quietly apt-get "${own_lists[@]}" update
  (cd "$folder" && quietly apt-get "${own_lists[@]}" download prometheus && dpkg-deb -x prometheus_*.deb .)
}

# A field of the line that the server logs once it listens.
logged() { sed -n 's/.*"event":"listening".*"'"$1"'":"\([^"]*\)".*/\1/p' "$server_log"; }

# Starts timbrel-server on a free loopback port, sets `address`, and stops it when the script ends.
start_server() {
  server_log=$(mktemp)
  "$root/build/bin/timbrel-server" --listen 127.0.0.1:0 "$@" 2>"$server_log" &
  server_pid=$!
  trap 'kill "$server_pid" 2>/dev/null && wait "$server_pid"; rm -f "$server_log"' EXIT
  for _ in $(seq 300); do
    address=$(logged address)
    [[ -z $address ]] || return 0
    kill -0 "$server_pid" 2>/dev/null || break
    sleep 0.1
  done
  cat "$server_log" >&2
  return 1
}
