#!/bin/sh
# Usage: check-headers.sh COMPILER [FLAGS...]
# Fails, saying what to install, where the compiler or a library's header is missing.
set -eu

missing=""
if command -v "$1" >/dev/null; then
    for header in stdio.h CL/cl.h cjson/cJSON.h libdeflate.h stb_image.h stb_image_write.h \
        openexr.h libqhull_r/libqhull_r.h; do
        echo "#include <$header>" | "$@" -E -x c - >/dev/null 2>&1 || missing="$missing $header"
    done
else
    missing=" the C compiler \"$1\""
fi

if [ -n "$missing" ]; then
    echo "Cannot build mixlight. Missing:$missing" >&2
    echo "On Debian or Ubuntu, run: scripts/install-packages.sh build driver" >&2
    exit 1
fi
