#include "cli/output.h"

#include "base/file.h"
#include "base/memory.h"
#include "base/temp_file.h"
#include "formats/image_write.h"

#include <errno.h>
#include <inttypes.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>

enum { MAX_FRAME_DIGITS = 10 };

/* The length of the %d or %0Nd at `text`, or 0 for none. */
static size_t placeholder_length(const char *text, int *digits)
{
    const bool is_padded =
        strncmp(text, "%0", 2) == 0 && text[2] >= '1' && text[2] <= '9' && text[3] == 'd';
    *digits = is_padded ? text[2] - '0' : 1;
    return is_padded ? 4 : strncmp(text, "%d", 2) == 0 ? 2 : 0;
}

char *output_frame_path(const char *pattern, uint32_t frame, Error *err)
{
    const size_t size = strlen(pattern) * MAX_FRAME_DIGITS + 1;
    char *path;
    if (!ALLOCATE(path, size, err))
        return NULL;
    for (size_t used = 0; *pattern;) {
        int digits;
        const size_t length = placeholder_length(pattern, &digits);
        if (length) {
            used += (size_t)snprintf(path + used, size - used, "%0*" PRIu32, digits, frame);
            pattern += length;
        } else {
            path[used++] = *pattern;
            pattern += strncmp(pattern, "%%", 2) == 0 ? 2 : 1;
        }
    }
    return path;
}

bool output_check_numbered(const char *pattern, FrameRange frames, const char *noun,
                           const char *example, Error *err)
{
    char *first = output_frame_path(pattern, frames.first, err);
    char *last = first ? output_frame_path(pattern, frames.last, err) : NULL;
    const bool ok =
        last && (frames.first == frames.last || strcmp(first, last) != 0 ||
                 usage_error(err,
                             "%s: each %s would replace the one before; put %%04d in the name, as "
                             "in %s",
                             pattern, noun, example));
    free(first);
    free(last);
    return ok;
}

bool output_check_name(const char *pattern, FrameRange frames, Error *err)
{
    if (!pattern)
        return usage_error(err, "name the output with -o, as in: -o frame.png");
    if (!image_path_is_8_bit(pattern) && !image_path_is_linear(pattern))
        return usage_error(
            err,
            "%s: the output's name must end in .png, .jpg, .jpeg, .tga, .bmp, .pfm, .exr or .hdr",
            pattern);
    return output_check_numbered(pattern, frames, "frame", "frame_%04d.png", err);
}

bool paths_are_one_file(const char *first, const char *second)
{
    struct stat a, b;
    return stat(first, &a) == 0 && stat(second, &b) == 0 && a.st_dev == b.st_dev &&
           a.st_ino == b.st_ino;
}

bool output_check_replaceable(const char *path, const Arguments *arguments, Error *err)
{
    struct stat target;
    if (stat(path, &target) != 0)
        return errno == ENOENT || error_set(err, "%s: cannot write: %s", path, strerror(errno));
    if (!S_ISREG(target.st_mode))
        return error_set(err, "%s: cannot write: it exists and is not a regular file", path);
    for (size_t i = 0; i < arguments->operand_count; i++)
        if (paths_are_one_file(arguments->operands[i], path))
            return usage_error(err, "%s: writing it would replace the input", path);
    return true;
}

/* Permissions alone do not tell, for root or on a network drive. */
static bool try_creating(const char *path, Error *err)
{
    TempFile trial = {0};
    const bool ok = temp_file_create(path, &trial, err);
    temp_file_discard(&trial);
    return ok;
}

bool output_check_writable(const char *path, const Arguments *arguments, Error *err)
{
    return folder_create_for(path, err) && output_check_replaceable(path, arguments, err) &&
           try_creating(path, err);
}

/* The files need not exist yet, but their folders must. */
static bool check_apart(const char *first, const char *second, Error *err)
{
    if (strcmp(path_file_name(first), path_file_name(second)) != 0)
        return true;
    char *first_folder = path_beside(first, ".", err);
    char *second_folder = first_folder ? path_beside(second, ".", err) : NULL;
    const bool ok =
        second_folder && (!paths_are_one_file(first_folder, second_folder) ||
                          usage_error(err, "%s: one output would replace the other", first));
    free(first_folder);
    free(second_folder);
    return ok;
}

bool output_check_pair(const char *first, const char *second, const Arguments *arguments,
                       Error *err)
{
    return (!first || output_check_writable(first, arguments, err)) &&
           (!second || output_check_writable(second, arguments, err)) &&
           (!first || !second || check_apart(first, second, err));
}
