/* The deferred pass; the prelude holds the sky and the lights as constants. llvmpipe runs both arms
 * of a branch, so the depth test does the skipping: a first pass, with SORTS, writes which lights
 * reach a pixel as its depth, and a program for each set of LIGHTS then draws at that depth. */
const float DEPTH_STEP = 4096.0 / 65535.0;

#ifdef VERTEX
layout(location = 0) uniform mat3 pixel_to_ray;
out vec3 ray;

void main()
{
    vec2 corner = vec2(gl_VertexID & 1, gl_VertexID >> 1) * 2.0;
    ray = pixel_to_ray * vec3(corner * SIZE - 0.5, 1.0);
    gl_Position = vec4(corner * 2.0 - 1.0, float(LIGHTS) * DEPTH_STEP, 1.0);
}
#else
layout(location = 1) uniform vec4 eye;       /* w: the near plane */
layout(location = 2) uniform vec3 fade_centre;
layout(location = 3) uniform mat4x3 to_sun;  /* into the first cascade, in texels and depth */
layout(location = 4) uniform vec4 cascades[4]; /* offset from there, and scale */
layout(location = 8) uniform mat4 to_spots[3]; /* texels and depth, times distance */
layout(binding = 0) uniform sampler2D depths;
layout(binding = 1) uniform usampler2D surfaces;
layout(binding = 2) uniform usampler2D own_lights;
layout(binding = 8) uniform sampler2DArrayShadow sun_map;
layout(binding = 9) uniform sampler2DShadow spot_maps[3];
in vec3 ray;
#if !SORTS
out vec4 color;
#endif

vec3 position, normal, to_eye, diffuse, specular;
float view_distance, smoothness, fade;

/* The quadratic spline over 3 x 3 texels, as two bilinear taps along each axis. */
struct Taps {
    vec2 low, high, share; /* `share` is the high tap's */
};

Taps taps_at(vec2 texel, float size)
{
    vec2 middle = floor(texel), t = texel - middle;
    vec2 before = 0.5 * (1.0 - t) * (1.0 - t), after = 0.5 * t * t;
    vec2 share = 0.5 * (1.0 + after - before);
    return Taps((middle + 0.5 - before / (1.0 - share)) / size,
                (middle + 0.5 + after / share) / size, share);
}

#define FILTER(TAP, t)                                                                             \
    mix(mix(TAP(t.low.x, t.low.y), TAP(t.high.x, t.low.y), t.share.x),                             \
        mix(TAP(t.low.x, t.high.y), TAP(t.high.x, t.high.y), t.share.x), t.share.y)

float sun_shadow()
{
    bvec3 past = greaterThan(vec3(view_distance), CASCADE_ENDS);
    vec4 cascade = past.z ? cascades[3] : past.y ? cascades[2] : past.x ? cascades[1] : cascades[0];
    float layer = float(past.x) + float(past.y) + float(past.z);
    vec3 p = to_sun * vec4(position + normal * (0.5 * SUN_TEXEL / cascade.w), 1.0);
    p = p * vec3(cascade.ww, 1.0) + cascade.xyz;
    Taps taps = taps_at(p.xy, SUN_SIZE);
#define SUN_TAP(u, v) texture(sun_map, vec4(u, v, layer, p.z))
    return FILTER(SUN_TAP, taps);
}

float spot_shadow(Spot spot, mat4 to_map, sampler2DShadow map)
{
    float offset = 0.5 * spot.texel * dot(position - spot.position, spot.direction);
    vec4 h = to_map * vec4(position + normal * offset, 1.0);
    vec3 p = h.xyz / h.w;
    Taps taps = taps_at(p.xy, SPOT_SIZE);
#define SPOT_TAP(u, v) texture(map, vec3(u, v, p.z))
    return FILTER(SPOT_TAP, taps);
}

