/* PNG with no colour-space chunk, so that nothing converts its bytes. The metadata is an iTXt
 * chunk ahead of the texels. */
#include <png.h>
#include <stdlib.h>
#include <string.h>

#include "container/plane_file.h"

/* libpng's errors jump back to run_guarded, so all that needs freeing lives here. */
typedef struct png_job {
    png_structp png;
    png_infop info;
    uint8_t *row;
    const char *path;
    exit_code fault_code;
    host_error *error;
    const lm_plugin_v1 *plugin;
    const plane_output *plane;
    output_file *output;
    plane_input *input;
    spool *texels;
    bool is_cut;
} png_job;

static void on_error(png_structp png, png_const_charp message)
{
    png_job *job = png_get_error_ptr(png);
    fail(job->error, job->fault_code, "%s: PNG error: %s", job->path, message);
    png_longjmp(png, 1);
}

static void on_warning(png_structp png, png_const_charp message)
{
    (void)png;
    (void)message;
}

static bool run_guarded(png_job *job, bool (*work)(png_job *))
{
    job->info = job->png ? png_create_info_struct(job->png) : NULL;
    if (!job->info)
        return fail_memory(job->error);
    if (setjmp(png_jmpbuf(job->png)))
        return false;
    return work(job);
}

static void write_bytes(png_structp png, png_bytep data, size_t bytes)
{
    png_job *job = png_get_io_ptr(png);
    if (!output_write(job->output, data, bytes, job->error))
        png_longjmp(png, 1);
}

static void flush_nothing(png_structp png)
{
    (void)png;
}

static bool write_image(png_job *job)
{
    const plane_output *plane = job->plane;
    size_t row_bytes = (size_t)plane->shape.width * plane->storage->channels;
    png_set_write_fn(job->png, job, write_bytes, flush_nothing);
    png_set_IHDR(job->png, job->info, plane->shape.width, plane->shape.height, 8,
                 plane->storage->channels == 4 ? PNG_COLOR_TYPE_RGBA : PNG_COLOR_TYPE_RGB,
                 PNG_INTERLACE_NONE, PNG_COMPRESSION_TYPE_DEFAULT, PNG_FILTER_TYPE_DEFAULT);
    png_text text = {
        .compression = PNG_ITXT_COMPRESSION_NONE, .key = METADATA_KEY, .text = plane->metadata};
    if (plane->metadata)
        png_set_text(job->png, job->info, &text, 1);
    png_write_info(job->png, job->info);
    job->row = png_malloc(job->png, row_bytes);
    for (uint64_t y = 0; y < plane->shape.height; y++) {
        if (!spool_read(plane->blocks, y * row_bytes, job->row, row_bytes, job->error))
            return false;
        png_write_row(job->png, job->row);
    }
    png_write_end(job->png, NULL);
    return true;
}

static bool write_png(const plane_output *plane, output_file *file, host_error *error)
{
    png_job job = {.path = plane->path,
                   .fault_code = CODE_RUNTIME,
                   .error = error,
                   .plane = plane,
                   .output = file};
    job.png = png_create_write_struct(PNG_LIBPNG_VER_STRING, &job, on_error, on_warning);
    bool ok = run_guarded(&job, write_image);
    png_free(job.png, job.row);
    png_destroy_write_struct(&job.png, &job.info);
    return ok;
}

static void refuse_cut_file(png_job *job)
{
    job->is_cut = true;
    png_error(job->png, "the file is cut short");
}

/* libpng allocates and clears whatever a text chunk claims, before it reads any of it. */
static void check_chunk_header(png_job *job, png_const_bytep header)
{
    png_uint_32 bytes = png_get_uint_32(header);
    if (bytes > job->input->file_bytes)
        refuse_cut_file(job);
    if (bytes > MAX_METADATA_BYTES && memcmp(header + 4, "IDAT", 4) != 0) {
        job->fault_code = CODE_UNSUPPORTED;
        png_error(job->png, "a chunk is beyond the limit for metadata");
    }
}

static void read_bytes(png_structp png, png_bytep data, size_t bytes)
{
    png_job *job = png_get_io_ptr(png);
    if (fread(data, 1, bytes, job->input->stream) != bytes)
        refuse_cut_file(job);
    if (png_get_io_state(png) & PNG_IO_CHUNK_HDR)
        check_chunk_header(job, data);
}

