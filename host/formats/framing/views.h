/* The two ways to frame a subject. Each expects framing->subject and sets the rest. */
#pragma once

#include "formats/framing/framing.h"

/* Leaves is_inside false unless the subject is an enclosure. */
bool view_from_inside(const Scene *scene, Framing *framing, Error *err);
/* Without `use_triangles`, only the bounds count, and the view is a three-quarter one from the
 * front. */
bool view_from_outside(const Scene *scene, float fov, bool use_triangles, Framing *framing,
                       Error *err);
