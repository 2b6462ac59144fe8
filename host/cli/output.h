/* The names of frames, and early checks of output paths, so that a long bake is not wasted. */
#pragma once

#include "cli/options.h"

/* Puts the frame's number in place of each %d or %01d to %09d, and % in place of %%. All else stays
 * as typed. The caller frees the result. */
char *output_frame_path(const char *pattern, uint32_t frame, Error *err);

/* Fails unless the name tells the frames apart. The noun and the example are for the message. */
bool output_check_numbered(const char *pattern, FrameRange frames, const char *noun,
                           const char *example, Error *err);

/* Fails unless the name is given, has an image extension and tells the frames apart. */
bool output_check_name(const char *pattern, FrameRange frames, Error *err);

/* Whether both exist and lead to the same file or folder, however they are spelt. */
bool paths_are_one_file(const char *first, const char *second);

/* Fails where `path` is one of the command's operands, or exists and is no regular file. */
bool output_check_replaceable(const char *path, const Arguments *arguments, Error *err);

/* Makes the folder of `path`, and fails unless the file could be written there without replacing
 * one of the command's operands. */
bool output_check_writable(const char *path, const Arguments *arguments, Error *err);

/* The same for two files, which must differ. Either may be NULL. */
bool output_check_pair(const char *first, const char *second, const Arguments *arguments,
                       Error *err);
