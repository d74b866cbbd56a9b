/* Renders the sample room with ahd-classic beside ahd-luma, for docs/directional.md. */
#include <stdio.h>
#include <stdlib.h>

#include <png.h>

#include "directional_set.h"
#include "room.h"

enum { ATLAS = 96, WIDTH = 560, HEIGHT = 360, GAP = 8, OVERSAMPLING = 2 };
enum { SHEET_WIDTH = 2 * WIDTH + GAP, SHEET_HEIGHT = 2 * HEIGHT + GAP };

#define EYE ((vec3){3.5f, 0.7f, 1.9f})
#define TARGET ((vec3){2.45f, 2.65f, 0.1f})

/* The slopes of a normal map of rounded tiles. */
static float tile_slope(float metres)
{
    float place = 2 * (metres * 4 - floorf(metres * 4)) - 1;
    return 0.5f * place * place * place * place * place;
}

static void trace_view(bool has_tiles, const rgba_image *places, const rgba_image *normals)
{
    vec3 ahead = vec3_normalise(vec3_step(TARGET, EYE, -1));
    vec3 right = vec3_normalise(vec3_cross(ahead, UP)), down = vec3_cross(ahead, right);
    for (int y = 0; y < places->height; y++)
        for (int x = 0; x < places->width; x++) {
            float span = 0.62f / (float)places->width;
            vec3 ray =
                vec3_step(vec3_step(ahead, right, ((float)x - 0.5f * (float)places->width) * span),
                          down, ((float)y - 0.5f * (float)places->height) * span);
            room_surface hit = room_trace(EYE, vec3_normalise(ray));
            vec3 place = {0, 0, 0}, normal = UP;
            room_atlas_position(&hit, &place.x, &place.y);
            if (has_tiles && hit.chart != ROOM_PILLAR)
                normal = (vec3){tile_slope(vec3_dot(hit.position, hit.tangent)),
                                tile_slope(vec3_dot(hit.position, hit.bitangent)), 1};
            set_texel(places, y * places->width + x, place, 1);
            set_texel(normals, y * places->width + x, vec3_normalise(normal), 1);
        }
}

static void paste(const rgba_image *picture, int column, int row, uint8_t (*sheet)[SHEET_WIDTH][3])
{
    const int taps = OVERSAMPLING * OVERSAMPLING;
    for (int y = 0; y < HEIGHT; y++)
        for (int x = 0; x < 3 * WIDTH; x++) {
            float sum = 0;
            for (int tap = 0; tap < taps; tap++) {
                int texel = (y * OVERSAMPLING + tap / OVERSAMPLING) * picture->width +
                            x / 3 * OVERSAMPLING + tap % OVERSAMPLING;
                float light = picture->texels[4 * texel + x % 3];
                sum += powf(1 - expf(-2.6f * light), 1 / 1.8f);
            }
            sheet[row * (HEIGHT + GAP) + y][column * (WIDTH + GAP) + x / 3][x % 3] =
                (uint8_t)lroundf(255 * sum / (float)taps);
        }
}

int main(int argc, char **argv)
{
    if (argc != 2) {
        fputs("usage: directional_figure OUT.png\n", stderr);
        return 1;
    }
    static uint8_t sheet[SHEET_HEIGHT][SHEET_WIDTH][3];
    scene_bake bake = bake_scene(&(scene_request){ATLAS, ATLAS, SCENE_LAMP_ONLY, .paths = 4096});
    set_inputs inputs = inputs_of_bake(&bake, false);
    rgba_image places = new_image(WIDTH * OVERSAMPLING, HEIGHT * OVERSAMPLING);
    rgba_image normals = new_image(places.width, places.height);
    for (int panel = 0; panel < 4; panel++) {
        trace_view(panel / 2, &places, &normals);
        encoded_image set = encode_set(&inputs, "hdr-rgba16f",
                                       panel % 2 ? "layout=ahd-luma" : "layout=ahd-classic");
        rgba_image picture = draw_set(&set, &places, &normals, NULL);
        paste(&picture, panel % 2, panel / 2, sheet);
        free(picture.texels);
        free_encoded(&set);
    }
    free(places.texels);
    free(normals.texels);
    free_scene_bake(&bake);

    png_image image = {.version = PNG_IMAGE_VERSION,
                       .width = SHEET_WIDTH,
                       .height = SHEET_HEIGHT,
                       .format = PNG_FORMAT_RGB};
    if (png_image_write_to_file(&image, argv[1], 0, sheet, 0, NULL))
        return 0;
    fprintf(stderr, "directional_figure: %s: %s\n", argv[1], image.message);
    return 2;
}
