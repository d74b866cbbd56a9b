/* Whole images through the ABI, for tests. Any failed call fails the test. */
#ifndef LM_TESTS_ROUND_TRIP_H
#define LM_TESTS_ROUND_TRIP_H

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#include "lm_plugin.h"

/* cmocka's `fail` hides the plugin's function, and its fail_msg relies on it. */
#undef fail
#undef fail_msg
#define fail_msg(...) (print_error(__VA_ARGS__), print_error("\n"), _fail(__FILE__, __LINE__))

typedef struct rgba_image {
    int width, height;
    float *texels;
} rgba_image;

typedef struct encoded_image {
    lm_codec *codec;
    int width, height, plane_count;
    lm_blocks planes[8];
    size_t plane_bytes[8];
    lm_tile_report report;
} encoded_image;

typedef struct window_list {
    lm_image windows[12];
    const lm_image *pointers[12];
} window_list;

const lm_plugin_v1 *plugin(void);
uint32_t next_random(uint32_t *state);
float random_unit(uint32_t *state);

rgba_image new_image(int width, int height);
/* Seeded charts of gradients, shadows, noise and lamps, with coverage in alpha. */
rgba_image synthetic_lightmap(int width, int height, uint32_t seed);
lm_image window_of(const rgba_image *image);
/* An image without texels is left out. */
void list_windows(const rgba_image *images, int count, window_list *list);

/* `options` is "key=value key=value", or NULL; its keys may also be layout, source and platform.
 * The result has zeroed planes, and is not analysed. */
encoded_image open_image(const char *format, const char *options, int width, int height);
encoded_image encode_image(const rgba_image *source, const char *format, const char *options);
/* Tiles of about `side` texels, taken in an order that the seed shuffles. */
encoded_image encode_in_tiles(const rgba_image *source, const char *format, const char *options,
                              int side, uint32_t seed);
/* The same for a set, whose inputs start at `source`. */
encoded_image encode_inputs(const rgba_image *source, int input_count, const char *format,
                            const char *options, int side, uint32_t seed);
/* `planes` receives the tile's list of planes. */
lm_tile whole_tile(const encoded_image *encoded, const lm_blocks **planes);
lm_codec_info info_of(const encoded_image *encoded);
/* Prints the first block that differs. */
void assert_same_blocks(const encoded_image *a, const encoded_image *b);
rgba_image decode_image(const encoded_image *encoded);
/* The first plane as a sampler returns it. */
rgba_image sample_image(const encoded_image *encoded);
void free_encoded(encoded_image *encoded);

double tone_map(double light, double exposure);
/* The display measure, with the source's alpha as coverage. */
double display_error(const rgba_image *source, const rgba_image *decoded);
/* That measure under `metric=display`, unless the options name another. */
double round_trip_error(const rgba_image *source, const char *format, const char *options);

#endif
