#!/bin/bash
# `make test-install`: installs into a scratch folder, and uses that copy as a user would.
set -euo pipefail

checkout=$PWD
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
trap 'echo "FAIL  install, line $LINENO: $BASH_COMMAND" >&2' ERR
prefix=$work/prefix
mixlight=$prefix/bin/mixlight
example=$prefix/share/doc/mixlight/examples/example.c
strict=(-Wall -Wextra -Wpedantic -Werror)

run_make() { ${MAKE:-make} --no-print-directory -C "$checkout" "$@" >/dev/null; }
ok() { echo "ok    install: $1"; }

# Staged and then moved, as a package is.
run_make install DESTDIR="$work/a stage" PREFIX="$prefix"
test ! -e "$prefix"
mv "$work/a stage$prefix" "$prefix"
cd "$work"
export PKG_CONFIG_PATH=$prefix/lib/pkgconfig
test "mixlight $(pkg-config --modversion mixlight)" = "$("$mixlight" --version)"
for scene in "$prefix"/share/mixlight/scenes/*.json; do
    "$mixlight" inspect "$scene" >/dev/null
done
cmp "$checkout/docs/scene.schema.json" "$prefix/share/mixlight/scene.schema.json"
ok "the program reads the example scenes"

declared=$(grep -o 'mixlight_[a-z_]*(' "$prefix/include/mixlight.h" | tr -d '(' | sort)
test "$(nm -Dj --defined-only "$prefix/lib/libmixlight.so" | sort)" = "$declared"
test "$(nm -gj --defined-only "$prefix/lib/libmixlight.a" | sort)" = "$declared"
forbidden='^(stdout|stderr|printf|__printf_chk|puts|putchar|perror|_?exit|abort|setlocale|signal)\b'
test -z "$(nm -Dj --undefined-only "$prefix/lib/libmixlight.so" | grep -E "$forbidden" || true)"
ok "the libraries export the header's functions alone, and can neither print nor exit"

read -ra shared_flags < <(pkg-config --cflags --libs mixlight)
read -ra static_flags < <(pkg-config --cflags --libs --static mixlight)
echo 'int error_record, scene_load, stbi_load_from_memory;' >clash.c
cc -std=c99 "${strict[@]}" "$example" "${shared_flags[@]}" -o shared
cc -std=c99 "${strict[@]}" "$example" clash.c "${static_flags[@]/#-lmixlight/-l:libmixlight.a}" \
    -o static
c++ -std=c++20 -x c++ "$example" "${shared_flags[@]}" -o from-c++
c++ -std=c++11 "${strict[@]}" -fsyntax-only -x c++ "$prefix/include/mixlight.h"
objdump -p shared | grep 'NEEDED *libmixlight\.so\.0$' >/dev/null
ok "the example builds as C99 and as C++, shared and static"

# A floor of albedo 0.5 that faces a sun of intensity 1 shows 0.5, which is 188 in sRGB.
cat >floor.json <<END
{"camera": {"position": [0, 2, 0.1], "target": [0, 0, 0], "fov": 40, "tone_map": "none"},
 "lighting": {"brdf": "lambert", "shadow_resolution": 256},
 "bake": {"texels_per_unit": 2, "samples": 4},
 "materials": {"grey": {"albedo": 0.5}},
 "objects": [{"mesh": "plane", "scale": 8, "material": "grey"}],
 "lights": [{"direction": [0, -1, 0]}]}
END
"$mixlight" render floor.json -o frame.png --size 32x18 --bake bakes --quiet
test -s frame.png
LD_LIBRARY_PATH=$prefix/lib ./shared floor.json shared.ppm >/dev/null
./static floor.json static.ppm >/dev/null
cmp shared.ppm static.ppm
tail -c $((320 * 180 * 3)) shared.ppm | od -An -v -tu1 -w1 |
    awk '$1 < 187 || $1 > 189 { wrong++ } END { exit wrong > 0 || NR != 320 * 180 * 3 }'
ok "the program and the example render"

# shellcheck source=/dev/null
. "$prefix/share/bash-completion/completions/mixlight"
completions() {
    COMP_WORDS=(mixlight "$@") COMP_CWORD=$#
    _mixlight
    echo "${COMPREPLY[*]}"
}
test -z "$(groff -man -ww -z "$prefix/share/man/man1/mixlight.1" 2>&1)"
page=$(groff -man -Tascii -P-cbou "$prefix/share/man/man1/mixlight.1")
commands=$("$mixlight" --help | sed -n '/^Commands:/,/^$/s/^  \([a-z-]*\) .*/\1/p' | xargs)
test "$(completions '')" = "$commands"
for command in $commands; do
    options=$("$mixlight" "$command" --help | sed -En 's/^  (-., )?(--[a-z-]+).*/\2/p' | xargs)
    test "$(completions "$command" --)" = "$options"
    section=$(sed -n "/^   $command\$/,/^       Example:/p" <<<"$page")
    for option in $options; do
        grep -qe "$option\b" <<<"$section"
    done
done
test "$(completions render --mode s)" = "shadowmask subtractive"
test "$(completions render --path = f)" = forward
test "$(completions render --set bake.sam)" = bake.samples=
ok "the man page and the completion have every command and option"

touch "$prefix/share/mixlight/scenes/mine.json"
run_make uninstall PREFIX="$prefix"
test "$(find "$prefix" ! -type d)" = "$prefix/share/mixlight/scenes/mine.json"
test ! -e "$prefix/share/doc/mixlight"
ok "uninstalling removes our files and no other"
