/* The file's "animations": which of these clips play, and their channels. */
#include "base/text.h"
#include "formats/gltf/document.h"

typedef enum { PATH_TRANSLATION, PATH_ROTATION, PATH_SCALE, PATH_WEIGHTS } Path;

typedef struct {
    GltfItem node; /* none where an extension names the target */
    int path;
} Target;

static bool read_target(const Gltf *gltf, const Json *channel, Target *out, Error *err)
{
    static const char *const PATHS[] = {"translation", "rotation", "scale", "weights", NULL};
    const Json *target = json_get(channel, "target");
    *out = (Target){0};
    return json_require(channel, "target", err) && json_require(target, "path", err) &&
           gltf_item(gltf, "nodes", json_get(target, "node"), &out->node, err) &&
           (!out->node.json || json_choice(json_get(target, "path"), PATHS, &out->path, err));
}

static bool is_animated_already(const Gltf *gltf, Target target)
{
    return target.node.json && (gltf->states[target.node.index].animated_paths >> target.path & 1);
}

static bool bind_channel(Gltf *gltf, const Json *json, Target target, Channel *channel, Error *err)
{
    static const size_t STARTS[] = {NODE_TRANSLATION, NODE_ROTATION, NODE_SCALE, NODE_VALUE_COUNT};
    const uint32_t node = target.node.index;
    NodeState *state = &gltf->states[node];
    if (is_animated_already(gltf, target))
        return json_error(json, err, "an earlier channel drives the same part of nodes[%u]", node);
    state->animated_paths |= 1u << target.path;
    if (target.path != PATH_WEIGHTS) {
        channel->first_value = (size_t)node * NODE_VALUE_COUNT + STARTS[target.path];
        channel->width = STARTS[target.path + 1] - STARTS[target.path];
        channel->is_rotation = target.path == PATH_ROTATION;
        return !json_get(target.node.json, "matrix") ||
               json_error(json, err,
                          "nodes[%u] has a \"matrix\"; an animated node needs \"translation\", "
                          "\"rotation\" and \"scale\" in its place",
                          node);
    }
    if (!gltf_node_weights(gltf, target.node, err))
        return false;
    channel->first_value = state->first_weight;
    channel->width = state->weight_count;
    return channel->width > 0 ||
           json_error(json, err, "nodes[%u] has no mesh with morph targets to weigh", node);
}

static bool read_numbers(Gltf *gltf, const Json *reference, const Accessor *accessor, float **out,
                         Error *err)
{
    const size_t count = accessor->count * accessor->components;
    if (!gltf_count_numbers(gltf, reference, count, err) || !ALLOCATE(*out, count, err))
        return false;
    for (size_t i = 0; i < accessor->count; i++)
        accessor_floats(accessor, i, *out + i * accessor->components);
    for (size_t i = 0; i < count; i++)
        if (!isfinite((*out)[i]))
            return json_error(reference, err, "element %zu of the accessor is not finite",
                              i / accessor->components);
    return true;
}

static bool read_times(Gltf *gltf, const Json *reference, Channel *channel, Error *err)
{
    const Accessor *input;
    if (!gltf_accessor(gltf, reference, 1, 1, &input, err) ||
        !read_numbers(gltf, reference, input, &channel->times, err))
        return false;
    channel->key_count = input->count;
    for (size_t i = 1; i < channel->key_count; i++)
        if (channel->times[i] < channel->times[i - 1])
            return json_error(reference, err, "key %zu is earlier than the one before", i);
    return channel->key_count > 0 || json_error(reference, err, "the sampler has no keys");
}

/* Quantised quaternions are only near unit length. Cubic keys are checked but not normalised, since
 * they must stay in scale with their tangents. */
static bool normalise_rotations(const Json *reference, Channel *channel, Error *err)
{
    const bool is_cubic = channel->interpolation == INTERPOLATION_CUBIC;
    for (size_t key = 0; key < channel->key_count; key++) {
        float *q = channel->keys + 4 * (is_cubic ? 3 * key + 1 : key);
        const float length = sqrtf(q[0] * q[0] + q[1] * q[1] + q[2] * q[2] + q[3] * q[3]);
        if (!isnormal(length))
            return json_error(reference, err, "key %zu is not a unit quaternion", key);
        for (int i = 0; !is_cubic && i < 4; i++)
            q[i] /= length;
    }
    return true;
}

static bool read_keys(Gltf *gltf, const Json *reference, bool are_weights, Channel *channel,
                      Error *err)
{
    const uint32_t components = are_weights ? 1 : (uint32_t)channel->width;
    const size_t needed = channel->key_count * (channel->width / components) *
                          (channel->interpolation == INTERPOLATION_CUBIC ? 3 : 1);
    const Accessor *output;
    if (!gltf_accessor(gltf, reference, components, components, &output, err))
        return false;
    if (output->count != needed)
        return json_error(reference, err, "the accessor has %zu elements, but %zu key(s) need %zu",
                          output->count, channel->key_count, needed);
    return read_numbers(gltf, reference, output, &channel->keys, err) &&
           (!channel->is_rotation || normalise_rotations(reference, channel, err));
}

