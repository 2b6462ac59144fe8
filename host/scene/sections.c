/* Every key of the scene file. field_rows.h explains a row. `make schema` after a change. */
#include "scene/sections.h"

#include "scene/field_rows.h"

const char *const MIXED_MODE_NAMES[] = {"baked_indirect", "shadowmask", "distance_shadowmask",
                                        "subtractive", NULL};
const char *const PROFILE_NAMES[] = {"builtin2018", "builtin56", "tutorial", "urp", NULL};
const char *const LIGHT_TYPE_NAMES[] = {"directional", "point", "spot", "area", NULL};
const char *const LIGHT_MODE_NAMES[] = {"realtime", "mixed", "baked", NULL};
const char *const LIGHTMAP_ENCODING_NAMES[] = {"hdr", "rgbm", "dldr", NULL};
const char *const MASK_NAMES[] = {MASK_NAME_LIST};

unsigned key_field_bit(const Field *field)
{
    const size_t first = offsetof(Key, values);
    return field->offset < first ? 0 : 1u << (field->offset - first) / sizeof(Vec3);
}

// clang-format off
#define FOV NUMBERS(0.001, 179)
#define UP COORDINATES, .is_direction = true
#define SHADOW_MAP_SIDE WHOLE(16, MAX_IMAGE_SIDE)
#define DENSITY NUMBERS(JSON_ABOVE_ZERO, 1e6)
#define WRAP ONE_OF("repeat", "clamp", "mirror")

#define TIME {"time", "Seconds; list keys by rising time", IN(Key, time), COORDINATES, REQUIRED}
#define KEYS(Record, member, of) "keys", "Key frames, which act at run time only", \
    IN(Record, member), NESTED(TYPE_KEYS, of)

static const Field CAMERA_KEY[] = {
    TIME,
    {"position", IN(Key, values[KEY_POSITION]), POSITION},
    {"target", IN(Key, values[KEY_TARGET]), POSITION},
    {"up", IN(Key, values[KEY_UP]), UP},
    {"fov", IN(Key, values[KEY_FOV].x), FOV},
};
static const Section CAMERA_KEY_SECTION = {"camera_key", ROWS(CAMERA_KEY)};

static const Field CAMERA[] = {
    {"name", TEXT},
    {"position", "By default, where the scene is seen whole",
     IN(Camera, position), POSITION, DEFAULT(0, 0, 1), VARIES, V1(NEVER)},
    {"target", "The point looked at", IN(Camera, target), POSITION, VARIES, V1(NEVER)},
    {"up", "Not zero", IN(Camera, up), UP, DEFAULT(0, 1, 0), V1(NEVER)},
    {"fov", "Vertical, in degrees", IN(Camera, fov), FOV, DEFAULT(60), V1(NEVER)},
    {"orthographic_size", "Half the view's height; 0 for perspective",
     IN(Camera, orthographic_size), LENGTH, V1(NEVER)},
    {"near", "The near plane", IN(Camera, near), POSITIVE, V1(NEVER)},
    {"far", "The far plane, beyond the near one",
     IN(Camera, far), POSITIVE, DEFAULT(INFINITY), V1(NEVER)},
    {"exposure", "Stops, or auto",
     IN(Camera, exposure), NUMBERS(-MAX_EXPOSURE_STOPS, MAX_EXPOSURE_STOPS),
     .companion = offsetof(Camera, auto_exposure), V1(NEVER)},
    {"tone_map", "For 8-bit output", IN(Camera, tone_map), ONE_OF("filmic", "none"), V1(NEVER)},
    {KEYS(Camera, track, CAMERA_KEY_SECTION), V1(NEVER)},
};
const Section CAMERA_SECTION = {"camera", ROWS_BUT_FIRST(CAMERA)};
const Section NAMED_CAMERA_SECTION = {"named_camera", ROWS(CAMERA)};

