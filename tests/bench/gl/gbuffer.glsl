/* Textures, baked light and the sky's reflection, into the targets that light.glsl reads. It runs
 * after a depth pass, which has already cut the holes. */
#ifdef VERTEX
#define VARYING out
#else
#define VARYING in
#endif
VARYING vec4 uvs; /* the material's, then the lightmap's */
VARYING vec3 smooth_normal, to_eye;
VARYING vec4 tangent;

#ifdef VERTEX
layout(location = 0) uniform mat4 to_clip;
layout(location = 4) uniform vec3 eye;
layout(location = 0) in vec3 position;
layout(location = 1) in vec2 vertex_uv;
layout(location = 3) in vec3 vertex_normal;
layout(location = 4) in vec4 vertex_tangent;
layout(location = 5) in vec2 vertex_lightmap_uv;
invariant gl_Position;

void main()
{
    gl_Position = to_clip * vec4(position, 1.0);
    uvs = vec4(vertex_uv, vertex_lightmap_uv);
    smooth_normal = vertex_normal;
    tangent = vertex_tangent;
    to_eye = eye - position;
}
#else
layout(location = 2) uniform vec3 tint;
layout(location = 3) uniform vec2 finish_scale; /* metallic, and 1 - smoothness */
layout(location = 5) uniform vec3 sky;
layout(binding = 0) uniform sampler2D albedo_map;
layout(binding = 1) uniform sampler2D finish_map;
layout(binding = 2) uniform sampler2D normal_map;
layout(binding = 6) uniform sampler2D lightmap;
layout(binding = 7) uniform sampler2D shadowmask;
layout(location = 0) out uvec4 surface;
layout(location = 1) out uvec2 own_light;

void main()
{
    vec3 albedo = tint * srgb_decode(texture(albedo_map, uvs.xy).rgb);
    vec3 normal = normalize(smooth_normal);
    vec2 finish = finish_scale;
#if HAS_DETAIL_MAPS
    finish *= texture(finish_map, uvs.xy).bg;
    vec3 tilt = texture(normal_map, uvs.xy).xyz * 2.0 - 1.0;
    vec3 along = normalize(tangent.xyz - normal * dot(tangent.xyz, normal));
    normal = normalize(normal * max(tilt.z, 1e-3) + along * tilt.x +
                       cross(normal, along) * (tilt.y * tangent.w));
#endif
    normal = gl_FrontFacing ? normal : -normal;
    float smoothness = 1.0 - finish.y, diffuse_share = 0.96 * (1.0 - finish.x);
    vec3 diffuse = albedo * diffuse_share, specular = mix(vec3(0.04), albedo, finish.x);

    vec3 baked = texture(lightmap, uvs.zw).rgb;
    float edge = fifth_power(1.0 - abs(dot(normal, normalize(to_eye))));
    vec3 reflected = sky / (1.0 + square(roughness_of(smoothness)));
    float grazing = saturate(smoothness + 1.0 - diffuse_share);
    vec3 light = diffuse * baked + reflected * mix(specular, vec3(grazing), edge);

    uvec3 axes = uvec3(normal * 511.5 + 512.0);
    surface = uvec4(packUnorm4x8(vec4(srgb_encode(diffuse), 1.0)),
                    packUnorm4x8(vec4(srgb_encode(specular), smoothness)),
                    axes.x | axes.y << 10 | axes.z << 20,
                    packUnorm4x8(texture(shadowmask, uvs.zw)));
    own_light = uvec2(packHalf2x16(light.rg), packHalf2x16(vec2(light.b, 0.0)));
}
#endif
