/* A small mesh for any size of map: a ribbon that its atlas cuts into slanted charts. The last is
 * smaller than a texel. All its numbers are the same on any CPU. */
#ifndef ABI_STRIP_MESH_H
#define ABI_STRIP_MESH_H

#include "session.h"

enum { STRIP_QUADS = 5, STRIP_VERTICES = 4 * STRIP_QUADS, STRIP_TRIANGLES = 2 * STRIP_QUADS };

typedef struct strip_mesh {
    float positions[STRIP_VERTICES][3], uvs[STRIP_VERTICES][2];
    uint16_t indices[3 * STRIP_TRIANGLES];
} strip_mesh;

/* NULL if the plugin lacks it. */
static inline const lm_mesh_v1 *mesh_table(void)
{
    const void *table = NULL;
    lm->get_extension(LM_MESH_EXTENSION, &table, NULL);
    return table;
}

/* Fills `strip`, and returns a batch that points into it. */
static inline lm_triangles strip_triangles(strip_mesh *strip)
{
    /* In 256ths of the map: a corner, and the steps along and across the ribbon. */
    static const int charts[STRIP_QUADS][3][2] = {{{0, 0}, {90, 0}, {0, 100}},
                                                  {{150, 10}, {80, 30}, {-20, 90}},
                                                  {{100, 256}, {-10, -110}, {-80, 0}},
                                                  {{180, 150}, {76, 9}, {0, 97}},
                                                  {{117, 200}, {2, 0}, {0, 3}}};
    static const uint16_t corners[6] = {0, 1, 3, 0, 3, 2};
    for (int vertex = 0; vertex < STRIP_VERTICES; vertex++) {
        int quad = vertex / 4, along = vertex % 2, across = vertex / 2 % 2, x = quad + along;
        strip->positions[vertex][0] = (float)x;
        strip->positions[vertex][1] = (float)across;
        strip->positions[vertex][2] = (float)(x * x) / 16;
        for (int axis = 0; axis < 2; axis++)
            strip->uvs[vertex][axis] =
                (float)(charts[quad][0][axis] + along * charts[quad][1][axis] +
                        across * charts[quad][2][axis]) /
                256;
    }
    for (int n = 0; n < 3 * STRIP_TRIANGLES; n++)
        strip->indices[n] = (uint16_t)(n / 6 * 4 + corners[n % 6]);
    return (lm_triangles){sizeof(lm_triangles), STRIP_TRIANGLES, STRIP_VERTICES,
                          sizeof(uint16_t),     strip->indices,  strip->positions,
                          .uvs = strip->uvs};
}

static inline void use_strip(lm_codec *codec)
{
    const lm_mesh_v1 *table = mesh_table();
    strip_mesh strip;
    lm_triangles triangles = strip_triangles(&strip);
    lm_mesh *mesh;
    OK(table->open_mesh(NULL, &mesh, ERR));
    OK(table->add_triangles(mesh, &triangles, ERR));
    OK(table->finish_mesh(mesh, ERR));
    OK(table->use_mesh(codec, mesh, NULL, ERR));
    OK(table->close_mesh(mesh, ERR));
}

/* As plain_outcome, on the strip. */
static inline outcome mesh_outcome(const lm_encoder_request *request)
{
    session s;
    session_open(&s, request);
    use_strip(s.codec);
    outcome result = run_whole(&s);
    session_close(&s);
    return result;
}

#endif
