#include "selftest/lighting_cases.h"

#include "base/memory.h"
#include "base/random.h"
#include "selftest/reference/formulas.h"

#include <string.h>

enum { BRDF_SMOOTHNESS_COLUMN = 7, MAX_RANGES = 10 };

/* How `columns` neighbouring inputs are drawn. */
typedef struct {
    enum { DRAW_BETWEEN, DRAW_WHOLE, DRAW_DIRECTION } kind;
    int columns;
    float low, high;
} Range;

typedef struct {
    const char *kernel;
    void (*expect)(const float *in, int variant, float *out);
    Range ranges[MAX_RANGES];
} Case;

static Triple triple(const float *values) { return (Triple){values[0], values[1], values[2]}; }
static float largest(const float *rgb) { return vec3_largest(vec3_load(rgb)); }

static void expect_fade_builtin(const float *in, int variant, float *out)
{
    (void)variant;
    const double distance = formula_fade_distance(triple(in), in[3], triple(in + 4), in[7]);
    out[0] = distance;
    out[1] = formula_fade(distance, in[8], in[9]);
}

static void expect_fade_urp(const float *in, int variant, float *out)
{
    (void)variant;
    double scale, bias;
    formula_urp_fade_ramp(in[6], in[7], &scale, &bias);
    out[0] = scale;
    out[1] = bias;
    out[2] = formula_fade(pow(formula_distance(triple(in), triple(in + 3)), 2), scale, bias);
}

static void expect_channel(const float *in, int variant, float *out)
{
    (void)variant;
    out[0] = formula_channel(in, (int)in[4], PROFILE_BUILTIN2018);
    out[1] = formula_channel(in, (int)in[4], PROFILE_URP);
}

static void expect_mix(const float *in, int variant, float *out)
{
    const Profile profiles[] = {PROFILE_TUTORIAL, PROFILE_BUILTIN56, PROFILE_BUILTIN2018,
                                PROFILE_URP};
    for (size_t i = 0; i < COUNT_OF(profiles); i++)
        out[i] = in[1] != 0 ? formula_mix(variant, profiles[i], in[2], in[3], in[4])
                            : formula_mix_without_map(variant, profiles[i], in[3], in[0] != 0);
}

static void expect_subtractive(const float *in, int variant, float *out)
{
    (void)variant;
    const double cosine = fmin(fmax(formula_dot(triple(in + 3), triple(in + 6)), 0), 1);
    for (int c = 0; c < 3; c++)
        out[c] = out[3 + c] =
            formula_subtractive(in[c], in[9 + c] * cosine, in[15], in[12 + c], in[16]);
}

static void expect_attenuation(const float *in, int variant, float *out)
{
    (void)variant;
    out[0] = formula_falloff(CURVE_URP, in[0], in[1]);
    out[1] = formula_cone(in[2], in[3], in[4]);
}

static SurfaceChannel material_channel(const float *in, int c, Profile profile)
{
    return in[0] != 0 ? formula_specular(in[1 + c], in[5 + c], largest(in + 5), in[8], profile)
                      : formula_metallic(in[1 + c], in[4], in[8]);
}

static void expect_material(const float *in, int variant, float *out)
{
    (void)variant;
    for (int c = 0; c < 3; c++) {
        const SurfaceChannel surface = material_channel(in, c, PROFILE_BUILTIN2018);
        out[c] = surface.diffuse;
        out[3 + c] = surface.specular;
        out[6] = surface.one_minus_reflectivity;
        out[7 + c] = formula_bake_albedo(surface);
        out[10 + c] = material_channel(in, c, PROFILE_URP).diffuse;
    }
}

static void expect_brdf(const float *in, int variant, float *out)
{
    (void)variant;
    for (int c = 0; c < 3; c++) {
        const SurfaceChannel surface = {in[c], in[3 + c], in[6], in[7], largest(in + 3) > 0};
        const IncidentChannel light = {triple(in + 8), triple(in + 11), triple(in + 14),
                                       in[17 + c],     in[20 + c],      in[23 + c]};
        out[c] = formula_brdf(PROFILE_BUILTIN56, surface, light);
        out[3 + c] = formula_brdf(PROFILE_BUILTIN2018, surface, light);
        out[6 + c] = formula_brdf(PROFILE_URP, surface, light);
    }
}

static void expect_lightmap(const float *in, int variant, float *out)
{
    (void)variant;
    for (int c = 0; c < 3; c++) {
        out[c] = formula_lightmap((int)in[0], PROFILE_BUILTIN2018, in[1 + c], in[4]);
        out[3 + c] = formula_lightmap((int)in[0], PROFILE_URP, in[1 + c], in[4]);
    }
}

static void expect_directional(const float *in, int variant, float *out)
{
    (void)variant;
    for (int c = 0; c < 3; c++)
        out[c] = formula_directional(in[c], triple(in + 3), in[6], triple(in + 7));
}

static void expect_harmonics(const float *in, int variant, float *out)
{
    (void)variant;
    for (int c = 0; c < 3; c++) {
        out[c] = formula_harmonics(in + 3 + 9 * c, triple(in));
        out[3 + c] = fmaxf(out[c], 0);
    }
}

/* clang-format off */
#define BETWEEN(columns, low, high) {DRAW_BETWEEN, columns, low, high}
#define WHOLE(columns, low, high) {DRAW_WHOLE, columns, low, high}
#define DIRECTION {DRAW_DIRECTION, 3, 0, 0}
/* clang-format on */

/* The ranges keep clear of inputs that single precision cannot resolve, such as a cone whose two
 * angles nearly meet. */
