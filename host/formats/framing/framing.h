/* A point of view for a scene that has none. */
#pragma once

#include "scene/sweep.h"

typedef struct {
    Vec3 position, target;
    Bounds subject; /* the scene without a ground that reaches far beyond the rest */
    Sweep sweep;    /* the subject includes its meshes */
    bool is_inside;
    bool has_yards; /* which are best seen from above, over their walls */
} Framing;

bool framing_find(const Scene *scene, float fov, Framing *out, Error *err);

/* Far enough that no shadow on the subject has begun to fade. */
float framing_shadow_distance(const Framing *framing, const Camera *camera);

/* A near plane that suits the scene's size and its camera. */
float framing_near_plane(const Scene *scene);
