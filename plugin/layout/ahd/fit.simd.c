/* Fits AHD to spherical harmonics, in closed form.
 *
 * Write E(n) = e + b . n + n . Qn, with Q traceless, and N for the surface's normal. On the line
 * ambient + dz * highlight = Iz, the model is Iz + highlight * g(n), with g = max(0, n . d) - dz.
 * So the best highlight is the integral of g (E - Iz) over that of g^2, on N's hemisphere. With
 * c = dz, s = sqrt(1 - c^2) and a = pi - acos(c), the angle of the lune that d lights:
 *
 *     g        pi/2 (1 - 3c)
 *     g^2      2/3 (a + sc) - pi c (1 - c)
 *     g n      2/3 a d + (2/3 s - pi c) N
 *     g n.Qn   pi/8 (d.Qd + 2 d.QN - c N.QN)
 *
 * No tangent appears, so the same lines serve world space. */
#include "layout/ahd/texel.h"
#include "layout/sh/sources.h"

#define PI 3.14159265f

/* Abramowitz and Stegun 4.4.46: within 2e-8 from 0 to 1. */
INLINE vfloat arc_cosine(vfloat x)
{
    vfloat tail = 0.0308918810f + x * (-0.0170881256f + x * (0.0066700901f + x * -0.0012624911f));
    vfloat series = 1.5707963050f +
                    x * (-0.2145988016f + x * (0.0889789874f + x * (-0.0501743046f + x * tail)));
    return v_sqrt(1.0f - x) * series;
}

/* What each coefficient adds to b . v. */
INLINE void linear_weights(const basis_scales *k, vector3 v, vfloat weights[SH_COEFFICIENTS])
{
    weights[1] = v.y * k->linear;
    weights[2] = v.z * k->linear;
    weights[3] = v.x * k->linear;
}

/* Adds what each coefficient adds to u . Qv. */
INLINE void add_quadratic_weights(const basis_scales *k, vector3 u, vector3 v,
                                  vfloat weights[SH_COEFFICIENTS])
{
    float half = 0.5f * k->product;
    vfloat xx = u.x * v.x, yy = u.y * v.y;
    weights[4] += (u.x * v.y + u.y * v.x) * half;
    weights[5] += (u.y * v.z + u.z * v.y) * half;
    weights[6] += (2.0f * u.z * v.z - xx - yy) * k->zonal;
    weights[7] += (u.x * v.z + u.z * v.x) * half;
    weights[8] += (xx - yy) * half;
}

/* highlight = (weights . coefficients - g_integral * Iz) / g_squared */
typedef struct highlight_solver {
    vfloat weights[SH_COEFFICIENTS], g_integral, g_squared;
} highlight_solver;

INLINE highlight_solver solver_for(const basis_scales *k, vector3 d, vector3 normal, vfloat c)
{
    vfloat s = v_sqrt((1.0f - c) * (1.0f + c)), lune = PI - arc_cosine(c);
    highlight_solver solver = {.g_integral = (1.0f - 3.0f * c) * (PI / 2),
                               .g_squared = (lune + s * c) * (2.0f / 3) - PI * c * (1.0f - c)};
    solver.weights[0] = solver.g_integral * k->constant;
    linear_weights(k, step3(scale3(d, lune * (2.0f / 3)), normal, s * (2.0f / 3) - PI * c),
                   solver.weights);
    add_quadratic_weights(k, scale3(d, v_splat(PI / 8)), step3(d, normal, v_splat(2)),
                          solver.weights);
    add_quadratic_weights(k, scale3(normal, c * (-PI / 8)), normal, solver.weights);
    return solver;
}

INLINE vfloat weighted_sum(const vfloat *weights, const vfloat *coefficients)
{
    vfloat sum = {0};
    UNROLL
    for (int i = 0; i < SH_COEFFICIENTS; i++)
        sum += weights[i] * coefficients[i];
    return sum;
}

INLINE ahd_texel fit_texels(const basis_scales *k, vfloat sh[3][SH_COEFFICIENTS], vector3 normal)
{
    vector3 band = {v_luminance(sh[0][3], sh[1][3], sh[2][3]),
                    v_luminance(sh[0][1], sh[1][1], sh[2][1]),
                    v_luminance(sh[0][2], sh[1][2], sh[2][2])};
    ahd_texel texel = {.direction = above_horizon(normalise3(band, 1e-15f, normal), normal)};
    vfloat dz = v_min(dot3(texel.direction, normal), v_splat(1));
    highlight_solver solver = solver_for(k, texel.direction, normal, dz);

    vfloat at_normal[SH_COEFFICIENTS] = {v_splat(k->constant)};
    linear_weights(k, normal, at_normal);
    add_quadratic_weights(k, normal, normal, at_normal);
    for (int c = 0; c < 3; c++) {
        texel.irradiance[c] = v_clamp(weighted_sum(at_normal, sh[c]), 0, LARGEST_HALF);
        vfloat excess =
            weighted_sum(solver.weights, sh[c]) - solver.g_integral * texel.irradiance[c];
        split_irradiance(&texel, c, excess / solver.g_squared, dz);
    }
    return texel;
}

void KERNEL(fit_sh)(const texture_set *set, const patch *sh, const patch *outputs)
{
    const patch *normals = is_world_space(set) ? &sh[SH_COEFFICIENTS] : NULL;
    basis_scales scales = harmonic_scales(set);
    FOR_PATCH (at, outputs, LANES) {
        vfloat coefficients[3][SH_COEFFICIENTS];
        for (int i = 0; i < SH_COEFFICIENTS; i++)
            for (int c = 0; c < 3; c++)
                coefficients[c][i] = sh[i].channel[0] ? v_load(sh[i].channel[c] + at) : v_splat(0);
        ahd_texel texel = fit_texels(&scales, coefficients, load_normal(normals, at));
        store_ahd(outputs, at, &texel);
    }
}

void KERNEL(fit_linear)(const texture_set *set, const patch *images, const patch *outputs)
{
    const sh_convention *convention = source_convention(set);
    const patch *normals = is_world_space(set) ? &images[1 + l1_image_count(convention)] : NULL;
    const basis_scales as_they_are = {.constant = 1, .linear = 1};
    FOR_PATCH (at, outputs, LANES) {
        vfloat coefficients[3][SH_COEFFICIENTS] = {{{0}}};
        for (int c = 0; c < 3; c++) {
            linear_light light = load_linear(convention, images, c, at);
            const vfloat bands[] = {light.mean, light.lean[1], light.lean[2], light.lean[0]};
            memcpy(coefficients[c], bands, sizeof bands);
        }
        ahd_texel texel = fit_texels(&as_they_are, coefficients, load_normal(normals, at));
        store_ahd(outputs, at, &texel);
    }
}
