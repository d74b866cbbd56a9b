/* Baseline JPEG with chroma at full size. The metadata is a comment segment. */
#include <setjmp.h>
#include <stdio.h>
#include <string.h>

#include <jerror.h>
#include <jpeglib.h>

#include "container/plane_file.h"

enum {
    DEFAULT_QUALITY = 95,
    CHANNELS = 3,
    MAX_SEGMENT_BYTES = 65533,
    /* Only a progressive file, which we do not write, needs more than a strip. */
    MAX_DECODER_BYTES = 1 << 28
};

typedef struct jpeg_job {
    struct jpeg_error_mgr errors; /* first, so that a callback finds the job */
    struct jpeg_compress_struct encoder;
    struct jpeg_decompress_struct decoder;
    jmp_buf escape;
    const char *path;
    exit_code fault_code;
    host_error *error;
    const lm_plugin_v1 *plugin;
    const plane_output *plane;
    output_file *output;
    plane_input *input;
    spool *texels;
} jpeg_job;

static void on_error(j_common_ptr codec)
{
    jpeg_job *job = (jpeg_job *)codec->err;
    char message[JMSG_LENGTH_MAX];
    if (codec->err->msg_code == JERR_FILE_WRITE) {
        fail_errno(job->error, job->path, "write");
    } else {
        codec->err->format_message(codec, message);
        fail(job->error, job->fault_code, "%s: JPEG error: %s", job->path, message);
    }
    longjmp(job->escape, 1);
}

/* libjpeg only warns of a truncated file, and makes up the rest. */
static void on_message(j_common_ptr codec, int level)
{
    if (level < 0)
        on_error(codec);
}

static bool run_guarded(jpeg_job *job, bool (*work)(jpeg_job *))
{
    job->encoder.err = job->decoder.err = jpeg_std_error(&job->errors);
    job->errors.error_exit = on_error;
    job->errors.emit_message = on_message;
    if (setjmp(job->escape))
        return false;
    return work(job);
}

static JSAMPARRAY allocate_row(j_common_ptr codec, uint32_t width)
{
    return codec->mem->alloc_sarray(codec, JPOOL_IMAGE, width * CHANNELS, 1);
}

static void write_metadata(j_compress_ptr encoder, const char *metadata)
{
    jpeg_write_m_header(encoder, JPEG_COM, (unsigned)(sizeof METADATA_KEY + strlen(metadata)));
    for (size_t i = 0; i < sizeof METADATA_KEY; i++)
        jpeg_write_m_byte(encoder, METADATA_KEY[i]);
    for (; *metadata; metadata++)
        jpeg_write_m_byte(encoder, *metadata);
}

static bool write_image(jpeg_job *job)
{
    const plane_output *plane = job->plane;
    j_compress_ptr encoder = &job->encoder;
    jpeg_create_compress(encoder);
    jpeg_stdio_dest(encoder, output_stream(job->output));
    encoder->image_width = plane->shape.width;
    encoder->image_height = plane->shape.height;
    encoder->input_components = CHANNELS;
    encoder->in_color_space = JCS_RGB;
    jpeg_set_defaults(encoder);
    int quality = plane->options->lossy_quality;
    jpeg_set_quality(encoder, quality ? quality : DEFAULT_QUALITY, TRUE);
    encoder->comp_info[0].h_samp_factor = encoder->comp_info[0].v_samp_factor = 1;
    jpeg_start_compress(encoder, TRUE);
    if (plane->metadata)
        write_metadata(encoder, plane->metadata);
    JSAMPARRAY row = allocate_row((j_common_ptr)encoder, plane->shape.width);
    size_t bytes = (size_t)plane->shape.width * CHANNELS;
    for (uint64_t y = 0; y < plane->shape.height; y++) {
        if (!spool_read(plane->blocks, y * bytes, *row, bytes, job->error))
            return false;
        (void)jpeg_write_scanlines(encoder, row, 1);
    }
    jpeg_finish_compress(encoder);
    return true;
}

