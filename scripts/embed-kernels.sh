#!/bin/sh
# Prints a C file that holds the given kernel sources, named by their paths under kernels/.
set -eu

echo '#include "device/source.h"'
index=0
for file in "$@"; do
    echo "static const unsigned char file_${index}[] = {"
    od -An -v -tu1 "$file" | sed 's/[0-9][0-9]*/&,/g'
    echo '0};'
    index=$((index + 1))
done

echo 'const EmbeddedFile EMBEDDED_FILES[] = {'
index=0
for file in "$@"; do
    echo "{\"${file#kernels/}\", (const char *)file_${index}},"
    index=$((index + 1))
done
echo '{0, 0}};'
