#include "shader/hlsl.h"

#include <string.h>

typedef struct renaming {
    const char *glsl, *hlsl;
    bool is_vector;
} renaming;

static const renaming renamings[] = {
    {"vec2", "float2", true}, {"vec3", "float3", true}, {"vec4", "float4", true},
    {"mix", "lerp", false},   {"fract", "frac", false}, {"inversesqrt", "rsqrt", false},
};

static const char word_letters[] =
    "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_";

static const renaming *find_renaming(const char *word, size_t length)
{
    for (size_t n = 0; n < COUNT_OF(renamings); n++)
        if (strlen(renamings[n].glsl) == length && memcmp(renamings[n].glsl, word, length) == 0)
            return &renamings[n];
    return NULL;
}

/* The closing bracket, if `from` starts a list of just one argument. */
static const char *end_of_sole_argument(const char *from)
{
    int depth = 0;
    if (*from != '(')
        return NULL;
    for (; *from && !(*from == ',' && depth == 1); from++) {
        depth += (*from == '(') - (*from == ')');
        if (depth == 0)
            return from;
    }
    return NULL;
}

void add_as_hlsl(text *out, const char *glsl)
{
    /* HLSL has no vec3(x): it becomes ((float3)(x)). These are the ends of the casts under way. */
    const char *cast_ends[8];
    size_t casts = 0;
    for (const char *at = glsl; *at;) {
        size_t length = strncmp(at, "//", 2) == 0 ? strcspn(at, "\n") : strspn(at, word_letters);
        length += length == 0;
        const renaming *word = find_renaming(at, length);
        const char *cast_end = word && word->is_vector ? end_of_sole_argument(at + length) : NULL;
        if ((at == glsl || at[-1] == '\n') && strncmp(at, "const ", 6) == 0)
            text_add(out, "static "); /* or else a global constant is a uniform */
        if (cast_end && casts < COUNT_OF(cast_ends)) {
            cast_ends[casts++] = cast_end;
            text_add(out, "((%s)", word->hlsl);
        } else if (word) {
            text_add(out, "%s", word->hlsl);
        } else {
            text_add(out, "%.*s", (int)length, at);
        }
        if (casts > 0 && at == cast_ends[casts - 1]) {
            casts--;
            text_add(out, ")");
        }
        at += length;
    }
}