static bool read_sampler(Gltf *gltf, const Json *clip, const Json *json, Target target,
                         Channel *channel, Error *err)
{
    static const char *const INTERPOLATIONS[] = {"LINEAR", "STEP", "CUBICSPLINE", NULL};
    GltfItem sampler;
    const JsonField field = FIELD_CHOICE("interpolation", &channel->interpolation, INTERPOLATIONS);
    return json_require(json, "sampler", err) &&
           gltf_item_of(json_get(clip, "samplers"), "samplers", json_get(json, "sampler"), &sampler,
                        err) &&
           json_require(sampler.json, "input", err) && json_require(sampler.json, "output", err) &&
           json_known_fields(sampler.json, &field, 1, err) &&
           read_times(gltf, json_get(sampler.json, "input"), channel, err) &&
           read_keys(gltf, json_get(sampler.json, "output"), target.path == PATH_WEIGHTS, channel,
                     err);
}

/* Exporters write keys for nodes that never move. A constant channel only sets the pose, so that
 * the node stays static and can be baked. */
static bool play_channel(Gltf *gltf, const Json *clip, const Json *json, Target target, Error *err)
{
    Animation *animation = &gltf->animation;
    if (!RESERVE(animation->channels, gltf->channel_capacity, animation->channel_count + 1, err))
        return false;
    Channel *channel = &animation->channels[animation->channel_count++];
    if (!bind_channel(gltf, json, target, channel, err) ||
        !read_sampler(gltf, clip, json, target, channel, err))
        return false;
    animation->duration = max_float(animation->duration, channel->times[channel->key_count - 1]);
    channel_sample(channel, 0.0f, animation->values + channel->first_value);
    NodeState *state = &gltf->states[target.node.index];
    if (channel_is_constant(channel))
        channel_free(&animation->channels[--animation->channel_count]);
    else if (target.path == PATH_WEIGHTS)
        state->morphs = true;
    else
        state->moves = true;
    return true;
}

/* Skips a clip that animates a property which a playing clip does: the two are alternatives. */
static bool play_clip(Gltf *gltf, const Json *clip, Error *err)
{
    const Json *channels = json_get(clip, "channels");
    Target target;
    bool ok = json_require(clip, "channels", err) && json_expect(channels, JSON_ARRAY, err);
    for (size_t i = 0; ok && i < json_count(channels); i++) {
        ok = read_target(gltf, channels->items[i], &target, err);
        if (ok && is_animated_already(gltf, target))
            return true;
    }
    for (size_t i = 0; ok && i < json_count(channels); i++)
        ok = read_target(gltf, channels->items[i], &target, err) &&
             (!target.node.json || play_channel(gltf, clip, channels->items[i], target, err));
    return ok;
}

static bool find_named_clip(const Gltf *gltf, const Json *clips, const char *wanted, size_t *index,
                            Error *err)
{
    NearestName nearest = {.typed = wanted};
    for (*index = 0; *index < json_count(clips); ++*index) {
        const char *name = gltf_own_name(json_at(clips, *index));
        if (text_same(name, wanted))
            return true;
        if (name)
            nearest_name_offer(&nearest, name);
    }
    if (!nearest.name)
        return error_set(
            err, "%s: no animation is named \"%.200s\"; the file has %zu, and none has a name",
            gltf->path, wanted, json_count(clips));
    return error_set(err, "%s: no animation is named \"%.200s\"; %s", gltf->path, wanted,
                     nearest_name_hint(nearest).text);
}

static bool play_clips(Gltf *gltf, const Playback *playback, Error *err)
{
    const Json *clips = json_get(gltf->root, "animations");
    if (playback->clips == CLIPS_NONE)
        return true;
    bool ok = json_expect(clips, JSON_ARRAY, err);
    if (playback->clips == CLIPS_AUTOMATIC) {
        for (size_t i = 0; ok && i < json_count(clips); i++)
            ok = play_clip(gltf, clips->items[i], err);
        return ok;
    }
    size_t index = playback->index;
    if (!ok || (playback->name && !find_named_clip(gltf, clips, playback->name, &index, err)))
        return false;
    if (index >= json_count(clips))
        return error_set(err, "%s: there is no animations[%zu]; the file has %zu", gltf->path,
                         index, json_count(clips));
    return play_clip(gltf, clips->items[index], err);
}

bool gltf_read_clips(Gltf *gltf, const Playback *playback, Error *err)
{
    Animation *animation = &gltf->animation;
    animation->loops = playback->loops;
    if (!play_clips(gltf, playback, err))
        return false;
    for (size_t i = 0; i < animation->node_count; i++) {
        const Node *node = &animation->nodes[i];
        if (node->parent != NO_NODE)
            gltf->states[node->index].moves |= gltf->states[node->parent].moves;
    }
    animation_locate(animation, animation->values, gltf->node_transforms);
    return true;
}
