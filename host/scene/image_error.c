#include "scene/image_error.h"

static const float CLIP = 2.0f;

static size_t block_end(size_t block, size_t size)
{
    return min_size((block + 1) * ERROR_BLOCK_SIDE, size);
}

Vec3 image_block(const FloatImage *image, float gain, size_t column, size_t row)
{
    Vec3 sum = {0};
    float count = 0.0f;
    for (size_t y = row * ERROR_BLOCK_SIDE; y < block_end(row, image->height); y++)
        for (size_t x = column * ERROR_BLOCK_SIDE; x < block_end(column, image->width); x++) {
            const Vec3 color = vec3_load(image->rgb + 3 * (y * image->width + x));
            sum = vec3_add(sum, vec3_min(vec3_splat(CLIP), vec3_scale(color, gain)));
            count++;
        }
    return vec3_scale(sum, 1.0f / count);
}

double image_error(const FloatImage *image, const FloatImage *truth, float gain)
{
    double difference = 0.0, total = 0.0;
    for (size_t row = 0; row < divide_up(truth->height, ERROR_BLOCK_SIDE); row++)
        for (size_t column = 0; column < divide_up(truth->width, ERROR_BLOCK_SIDE); column++) {
            const Vec3 want = image_block(truth, gain, column, row);
            const Vec3 miss = vec3_abs(vec3_sub(image_block(image, gain, column, row), want));
            difference += (double)miss.x + miss.y + miss.z;
            total += (double)want.x + want.y + want.z;
        }
    return total == 0.0 ? difference > 0.0 : difference / total;
}
