/* The static scene on a device, ready for rays: what kernels/bake/world.h reads. */
#pragma once

#include "bake/lights/light_plan.h"
#include "bake/world/geometry.h"
#include "common/gpu_light.h"
#include "device/kernel.h"
#include "upload/materials.h"

typedef struct {
    Device *device;
    uint32_t bvh_width;
    char build_options[64];
    GpuWorld info;
    Buffer bvh, triangles, paints, patches, lights, emitters, sky;
    DeviceMaterials materials;
    GpuLight *host_lights; /* the mixed and baked ones, as on the device */
} BakeWorld;

enum { WORLD_ARGUMENT_COUNT = 10 };

/* `bvh_width` is 4, 8, or 0 to suit the device. Sets the geometry's emitter densities. A zeroed or
 * half-made world is safe to free. */
bool bake_world_create(Device *device, const Scene *scene, const LightRole *roles,
                       StaticGeometry *geometry, uint32_t bvh_width, BakeWorld *world, Error *err);
void bake_world_free(BakeWorld *world);

/* What WORLD_PARAMETERS stands for in a kernel. */
void world_arguments(const BakeWorld *world, KernelArg args[WORLD_ARGUMENT_COUNT]);

/* A kernel from a program under kernels/ that includes bake/trace.h. */
bool world_kernel(const BakeWorld *world, const char *file, const char *name, Kernel **kernel,
                  Error *err);

#define BAKE_PROGRAM "bake/bake.cl"

/* Bit 1 << MapKind for each kind of map that a bake reads. */
unsigned world_map_kinds(const Scene *scene);

/* A light with nothing in it that only the renderer cares about. */
GpuLight world_light(const Scene *scene, const LightRole *roles, size_t index);
