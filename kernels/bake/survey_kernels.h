/* Finds the surface under each texel, which texels are buried, and where walls part them. */
#pragma once

#include "bake/sheet.h"

/* Whether a bilinear lookup inside the triangle can read the texel. */
INLINE bool within_reach(__global const GpuPatch *patch, int2 at)
{
    const float2 a = FLOAT2(patch->edges[0]), b = FLOAT2(patch->edges[1]);
    const float2 p = convert_float2(at) + 0.5f - FLOAT2(patch->corner);
    const float area = cross2(a, b), side = area < 0.0f ? -1.0f : 1.0f;
#define CLEARS(edge, from)                                                                         \
    (side * cross2(edge, p - (from)) >= -0.998f * (absolute((edge).x) + absolute((edge).y)))
    return CLEARS(a, (float2)0.0f) && CLEARS(b - a, a) && CLEARS(-b, b);
#undef CLEARS
}

/* Runs twice: to find each site's least distance, and then the lowest triangle that is so near.
 * Minima do not depend on the order of work-items. */
__kernel void claim_sites(PASS_PARAMETERS, __global const GpuClaim *claims,
                          __global uint *distances, uint settle)
{
    const Pass pass = PASS_FROM_PARAMETERS;
    if (pass.idle)
        return;
    const GpuClaim claim = claims[pass.item];
    __global const GpuPatch *patch = &pass.world.patches[claim.triangle];
    for (uint i = 0; i < claim.width * claim.height; i++) {
        const int2 at = (int2)(claim.x + i % claim.width, claim.y + i / claim.width);
        if (!within_reach(patch, at))
            continue;
        for (uint site = 0; site < SITE_COUNT; site++) {
            const size_t index = (size_t)texel_index(&pass.sheet, at) * SITE_COUNT + site;
            const uint distance = as_uint(patch_distance(patch, site_point(at, site, 0.5f)));
            if (!settle)
                atomic_min(&distances[index], distance);
            else if (distance == distances[index])
                atomic_min(&pass.sheet.sites[index], claim.triangle);
        }
    }
}

/* Gaps lower than this many texels count as contact. */
#define CONTACT_HEIGHT 0.1f

/* In texels: a closed space no larger than this is a crevice. */
#define CREVICE_SIZE 2.5f

enum { QUICK_LOOK = 4, CLOSE_LOOK = 16 };

/* What the rays from a point have met. */
typedef struct {
    uint count, backs, fronts, low, escapes;
    bool many_backs; /* back faces that the camera would cull, facing different ways */
    float3 first_back;
    float distance;
} Surroundings;

INLINE void look_along(const World *world, Ray ray, float rise, float contact, Surroundings *seen)
{
    const Hit hit = trace_closest(world, ray);
    seen->count++;
    if (hit.spot.triangle == NO_TRIANGLE ||
        material_at(world, hit.spot)->alpha_mode != ALPHA_OPAQUE) {
        seen->escapes++;
        return;
    }
    seen->distance += hit.distance;
    seen->low += hit.distance * rise < contact;
    seen->fronts += !hit.back;
    if (!hit.back || has_front_twin(world, ray, hit))
        return;
    seen->backs++;
    if (material_at(world, hit.spot)->double_sided)
        return;
    const float3 face = FLOAT3(world->triangles[hit.spot.triangle].face_normal);
    if (inner(seen->first_back, seen->first_back) == 0.0f)
        seen->first_back = face;
    seen->many_backs |= inner(face, seen->first_back) < 0.999f;
}

/* TEXEL_BURIED where nearly all rays meet back faces, or something just above the surface. Half of
 * them are not enough: that is what a point beside a one-sided wall sees. Models are also full of
 * voids between their parts, which get TEXEL_IN_VOID. Stops after `least` rays if all looks open.
 */
NOT_INLINED uint concealment_at(const World *world, uint triangle, float u, float v, uint least)
{
    const Surface surface = surface_at(world, (Spot){triangle, (float2)(u, v)}, false);
    const Frame frame = frame_about(surface.face_normal);
    const float texel_size = world->patches[triangle].texel_size;
    Surroundings seen = {0};
    bool cramped = true;
    while (seen.count < CLOSE_LOOK && (seen.count < least || seen.backs > 0 || cramped)) {
        const float3 up = cosine_direction(sobol_point(seen.count, 1));
        look_along(world, (Ray){surface.position, frame_apply(frame, up), FAR}, up.z,
                   1.2f * CONTACT_HEIGHT * texel_size, &seen);
        cramped = seen.escapes == 0 && seen.distance < CREVICE_SIZE * texel_size * seen.count;
    }
    if (seen.low + 1 >= CLOSE_LOOK)
        return TEXEL_BURIED | TEXEL_COVERED;
    if (seen.backs >= 6 && seen.backs >= 3 * (seen.fronts + seen.escapes))
        return TEXEL_BURIED;
    return cramped || (seen.many_backs && seen.escapes <= 1) ? TEXEL_IN_VOID : 0;
}

INLINE uint concealment(const World *world, Spot spot, uint least)
{
    return concealment_at(world, spot.triangle, spot.uv.x, spot.uv.y, least);
}

/* Whether no other chart's surface stands between two nearby points of one chart. */
INLINE bool are_joined(const World *world, Spot a, Spot b)
{
    __global const GpuPatch *patch = &world->patches[a.triangle];
    const Surface from = surface_at(world, a, false), to = surface_at(world, b, false);
    const float height = CONTACT_HEIGHT * patch->texel_size;
    const Ray ray = ray_between(from.position + from.face_normal * height,
                                to.position + to.face_normal * height);
    return trace_transmittance(world, ray, (Passage){TRIANGLE_CUTOUT, patch->chart, false}) > 0.0f;
}

