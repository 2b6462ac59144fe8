#include "render/raster/geometry.h"

#include "base/memory.h"
#include "base/parallel.h"

/* Kernels address vertices and lightmap corners by 32-bit counts of floats. */
static const size_t MAX_VERTICES = UINT32_MAX / 16, MAX_CLUSTERS = UINT32_MAX / (8 * CLUSTER_SIZE);

typedef struct {
    Device *device;
    Geometry *geometry;
} Upload;

static bool cluster_mesh(void *context, size_t mesh, Error *err)
{
    Geometry *geometry = context;
    const Scene *scene = geometry->scene;
    return clusters_of_mesh(&scene->meshes[mesh], scene->material_count, &geometry->meshes[mesh],
                            err) &&
           mesh_vertices_create(scene, mesh, &geometry->vertices[mesh], err);
}

/* Unused slots stay at the origin, where they have no area. */
static void lay_out_cluster(const Mesh *mesh, const uint32_t *indices, const Cluster *cluster,
                            size_t first_vertex, float *positions, uint32_t *corners)
{
    for (size_t slot = 0; slot < cluster->triangle_count; slot++)
        for (size_t corner = 0; corner < 3; corner++) {
            const size_t index = 3 * (size_t)cluster->triangles[slot] + corner;
            corners[4 * slot + corner] = (uint32_t)(first_vertex + indices[index]);
            for (int axis = 0; axis < 3; axis++)
                positions[(3 * corner + axis) * CLUSTER_SIZE + slot] =
                    vec3_axis(mesh->positions[mesh->indices[index]], axis);
        }
}

static bool write_mesh(Device *device, Geometry *g, size_t index, const Mesh *mesh, Error *err)
{
    const MeshClusters *clustered = &g->meshes[index];
    const MeshStart start = g->starts[index];
    const MeshVertices *split = &g->vertices[index];
    GpuVertex *vertices = NULL;
    float(*positions)[CLUSTER_FLOATS] = NULL;
    uint32_t(*corners)[4 * CLUSTER_SIZE] = NULL;
    bool ok = ALLOCATE(vertices, split->count, err) && ALLOCATE(positions, clustered->count, err) &&
              ALLOCATE(corners, clustered->count, err) &&
              mesh_vertices_fill(split, mesh, vertices, err);
    for (size_t i = 0; ok && i < clustered->count; i++)
        lay_out_cluster(mesh, split->indices ? split->indices : mesh->indices,
                        &clustered->clusters[i], start.vertex, positions[i], corners[i]);
    ok = ok &&
         buffer_write(device, &g->buffers.vertices, start.vertex * sizeof *vertices,
                      split->count * sizeof *vertices, vertices, err) &&
         buffer_write(device, &g->buffers.positions, start.mesh_cluster * sizeof *positions,
                      clustered->count * sizeof *positions, positions, err) &&
         buffer_write(device, &g->buffers.corners, start.mesh_cluster * sizeof *corners,
                      clustered->count * sizeof *corners, corners, err);
    free(vertices);
    free(positions);
    free(corners);
    return ok;
}

static bool upload_mesh(void *context, size_t index, Error *err)
{
    const Upload *upload = context;
    Geometry *g = upload->geometry;
    return write_mesh(upload->device, g, index, &g->scene->meshes[index], err);
}

bool geometry_reshape(Device *device, Geometry *geometry, size_t mesh, const Mesh *posed,
                      Error *err)
{
    clusters_refit(&geometry->meshes[mesh], posed);
    return write_mesh(device, geometry, mesh, posed, err);
}

static bool upload_meshes(Upload *upload, Error *err)
{
    Geometry *g = upload->geometry;
    const Scene *scene = g->scene;
    for (size_t i = 0; i < scene->mesh_count; i++)
        g->starts[i + 1] = (MeshStart){g->starts[i].vertex + g->vertices[i].count,
                                       g->starts[i].mesh_cluster + g->meshes[i].count};
    for (size_t i = 0; i < scene->instance_count; i++)
        g->cluster_count += g->meshes[scene->instances[i].mesh].count;
    const MeshStart total = g->starts[scene->mesh_count];
    if (total.vertex > MAX_VERTICES ||
        max_size(total.mesh_cluster, g->cluster_count) > MAX_CLUSTERS)
        return error_set(
            err, "the scene is too large to draw: the limits are %zu vertices and %zu triangles",
            MAX_VERTICES, MAX_CLUSTERS * CLUSTER_SIZE);
    return buffer_create(upload->device, "vertices", total.vertex * sizeof(GpuVertex), NULL,
                         &g->buffers.vertices, err) &&
           buffer_create(upload->device, "triangles",
                         total.mesh_cluster * CLUSTER_FLOATS * sizeof(float), NULL,
                         &g->buffers.positions, err) &&
           buffer_create(upload->device, "indices",
                         total.mesh_cluster * 4 * CLUSTER_SIZE * sizeof(uint32_t), NULL,
                         &g->buffers.corners, err) &&
           parallel_for(scene->mesh_count, upload_mesh, upload, err);
}

static Motion motion_of(const Scene *scene, const Instance *instance)
{
    if (instance->is_static)
        return MOTION_STATIC;
    return instance_moves(scene, instance) ? MOTION_MOVING : MOTION_RESTING;
}