static const Field SKY[] = {
    {"image", "The path of an equirectangular image",
     IN(Sky, image), IMAGE(DECODE_RADIANCE), V1(ALWAYS)},
    {"intensity", "Multiplies the sky",
     IN(Sky, intensity), BRIGHTNESS, DEFAULT(1), V1(IF_SKY_BAKED)},
    {"rotation", "Degrees about +Y", IN(Sky, rotation), COORDINATES, V1(ALWAYS)},
    {"type", "By default, the one whose keys are given",
     IN(Sky, type), ONE_OF("image", "gradient", "procedural"), VARIES, BAKES(ALWAYS)},
    /* The gradient's defaults are Unity's, made linear. */
    {"sky_color", "Of a gradient, straight up",
     IN(Sky, sky_color), RADIANCE, DEFAULT(0.037, 0.0421, 0.0546), BAKES(ALWAYS)},
    {"equator_color", "Of a gradient, at the horizon",
     IN(Sky, equator_color), RADIANCE, DEFAULT(0.0123, 0.0143, 0.0159), BAKES(ALWAYS)},
    {"ground_color", "Of a gradient, straight down; of a procedural sky, under a high sun",
     IN(Sky, ground_color), RADIANCE, DEFAULT(0.0037, 0.0033, 0.0027), VARIES,
     BAKES(ALWAYS)},
    {"tint", "Of a procedural sky: multiplies how much of each colour the air scatters",
     IN(Sky, tint), NUMBERS(0, 10), .takes_one = true, DEFAULT(1, 1, 1), BAKES(ALWAYS)},
    {"atmosphere", "Of a procedural sky: the air's thickness",
     IN(Sky, atmosphere), NUMBERS(0, 5), DEFAULT(1), BAKES(ALWAYS)},
    {"sun_direction", "Of a procedural sky; zero for the main light's direction",
     IN(Sky, sun_direction), COORDINATES, BAKES(ALWAYS)},
};
const Section SKY_SECTION = {"sky", ROWS(SKY), .takes_path = true};

static const Field FOG[] = {
    {"mode", "By default linear with start or end, else exponential_squared", IN(Fog, mode),
     ONE_OF("none", "linear", "exponential", "exponential_squared"), VARIES, V1(NEVER)},
    {"color", IN(Fog, color), RADIANCE, DEFAULT(0.214, 0.214, 0.214), V1(NEVER)},
    {"density", "Of exponential fog", IN(Fog, density), LENGTH, DEFAULT(0.01), V1(NEVER)},
    {"start", "Of linear fog", IN(Fog, start), COORDINATES, V1(NEVER)},
    {"end", "Of linear fog, beyond its start", IN(Fog, end), LENGTH, DEFAULT(300), V1(NEVER)},
};
static const Section FOG_SECTION = {"fog", ROWS(FOG)};

static const Field LIGHTING_KEY[] = {
    TIME,
    {"ambient", "Of a uniform sky", IN(Key, values[KEY_AMBIENT]), RADIANCE},
    {"sky_intensity", "Of a sky image", IN(Key, values[KEY_SKY_INTENSITY].x), BRIGHTNESS},
};
static const Section LIGHTING_KEY_SECTION = {"lighting_key", ROWS(LIGHTING_KEY)};

