/* Depth alone, or with WRITES_IDS the triangle's id too. */
#ifdef VERTEX
layout(location = 0) uniform mat4 to_clip;
layout(location = 0) in vec3 position;
layout(location = 1) in vec2 vertex_uv;
layout(location = 2) in uint vertex_id;
#if CUTS_OUT
out vec2 uv;
#endif
#if WRITES_IDS
flat out uint id;
#endif
invariant gl_Position;

void main()
{
    gl_Position = to_clip * vec4(position, 1.0);
#if CUTS_OUT
    uv = vertex_uv;
#endif
#if WRITES_IDS
    id = vertex_id;
#endif
}
#else
#if CUTS_OUT
layout(location = 1) uniform float cutoff;
layout(binding = 5) uniform sampler2D cutout_map;
in vec2 uv;
#endif
#if WRITES_IDS
flat in uint id;
out uint pixel_id;
#endif

void main()
{
#if CUTS_OUT
    if (texture(cutout_map, uv).a < cutoff)
        discard;
#endif
#if WRITES_IDS
    pixel_id = id;
#endif
}
#endif
