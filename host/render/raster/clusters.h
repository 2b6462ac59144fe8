/* Cuts a mesh into clusters (meshlets): small groups of nearby triangles, culled and binned as
 * one. */
#pragma once

#include "base/error.h"
#include "common/gpu_geometry.h"
#include "scene/mesh.h"

typedef struct {
    uint32_t material, triangle_count;
    Bounds bounds;
    uint32_t triangles[CLUSTER_SIZE]; /* neighbours in this list are close together too */
} Cluster;

typedef struct {
    Cluster *clusters; /* those of one material are consecutive; the caller frees them */
    size_t count;
} MeshClusters;

bool clusters_of_mesh(const Mesh *mesh, size_t material_count, MeshClusters *out, Error *err);

/* Finds the bounds again, for a mesh whose vertices have moved. */
void clusters_refit(MeshClusters *clusters, const Mesh *mesh);
