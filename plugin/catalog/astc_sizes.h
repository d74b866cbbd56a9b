#ifndef LM_CATALOG_ASTC_SIZES_H
#define LM_CATALOG_ASTC_SIZES_H

/* Calls row(place, width, height, ...) for each block size, in Vulkan's and OpenGL's order. */
/* clang-format off */
#define EACH_ASTC_SIZE(row, ...)                                                                   \
    row(0, 4, 4, __VA_ARGS__)   row(1, 5, 4, __VA_ARGS__)    row(2, 5, 5, __VA_ARGS__)             \
    row(3, 6, 5, __VA_ARGS__)   row(4, 6, 6, __VA_ARGS__)    row(5, 8, 5, __VA_ARGS__)             \
    row(6, 8, 6, __VA_ARGS__)   row(7, 8, 8, __VA_ARGS__)    row(8, 10, 5, __VA_ARGS__)            \
    row(9, 10, 6, __VA_ARGS__)  row(10, 10, 8, __VA_ARGS__)  row(11, 10, 10, __VA_ARGS__)          \
    row(12, 12, 10, __VA_ARGS__) row(13, 12, 12, __VA_ARGS__)
/* clang-format on */

#endif
