/* Comes before every shader. The curves are the polynomials that mixlight uses in place of pow. */
#define saturate(x) clamp(x, 0.0, 1.0)

float square(float x) { return x * x; }
float fifth_power(float x) { return square(x * x) * x; }
float roughness_of(float smoothness) { return max(square(1.0 - smoothness), 0.002); }

vec3 srgb_decode(vec3 x)
{
    vec3 curve = (((0.116600525 * x - 0.368980648) * x + 0.710394891) * x + 0.507545653) * x;
    return mix((curve + 0.0339233229) * x + 0.000883267744, x * (1.0 / 12.92),
               lessThanEqual(x, vec3(0.04045)));
}

vec3 srgb_encode(vec3 x)
{
    vec3 q = sqrt(sqrt(x));
    vec3 curve = (((0.0813316367 * q - 0.33550788) * q + 1.12268929) * q + 0.196132226) * q;
    return mix(curve - 0.0646109615, x * 12.92, lessThanEqual(x, vec3(0.0031308)));
}
