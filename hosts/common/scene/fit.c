/* Words what the plugin found of a mesh that does not suit its map. */
#include "loader/plugin.h"
#include "scene/mesh.h"
#include "scene/scene.h"
#include "system/common.h"

/* Of the lit texels. A baker's margins and hidden faces stay well below it. */
#define NOTABLE_MISSED_SHARE 0.25f

static decimal percent(float share)
{
    return decimal_of(100.0 * share, share < 0.995f ? 2 : 3);
}

/* Flags mean nothing to a host that hands over its own triangles. */
static const char *advice(const placed_mesh *mesh, const char *with_flags, const char *without)
{
    return mesh->file ? with_flags : without;
}

static void warn_of_layout(const placed_mesh *mesh, const char *name, const lm_mesh_fit *fit,
                           warning_list *warnings)
{
    if (fit->misfits & LM_MISFIT_OVERLAP)
        warn_user(warnings, "the charts of %.80s overlap on %s%% of their area; %s", name,
                  percent(fit->overlap_share).text,
                  advice(mesh,
                         "name the lightmap's UVs with --uv-set, give each instance its own "
                         "--mesh-rect, or leave out copies and other maps' meshes with --mesh-skip",
                         "use the lightmap's UV set, and only the objects that this map lights"));
    if (fit->misfits & LM_MISFIT_OUTSIDE)
        warn_user(warnings, "%s%% of %.80s has UVs outside the map; %s",
                  percent(fit->outside_share).text, name,
                  advice(mesh, "name the lightmap's UVs with --uv-set, or check the rectangles",
                         "use the lightmap's UV set"));
}

static void warn_of_light(const placed_mesh *mesh, const char *name, const lm_mesh_fit *fit,
                          warning_list *warnings)
{
    if (fit->misfits & LM_MISFIT_FLIPPED)
        warn_user(warnings,
                  "%.80s fits the map only with V flipped, so the result's light is wrong; %s",
                  name,
                  advice(mesh,
                         mesh->file && mesh->file->flips_v ? "leave out --mesh-flip-v"
                                                           : "give --mesh-flip-v",
                         "turn the image or the UVs over"));
    else if (fit->misfits & LM_MISFIT_OTHER_BAKE)
        warn_user(warnings,
                  "%.80s does not fit the map, and seems to belong to another bake, so the "
                  "result's light may be wrong; %s",
                  name,
                  advice(mesh, "export the mesh that was baked, or name its UVs with --uv-set",
                         "bake again, or use the UV set that was baked"));
    else if (fit->missed_share > NOTABLE_MISSED_SHARE && !(mesh->file && mesh->file->is_partial))
        warn_user(warnings,
                  "%s%% of the lit texels lie far from the charts of %.80s, and their light is not "
                  "kept; the mesh must hold all that this map lights",
                  percent(fit->missed_share).text, name);
}

bool mesh_check_fit(const placed_mesh *mesh, const lm_codec *encoder, warning_list *warnings,
                    host_error *error)
{
    if (!mesh)
        return true;
    lm_mesh_fit fit = ABI_STRUCT(lm_mesh_fit);
    lm_error cause = ABI_STRUCT(lm_error);
    if (mesh->table->fit_info(encoder, &fit, &cause) != LM_OK)
        return fail_plugin(error, mesh->name, &cause);
    if (fit.misfits & LM_MISFIT_NO_AREA)
        return fail(error, CODE_INVALID_FILE, "%s: its UVs cover no area of the map; %s",
                    mesh->name,
                    advice(mesh, "name the lightmap's UV set with --uv-set N",
                           "use the lightmap's UV set"));
    const char *name = path_name(mesh->name);
    if (mesh->info.invalid_triangles)
        warn_user(warnings, "%u triangles of %.80s have NaN or infinity, and were left out",
                  mesh->info.invalid_triangles, name);
    warn_of_layout(mesh, name, &fit, warnings);
    warn_of_light(mesh, name, &fit, warnings);
    return true;
}