static const Field LIGHTING[] = {
    {"mode", "The mixed lighting mode",
     IN(Lighting, mode), CHOICE(MIXED_MODE_NAMES), DEFAULT(MODE_SHADOWMASK), V1(ALWAYS)},
    {"profile", "Whose formulas to use",
     IN(Lighting, profile), CHOICE(PROFILE_NAMES), V1_BY_EFFECT(ALWAYS)},
    {"brdf", "With lambert, nothing is specular",
     IN(Lighting, brdf), ONE_OF("standard", "lambert"), V1(ALWAYS)},
    {"ambient", "A uniform sky, which is also the background",
     IN(Lighting, ambient), RADIANCE, V1(IF_AMBIENT_BAKED)},
    {"sky", "An image, a gradient or a procedural sky; replaces ambient",
     IN(Lighting, sky), NESTED(TYPE_SECTION, SKY_SECTION), V1(ALWAYS)},
    {"reflections", "What surfaces mirror",
     IN(Lighting, reflections), ONE_OF("occluded", "sky", "none", "probes", "traced"),
     DEFAULT(REFLECTIONS_PROBES), V1(NEVER)},
    {"main_light", "A directional light's name; by default the brightest",
     IN(Lighting, main_light), .type = TYPE_LIGHT, DEFAULT(-1), BAKES(NEVER)},
    {"fog", IN(Lighting, fog), NESTED(TYPE_SECTION, FOG_SECTION), V1(NEVER)},
    {"light_buffer", "The light buffer's encoding",
     IN(Lighting, light_buffer), ONE_OF("hdr", "ldr"), V1(NEVER)},
    {"probe_lookup", "How often probes are sampled",
     IN(Lighting, probe_lookup), ONE_OF("object", "pixel"), V1(NEVER)},
    {"shadow_distance", "Where realtime shadows end. The framing camera may raise the default",
     IN(Lighting, shadow_distance), LENGTH, DEFAULT(50), V1(NEVER)},
    /* The default is Unity's, sRGB (0.42, 0.478, 0.627). */
    {"shadow_color", "The darkest that a realtime shadow gets in Subtractive",
     IN(Lighting, shadow_color), RADIANCE, DEFAULT(0.147, 0.194, 0.351), V1(NEVER)},
    {"shadow_fit", "How cascades fit the view",
     IN(Lighting, shadow_fit), ONE_OF("stable", "close"), V1(NEVER)},
    {"shadow_border", "In urp, the share of the shadow distance that fades",
     IN(Lighting, shadow_border), FRACTION, DEFAULT(0.2), V1(NEVER)},
    {"shadow_cascades", "Of a directional light",
     IN(Lighting, shadow_cascades), WHOLE(1, 4), DEFAULT(4), V1(NEVER)},
    {"shadow_resolution", "A cascade's side",
     IN(Lighting, shadow_resolution), SHADOW_MAP_SIDE, DEFAULT(2048), V1(NEVER)},
    {"realtime_gi", "Bounce realtime lights, and a sky or emission with keys",
     IN(Lighting, realtime_gi), BOOL, V1(ALWAYS)},
    {KEYS(Lighting, track, LIGHTING_KEY_SECTION), V1_BY_EFFECT(IF_REALTIME_GI)},
};
const Section LIGHTING_SECTION = {"lighting", ROWS(LIGHTING)};

static const Field AMBIENT_OCCLUSION[] = {
    {"distance", "Nothing farther occludes. By default 1; 0 turns occlusion off",
     IN(AmbientOcclusion, distance), LENGTH, VARIES, BAKES(ALWAYS)},
    {"indirect", "Its power on sky and bounced light",
     IN(AmbientOcclusion, indirect), NUMBERS(0, 10), DEFAULT(1), BAKES(ALWAYS)},
    {"direct", "Its power on baked direct light",
     IN(AmbientOcclusion, direct), NUMBERS(0, 10), BAKES(ALWAYS)},
};
static const Section AMBIENT_OCCLUSION_SECTION =
    {"ambient_occlusion", ROWS(AMBIENT_OCCLUSION), .takes_number = true};

