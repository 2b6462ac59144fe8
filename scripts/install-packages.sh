#!/bin/sh
# Installs the Debian or Ubuntu packages that mixlight needs and this machine lacks.
set -eu

PYTHON_TOOLS="ruff==0.17.8 mypy==2.5.0"

usage() {
    cat <<END
Usage: $0 [--dry-run] [--venv FOLDER] GROUP...

  build   the compiler and the libraries
  driver  PoCL, which runs OpenCL on the CPU
  test    cmocka, and locales to test under
  lint    clang, clang-format, clang-tidy and shellcheck
  python  ruff and mypy, in a virtual environment (default: build/venv)
  install pkg-config, g++ and groff, which check an installed copy
  deb     the tools that build a Debian package
  fuzz    clang with libFuzzer
  bench   EGL, OpenGL and Embree, which the benchmark is compiled against
  peers   Mesa's llvmpipe and Blender, which it runs
  venv    Python's virtual environments alone
  parallel, slurm
          the schedulers that scripts/cluster is tested on
  oclgrind, rusticl
          the simulator, and the libraries that Mesa's OpenCL driver needs
END
}

packages_of() {
    case $1 in
    build) echo gcc make libc6-dev ocl-icd-opencl-dev opencl-c-headers libdeflate-dev libstb-dev \
        libcjson-dev libopenexr-dev libqhull-dev ;;
    driver) echo pocl-opencl-icd ;;
    test) echo libcmocka-dev locales ;;
    lint) echo clang clang-format clang-tidy shellcheck ;;
    python | venv) echo python3-venv ;;
    install) echo pkg-config g++ groff-base ;;
    deb) echo dpkg-dev ;;
    fuzz) echo clang libclang-rt-dev ;;
    bench) echo libegl-dev libgl-dev libopengl-dev libembree-dev ;;
    peers) echo libegl-mesa0 libgl1-mesa-dri blender python3-numpy ;;
    parallel) echo parallel ;;
    slurm) echo slurm-wlm munge iproute2 ;;
    oclgrind) echo oclgrind ;;
    rusticl) apt-cache depends mesa-opencl-icd | sed -n 's/^  Depends: \([^<]*\)$/\1/p' ;;
    *) return 1 ;;
    esac
}

is_installed() {
    dpkg-query --show --showformat '${db:Status-Status}\n' "$1" 2>/dev/null | grep -qx installed
}

apt_get() {
    set -- env DEBIAN_FRONTEND=noninteractive apt-get -qq -o DPkg::Lock::Timeout=300 "$@"
    if [ "$(id -u)" = 0 ]; then
        "$@"
    elif command -v sudo >/dev/null; then
        sudo "$@"
    else
        echo "There is no sudo here. As root, run: apt-get install$missing" >&2
        exit 1
    fi
}

install_packages() {
    if ! command -v dpkg-query >/dev/null; then
        echo "This is not Debian or Ubuntu, so nothing is installed. Needed:$wanted" >&2
        return
    fi
    missing=""
    for package in $wanted; do
        is_installed "$package" || missing="$missing $package"
    done
    [ -n "$missing" ] || return 0
    echo "$verb with apt-get:$missing" >&2
    ! $dry_run || return 0
    # One unreachable source fails the update, though the others may well hold the packages.
    apt_get update || echo "Some package lists could not be updated." >&2
    # shellcheck disable=SC2086 # one word for each package
    apt_get install --yes --no-install-recommends $missing
}

install_python_tools() {
    [ "$(cat "$venv/tools" 2>/dev/null)" != "$PYTHON_TOOLS" ] || return 0
    echo "$verb with pip into $venv: $PYTHON_TOOLS" >&2
    ! $dry_run || return 0
    python3 -m venv "$venv"
    # shellcheck disable=SC2086 # one word for each tool
    "$venv/bin/pip" install --quiet --disable-pip-version-check $PYTHON_TOOLS
    echo "$PYTHON_TOOLS" >"$venv/tools"
}

venv=$(dirname "$0")/../build/venv
verb=Installing
dry_run=false
wants_python=false
wanted=""
while [ $# -gt 0 ]; do
    case $1 in
    -h | --help) usage && exit ;;
    --dry-run) dry_run=true verb="Would install" ;;
    --venv) venv=${2:?--venv needs a folder} && shift ;;
    *)
        wanted="$wanted $(packages_of "$1")" || { usage >&2 && exit 2; }
        [ "$1" != python ] || wants_python=true
        ;;
    esac
    shift
done
[ -n "$wanted" ] || { usage >&2 && exit 2; }

install_packages
! $wants_python || install_python_tools
