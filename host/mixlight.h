/* mixlight: bakes and renders mixed lighting on an OpenCL device. C99 or C++; link with
 * `pkg-config --cflags --libs mixlight`.
 *
 * Zero a struct, set its `size` to its sizeof, then set the fields that you need: zero means the
 * default. Later versions only append fields, so a compiled program keeps working with them.
 * NULL options mean all the defaults. No call keeps a struct, a string or pixels after it returns.
 *
 * A context and its scenes serve one thread at a time. Contexts are independent of each other.
 * The library never prints or exits, and does not depend on the locale. */
#ifndef MIXLIGHT_H
#define MIXLIGHT_H

#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

/* The first four are the exit codes of the program. After a failure, every handle stays usable. */
typedef enum mixlight_status {
    MIXLIGHT_OK = 0,
    MIXLIGHT_BAD_INPUT = 1, /* also a file that cannot be written, or a lack of memory */
    MIXLIGHT_BAD_USAGE = 2,
    MIXLIGHT_DEVICE_FAILURE = 3,
    MIXLIGHT_CANCELLED = 4
} mixlight_status;

typedef struct mixlight_context mixlight_context; /* a device and its built kernels */
typedef struct mixlight_scene mixlight_scene;     /* a loaded scene and its bake */

/* The callbacks may run on another thread, but never two at once for one context. They must not
 * use that context or its scenes. */
typedef struct mixlight_open_options {
    size_t size;
    const char *device; /* an index or part of a name; by default a GPU, else PoCL */
    void (*warning)(void *user, const char *message);
    /* `fraction` rises from 0 to 1 within each task. Return 0 to go on, or else to cancel. */
    int (*progress)(void *user, const char *task, double fraction);
    void *user;
} mixlight_open_options;

enum { MIXLIGHT_ALLOW_OUTSIDE_FILES = 1 }; /* a model may name files outside its folder tree */

typedef struct mixlight_load_options {
    size_t size;
    const char *mode, *profile; /* names as in a scene file; by default the scene's */
    uint64_t flags;
    const char *quality; /* "draft", "normal" or "final", for its bake and its frames */
} mixlight_load_options;

enum { MIXLIGHT_FORCE_BAKE = 1 }; /* bake even if a current bake is stored */

typedef struct mixlight_bake_options {
    size_t size;
    const char *folder; /* where bakes are kept; by default under $XDG_CACHE_HOME/mixlight */
    uint64_t flags;
} mixlight_bake_options;

typedef struct mixlight_render_options {
    size_t size;
    const char *path;   /* "auto", "deferred" or "forward" */
    double seconds;     /* the moment of the scene's animation */
    size_t supersample; /* samples along each side of a pixel, up to 8 */
    size_t antialias;   /* coverage samples: 1, 4 or 8; by default as the quality has it */
} mixlight_render_options;

enum {
    MIXLIGHT_BYTES = 0, /* a uint8_t a channel, as in a PNG file: colours are sRGB */
    MIXLIGHT_FLOATS = 1 /* a float a channel, as in an EXR file: everything is linear */
};

/* The caller's pixels: width x height x channels values, in rows from the top, without padding.
 * A frame is 4 bytes a pixel, exposed and tone-mapped, or 3 floats, which are neither. */
typedef struct mixlight_image {
    size_t size;
    uint32_t width, height;
    uint32_t channels; /* 1 to 4 */
    uint32_t type;     /* MIXLIGHT_BYTES or MIXLIGHT_FLOATS */
    void *pixels;
    const char *name; /* what the manifest of mixlight_shade calls this image */
} mixlight_image;

/* Such as "0.1.0". */
const char *mixlight_version(void);

/* Why this thread's last failed call failed. The text lasts until its next failure. */
const char *mixlight_error(void);

/* On failure, these two set the handle to NULL. `path` is a scene file, .gltf, .glb or .obj. */
mixlight_status mixlight_open(const mixlight_open_options *options, mixlight_context **context);
mixlight_status mixlight_load(mixlight_context *context, const char *path,
                              const mixlight_load_options *options, mixlight_scene **scene);

/* Either may come first, and both take NULL. */
void mixlight_close(mixlight_context *context);
void mixlight_unload(mixlight_scene *scene);

/* Reads the scene's stored bake, or makes and stores it where none is current. */
mixlight_status mixlight_bake(mixlight_scene *scene, const mixlight_bake_options *options);

/* Fills the frame's pixels. A scene without a bake is baked first, with the default options.
 * The scene stays on the device while the frame's size and all options but `seconds` stay the same.
 */
mixlight_status mixlight_render(mixlight_scene *scene, const mixlight_render_options *options,
                                const mixlight_image *frame);

/* Lights a G-buffer into the frame's pixels. `manifest` is the text of a gbuffer.json whose paths
 * are the names of `images`, which are only read. No file is opened for them. */
mixlight_status mixlight_shade(mixlight_context *context, const char *manifest,
                               const mixlight_image *images, size_t image_count,
                               const mixlight_image *frame);

/* The wall time that a step took when it last ran, or -1 where it has not. The steps are the rows
 * of a timing report: "load", "unwrap", "bake", "setup", "visibility", "gbuffer", "shadow_maps",
 * "shade", "blend", "realtime_gi", "reflections", "antialias", "output" and "frame". Building
 * kernels is left out of them; "kernel_builds" is its total so far. */
double mixlight_seconds(const mixlight_context *context, const char *step);

#ifdef __cplusplus
}
#endif

#endif
