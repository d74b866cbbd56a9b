#include "known_files.h"

#include <search.h>
#include <stdlib.h>
#include <sys/stat.h>

typedef struct known_file {
    dev_t device;
    ino_t inode;
    const char *value;
} known_file;

static int compare_files(const void *first, const void *second)
{
    const known_file *a = first, *b = second;
    if (a->device != b->device)
        return a->device < b->device ? -1 : 1;
    return (a->inode > b->inode) - (a->inode < b->inode);
}

static bool identify(const char *path, known_file *file)
{
    struct stat status;
    if (stat(path, &status) != 0 || !S_ISREG(status.st_mode))
        return false;
    *file = (known_file){status.st_dev, status.st_ino, NULL};
    return true;
}

bool known_files_add(known_files *files, const char *path, const char *value)
{
    known_file found;
    if (!identify(path, &found) || tfind(&found, &files->tree, compare_files))
        return true;
    known_file *kept = malloc(sizeof *kept);
    if (kept)
        *kept = (known_file){found.device, found.inode, value};
    if (kept && tsearch(kept, &files->tree, compare_files))
        return true;
    free(kept);
    return false;
}

const char *known_files_find(const known_files *files, const char *path)
{
    known_file wanted;
    known_file *const *node =
        identify(path, &wanted) ? tfind(&wanted, &files->tree, compare_files) : NULL;
    return node ? (*node)->value : NULL;
}

void known_files_free(known_files *files)
{
    while (files->tree) {
        known_file *root = *(known_file **)files->tree;
        tdelete(root, &files->tree, compare_files);
        free(root);
    }
}
