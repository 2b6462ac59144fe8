/* The input is a stored bake of planes and a box, read with and without realtime GI. Its checksum
 * is put right, so that the body is read. Any bytes give either an error or a bake that the
 * renderer can index and sample. */
#include "bake/store/archive.h"
#include "bake/store/store.h"
#include "formats/loading.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

enum { HEADER_BYTES = sizeof(ArchiveLabel) + sizeof(Hash) };

static void require_sound_unwrap(const Scene *scene, const Unwrap *unwrap)
{
    for (size_t i = 0; i < unwrap->layout_count; i++) {
        const UvLayout *layout = &unwrap->layouts[i];
        require(layout->triangle_count == scene->meshes[layout->mesh].triangle_count);
        for (size_t corner = 0; corner < 3 * (size_t)layout->triangle_count; corner++)
            require(isfinite(layout->corners[corner].x + layout->corners[corner].y));
    }
    for (size_t i = 0; i < scene->instance_count; i++) {
        const Placement *placement = &unwrap->placements[i];
        if (placement->layout == -1)
            continue;
        const Vec4 place = placement->scale_offset;
        require((size_t)placement->layout < unwrap->layout_count);
        require(placement->atlas < unwrap->atlas_count);
        require(isfinite(place.x + place.y + place.z + place.w));
    }
}

static void require_sound_probes(const ProbeSet *probes)
{
    const Vec3 places[] = {{0, 0, 0}, {0.3f, 1, -0.7f}, {-1e9f, 1e9f, 2}};
    for (size_t i = 0; i < COUNT_OF(places); i++) {
        const ProbeLight light = probes_sample(probes, places[i]);
        for (int k = 0; k < SH_COEFFICIENT_COUNT; k++)
            require(vec3_is_finite(light.sh[k]));
        for (int k = 0; k < MASK_CHANNEL_COUNT; k++)
            require(isfinite(light.occlusion[k]));
    }
}

static void require_sound_transport(const Bake *bake)
{
    const Transport *t = &bake->transport;
    const AtlasSize atlas = transport_atlas(t);
    require(t->receivers[RECEIVER_PROBES].count == bake->probes.count);
    for (size_t i = 0; i < t->receivers[RECEIVER_SITES].count; i++)
        for (int k = 0; k < SITE_NEIGHBOURS; k++)
            require(max_size(t->sites[i].texel, t->sites[i].neighbours[k] & NEIGHBOUR_TEXEL) <
                    (size_t)atlas.width * atlas.height);
    for (int kind = 0; kind < RECEIVER_KINDS; kind++) {
        const GpuReceivers *r = &t->receivers[kind];
        for (size_t i = 0; i < (size_t)r->count * r->rays; i++)
            require(t->links[r->first_link + i] <= t->receivers[RECEIVER_SURFELS].count);
    }
}

static void read_bake(const char *path, const Scene *scene, Hash key)
{
    Bake bake = {.key = key};
    if (store_read(path, scene, &bake, &(Error){0})) {
        require_sound_unwrap(scene, &bake.unwrap);
        require_sound_probes(&bake.probes);
        if (scene->lighting.realtime_gi) {
            require_sound_unwrap(scene, &bake.transport.unwrap);
            require_sound_transport(&bake);
        }
    }
    bake_free(&bake);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static const char *path;
    static Scene scene;
    if (!path) {
        path = scratch_path("input.bake");
        scene = load(scratch_write_json("scene.json", "{'lighting': {'keys': [{'time': 0}]}, "
                                                      "'objects': [{'mesh': 'plane'}, "
                                                      "{'mesh': 'box', 'static': false}, "
                                                      "{'mesh': 'box'}, {'mesh': 'plane'}]}"));
    }
    Error err;
    Hash key = {0};
    Span parts[3] = {{data, size}};
    Hash checksum = {0};
    if (size >= HEADER_BYTES) {
        memcpy(&key, data + offsetof(ArchiveLabel, key), sizeof key);
        memcpy(&checksum.low, data + offsetof(ArchiveLabel, revision), sizeof(uint32_t));
        parts[0].size = sizeof(ArchiveLabel);
        parts[1] = (Span){&checksum, sizeof checksum};
        parts[2] = (Span){data + HEADER_BYTES, size - HEADER_BYTES};
        hash_bytes(&checksum, parts[2].data, parts[2].size);
    }
    require_ok(file_write(path, parts, COUNT_OF(parts), &err), err);
    for (int realtime_gi = 0; realtime_gi < 2; realtime_gi++) {
        scene.lighting.realtime_gi = realtime_gi;
        read_bake(path, &scene, key);
    }
    return 0;
}