INLINE Spot centre_spot(const World *world, __global const uint *sites, int2 at)
{
    uint nearest = sites[0];
    float least = INFINITY;
    for (uint site = 0; site < SITE_COUNT; site++) {
        const float distance = patch_distance(&world->patches[sites[site]], texel_centre(at));
        nearest = distance < least ? sites[site] : nearest;
        least = lesser(distance, least);
    }
    return spot_near(world, nearest, texel_centre(at));
}

__kernel void anchor_texels(PASS_PARAMETERS)
{
    const Pass pass = PASS_FROM_PARAMETERS;
    if (pass.idle)
        return;
    const World *world = &pass.world;
    const int2 at = pass_texel(&pass);
    const uint index = texel_index(&pass.sheet, at);
    __global const uint *sites = pass.sheet.sites + (size_t)index * SITE_COUNT;
    if (max(max(sites[0], sites[1]), max(sites[2], sites[3])) == NO_TRIANGLE) {
        pass.sheet.texels[index] = (GpuTexel){NO_TRIANGLE, 0.0f, 0.0f, 0};
        return;
    }
    Spot anchor = centre_spot(world, sites, at);
    const Spot centre = anchor;
    uint flags = concealment(world, anchor, QUICK_LOOK);
    /* A hidden centre gives way to a site, or else to any point that reads the texel. */
    for (uint i = 0; i < 2 * SITE_COUNT && (flags & (TEXEL_BURIED | TEXEL_IN_VOID)); i++) {
        const uint site = i % SITE_COUNT;
        const float2 offset = site_point(at, site, 0.5f) - texel_centre(at);
        const Spot spot =
            spot_near(world, sites[site], texel_centre(at) + offset * (i == site ? 1.0f : 3.0f));
        if (!(flags & TEXEL_COVERED) && are_joined(world, centre, spot))
            continue;
        const uint there = concealment(world, spot, CLOSE_LOOK);
        if (!there || (there == TEXEL_IN_VOID && (flags & TEXEL_BURIED))) {
            anchor = spot;
            flags = TEXEL_MOVED | there;
        }
    }
    pass.sheet.texels[index] = (GpuTexel){anchor.triangle, anchor.uv.x, anchor.uv.y, flags};
}

__kernel void link_texels(PASS_PARAMETERS)
{
    const Pass pass = PASS_FROM_PARAMETERS;
    if (pass.idle)
        return;
    const World *world = &pass.world;
    const int2 at = pass_texel(&pass);
    const GpuTexel texel = texel_at(&pass.sheet, at);
    __global Links *links = &pass.sheet.links[texel_index(&pass.sheet, at)];
    links->moved = (texel.flags & TEXEL_MOVED) != 0;
    for (int axis = 0; axis < 2 && texel.triangle != NO_TRIANGLE; axis++) {
        const GpuTexel other = texel_at(&pass.sheet, at + (int2)(!axis, axis));
        if (other.triangle == NO_TRIANGLE ||
            world->patches[other.triangle].chart != world->patches[texel.triangle].chart)
            continue;
        const bool cut = ((texel.flags ^ other.flags) & TEXEL_COVERED) ||
                         !are_joined(world, anchor_of(texel), anchor_of(other));
        const float alike = saturate(inner(surface_at(world, anchor_of(texel), false).normal,
                                           surface_at(world, anchor_of(other), false).normal));
        links->cuts |= cut << axis;
        links->weight[axis] = cut ? 0 : (uchar)(1.5f + 254.0f * square(square(square(alike))));
    }
}

INLINE bool has_cut_nearby(const Sheet *sheet, int2 at)
{
    bool cut = false;
    for (int i = 0; i < 9; i++) {
        const int2 step = (int2)(i % 3 - 1, i / 3 - 1);
        if (on_sheet(sheet, at + step)) {
            __global const Links *links = &sheet->links[texel_index(sheet, at + step)];
            cut |= links->moved || (links->cuts & ((step.x < 1) | (step.y < 1) << 1));
        }
    }
    return cut;
}

__kernel void admit_sites(PASS_PARAMETERS)
{
    const Pass pass = PASS_FROM_PARAMETERS;
    if (pass.idle)
        return;
    const int2 at = pass_texel(&pass);
    const uint index = texel_index(&pass.sheet, at);
    const GpuTexel texel = pass.sheet.texels[index];
    if (texel.triangle == NO_TRIANGLE)
        return;
    uint flags = TEXEL_CLEAR | TEXEL_SITES;
    if (has_cut_nearby(&pass.sheet, at)) {
        flags = texel.flags & (TEXEL_BURIED | TEXEL_IN_VOID | TEXEL_MOVED)
                    ? 0
                    : concealment(&pass.world, anchor_of(texel), CLOSE_LOOK) & TEXEL_IN_VOID;
        for (uint site = 0; site < SITE_COUNT; site++) {
            const Spot spot = spot_near(&pass.world, pass.sheet.sites[index * SITE_COUNT + site],
                                        site_point(at, site, 0.5f));
            if (are_joined(&pass.world, anchor_of(texel), spot) &&
                ((texel.flags & (TEXEL_BURIED | TEXEL_IN_VOID)) ||
                 !(concealment(&pass.world, spot, 1) & TEXEL_BURIED)))
                flags |= 1u << site;
        }
    }
    pass.sheet.texels[index].flags = texel.flags | flags;
}
