#include "tile/pixels.h"

#include "simd/transpose.h"
#include "simd/vector_math.h"

typedef uint16_t vhalf __attribute__((vector_size(2 * LANES)));

INLINE vfloat from_halves(vhalf halves)
{
#if LANES == 16
    return _mm512_cvtph_ps((__m256i)halves);
#elif LANES == 8
    return _mm256_cvtph_ps((__m128i)halves);
#else
    vint bits = __builtin_convertvector(halves, vint), size = bits & 0x7fff;
    vint finite = (vint)v_from_half_bits(size);
    vint value = i_select(i_less(size, i_splat(0x7c00)), finite, size << 13 | 0x7f800000);
    return (vfloat)((vuint)value | (vuint)(bits & 0x8000) << 16);
#endif
}

INLINE vhalf to_halves(vfloat v)
{
    vint sign = ((vint)v >> 16) & 0x8000;
    return __builtin_convertvector(v_to_half_bits(v_clamp(v_abs(v), 0, LARGEST_HALF)) | sign,
                                   vhalf);
}

/* A vector's worth of pixels, four samples apart whatever the image has. */
typedef union staged_pixels {
    vfloat floats[4];
    vhalf halves[4];
} staged_pixels;

INLINE void fill_offsets(int32_t offsets[LANES], int32_t step)
{
    UNROLL
    for (int lane = 0; lane < LANES; lane++)
        offsets[lane] = lane * step;
}

/* Fixed sizes let the compiler turn the usual cases into plain moves. */
INLINE void copy_pixels(char *to, ptrdiff_t to_step, const char *from, ptrdiff_t from_step,
                        int count, size_t bytes)
{
    if (count == LANES && bytes == 8 && to_step == 8 && from_step == 8)
        memcpy(to, from, (size_t)8 * LANES);
    else if (count == LANES && bytes == 16 && to_step == 16 && from_step == 16)
        memcpy(to, from, (size_t)16 * LANES);
    else
        for (int n = 0; n < count; n++, to += to_step, from += from_step) {
            if (bytes == 6)
                memcpy(to, from, 6);
            else if (bytes == 12)
                memcpy(to, from, 12);
            else
                memcpy(to, from, bytes);
        }
}

static char *pixel_at(const lm_image *image, int x, int y)
{
    return (char *)image->data + ((int64_t)y - image->y) * image->row_stride +
           ((int64_t)x - image->x) * image->pixel_stride;
}

INLINE void load_pixels(const lm_image *image, const char *from, int left, vfloat rgba[4])
{
    int32_t offsets[LANES];
    bool is_float = image->type == LM_TYPE_FLOAT;
    if (is_float && image->pixel_stride == 16 && image->channels == 4 && left >= LANES) {
        fill_offsets(offsets, 16);
        gather_quads(from, offsets, rgba);
        return;
    }
    /* The fourth float of a packed RGB pixel is the next pixel's first. */
    if (is_float && image->pixel_stride == 12 && image->channels == 3 && left > LANES) {
        fill_offsets(offsets, 12);
        gather_quads(from, offsets, rgba);
        return;
    }
    size_t sample = is_float ? 4 : 2;
    staged_pixels staged = {0};
    copy_pixels((char *)&staged, 4 * (ptrdiff_t)sample, from, (ptrdiff_t)image->pixel_stride,
                left < LANES ? left : LANES, sample * image->channels);
    vfloat floats[4];
    for (int k = 0; k < 4; k++)
        floats[k] = is_float ? staged.floats[k] : from_halves(staged.halves[k]);
    fill_offsets(offsets, 16);
    gather_quads(floats, offsets, rgba);
}

/* x86 and ARM flush subnormal floats to zero here, and WebAssembly cannot. So a subnormal sample
 * becomes 0, and any other so faint that its products would be subnormal is raised. */
INLINE vfloat without_underflow(vfloat v)
{
    vint size = (vint)v & INT32_MAX;
    vfloat raised = v_max(v_splat(0x1p-40f), (vfloat)size);
    vint kept = (vint)v_keep(i_less(i_splat(0x7fffff), size), raised);
    return (vfloat)(kept | ((vint)v & INT32_MIN));
}

/* May write up to a vector past the run, so a row is filled from left to right. A lane of `faults`
 * gets its top bit from RGB that is negative, NaN or above the largest half. */
