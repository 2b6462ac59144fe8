/* Baked light probes, and the light between them. */
#pragma once

#include "bake/delaunay.h"
#include "scene/light.h"

enum { SH_COEFFICIENT_COUNT = 9 };

/* For the basis in kernels/lighting/harmonics.h. */
typedef Vec3 Harmonics[SH_COEFFICIENT_COUNT];

typedef struct {
    Harmonics sh;
    float occlusion[MOST_MASK_CHANNELS]; /* visibility of the mixed lights, by channel */
    float sky_occlusion;                 /* from BakedReflections */
} ProbeLight;

typedef struct {
    Vec3 position;
    uint32_t buried;   /* 1 inside a solid: never used for lighting */
    ProbeLight light;  /* a buried grid probe holds the mean of its neighbours' */
    float reach[3][2]; /* to the first surface down and up each axis; negative for a back face */
    uint32_t first_wall, wall_count;
} Probe;

/* The plane of the first surface that one of a grid probe's rays met. */
typedef struct {
    int8_t normal[3]; /* away from the probe, times 127 */
    uint8_t ray;
    float reach; /* from the probe, along the normal; negative for a back face */
} ProbeWall;

static inline Vec3 probe_wall_normal(const ProbeWall *wall)
{
    return vec3_scale((Vec3){wall->normal[0], wall->normal[1], wall->normal[2]}, 1.0f / 127.0f);
}

/* Probes stand where three families of planes cross. The gaps widen away from the geometry. */
typedef struct {
    uint32_t size[3]; /* all 0 for no grid */
    float *planes[3]; /* rising */
} ProbeGrid;

/* Finds the probes at given positions that are not buried. */
typedef struct {
    uint32_t *numbers; /* theirs in the set */
    Delaunay mesh;     /* without a grid */
    BoxTree tree;      /* with one */
} PlacedProbes;

typedef struct {
    Probe *probes; /* the grid's, x fastest, then those at given positions */
    size_t count;
    float spacing; /* the usual distance between neighbours */
    ProbeGrid grid;
    ProbeWall *walls; /* NULL in a bake whose probes know only their `reach` */
    size_t wall_count;
    PlacedProbes placed;
} ProbeSet;

static inline size_t probe_grid_count(const ProbeGrid *grid)
{
    return (size_t)grid->size[0] * grid->size[1] * grid->size[2];
}

/* Fills `placed`, once it is known which probes are buried. */
bool probes_index(ProbeSet *set, Error *err);

/* Continuous in `position`, and defined everywhere. */
ProbeLight probes_sample(const ProbeSet *set, Vec3 position);

size_t probes_buried_count(const ProbeSet *set);

void probe_light_add(ProbeLight *sum, const ProbeLight *light, float weight);

/* A zeroed set is safe to free. */
void probes_free(ProbeSet *set);
