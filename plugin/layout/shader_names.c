#include "layout/shader_names.h"

void add_texel_name(const texture_set *set, int plane, text *out)
{
    for (const char *letter = set->planes[plane].name; *letter; letter++)
        text_add(out, "%c", *letter == '-' ? '_' : *letter);
    text_add(out, "_texel");
}

void add_texels(const texture_set *set, int first, int count, const char *type, text *out)
{
    for (int plane = first; plane < first + count; plane++) {
        text_add(out, "%s%s", plane > first ? ", " : "", type);
        add_texel_name(set, plane, out);
    }
}

void add_decoded_light(const texture_set *set, int output, text *out)
{
    text_add(out, "lm_decode(");
    add_texels(set, output * set->light.plane_count, set->light.plane_count, "", out);
    text_add(out, ")");
}

void begin_shade_function(const texture_set *set, bool is_world, text *out)
{
    text_add(out,
             "\n// Each texel is a filtered sample of the plane of its name.\n// The normal is in "
             "%s space.\nvec3 lm_shade(",
             is_world ? "world" : "tangent");
    add_texels(set, 0, (int)set->plane_count, "vec4 ", out);
    text_add(out, ", vec3 normal)\n{\n");
}
