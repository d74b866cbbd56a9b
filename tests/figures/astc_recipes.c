/* Derives plugin/storage/astc/recipes.c from real lightmaps:
 *
 *     astc_recipes MAP... LIGHT,DIRECTION... > recipes.c
 *
 * A pair is one of Unity's directional sets; the generated room stands for harmonics. For each
 * content and block size it tries every recipe on a sample of the blocks, then picks recipes one by
 * one, each time the one that lowers the error most. All maps weigh the same. Standard error gets a
 * summary of what won. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/float_mode.h"
#include "catalog/astc_sizes.h"
#include "codec/codec.h"
#include "directional_set.h"
#include "read_rgba.h"
#include "storage/astc/codec.h"

enum { MOST_MAPS = 64, MOST_SAMPLES = 4096, RECIPES_AT_ONCE = 256 };
enum { MAP_SAMPLES = 160, SET_SAMPLES = 256, SAMPLED_TEXELS = MAP_SAMPLES * 6 * 6 };
/* The survey passes over recipes that are far off. All those count as this much above the best. */
#define WORST_FACTOR 6.0f

typedef struct map {
    const char *source; /* of a directional set, or "" */
    set_inputs inputs;
} map;

/* What a map is encoded as. With several, maps take turns, and sets take them all. */
typedef struct use {
    astc_content content;
    const char *name, *family, *source;
    const char *ways[3]; /* encodings, or a set's options */
} use;

static const use uses[] = {
    {CONTENT_COLOR, "COLOR", "astc", "", {"scaled", "scaled", "dldr"}},
    {CONTENT_RGBM, "RGBM", "astc", "", {"rgbm", "unity-rgbm", "unity-rgbm"}},
    {CONTENT_HDR, "HDR", "astc", "", {"hdr"}},
    {CONTENT_UASTC, "UASTC", "uastc", "", {"hdr"}},
    {CONTENT_DATA, "DATA", "astc", "sh", {"layout=ahd-luma", "layout=ahd-rgb"}},
    {CONTENT_DATA_ALPHA, "DATA_ALPHA", "astc", "unity-directional", {"layout=unity-directional"}},
};

static struct study {
    astc_size size;
    astc_plan *plan;
    int recipe_count, sample_count;
    astc_recipe_code codes[BOOK_CAPACITY];
    float (*errors)[MOST_SAMPLES]; /* by recipe, as shares of a map's least error */
    /* Blocks are sampled by their contrast, one each time that `passed` reaches `stride`. */
    double passed, stride;
    int taken, wanted, spacing;
    float contrasts[SET_SAMPLES];
    patch mosaic;
} study;

static void *allocated(void *memory)
{
    if (!memory)
        fail_msg("out of memory");
    return memory;
}

static map read_map(char *argument)
{
    map read = {.source = strchr(argument, ',') ? "unity-directional" : ""};
    for (char *path = strtok(argument, ","); path && read.inputs.count < 2;
         path = strtok(NULL, ",")) {
        rgba_image *image = &read.inputs.images[read.inputs.count++];
        image->texels = read_rgba(path, &image->width, &image->height);
        if (!image->texels)
            fail_msg("cannot read %s", path);
    }
    return read;
}

static float contrast_of_block(const storage_job *job, const patch *source, int at)
{
    double total = 0, sum = 0, squares = 0;
    for (int y = 0; y < study.size.height; y++, at += source->stride)
        for (int first = 0; first < study.size.width; first += LANES) {
            vfloat light = {0};
            for (int c = 0; c < 3; c++)
                light += v_load(source->channel[c] + at + first) * (1.0f / 3);
            vfloat seen = display_of_light(&job->curve, light);
            for (int lane = 0; lane < LANES && first + lane < study.size.width; lane++) {
                double weight = source->weight[at + first + lane];
                total += weight;
                sum += weight * seen[lane];
                squares += weight * seen[lane] * seen[lane];
            }
        }
    return (float)sqrt(fmax(squares - sum * sum / total, 0) + 1e-4 * squares);
}

/* With its margin, which the blocks between the samples make room for. */
static void take_block(const patch *source, int at, float contrast)
{
    int margin = study.mosaic.shape.margin;
    size_t row_bytes = (size_t)(study.size.width + 2 * margin) * sizeof(float);
    for (int y = -margin; y < study.size.height + margin; y++) {
        int from = at + y * source->stride - margin;
        int to = y * study.mosaic.stride + study.taken * study.spacing * study.size.width - margin;
        for (int c = 0; c < 4; c++)
            memcpy(study.mosaic.channel[c] + to, source->channel[c] + from, row_bytes);
        memcpy(study.mosaic.weight + to, source->weight + from, row_bytes);
    }
    study.contrasts[study.taken++] = contrast;
}

