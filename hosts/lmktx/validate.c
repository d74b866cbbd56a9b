/* `validate`, and `info`, which as in ktx validates first. */
#include "info.h"
#include "report.h"
#include "system/common.h"

typedef struct validate_options {
    bool warnings_as_errors;
} validate_options;

static void report_findings(const invocation *call, inspection *found, cJSON *report)
{
    bool as_text = call->format == REPORT_TEXT, is_valid = found->verdict == CODE_OK;
    if (as_text && (found->finding_count || call->what == &INFO_COMMAND))
        printf("Validation %s\n", is_valid ? "successful" : "failed");
    cJSON *json = as_text ? NULL : report;
    cJSON_AddBoolToObject(json, "valid", is_valid);
    cJSON *messages = cJSON_AddArrayToObject(json, "messages");
    for (uint32_t i = 0; i < found->finding_count; i++) {
        host_error *finding = &found->findings[i];
        const char *type = finding->code == CODE_OK ? "warning" : "error";
        name_stdin(call, finding);
        if (as_text)
            printf("%s: %s\n", type, finding->message);
        cJSON *message = append(messages, cJSON_CreateObject());
        cJSON_AddStringToObject(message, "type", type);
        cJSON_AddStringToObject(message, "message", finding->message);
    }
}

static void promote_warnings(inspection *found)
{
    for (uint32_t i = 0; i < found->finding_count; i++) {
        if (found->findings[i].code == CODE_OK)
            found->verdict = found->findings[i].code = CODE_INVALID_FILE;
    }
}

static bool validate(invocation *call, host_error *error)
{
    inspection found;
    bool ok = inspect(call->api, call->inputs[0], &found, error);
    if (ok) {
        if (((const validate_options *)call->options)->warnings_as_errors)
            promote_warnings(&found);
        cJSON *report = cJSON_CreateObject();
        report_findings(call, &found, report);
        if (call->what == &INFO_COMMAND)
            report_file(&found, report);
        ok = print_report(report, call->format, error);
        call->exit_status = (int)found.verdict;
    }
    inspection_free(&found);
    return ok;
}

static const flag VALIDATE_FLAGS[] = {{"warnings-as-errors", NULL, "fail on a warning too",
                                       .offset = offsetof(validate_options, warnings_as_errors),
                                       .letter = 'e'},
                                      {0}};

static const missing_flags MISSING_FLAGS[] = {
    {" --gltf-basisu -g ", "lightmaps are not Basis Universal textures"}, {0}};

const command VALIDATE_COMMAND = {
    .name = "validate",
    .operands = "IN.ktx2",
    .summary = "Check a KTX2 file, its decode parameters and its sibling files",
    .examples = "  lmktx validate hut.ktx2\n  lmktx validate --format json set.ktx2\n",
    .title = "Checks",
    .flags = VALIDATE_FLAGS,
    .options_bytes = sizeof(validate_options),
    .missing = MISSING_FLAGS,
    .least_inputs = 1,
    .most_inputs = 1,
    .has_report = true,
    .run = validate};

const command INFO_COMMAND = {
    .name = "info",
    .operands = "IN.ktx2",
    .summary = "Print a KTX2 file's header, levels, keys and decode parameters",
    .examples = "  lmktx info hut.ktx2\n  lmktx info --format json hut.ktx2\n",
    .options_bytes = sizeof(validate_options),
    .least_inputs = 1,
    .most_inputs = 1,
    .has_report = true,
    .run = validate};
