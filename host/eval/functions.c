/* The lighting functions and their columns, in the order of kernels/eval/lighting.cl. */
#include "common/enums.h"
#include "eval/eval.h"

/* clang-format off */
#define ONE(name) {name, COLUMN_NUMBER}
#define FLAG(name) {name, COLUMN_FLAG}
#define CHANNEL(name) {name, COLUMN_CHANNEL}
#define ENCODING(name) {name, COLUMN_ENCODING}
#define XYZ(name) ONE(name "_x"), ONE(name "_y"), ONE(name "_z")
#define RGB(name) ONE(name "_r"), ONE(name "_g"), ONE(name "_b")
#define RGBA(name) RGB(name), ONE(name "_a")
#define NINE(name) ONE(name "0"), ONE(name "1"), ONE(name "2"), ONE(name "3"), ONE(name "4"), \
    ONE(name "5"), ONE(name "6"), ONE(name "7"), ONE(name "8")
#define COLUMNS(...) (const Column[]){__VA_ARGS__, {0}}
#define KERNEL(name, variant) {{.file = "eval/lighting.cl"}, name, variant, {0}}
/* clang-format on */

static const Column MIX_INPUTS[] = {
    FLAG("lightmapped"), FLAG("has_shadow_map"), ONE("realtime"), ONE("baked"), ONE("fade"), {0}};
static const Column MIX_OUTPUTS[] = {
    ONE("out_tutorial"), ONE("out_builtin56"), ONE("out_builtin2018"), ONE("out_urp"), {0}};

const EvalFunction EVAL_FUNCTIONS[EVAL_FUNCTION_COUNT] = {
    {"shadow_fade_builtin", "The built-in pipeline's shadow fade",
     KERNEL("eval_shadow_fade_builtin", 0),
     COLUMNS(XYZ("pos"), ONE("view_z"), XYZ("centre"), ONE("sphere"), ONE("scale"), ONE("bias")),
     COLUMNS(ONE("out_distance"), ONE("out_fade"))},
    {"shadow_fade_urp", "URP's shadow fade", KERNEL("eval_shadow_fade_urp", 0),
     COLUMNS(XYZ("pos"), XYZ("cam"), ONE("shadow_distance"), ONE("border")),
     COLUMNS(ONE("out_scale"), ONE("out_bias"), ONE("out_fade"))},
    {"channel_select", "A light's baked visibility, from a shadowmask texel",
     KERNEL("eval_channel_select", 0), COLUMNS(RGBA("mask"), CHANNEL("channel")),
     COLUMNS(ONE("out_builtin"), ONE("out_urp"))},
    {"mix_baked_indirect", "Shadow mixing in Baked Indirect",
     KERNEL("eval_mix", MODE_BAKED_INDIRECT), MIX_INPUTS, MIX_OUTPUTS},
    {"mix_shadowmask", "Shadow mixing in Shadowmask", KERNEL("eval_mix", MODE_SHADOWMASK),
     MIX_INPUTS, MIX_OUTPUTS},
    {"mix_distance_shadowmask", "Shadow mixing in Distance Shadowmask",
     KERNEL("eval_mix", MODE_DISTANCE_SHADOWMASK), MIX_INPUTS, MIX_OUTPUTS},
    {"mix_subtractive", "Shadow mixing in Subtractive", KERNEL("eval_mix", MODE_SUBTRACTIVE),
     MIX_INPUTS, MIX_OUTPUTS},
    {"subtractive", "A lightmap under a dynamic object's shadow", KERNEL("eval_subtractive", 0),
     COLUMNS(RGB("lightmap"), XYZ("normal"), XYZ("light_dir"), RGB("light"), RGB("shadow_colour"),
             ONE("atten"), ONE("strength")),
     COLUMNS(RGB("out_builtin"), RGB("out_urp"))},
    {"attenuation_urp", "URP's distance and spot cone falloff", KERNEL("eval_attenuation_urp", 0),
     COLUMNS(ONE("distance"), ONE("range"), ONE("cos_angle"), ONE("outer_deg"), ONE("inner_deg")),
     COLUMNS(ONE("out_distance"), ONE("out_spot"))},
    {"material_setup", "Diffuse and specular colour from a material",
     KERNEL("eval_material_setup", 0),
     COLUMNS(FLAG("specular_workflow"), RGB("albedo"), ONE("metallic"), RGB("specular"),
             ONE("smoothness")),
     COLUMNS(RGB("out_diffuse"), RGB("out_specular"), ONE("out_one_minus_reflectivity"),
             RGB("out_bake_albedo"), RGB("out_urp_diffuse"))},
    {"brdf", "The Standard and Lit BRDFs, with indirect light", KERNEL("eval_brdf", 0),
     COLUMNS(RGB("diffuse"), RGB("specular"), ONE("one_minus_reflectivity"), ONE("smoothness"),
             XYZ("normal"), XYZ("view"), XYZ("light_dir"), RGB("light"), RGB("gi_diffuse"),
             RGB("gi_specular")),
     COLUMNS(RGB("out_builtin56"), RGB("out_builtin2018"), RGB("out_urp"))},
    {"lightmap_decode", "A lightmap texel in hdr, rgbm or dldr encoding",
     KERNEL("eval_lightmap_decode", 0), COLUMNS(ENCODING("encoding"), RGBA("texel")),
     COLUMNS(RGB("out_builtin"), RGB("out_urp"))},
    {"lightmap_directional", "A directional lightmap at a shading normal",
     KERNEL("eval_lightmap_directional", 0), COLUMNS(RGB("colour"), RGBA("dir"), XYZ("normal")),
     COLUMNS(RGB("out"))},
    {"sh_eval", "A probe's harmonics at a normal", KERNEL("eval_sh", 0),
     COLUMNS(XYZ("normal"), NINE("r"), NINE("g"), NINE("b")),
     COLUMNS(RGB("out_raw"), RGB("out_clamped"))},
};
