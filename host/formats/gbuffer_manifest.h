/* The JSON file that describes a folder of G-buffer images. docs/gbuffer.md has the format. */
#pragma once

#include "formats/held_images.h"
#include "formats/load.h"
#include "scene/fields.h"

#define GBUFFER_MANIFEST_FILE "gbuffer.json"

enum { GBUFFER_FORMAT_VERSION = 1 };

/* An image that replaces part of another comes after it. */
typedef enum {
    TARGET_DEPTH,
    TARGET_NORMAL,
    TARGET_DIFFUSE,
    TARGET_SPECULAR,
    TARGET_LIGHT,
    TARGET_SHADOWMASK,
    TARGET_SHADOWMASK_1,
    TARGET_SHADOWMASK_2,
    TARGET_SHADOWMASK_3,
    TARGET_LIGHTMAP,
    TARGET_LIGHTMAPPED,
    TARGET_RECEIVES_SHADOWS,
    TARGET_OCCLUSION,
    TARGET_SMOOTHNESS,
    TARGET_COUNT
} GbufferTarget;

typedef enum { NORMALS_UNSIGNED, NORMALS_SIGNED } NormalEncoding;

typedef struct {
    bool has_map;
    char *image; /* NULL where nothing in the map blocks the light */
} ScreenShadow;

/* Images are named by path after reading, and by file name for writing. */
typedef struct {
    uint32_t width, height, supersampling; /* of the frame; an image has a pixel per sample */
    char *path;                            /* of the manifest, after reading */
    char *images[TARGET_COUNT];            /* NULL where there is none */
    char **scene_images;                   /* after reading: the path of each of the scene's */
    const HeldImages *held;                /* what the names stand for in place of files, or NULL */
    float depth_scale;
    NormalEncoding normal_encoding;
    Scene scene;           /* a camera, lighting and lights alone, without keys */
    ScreenShadow *shadows; /* one per light */
    int main_light;        /* or -1 for the brightest directional one */
} GbufferManifest;

extern const Section MANIFEST_SECTION;
/* The keys of "images", in enum order, ending in NULL. */
extern const char *const TARGET_NAMES[];

/* `path` is the manifest or its folder. Free the manifest even after a failure. */
bool gbuffer_manifest_read(const char *path, const LoadOptions *options, GbufferManifest *manifest,
                           Error *err);
/* The same from text that names images in memory, which must outlive the manifest. */
bool gbuffer_manifest_parse(const char *text, const HeldImages *held, const Observer *observer,
                            GbufferManifest *manifest, Error *err);
bool gbuffer_manifest_write(const char *path, const GbufferManifest *manifest, Error *err);
void gbuffer_manifest_free(GbufferManifest *manifest);
