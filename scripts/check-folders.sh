#!/bin/sh
# Usage: check-folders.sh PAGE, from the folder that holds host/ and kernels/.
# Holds the code to the page's table of folders: the table lists each folder of host/ and kernels/
# and no other, and a file includes only from its own folder and from lower rows.
set -eu

find host kernels -mindepth 2 -type f | sort | awk -v page="$1" '
function folder_of(path, parts) {
    split(path, parts, "/")
    return parts[1] "/" parts[2] "/"
}

function complain(message) {
    print message >"/dev/stderr"
    failed = 1
}

function read_table(line, cells, names, count, row, i) {
    while ((getline line <page) > 0) {
        if (line !~ /^\| `(host|kernels)\//)
            continue
        split(line, cells, "|")
        count = split(cells[2], names, "`")
        row++
        for (i = 2; i < count; i += 2)
            rows[names[i]] = row
    }
}

# As the compilers search: host code sees host/ and then kernels/, and kernels see kernels/ alone.
function check_includes(path, own, line, number, parts, used) {
    own = folder_of(path)
    while ((getline line <path) > 0) {
        number++
        if (line !~ /^#include ".*\//)
            continue
        split(line, parts, "\"")
        used = folder_of((own ~ /^host/ && ("host/" parts[2]) in files ? "host/" : "kernels/") parts[2])
        if (used != own && !(used in rows && rows[used] > rows[own]))
            complain(path ":" number ": " own " may not use " used ", which is not below it in " page)
    }
    close(path)
}

{
    files[$0]
    folders[folder_of($0)]
}

END {
    read_table()
    for (folder in rows)
        if (!(folder in folders))
            complain(page ": " folder " does not exist")
    for (folder in folders)
        if (!(folder in rows))
            complain(page ": the table of folders lacks " folder)
    for (path in files)
        if (folder_of(path) in rows)
            check_includes(path)
    exit failed
}'
