#!/bin/sh
# Usage: system_packages.sh build|test|mpi
# On Debian and Ubuntu, installs the missing system packages of that set. Elsewhere, says what they are.
set -eu

case "${1:-}" in
  build)
    debian="g++ make cmake ninja-build ccache python3-dev python3-venv libgsl-dev libxsimd-dev"
    fedora="gcc-c++ make cmake ninja-build ccache python3-devel gsl-devel xsimd-devel"
    homebrew="cmake ninja ccache python gsl xsimd libomp"
    ;;
  test)
    debian="git doctest-dev libboost-dev libltdl-dev locales qemu-user"
    fedora="git doctest-devel boost-devel libtool-ltdl-devel glibc-locale-source qemu-user libasan libubsan"
    homebrew="git doctest boost libtool"
    ;;
  mpi)
    debian="openmpi-bin libopenmpi-dev"
    fedora="openmpi-devel"
    homebrew="open-mpi"
    ;;
  *)
    echo "usage: $0 build|test|mpi" >&2
    exit 2
    ;;
esac

if ! command -v apt-get >/dev/null || ! command -v dpkg-query >/dev/null; then
  echo "This is not Debian or Ubuntu, so install these yourself if the next steps fail:"
  echo "  Fedora: sudo dnf install $fedora"
  echo "  macOS:  brew install $homebrew"
  echo "  others: the counterparts of Debian's $debian"
  exit 0
fi

missing=""
for package in $debian; do
  [ "$(dpkg-query -W -f '${db:Status-Status}' "$package" 2>/dev/null)" = installed ] || missing="$missing $package"
done
[ -n "$missing" ] || exit 0

as_root=""
if [ "$(id -u)" != 0 ]; then
  if ! command -v sudo >/dev/null; then
    echo "System packages are missing. Run this as root, then try again: apt-get install$missing" >&2
    exit 1
  fi
  as_root=sudo
fi
echo "Installing system packages:$missing"
# One broken source among the user's need not keep the others from serving.
$as_root apt-get update -qq || true
$as_root env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends $missing