static const Field BAKE[] = {
    {"texels_per_unit", "By default, what suits the scene's size",
     IN(BakeSettings, texels_per_unit), DENSITY, V1(ALWAYS)},
    {"realtime_texels_per_unit",
     "Of realtime GI's coarse lightmap; by default at most half the baked density",
     IN(BakeSettings, realtime_texels_per_unit), DENSITY, V1(IF_REALTIME_GI)},
    {"samples", "Per texel", IN(BakeSettings, samples), WHOLE(1, 1 << 20), V1(ALWAYS)},
    {"bounces", "With 0, only light straight from lights, emitters and sky",
     IN(BakeSettings, bounces), WHOLE(0, 256), DEFAULT(4), V1(ALWAYS)},
    {"max_atlas_size", "An atlas's side",
     IN(BakeSettings, max_atlas_size), WHOLE(32, MAX_IMAGE_SIDE), DEFAULT(4096), V1(ALWAYS)},
    {"padding", "Texels between charts; 0 for the least that bilinear filtering needs",
     IN(BakeSettings, padding), WHOLE(0, 64), BAKES(ALWAYS)},
    {"denoise", "Filter the baked light",
     IN(BakeSettings, denoise), BOOL, DEFAULT(true), V1(ALWAYS)},
    {"directional", "Also bake a direction map", IN(BakeSettings, directional), BOOL, V1(ALWAYS)},
    {"probe_spacing", "Of the automatic probe grid",
     IN(BakeSettings, probe_spacing), POSITIVE, V1(ALWAYS)},
    {"probes", "The only probes, unless probe_spacing is given too",
     .offset = offsetof(BakeSettings, probe_positions), .size = sizeof(void *),
     .type = TYPE_POINTS, .high = MAX_PROBE_POSITIONS,
     .companion = offsetof(BakeSettings, probe_position_count), V1(ALWAYS)},
    {"probe_lit_below", "Smaller or thinner static objects get probes in place of a lightmap",
     IN(BakeSettings, probe_lit_below), LENGTH, V1_BY_EFFECT(ALWAYS)},
    {"mask_channels", "How many mixed lights can overlap", IN(BakeSettings, mask_channels),
     WHOLE(MASK_CHANNEL_COUNT, MOST_MASK_CHANNELS), DEFAULT(MASK_CHANNEL_COUNT), V1(ALWAYS)},
    {"channel_assignment", "How mixed lights get their channels",
     IN(BakeSettings, channel_assignment), ONE_OF("search", "greedy"), V1_BY_EFFECT(ALWAYS)},
    {"ambient_occlusion", "Darkens creases in the lightmaps. A number is the distance",
     IN(BakeSettings, ambient_occlusion), NESTED(TYPE_SECTION, AMBIENT_OCCLUSION_SECTION),
     BAKES(ALWAYS)},
};
const Section BAKE_SECTION = {"bake", ROWS(BAKE)};

static const Field MAP[] = {
    {"image", "The path", IN(TextureMap, image), .type = TYPE_TEXTURE, REQUIRED, V1(ALWAYS)},
    {"uv_set", "The mesh's UV set", IN(TextureMap, uv_set), WHOLE(0, 1), V1(ALWAYS)},
    {"wrap_u", IN(TextureMap, wrap_u), WRAP, V1(ALWAYS)},
    {"wrap_v", IN(TextureMap, wrap_v), WRAP, V1(ALWAYS)},
    {"filter", "For magnification",
     IN(TextureMap, nearest), ONE_OF("linear", "nearest"), V1(ALWAYS)},
    {"scale", "Of the UVs", IN(TextureMap, scale), COORDINATES, DEFAULT(1, 1), V1(ALWAYS)},
    {"rotation", "Degrees, after the scale", IN(TextureMap, rotation), COORDINATES, V1(ALWAYS)},
    {"offset", "After the rotation", IN(TextureMap, offset), COORDINATES, V1(ALWAYS)},
};
const Section MAP_SECTION = {"map", ROWS(MAP), .takes_path = true};
#define MAP_OF(kind) IN(Material, maps[kind]), NESTED(TYPE_SECTION, MAP_SECTION)

static const Field MATERIAL_KEY[] = {TIME, {"emission", IN(Key, values[KEY_EMISSION]), RADIANCE}};
static const Section MATERIAL_KEY_SECTION = {"material_key", ROWS(MATERIAL_KEY)};