static bool write_jpeg(const plane_output *plane, output_file *file, host_error *error)
{
    jpeg_job job = {.path = plane->path,
                    .fault_code = CODE_RUNTIME,
                    .error = error,
                    .plane = plane,
                    .output = file};
    bool ok = run_guarded(&job, write_image);
    jpeg_destroy_compress(&job.encoder);
    return ok;
}

static void read_markers(jpeg_job *job)
{
    jpeg_create_decompress(&job->decoder);
    job->decoder.mem->max_memory_to_use = MAX_DECODER_BYTES;
    jpeg_stdio_src(&job->decoder, job->input->stream);
    jpeg_save_markers(&job->decoder, JPEG_COM, MAX_SEGMENT_BYTES);
    (void)jpeg_read_header(&job->decoder, TRUE);
}

static bool run_reader(jpeg_job *job, bool (*work)(jpeg_job *))
{
    job->path = job->input->path;
    job->fault_code = CODE_INVALID_FILE;
    if (!file_seek(job->input->stream, 0))
        return fail_errno(job->error, job->path, "read");
    bool ok = run_guarded(job, work);
    jpeg_destroy_decompress(&job->decoder);
    return ok;
}

static jpeg_saved_marker_ptr find_metadata(const jpeg_job *job)
{
    jpeg_saved_marker_ptr comment = job->decoder.marker_list;
    while (comment && (comment->data_length < sizeof METADATA_KEY ||
                       memcmp(comment->data, METADATA_KEY, sizeof METADATA_KEY) != 0))
        comment = comment->next;
    return comment;
}

static bool read_texels(jpeg_job *job)
{
    const texture_shape *shape = &job->input->shape;
    read_markers(job);
    job->decoder.out_color_space = JCS_RGB;
    (void)jpeg_start_decompress(&job->decoder);
    JSAMPARRAY row = allocate_row((j_common_ptr)&job->decoder, job->decoder.output_width);
    size_t bytes = (size_t)job->decoder.output_width * CHANNELS;
    for (uint64_t y = 0; y < shape->height; y++) {
        (void)jpeg_read_scanlines(&job->decoder, row, 1);
        if (!spool_write(job->texels, y * bytes, *row, bytes, job->error))
            return false;
    }
    (void)jpeg_finish_decompress(&job->decoder);
    return true;
}

static bool unpack_jpeg(plane_input *file, uint32_t level, spool *to, host_error *error)
{
    (void)level;
    jpeg_job job = {.error = error, .input = file, .texels = to};
    return run_reader(&job, read_texels);
}

static bool take_header(jpeg_job *job)
{
    read_markers(job);
    jpeg_saved_marker_ptr comment = find_metadata(job);
    if (comment) {
        job->input->metadata =
            text_printf("%.*s", (int)(comment->data_length - sizeof METADATA_KEY),
                        (const char *)comment->data + sizeof METADATA_KEY);
        if (!job->input->metadata)
            return fail_memory(job->error);
    }
    job->input->unpack = unpack_jpeg;
    return plane_input_set_image(job->plugin, job->input, job->decoder.image_width,
                                 job->decoder.image_height, CHANNELS, job->error);
}

static bool read_jpeg(const lm_plugin_v1 *plugin, plane_input *file, host_error *error)
{
    jpeg_job job = {.error = error, .plugin = plugin, .input = file};
    return run_reader(&job, take_header);
}

static bool look_for_metadata(jpeg_job *job)
{
    read_markers(job);
    return find_metadata(job) != NULL;
}

static bool jpeg_has_metadata(plane_input *file)
{
    host_error ignored;
    jpeg_job job = {.error = &ignored, .input = file};
    return run_reader(&job, look_for_metadata);
}

const container_type jpeg_container = {.name = "JPEG",
                                       .extensions = {".jpg", ".jpeg"},
                                       .signature = "\xFF\xD8\xFF",
                                       .max_side = LM_MAX_SIDE,
                                       .is_image = true,
                                       .shares_codes = true,
                                       .loss = LOSS_ALWAYS,
                                       .code_of = image_code_of,
                                       .write = write_jpeg,
                                       .read_header = read_jpeg,
                                       .has_metadata = jpeg_has_metadata};
