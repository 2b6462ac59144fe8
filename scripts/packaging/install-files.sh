#!/bin/sh
# Usage: install-files.sh install|uninstall
# One list of files serves both. scripts/install.mk sets the variables.
set -eu
umask 022

action=$1
: "${PREFIX?}" "${BINDIR:?}" "${LIBDIR:?}" "${INCLUDEDIR:?}" "${DATADIR:?}" "${BUILD:?}"
: "${VERSION:?}" "${SONAME:?}" "${LDLIBS:?}" "${DESTDIR=}"

for folder in "$BINDIR" "$LIBDIR" "$INCLUDEDIR" "$DATADIR"; do
    case $folder in
    /*) ;;
    *) echo "$folder: PREFIX and the other folders must be absolute paths" >&2 && exit 2 ;;
    esac
done

# Usage: place MODE SOURCE TARGET
place() {
    if [ "$action" = install ]; then
        install -D -m "$1" "$2" "$DESTDIR$3"
    else
        rm -f "$DESTDIR$3"
    fi
}

link_library() {
    if [ "$action" = install ]; then
        ln -sfn "$1" "$DESTDIR$LIBDIR/$2"
    else
        rm -f "$DESTDIR$LIBDIR/$2"
    fi
}

# Usage: place_tree FOLDER TARGET
place_tree() {
    find "$1" -type f | while IFS= read -r file; do
        place 644 "$file" "$2/${file#"$1"/}"
    done
}

# A folder under the prefix is written relative to it, so that pkg-config can move the two together.
pkg_config_path() {
    case $1 in
    "$PREFIX"/*) printf '%s\n' "\${prefix}${1#"$PREFIX"}" ;;
    *) printf '%s\n' "$1" ;;
    esac | sed 's/[ #]/\\&/g'
}

pkg_config_file() {
    cat <<END
prefix=$(printf '%s\n' "$PREFIX" | sed 's/[ #]/\\&/g')
libdir=$(pkg_config_path "$LIBDIR")
includedir=$(pkg_config_path "$INCLUDEDIR")

Name: mixlight
Description: Light baker and renderer for mixed lighting, on OpenCL
Version: $VERSION
Cflags: -I\${includedir}
Libs: -L\${libdir} -lmixlight
Libs.private: $LDLIBS
END
}

pkg_config=$(mktemp)
trap 'rm -f "$pkg_config"' EXIT
pkg_config_file >"$pkg_config"

place 755 "$BUILD/mixlight" "$BINDIR/mixlight"
place 644 host/mixlight.h "$INCLUDEDIR/mixlight.h"
place 644 "$BUILD/libmixlight.a" "$LIBDIR/libmixlight.a"
place 644 "$BUILD/libmixlight.so.$VERSION" "$LIBDIR/libmixlight.so.$VERSION"
link_library "libmixlight.so.$VERSION" "$SONAME"
link_library "$SONAME" libmixlight.so
place 644 "$pkg_config" "$LIBDIR/pkgconfig/mixlight.pc"
place 644 "$BUILD/mixlight.1" "$DATADIR/man/man1/mixlight.1"
place 644 "$BUILD/mixlight.bash" "$DATADIR/bash-completion/completions/mixlight"
place 644 docs/scene.schema.json "$DATADIR/mixlight/scene.schema.json"
place_tree scenes "$DATADIR/mixlight/scenes"
for script in scripts/cluster/*.sh; do
    place 755 "$script" "$DATADIR/mixlight/cluster/${script##*/}"
done
place 644 README.md "$DATADIR/doc/mixlight/README.md"
place_tree docs "$DATADIR/doc/mixlight/docs"
place 644 tests/api/example.c "$DATADIR/doc/mixlight/examples/example.c"

if [ "$action" = uninstall ]; then
    for folder in "$DESTDIR$DATADIR/mixlight" "$DESTDIR$DATADIR/doc/mixlight"; do
        [ ! -d "$folder" ] || find "$folder" -type d -empty -delete
    done
fi
# The loader finds a library in /usr/local/lib only through its cache.
if [ -z "$DESTDIR" ] && [ "$(id -u)" = 0 ] &&
    PATH=$PATH:/sbin ldconfig -N -X -v 2>/dev/null | cut -d: -f1 | grep -qxF "$LIBDIR"; then
    PATH=$PATH:/sbin ldconfig
fi
echo "mixlight $VERSION is ${action}ed under $DESTDIR$PREFIX"