/* Stands in for the encoder, and so sees blocks just as that does. */
static lm_status sample_blocks(const storage_job *job, const patch *source,
                               const block_window *blocks, workspace *space)
{
    for (int n = 0; n < blocks->rows * blocks->columns; n++) {
        int at = n / blocks->columns * study.size.height * source->stride +
                 n % blocks->columns * study.size.width;
        float contrast = contrast_of_block(job, source, at);
        study.passed += contrast;
        while (study.passed >= study.stride && study.taken < study.wanted) {
            take_block(source, at, contrast);
            study.passed -= study.stride;
        }
    }
    return LM_OK;
}

/* The search tries only so many recipes on a block, so it gets every n-th of them at a time. */
static void try_part(const storage_job *job, int first, int every, workspace *space)
{
    static float errors[2 * SET_SAMPLES * RECIPES_AT_ONCE];
    static uint8_t bits[2 * SET_SAMPLES][16];
    static astc_book part;
    const astc_book *book = &plan_of(job)->book;
    memset(&part, 0, sizeof part);
    for (int n = first; n < book->count; n += every) {
        astc_chapter *chapter = &part.chapters[book->recipes[n].family][book->recipes[n].shape];
        chapter->first = part.count - chapter->count++;
        part.recipes[part.count++] = book->recipes[n];
        study.codes[n] = book->recipes[n].code;
    }
    for (int n = 0; n < study.taken * study.spacing * part.count; n++)
        errors[n] = INFINITY;
    block_window blocks = {bits[0],          sizeof bits,      16, study.taken * study.spacing, 1,
                           study.size.width, study.size.height};
    space->taken = 0;
    if (KERNEL_FOR(job->cpu, study_astc)(job, &part, &study.mosaic, &blocks, space, errors))
        fail_msg("out of memory");
    for (int block = 0; block < study.taken; block++)
        for (int n = 0; n < part.count; n++)
            study.errors[first + n * every][study.sample_count + block] =
                errors[block * study.spacing * part.count + n] / study.contrasts[block];
}

static float least_error(int sample)
{
    float least = INFINITY;
    for (int n = 0; n < study.recipe_count; n++)
        least = fminf(least, study.errors[n][sample]);
    return least < INFINITY ? least : 0;
}

static void try_recipes(storage_job job)
{
    workspace space = {.allocator = job.allocator};
    uint64_t float_mode = swap_float_mode(OUR_FLOAT_MODE);
    job.state = study.plan;
    job.quality = QUALITY_DEFAULT;
    study.recipe_count = study.plan->book.count;
    int parts = (study.recipe_count + RECIPES_AT_ONCE - 1) / RECIPES_AT_ONCE;
    for (int part = 0; part < parts; part++)
        try_part(&job, part, parts, &space);
    swap_float_mode(float_mode);
    workspace_release(&space);
    float total = 1e-30f;
    for (int block = 0; block < study.taken; block++)
        total += least_error(study.sample_count + block);
    for (int sample = study.sample_count; sample < study.sample_count + study.taken; sample++) {
        float worst = WORST_FACTOR * least_error(sample);
        for (int n = 0; n < study.recipe_count; n++)
            study.errors[n][sample] = fminf(study.errors[n][sample], worst) / total;
    }
    study.sample_count += study.taken;
}

static void run_tile(lm_status (*call)(lm_codec *, const lm_tile *, lm_error *), const map *of,
                     const encoded_image *encoded)
{
    const lm_blocks *planes[MAX_PLANES];
    window_list inputs;
    list_windows(of->inputs.images, of->inputs.count, &inputs);
    lm_tile tile = whole_tile(encoded, planes);
    tile.inputs = inputs.pointers;
    tile.input_count = of->inputs.count;
    lm_error error = {.struct_size = sizeof error};
    if (call(encoded->codec, &tile, &error) != LM_OK)
        fail_msg("%s", error.message);
}

static void study_plane(const map *of, const encoded_image *encoded, storage_job *job)
{
    const storage *real = job->storage;
    storage_codec sampler = {.encode = {EVERY_TIER(sample_blocks)}};
    storage stand_in = *real;
    stand_in.codec = &sampler;
    job->storage = &stand_in;
    int blocks = SAMPLED_TEXELS / (study.size.width * study.size.height);
    study.wanted = *of->source ? SET_SAMPLES : blocks < MAP_SAMPLES ? blocks : MAP_SAMPLES;
    workspace space = {.allocator = job->allocator};
    int margin = job->transfer.alpha == ALPHA_MULTIPLIER ? real->codec->with_multiplier.margin : 0;
    study.spacing = margin > 0 ? 2 : 1;
    patch_shape shape = {.width = study.wanted * study.spacing * study.size.width,
                         .height = study.size.height,
                         .margin = margin};
    if (!take_patch(&space, &shape, &study.mosaic))
        fail_msg("out of memory");
    FOR_PATCH (at, &study.mosaic, 1) {
        for (int c = 0; c < 4; c++)
            study.mosaic.channel[c][at] = 0;
        study.mosaic.weight[at] = UNSEEN_WEIGHT;
    }
    study.taken = 0;
    study.passed = 0;
    study.stride = INFINITY;
    run_tile(plugin()->encode_tile, of, encoded);
    study.stride = study.passed / study.wanted;
    study.passed = study.stride / 2;
    if (study.stride > 0)
        run_tile(plugin()->encode_tile, of, encoded);
    job->storage = real;
    if (study.taken > 0 && study.sample_count + study.taken <= MOST_SAMPLES)
        try_recipes(*job);
    workspace_release(&space);
}

