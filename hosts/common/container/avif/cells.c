#include "container/avif/cells.h"

#include <math.h>
#include <string.h>

#include "container/avif/axes.h"
#include "container/avif/boxes.h"
#include "container/avif/fill.h"
#include "system/common.h"

/* libaom's step for quantizer q is about this times q^QUANTIZER_POWER, in 12-bit samples. */
#define FIRST_STEP 4.4
#define QUANTIZER_POWER 1.2
/* Directions need less care than light. */
#define DATA_COARSENESS 2.0

/* Each takes libaom 100 MB or more. */
enum { MAX_CELLS_AT_ONCE = 8 };
/* Up to here a slow pass is a matter of seconds. */
enum { FEW_TEXELS = 512 * 512 };

typedef struct cell_job {
    float *texels;
    av1_picture picture;
    av1_stream stream;
    const char *failure;
} cell_job;

typedef struct cell_coder {
    const av1_module *av1;
    const sheet *layout;
    int quantizer;
    av1_effort effort;
    float step;
    cell_job jobs[MAX_CELLS_AT_ONCE];
} cell_coder;

static const char OUT_OF_MEMORY[] = "out of memory";

static const char *decode_cell(const av1_module *av1, const av1_stream *stream,
                               const av1_picture *picture)
{
    sheet alone = {
        .columns = 1, .rows = 1, .cell_width = picture->width, .cell_height = picture->height};
    byte_list file = avif_header(&alone, stream->configuration,
                                 (uint32_t[]){(uint32_t)stream->size}, stream->size);
    if (!file.bytes)
        return OUT_OF_MEMORY;
    memcpy(file.bytes + file.size, stream->bytes, stream->size);
    const char *failure = av1->decode(file.bytes, file.size + stream->size, picture);
    free(file.bytes);
    return failure;
}

static bool make_picture(const sheet *layout, av1_picture *picture, host_error *error)
{
    *picture = (av1_picture){layout->cell_width, layout->cell_height, NULL};
    picture->samples =
        allocate_zeroed((size_t)picture->width * picture->height, sizeof(uint16_t[3]), error);
    return picture->samples != NULL;
}

bool decode_cells(const coded_cells *cells, const char *path, plane_texels to, host_error *error)
{
    const av1_module *av1 = av1_load(path, error);
    av1_picture picture = {0};
    bool ok = av1 && make_picture(&cells->layout, &picture, error);
    uint64_t at = cells->offset;
    for (uint32_t cell = 0; ok && cell < sheet_cells(&cells->layout); at += cells->sizes[cell++]) {
        av1_stream stream = {allocate_zeroed(cells->sizes[cell], 1, error),
                             .size = cells->sizes[cell]};
        memcpy(stream.configuration, cells->configuration, sizeof stream.configuration);
        ok =
            stream.bytes && file_read_at(cells->stream, path, at, stream.bytes, stream.size, error);
        const char *failure = ok ? decode_cell(av1, &stream, &picture) : NULL;
        if (failure)
            ok = fail(error, failure == OUT_OF_MEMORY ? CODE_RUNTIME : CODE_INVALID_FILE,
                      "%s: cannot decode its AV1 data: %s", path, failure);
        ok = ok && sheet_write_cell(&cells->layout, &picture, cell, to, error);
        free(stream.bytes);
    }
    free(picture.samples);
    return ok;
}

/* ---- Encoding ----------------------------------------------------------------------------- */

static double step_of(int quantizer)
{
    return FIRST_STEP * pow(quantizer, QUANTIZER_POWER);
}

/* Quantizers lie far apart, so the gain makes up the rest of the step. */
static int choose_quantizer(double step, sheet *layout)
{
    int quantizer = 0;
    while (quantizer < AV1_MAX_QUANTIZER && step_of(quantizer + 1) <= step * layout->gain)
        quantizer++;
    if (quantizer > 0)
        layout->gain = (float)(step_of(quantizer) / step);
    return quantizer;
}

static void code_cell(void *user, uint32_t index, uint32_t worker)
{
    (void)worker;
    cell_coder *coder = user;
    cell_job *job = &coder->jobs[index];
    job->failure = OUT_OF_MEMORY;
    if (!fill_for_transform(job->texels, job->picture.width, job->picture.height, coder->step))
        return;
    sheet_quantise(coder->layout, job->texels, &job->picture);
    job->failure = coder->av1->encode(&job->picture, coder->quantizer, coder->effort, &job->stream);
    if (!job->failure)
        job->failure = decode_cell(coder->av1, &job->stream, &job->picture);
}

static plane_texels weights_of(const plane_output *plane)
{
    const plane_output *owner = plane->weights;
    return owner ? (plane_texels){owner->blocks, owner->storage} : (plane_texels){0};
}

