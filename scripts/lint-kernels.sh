#!/bin/sh
# Usage: lint-kernels.sh FILE.cl      compiles it in each of the builds below, with warnings as errors
#        lint-kernels.sh --branches   fails if an #if in kernels/ has a branch that no build takes
set -eu

# The options that the host can choose are spread over the targets, so that few builds take them all.
builds() {
    # A target without doubles and without x86's built-in functions, like many GPUs.
    gpu="-target spir64 -Xclang -cl-ext=-cl_khr_fp64"
    x86="-target x86_64-linux-gnu"
    cat <<END
$gpu -DLANES=1 -DBVH_WIDTH=4
$gpu -DLANES=1 -DBVH_WIDTH=4 -DHAS_MAPS=0 -DHAS_CUTOUTS=0 -DHAS_GLASS=0 -DHAS_INSTANCES=0 -DRASTER_PASS=PASS_SHADOW
$gpu -DLANES=2 -DRASTER_PASS=PASS_PEEL
$gpu -DLANES=8 -DFOR_OCLGRIND
$gpu -DLANES=16 -DFOR_INTEL_CPU
-target aarch64-linux-gnu -Xclang -cl-ext=+cl_khr_fp16 -DLANES=4 -DBVH_WIDTH=4
$x86 -march=x86-64 -DLANES=4 -DBVH_WIDTH=4 -DRASTER_PASS=PASS_SHADOW
$x86 -march=sandybridge -DLANES=8
$x86 -march=sandybridge -DLANES=16 -DRASTER_PASS=PASS_PEEL
$x86 -march=haswell -DLANES=8 -DRASTER_PASS=PASS_SHADOW
$x86 -march=skylake-avx512 -DLANES=16 -DRASTER_PASS=PASS_SHADOW
END
}

# Only code generation finds an instruction that its target lacks. Drivers inline the functions
# whose vectors are wider than a register, so the warning about passing those does not apply.
compile() {
    builds | while read -r options; do
        # shellcheck disable=SC2086
        clang -x cl -cl-std=CL1.2 -Ikernels -Wall -Wextra -Werror -Wno-psabi $options \
            -O0 -Xclang -disable-llvm-passes -emit-llvm -c -o /dev/null "$1" ||
            { echo "$1: fails with $options" >&2; exit 1; }
    done
}

# Plants a mark at the start of each branch, in a copy, and looks for it after preprocessing.
check_branches() {
    copy=$(mktemp -d)
    trap 'rm -rf "$copy"' EXIT
    for file in kernels/*/*; do
        mkdir -p "$copy/${file%/*}"
        awk '{ print } /^#(if|elif|else)/ { print "BRANCH \"" FILENAME ":" FNR "\"" }' "$file" \
            >"$copy/$file"
    done
    cd "$copy"
    grep -h '^BRANCH' kernels/*/* | sort -u >planted
    builds | while read -r options; do
        # shellcheck disable=SC2086
        clang -x cl -cl-std=CL1.2 -cl-no-stdinc -Ikernels -w $options -E kernels/*/*.cl
    done | grep '^BRANCH' | sort -u >taken
    comm -23 planted taken | sed 's|.*"\(.*\)"|\1: no build of scripts/lint-kernels.sh takes this branch|' >missed
    cat missed >&2
    test ! -s missed
}

if [ "$1" = --branches ]; then check_branches; else compile "$1"; fi
