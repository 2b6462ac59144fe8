#include "selftest/reference/baked.h"

#include "selftest/reference/formulas.h"

Vec2 atlas_uv(const Unwrap *unwrap, const Placement *placement, size_t triangle,
              const double weights[3])
{
    const Vec2 *corners = unwrap->layouts[placement->layout].corners + 3 * triangle;
    Vec2 uv = {placement->scale_offset.z, placement->scale_offset.w};
    for (int i = 0; i < 3; i++) {
        uv.x += weights[i] * corners[i].x * placement->scale_offset.x;
        uv.y += weights[i] * corners[i].y * placement->scale_offset.y;
    }
    return uv;
}

Vec3 probe_light_towards(const ProbeLight *light, Vec3 normal)
{
    float color[3];
    for (int c = 0; c < 3; c++) {
        float coefficients[SH_COEFFICIENT_COUNT];
        for (int i = 0; i < SH_COEFFICIENT_COUNT; i++)
            coefficients[i] = vec3_axis(light->sh[i], c);
        color[c] = fmax(formula_harmonics(coefficients, triple_of(normal)), 0);
    }
    return vec3_load(color);
}
