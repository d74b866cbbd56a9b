#include "container/primaries.h"

#include <math.h>
#include <string.h>

#include "system/common.h"

/* clang-format off */
#define D65 0.3127, 0.3290
#define ACES_WHITE 0.32168, 0.33767

enum { BT709, XYZ };

static const struct standard {
    const char *name;
    const char *words[4]; /* one of which a name for them contains */
    uint32_t dfd_code, cicp_code;
    primaries value;
} standards[] = {
    [BT709] = {"BT.709", {"709", "srgb"}, 1, 1, {{0.64, 0.33, 0.30, 0.60, 0.15, 0.06, D65}}},
    [XYZ] = {"XYZ", {"xyz"}, 5, 10, {{1, 0, 0, 1, 0, 0, 1.0 / 3, 1.0 / 3}}},
    {"BT.601 EBU", {"601ebu"}, 2, 5, {{0.64, 0.33, 0.29, 0.60, 0.15, 0.06, D65}}},
    {"BT.601 SMPTE", {"601smpte"}, 3, 6, {{0.63, 0.34, 0.31, 0.595, 0.155, 0.07, D65}}},
    {"NTSC 1953", {"ntsc1953"}, 8, 4, {{0.67, 0.33, 0.21, 0.71, 0.14, 0.08, 0.310, 0.316}}},
    {"PAL 525", {"pal525"}, 9, 0, {{0.63, 0.34, 0.31, 0.595, 0.155, 0.07, 0.3101, 0.3162}}},
    {"Adobe RGB", {"adobe"}, 11, 0, {{0.64, 0.33, 0.21, 0.71, 0.15, 0.06, D65}}},
    {"Display P3", {"p3"}, 10, 12, {{0.68, 0.32, 0.265, 0.69, 0.15, 0.06, D65}}},
    {"DCI-P3", {"p3dci"}, 0, 11, {{0.68, 0.32, 0.265, 0.69, 0.15, 0.06, 0.314, 0.351}}},
    {"Rec. 2020", {"2020"}, 4, 9, {{0.708, 0.292, 0.170, 0.797, 0.131, 0.046, D65}}},
    {"ACES2065-1", {"aces", "ap0"}, 6, 0, {{0.7347, 0.2653, 0, 1, 0.0001, -0.077, ACES_WHITE}}},
    {"ACEScg", {"acescg", "acescc", "ap1"}, 7, 0,
     {{0.713, 0.293, 0.165, 0.830, 0.128, 0.044, ACES_WHITE}}},
};

static const colour_matrix bradford = {{{0.8951, 0.2664, -0.1614},
                                        {-0.7502, 1.7135, 0.0367},
                                        {0.0389, -0.0685, 1.0296}}};
/* clang-format on */

/* ---- Matrices ----------------------------------------------------------------------------- */

static colour_matrix product(colour_matrix a, colour_matrix b)
{
    colour_matrix result = {0};
    for (int i = 0; i < 9; i++) {
        for (int k = 0; k < 3; k++)
            result.m[i / 3][i % 3] += a.m[i / 3][k] * b.m[k][i % 3];
    }
    return result;
}

static double cofactor(const colour_matrix *a, int row, int column)
{
    int r1 = (row + 1) % 3, r2 = (row + 2) % 3, c1 = (column + 1) % 3, c2 = (column + 2) % 3;
    return a->m[r1][c1] * a->m[r2][c2] - a->m[r1][c2] * a->m[r2][c1];
}

static double determinant(const colour_matrix *a)
{
    return a->m[0][0] * cofactor(a, 0, 0) + a->m[0][1] * cofactor(a, 0, 1) +
           a->m[0][2] * cofactor(a, 0, 2);
}

static colour_matrix inverse(colour_matrix a)
{
    colour_matrix result;
    for (int i = 0; i < 9; i++)
        result.m[i / 3][i % 3] = cofactor(&a, i % 3, i / 3) / determinant(&a);
    return result;
}

static const double *xy_of(const primaries *of)
{
    return of->xy[7] != 0 ? of->xy : standards[BT709].value.xy;
}

/* The diagonal matrix of what `transform` makes of white's XYZ. */
static colour_matrix white_through(colour_matrix transform, const primaries *of)
{
    double x = xy_of(of)[6], y = xy_of(of)[7];
    colour_matrix result = {0};
    for (int i = 0; i < 3; i++)
        result.m[i][i] =
            transform.m[i][0] * x / y + transform.m[i][1] + transform.m[i][2] * (1 - x - y) / y;
    return result;
}

static colour_matrix corners_of(const double *xy)
{
    return (colour_matrix){{{xy[0], xy[2], xy[4]},
                            {xy[1], xy[3], xy[5]},
                            {1 - xy[0] - xy[1], 1 - xy[2] - xy[3], 1 - xy[4] - xy[5]}}};
}