static const Field MATERIAL[] = {
    {"albedo", "The base colour",
     IN(Material, albedo), REFLECTANCE, DEFAULT(0.8, 0.8, 0.8), VARIES, V1(ALWAYS)},
    {"metallic", "Not with specular", IN(Material, metallic), FRACTION, V1(IF_METALLIC)},
    {"specular", "In place of metallic",
     IN(Material, specular), REFLECTANCE, DEFAULT(0.04, 0.04, 0.04), VARIES, V1(IF_STANDARD_BRDF)},
    {"smoothness", "1 less the roughness",
     IN(Material, smoothness), FRACTION, DEFAULT(0.5), VARIES, V1(IF_STANDARD_BRDF)},
    {"transmission", "Thin glass: the share of light that passes, tinted by the albedo",
     IN(Material, transmission), FRACTION, BAKES(ALWAYS)},
    {"ior", "The index of refraction, which sets how much a non-metal mirrors",
     IN(Material, ior), NUMBERS(1, MAX_IOR), DEFAULT(1.5), BAKES(IF_GLASS)},
    {"specular_color", "Tints what a non-metal mirrors head-on", IN(Material, specular_color),
     NUMBERS(0, MAX_SPECULAR_COLOR), .takes_one = true, DEFAULT(1, 1, 1), BAKES(IF_GLASS)},
    {"specular_factor", "Scales what a non-metal mirrors",
     IN(Material, specular_factor), FRACTION, DEFAULT(1), BAKES(IF_GLASS)},
    {"emission", "From the front face; from both if double-sided",
     IN(Material, emission), RADIANCE, VARIES, V1(IF_EMISSION_BAKED)},
    {"alpha", "Opacity", IN(Material, alpha), FRACTION, DEFAULT(1), V1(IF_NOT_OPAQUE)},
    {"alpha_mode", "By default, follows alpha_cutoff and alpha",
     IN(Material, alpha_mode), ONE_OF("opaque", "mask", "blend"), VARIES, V1(ALWAYS)},
    {"alpha_cutoff", "For the mask mode",
     IN(Material, alpha_cutoff), FRACTION, DEFAULT(0.5), V1(IF_NOT_OPAQUE)},
    {"double_sided", "Show back faces", IN(Material, double_sided), BOOL, V1(ALWAYS)},
    {"unlit", "Show the albedo as it is", IN(Material, unlit), BOOL, V1(NEVER)},
    {"albedo_map", "sRGB, with alpha", MAP_OF(MAP_ALBEDO), V1(ALWAYS)},
    {"metallic_roughness_map", "Green is roughness and blue is metallic",
     MAP_OF(MAP_METALLIC_ROUGHNESS), V1(IF_STANDARD_BRDF)},
    {"normal_map", "Tangent space, green up the image", MAP_OF(MAP_NORMAL), V1(NEVER)},
    {"emission_map", "sRGB", MAP_OF(MAP_EMISSION), V1(ALWAYS)},
    {"occlusion_map", "Red", MAP_OF(MAP_OCCLUSION), V1(NEVER)},
    {"normal_scale", "Of the normal map",
     IN(Material, normal_scale), NUMBERS(-1000, 1000), DEFAULT(1), V1(NEVER)},
    {"occlusion_strength", "Of the occlusion map",
     IN(Material, occlusion_strength), FRACTION, DEFAULT(1), V1(NEVER)},
    {KEYS(Material, track, MATERIAL_KEY_SECTION), V1_BY_EFFECT(IF_REALTIME_GI)},
};
const Section MATERIAL_SECTION = {"material", ROWS(MATERIAL)};

/* An object with one of these gets no lightmap of ours. Realtime GI sizes its charts by its texels
 * in the largest. */
#define LAYER TEXT, V1_BY_EFFECT(ALWAYS)
static const Field LIGHTMAP[] = {
    {"nodes", "By the name or index of a model's node",
     NESTED(TYPE_BY_NAME, NODE_LIGHTMAP_SECTION), V1_BY_EFFECT(ALWAYS)},
    {"color", "An image of irradiance over pi", LAYER},
    {"shadowmask", "An image with one light per channel", LAYER},
    {"shadowmask1", "The same for channels 4 to 7", LAYER},
    {"shadowmask2", "The same for channels 8 to 11", LAYER},
    {"shadowmask3", "The same for channels 12 to 15", LAYER},
    {"direction", "Unity's direction map", LAYER},
    {"direction_flip", "The axis to negate in the direction map",
     IN(LightmapRecord, flip), ONE_OF("none", "x", "z"), V1(NEVER)},
    {"encoding", "Of the colour",
     IN(LightmapRecord, encoding), CHOICE(LIGHTMAP_ENCODING_NAMES), V1(NEVER)},
    {"scale_offset", "Unity's lightmapScaleOffset",
     IN(LightmapRecord, scale_offset), NUMBERS(-1e6, 1e6), DEFAULT(1, 1, 0, 0),
     V1_BY_EFFECT(IF_REALTIME_GI)},
};
const Section LIGHTMAP_SECTION = {"lightmap", ROWS(LIGHTMAP)};
const Section NODE_LIGHTMAP_SECTION = {"node_lightmap", ROWS_BUT_FIRST(LIGHTMAP)};

