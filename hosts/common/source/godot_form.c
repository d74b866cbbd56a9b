#include "source/godot_form.h"

#include <math.h>
#include <string.h>

#include "system/common.h"

enum { AXES = GODOT_SLICES - 1, PROBED_ROWS = 48, PROBED_PAGES = 4, SCANNED_FLOATS = 1 << 20 };

/* Below this, R + G + B is black. */
#define BLACK 1e-5f
/* Light from one side gives a signed L1 of sqrt(3) times L0, and a packed one of length 1. Noise
 * and denoisers add to both. */
#define LONGEST_SIGNED 2.2f
#define LONGEST_PACKED 1.25f

/* Counts of texels. Each figure but `blank` is out of `count`. */
typedef struct clues {
    double count, blank; /* a blank texel is 0 in every slice */
    double fits_packed, fits_signed;
    double packed_empty, packed_leaning;
    double above_half[AXES], below_half[AXES];
    double negative_l0, negative_l1;
    double zero[AXES], positive[AXES];
} clues;

static float length_of(const float v[AXES])
{
    return sqrtf(v[0] * v[0] + v[1] * v[1] + v[2] * v[2]);
}

static void add_texel(clues *found, const float *const slices[GODOT_SLICES])
{
    float l0 = slices[0][0] + slices[0][1] + slices[0][2], l1[AXES], unpacked[AXES];
    bool is_negative = false;
    for (int k = 0; k < AXES; k++) {
        l1[k] = slices[1 + k][0] + slices[1 + k][1] + slices[1 + k][2];
        unpacked[k] = l1[k] * (2.0f / 3) - 1;
        is_negative |= l1[k] < -0.02f * fabsf(l0) - BLACK;
    }
    if (!(fabsf(l0) + length_of(l1) > BLACK)) {
        found->blank++;
        return;
    }
    found->count++;
    found->fits_packed += !is_negative && length_of(unpacked) < LONGEST_PACKED;
    found->fits_signed += length_of(l1) < LONGEST_SIGNED * fabsf(l0) + 0.003f;
    found->packed_empty += l0 < BLACK && length_of(unpacked) < 0.02f;
    found->packed_leaning += l0 >= BLACK && length_of(unpacked) > 0.2f;
    found->negative_l0 += l0 < -BLACK;
    found->negative_l1 += is_negative;
    for (int k = 0; k < AXES; k++) {
        found->above_half[k] += unpacked[k] > 0.1f;
        found->below_half[k] += unpacked[k] < -0.1f;
        found->zero[k] += l1[k] < 0.03f * l0;
        found->positive[k] += l1[k] > 0.1f * l0;
    }
}

/* ---- Is it directional? ------------------------------------------------------------------- */

/* How many axes have at least this share of the texels on each of two sides. */
static int two_sided_axes(const clues *found, const double *one, const double *other, double share)
{
    int axes = 0;
    for (int k = 0; k < AXES; k++)
        axes += fmin(one[k], other[k]) > share * found->count;
    return axes;
}

/* No other kind of bake has black in one slice and exactly 0.5 in the next three. */
static bool has_packed_gaps(const clues *found)
{
    return found->packed_empty > 0.005 * found->count && found->fits_packed > 0.4 * found->count;
}

/* Pages of plain mid-grey light fit too, so it takes empty texels, or surfaces that face apart. */
static bool looks_packed(const clues *found)
{
    return has_packed_gaps(found) ||
           (found->fits_packed > 0.8 * found->count && found->packed_leaning > 0.6 * found->count &&
            two_sided_axes(found, found->above_half, found->below_half, 0.03) >= 2);
}

static bool looks_signed(const clues *found)
{
    return found->fits_signed > 0.6 * found->count && found->negative_l1 > 0.1 * found->count &&
           found->negative_l1 > 4 * found->negative_l0;
}

static bool looks_clamped(const clues *found)
{
    return found->fits_signed > 0.9 * found->count &&
           two_sided_axes(found, found->zero, found->positive, 0.08) == AXES;
}

/* A plain bake shows itself in the first rows, and should not pay for the rest. */
static bool is_hopeless(const clues *found)
{
    return found->count >= 256 && found->negative_l1 == 0 && found->packed_empty == 0 &&
           fmax(found->fits_packed, found->fits_signed) < 0.75 * found->count;
}

/* Steps through the rows out of order, so that the first few are spread over the page. */
static uint32_t probed_row(uint32_t n, uint32_t height)
{
    return (uint32_t)(fmod(0.5 + 0.618034 * n, 1) * height);
}

