#include "source/godot_import.h"

#include <string.h>

#include "container/container.h"
#include "container/text_file.h"
#include "system/common.h"
#include "system/file.h"

#define BLANKS " \t"
#define LINE_ENDS "\r\n"
#define ADVICE "--layers N overrides the file"

enum { VERTICAL, HORIZONTAL, AXES };
static const char *const keys[AXES] = {"slices/vertical", "slices/horizontal"};

/* NULL if the line sets another key. */
static const char *value_of(const char *line, const char *key)
{
    line += strspn(line, BLANKS "\"");
    if (strncmp(line, key, strlen(key)) != 0)
        return NULL;
    line += strlen(key);
    line += strspn(line, BLANKS "\"");
    return *line == '=' ? line + 1 + strspn(line + 1, BLANKS) : NULL;
}

/* 0 unless it is a whole number above 0. Godot takes "2.0" too, and ';' starts a comment. */
static unsigned long count_in(const char *value)
{
    char *end;
    unsigned long count = *value >= '0' && *value <= '9' ? strtoul(value, &end, 10) : 0;
    if (!count)
        return 0;
    end += *end == '.' ? 1 + strspn(end + 1, "0") : 0;
    end += strspn(end, BLANKS);
    return !*end || strchr(";" LINE_ENDS, *end) ? count : 0;
}

static bool take_line(const char *path, const char *line, unsigned long *counts, host_error *error)
{
    for (int axis = 0; axis < AXES; axis++) {
        const char *value = value_of(line, keys[axis]);
        if (!value)
            continue;
        unsigned long count = count_in(value);
        if (!count)
            return fail(error, CODE_INVALID_FILE,
                        "%s: %s must be a whole number above 0, not '%.*s'; " ADVICE, path,
                        keys[axis], (int)min_u32((uint32_t)strcspn(value, LINE_ENDS), 40), value);
        /* A merge that is not resolved leaves both sides' lines. */
        if (counts[axis] && counts[axis] != count)
            return fail(error, CODE_INVALID_FILE, "%s: %s is both %lu and %lu; " ADVICE, path,
                        keys[axis], counts[axis], count);
        counts[axis] = count;
    }
    return true;
}

static bool parse(const char *path, const char *text, unsigned long *counts, host_error *error)
{
    bool is_in_params = true;
    for (const char *line = text; *line; line += strcspn(line, LINE_ENDS)) {
        line += strspn(line, BLANKS LINE_ENDS);
        if (*line == '[')
            is_in_params = strncmp(line, "[params]", strlen("[params]")) == 0;
        if (is_in_params && !take_line(path, line, counts, error))
            return false;
    }
    return true;
}

bool godot_import_read(const char *path, uint32_t *pages, warning_list *warnings, host_error *error)
{
    unsigned long counts[AXES] = {0};
    bool is_utf16;
    char *text = text_file_read(path, &is_utf16, error);
    bool ok = text && check_has_content(path, text, strlen(text) + 1, error) &&
              parse(path, text, counts, error);
    if (ok && !text[strspn(text, BLANKS LINE_ENDS)])
        warn_user(warnings, "%s is empty, so it counts no pages; --layers N gives them",
                  path_name(path));
    free(text);
    if (!ok)
        return false;
    if (counts[HORIZONTAL] > 1)
        return fail(error, CODE_UNSUPPORTED,
                    "%s: slices/horizontal is %lu, but pages must be stacked in one column, as a "
                    "bake's are; " ADVICE,
                    path, counts[HORIZONTAL]);
    if (counts[VERTICAL] > LM_MAX_LAYERS)
        return fail(error, CODE_UNSUPPORTED, "%s: %lu pages are beyond the limit of %u", path,
                    counts[VERTICAL], LM_MAX_LAYERS);
    *pages = (uint32_t)counts[VERTICAL];
    return true;
}

bool godot_import_beside(const char *image, uint32_t *pages, warning_list *warnings,
                         host_error *error)
{
    *pages = 0;
    char *path = text_printf("%s.import", image);
    bool ok = path ? !file_is_regular(path) || godot_import_read(path, pages, warnings, error)
                   : fail_memory(error);
    free(path);
    return ok;
}
