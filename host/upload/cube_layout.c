#include "upload/cube_layout.h"

#include "base/memory.h"

enum { FACE_COUNT = 6, LAST_FACE = FACE_COUNT - 1 };

/* Faces are in the order +X -X +Y -Y +Z -Z. */
typedef struct {
    uint32_t columns, rows;
    uint8_t cells[FACE_COUNT]; /* in rows from the top */
    bool last_is_upside_down;
} Layout;

static const Layout LAYOUTS[] = {{4, 3, {6, 4, 1, 9, 5, 7}, false},
                                 {3, 4, {5, 3, 1, 7, 4, 10}, true},
                                 {6, 1, {0, 1, 2, 3, 4, 5}, false},
                                 {1, 6, {0, 1, 2, 3, 4, 5}, false}};

static const Layout *layout_of(const FloatImage *image)
{
    for (const Layout *layout = LAYOUTS; layout < LAYOUTS + COUNT_OF(LAYOUTS); layout++)
        if (image->width * layout->rows == image->height * layout->columns)
            return layout;
    return NULL;
}

bool is_cube_layout(const FloatImage *image) { return layout_of(image) != NULL; }

/* Sets `at` to the place on the face, from -1 to 1 rightwards and downwards. */
static int face_towards(Vec3 d, Vec2 *at)
{
    const float x = fabsf(d.x), y = fabsf(d.y), z = fabsf(d.z);
    if (x >= y && x >= z) {
        *at = (Vec2){-d.z / d.x, -d.y / x};
        return d.x < 0.0f;
    }
    if (y >= z) {
        *at = (Vec2){d.x / y, d.z / d.y};
        return 2 + (d.y < 0.0f);
    }
    *at = (Vec2){d.x / d.z, -d.y / z};
    return 4 + (d.z < 0.0f);
}

/* Bilinear within a face. */
static Vec3 color_towards(const FloatImage *image, const Layout *layout, Vec3 direction)
{
    Vec2 at;
    const int face = face_towards(direction, &at);
    const size_t side = image->width / layout->columns, cell = layout->cells[face];
    const float half = (float)side / 2.0f, last = (float)side - 1.0f,
                scale = face == LAST_FACE && layout->last_is_upside_down ? -half : half;
    const float x = clamp_float(at.x * scale + half - 0.5f, 0.0f, last),
                y = clamp_float(at.y * scale + half - 0.5f, 0.0f, last);
    Vec3 sum = {0};
    for (int tap = 0; tap < 4; tap++) {
        const float column = floorf(x) + (float)(tap & 1), row = floorf(y) + (float)(tap >> 1);
        const size_t pixel =
            (cell / layout->columns * side + (size_t)min_float(row, last)) * image->width +
            cell % layout->columns * side + (size_t)min_float(column, last);
        sum = vec3_add_scaled(sum, vec3_load(image->rgb + 3 * pixel),
                              (1.0f - fabsf(column - x)) * (1.0f - fabsf(row - y)));
    }
    return sum;
}

bool cube_layout_to_panorama(const FloatImage *image, uint32_t most_width, FloatImage *panorama,
                             Error *err)
{
    const Layout *layout = layout_of(image);
    /* Twice as fine as the faces, so that filtering again blurs little; and no coarser than a
     * degree or so, to keep the cube's edges straight. */
    const size_t width = min_size(max_size(8 * image->width / layout->columns, 256), most_width),
                 height = width / 2;
    *panorama = (FloatImage){(uint32_t)width, (uint32_t)height, NULL};
    if (!ALLOCATE(panorama->rgb, 3 * width * height, err))
        return false;
    for (size_t y = 0; y < height; y++)
        for (size_t x = 0; x < width; x++) {
            const float turn = 2.0f * PI * (((float)x + 0.5f) / (float)width - 0.5f),
                        tilt = PI * ((float)y + 0.5f) / (float)height;
            const Vec3 direction = {sinf(tilt) * sinf(turn), cosf(tilt), sinf(tilt) * cosf(turn)};
            vec3_store(color_towards(image, layout, direction),
                       panorama->rgb + 3 * (y * width + x));
        }
    return true;
}