bool looks_like_godot_slices(const slice_stack *stack)
{
    enum { FLOATS = 3 * GODOT_SLICES, ROWS = PROBED_ROWS / 4 };
    host_error ignored;
    clues found = {0};
    image_rows row = {.count = 1,
                      .data = allocate_zeroed(stack->width, FLOATS * sizeof(float), &ignored),
                      .texel_floats = FLOATS,
                      .threads = 1};
    bool ok = row.data != NULL;
    /* The first page is the fullest. */
    for (uint32_t n = 0; ok && n < PROBED_ROWS && (n < ROWS || found.count < 2048); n++) {
        row.y = probed_row(n, stack->height);
        for (uint32_t slice = 0; ok && slice < GODOT_SLICES; slice++)
            ok = slices_read(stack, slice, row, (int32_t)(3 * slice), -1, &ignored);
        for (const float *t = row.data; ok && t < row.data + (size_t)stack->width * FLOATS;
             t += FLOATS)
            add_texel(&found, (const float *[]){t, t + 3, t + 6, t + 9});
        ok = ok && !is_hopeless(&found);
    }
    free(row.data);
    return ok && (looks_packed(&found) || looks_signed(&found) || looks_clamped(&found));
}

/* ---- Which form? -------------------------------------------------------------------------- */

static bool is_linear_band(uint32_t flags)
{
    return (flags & (LM_IMAGE_SIGNED | LM_IMAGE_VECTOR | LM_IMAGE_OPTIONAL)) == LM_IMAGE_SIGNED;
}

static bool has_negative_band(const texel_layout *layout, const float *texels, size_t count)
{
    bool is_found = false;
    for (const struct texel_input *input = layout->inputs;
         input < layout->inputs + layout->input_count; input++) {
        for (size_t i = 0; is_linear_band(input->flags) && i < count; i++) {
            for (uint32_t c = 0; c < input->channels; c++)
                is_found |= texels[i * layout->floats + input->first + c] < 0;
        }
    }
    return is_found;
}

static bool find_negative_band(row_source *rows, bool *is_found, host_error *error)
{
    uint32_t step = min_u32(max_u32((uint32_t)(SCANNED_FLOATS / rows_floats(rows)), 1), 32);
    float *texels = allocate_zeroed(step * rows_floats(rows), sizeof(float), error);
    bool ok = texels != NULL;
    *is_found = false;
    for (uint32_t layer = 0; ok && !*is_found && layer < rows->layers; layer++) {
        for (uint32_t y = 0; ok && !*is_found && y < rows->height; y += step) {
            uint32_t count = min_u32(step, rows->height - y);
            ok = rows->read(rows, layer, y, count, texels, error);
            *is_found = ok && has_negative_band(&rows->layout, texels, (size_t)count * rows->width);
        }
    }
    free(texels);
    return ok;
}

static bool probe_rows(row_source *rows, clues *found, host_error *error)
{
    const struct texel_input *inputs = rows->layout.inputs;
    const uint32_t count = min_u32(PROBED_ROWS, rows->height);
    float *row = allocate_zeroed(rows_floats(rows), sizeof(float), error);
    bool ok = row != NULL;
    for (uint32_t n = 0; ok && n < count * min_u32(rows->layers, PROBED_PAGES); n++) {
        ok = rows->read(rows, n / count, (2 * (n % count) + 1) * rows->height / (2 * count), 1, row,
                        error);
        for (const float *t = row; ok && t < row + rows_floats(rows); t += rows->layout.floats)
            add_texel(found, (const float *[]){t + inputs[0].first, t + inputs[1].first,
                                               t + inputs[2].first, t + inputs[3].first});
    }
    free(row);
    return ok;
}

static bool find_form(row_source *rows, const char **form, host_error *error)
{
    clues found = {0};
    if (!probe_rows(rows, &found, error))
        return false;
    /* Bright light from one octant fits both. Only a signed bake leaves its empty texels at 0. */
    bool has_signed_gaps = found.blank > 0 && found.fits_signed > 0.95 * found.count;
    bool fits_packed = found.fits_packed >= fmin(0.7 * found.count, found.fits_signed + 1);
    bool is_signed = false;
    *form = "packed";
    if (has_packed_gaps(&found) || (fits_packed && !has_signed_gaps))
        return true;
    if (!find_negative_band(rows, &is_signed, error))
        return false;
    *form = is_signed ? "signed" : "clamped";
    return true;
}

/* Whether a bake of the form `found` keeps its light if it is read as `given`. */
static bool serves(const char *given, const char *found)
{
    return strcmp(given, found) == 0 ||
           (strcmp(given, "signed") == 0 && strcmp(found, "clamped") == 0);
}

bool inspect_bands(row_source *rows, const codec_description *codec, const char *given,
                   const char **form, warning_list *warnings, host_error *error)
{
    if (codec_slices(codec) == GODOT_SLICES) {
        if (!find_form(rows, form, error))
            return false;
        if (given && !serves(given, *form))
            warn_user(warnings, "it was read as " FORM_OPTION "=%s, but its texels look %s", given,
                      *form);
        return true;
    }
    bool has_negatives = !is_linear_band(codec->inputs[1].flags);
    if (!has_negatives && !find_negative_band(rows, &has_negatives, error))
        return false;
    if (!has_negatives)
        warn_user(warnings,
                  "its linear band is nowhere negative, so it may be packed around 0.5, which "
                  "--from %s misreads; for Bakery's files give --from bakery-sh, and for Godot's "
                  "--from " GODOT_SOURCE,
                  codec->info.source);
    return true;
}
