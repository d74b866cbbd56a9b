#include "image/curves.h"

#include <math.h>
#include <string.h>

#include "container/bytes.h"
#include "system/file.h"

/* ITU-R BT.2408's diffuse white, which becomes 1. */
#define PQ_WHITE_NITS 203

float light_of_srgb(double value)
{
    return (float)(value <= 0.04045 ? value / 12.92 : pow((value + 0.055) / 1.055, 2.4));
}

float srgb_of_light(double light)
{
    return (float)(light <= 0.0031308 ? 12.92 * light : 1.055 * pow(light, 1 / 2.4) - 0.055);
}

/* SMPTE ST 2084. */
static double nits_of_pq(double value)
{
    double root = pow(fmin(value, 1), 32 / 2523.0);
    double ratio = fmax(root - 107 / 128.0, 0) / (2413 / 128.0 - 2392 / 128.0 * root);
    return 10000 * pow(ratio, 8192 / 1305.0);
}

float light_of_sample(const image_curve *curve, double value)
{
    if (curve->kind == CURVE_SRGB)
        return light_of_srgb(value);
    if (curve->kind == CURVE_BT709)
        return (float)(value < 0.081 ? value / 4.5 : pow((value + 0.099) / 1.099, 1 / 0.45));
    if (curve->kind == CURVE_GAMMA && value > 0)
        return (float)pow(value, curve->gamma);
    return (float)(curve->kind == CURVE_PQ && value > 0 ? nits_of_pq(value) / PQ_WHITE_NITS
                                                        : value);
}

image_curve curve_of_gamma(double gamma)
{
    if (!(gamma > 0.05 && gamma < 20))
        return (image_curve){CURVE_UNKNOWN, 0};
    if (fabs(gamma - 1) < 1e-3)
        return (image_curve){CURVE_LINEAR, 0};
    return fabs(gamma - 2.2) < 0.025 ? (image_curve){CURVE_SRGB, 0}
                                     : (image_curve){CURVE_GAMMA, gamma};
}

void tag_by_xy(image_tags *tags, const double xy[CHROMATICITY_COUNT])
{
    if (!primaries_of_xy(xy, &tags->primaries))
        warn_user(&tags->warnings, "its chromaticities are impossible, and were taken for BT.709");
}

/* ---- Names of colour spaces --------------------------------------------------------------- */

static bool is_digit(char letter)
{
    return letter >= '0' && letter <= '9';
}

/* "g22_rec709", "gamma1.8" and "gammacorrected2.2". 0 for any other name. */
static double gamma_in_name(const char *name)
{
    bool is_gamma = strncmp(name, "gamma", 5) == 0 || (name[0] == 'g' && is_digit(name[1]));
    double gamma = 0, unit = 1;
    for (name += strcspn(name, "0123456789"); is_gamma && (is_digit(*name) || *name == '.');
         name++) {
        if (*name != '.') {
            gamma += (*name - '0') * unit;
            unit /= 10;
        }
    }
    return gamma;
}

void tag_by_colour_space(image_tags *tags, const char *name)
{
    char lower[128] = "";
    for (size_t i = 0; name[i] && i + 1 < sizeof lower; i++)
        lower[i] = (char)(name[i] >= 'A' && name[i] <= 'Z' ? name[i] | 0x20 : name[i]);
    if (strstr(lower, "lin") || strstr(lower, "acescg") || strstr(lower, "aces2065"))
        tags->curve.kind = CURVE_LINEAR;
    else if (strstr(lower, "srgb"))
        tags->curve.kind = CURVE_SRGB;
    else if (gamma_in_name(lower) > 0)
        tags->curve = curve_of_gamma(gamma_in_name(lower));
    else if (strncmp(lower, "pq_", 3) == 0)
        tags->curve.kind = CURVE_PQ;
    if (primaries_are_bt709(&tags->primaries))
        (void)primaries_of_name(name, &tags->primaries);
}

/* ---- PNG ---------------------------------------------------------------------------------- */

enum { PNG_SIGNATURE_BYTES = 8, MAX_CHUNKS = 4096, KEPT_CHUNK_BYTES = 80, PNG_UNIT = 100000 };

typedef struct png_chunk {
    bool is_there;
    uint8_t start[KEPT_CHUNK_BYTES + 1];
} png_chunk;