vec3 brdf(vec3 to_light)
{
    vec3 sum = to_light + to_eye;
    float inverse_length = inversesqrt(max(dot(sum, sum), 0.001));
    float nl = saturate(dot(normal, to_light)), nv = abs(dot(normal, to_eye));
    float nh = saturate(dot(normal, sum) * inverse_length);
    float lh = saturate(dot(to_light, sum) * inverse_length);
    float retro = 2.0 * (1.0 - smoothness) * lh * lh - 0.5;
    float scattered = (1.0 + retro * fifth_power(1.0 - nl)) * (1.0 + retro * fifth_power(1.0 - nv));
    float roughness = roughness_of(smoothness), a2 = square(roughness);
    float smith = nl * mix(nv, 1.0, roughness) + nv * mix(nl, 1.0, roughness) + 1e-5;
    float lobe = 0.5 * a2 / (smith * (square((nh * a2 - nh) * nh + 1.0) + 1e-7));
    return (diffuse * scattered + mix(specular, vec3(1.0), fifth_power(1.0 - lh)) * lobe) * nl;
}

bool spot_reaches(Spot spot)
{
    vec3 offset = position - spot.position;
    float squared = dot(offset, offset), along = dot(offset, spot.direction);
    return squared * spot.inverse_range_squared < 1.0 &&
           dot(normal, offset) < 0.0 &&
           along * abs(along) > square(spot.cos_outer) * squared;
}

vec3 spot_light(Spot spot, mat4 to_map, sampler2DShadow map, float baked)
{
    vec3 offset = spot.position - position;
    float squared = dot(offset, offset), q = squared * spot.inverse_range_squared;
    vec3 to_light = offset * inversesqrt(squared);
    float cone =
        (-dot(to_light, spot.direction) - spot.cos_outer) / (spot.cos_inner - spot.cos_outer);
    float strength = saturate((1.0 - q) / 0.36) / (1.0 + 25.0 * q) * square(saturate(cone));
    float shadow = mix(spot_shadow(spot, to_map, map), baked, fade);
    return brdf(to_light) * spot.color * (strength * shadow);
}

vec3 for_display(vec3 linear)
{
    vec3 x = min(linear * GAIN, 1e4);
    return srgb_encode(x * (x + 0.06) / (x * (x + 0.6) + 0.06));
}

void main()
{
    ivec2 pixel = ivec2(gl_FragCoord.xy);
    float depth = texelFetch(depths, pixel, 0).x;
    view_distance = eye.w / max(depth, 1e-9);
    position = eye.xyz + ray * view_distance;
    uvec4 surface = texelFetch(surfaces, pixel, 0);
    normal = vec3(ivec3(uvec3(surface.z) >> uvec3(0, 10, 20) & 1023u)) - 511.5;
#if SORTS
    bvec4 reached = bvec4(dot(normal, TO_SUN) > 0.0, spot_reaches(SPOTS[0]), spot_reaches(SPOTS[1]),
                          spot_reaches(SPOTS[2]));
    gl_FragDepth = depth > 0.0 ? dot(vec4(reached), vec4(1, 2, 4, 8) * DEPTH_STEP) : 0.0;
#else
    normal = normalize(normal);
    to_eye = -normalize(ray);
    diffuse = srgb_decode(unpackUnorm4x8(surface.x).rgb);
    vec4 finish = unpackUnorm4x8(surface.y), mask = unpackUnorm4x8(surface.w);
    uvec2 own = texelFetch(own_lights, pixel, 0).xy;
    vec3 sum = vec3(unpackHalf2x16(own.x), unpackHalf2x16(own.y).x);
    specular = srgb_decode(finish.rgb);
    smoothness = finish.a;
    fade = saturate(distance(position, fade_centre) * FADE.x + FADE.y);
#if LIGHTS & 1
    sum += brdf(TO_SUN) * SUN_COLOR * mix(sun_shadow(), mask[SUN_CHANNEL], fade);
#endif
#if LIGHTS & 2
    sum += spot_light(SPOTS[0], to_spots[0], spot_maps[0], mask[SPOTS[0].channel]);
#endif
#if LIGHTS & 4
    sum += spot_light(SPOTS[1], to_spots[1], spot_maps[1], mask[SPOTS[1].channel]);
#endif
#if LIGHTS & 8
    sum += spot_light(SPOTS[2], to_spots[2], spot_maps[2], mask[SPOTS[2].channel]);
#endif
    sum = depth > 0.0 ? sum : SKY;
    color = vec4(DISPLAYS ? for_display(sum) : sum, 1.0);
#endif
}
#endif
