/* Chroma is encoded first. Luma is then fitted to the chroma that a GPU will decode. */
#include "encoding/kernels.h"
#include "search/batch.h"
#include "storage/codecs.h"

#define NO_CHROMA (128 / 255.0f)
#define GAIN_OF_BLUE (255 / 8.0f)
/* How far from NO_CHROMA a gain may take a block's chroma. */
#define CHROMA_REACH 0.49f

/* The values that a texel stores, and what their errors weigh. */
typedef struct weighted_values {
    vfloat value[3], weight[3];
} weighted_values;

INLINE weighted_values values_at(const light_coder *coder, const patch *light, int at)
{
    transfer t = power_transfer(&coder->settings);
    weighted_values v;
    for (int c = 0; c < 3; c++) {
        v.value[c] = value_of_light(&t, v_load(light->channel[c] + at));
        v.weight[c] = value_weight(&t, &coder->planes[0].curve, v.value[c]);
    }
    return v;
}

INLINE void chroma_offsets(const vfloat texel[3], vfloat offsets[3])
{
    vfloat inverse_gain = 1.0f / (texel[2] * GAIN_OF_BLUE + 1.0f);
    vfloat orange = (texel[0] - NO_CHROMA) * inverse_gain;
    vfloat green = (texel[1] - NO_CHROMA) * inverse_gain;
    offsets[0] = orange - green;
    offsets[1] = green;
    offsets[2] = -orange - green;
}

/* Writes Co and Cg, with no gain yet, and their weights. */
static void split_chroma(const light_coder *coder, const patch *light, const patch *chroma)
{
    FOR_PATCH (at, light, LANES) {
        weighted_values v = values_at(coder, light, at);
        vfloat stored[4] = {(v.value[0] - v.value[2]) * 0.5f,
                            v.value[1] * 0.5f - (v.value[0] + v.value[2]) * 0.25f};
        store_channels(chroma, at, 4, stored);
        v_store(chroma->weight + at,
                (v.weight[0] + v.weight[1] + v.weight[2]) * v_load(light->weight + at));
    }
}

/* The blue, among the 32 that an endpoint can hold, of the largest gain that clips no seen texel.
 */
INLINE vfloat choose_blue(vfloat chroma[2][BLOCK_TEXELS], const vfloat coverage[BLOCK_TEXELS])
{
    vfloat widest = v_splat(1e-3f);
    for (int n = 0; n < BLOCK_TEXELS; n++) {
        vfloat width = v_max(v_abs(chroma[0][n]), v_abs(chroma[1][n]));
        widest =
            v_select(v_less(v_splat(UNSEEN_WEIGHT), coverage[n]), v_max(widest, width), widest);
    }
    vint code = v_to_int(v_clamp((CHROMA_REACH / widest - 1.0f) * (31 / GAIN_OF_BLUE), 0, 31));
    return i_to_float(code << 3 | code >> 2) / 255.0f;
}

static void apply_gains(const patch *light, const block_window *blocks, const patch *chroma)
{
    for (int first = 0; first < block_count(blocks); first += LANES) {
        batch b = batch_at(chroma, blocks, NULL, first, block_count(blocks));
        vfloat texels[3][BLOCK_TEXELS], coverage[BLOCK_TEXELS];
        load_texels(&b, light->weight, light->stride, coverage);
        for (int c = 0; c < 2; c++)
            load_texels(&b, chroma->channel[c], chroma->stride, texels[c]);
        vfloat blue = choose_blue(texels, coverage), gain = blue * GAIN_OF_BLUE + 1.0f;
        for (int n = 0; n < BLOCK_TEXELS; n++) {
            for (int c = 0; c < 2; c++)
                texels[c][n] = v_clamp(texels[c][n] * gain + NO_CHROMA, 0, 1);
            texels[2][n] = blue;
        }
        for (int c = 0; c < 3; c++)
            store_texels(&b, chroma->channel[c], chroma->stride, texels[c]);
    }
}

/* Replaces the first channel of the decoded chroma by the luma that suits it best. */
static void fit_luma(const light_coder *coder, const patch *light, const patch *decoded)
{
    FOR_PATCH (at, light, LANES) {
        weighted_values v = values_at(coder, light, at);
        vfloat texel[3], offsets[3], sum = {0}, total = {0};
        load_channels(decoded, at, 3, texel);
        chroma_offsets(texel, offsets);
        for (int c = 0; c < 3; c++) {
            sum += v.weight[c] * (v.value[c] - offsets[c]);
            total += v.weight[c];
        }
        v_store(decoded->channel[0] + at, v_clamp(sum / total, 0, 1));
        v_store(decoded->weight + at, total * v_load(light->weight + at));
    }
}

lm_status KERNEL(encode_ycocg)(const light_coder *coder, const patch *light,
                               const block_window *blocks, workspace *space)
{
    patch stored;
    if (!take_patch(space, &light->shape, &stored))
        return LM_ERROR_MEMORY;
    storage_job chroma_job = data_job_like(&coder->planes[0], coder->planes[0].storage);
    chroma_job.transfer.alpha = ALPHA_DATA;
    split_chroma(coder, light, &stored);
    apply_gains(light, blocks, &stored);
    lm_status status = encode_storage(&chroma_job, &stored, blocks, space);
    if (status == LM_OK)
        status = decode_storage(&chroma_job, blocks, &stored, space);
    if (status != LM_OK)
        return status;
    /* The first half of a BC3 block is a BC4 block. */
    static const storage first_half = {.info.channels = 1, .codec = &bc4_codec};
    storage_job luma_job = data_job_like(&chroma_job, &first_half);
    fit_luma(coder, light, &stored);
    return encode_storage(&luma_job, &stored, blocks, space);
}

void KERNEL(resolve_ycocg)(const light_coder *coder, const patch *sampled, const patch *light)
{
    transfer t = power_transfer(&coder->settings);
    FOR_PATCH (at, light, LANES) {
        vfloat texel[4], offsets[3];
        load_channels(sampled, at, 4, texel);
        chroma_offsets(texel, offsets);
        for (int c = 0; c < 3; c++)
            v_store(light->channel[c] + at, t.scale * v_pow(texel[3] + offsets[c], t.gamma));
    }
}
