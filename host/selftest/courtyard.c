#include "selftest/courtyard.h"

#include "base/color.h"
#include "base/memory.h"
#include "base/random.h"
#include "selftest/reference/surface.h"

enum { IMAGE_PAINT, IMAGE_BUMPS, IMAGE_HOLES };

static void make_patterns(Courtyard *yard)
{
    uint64_t seed = 5;
    for (size_t i = 0; i < PATTERN_VALUES; i++) {
        const size_t channel = i % 4, texel = i / 4;
        yard->storage.paint[i] = (uint8_t)random_between(&seed, 150, 256);
        yard->storage.bumps[i] = channel < 2 ? (uint8_t)random_between(&seed, 100, 156) : 250;
        yard->storage.holes[i] = channel == 3 && texel % 2 ? 0 : 230;
        yard->storage.mask[i] = unorm8_from_float(random_between(&seed, 0.2f, 1.3f));
        yard->storage.direction[i] = (uint8_t)random_between(&seed, 130, 200);
        yard->storage.light[i] = half_from_float(random_between(&seed, 0.17f, 0.25f) *
                                                 (channel == 3 ? 1 : random_between(&seed, 1, 4)));
    }
    yard->storage.images[IMAGE_PAINT].bytes =
        (Image){PATTERN_SIDE, PATTERN_SIDE, yard->storage.paint};
    yard->storage.images[IMAGE_BUMPS].bytes =
        (Image){PATTERN_SIDE, PATTERN_SIDE, yard->storage.bumps};
    yard->storage.images[IMAGE_HOLES].bytes =
        (Image){PATTERN_SIDE, PATTERN_SIDE, yard->storage.holes};
    yard->scene->images = yard->storage.images;
    yard->scene->image_count = COUNT_OF(yard->storage.images);
}

static void place_shapes(Diorama *d)
{
    diorama_place(d, SHAPE_PLANE, (Vec3){0}, (Vec3){0}, (Vec3){7, 1, 4});
    diorama_place(d, SHAPE_PLANE, (Vec3){-1, 0.8f, -2}, (Vec3){90, 0, 0}, (Vec3){4, 1, 1.6f});
    diorama_place(d, SHAPE_BOX, (Vec3){1.4f, 1.4f, -0.4f}, (Vec3){0, 25, 0},
                  (Vec3){1.7f, 0.4f, 1.5f});
    diorama_place(d, SHAPE_PLANE, (Vec3){-2.1f, 0.7f, 0.6f}, (Vec3){50, 10, 0}, vec3_splat(1.3f));
    d->instances[COURTYARD_BOX].is_static = d->instances[COURTYARD_LATTICE].is_static = false;
    /* These two would fill the shadow maps, which is slow on a simulator. */
    d->instances[COURTYARD_FLOOR].cast_shadows = d->instances[COURTYARD_LATTICE].cast_shadows =
        false;

    Material *floor = &d->materials[COURTYARD_FLOOR], *wall = &d->materials[COURTYARD_WALL];
    Material *box = &d->materials[COURTYARD_BOX], *lattice = &d->materials[COURTYARD_LATTICE];
    for (int kind = 0; kind < MAP_COUNT; kind++)
        floor->maps[kind].image = kind == MAP_NORMAL ? IMAGE_BUMPS : IMAGE_PAINT;
    floor->metallic = floor->smoothness = 0.2f;
    floor->emission = (Vec3){0.05f, 0, 0.02f};
    wall->specular_workflow = true;
    wall->specular = (Vec3){0.3f, 0.2f, 0.1f};
    box->albedo = (Vec3){0.9f, 0.5f, 0.3f};
    box->metallic = 0.5f;
    lattice->alpha_mode = ALPHA_MASK;
    lattice->maps[MAP_ALBEDO].image = IMAGE_HOLES;
    lattice->maps[MAP_ALBEDO].nearest = true;
}

/* The floor has the bake's own kind of lightmap, and the wall one made elsewhere. */
static void make_lightmaps(Courtyard *yard)
{
    const Mesh *plane = &yard->diorama->meshes[SHAPE_PLANE];
    for (size_t i = 0; i < COUNT_OF(yard->storage.corners); i++)
        yard->storage.corners[i] = plane->uvs[0][plane->indices[i]];
    yard->storage.layout =
        (UvLayout){SHAPE_PLANE, 2, 1, yard->storage.corners, yard->storage.charts};
    for (size_t i = 0; i < DIORAMA_ROOM; i++)
        yard->storage.placements[i] =
            (Placement){i == COURTYARD_FLOOR ? 0 : -1, 0, {0.7f, 0.8f, 0.2f, 0.1f}};
    yard->storage.atlas_size = (AtlasSize){PATTERN_SIDE, PATTERN_SIDE};
    yard->bake.unwrap = (Unwrap){.layouts = &yard->storage.layout,
                                 .placements = yard->storage.placements,
                                 .atlases = &yard->storage.atlas_size,
                                 .layout_count = 1,
                                 .atlas_count = 1};
    Lightmap *baked = &yard->storage.baked_atlas, *imported = &yard->storage.imported_atlas;
    *baked = *imported = (Lightmap){.width = PATTERN_SIDE,
                                    .height = PATTERN_SIDE,
                                    .color = yard->storage.light,
                                    .masks = {yard->storage.mask, yard->storage.direction}};
    imported->encoding = LIGHTMAP_RGBM;
    imported->direction = yard->storage.direction;
    yard->bake.lightmaps = baked;
    yard->scene->lightmaps = imported;
    yard->scene->lightmap_count = 1;
    yard->scene->instances[COURTYARD_WALL].lightmap = 0;
    yard->scene->instances[COURTYARD_WALL].lightmap_scale_offset = (Vec4){1, 1, 0, 0};
}

