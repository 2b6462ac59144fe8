/* A scene's triangles and materials on the device, and where its instances now are. */
#pragma once

#include "device/arguments.h"
#include "render/raster/clusters.h"
#include "render/raster/vertices.h"
#include "upload/materials.h"

typedef enum {
    MOTION_STATIC = 1,
    MOTION_RESTING = 2, /* dynamic, but without keys or animation */
    MOTION_MOVING = 4,
    MOTION_ANY = 7
} Motion;

typedef struct {
    Vec3 centre, half_size;
} Box;

static inline Bounds box_bounds(Box box)
{
    return (Bounds){vec3_sub(box.centre, box.half_size), vec3_add(box.centre, box.half_size)};
}

typedef struct {
    size_t first_cluster, cluster_count;
    Motion motion;
    Box box;
} PlacedInstance;

/* Where a mesh begins in the shared buffers. */
typedef struct {
    size_t vertex, mesh_cluster;
} MeshStart;

typedef struct {
    const Scene *scene;
    MeshClusters *meshes;
    MeshVertices *vertices;
    MeshStart *starts; /* one more entry holds the totals */
    PlacedInstance *placed;
    GpuInstance *instances;
    GpuCluster *clusters;
    Box *cluster_boxes; /* in the world */
    size_t cluster_count;
    bool has_blended;
    struct {
        GROUP_FIELDS(GEOMETRY_ARGUMENTS)
    } buffers;
} Geometry;

/* Uploads all but `instances` and `clusters`, which lightmaps and probes have yet to fill in. */
bool geometry_create(Device *device, const Scene *scene, Geometry *geometry, Error *err);
bool geometry_upload_clusters(Device *device, Geometry *geometry, Error *err);
bool geometry_upload_instances(Device *device, Geometry *geometry, Error *err);

/* Replaces a mesh's vertices by those of `posed`. Its instances must then be placed again. */
bool geometry_reshape(Device *device, Geometry *geometry, size_t mesh, const Mesh *posed,
                      Error *err);

/* Rewrites the materials that have keys. `posed` has one per scene material. */
bool geometry_pose_materials(Device *device, Geometry *geometry, const Material *posed, Error *err);

void geometry_place(Geometry *geometry, size_t instance, const Transform *transform);

/* Of the instances with one of the given motions, as they are now placed. */
Bounds geometry_bounds(const Geometry *geometry, unsigned motions);

void geometry_free(Geometry *geometry);
