/* Renders a scene into a PPM file. It is C99, and C++ too.
 *
 *     cc example.c $(pkg-config --cflags --libs mixlight) -o example
 *     ./example scene.json frame.ppm
 */
#include <mixlight.h>

#include <stdio.h>

enum { WIDTH = 320, HEIGHT = 180 };

static void warn(void *user, const char *message) { fprintf((FILE *)user, "%s\n", message); }

static int write_ppm(const char *path, const uint8_t *rgba)
{
    FILE *file = fopen(path, "wb");
    if (!file)
        return 0;
    fprintf(file, "P6\n%d %d\n255\n", WIDTH, HEIGHT);
    for (int i = 0; i < WIDTH * HEIGHT; i++)
        fwrite(rgba + 4 * i, 1, 3, file);
    return fclose(file) == 0;
}

int main(int argc, char **argv)
{
    static uint8_t rgba[WIDTH * HEIGHT * 4];
    if (argc != 3) {
        fprintf(stderr, "Usage: example SCENE OUT.ppm\n");
        return MIXLIGHT_BAD_USAGE;
    }
    const mixlight_open_options options = {.size = sizeof options, .warning = warn, .user = stderr};
    const mixlight_image frame = {
        .size = sizeof frame, .width = WIDTH, .height = HEIGHT, .channels = 4, .pixels = rgba};
    mixlight_context *context = NULL;
    mixlight_scene *scene = NULL;

    mixlight_status status = mixlight_open(&options, &context);
    if (status == MIXLIGHT_OK)
        status = mixlight_load(context, argv[1], NULL, &scene);
    if (status == MIXLIGHT_OK)
        status = mixlight_bake(scene, NULL);
    if (status == MIXLIGHT_OK)
        status = mixlight_render(scene, NULL, &frame);

    if (status != MIXLIGHT_OK) {
        fprintf(stderr, "%s\n", mixlight_error());
    } else if (write_ppm(argv[2], rgba)) {
        printf("The frame took %.1f ms.\n", 1000 * mixlight_seconds(context, "frame"));
    } else {
        perror(argv[2]);
        status = MIXLIGHT_BAD_INPUT;
    }
    mixlight_unload(scene);
    mixlight_close(context);
    return status;
}