static void read_run(const lm_image *image, int x, int y, int count, const patch *out, int at,
                     vuint *faults)
{
    const lm_image own = *image;
    const patch to = *out;
    const char *from = pixel_at(&own, x, y);
    /* A tile's rows are too short for the hardware to fetch the next ones in time. */
    const int64_t ahead = y + 2 < own.y + (int64_t)own.height ? 2 * own.row_stride : 0;
    const vuint headroom = (vuint)(i_splat(INT32_MAX) - (vint)v_splat(LARGEST_HALF));
    vuint bits = *faults;
    for (int done = 0; done < count; done += LANES) {
        /* The last vector steps back, so that it is whole. */
        int first = done + LANES > count && count >= LANES ? count - LANES : done;
        const char *pixels = from + first * own.pixel_stride;
        vfloat rgba[4];
        UNROLL
        for (int lane = 0; lane < LANES; lane += 4)
            __builtin_prefetch(pixels + ahead + (count >= LANES ? lane : 0) * own.pixel_stride);
        load_pixels(&own, pixels, count - first, rgba);
        UNROLL
        for (uint32_t c = 0; c < 4; c++) {
            vfloat samples = c < own.channels ? without_underflow(rgba[c]) : v_splat(1);
            v_store(to.channel[c] + at + first, samples);
            if (c < 3)
                bits |= (vuint)samples | ((vuint)samples + headroom);
        }
    }
    *faults = bits;
}

static void read_clamped_row(const lm_image *image, int row, const patch *out, vuint *faults)
{
    const patch_shape *s = &out->shape;
    int y = s->y + row < 0 ? 0 : s->y + row < s->level_height ? s->y + row : s->level_height - 1;
    int end = s->width + s->margin, start = row * out->stride;
    int first = s->x < s->margin ? -s->x : -s->margin;
    int last = s->x + end > s->level_width ? s->level_width - s->x : end;
    read_run(image, s->x + first, y, last - first, out, start + first, faults);
    for (int c = 0; c < 4 && (first > -s->margin || last < end); c++) {
        float *texels = out->channel[c] + start;
        for (int x = -s->margin; x < first; x++)
            texels[x] = texels[first];
        for (int x = last; x < end; x++)
            texels[x] = texels[last - 1];
    }
}

static void read_wrapped_row(const lm_image *image, int row, const patch *out, vuint *faults)
{
    const patch_shape *s = &out->shape;
    int y = wrap_into(s->y + row, s->level_height, image->y, image->height);
    for (int at = -s->margin, end = s->width + s->margin, count; at < end; at += count) {
        int x = wrap_into(s->x + at, s->level_width, image->x, image->width);
        count = x < s->level_width && s->level_width - x < end - at ? s->level_width - x : end - at;
        read_run(image, x, y, count, out, row * out->stride + at, faults);
    }
}

bool KERNEL(read_pixels)(const lm_image *image, bool wraps, const patch *out)
{
    vuint faults = {0};
    for (int row = -out->shape.margin; row < out->shape.height + out->shape.margin; row++)
        (wraps ? read_wrapped_row : read_clamped_row)(image, row, out, &faults);
    return !mask_any(i_less((vint)faults, i_splat(0)));
}

void KERNEL(write_pixels)(const patch *from, int channels, area part, const lm_image *image)
{
    int32_t offsets[LANES];
    fill_offsets(offsets, 16);
    size_t sample = image->type == LM_TYPE_FLOAT ? 4 : 2;
    for (int y = part.y; y < part.y + part.height; y++)
        for (int x = part.x, end = part.x + part.width; x < end; x += LANES) {
            int at = (y - from->shape.y) * from->stride + x - from->shape.x;
            vfloat rgba[4];
            for (int c = 0; c < 4; c++)
                rgba[c] = c < channels ? v_load(from->channel[c] + at) : v_splat(1);
            staged_pixels staged;
            scatter_quads(&staged, offsets, rgba);
            for (int k = 0; k < 4 && sample == 2; k++)
                staged.halves[k] = to_halves(staged.floats[k]);
            copy_pixels(pixel_at(image, x, y), (ptrdiff_t)image->pixel_stride, (char *)&staged,
                        4 * (ptrdiff_t)sample, end - x < LANES ? end - x : LANES,
                        sample * image->channels);
        }
}
