/* What the meter's files share: what is measured, and one worker's scratch and sums. */
#ifndef LM_HOST_MEASURE_TALLY_H
#define LM_HOST_MEASURE_TALLY_H

#include "measure/display.h"
#include "measure/meter.h"

/* Squared errors: a lane for each exposure. */
typedef double sums __attribute__((vector_size(32), aligned(8)));

typedef struct totals {
    sums display, sampled, filtered, gutter, shaded;
    double linear;
    uint64_t lost_highlights;
} totals;

typedef struct tally {
    scratch_image reference, decoded; /* exposed light; the reference has coverage as alpha */
    scratch_image normals;            /* the mesh's */
    scratch_image roots;              /* of the reference */
    scratch_image samples[MAX_TEXTURE_PLANES], blends[MAX_TEXTURE_PLANES];
    scratch_image outputs[MAX_CODEC_IMAGES]; /* of a whole set */
    totals sum;
} tally;

enum { SHADED_NORMALS = 256 };

typedef struct set_shading {
    lm_codec *decoder; /* of all the planes; NULL unless a set is measured */
    codec_description codec;
    const lm_shading_v1 *table;
    int source_normals, decoder_normals; /* inputs, or -1 */
    bool is_tangent;
    uint32_t normals_a_texel;
    rgba normals[SHADED_NORMALS];
} set_shading;

typedef struct seam_points seam_points;

struct meter {
    work *job;
    meter_request request;
    lm_codec *decoder;
    codec_description codec;
    set_shading set;
    seam_points *seams; /* NULL if there are none */
    float exposure;
    display_table table;
    tally workers[];
};

static inline void add_to(sums *total, rgba row)
{
    *total += __builtin_convertvector(row, sums);
}

static inline size_t texels_in(const scratch_image *scratch)
{
    return (size_t)scratch->image.width * scratch->image.height;
}

/* scratch_fill for light, which it then multiplies by the exposure. */
static inline bool fill_exposed(const meter *gauge, scratch_image *light, tile_call *call,
                                lm_codec *codec, const lm_tile *tile, rectangle area,
                                host_error *error)
{
    if (!scratch_fill(light, call, codec, tile, area, error))
        return false;
    rgba gain = {gauge->exposure, gauge->exposure, gauge->exposure, 1}, *texels = light->image.data;
    for (size_t i = 0; gauge->exposure != 1 && i < texels_in(light); i++)
        texels[i] *= gain;
    return true;
}

/* The mean over the exposures of the root of the mean square. */
double mean_of_roots(const sums *squares, double count);

/* Leaves in own->samples what the sampler has of the tile and its neighbours. */
bool sample_planes(const meter *gauge, tally *own, const lm_tile *tile, host_error *error);
/* Makes own->decoded of own->blends, which hold blends of those samples over `area`. */
bool resolve_blends(const meter *gauge, tally *own, rectangle area, host_error *error);

/* These two need own->samples. */

/* Adds `sampled`, and `filtered` if it is asked for, over the cells that end in the texels of
 * `counted`. own->reference must reach a texel further up and left. */
bool add_between_texels(const meter *gauge, tally *own, const lm_tile *counted, host_error *error);
/* `tile` has the source as its inputs. */
bool add_seams(const meter *gauge, tally *own, const lm_tile *tile, host_error *error);

bool open_seams(meter *gauge, host_error *error);
void finish_seams(const meter *gauge, measures *result);

/* Leaves gauge->set without a decoder if the source is plain light. */
bool open_set_shading(meter *gauge, const codec_description *source, host_error *error);
/* `tile` has all the planes, and own->reference the coverage of `counted`. */
bool add_shaded(const meter *gauge, tally *own, const lm_tile *tile, const lm_tile *counted,
                host_error *error);

#endif
