#include "scene/animation.h"

#include <stdlib.h>
#include <string.h>

static const float *key_value(const Channel *channel, size_t key)
{
    return channel->keys +
           channel->width * (channel->interpolation == INTERPOLATION_CUBIC ? 3 * key + 1 : key);
}

/* The last key at or before the time, or else the first. */
static size_t key_before(const Channel *channel, float seconds)
{
    size_t key = 0;
    for (size_t left = channel->key_count; left > 1; left -= left / 2)
        key += channel->times[key + left / 2] <= seconds ? left / 2 : 0;
    return key;
}

/* Slerp, along the shorter arc. */
static void slerp(const float *from, const float *to, double t, float *out)
{
    double cosine = 0.0;
    for (int i = 0; i < 4; i++)
        cosine += (double)from[i] * to[i];
    const double angle = acos(fmin(fabs(cosine), 1.0));
    const double first = angle > 1e-6 ? sin(angle * (1.0 - t)) / sin(angle) : 1.0 - t;
    const double second = copysign(angle > 1e-6 ? sin(angle * t) / sin(angle) : t, cosine);
    for (int i = 0; i < 4; i++)
        out[i] = (float)(first * from[i] + second * to[i]);
}

/* Tangents are per second. A rotation is normalised when it becomes a transform. */
static void hermite(const float *from, const float *to, size_t width, double t, double seconds,
                    float *out)
{
    const float *leaving = from + width, *arriving = to - width;
    const double blend = t * t * (3.0 - 2.0 * t), bulge = seconds * t * (1.0 - t);
    for (size_t i = 0; i < width; i++)
        out[i] = (float)((1.0 - blend) * from[i] + blend * to[i] +
                         bulge * ((1.0 - t) * leaving[i] - t * arriving[i]));
}

void channel_sample(const Channel *channel, float seconds, float *out)
{
    const size_t key = key_before(channel, seconds);
    const float *from = key_value(channel, key);
    if (channel->interpolation == INTERPOLATION_STEP || key + 1 == channel->key_count ||
        seconds <= channel->times[key]) {
        memcpy(out, from, channel->width * sizeof *out);
        return;
    }
    const float *to = key_value(channel, key + 1);
    const double span = (double)channel->times[key + 1] - channel->times[key];
    const double t = ((double)seconds - channel->times[key]) / span;
    if (channel->interpolation == INTERPOLATION_CUBIC)
        hermite(from, to, channel->width, t, span, out);
    else if (channel->is_rotation)
        slerp(from, to, t, out);
    else
        for (size_t i = 0; i < channel->width; i++)
            out[i] = (float)((1.0 - t) * from[i] + t * to[i]);
}

bool channel_is_constant(const Channel *channel)
{
    const size_t width = channel->width;
    for (size_t key = 1; key < channel->key_count; key++) {
        const float *from = key_value(channel, key - 1), *to = key_value(channel, key);
        for (size_t i = 0; i < width; i++)
            if (from[i] != to[i] || (channel->interpolation == INTERPOLATION_CUBIC &&
                                     (from[width + i] != 0.0f || (to - width)[i] != 0.0f)))
                return false;
    }
    return true;
}

void channel_free(Channel *channel)
{
    free(channel->times);
    free(channel->keys);
    *channel = (Channel){0};
}

void animation_sample(const Animation *animation, double seconds, float *values)
{
    if (animation->loops && animation->duration > 0.0f)
        seconds -= floor(seconds / animation->duration) * animation->duration;
    /* Rounded as the keys' times were, so that a step comes on its frame and not on the next. */
    const float time = (float)seconds;
    for (size_t i = 0; i < animation->channel_count; i++)
        channel_sample(&animation->channels[i], time, values + animation->channels[i].first_value);
}

Transform node_transform(const float values[NODE_VALUE_COUNT])
{
    const float *q = values + NODE_ROTATION;
    return transform_from_quaternion(vec3_load(values + NODE_TRANSLATION),
                                     (Vec4){q[0], q[1], q[2], q[3]},
                                     vec3_load(values + NODE_SCALE));
}

void animation_locate(const Animation *animation, const float *values, Transform *places)
{
    for (size_t i = 0; i < animation->node_count; i++) {
        const Node *node = &animation->nodes[i];
        const Transform local =
            node->has_matrix ? node->matrix
                             : node_transform(values + (size_t)node->index * NODE_VALUE_COUNT);
        places[node->index] =
            node->parent == NO_NODE ? local : transform_compose(&places[node->parent], &local);
        if (vec3_length(node->offset) > 0.0f)
            places[node->index].origin = vec3_add(places[node->index].origin, node->offset);
    }
}

void animation_free(Animation *animation)
{
    for (size_t i = 0; i < animation->channel_count; i++)
        channel_free(&animation->channels[i]);
    for (size_t i = 0; i < animation->deformer_count; i++)
        deformer_free(&animation->deformers[i]);
    free(animation->nodes);
    free(animation->values);
    free(animation->channels);
    free(animation->deformers);
    *animation = (Animation){0};
}
