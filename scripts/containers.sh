# shellcheck shell=bash
# Sourced after setup.sh by the checks that need another root. They use no image registry, and need
# to run as root.
install_packages debian-archive-keyring mmdebstrap podman runc

podman() { command podman --runtime runc "$@"; }

# Runs mmdebstrap with this machine's proxy, if apt has one.
bootstrap() {
  local proxies
  mapfile -t proxies < <(apt-config dump Acquire | sed -n '/proxy/Is/^/--aptopt=/p')
  quietly mmdebstrap "${proxies[@]}" "$@"
}

# Makes localhost/debian:12-slim or :13-slim, with apt and nothing else. Like Debian's own slim
# images, it unpacks no manuals, and no documentation but files named "copyright".
make_base_image() {
  local -A suites=([12]=bookworm [13]=trixie)
  ! podman image exists "localhost/debian:$1-slim" || return 0
  echo "Making a bare Debian $1" >&2
  local folder
  folder=$(mktemp -d)
  bootstrap --variant=apt --dpkgopt='path-exclude=/usr/share/'{doc,info,locale,man}'/*' \
    --dpkgopt='path-include=/usr/share/doc/*/copyright' "${suites[$1]}" "$folder/base.tar"
  quietly podman import "$folder/base.tar" "localhost/debian:$1-slim"
  rm -r "$folder"
}

# A folder for ccache that outlasts the containers of one release of Debian.
compiler_cache() {
  local folder=${XDG_CACHE_HOME:-$HOME/.cache}/timbrel/ccache-debian-$1
  mkdir -p "$folder"
  echo "$folder"
}