static const Case CASES[] = {
    {"eval_shadow_fade_builtin",
     expect_fade_builtin,
     {BETWEEN(3, -20, 20), BETWEEN(1, 0, 40), BETWEEN(3, -5, 5), WHOLE(1, 0, 1),
      BETWEEN(1, 0.1f, 0.25f), BETWEEN(1, -4, -2)}},
    {"eval_shadow_fade_urp",
     expect_fade_urp,
     {BETWEEN(3, -20, 20), BETWEEN(3, -5, 5), BETWEEN(1, 10, 50), BETWEEN(1, 0.05f, 1)}},
    {"eval_channel_select", expect_channel, {BETWEEN(4, -0.25f, 1.25f), WHOLE(1, -1, 3)}},
    {"eval_mix", expect_mix, {WHOLE(2, 0, 1), BETWEEN(3, 0, 1)}},
    {"eval_subtractive",
     expect_subtractive,
     {BETWEEN(3, 0, 3), DIRECTION, DIRECTION, BETWEEN(3, 0, 3), BETWEEN(5, 0, 1)}},
    {"eval_attenuation_urp",
     expect_attenuation,
     {BETWEEN(1, 0.5f, 20), BETWEEN(1, 1, 40), BETWEEN(1, 0, 1), BETWEEN(1, 60, 179),
      BETWEEN(1, 0, 50)}},
    {"eval_material_setup", expect_material, {WHOLE(1, 0, 1), BETWEEN(8, 0, 1)}},
    {"eval_brdf",
     expect_brdf,
     {BETWEEN(8, 0, 1), DIRECTION, DIRECTION, DIRECTION, BETWEEN(3, 0, 3), BETWEEN(6, 0, 1)}},
    {"eval_lightmap_decode", expect_lightmap, {WHOLE(1, 0, 2), BETWEEN(4, 0, 1)}},
    {"eval_lightmap_directional",
     expect_directional,
     {BETWEEN(3, 0, 4), BETWEEN(3, 0, 1), BETWEEN(1, 0.1f, 1), DIRECTION}},
    {"eval_sh", expect_harmonics, {DIRECTION, BETWEEN(27, -1, 1)}},
};

static const Case *case_of(const EvalFunction *function, Error *err)
{
    for (size_t i = 0; i < COUNT_OF(CASES); i++)
        if (strcmp(CASES[i].kernel, function->kernel.name) == 0)
            return &CASES[i];
    error_set(err, "%s has no reference formula", function->name);
    return NULL;
}

static void draw_range(const Range *range, uint64_t *seed, float *values)
{
    if (range->kind == DRAW_DIRECTION) {
        vec3_store(random_unit_vector(seed), values);
        return;
    }
    const float low = range->low, high = range->high, overshoot = (high - low) / 16;
    for (int i = 0; i < range->columns; i++) {
        const float value = range->kind == DRAW_WHOLE
                                ? floorf(random_between(seed, low, high + 1))
                                : random_between(seed, low - overshoot, high + overshoot);
        values[i] = clamp_float(value, low, high);
    }
}

bool cases_draw(const EvalFunction *function, size_t rows, uint64_t seed, Table *inputs, Error *err)
{
    const Case *spec = case_of(function, err);
    if (!spec || !table_create(rows, column_count(function->inputs), inputs, err))
        return false;
    for (size_t row = 0; row < rows; row++) {
        float *values = table_row(inputs, row);
        for (size_t i = 0; i < MAX_RANGES && spec->ranges[i].columns; i++) {
            draw_range(&spec->ranges[i], &seed, values);
            values += spec->ranges[i].columns;
        }
    }
    return true;
}

bool cases_expect(const EvalFunction *function, const Table *inputs, Table *expected, Error *err)
{
    const Case *spec = case_of(function, err);
    if (!spec || !table_create(inputs->row_count, column_count(function->outputs), expected, err))
        return false;
    for (size_t row = 0; row < inputs->row_count; row++)
        spec->expect(table_row(inputs, row), function->kernel.variant, table_row(expected, row));
    return true;
}

WorstError cases_compare(const EvalFunction *function, const Table *inputs, const Table *outputs,
                         const Table *expected)
{
    const bool is_brdf = strcmp(function->name, "brdf") == 0;
    WorstError worst = {0};
    for (size_t row = 0; row < outputs->row_count; row++) {
        const bool is_glossy = is_brdf && table_row(inputs, row)[BRDF_SMOOTHNESS_COLUMN] > 0.7;
        for (size_t column = 0; column < outputs->column_count; column++) {
            const double got = table_row(outputs, row)[column];
            const double want = table_row(expected, row)[column];
            const double tolerance = 2e-5 + (is_glossy ? 1e-2 : 1e-4) * fabs(want);
            const double share = fabs(got - want) / tolerance;
            if (!(share <= worst.share) || row + column == 0)
                worst = (WorstError){
                    isnan(share) ? INFINITY : share, row, column, got, want, tolerance};
        }
    }
    return worst;
}

bool cases_check(Device *device, const EvalFunction *function, size_t rows, uint64_t seed,
                 WorstError *worst, Error *err)
{
    Table inputs = {0}, outputs = {0}, expected = {0};
    const bool ok = cases_draw(function, rows, seed, &inputs, err) &&
                    cases_expect(function, &inputs, &expected, err) &&
                    eval_run(device, function, &inputs, &outputs, err);
    if (ok)
        *worst = cases_compare(function, &inputs, &outputs, &expected);
    table_free(&inputs);
    table_free(&outputs);
    table_free(&expected);
    return ok;
}