/* One cell round all that moves. Resampling it on a finer grid changes nothing. */
static void make_probes(Courtyard *yard)
{
    const Bounds cell = {{-3, 0.1f, -1.6f}, {3, 2, 1.6f}};
    ProbeSet *set = &yard->bake.probes;
    *set = (ProbeSet){yard->storage.probes, CORNER_PROBES, .spacing = 6, .grid.size = {2, 2, 2}};
    for (int axis = 0; axis < 3; axis++) {
        set->grid.planes[axis] = yard->storage.probe_planes[axis];
        set->grid.planes[axis][0] = vec3_axis(cell.min, axis);
        set->grid.planes[axis][1] = vec3_axis(cell.max, axis);
    }
    uint64_t seed = 6;
    for (int i = 0; i < CORNER_PROBES; i++) {
        Probe *probe = &set->probes[i];
        probe->position = (Vec3){set->grid.planes[0][i & 1], set->grid.planes[1][i >> 1 & 1],
                                 set->grid.planes[2][i >> 2]};
        for (int k = 0; k < SH_COEFFICIENT_COUNT; k++)
            probe->light.sh[k] =
                vec3_add_scaled(vec3_splat(k ? 0 : 0.4f), random_unit_vector(&seed), 0.06f);
        for (int channel = 0; channel < MOST_MASK_CHANNELS; channel++)
            probe->light.occlusion[channel] = random_between(&seed, 0.3f, 1);
        for (int side = 0; side < 6; side++)
            probe->reach[side / 2][side % 2] = 100;
    }
}

bool courtyard_create(Courtyard *yard, Error *err)
{
    *yard = (Courtyard){.diorama = diorama_create(err)};
    if (!yard->diorama)
        return false;
    Scene *scene = yard->scene = &yard->diorama->scene;
    scene->camera.position = (Vec3){0.3f, 4, 4};
    scene->camera.target = (Vec3){0, 0.4f, -0.2f};
    scene->camera.fov = 40;
    scene->lighting.ambient = (Vec3){0.4f, 0.5f, 0.7f};
    scene->lighting.reflections = REFLECTIONS_OCCLUDED;
    scene->lighting.shadow_distance = 7.5f;
    scene->lighting.shadow_cascades = 2;
    scene->lighting.shadow_resolution = 96;
    diorama_light(yard->diorama, LIGHT_DIRECTIONAL, LIGHT_MIXED, (Vec3){0}, (Vec3){-0.7f, -1, 0.8f},
                  (Vec3){1, 0.9f, 0.7f})
        ->shadow_strength = 0.9f;
    make_patterns(yard);
    place_shapes(yard->diorama);
    make_lightmaps(yard);
    make_probes(yard);
    return true;
}

void courtyard_free(Courtyard *yard)
{
    renderer_free(yard->renderer);
    free(yard->frame.rgb);
    diorama_free(yard->diorama);
}

bool courtyard_draw(Device *device, Courtyard *yard, RenderOptions options, Error *err)
{
    options.width = COURTYARD_WIDTH;
    options.height = COURTYARD_HEIGHT;
    yard->bake.roles = yard->storage.roles;
    yard->bake.unwrap.placement_count = yard->scene->instance_count;
    return light_plan(yard->scene, NULL, yard->bake.roles, err) &&
           renderer_create(device, yard->scene, &yard->bake, &options, &yard->renderer, err) &&
           renderer_draw(yard->renderer, 0, &(StageTimes){0}, err) &&
           renderer_read_linear(yard->renderer, &yard->frame, err);
}

static Ray ray_near(const Courtyard *yard, size_t pixel, Vec2 offset)
{
    const size_t column = pixel % COURTYARD_WIDTH, row = pixel / COURTYARD_WIDTH;
    return ray_of_pixel(&yard->scene->camera, COURTYARD_WIDTH, COURTYARD_HEIGHT,
                        (float)column + 0.5f + offset.x, (float)row + 0.5f + offset.y);
}

/* Down to the first surface that is not blended. */
static bool meet_the_same(const Scene *scene, Ray first, Ray second)
{
    const Hit a = surface_hit(scene, first), b = surface_hit(scene, second);
    if (!hits_same_triangle(a, b) || !a.instance ||
        scene->materials[a.instance->material].alpha_mode != ALPHA_BLEND)
        return hits_same_triangle(a, b);
    first.near = (float)a.distance + 1e-5f;
    second.near = (float)b.distance + 1e-5f;
    return meet_the_same(scene, first, second);
}

bool courtyard_sample_ray(const Courtyard *yard, size_t pixel, Vec2 offset, Ray *ray)
{
    *ray = ray_near(yard, pixel, offset);
    for (size_t i = 0; i < COUNT_OF(PIXEL_JITTERS); i++) {
        const Vec2 aside = {offset.x + PIXEL_JITTERS[i].x, offset.y + PIXEL_JITTERS[i].y};
        if (!meet_the_same(yard->scene, *ray, ray_near(yard, pixel, aside)))
            return false;
    }
    return true;
}

bool courtyard_ray(const Courtyard *yard, size_t pixel, Ray *ray)
{
    return courtyard_sample_ray(yard, pixel, (Vec2){0, 0}, ray);
}
