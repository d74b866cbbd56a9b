/* The GLSL that shades a normal. It keeps to what GLSL ES 1.00 and HLSL have too. */
#include "layout/ahd/layouts.h"
#include "layout/packing.h"
#include "layout/shader_names.h"

static void add_components(const texture_set *set, component first, int count, text *out)
{
    for (int n = 0; n < count; n++) {
        component_place place = find_component(set, (component)((int)first + n));
        text_add(out, "%s", n > 0 ? ", " : "");
        add_texel_name(set, place.plane, out);
        text_add(out, ".%c", "rgba"[place.channel]);
    }
}

static void add_direction(const texture_set *set, text *out)
{
    if (is_world_space(set)) {
        text_add(out, "    direction = vec3(");
        add_components(set, COMPONENT_X, 3, out);
        text_add(out, ") * 2.0 - 1.0;\n");
    } else {
        text_add(out, "    vec3 surface_normal = vec3(0.0, 0.0, 1.0);\n    vec2 projected = vec2(");
        add_components(set, COMPONENT_X, 2, out);
        text_add(out, ") * 2.0 - 1.0;\n    direction = vec3(2.0 * projected, 1.0 - dot(projected, "
                      "projected));\n");
    }
    text_add(out, "    float lift = max(");
    text_add_number(out, AHD_LOWEST_DZ);
    text_add(out, " - dot(direction, surface_normal), 0.0);\n"
                  "    direction = normalize(direction + lift * surface_normal);\n");
}

static void add_classic_colors(const texture_set *set, text *out)
{
    text_add(out, "    ambient = ");
    add_decoded_light(set, AHD_AMBIENT, out);
    text_add(out, ";\n    highlight = ");
    add_decoded_light(set, AHD_HIGHLIGHT, out);
    if (highlight_headroom(set) > 1)
        text_add(out, " * %d.0", (int)highlight_headroom(set));
    text_add(out, ";\n");
}

static void add_rebuilt_colors(const texture_set *set, text *out)
{
    text_add(out, "    vec3 irradiance = ");
    add_decoded_light(set, AHD_IRRADIANCE, out);
    text_add(out, ";\n    ambient = ");
    if (set->layout->further_lights >= AHD_AMBIENT) {
        text_add(out, "min(");
        add_decoded_light(set, AHD_AMBIENT, out);
        text_add(out, ", irradiance)");
    } else if (find_component(set, COMPONENT_R).plane >= 0) {
        text_add(out, "irradiance * vec3(");
        add_components(set, COMPONENT_R, 3, out);
        text_add(out, ")");
    } else {
        text_add(out, "irradiance * ");
        add_components(set, COMPONENT_L, 1, out);
    }
    text_add(out, ";\n    highlight = (irradiance - ambient) / dot(direction, surface_normal);\n");
}

/* A stored highlight needs no sample of the irradiance. */
static void add_ahd_inputs(const texture_set *set, bool with_types, text *out)
{
    int first = stores_highlight(set) ? set->light.plane_count : 0;
    add_texels(set, first, (int)set->plane_count - first, with_types ? "vec4 " : "", out);
    if (is_world_space(set))
        text_add(out, ", %ssurface_normal", with_types ? "vec3 " : "");
}

void write_ahd_shader(const texture_set *set, text *out)
{
    text_add(
        out,
        "\n// Each texel is a filtered sample of the plane of its name.\n// Vectors are of unit "
        "length, in %s space.\n"
        "void lm_decode_ahd(",
        is_world_space(set) ? "world" : "tangent");
    add_ahd_inputs(set, true, out);
    text_add(
        out,
        ",\n                   out vec3 ambient, out vec3 highlight, out vec3 direction)\n{\n");
    add_direction(set, out);
    if (stores_highlight(set))
        add_classic_colors(set, out);
    else
        add_rebuilt_colors(set, out);
    text_add(out, "}\n\nvec3 lm_shade(");
    add_ahd_inputs(set, true, out);
    text_add(out, ", vec3 normal)\n{\n    vec3 ambient, highlight, direction;\n    lm_decode_ahd(");
    add_ahd_inputs(set, false, out);
    text_add(out, ", ambient, highlight, direction);\n"
                  "    return ambient + max(dot(normal, direction), 0.0) * highlight;\n}\n");
}

void write_unity_shader(const texture_set *set, text *out)
{
    begin_shade_function(set, true, out);
    text_add(out, "    float half_lambert = dot(normal, direction_texel.xyz - 0.5) + 0.5;\n"
                  "    return ");
    add_decoded_light(set, UNITY_LIGHT, out);
    text_add(out, " * half_lambert / max(direction_texel.w, 1e-4);\n}\n");
}
