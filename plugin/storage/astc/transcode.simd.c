/* What becomes of a UASTC block on a GPU without ASTC. The transcoder keeps the regions, cuts the
 * endpoints down to the finest BC6H mode that holds them, and takes the nearest weights. */
#include "storage/astc/light.h"
#include "storage/bc6h/format.h"

/* By region, end and channel, on BC6H's scale of 16 bits. */
typedef struct wide_ends {
    vint of[2][2][3];
} wide_ends;

/* The other ends are stored as differences from the one that is nearer the first texel. */
static vmask fits_mode(const bc6h_mode *mode, const wide_ends *ends, int regions,
                       const vint base[3])
{
    vmask fits = first_lanes(LANES);
    int shift = 16 - mode->endpoint_bits;
    for (int c = 0; c < 3 && mode->delta_bits[0] != 0; c++)
        for (int n = 0; n < 2 * regions; n++) {
            vint delta = (ends->of[n / 2][n % 2][c] >> shift) - (base[c] >> shift);
            fits &=
                i_equal((delta + i_splat(1 << (mode->delta_bits[c] - 1))) >> mode->delta_bits[c],
                        i_splat(0));
        }
    return fits;
}

static vint endpoint_bits(const astc_lanes *lanes, const wide_ends *ends, bool has_coarse_weights)
{
    vmask is_bright = v_less(v_splat(31), lanes->weights[0][0]);
    vint base[3], bits = i_splat(0);
    for (int c = 0; c < 3; c++) {
        base[c] = i_select(is_bright, ends->of[0][1][c], ends->of[0][0][c]);
        if (lanes->regions == 2)
            base[c] = i_select(lanes->in_region[1][0],
                               i_select(is_bright, ends->of[1][1][c], ends->of[1][0][c]), base[c]);
    }
    int first = has_coarse_weights ? 0 : BC6H_TWO_REGION_MODES;
    for (int n = first; n < (has_coarse_weights ? BC6H_TWO_REGION_MODES : BC6H_MODES); n++)
        bits = i_select(fits_mode(&bc6h_modes[n], ends, lanes->regions, base),
                        i_max(bits, i_splat(bc6h_modes[n].endpoint_bits)), bits);
    return bits;
}

INLINE vfloat cut_down(vint wide, vint bits)
{
    vint shift = 16 - bits, kept = wide >> shift;
    vint middle = ((kept << 1) + 1) << shift >> 1;
    middle = i_select(i_equal((kept + 1) << shift, i_splat(0x10000)), i_splat(0xffff), middle);
    return i_to_float(i_select(i_equal(kept, i_splat(0)), kept, middle));
}

/* Near ties go away from the middle. */
INLINE vfloat nearest_weight(vfloat weight, float steps)
{
    vfloat nudge = v_select(v_less(weight, v_splat(32)), v_splat(-0.1f), v_splat(0.1f));
    return v_round(v_round(weight * (steps / 64) + nudge) * (64 / steps));
}

vfloat KERNEL(judge_as_bc6h)(const astc_search *s, const astc_recipe *recipe,
                             const astc_ends *regions)
{
    const astc_lanes *lanes = s->lanes;
    bool has_coarse_weights = recipe->regions == 2 || astc_levels(recipe->weight_range) == 8;
    wide_ends ends = {0};
    vfloat brightest = {0}, error = {0};
    for (int n = 0; n < 2 * recipe->regions; n++)
        for (int c = 0; c < 3; c++) {
            vfloat end = regions[n / 2].end[n % 2][c];
            vint half = half_bits_of_log(v_to_int(end * 16.0f));
            ends.of[n / 2][n % 2][c] = v_to_int((i_to_float(half) * 64.0f + 30.5f) * (1.0f / 31));
            brightest = v_max(brightest, end);
        }
    vint bits = endpoint_bits(lanes, &ends, has_coarse_weights);
    astc_lines lines = {0};
    for (int r = 0; r < recipe->regions; r++)
        for (int c = 0; c < 3; c++) {
            lines.dark[c][r] = cut_down(ends.of[r][0][c], bits);
            lines.step[c][r] = (cut_down(ends.of[r][1][c], bits) - lines.dark[c][r]) * (1.0f / 64);
        }
    for (int texel = 0; texel < s->texels; texel++) {
        vfloat weight = nearest_weight(lanes->weights[0][texel], has_coarse_weights ? 7 : 15);
        UNROLL
        for (int c = 0; c < 3; c++) {
            vfloat blend = at_texel(lanes, recipe->regions, texel, lines.dark[c]) +
                           at_texel(lanes, recipe->regions, texel, lines.step[c]) * weight;
            vfloat light = v_from_half_bits(v_to_int((blend + 0.5f) * (31.0f / 64)));
            vfloat miss = display_of_light(&s->job->curve, light) - lanes->seen[texel][c];
            error += miss * miss * lanes->seen[texel][3];
        }
    }
    /* The transcoder refuses a whole file for one infinite endpoint. */
    return v_select(v_less(v_splat(ASTC_LARGEST_FINITE_LOG), brightest), v_splat(NO_FIT), error);
}
