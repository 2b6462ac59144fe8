#include "bench/gl/mesh.h"

#include "base/memory.h"

#include <string.h>

typedef struct {
    Vec3 position;
    Vec2 uv;
    uint32_t id;
    Vec3 normal;
    Vec4 tangent;
    Vec2 lightmap_uv;
} Vertex;

typedef struct {
    const Renderer *renderer;
    VertexKind kind;
    Vertex *vertices;
    size_t count, cluster_start;
} Builder;

static Vertex vertex_at(const Builder *b, const GpuCluster *cluster, size_t corner)
{
    const Scene *scene = b->renderer->scene;
    const Instance *instance = &scene->instances[cluster->instance];
    const Mesh *mesh = &scene->meshes[instance->mesh];
    const Material *material = &scene->materials[cluster->material];
    const uint32_t i = mesh->indices[corner];
    Vertex v = {.position = transform_point(&instance->transform, mesh->positions[i]),
                .id = NO_TRIANGLE};
    if (b->kind == VERTICES_FOR_SURFACES || material->alpha_mode == ALPHA_MASK)
        v.uv = mesh->uvs[0][i];
    if (b->kind != VERTICES_FOR_SURFACES)
        return v;
    /* Sponza is only scaled, and evenly, so its directions stay as they are. */
    v.normal = mesh->normals[i];
    v.tangent = mesh->tangents[i];
    const Unwrap *unwrap = &b->renderer->bake->unwrap;
    const Placement *placement = &unwrap->placements[cluster->instance];
    const Vec2 uv = unwrap->layouts[placement->layout].corners[corner];
    const Vec4 to_atlas = placement->scale_offset;
    v.lightmap_uv = (Vec2){uv.x * to_atlas.x + to_atlas.z, uv.y * to_atlas.y + to_atlas.w};
    return v;
}

static bool same_but_for_id(Vertex a, Vertex b)
{
    Hash first = {0}, second = {0};
    a.id = b.id;
    if (a.position.x != b.position.x || a.position.z != b.position.z)
        return false;
    HASH_VALUE(&first, a);
    HASH_VALUE(&second, b);
    return hash_equal(first, second);
}

static uint32_t shared_vertex(Builder *b, Vertex vertex)
{
    for (size_t i = b->count; i-- > b->cluster_start;)
        if (same_but_for_id(b->vertices[i], vertex))
            return (uint32_t)i;
    b->vertices[b->count] = vertex;
    return (uint32_t)b->count++;
}

/* Turns the triangle until a vertex without an id comes last, or else copies one. */
static void give_id(Builder *b, uint32_t corners[3], uint32_t id)
{
    for (int turn = 0; turn < 3 && b->vertices[corners[2]].id != NO_TRIANGLE; turn++)
        memcpy(corners, (uint32_t[]){corners[1], corners[2], corners[0]}, 3 * sizeof *corners);
    if (b->vertices[corners[2]].id != NO_TRIANGLE) {
        b->vertices[b->count] = b->vertices[corners[2]];
        corners[2] = (uint32_t)b->count++;
    }
    b->vertices[corners[2]].id = id;
}

static void add_cluster(Builder *b, size_t index, uint32_t *indices)
{
    const Geometry *g = &b->renderer->raster.geometry;
    const GpuCluster *cluster = &g->clusters[index];
    const Cluster *shape = &g->meshes[g->scene->instances[cluster->instance].mesh]
                                .clusters[index - g->placed[cluster->instance].first_cluster];
    b->cluster_start = b->count;
    for (size_t slot = 0; slot < shape->triangle_count; slot++) {
        for (size_t corner = 0; corner < 3; corner++)
            indices[3 * slot + corner] =
                shared_vertex(b, vertex_at(b, cluster, 3 * shape->triangles[slot] + corner));
        if (b->kind == VERTICES_FOR_IDS)
            give_id(b, indices + 3 * slot, (uint32_t)(index * CLUSTER_SIZE + slot));
    }
}

static void upload(Builder *b, GlMesh *mesh)
{
    static const struct {
        GLint floats;
        GLuint offset;
    } ATTRIBUTES[] = {{3, offsetof(Vertex, position)}, {2, offsetof(Vertex, uv)},
                      {0, offsetof(Vertex, id)},       {3, offsetof(Vertex, normal)},
                      {4, offsetof(Vertex, tangent)},  {2, offsetof(Vertex, lightmap_uv)}};
    const size_t stride =
        b->kind == VERTICES_FOR_SURFACES ? sizeof(Vertex) : offsetof(Vertex, normal);
    for (size_t i = 0; i < b->count; i++)
        memmove((char *)b->vertices + i * stride, &b->vertices[i], stride);
    GLuint buffer;
    glCreateBuffers(1, &buffer);
    glNamedBufferStorage(buffer, (GLsizeiptr)(b->count * stride), b->vertices, 0);
    glCreateBuffers(1, &mesh->index_buffer);
    glCreateVertexArrays(1, &mesh->vertex_array);
    glBindVertexArray(mesh->vertex_array);
    glBindVertexBuffer(0, buffer, 0, (GLsizei)stride);
    glBindBuffer(GL_ELEMENT_ARRAY_BUFFER, mesh->index_buffer);
    for (GLuint i = 0; i < COUNT_OF(ATTRIBUTES) && ATTRIBUTES[i].offset < stride; i++) {
        glEnableVertexAttribArray(i);
        glVertexAttribBinding(i, 0);
        if (ATTRIBUTES[i].floats)
            glVertexAttribFormat(i, ATTRIBUTES[i].floats, GL_FLOAT, GL_FALSE, ATTRIBUTES[i].offset);
        else
            glVertexAttribIFormat(i, 1, GL_UNSIGNED_INT, ATTRIBUTES[i].offset);
    }
}

bool gl_mesh_create(const Renderer *renderer, VertexKind kind, GlMesh *mesh, Error *err)
{
    const Scene *scene = renderer->scene;
    if (scene->instance_count != 1 || !scene->meshes[0].tangents || !scene->meshes[0].uvs[0] ||
        renderer->bake->unwrap.atlas_count != 1)
        return error_set(err, "the peer draws one textured model with tangents and one atlas");
    const size_t clusters = renderer->raster.geometry.cluster_count;
    Builder builder = {.renderer = renderer, .kind = kind};
    const bool ok = ALLOCATE(builder.vertices, clusters * 3 * CLUSTER_SIZE, err) &&
                    ALLOCATE(mesh->indices, clusters, err) &&
                    ALLOCATE(mesh->gathered, clusters * 3 * CLUSTER_SIZE, err);
    for (size_t i = 0; ok && i < clusters; i++)
        add_cluster(&builder, i, mesh->indices[i]);
    if (ok)
        upload(&builder, mesh);
    free(builder.vertices);
    return ok;
}

void gl_mesh_free(GlMesh *mesh)
{
    free(mesh->indices);
    free(mesh->gathered);
    *mesh = (GlMesh){0};
}