static const Field OBJECT_KEY[] = {
    TIME,
    {"position", IN(Key, values[KEY_POSITION]), POSITION},
    {"rotation", IN(Key, values[KEY_ROTATION]), COORDINATES},
    {"scale", IN(Key, values[KEY_SCALE]), SCALE},
};
static const Section OBJECT_KEY_SECTION = {"object_key", ROWS(OBJECT_KEY)};

static const Field OBJECT[] = {
    {"name", "For messages and --set", TEXT, V1(NEVER)},
    {"mesh", "plane, box, sphere, or the path of a .gltf, .glb or .obj",
     TEXT, REQUIRED, V1(IF_STATIC)},
    {"position", IN(ObjectRecord, object.position), POSITION, V1(IF_STATIC)},
    {"rotation", "Degrees about fixed X, then Y, then Z",
     IN(ObjectRecord, object.rotation), COORDINATES, V1(IF_STATIC)},
    {"scale", "May be negative",
     IN(ObjectRecord, object.scale), SCALE, DEFAULT(1, 1, 1), V1(IF_STATIC)},
    {"material", "A name from materials; replaces a model's own", TEXT, V1(IF_STATIC)},
    {"static", "Takes part in the bake; by default, true without keys",
     IN(ObjectRecord, instance.is_static), BOOL, DEFAULT(true), VARIES, V1(ALWAYS)},
    {"cast_shadows", IN(ObjectRecord, instance.cast_shadows), BOOL, DEFAULT(true), V1(IF_STATIC)},
    {"receive_shadows",
     IN(ObjectRecord, instance.receive_shadows), BOOL, DEFAULT(true), V1(IF_STATIC)},
    {"probe_lit", "Static, but lit by probes",
     IN(ObjectRecord, instance.probe_lit), BOOL, V1_BY_EFFECT(IF_STATIC)},
    {"probe_lookup", "Replaces the scene's",
     IN(ObjectRecord, instance.probe_lookup), ONE_OF("scene", "object", "pixel"), BAKES(NEVER)},
    {"lightmap_scale", "Multiplies the texel density; 0 means probe_lit",
     IN(ObjectRecord, instance.lightmap_scale), NUMBERS(0, 1e6), DEFAULT(1),
     V1_BY_EFFECT(IF_STATIC)},
    {"lightmap_uvs", "Use the mesh's own where they are valid, always, or never",
     IN(ObjectRecord, instance.lightmap_uvs), ONE_OF("auto", "keep", "generate"), BAKES(IF_STATIC)},
    {"merge_realtime_charts", "Join realtime GI's charts across seams and hard edges",
     IN(ObjectRecord, instance.merges_realtime_charts), BOOL, V1(IF_STATIC_WITH_REALTIME_GI)},
    {"animation", "A glTF clip's name or index, or false for none",
     .type = TYPE_CLIP, V1_BY_EFFECT(IF_STATIC)},
    {"loop", "Repeat the clips", BOOL, V1(NEVER)},
    {"lightmap", "A bake made elsewhere",
     NESTED(TYPE_SECTION, LIGHTMAP_SECTION), V1_BY_EFFECT(IF_STATIC)},
    {KEYS(ObjectRecord, object.track, OBJECT_KEY_SECTION), V1(NEVER)},
};
const Section OBJECT_SECTION = {"object", ROWS(OBJECT)};

static const Field LIGHT_KEY[] = {
    TIME,
    {"position", IN(Key, values[KEY_POSITION]), POSITION},
    {"direction", IN(Key, values[KEY_DIRECTION]), DIRECTION},
    {"color", IN(Key, values[KEY_COLOR]), RADIANCE},
    {"intensity", IN(Key, values[KEY_INTENSITY].x), BRIGHTNESS},
    {"range", IN(Key, values[KEY_RANGE].x), POSITIVE},
};
static const Section LIGHT_KEY_SECTION = {"light_key", ROWS(LIGHT_KEY)};