static bool load_cell(cell_job *job, const plane_output *plane, const sheet *layout, uint32_t cell,
                      host_error *error)
{
    if (!job->texels) {
        job->texels = allocate_zeroed((size_t)layout->cell_width * layout->cell_height,
                                      sizeof(float[4]), error);
        if (!job->texels || !make_picture(layout, &job->picture, error))
            return false;
    }
    free(job->stream.bytes);
    job->stream.bytes = NULL;
    return sheet_read_cell(layout, (plane_texels){plane->blocks, plane->storage}, weights_of(plane),
                           cell, job->texels, error);
}

static bool keep_cell(const cell_job *job, const char *path, uint32_t cell, coded_cells *cells,
                      host_error *error)
{
    if (job->failure)
        return fail(error, CODE_RUNTIME, "%s: libavif failed: %s", path, job->failure);
    memcpy(cells->configuration, job->stream.configuration, sizeof cells->configuration);
    cells->sizes[cell] = (uint32_t)job->stream.size;
    cells->bytes += job->stream.size;
    return fwrite(job->stream.bytes, 1, job->stream.size, cells->stream) == job->stream.size ||
           fail_errno(error, path, "write");
}

static bool code_all(cell_coder *coder, const plane_output *plane, const rehearsal *how,
                     coded_cells *cells, spool *decoded, host_error *error)
{
    const sheet *layout = coder->layout;
    uint32_t at_once = min_u32(pool_size(how->workers), MAX_CELLS_AT_ONCE),
             count = sheet_cells(layout);
    bool ok = true;
    for (uint32_t first = 0; ok && first < count; first += at_once) {
        uint32_t jobs = min_u32(at_once, count - first);
        for (uint32_t i = 0; ok && i < jobs; i++)
            ok = load_cell(&coder->jobs[i], plane, layout, first + i, error);
        if (ok)
            pool_run(how->workers, jobs, code_cell, coder);
        for (uint32_t i = 0; ok && i < jobs; i++)
            ok = keep_cell(&coder->jobs[i], plane->path, first + i, cells, error) &&
                 sheet_write_cell(layout, &coder->jobs[i].picture, first + i,
                                  (plane_texels){decoded, plane->storage}, error) &&
                 how->count(how->user, (uint64_t)layout->cell_width * layout->cell_height, error);
    }
    return ok && (fflush(cells->stream) == 0 || fail_errno(error, plane->path, "write"));
}

static bool begin_cells(coded_cells *cells, const plane_output *plane, host_error *error)
{
    bool is_light = plane->weights == plane;
    sheet *layout = &cells->layout;
    *layout = (sheet){plane->shape, .channels = is_light ? 3 : plane->storage->channels};
    if (!sheet_lay_out(layout))
        return fail(error, CODE_UNSUPPORTED, "%s: AVIF holds at most %u rows, over all pages",
                    plane->path, MAX_CELLS_A_SIDE * MAX_CELL_SIDE);
    cells->sizes = allocate_zeroed(sheet_cells(layout), sizeof *cells->sizes, error);
    cells->stream = cells->sizes ? file_open_scratch(plane->path, error) : NULL;
    return cells->stream &&
           choose_axes(layout, (plane_texels){plane->blocks, plane->storage}, is_light, error);
}

static av1_effort effort_for(const texture_shape *shape, rehearsal_effort asked)
{
    if (asked != EFFORT_USUAL)
        return asked == EFFORT_ROUGH ? AV1_QUICK : AV1_SLOWEST;
    return (uint64_t)shape->width * shape->height * shape->layers <= FEW_TEXELS ? AV1_SLOW
                                                                                : AV1_STEADY;
}

void *encode_cells(const plane_output *plane, const rehearsal *how, spool *decoded,
                   host_error *error)
{
    cell_coder coder = {av1_load(plane->path, error),
                        .effort = effort_for(&plane->shape, how->effort)};
    coded_cells *cells = coder.av1 ? allocate_zeroed(1, sizeof *cells, error) : NULL;
    bool ok = cells && begin_cells(cells, plane, error);
    if (ok) {
        coder.step = (float)(how->step * (plane->weights == plane ? 1 : DATA_COARSENESS));
        coder.quantizer = choose_quantizer(coder.step, &cells->layout);
        coder.layout = &cells->layout;
        ok = code_all(&coder, plane, how, cells, decoded, error);
    }
    for (cell_job *job = coder.jobs; job < coder.jobs + MAX_CELLS_AT_ONCE; job++) {
        free(job->texels);
        free(job->picture.samples);
        free(job->stream.bytes);
    }
    if (ok)
        return cells;
    free_cells(cells);
    return NULL;
}

void free_cells(void *draft)
{
    coded_cells *cells = draft;
    if (!cells)
        return;
    if (cells->stream)
        (void)fclose(cells->stream);
    free(cells->sizes);
    free(cells);
}
