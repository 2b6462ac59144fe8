#!/bin/sh
# Sets up further OpenCL drivers without registering them with the system, so that its default
# device, its device numbers and the start-up time of every program stay as they are.
set -eu

INTEL_VERSION=2026.2.0

usage() {
    cat <<END
Usage: $0 [--folder FOLDER] DRIVER...

  pocl      PoCL, from the system's packages
  oclgrind  the Oclgrind simulator, from the system's packages
  rusticl   Mesa's rusticl on llvmpipe, unpacked from the package mesa-opencl-icd
  intel     Intel's CPU runtime for x86-64, from PyPI, under Intel's own licence

Each gets a script that runs a command with that driver alone (default FOLDER: build/drivers):

  FOLDER/DRIVER/run build/mixlight selftest
END
}

# Usage: write_runner LIBRARY [NAME=VALUE...]
write_runner() {
    mkdir -p "$home/vendors"
    echo "$1" >"$home/vendors/$driver.icd"
    shift
    {
        echo '#!/bin/sh'
        printf 'exec env'
        for setting in "OCL_ICD_VENDORS=$home/vendors" "$@"; do
            printf " '%s'" "$(printf %s "$setting" | sed "s/'/'\\\\''/g")"
        done
        echo ' "$@"'
    } >"$home/run.new"
    chmod +x "$home/run.new"
    mv "$home/run.new" "$home/run"
}

set_up_pocl() {
    "$scripts/install-packages.sh" driver
    write_runner "$(cat /etc/OpenCL/vendors/pocl.icd)"
}

set_up_oclgrind() {
    "$scripts/install-packages.sh" oclgrind
    write_runner "$(dpkg --listfiles oclgrind | grep 'liboclgrind-rt-icd\.so$')"
}

# Installing the package would also register Clover, which aborts on our kernels.
set_up_rusticl() {
    "$scripts/install-packages.sh" rusticl
    rm -f "$home"/*.deb
    (cd "$home" && apt-get -qq -o APT::Sandbox::User="$(id -un)" download mesa-opencl-icd)
    dpkg-deb --extract "$home"/mesa-opencl-icd_*.deb "$home/package"
    library=$(find "$home/package" -name 'libRusticlOpenCL.so.1')
    [ -n "$library" ] || { echo "This release's mesa-opencl-icd has no rusticl." >&2 && exit 1; }
    write_runner "$library" RUSTICL_ENABLE=llvmpipe
}

set_up_intel() {
    "$scripts/install-packages.sh" venv
    python3 -m venv "$home/venv"
    # The runtime links to the second package's libraries, but does not ask for it.
    "$home/venv/bin/pip" install --quiet --disable-pip-version-check \
        "intel-opencl-rt==$INTEL_VERSION" "intel-cmplr-lib-rt==$INTEL_VERSION"
    write_runner "$home/venv/lib/libintelocl.so"
}

scripts=$(dirname "$0")
folder=$scripts/../build/drivers
case ${1:-} in
-h | --help) usage && exit ;;
--folder) folder=${2:?--folder needs a folder} && shift 2 ;;
esac
[ $# -gt 0 ] || { usage >&2 && exit 2; }
for driver; do
    case $driver in
    pocl | oclgrind | rusticl | intel) ;;
    *) usage >&2 && exit 2 ;;
    esac
done

for driver; do
    mkdir -p "$folder/$driver"
    home=$(realpath "$folder/$driver")
    [ -x "$home/run" ] || "set_up_$driver"
done
