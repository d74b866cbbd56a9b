#include "report.h"

#include <inttypes.h>
#include <string.h>

#include "json.h"
#include "system/common.h"
#include "system/file.h"

exit_code report_error(const host_error *error)
{
    (void)fprintf(stderr, "lmconvert: error: %s\n", error->message);
    return error->code;
}

static void print_name(FILE *stream, const char *name)
{
    char printable[LIBRARY_PATH_CAPACITY];
    (void)snprintf(printable, sizeof printable, "%s", name);
    make_printable(printable);
    (void)fputs(printable, stream);
}

void report_warning(const char *path, const char *text)
{
    (void)fputs("lmconvert: warning: ", stderr);
    print_name(stderr, path);
    (void)fprintf(stderr, ": %s\n", text);
}

static void print_size(uint64_t bytes)
{
    if (bytes < 10000)
        printf("%" PRIu64 " bytes", bytes);
    else if (bytes < 1000000)
        printf("%.1f kB", (double)bytes / 1e3);
    else
        printf("%.2f MB", (double)bytes / 1e6);
}

static void print_line(const char *input, const convert_result *result)
{
    bool is_decoded = !result->report.struct_size;
    print_name(stdout, input);
    for (uint32_t i = 0; i < result->file_count; i++) {
        (void)fputs(i == 0 ? " -> " : ", ", stdout);
        print_name(stdout, result->files[i]);
    }
    printf(": ");
    if (result->format)
        printf("%s%s, ", is_decoded ? "decoded from " : "", result->format);
    if (result->layout && strcmp(result->layout, "plain") != 0)
        printf("%s, ", result->layout);
    printf("%ux%u, ", is_decoded ? result->source_width : result->shape.width,
           is_decoded ? result->source_height : result->shape.height);
    if (result->shape.layers > 1)
        printf("%u pages, ", result->shape.layers);
    if (!is_decoded && result->shape.levels > 1)
        printf("%u levels, ", result->shape.levels);
    if (!is_decoded)
        printf("%.3g bpp, ", result->bits_per_texel);
    print_size(result->file_bytes);
    if (result->error.depth != MEASURE_NOTHING)
        printf(", display error %.3g, sampled %.3g, rmse %.3g", result->error.display,
               result->error.sampled, result->error.rmse);
    if (result->error.is_shaded)
        printf(", shaded error %.3g", result->error.shaded);
    if (result->error.has_seams)
        printf(", seam error %.3g (source %.3g)", result->error.seam, result->error.source_seam);
    if (!is_decoded && result->exposure != 1)
        printf(", at exposure %.3g", result->exposure);
    printf("\n");
}

static void print_indented(const char *indent, const char *lines)
{
    for (size_t length; *lines; lines += length) {
        length = strcspn(lines, "\n") + 1;
        printf("%s%.*s", indent, (int)length, lines);
    }
}

static void print_advice(const engine_advice *advice)
{
    printf("\nIn %s:\n", advice->label);
    print_indented("    ", advice->code);
    print_indented("", advice->notes);
    printf("\n");
}

static void add_advice(cJSON *entry, const engine_advice *advice)
{
    cJSON *engine = cJSON_AddObjectToObject(entry, "engine");
    cJSON_AddStringToObject(engine, "id", advice->engine);
    cJSON_AddStringToObject(engine, "language", advice->language);
    json_add_figure(engine, "intensity", advice->intensity);
    json_add_lines(engine, "code", advice->code);
    json_add_lines(engine, "notes", advice->notes);
}

static void add_texture(cJSON *entry, const convert_result *result)
{
    if (result->format) {
        cJSON_AddStringToObject(entry, "format", result->format);
        cJSON_AddStringToObject(entry, "layout", result->layout);
    }
    cJSON_AddNumberToObject(entry, "width", result->shape.width);
    cJSON_AddNumberToObject(entry, "height", result->shape.height);
    cJSON_AddNumberToObject(entry, "layers", result->shape.layers);
    cJSON_AddNumberToObject(entry, "levels", result->shape.levels);
    cJSON_AddNumberToObject(entry, "file_bytes", (double)result->file_bytes);
    if (result->texture_bytes) {
        cJSON_AddNumberToObject(entry, "texture_bytes", (double)result->texture_bytes);
        json_add_figure(entry, "bits_per_texel", result->bits_per_texel);
    }
    if (result->parameters)
        cJSON_AddItemToObject(entry, "parameters", cJSON_Parse(result->parameters));
}