static void study_map(const map *of, const use *as, const char *way)
{
    char format[64], options[128];
    snprintf(format, sizeof format, "%s-%s-%dx%d", *of->source ? "hdr" : way, as->family,
             study.size.width, study.size.height);
    snprintf(options, sizeof options, "quality=fast metric=display %s%s %s",
             *of->source ? "source=" : "", of->source, *of->source ? way : "");
    encoded_image encoded =
        open_image(format, options, of->inputs.images[0].width, of->inputs.images[0].height);
    lm_codec *codec = encoded.codec;
    run_tile(plugin()->analyse_tile, of, &encoded);
    assert_int_equal(plugin()->finish_analysis(codec, NULL), LM_OK);
    for (uint32_t n = *of->source ? 1 : 0; n < codec->set.plane_count; n++)
        study_plane(of, &encoded, (storage_job *)codec->set.planes[n].job);
    free_encoded(&encoded);
}

static double total_with(const float *so_far, int recipe)
{
    double total = 0;
    for (int n = 0; n < study.sample_count; n++)
        total += study.errors[recipe][n] < so_far[n] ? study.errors[recipe][n] : so_far[n];
    return total;
}

static void print_list(const use *as)
{
    static float so_far[MOST_SAMPLES];
    double ideal = 0, total = INFINITY;
    for (int n = 0; n < study.sample_count; n++) {
        so_far[n] = INFINITY;
        ideal += least_error(n);
    }
    printf("    {CONTENT_%s, {%d, %d}, {", as->name, study.size.width, study.size.height);
    fprintf(stderr, "%s %dx%d: of %d recipes, the first", as->name, study.size.width,
            study.size.height, study.recipe_count);
    for (int count = 0; count < ASTC_LISTED_RECIPES; count++) {
        int best = -1;
        for (int n = 0; n < study.recipe_count; n++) {
            double with = total_with(so_far, n);
            best = with < total ? n : best;
            total = fmin(total, with);
        }
        if (best < 0)
            break;
        for (int n = 0; n < study.sample_count; n++)
            so_far[n] = fminf(so_far[n], study.errors[best][n]);
        printf("%s0x%06x,", count % 10 == 0 ? "\n        " : "", study.codes[best]);
        if (count == 7 || count % 20 == 19)
            fprintf(stderr, " %d have %.3f,", count + 1, sqrt(total / ideal));
    }
    printf("}},\n");
    fprintf(stderr, " times the error of all\n");
}

static void study_size(const use *as, astc_size size, const map *maps, int count)
{
    if (as->content >= CONTENT_UASTC && size.width > 4)
        return;
    int ways = 1 + (as->ways[1] != NULL) + (as->ways[2] != NULL);
    study.size = size;
    study.sample_count = 0;
    study.plan = allocated(
        new_astc_plan(&(lm_allocator){0}, choose_cpu_tier(), size, as->content, REACH_ALL));
    for (int n = 0; n < count; n++)
        for (int way = 0; way < ways && strcmp(maps[n].source, as->source) == 0; way++)
            if (*as->source || way == n % ways)
                study_map(&maps[n], as, as->ways[way]);
    if (study.sample_count == 0)
        fail_msg("give at least one lightmap, and one directional set");
    print_list(as);
    release_aligned(&(lm_allocator){0}, study.plan);
}

#define SIZE_ROW(place, width, height, unused) {width, height},

int main(int argc, char **argv)
{
    static const astc_size sizes[] = {EACH_ASTC_SIZE(SIZE_ROW, 0)};
    static map maps[MOST_MAPS];
    scene_bake room = bake_scene(&(scene_request){.width = 192, .height = 192, .paths = 128});
    maps[0] = (map){"sh", inputs_of_bake(&room, false)};
    int count = 1;
    for (; count < argc && count < MOST_MAPS; count++)
        maps[count] = read_map(argv[count]);
    study.errors = allocated(calloc(BOOK_CAPACITY, sizeof *study.errors));
    printf("/* Written by tests/figures/astc_recipes.c, from the maps that docs/encoders-astc.md "
           "names. */\n"
           "#include \"storage/astc/recipes.h\"\n\n/* clang-format off */\n"
           "const astc_recipe_list astc_recipe_lists[] = {\n");
    for (size_t n = 0; n < sizeof uses / sizeof *uses; n++)
        for (size_t k = 0; k < sizeof sizes / sizeof *sizes; k++)
            study_size(&uses[n], sizes[k], maps, count);
    printf("};\n/* clang-format on */\n\n"
           "const int astc_recipe_list_count = sizeof astc_recipe_lists / sizeof "
           "*astc_recipe_lists;\n");
    return 0;
}