static void read_info(png_job *job)
{
    png_set_read_fn(job->png, job, read_bytes);
    png_set_user_limits(job->png, PNG_UINT_31_MAX, PNG_UINT_31_MAX); /* check_shape has ours */
    png_set_chunk_malloc_max(job->png, MAX_METADATA_BYTES);
    png_set_chunk_cache_max(job->png, 64);
    png_set_crc_action(job->png, PNG_CRC_ERROR_QUIT, PNG_CRC_ERROR_QUIT);
    png_read_info(job->png, job->info);
}

static bool run_reader(png_job *job, bool (*work)(png_job *))
{
    job->path = job->input->path;
    job->fault_code = CODE_INVALID_FILE;
    if (!file_seek(job->input->stream, 0))
        return fail_errno(job->error, job->path, "read");
    job->png = png_create_read_struct(PNG_LIBPNG_VER_STRING, job, on_error, on_warning);
    bool ok = run_guarded(job, work);
    png_free(job->png, job->row);
    png_destroy_read_struct(&job->png, &job->info, NULL);
    return ok;
}

static const char *find_metadata(const png_job *job)
{
    png_textp texts = NULL;
    int count = png_get_text(job->png, job->info, &texts, NULL);
    for (int i = 0; i < count; i++) {
        if (strcmp(texts[i].key, METADATA_KEY) == 0)
            return texts[i].text;
    }
    return NULL;
}

/* An optimiser may have chosen a palette, grey, fewer channels or interlacing. */
static bool read_texels(png_job *job)
{
    const plane_input *file = job->input;
    read_info(job);
    png_set_expand(job->png);
    png_set_scale_16(job->png);
    png_set_gray_to_rgb(job->png);
    if (file->storage->channels == 4)
        png_set_add_alpha(job->png, 0xFF, PNG_FILLER_AFTER);
    else
        png_set_strip_alpha(job->png);
    int passes = png_set_interlace_handling(job->png);
    png_read_update_info(job->png, job->info);
    size_t bytes = (size_t)file->shape.width * file->storage->channels;
    if (png_get_rowbytes(job->png, job->info) != bytes)
        png_error(job->png, "the file has changed");
    job->row = png_calloc(job->png, bytes);
    for (int pass = 0; pass < passes; pass++) {
        for (uint64_t y = 0; y < file->shape.height; y++) {
            if (pass > 0 && !spool_read(job->texels, y * bytes, job->row, bytes, job->error))
                return false;
            png_read_row(job->png, job->row, NULL);
            if (!spool_write(job->texels, y * bytes, job->row, bytes, job->error))
                return false;
        }
    }
    png_read_end(job->png, NULL);
    return true;
}

static bool unpack_png(plane_input *file, uint32_t level, spool *to, host_error *error)
{
    (void)level;
    png_job job = {.error = error, .input = file, .texels = to};
    return run_reader(&job, read_texels);
}

static bool take_header(png_job *job)
{
    read_info(job);
    const char *metadata = find_metadata(job);
    job->input->metadata = metadata ? text_printf("%s", metadata) : NULL;
    if (metadata && !job->input->metadata)
        return fail_memory(job->error);
    job->input->unpack = unpack_png;
    bool has_alpha = png_get_color_type(job->png, job->info) & PNG_COLOR_MASK_ALPHA;
    return plane_input_set_image(job->plugin, job->input, png_get_image_width(job->png, job->info),
                                 png_get_image_height(job->png, job->info), has_alpha ? 4 : 3,
                                 job->error);
}

static bool read_png(const lm_plugin_v1 *plugin, plane_input *file, host_error *error)
{
    png_job job = {.error = error, .plugin = plugin, .input = file};
    return run_reader(&job, take_header);
}

static bool look_for_metadata(png_job *job)
{
    read_info(job);
    return find_metadata(job) != NULL;
}

static bool png_has_metadata(plane_input *file)
{
    host_error ignored;
    png_job job = {.error = &ignored, .input = file};
    return run_reader(&job, look_for_metadata) || job.is_cut;
}

const container_type png_container = {.name = "PNG",
                                      .extensions = {".png"},
                                      .signature = "\x89PNG\r\n\x1A\n",
                                      .max_side = LM_MAX_SIDE,
                                      .is_image = true,
                                      .shares_codes = true,
                                      .code_of = image_code_of,
                                      .write = write_png,
                                      .read_header = read_png,
                                      .has_metadata = png_has_metadata};
