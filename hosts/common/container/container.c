#include "container/container.h"

#include "container/plane_file.h"

const container_type *container_type_of(container kind)
{
    static const container_type *const types[CONTAINER_READ_END] = {
        [CONTAINER_KTX2] = &ktx2_container,
        [CONTAINER_DDS] = &dds_container,
        [CONTAINER_PNG] = &png_container,
        [CONTAINER_WEBP] = &webp_container,
        [CONTAINER_JPEG] = &jpeg_container,
        [CONTAINER_KTX1] = &ktx1_container,
        [CONTAINER_CTEXARRAY] = &ctexarray_container,
        [CONTAINER_AVIF] = &avif_container,
        [CONTAINER_ASTC] = &astc_container};
    return types[kind];
}

container container_of_path(const char *path)
{
    for (container kind = CONTAINER_KTX2; kind < CONTAINER_END; kind++) {
        const char *const *extensions = container_type_of(kind)->extensions;
        if (path_has_extension(path, extensions[0]) ||
            (extensions[1] && path_has_extension(path, extensions[1])))
            return kind;
    }
    return CONTAINER_NONE;
}

const char *container_name(container kind)
{
    return kind == CONTAINER_NONE ? "" : container_type_of(kind)->name;
}

const char *container_extension(container kind)
{
    return kind == CONTAINER_NONE ? "" : container_type_of(kind)->extensions[0];
}

bool container_holds(container kind, bool lossy, const lm_storage_info *storage,
                     uint32_t format_flags)
{
    if (kind == CONTAINER_NONE)
        return false;
    const container_type *type = container_type_of(kind);
    if (!type->code_of(storage))
        return false;
    if (type->rehearse)
        return format_flags & LM_FORMAT_WEIGHTED;
    bool loses = type->loss == LOSS_ALWAYS || (type->loss == LOSS_ON_REQUEST && lossy);
    return !loses || (storage->channels == 3 && (format_flags & LM_FORMAT_LOSSY_OK));
}

bool container_is_image(container kind)
{
    return kind != CONTAINER_NONE && container_type_of(kind)->is_image;
}

bool container_takes_quality(container kind)
{
    return kind != CONTAINER_NONE && container_type_of(kind)->loss != LOSS_NEVER;
}

bool container_rehearses(container kind)
{
    return kind != CONTAINER_NONE && container_type_of(kind)->rehearse;
}

bool container_holds_arrays(container kind)
{
    return !container_is_image(kind) || container_type_of(kind)->stacks_pages;
}

uint32_t level_side(uint32_t side, uint32_t level)
{
    return level < 32 && side >> level ? side >> level : 1;
}

uint32_t full_level_count(uint32_t width, uint32_t height)
{
    uint32_t count = 1;
    for (uint32_t sides = width | height; sides > 1; sides >>= 1)
        count++;
    return count;
}

static uint32_t blocks_across(uint32_t texels, uint32_t block_side, uint32_t min_blocks)
{
    uint32_t blocks = (texels - 1) / block_side + 1;
    return blocks > min_blocks ? blocks : min_blocks;
}

block_grid block_grid_of(const lm_storage_info *storage, uint32_t width, uint32_t height,
                         uint32_t level)
{
    block_grid grid;
    grid.columns =
        blocks_across(level_side(width, level), storage->block_width, storage->min_blocks);
    grid.rows =
        blocks_across(level_side(height, level), storage->block_height, storage->min_blocks);
    grid.row_bytes = (size_t)grid.columns * storage->block_bytes;
    grid.bytes = (uint64_t)grid.rows * grid.row_bytes;
    return grid;
}