/* The strongest first. */
enum { CICP, SRGB, ICCP, GAMA, CHRM, COLOUR_CHUNKS };

/* Damage is for the reader of the texels to find. */
static void find_colour_chunks(FILE *stream, png_chunk chunks[COLOUR_CHUNKS])
{
    static const char *const names[COLOUR_CHUNKS] = {"cICP", "sRGB", "iCCP", "gAMA", "cHRM"};
    uint64_t at = PNG_SIGNATURE_BYTES;
    uint8_t header[8];
    for (int count = 0;
         count < MAX_CHUNKS && file_seek(stream, at) &&
         fread(header, sizeof header, 1, stream) == 1 && memcmp(header + 4, "IDAT", 4) != 0;
         count++) {
        size_t bytes = load_big_u32(header);
        for (int i = 0; i < COLOUR_CHUNKS; i++) {
            if (memcmp(header + 4, names[i], 4) == 0)
                chunks[i].is_there =
                    fread(chunks[i].start, bytes < KEPT_CHUNK_BYTES ? bytes : KEPT_CHUNK_BYTES, 1,
                          stream) == 1;
        }
        at += sizeof header + (uint64_t)bytes + 4;
    }
}

/* ITU-T H.273's transfer characteristics. */
static image_curve curve_of_cicp(uint8_t code)
{
    static const image_curve curves[] = {
        [1] = {CURVE_BT709, 0},  [4] = {CURVE_GAMMA, 2.2}, [5] = {CURVE_GAMMA, 2.8},
        [6] = {CURVE_BT709, 0},  [8] = {CURVE_LINEAR, 0},  [13] = {CURVE_SRGB, 0},
        [14] = {CURVE_BT709, 0}, [15] = {CURVE_BT709, 0},  [16] = {CURVE_PQ, 0}};
    enum { UNSPECIFIED = 2 };
    if (code < sizeof curves / sizeof *curves && (curves[code].kind || code == UNSPECIFIED))
        return curves[code];
    return (image_curve){CURVE_UNKNOWN, 0};
}

static void tag_by_cicp(image_tags *tags, const uint8_t *fields)
{
    enum { PRIMARIES, TRANSFER, MATRIX, IS_FULL_RANGE, UNSPECIFIED = 2 };
    tags->curve = curve_of_cicp(fields[TRANSFER]);
    if (fields[MATRIX] || !fields[IS_FULL_RANGE])
        tags->curve.kind = CURVE_UNKNOWN;
    if (!primaries_of_cicp_code(fields[PRIMARIES], &tags->primaries) &&
        fields[PRIMARIES] != UNSPECIFIED)
        warn_user(&tags->warnings, "its cICP primaries (%u) are unknown, and were taken for BT.709",
                  fields[PRIMARIES]);
    if (tags->curve.kind == CURVE_PQ)
        warn_user(&tags->warnings, "it holds PQ, of which %d nits count as 1", PQ_WHITE_NITS);
}

static void tag_by_chromaticities(image_tags *tags, const uint8_t *fields)
{
    double xy[CHROMATICITY_COUNT];
    /* White comes first there. */
    for (size_t i = 0; i < CHROMATICITY_COUNT; i++)
        xy[i] =
            (double)load_big_u32(fields + 4 * ((i + 2) % CHROMATICITY_COUNT)) / (double)PNG_UNIT;
    tag_by_xy(tags, xy);
}

void tag_by_png_chunks(image_tags *tags, FILE *stream)
{
    png_chunk chunks[COLOUR_CHUNKS] = {0};
    find_colour_chunks(stream, chunks);
    if (chunks[CICP].is_there)
        tag_by_cicp(tags, chunks[CICP].start);
    if (chunks[CICP].is_there || chunks[SRGB].is_there)
        return;
    uint32_t inverse_gamma = load_big_u32(chunks[GAMA].start);
    if (inverse_gamma)
        tags->curve = curve_of_gamma((double)PNG_UNIT / inverse_gamma);
    if (chunks[CHRM].is_there)
        tag_by_chromaticities(tags, chunks[CHRM].start);
    const char *profile = (const char *)chunks[ICCP].start;
    if (chunks[ICCP].is_there && !inverse_gamma &&
        (!strstr(profile, "sRGB") || strstr(profile, "inear")))
        warn_user(&tags->warnings, "its ICC profile is not applied: it counts as sRGB unless "
                                   "--input-encoding says otherwise");
}
