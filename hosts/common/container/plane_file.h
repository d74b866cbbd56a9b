/* One plane in one file: what the writer and the reader ask of each kind of container. */
#ifndef LM_HOST_CONTAINER_PLANE_FILE_H
#define LM_HOST_CONTAINER_PLANE_FILE_H

#include "container/format_names.h"
#include "container/spool.h"
#include "container/writer.h"

/* The name under which a file keeps our parameters. */
#define METADATA_KEY "lmcodec"
#define METADATA_FOUR_CC "LMCD"

/* A plane on its way to a file. */
typedef struct plane_output {
    char *path;
    const lm_storage_info *storage;
    texture_shape shape;
    spool *blocks;  /* level after level from the largest, each with all its layers */
    char *metadata; /* NULL if it is left out */
    const container_options *options;
    const struct plane_output *weights; /* whose alpha weighs its texels; may be itself, or NULL */
    void *draft;                        /* from container_type.rehearse */
} plane_output;

typedef struct stored_level {
    uint64_t offset, layer_stride; /* in the file; when unpacked, the layers are adjacent */
    uint64_t packed_bytes;
    spool *unpacked;
} stored_level;

/* A file whose header has been read. */
typedef struct plane_input {
    char *path;
    FILE *stream;
    uint64_t file_bytes;
    container kind;
    texture_shape shape;
    const lm_storage_info *storage; /* an image file only suggests one */
    char *metadata;                 /* NULL if it has none */
    host_storage own_storage;       /* is `storage` if the plugin lacks that */
    primaries primaries;
    char swizzle[5]; /* empty, or four of the letters rgba01 */
    warning_list warnings;
    uint32_t row_alignment, swapped_bytes; /* for unpack_padded_rows */
    /* NULL if the file holds blocks as they are. */
    bool (*unpack)(struct plane_input *file, uint32_t level, spool *to, host_error *error);
    stored_level levels[MAX_TEXTURE_LEVELS];
} plane_input;

typedef enum container_loss { LOSS_NEVER, LOSS_ON_REQUEST, LOSS_ALWAYS } container_loss;

typedef struct container_type {
    const char *name;
    const char *extensions[2];
    const char *signature; /* a '?' stands for any byte */
    uint32_t max_side;
    uint64_t max_level_bytes; /* with all its layers; 0 if there is no limit */
    bool is_image;            /* a picture, of one level */
    bool stacks_pages;        /* an image holds an array */
    bool takes_zstd;
    bool needs_whole_chain; /* its mip levels, if it has any, go down to 1 x 1 */
    bool shares_codes;      /* one code may stand for several storages: the parameters say which */
    container_loss loss;
    /* What its header calls this storage. 0 if we do not write that into it. */
    uint32_t (*code_of)(const lm_storage_info *storage);
    /* Optional. Returns a draft for `write`, and fills `decoded` with what that will read as. */
    void *(*rehearse)(const plane_output *plane, const rehearsal *how, spool *decoded,
                      host_error *error);
    void (*free_draft)(void *draft);
    bool (*write)(const plane_output *plane, output_file *file, host_error *error);
    bool (*read_header)(const lm_plugin_v1 *plugin, plane_input *file, host_error *error);
    /* Whether there is metadata of ours, or a sign of it in a file too damaged to tell.
     * NULL if a file is ours to read either way. */
    bool (*has_metadata)(plane_input *file);
} container_type;

extern const container_type ktx2_container, dds_container, png_container, webp_container,
    jpeg_container, ktx1_container, ctexarray_container, avif_container, astc_container;

const container_type *container_type_of(container kind);

/* Opens the stream, unless it is set, and finds the kind from its first bytes. Close it even after
 * a failure. */
bool plane_input_open(plane_input *file, const char *path, host_error *error);
void plane_input_close(plane_input *file);
/* Reads file->metadata from where it lies in the file. */
bool plane_input_load_metadata(plane_input *file, uint64_t offset, uint64_t bytes,
                               host_error *error);
/* Sets the shape of an image file, and suggests a storage. */
bool plane_input_set_image(const lm_plugin_v1 *plugin, plane_input *file, uint32_t width,
                           uint32_t height, uint32_t channels, host_error *error);

/* Sets the storage by its name, or refuses it by that: see storage_of_name. */
bool plane_input_set_format(const lm_plugin_v1 *plugin, plane_input *file, const char *name,
                            host_error *error);
void warn_of_premultiplied(plane_input *file);
/* Drops what pads rows to row_alignment, and reverses words of swapped_bytes. */
bool unpack_padded_rows(plane_input *file, uint32_t level, spool *to, host_error *error);
/* The code_of of every image file. */
uint32_t image_code_of(const lm_storage_info *storage);
/* Reads little-endian words of a header. */
bool plane_input_read_words(const plane_input *file, uint64_t offset, uint32_t *words, size_t count,
                            host_error *error);
/* Refuses a file that ends before `end`. */
bool plane_input_reaches(const plane_input *file, uint64_t end, host_error *error);
/* For a file that holds layer after layer, each with `gap` bytes before its mip chain. Returns the
 * end of the last. */
uint64_t plane_input_place_chains(plane_input *file, uint64_t start, uint64_t gap);

/* Reads bytes of one layer of one level, in the file's order of blocks. */
bool plane_input_read(plane_input *file, uint32_t level, uint32_t layer, uint64_t offset,
                      void *data, size_t bytes, host_error *error);

bool write_words(const uint32_t *words, size_t count, output_file *file, host_error *error);
/* Writes zeros until the file's size is a multiple of `alignment`. */
bool write_padding(output_file *file, uint32_t alignment, host_error *error);
/* Writes all the levels of one layer, from the largest. */
bool write_chain(const plane_output *plane, uint32_t layer, output_file *file, host_error *error);
/* Writes and commits a plane that belongs to no set. */
bool write_plane_file(const plane_output *plane, host_error *error);

/* Refuses a shape that is impossible or beyond our limits. */
bool check_shape(const texture_shape *shape, const char *path, host_error *error);
/* The shape of a smaller plane's file, whose mip chain reaches 1 x 1 sooner. */
texture_shape shape_of_plane(const texture_shape *first, uint32_t size_shift);
/* Of one layer. */
uint64_t layer_bytes(const lm_storage_info *storage, const texture_shape *shape, uint32_t level);
/* Of all the larger levels, with their layers. */
uint64_t bytes_before_level(const plane_output *plane, uint32_t level);
/* NULL if the plugin does not decode it. */
const lm_storage_info *storage_of_vk_format(const lm_plugin_v1 *plugin, uint32_t vk_format);
/* NULL past the last. */
const lm_storage_info *plugin_storage(const lm_plugin_v1 *plugin, uint32_t index);

#endif
