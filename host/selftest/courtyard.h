/* The scene that frames are checked on. Its baked lighting is made up, so that a fault in the baker
 * does not show in the renderer's rows. */
#pragma once

#include "render/renderer.h"
#include "selftest/diorama.h"
#include "selftest/reference/ray_cast.h"

/* Neither is a whole number of cells. */
enum { COURTYARD_WIDTH = 30, COURTYARD_HEIGHT = 15, COURTYARD_PIXELS = 30 * 15 };
enum { PATTERN_SIDE = 3, PATTERN_VALUES = 3 * 3 * 4, CORNER_PROBES = 8 };

/* The instances. */
enum { COURTYARD_FLOOR, COURTYARD_WALL, COURTYARD_BOX, COURTYARD_LATTICE };

typedef struct {
    Diorama *diorama;
    Scene *scene;
    Bake bake;
    Renderer *renderer;
    FloatImage frame;
    /* What the scene and the bake point to. */
    struct {
        uint8_t paint[PATTERN_VALUES], bumps[PATTERN_VALUES], holes[PATTERN_VALUES];
        uint8_t mask[PATTERN_VALUES], direction[PATTERN_VALUES];
        uint16_t light[PATTERN_VALUES];
        SceneImage images[3];
        Lightmap baked_atlas, imported_atlas;
        Vec2 corners[6];
        uint32_t charts[2];
        UvLayout layout;
        Placement placements[DIORAMA_ROOM];
        AtlasSize atlas_size;
        LightRole roles[DIORAMA_ROOM];
        Probe probes[CORNER_PROBES];
        float probe_planes[3][2];
    } storage;
} Courtyard;

/* A floor and a wall with lightmaps, a box and a lattice lit by probes, and a mixed sun. Whatever
 * this returns, the courtyard is to be freed. */
bool courtyard_create(Courtyard *yard, Error *err);
void courtyard_free(Courtyard *yard);

/* Draws the scene as it now is into `frame`, once. The options need no size. */
bool courtyard_draw(Device *device, Courtyard *yard, RenderOptions options, Error *err);

/* False for a pixel so near an edge that rounding decides what it shows. */
bool courtyard_ray(const Courtyard *yard, size_t pixel, Ray *ray);
/* The same at an offset from its centre, in pixels. */
bool courtyard_sample_ray(const Courtyard *yard, size_t pixel, Vec2 offset, Ray *ray);

static inline Vec3 courtyard_color(const Courtyard *yard, size_t pixel)
{
    return vec3_load(yard->frame.rgb + 3 * pixel);
}
