/* The two ways to frame a subject. Each expects framing->subject and sets the rest. */
#pragma once

#include "formats/framing/framing.h"

/* Framing takes up to a dozen passes over the triangles. Larger scenes are framed by their bounds
 * alone, to keep the start quick. */
enum { MOST_VISITED_TRIANGLES = 4000000 };

/* The frame's shape is not known yet. One that is at least this wide shows the whole subject. */
#define ASSUMED_ASPECT (4.0f / 3.0f)

/* Leaves is_inside false unless the subject is an enclosure. */
bool view_from_inside(const Scene *scene, Framing *framing, Error *err);
/* Without `use_triangles`, only the bounds count, and the view is a three-quarter one from the
 * front. */
bool view_from_outside(const Scene *scene, float fov, bool use_triangles, Framing *framing,
                       Error *err);

/* From 0 to 7. */
static inline Vec3 box_corner(Bounds box, int index)
{
    return (Vec3){(index & 1 ? box.max : box.min).x, (index & 2 ? box.max : box.min).y,
                  (index & 4 ? box.max : box.min).z};
}
