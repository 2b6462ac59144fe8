/* Automatic camera placement, for a scene that has no camera. */
#pragma once

#include "scene/sweep.h"

typedef struct {
    Vec3 position, target;
    Bounds subject; /* the scene without a ground that reaches far beyond the rest */
    Sweep sweep;    /* the space that moving things pass through; `subject` includes it */
    bool is_inside;
    bool is_on_vast_ground; /* which `subject` leaves out */
    bool has_yards;         /* small roofless enclosures, which are best seen from above */
} Framing;

bool framing_find(const Scene *scene, float fov, Framing *out, Error *err);

/* Moves a camera that stands outside as close as it can, without turning it. It shows all of a
 * thing, but lets the outskirts of a town or a game level leave the frame. */
bool framing_close_in(const Scene *scene, float fov, Framing *framing, Error *err);

/* Far enough that no shadow on the subject has begun to fade. */
float framing_shadow_distance(const Framing *framing, const Camera *camera);

/* A near plane that suits the scene's size and its camera. */
float framing_near_plane(const Scene *scene);