static const Field LIGHT[] = {
    {"name", TEXT, V1(NEVER)},
    {"type", "By default point with a position alone, else directional",
     IN(Light, type), CHOICE(LIGHT_TYPE_NAMES), VARIES, V1(IF_BAKED)},
    {"mode", "By default mixed, or baked for an area light",
     IN(Light, mode), CHOICE(LIGHT_MODE_NAMES), DEFAULT(LIGHT_MIXED), VARIES, V1(IF_NOT_AREA)},
    {"position", IN(Light, position), POSITION, V1(IF_BAKED_PLACED)},
    {"direction", "The way the light travels; any length but zero",
     IN(Light, direction), DIRECTION, DEFAULT(0, -1, 0), V1(IF_BAKED_AIMED)},
    {"up", "Turns a cookie or an IES profile about the direction; zero for automatic",
     IN(Light, up), COORDINATES, BAKES(IF_BAKED_WITH_PATTERN)},
    {"color", "Multiplies the intensity",
     IN(Light, color), RADIANCE, DEFAULT(1, 1, 1), V1(IF_BAKED)},
    {"intensity", IN(Light, intensity), BRIGHTNESS, DEFAULT(1), V1(IF_BAKED)},
    {"temperature", "Kelvin, from 1000; tints the colour. 0 for none",
     IN(Light, temperature), NUMBERS(0, MAX_TEMPERATURE), BAKES(IF_BAKED)},
    {"indirect", "Multiplies its bounced light",
     IN(Light, indirect), BRIGHTNESS, DEFAULT(1), BAKES(IF_BAKED)},
    {"cookie", "An image that multiplies the light; not for an area light",
     IN(Light, cookie), IMAGE(DECODE_COOKIE), BAKES(IF_BAKED)},
    {"cookie_size", "One tile of a directional light's cookie", IN(Light, cookie_size),
     POSITIVE, .takes_one = true, DEFAULT(10, 10), BAKES(IF_BAKED_WITH_TILED_COOKIE)},
    {"ies", "An IES LM-63 file, for a point or spot light",
     IN(Light, ies), IMAGE(DECODE_IES), BAKES(IF_BAKED)},
    {"range", "No light arrives beyond it",
     IN(Light, range), POSITIVE, DEFAULT(INFINITY), V1(IF_BAKED_NOT_DIRECTIONAL)},
    {"falloff", "With distance", IN(Light, falloff),
     ONE_OF("profile", "builtin", "inverse_square", "gltf"), V1_BY_EFFECT(IF_BAKED_POINT_OR_SPOT)},
    {"spot_angle", "The full angle",
     IN(Light, spot_angle), NUMBERS(0.01, 179), DEFAULT(30), V1(IF_BAKED_SPOT)},
    {"inner_spot_angle", "Up to spot_angle",
     IN(Light, inner_spot_angle), NUMBERS(0, 179), DEFAULT(-1), V1(IF_BAKED_SPOT)},
    {"shape", "Of an area light", IN(Light, shape), ONE_OF("rectangle", "disc"), V1(IF_BAKED_AREA)},
    {"size", "Of an area light",
     IN(Light, size), POSITIVE, .takes_one = true, DEFAULT(1, 1), V1(IF_BAKED_AREA)},
    {"radius", "For soft baked shadows, or of a disc",
     IN(Light, radius), LENGTH, V1(IF_BAKED_ROUND)},
    {"angle", "A directional light's angular diameter",
     IN(Light, angle), NUMBERS(0, 90), V1(IF_BAKED_DIRECTIONAL)},
    {"shadows", "With baked there is no shadow map",
     IN(Light, shadows), ONE_OF("soft", "hard", "baked", "none"), V1_BY_EFFECT(IF_BAKED)},
    {"shadow_strength", IN(Light, shadow_strength), FRACTION, DEFAULT(1), V1(NEVER)},
    {"shadow_resolution", "One map's side",
     IN(Light, shadow_resolution), SHADOW_MAP_SIDE, V1(NEVER)},
    {"shadow_bias", "Towards the light, in the map's texels; automatic by default",
     IN(Light, shadow_bias), NUMBERS(0, 10), DEFAULT(-1), BAKES(NEVER)},
    {"shadow_normal_bias", "Along the normal, in the map's texels; automatic by default",
     IN(Light, shadow_normal_bias), NUMBERS(0, 10), DEFAULT(-1), BAKES(NEVER)},
    {"mask_mode", "Replaces the scene's choice between the two",
     IN(Light, mask_mode), ONE_OF("scene", "shadowmask", "distance_shadowmask"), V1(NEVER)},
    {"channel", "Pins a shadowmask channel, below bake.mask_channels", IN(Light, channel),
     WHOLE(0, MOST_MASK_CHANNELS - 1), .takes_null = true, DEFAULT(NO_CHANNEL),
     V1_BY_EFFECT(IF_BAKED)},
    {KEYS(Light, track, LIGHT_KEY_SECTION), V1(NEVER)},
};
const Section LIGHT_SECTION = {"light", ROWS(LIGHT)};

