#include "render/raster/smoothing.h"

#include "base/memory.h"
#include "base/parallel.h"
#include "base/union_find.h"
#include "common/gpu_coverage.h"
#include "upload/weld.h"

typedef struct {
    const Geometry *geometry;
    uint32_t **groups; /* for each mesh and slot of its clusters, the first slot of its group */
    GpuSmoothing *smoothing;
} SmoothingJob;

/* Union-find over the triangles of one material that share a vertex. */
static bool find_groups(void *context, size_t index, Error *err)
{
    const SmoothingJob *job = context;
    const Mesh *mesh = &job->geometry->scene->meshes[index];
    const MeshClusters *clustered = &job->geometry->meshes[index];
    const size_t slot_count = clustered->count * CLUSTER_SIZE;
    uint32_t *firsts = weld_vertices(mesh, WELD_ALL, err);
    uint32_t *last_users = NULL; /* of each vertex: a slot plus 1, or 0 */
    const bool ok = firsts && ALLOCATE(last_users, mesh->vertex_count, err) &&
                    ALLOCATE(job->groups[index], slot_count, err);
    uint32_t *parents = job->groups[index];
    for (uint32_t slot = 0; ok && slot < slot_count; slot++) {
        const Cluster *cluster = &clustered->clusters[slot / CLUSTER_SIZE];
        parents[slot] = slot;
        for (size_t corner = 0; slot % CLUSTER_SIZE < cluster->triangle_count && corner < 3;
             corner++) {
            const size_t triangle = cluster->triangles[slot % CLUSTER_SIZE];
            uint32_t *user = &last_users[firsts[mesh->indices[3 * triangle + corner]]];
            if (*user &&
                clustered->clusters[(*user - 1) / CLUSTER_SIZE].material == cluster->material)
                union_find_join(parents, slot, *user - 1);
            *user = slot + 1;
        }
    }
    for (uint32_t slot = 0; ok && slot < slot_count; slot++)
        parents[slot] = union_find_root(parents, slot);
    free(firsts);
    free(last_users);
    return ok;
}

static unsigned packed_normal(const Mesh *mesh, size_t triangle, const Transform *transform)
{
    const uint32_t *corners = mesh->indices + 3 * triangle;
    const Vec3 first = mesh->positions[corners[0]];
    const Vec3 normal = vec3_normalize(
        vec3_cross(transform_direction(transform, vec3_sub(mesh->positions[corners[1]], first)),
                   transform_direction(transform, vec3_sub(mesh->positions[corners[2]], first))));
    unsigned packed = 0;
    for (int axis = 0; axis < 3; axis++)
        packed |= (unsigned)clamp_float(vec3_axis(normal, axis) * 511.5f + 512.0f, 0.0f, 1023.0f)
                  << 10 * axis;
    return packed;
}

static bool fill_instance(void *context, size_t index, Error *err)
{
    (void)err;
    const SmoothingJob *job = context;
    const Scene *scene = job->geometry->scene;
    const Instance *instance = &scene->instances[index];
    const MeshClusters *clustered = &job->geometry->meshes[instance->mesh];
    const size_t first_id = job->geometry->placed[index].first_cluster * CLUSTER_SIZE;
    for (size_t c = 0; c < clustered->count; c++)
        for (size_t i = 0; i < clustered->clusters[c].triangle_count; i++) {
            const size_t slot = c * CLUSTER_SIZE + i;
            job->smoothing[first_id + slot] = (GpuSmoothing){
                (unsigned)first_id + job->groups[instance->mesh][slot],
                packed_normal(&scene->meshes[instance->mesh], clustered->clusters[c].triangles[i],
                              &instance->transform)};
        }
    return true;
}

bool smoothing_upload(Device *device, const Geometry *geometry, Buffer *smoothing, Error *err)
{
    const Scene *scene = geometry->scene;
    const size_t count = geometry->cluster_count * CLUSTER_SIZE;
    SmoothingJob job = {.geometry = geometry};
    const bool ok = ALLOCATE(job.groups, scene->mesh_count, err) &&
                    ALLOCATE(job.smoothing, count, err) &&
                    parallel_for(scene->mesh_count, find_groups, &job, err) &&
                    parallel_for(scene->instance_count, fill_instance, &job, err) &&
                    buffer_create(device, "smoothing groups", count * sizeof(GpuSmoothing),
                                  job.smoothing, smoothing, err);
    for (size_t i = 0; job.groups && i < scene->mesh_count; i++)
        free(job.groups[i]);
    free(job.groups);
    free(job.smoothing);
    return ok;
}
