#include "storage/astc/filtering.h"
#include "storage/astc/search.h"

/* What the error across a block's edge weighs against that at a texel's centre. */
#define SEAM_WEIGHT 0.5f
/* Some GPUs decode to 8 bits, so M keeps RGB above this where it can. */
#define LEAST_RGB 0.125f
/* A block whose M would be above this is made opaque, which frees the bits of two endpoints. */
#define NEARLY_OPAQUE 0.75f

typedef struct block_light {
    float channel[4][ASTC_MAX_TEXELS];
    float brightest;
} block_light;

static vfloat usual_multiplier(const storage_job *job, const vfloat rgb[3])
{
    const transfer *t = &job->transfer;
    vfloat m = value_of_light(t, v_max3(rgb[0], rgb[1], rgb[2]));
    /* Every GPU decodes sRGB to 8 bits, so there RGB and M share the brightness evenly. */
    if (job->method == METHOD_JOINT)
        m = t->curve == CURVE_SRGB ? v_sqrt(m) : m * (1 / LEAST_RGB);
    return v_clamp(m, t->threshold, 1);
}

/* Blocks that each chose their own split would show seams when filtered. So the usual M follows
 * from a texel's light alone, and a block's edge pays for straying from it. */
void set_usual_split(astc_search *search)
{
    const storage_job *job = search->job;
    for (int first = 0; first < search->texel_count; first += LANES) {
        vfloat rgb[3];
        for (int c = 0; c < 3; c++)
            rgb[c] = v_load(search->source[c] + first);
        v_store(search->usual_m + first, usual_multiplier(job, rgb));
        v_store(search->seam_weight + first,
                SEAM_WEIGHT * stiffness_of_light(&job->transfer, &job->curve, rgb));
    }
    for (int y = 1; y < search->height - 1; y++)
        for (int x = 1; x < search->width - 1; x++)
            search->seam_weight[y * search->width + x] = 0;
}

/* Copies the nearest texel that weighs more than `ignored`. A blend would put a third colour
 * between a chart and a black gutter, which two partitions could otherwise hold exactly. */
static void fill_texel(const astc_search *search, float ignored, int n, block_light *light)
{
    int nearest = n, least = INT32_MAX;
    for (int y = 0, other = 0; y < search->height; y++)
        for (int x = 0; x < search->width; x++, other++) {
            int dx = x - n % search->width, dy = y - n / search->width;
            if (search->weight[other] > ignored && dx * dx + dy * dy < least) {
                least = dx * dx + dy * dy;
                nearest = other;
            }
        }
    for (int c = 0; c < 4; c++)
        light->channel[c][n] = search->source[c][nearest];
}

static void fill_block(const astc_search *search, float ignored, block_light *light)
{
    memcpy(light->channel, search->source, sizeof light->channel);
    light->brightest = 0;
    for (int n = 0; n < search->texel_count; n++) {
        if (search->weight[n] <= ignored)
            fill_texel(search, ignored, n, light);
        for (int c = 0; c < 3; c++)
            if (light->channel[c][n] > light->brightest)
                light->brightest = light->channel[c][n];
    }
}

/* The library fits the logarithm of light, in which black is far from everything, though it looks
 * like any dim texel. */
static void aim_hdr(const astc_search *search, const block_light *light, float floor_share,
                    astc_texels *stored)
{
    float least = floor_share * (light->brightest < 1 ? light->brightest : 1);
    for (int n = 0; n < search->texel_count; n++) {
        for (int c = 0; c < 3; c++)
            stored->texel[n][c] = light->channel[c][n] > least ? light->channel[c][n] : least;
        stored->texel[n][3] = 1;
    }
}

/* The constant M that makes the least seams, and clips nothing. */
static float central_multiplier(const astc_search *search, const block_light *light)
{
    float sum = 0, total = 1e-30f;
    for (int n = 0; n < search->texel_count; n++) {
        sum += search->weight[n] * search->seam_weight[n] * search->usual_m[n];
        total += search->weight[n] * search->seam_weight[n];
    }
    float least = value_of_light(&search->job->transfer, v_splat(light->brightest))[0];
    float centre = sum / total > least ? sum / total : least;
    return centre > NEARLY_OPAQUE ? 1 : centre;
}

static void aim_ldr(const astc_search *search, const block_light *light, float contrast,
                    astc_texels *stored)
{
    const transfer *t = &search->job->transfer;
    float centre = t->alpha == ALPHA_MULTIPLIER ? central_multiplier(search, light) : 1;
    for (int first = 0; first < search->texel_count; first += LANES) {
        vfloat rgba[4] = {[3] = v_splat(1)}, range = v_splat(t->scale);
        for (int c = 0; c < (t->alpha == ALPHA_DATA ? 4 : 3); c++)
            rgba[c] = v_load(light->channel[c] + first);
        if (t->alpha == ALPHA_MULTIPLIER) {
            vfloat m = centre + contrast * (usual_multiplier(search->job, rgba) - centre);
            rgba[3] = v_ceil(v_clamp(alpha_of_multiplier(t, m), 0, 1) * 255.0f) / 255.0f;
            range *= v_pow(multiplier_of_alpha(t, rgba[3]), t->gamma);
        }
        for (int c = 0; c < 3; c++)
            rgba[c] = invert_curve(t, v_clamp(rgba[c] / v_max(range, v_splat(1e-30f)), 0, 1));
        for (int n = 0; n < 4 * LANES; n++)
            stored->texel[first + n / 4][n % 4] = rgba[n % 4][n / 4];
    }
}

bool aim_astc(const astc_search *search, const astc_aim *aim, astc_texels *stored)
{
    block_light light;
    fill_block(search, aim->skips_gutter ? GUTTER_WEIGHT : 0, &light);
    if (aim->as_ldr && light.brightest > 1)
        return false;
    if (search->job->storage->info.flags & LM_STORAGE_FLOAT)
        aim_hdr(search, &light, aim->floor, stored);
    else
        aim_ldr(search, &light, aim->contrast, stored);
    return true;
}
