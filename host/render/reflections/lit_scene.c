#include "render/reflections/lit_scene.h"

#include "base/memory.h"

bool lit_scene_describe(const Scene *scene, TraceSubject subject, LitScene *lit, Error *err)
{
    *lit = (LitScene){0};
    TraceDesc *desc = &lit->desc;
    if (!trace_describe(scene, subject, desc, err))
        return false;
    /* The tracer need only know what lets a ray through. */
    desc->sky = (TraceSky){0};
    desc->emission_changes = false;
    for (size_t i = 0; i < desc->material_count; i++) {
        MaterialUse *use = &desc->materials[i];
        use->emission = (Vec3){0};
        use->map_kinds = material_is_glass(use->material)            ? GLASS_MAP_KINDS
                         : use->material->alpha_mode != ALPHA_OPAQUE ? 1u << MAP_ALBEDO
                                                                     : 0;
    }
    /* With dynamic objects instanced, a shadow ray can test those alone. */
    for (size_t i = 0; subject == TRACE_POSED && i < desc->instance_count; i++) {
        const Instance *instance = &scene->instances[i];
        desc->instances[i].moves |= !instance->is_static;
        lit->tables.has_dynamic_casters |= !instance->is_static && instance->cast_shadows;
    }
    return true;
}

typedef struct {
    size_t *instances;   /* of the scene, by described instance */
    size_t *mesh_starts; /* in `ids` */
    uint32_t *ids;       /* of each mesh's triangles, within that mesh */
} Numbering;

static bool number_triangles(const Geometry *geometry, TraceSubject subject, Numbering *n,
                             Error *err)
{
    const Scene *scene = geometry->scene;
    if (!ALLOCATE(n->instances, scene->instance_count, err) ||
        !ALLOCATE(n->mesh_starts, scene->mesh_count + 1, err))
        return false;
    for (size_t i = 0, described = 0; i < scene->instance_count; i++)
        if (subject == TRACE_POSED || scene->instances[i].is_static)
            n->instances[described++] = i;
    for (size_t i = 0; i < scene->mesh_count; i++)
        n->mesh_starts[i + 1] = n->mesh_starts[i] + scene->meshes[i].triangle_count;
    if (!ALLOCATE(n->ids, n->mesh_starts[scene->mesh_count], err))
        return false;
    for (size_t mesh = 0; mesh < scene->mesh_count; mesh++)
        for (size_t c = 0; c < geometry->meshes[mesh].count; c++) {
            const Cluster *cluster = &geometry->meshes[mesh].clusters[c];
            for (size_t slot = 0; slot < cluster->triangle_count; slot++)
                n->ids[n->mesh_starts[mesh] + cluster->triangles[slot]] =
                    (uint32_t)(c * CLUSTER_SIZE + slot);
        }
    return true;
}

static uint32_t first_id(const Geometry *geometry, const Numbering *n, uint32_t described)
{
    return (uint32_t)(geometry->placed[n->instances[described]].first_cluster * CLUSTER_SIZE);
}

bool lit_scene_link(LitScene *lit, TraceSubject subject, const RasterScene *raster, Error *err)
{
    const TraceGeometry *g = &lit->trace.geometry;
    const Geometry *geometry = &raster->geometry;
    Numbering n = {0};
    uint32_t *ids = NULL, *first_ids = NULL;
    bool ok = number_triangles(geometry, subject, &n, err) &&
              ALLOCATE(ids, g->triangle_count, err) && ALLOCATE(first_ids, g->instance_count, err);
    for (size_t i = 0; ok && i < g->flattened_count; i++) {
        const TriangleSource source = g->flattened_sources[i];
        ids[i] = first_id(geometry, &n, source.described) +
                 n.ids[n.mesh_starts[lit->desc.instances[source.described].mesh] + source.triangle];
    }
    for (const InstancedMesh *mesh = g->meshes; ok && mesh < g->meshes + g->mesh_count; mesh++)
        for (size_t i = 0; i < mesh->triangle_count; i++)
            ids[mesh->first_triangle + i] = n.ids[n.mesh_starts[mesh->mesh] + i];
    for (size_t i = 1; ok && i < g->instance_count; i++)
        first_ids[i] = first_id(geometry, &n, g->sources[i].described);
    lit->tables.probe_light_count = (unsigned)raster->probes.count;
    ok = ok &&
         buffer_create(lit->trace.device, "the ids of hits", g->triangle_count * sizeof *ids, ids,
                       &lit->tables.ids, err) &&
         buffer_create(lit->trace.device, "the ids of hits", g->instance_count * sizeof *first_ids,
                       first_ids, &lit->tables.first_ids, err);
    free(ids);
    free(first_ids);
    free(n.instances);
    free(n.mesh_starts);
    free(n.ids);
    return ok;
}

void lit_scene_free(LitScene *lit)
{
    GROUP_FREE(HIT_ARGUMENTS, lit->tables);
    trace_scene_free(&lit->trace);
    trace_desc_free(&lit->desc);
}
