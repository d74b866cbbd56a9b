#include "mesh/surface.h"

#include "mesh/draw.h"

/* Within a block, heavier texels would leave the others nothing, and floats few digits. */
#define HEAVIEST_WEIGHT 64
/* The encoders must still tell it from a texel that is not seen. */
#define FAINTEST_WEIGHT (8 * UNSEEN_WEIGHT)

lm_status open_surface(lm_codec *codec, lm_mesh *mesh, const lm_mesh_placement *placement)
{
    surface *s = codec->surface = allocate_filled(&codec->allocator, 1, sizeof *s, 0);
    if (!s)
        return LM_ERROR_MEMORY;
    atomic_fetch_add(&mesh->users, 1);
    s->atlas = (atlas){.mesh = mesh,
                       .allocator = &codec->allocator,
                       .cancelled = &codec->cancelled,
                       .size = level_size(codec, 0),
                       .spanned = {(int)placement->width, (int)placement->height},
                       .is_flipped = placement->flags & LM_MESH_FLIP_V};
    lm_status status = lay_out_mesh(&s->atlas);
    if (status == LM_OK)
        judge_layout(&s->atlas, &s->fit);
    if (status == LM_OK && codec->is_encoder && !(s->probes = open_probes(&s->atlas)))
        status = LM_ERROR_MEMORY;
    if (status == LM_OK && codec->is_encoder &&
        choice_of(&codec->set.light.settings, OPTION_SEAMS) == SEAMS_STITCH)
        status = open_stitching(codec, &s->atlas, &s->stitching);
    if (status != LM_OK)
        close_surface(codec);
    for (int n = 0; n < codec->set.light.plane_count; n++)
        codec->set.light.planes[n].has_mesh = status == LM_OK;
    return status;
}

void close_surface(lm_codec *codec)
{
    surface *s = codec->surface;
    if (!s)
        return;
    close_stitching(s->stitching);
    close_probes(s->probes);
    release_atlas(&s->atlas);
    release_mesh(s->atlas.mesh);
    release_aligned(&codec->allocator, s);
    codec->surface = NULL;
}

void survey_surface(const lm_codec *codec, uint32_t page, const patch *outputs)
{
    gather_probes(codec->surface->probes, page, outputs);
    if (codec->surface->stitching)
        gather_seam_texels(codec->surface->stitching, page, outputs);
}

lm_status finish_surface(lm_codec *codec, const light_coder *coder)
{
    surface *s = codec->surface;
    lm_status status = s->stitching ? stitch_seams(s->stitching, coder, &s->fit) : LM_OK;
    if (status != LM_OK)
        return status;
    judge_light(s->probes, coder->settings.value[OPTION_EXPOSURE], &s->fit);
    close_probes(s->probes);
    s->probes = NULL;
    return LM_OK;
}

/* ---- Patches ------------------------------------------------------------------------------ */

/* A piece is a part of a patch and its margin that lies inside the level, or with wrapping inside
 * one repeat of the level. */
typedef struct run {
    int offset;        /* in the patch */
    int start, length; /* in the level */
} run;

/* Along one axis. Its length is 0 past the last. */
static run run_from(int offset, int origin, int end, int side, bool wraps)
{
    if (!wraps && origin + offset < 0)
        offset = -origin;
    int start = wraps ? ((origin + offset) % side + side) % side : origin + offset;
    return (run){offset, start, (int)clamped(end - offset, 0, most(side - start, 0))};
}

typedef struct piece_walk {
    const patch_shape *whole;
    bool wraps;
    run across, down;
} piece_walk;

static piece_walk walk_pieces(const lm_codec *codec, const patch *whole)
{
    return (piece_walk){.whole = &whole->shape, .wraps = codec->flags & LM_FORMAT_APRON_WRAPS};
}

static bool next_piece(piece_walk *w)
{
    const patch_shape *s = w->whole;
    int right = s->width + s->margin, bottom = s->height + s->margin;
    if (w->down.length) {
        w->across =
            run_from(w->across.offset + w->across.length, s->x, right, s->level_width, w->wraps);
        if (w->across.length)
            return true;
    }
    w->across = run_from(-s->margin, s->x, right, s->level_width, w->wraps);
    w->down = run_from(w->down.length ? w->down.offset + w->down.length : -s->margin, s->y, bottom,
                       s->level_height, w->wraps);
    return w->down.length > 0;
}

static patch piece_of(const piece_walk *w, const patch *whole)
{
    patch piece = *whole;
    piece.shape =
        exact_shape((extent){w->whole->level_width, w->whole->level_height},
                    (area){w->across.start, w->down.start, w->across.length, w->down.length});
    ptrdiff_t offset = (ptrdiff_t)w->down.offset * whole->stride + w->across.offset;
    piece.weight += offset;
    for (int c = 0; c < 4; c++)
        piece.channel[c] += offset;
    return piece;
}

bool draw_mesh(const lm_codec *codec, uint32_t page, bool has_normals, const patch *out)
{
    FOR_PATCH (at, out, LANES) {
        v_store(out->weight + at, v_splat(0));
        for (int c = 0; c < 3 && has_normals; c++)
            v_store(out->channel[c] + at, v_splat(0));
    }
    for (piece_walk walk = walk_pieces(codec, out); next_piece(&walk);) {
        patch piece = piece_of(&walk, out);
        if (!draw_surface(&codec->surface->atlas, page, has_normals, &piece))
            return false;
    }
    return true;
}

void stitch_outputs(const lm_codec *codec, uint32_t page, const patch *outputs)
{
    const stitching *s = codec->surface->stitching;
    for (piece_walk walk = walk_pieces(codec, outputs); s && next_piece(&walk);) {
        patch pieces[MAX_OUTPUTS];
        for (uint32_t n = 0; n < codec->output_count; n++)
            pieces[n] = piece_of(&walk, &outputs[n]);
        write_stitched_texels(s, page, pieces);
    }
}

void weigh_for_encoding(const lm_codec *codec, uint32_t page, uint32_t level, const patch *light)
{
    const stitching *s = level == 0 ? codec->surface->stitching : NULL;
    for (piece_walk walk = walk_pieces(codec, light); s && next_piece(&walk);) {
        patch piece = piece_of(&walk, light);
        add_seam_weights(s, page, &piece);
    }
    FOR_PATCH (at, light, LANES) {
        vfloat weight = v_load(light->weight + at);
        v_store(light->weight + at, v_select(v_less(v_splat(0), weight),
                                             v_clamp(weight, FAINTEST_WEIGHT, HEAVIEST_WEIGHT),
                                             v_splat(UNSEEN_WEIGHT)));
    }
}