static void add_mesh(cJSON *entry, const lm_mesh_info *info)
{
    cJSON *mesh = cJSON_AddObjectToObject(entry, "mesh");
    cJSON_AddNumberToObject(mesh, "triangles", info->triangles);
    cJSON_AddNumberToObject(mesh, "degenerate_triangles", info->degenerate_triangles);
    cJSON_AddNumberToObject(mesh, "invalid_triangles", info->invalid_triangles);
    cJSON_AddNumberToObject(mesh, "charts", info->charts);
    cJSON_AddNumberToObject(mesh, "seams", info->seams);
    json_add_figure(mesh, "area", info->area);
}

static void add_findings(cJSON *entry, const convert_result *result)
{
    if (result->error.depth != MEASURE_NOTHING) {
        cJSON *error = cJSON_AddObjectToObject(entry, "error");
        json_add_figure(error, "display", result->error.display);
        json_add_figure(error, "sampled", result->error.sampled);
        json_add_figure(error, "rmse", result->error.rmse);
        if (result->error.is_shaded)
            json_add_figure(error, "shaded", result->error.shaded);
        if (result->error.has_seams) {
            json_add_figure(error, "seam", result->error.seam);
            json_add_figure(error, "source_seam", result->error.source_seam);
        }
        if (result->error.depth == MEASURE_ALL) {
            json_add_figure(error, "filtered", result->error.filtered);
            json_add_figure(error, "gutter", result->error.gutter);
        }
    }
    const lm_tile_report *found = &result->report;
    if (found->struct_size) {
        json_add_figure(entry, "exposure", result->exposure);
        cJSON_AddNumberToObject(entry, "covered_texels", (double)found->covered_texels);
        cJSON_AddNumberToObject(entry, "clipped_texels", (double)found->clipped_texels);
        cJSON_AddNumberToObject(entry, "nan_samples", (double)found->nan_samples);
        cJSON_AddNumberToObject(entry, "negative_samples", (double)found->negative_samples);
        cJSON_AddNumberToObject(entry, "overflowed_samples", (double)found->overflowed_samples);
    }
    const char *warnings[MAX_WARNINGS];
    for (uint32_t i = 0; i < result->warnings.count; i++)
        warnings[i] = result->warnings.text[i];
    json_add_strings(entry, "warnings", warnings, result->warnings.count);
}

static cJSON *begin_entry(report *printer, const char *const *inputs, uint32_t input_count,
                          exit_code code)
{
    (void)fputs(printer->count++ ? ",\n" : "[\n", stdout);
    cJSON *entry = cJSON_CreateObject();
    json_add_strings(entry, "inputs", inputs, input_count);
    cJSON_AddNumberToObject(entry, "status", code);
    return entry;
}

void report_success(report *printer, const char *const *inputs, uint32_t input_count,
                    const convert_result *result)
{
    for (uint32_t i = 0; i < result->warnings.count; i++)
        report_warning(inputs[0], result->warnings.text[i]);
    if (printer->json) {
        cJSON *entry = begin_entry(printer, inputs, input_count, CODE_OK);
        json_add_strings(entry, "outputs", (const char *const *)result->files, result->file_count);
        add_texture(entry, result);
        if (result->mesh.triangles)
            add_mesh(entry, &result->mesh);
        add_findings(entry, result);
        if (result->advice.engine)
            add_advice(entry, &result->advice);
        json_print(entry);
    } else if (!printer->quiet) {
        print_line(inputs[0], result);
        if (result->advice.engine)
            print_advice(&result->advice);
    }
    (void)fflush(stdout);
}

void report_failure(report *printer, const char *const *inputs, uint32_t input_count,
                    const host_error *error)
{
    /* In a batch the reader must see which input it was, even if the fault is the output's. */
    host_error named = *error;
    if (!strstr(error->message, inputs[0]))
        blame(&named, inputs[0]);
    report_error(&named);
    if (!printer->json)
        return;
    cJSON *entry = begin_entry(printer, inputs, input_count, error->code);
    cJSON_AddStringToObject(entry, "message", named.message);
    json_print(entry);
}

void report_end(const report *printer)
{
    if (printer->json)
        (void)fputs("\n]\n", stdout);
}
