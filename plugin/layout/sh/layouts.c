#include "layout/sh/layouts.h"

#include "layout/packing.h"
#include "layout/shader_names.h"

static void add_lean(const texture_set *set, const sh_convention *convention, text *out)
{
    const int first = (int)set->first_data_plane;
    const char *centre = convention->is_ratio ? " - 0.5" : "";
    if (convention->is_mono) {
        text_add(out, "    float lean = dot(normal, ");
        add_texel_name(set, first, out);
        text_add(out, ".rgb%s);\n", centre);
        return;
    }
    for (int k = 0; k < MOST_L1_IMAGES; k++) {
        text_add(out, "%s normal.%c * (",
                 k ? "    lean +=" : "    vec3 lean =", "xyz"[convention->axes[k]]);
        add_texel_name(set, first + k, out);
        text_add(out, ".rgb%s);\n", centre);
    }
}

/* Godot's slices are then files of their own. */
static bool is_download(const texture_set *set)
{
    return set->light.encoding->flags & LM_FORMAT_WEIGHTED;
}

static void write_shader(const texture_set *set, text *out)
{
    const sh_convention *convention = stored_convention(set);
    if (set->layout->is_one_array && !is_download(set))
        text_add(out, "\n// The textures are the layers 4k to 4k + 3 of one array, for page k.");
    begin_shade_function(set, is_world_space(set), out);
    add_lean(set, convention, out);
    text_add(out, "    vec3 l0 = ");
    add_decoded_light(set, 0, out);
    if (convention->is_ratio) {
        text_add(out, ";\n    return l0 * %s(1.0 + %d.0 * lean%s);\n}\n",
                 convention->stays_lit ? "max" : "", (int)convention->lean_scale,
                 convention->stays_lit ? ", 0.0" : "");
        return;
    }
    text_add(out, ";\n    return ");
    text_add_number(out, convention->mean_scale);
    text_add(out, " * l0 + ");
    text_add_number(out, convention->lean_scale);
    text_add(out, " * lean;\n}\n");
}

static const data_plane *godot_slice(const texture_set *set, gpu_choice gpus, int index)
{
    (void)gpus;
    static const data_plane slices[2][MOST_L1_IMAGES] = {
        {{"l1n1", NULL, "rgb-"}, {"l1n0", NULL, "rgb-"}, {"l1p1", NULL, "rgb-"}},
        {{"l1n1", "rgb8", "rgb-"}, {"l1n0", "rgb8", "rgb-"}, {"l1p1", "rgb8", "rgb-"}}};
    return index < MOST_L1_IMAGES ? &slices[is_download(set)][index] : NULL;
}

#define LINEAR_LAYOUT_FUNCTIONS                                     \
    .encodes_light = true, .encode = {KERNEL_TIERS(encode_linear)}, \
    .resolve = {KERNEL_TIERS(resolve_linear)}, .shade = shade_linear_set, .shader = write_shader

const layout godot_sh_layout = {
    .info = {.id = "godot-sh",
             .help = "Godot's directional lightmap: four layers a page, in one array.",
             .sources = (const char *const[]){"godot-sh"},
             .source_count = 1},
    .sources = (const layout_source[]){GODOT_SOURCE(adopt_linear)},
    .parameters = TAKES(SPACE) | TAKES(FORM),
    .outputs = godot_images,
    .data_plane_at = godot_slice,
    .is_one_array = true,
    LINEAR_LAYOUT_FUNCTIONS,
};

const layout bakery_sh_layout = {
    .info = {.id = "bakery-sh",
             .help = "Bakery's four SH maps, for Bakery's own shader.",
             .sources = (const char *const[]){"bakery-sh"},
             .source_count = 1},
    .sources = (const layout_source[]){BAKERY_SOURCE(adopt_linear)},
    .parameters = TAKES(SPACE),
    .outputs = bakery_images,
    .data_plane_at = l1_plane,
    LINEAR_LAYOUT_FUNCTIONS,
};

static const char *const mono_source_ids[] = {"bakery-monosh", "bakery-sh", "godot-sh", "sh"};

const layout bakery_monosh_layout = {
    .info = {.id = "bakery-monosh",
             .help = "Bakery's MonoSH: the mean light, and one direction for all colours. It needs "
                     "no surface normals.",
             .sources = mono_source_ids,
             .source_count = COUNT_OF(mono_source_ids)},
    .sources = (const layout_source[]){MONO_SOURCE(adopt_linear), BAKERY_SOURCE(fit_mono),
                                       GODOT_SOURCE(fit_mono), HARMONIC_SOURCE(fit_mono)},
    .parameters = TAKES(SPACE),
    .outputs = mono_images,
    .data_plane_at = mono_l1_plane,
    LINEAR_LAYOUT_FUNCTIONS,
};