colour_matrix primaries_to_xyz(const primaries *from)
{
    colour_matrix corners = corners_of(xy_of(from));
    return product(corners, white_through(inverse(corners), from));
}

static bool is_xyz(const primaries *of)
{
    bool is_near = true;
    for (int i = 0; i < CHROMATICITY_COUNT; i++)
        is_near &= fabs(of->xy[i] - standards[XYZ].value.xy[i]) < 1e-3;
    return is_near;
}

colour_matrix primaries_to_bt709(const primaries *from)
{
    const primaries *to = &standards[BT709].value;
    colour_matrix to_xyz = primaries_to_xyz(from);
    if (!is_xyz(from)) {
        colour_matrix gains =
            product(white_through(bradford, to), inverse(white_through(bradford, from)));
        to_xyz = product(product(inverse(bradford), product(gains, bradford)), to_xyz);
    }
    return product(inverse(primaries_to_xyz(to)), to_xyz);
}

void convert_colours(const colour_matrix *matrix, float *texels, size_t count, size_t texel_floats)
{
    /* Of a texel's sum: rounding to halves leaves a colour at the gamut's edge that far outside. */
    const double rounding = 2e-3;
    for (float *texel = texels; count > 0; count--, texel += texel_floats) {
        double r = texel[0], g = texel[1], b = texel[2], sum = fabs(r) + fabs(g) + fabs(b);
        /* A bad sample stays where it is, to be counted and cleaned. */
        for (int c = 0; c < 3 && isfinite(sum); c++) {
            double value = matrix->m[c][0] * r + matrix->m[c][1] * g + matrix->m[c][2] * b;
            texel[c] = value < 0 && value > -rounding * sum ? 0 : (float)value;
        }
    }
}

void warn_of_conversion(warning_list *warnings, const primaries *from)
{
    warn_user(warnings,
              "its %s primaries were converted to BT.709; --keep-primaries keeps and tags them",
              primaries_name(from));
}

/* ---- Names -------------------------------------------------------------------------------- */

bool primaries_are_same(const primaries *a, const primaries *b)
{
    colour_matrix first = primaries_to_bt709(a), second = primaries_to_bt709(b);
    bool is_near = true;
    for (int i = 0; i < 9; i++)
        is_near &= fabs(first.m[i / 3][i % 3] - second.m[i / 3][i % 3]) < 3e-3;
    return is_near;
}

bool primaries_are_bt709(const primaries *of)
{
    return of->xy[7] == 0 || primaries_are_same(of, &standards[BT709].value);
}

bool primaries_of_xy(const double xy[CHROMATICITY_COUNT], primaries *found)
{
    colour_matrix corners = corners_of(xy);
    bool is_sound =
        fabs(determinant(&corners)) > 1e-4 && xy[6] > 0.1 && xy[7] > 0.1 && xy[6] + xy[7] < 0.95;
    for (int i = 0; i < CHROMATICITY_COUNT; i++)
        is_sound &= fabs(xy[i]) < 10;
    if (is_sound)
        memcpy(found->xy, xy, sizeof found->xy);
    return is_sound;
}

/* A later row wins: "srgb_p3d65_scene" names sRGB's curve, and "acescg" contains "aces". */
bool primaries_of_name(const char *name, primaries *found)
{
    char plain[128];
    size_t length = 0;
    for (; *name && length + 1 < sizeof plain; name++) {
        char lower = (char)(*name | 0x20);
        if ((*name >= '0' && *name <= '9') || (lower >= 'a' && lower <= 'z'))
            plain[length++] = lower;
    }
    plain[length] = '\0';
    bool is_known = false;
    for (size_t i = 0; i < COUNT_OF(standards); i++) {
        for (const char *const *word = standards[i].words; *word; word++) {
            if (strstr(plain, *word)) {
                *found = standards[i].value;
                is_known = true;
            }
        }
    }
    return is_known;
}

bool primaries_of_dfd_code(uint32_t code, primaries *found)
{
    for (size_t i = 0; code && i < COUNT_OF(standards); i++) {
        if (standards[i].dfd_code == code)
            return primaries_of_xy(standards[i].value.xy, found);
    }
    return false;
}

bool primaries_of_cicp_code(uint32_t code, primaries *found)
{
    for (size_t i = 0; code && i < COUNT_OF(standards); i++) {
        if (standards[i].cicp_code == code)
            return primaries_of_xy(standards[i].value.xy, found);
    }
    return false;
}

static const struct standard *standard_of(const primaries *of)
{
    static const struct standard custom = {.name = "custom"};
    for (size_t i = 0; i < COUNT_OF(standards); i++) {
        if (primaries_are_same(of, &standards[i].value))
            return &standards[i];
    }
    return &custom;
}

const char *primaries_name(const primaries *of)
{
    return standard_of(of)->name;
}

uint32_t primaries_dfd_code(const primaries *of)
{
    return standard_of(of)->dfd_code;
}
