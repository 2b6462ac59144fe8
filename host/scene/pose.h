/* The parts of a scene that keys and animations change, at one moment. */
#pragma once

#include "scene/scene.h"

typedef struct {
    float *values;
    Transform *places;
} AnimationPose;

typedef struct {
    Camera camera;
    Lighting lighting;     /* without its track */
    Material *materials;   /* one per scene material */
    Light *lights;         /* one per scene light; names and tracks stay the scene's */
    Transform *transforms; /* one per instance */
    const Mesh *meshes;    /* one per scene mesh */

    /* What those are made from. */
    AnimationPose *animations;
    Mesh *mesh_copies;
    Mesh **deformed; /* the copies with vertices of their own, in the order of the deformers */
    size_t animation_count, deformed_count;
} Pose;

/* Each field of a track moves linearly between the keys that set it, and holds before and after
 * them. Pass a zeroed pose at first; later calls reuse its memory. After a failure, only free it.
 */
bool pose_at(const Scene *scene, double seconds, Pose *pose, Error *err);
void pose_free(Pose *pose);

Bounds pose_instance_bounds(const Scene *scene, const Pose *pose, size_t index);

/* Both look along their node's -Z. */
void camera_follow_node(Camera *camera, const Transform *place);
void light_follow_node(Light *light, const Transform *place);
