#!/bin/sh
# Prints a C file that lists the fields of each struct that has a CHECK_SIZE in the given kernel
# sources, with their places as the host's compiler sees them.
set -eu

awk '
    /^typedef struct \{/ { text = ""; next }
    /^CHECK_SIZE\(/ {
        header = FILENAME
        sub(/^kernels\//, "", header)
        includes = includes "#include \"" header "\"\n"
        split($0, words, /[(,]/)
        gsub(/\/\*([^*]|\*+[^*\/])*\*+\//, "", text)
        gsub(/\[[^]]*\]|\}.*/, "", text)
        count = split(text, declarators, /[,;]/)
        for (i = 1; i < count; i++) {
            sub(/.* /, "", declarators[i])
            fields = fields "SHARED_FIELD(\"" header "\", " words[2] ", " declarators[i] "),\n"
        }
    }
    { text = text " " $0 }
    END {
        printf "#include \"selftest/shared_fields.h\"\n%s", includes
        printf "const SharedField SHARED_FIELDS[] = {\n%s{0}};\n", fields
    }' "$@"
