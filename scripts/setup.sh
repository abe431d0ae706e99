# shellcheck shell=bash
# Sourced by the other scripts. All that it prints goes to standard error.
root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)

# Installs those of the named Debian packages that are missing.
install_packages() {
  local package missing=() sudo=()
  for package in "$@"; do
    [[ $(dpkg-query -W -f '${db:Status-Status}\n' "$package" 2>/dev/null) =~ (^|$'\n')installed ]] ||
      missing+=("$package")
  done
  ((${#missing[@]} > 0)) || return 0
  ((EUID == 0)) || sudo=(sudo)
  echo "Installing ${missing[*]}" >&2
  "${sudo[@]}" apt-get update -qq >&2 </dev/null
  "${sudo[@]}" env DEBIAN_FRONTEND=noninteractive \
    apt-get install -y -qq --no-install-recommends "${missing[@]}" >&2 </dev/null
}

# The programs and sounds that the tests use.
install_test_packages() {
  install_packages brotli curl ffmpeg flac fluidsynth haproxy libsvm-tools openssl sox \
    timgm6mb-soundfont python3 python3-grpcio python3-protobuf
}

# Installs what the build needs, and sets up build/ with any CMake options given.
# shellcheck disable=SC2120
configure() {
  local packages
  mapfile -t packages <"$root/scripts/packages.txt"
  install_packages "${packages[@]}"
  [[ $# == 0 && -f $root/build/build.ninja ]] || cmake -S "$root" --preset release "$@" >&2
}

# Builds the named targets.
build() {
  configure
  cmake --build "$root/build" --parallel "$(nproc)" --target "$@" </dev/null |
    sed '/^\[0\/.*Re-checking globbed/d; /^ninja: no work to do/d' >&2
}

# Installs PyPI packages into an environment of the given name, and puts it on the PATH. Only
# linters and peers come from PyPI.
python_environment() {
  local folder=${XDG_CACHE_HOME:-$HOME/.cache}/timbrel/$1
  shift
  install_packages python3 python3-venv
  [[ -x $folder/bin/pip ]] || /usr/bin/python3 -m venv "$folder"
  "$folder/bin/pip" install --quiet --disable-pip-version-check "$@" >&2
  PATH=$folder/bin:$PATH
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