/* These are stored beside a bake, and are no part of its key. */
static const Field REFLECTION_PROBE[] = {
    {"name", "For --set", TEXT, BAKES(NEVER)},
    {"position", "Where it looks from",
     IN(ReflectionProbe, position), POSITION, REQUIRED, BAKES(NEVER)},
    {"size", "Of its box", IN(ReflectionProbe, size),
     POSITIVE, .takes_one = true, DEFAULT(10, 10, 10), BAKES(NEVER)},
    {"offset", "From the position to the box's centre",
     IN(ReflectionProbe, offset), COORDINATES, BAKES(NEVER)},
    {"blend_distance", "Over which it fades at the box's faces",
     IN(ReflectionProbe, blend_distance), LENGTH, DEFAULT(1), BAKES(NEVER)},
    {"box_projection", "Mirror the box's walls, and not an infinitely far picture",
     IN(ReflectionProbe, box_projection), BOOL, DEFAULT(true), BAKES(NEVER)},
    {"intensity", IN(ReflectionProbe, intensity), BRIGHTNESS, DEFAULT(1), BAKES(NEVER)},
    {"importance", "The higher wins where boxes overlap",
     IN(ReflectionProbe, importance), WHOLE(0, 32767), DEFAULT(1), BAKES(NEVER)},
    {"resolution", "A cube face's side",
     IN(ReflectionProbe, resolution), WHOLE(16, 1024), DEFAULT(128), BAKES(NEVER)},
};
const Section REFLECTION_PROBE_SECTION = {"reflection_probe", ROWS(REFLECTION_PROBE)};

static const Field SCENE[] = {
    {"$schema", "For editors; mixlight ignores it", TEXT, V1(NEVER)},
    {"version", WHOLE(1, SCENE_FILE_VERSION), V1(NEVER)},
    {"camera", NESTED(TYPE_SECTION, CAMERA_SECTION), V1(NEVER)},
    {"lighting", NESTED(TYPE_SECTION, LIGHTING_SECTION), V1(ALWAYS)},
    {"bake", NESTED(TYPE_SECTION, BAKE_SECTION), V1(ALWAYS)},
    {"materials", "By name", NESTED(TYPE_BY_NAME, MATERIAL_SECTION), V1(ALWAYS)},
    {"objects", NESTED(TYPE_LIST, OBJECT_SECTION), V1(ALWAYS)},
    {"lights", NESTED(TYPE_LIST, LIGHT_SECTION), .high = MAX_LIGHTS, V1(ALWAYS)},
    {"reflection_probes", "In place of the automatic ones",
     NESTED(TYPE_LIST, REFLECTION_PROBE_SECTION), .high = MAX_REFLECTION_PROBES, BAKES(NEVER)},
};
const Section SCENE_SECTION = {"scene", ROWS(SCENE)};
// clang-format on