static void list_clusters(Geometry *g)
{
    const Scene *scene = g->scene;
    size_t next = 0;
    for (size_t i = 0; i < scene->instance_count; i++) {
        const Instance *instance = &scene->instances[i];
        const Mesh *mesh = &scene->meshes[instance->mesh];
        const MeshClusters *clustered = &g->meshes[instance->mesh];
        g->placed[i] = (PlacedInstance){.first_cluster = next,
                                        .cluster_count = clustered->count,
                                        .motion = motion_of(scene, instance)};
        g->instances[i] =
            (GpuInstance){.has_tangents = mesh->tangents || g->vertices[instance->mesh].indices,
                          .has_colors = mesh->colors != NULL,
                          .is_static = instance->is_static,
                          .receives_shadows = instance->receive_shadows};
        for (size_t c = 0; c < clustered->count; c++, next++) {
            const Cluster *mesh_cluster = &clustered->clusters[c];
            const uint32_t material =
                instance_material(scene, instance, mesh_cluster->triangles[0]);
            const bool same_submesh = c > 0 && g->clusters[next - 1].material == material;
            g->clusters[next] = (GpuCluster){
                .submesh = same_submesh ? g->clusters[next - 1].submesh : (unsigned)next,
                .instance = (unsigned)i,
                .material = material,
                .mesh_cluster = (unsigned)(g->starts[instance->mesh].mesh_cluster + c),
                .triangle_count = mesh_cluster->triangle_count};
            g->has_blended |= material_is_blended(&scene->materials[material]);
        }
        geometry_place(g, i, &instance->transform);
    }
}

bool geometry_create(Device *device, const Scene *scene, Geometry *geometry, Error *err)
{
    *geometry = (Geometry){.scene = scene};
    Upload upload = {device, geometry};

    const bool ok = ALLOCATE(geometry->meshes, scene->mesh_count, err) &&
                    ALLOCATE(geometry->vertices, scene->mesh_count, err) &&
                    ALLOCATE(geometry->starts, scene->mesh_count + 1, err) &&
                    parallel_for(scene->mesh_count, cluster_mesh, geometry, err) &&
                    upload_meshes(&upload, err) &&
                    ALLOCATE(geometry->placed, scene->instance_count, err) &&
                    ALLOCATE(geometry->instances, scene->instance_count, err) &&
                    ALLOCATE(geometry->clusters, geometry->cluster_count, err) &&
                    ALLOCATE(geometry->cluster_boxes, geometry->cluster_count, err) &&
                    materials_upload_scene(device, scene, &geometry->buffers.materials,
                                           &geometry->buffers.texels, err);
    if (ok)
        list_clusters(geometry);
    return ok;
}

bool geometry_upload_clusters(Device *device, Geometry *geometry, Error *err)
{
    return buffer_upload(device, "clusters", geometry->cluster_count * sizeof(GpuCluster),
                         geometry->clusters, &geometry->buffers.clusters, err);
}

bool geometry_upload_instances(Device *device, Geometry *geometry, Error *err)
{
    return buffer_upload(device, "instances", geometry->scene->instance_count * sizeof(GpuInstance),
                         geometry->instances, &geometry->buffers.instances, err);
}

bool geometry_pose_materials(Device *device, Geometry *geometry, const Material *posed, Error *err)
{
    bool ok = true;
    for (size_t i = 0; ok && i < geometry->scene->material_count; i++)
        ok = geometry->scene->materials[i].track.count == 0 ||
             material_set_emission(device, &geometry->buffers.materials, i, posed[i].emission, err);
    return ok;
}

/* Padded by some 30 units in the last place, so that rounding in the kernels never puts a triangle
 * outside it. */
static Box box_around(Bounds bounds)
{
    const Vec3 centre = bounds_centre(bounds), half_size = vec3_scale(bounds_size(bounds), 0.5f);
    const float slack = 4e-6f * vec3_largest(vec3_add(vec3_abs(centre), half_size));
    return (Box){centre, vec3_add(half_size, vec3_splat(slack))};
}

static void store_axes(const Transform *t, float axes[3][3])
{
    vec3_store(t->x, axes[0]);
    vec3_store(t->y, axes[1]);
    vec3_store(t->z, axes[2]);
}

void geometry_place(Geometry *geometry, size_t instance, const Transform *transform)
{
    GpuInstance *gpu = &geometry->instances[instance];
    const Transform normals = transform_for_normals(transform);
    store_axes(transform, gpu->axes);
    store_axes(&normals, gpu->normal_axes);
    vec3_store(transform->origin, gpu->origin);
    gpu->mirrored = transform_mirrors(transform);

    PlacedInstance *placed = &geometry->placed[instance];
    const MeshClusters *clustered = &geometry->meshes[geometry->scene->instances[instance].mesh];
    Bounds all = clustered->count ? bounds_empty() : (Bounds){transform->origin, transform->origin};
    for (size_t c = 0; c < clustered->count; c++) {
        const Bounds bounds = transform_bounds(transform, clustered->clusters[c].bounds);
        geometry->cluster_boxes[placed->first_cluster + c] = box_around(bounds);
        all = bounds_union(all, bounds);
    }
    placed->box = box_around(all);
}

Bounds geometry_bounds(const Geometry *geometry, unsigned motions)
{
    Bounds bounds = bounds_empty();
    for (size_t i = 0; i < geometry->scene->instance_count; i++)
        if (geometry->placed[i].motion & motions)
            bounds = bounds_union(bounds, box_bounds(geometry->placed[i].box));
    return bounds;
}

void geometry_free(Geometry *geometry)
{
    for (size_t i = 0; geometry->meshes && i < geometry->scene->mesh_count; i++)
        free(geometry->meshes[i].clusters);
    for (size_t i = 0; geometry->vertices && i < geometry->scene->mesh_count; i++)
        mesh_vertices_free(&geometry->vertices[i]);
    free(geometry->meshes);
    free(geometry->vertices);
    free(geometry->starts);
    free(geometry->placed);
    free(geometry->instances);
    free(geometry->clusters);
    free(geometry->cluster_boxes);
    GROUP_FREE(GEOMETRY_ARGUMENTS, geometry->buffers);
    *geometry = (Geometry){0};
}
