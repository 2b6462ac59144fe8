/* A model's nodes and the channels that play on them, as glTF defines both. */
#pragma once

#include "scene/deform.h"

typedef enum { INTERPOLATION_LINEAR, INTERPOLATION_STEP, INTERPOLATION_CUBIC } Interpolation;

/* Drives `width` of an animation's values. */
typedef struct {
    size_t first_value, width;
    Interpolation interpolation;
    bool is_rotation; /* its keys are quaternions, of unit length unless they are cubic */
    size_t key_count;
    float *times; /* seconds, never falling */
    float *keys;  /* a cubic key is an in-tangent, a value and an out-tangent */
} Channel;

/* The layout of the values that each node has, at its index. */
enum { NODE_TRANSLATION = 0, NODE_ROTATION = 3, NODE_SCALE = 7, NODE_VALUE_COUNT = 10 };

static const float NODE_AT_REST[NODE_VALUE_COUNT] = {0, 0, 0, 0, 0, 0, 1, 1, 1, 1};

enum { NO_NODE = -1 };

typedef struct {
    uint32_t index;
    int parent;      /* an index, or NO_NODE */
    bool has_matrix; /* in place of its values */
    Transform matrix;
    Vec3 offset; /* added to its place, in a rebased model */
} Node;

typedef struct {
    Node *nodes;   /* parents come before their children */
    float *values; /* at time 0: those of the nodes, then morph weights */
    Channel *channels;
    Deformer *deformers;
    size_t node_count, value_count, channel_count, deformer_count;
    float duration;
    bool loops; /* else each channel holds its last key */
} Animation;

/* How an instance, a light or the camera depends on an animation. Zeroed where it does not. */
typedef struct {
    bool is_animated;
    uint32_t animation; /* into Scene.animations */
    int node;           /* NO_NODE for a skinned mesh, which only its joints move */
    Transform in_node;
    Vec3 offset; /* for a light or the camera: the model's origin in the scene */
} Attachment;

/* Writes `width` floats. The first and last keys hold outside their range. */
void channel_sample(const Channel *channel, float seconds, float *out);
bool channel_is_constant(const Channel *channel);
void channel_free(Channel *channel);

/* Overwrites those of `values` that a channel drives. */
void animation_sample(const Animation *animation, double seconds, float *values);
/* Gives each node's place in the model, by index. */
void animation_locate(const Animation *animation, const float *values, Transform *places);
void animation_free(Animation *animation);

/* From one node's values. */
Transform node_transform(const float values[NODE_VALUE_COUNT]);
