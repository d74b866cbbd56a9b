/* lmbench: a row of error and speed for each format, preset and CPU tier, and for each peer. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "bench.h"
#include "cli/flags.h"

enum { MOST_PEERS = 32 };
#define USUAL_FORMATS \
    "hdr-bc6h,rgbm-bc3,rgbm-etc2,scaled-astc-4x4,scaled-astc-6x6,hdr-astc-4x4,hdr-astc-6x6"

typedef struct session {
    bench b;
    const char *formats, *presets, *tiers, *rdo;
    const char *peer_paths[MOST_PEERS];
    uint32_t peer_count;
    bool scaling, fit, help;
    bench_map *maps, ramps;
    size_t map_count;
    double baseline_speed; /* the first contestant's */
} session;

/* A peer, or else the plugin with these settings. */
typedef struct contestant {
    const char *name, *format, *preset, *cpu;
    const bench_peer *peer;
    convert_settings settings;
} contestant;

static bool add_peer(void *target, const char *path, host_error *error)
{
    session *s = target;
    if (s->peer_count == MOST_PEERS)
        return fail(error, CODE_USAGE, "--peer: at most %d libraries", MOST_PEERS);
    s->peer_paths[s->peer_count++] = path;
    return true;
}

static bool add_option(void *target, const char *pair, host_error *error)
{
    char key[MAX_NAME_BYTES];
    const char *equals = strchr(pair, '=');
    if (!equals)
        return fail(error, CODE_USAGE, "--set %s: expected KEY=VALUE", pair);
    snprintf(key, sizeof key, "%.*s", (int)(equals - pair), pair);
    return settings_add_option(&((session *)target)->b.settings, key, equals + 1, error);
}

#define SETS(kind, member) .type = (kind), .offset = offsetof(session, member)
static const flag flags[] = {
    {"format", "ID,...", "default: " USUAL_FORMATS, SETS(FLAG_TEXT, formats)},
    {"quality", "NAME,...", "default: fast,default,best", SETS(FLAG_TEXT, presets)},
    {"cpu", "TIER,...", "default: avx512,avx2,baseline, as far as they run",
     SETS(FLAG_TEXT, tiers)},
    {"set", "KEY=VALUE", "an option of the plugin", .type = FLAG_CALL, .apply = add_option},
    {"rdo", "N", "follow each row with one for rdo=N, whose baseline is that row",
     SETS(FLAG_TEXT, rdo)},
    {"peer", "LIBRARY", "another encoder: see tests/bench/peer.h", .type = FLAG_CALL,
     .apply = add_peer},
    {"scaling", NULL, "also time two threads against one", SETS(FLAG_SWITCH, scaling)},
    {"sampled", NULL, "also give the error of the magnified map", SETS(FLAG_SWITCH, b.sampled)},
    {"fit", NULL, "also time the AHD fit of L2 spherical harmonics", SETS(FLAG_SWITCH, fit)},
    {"seconds", "S", "repeat each timing for so long; default: 0.05", SETS(FLAG_AMOUNT, b.seconds)},
    {"tile", "N", "the side of a tile; default: 64", SETS(FLAG_COUNT, b.settings.tile),
     .minimum = 1, .maximum = LM_MAX_SIDE},
    {"plugin", "PATH", "the plugin to measure", SETS(FLAG_TEXT, b.settings.plugin_path)},
    {"help", NULL, "print this", SETS(FLAG_SWITCH, help), .letter = 'h'},
    {0}};

/* Takes the next word of a list with commas. False at its end. */
static bool next_word(const char **list, char word[MAX_NAME_BYTES])
{
    *list += strspn(*list, ",");
    size_t length = strcspn(*list, ",");
    snprintf(word, MAX_NAME_BYTES, "%.*s", (int)length, *list);
    *list += length;
    return length > 0;
}

static bool has_word(const char *list, const char *wanted)
{
    for (char word[MAX_NAME_BYTES]; next_word(&list, word);)
        if (strcmp(word, wanted) == 0)
            return true;
    return false;
}

static void print_row(const session *s, const contestant *c, const double figures[6])
{
    static const int decimals[6] = {6, 2, 3, 2, 3, 6};
    printf("%-11s %-19s %-9s %-9s", c->name, c->format, c->preset, c->cpu);
    for (int n = 0; n < 5 + s->b.sampled; n++) {
        if (isnan(figures[n]))
            printf(" %10s", "-");
        else
            printf(" %10.*f", decimals[n], figures[n]);
    }
    putchar('\n');
    fflush(stdout);
}

static outcome run(const session *s, const contestant *c, const bench_map *map, bool scaling)
{
    return c->peer ? run_peer(&s->b, c->peer, map) : run_codec(&s->b, &c->settings, map, scaling);
}

/* Returns the speed. A baseline of 0 becomes that. */
static double measure(const session *s, const contestant *c, double *baseline)
{
    double log_error = 0, log_sampled = 0, texels = 0, seconds = 0, wall[2] = {0};
    for (const bench_map *map = s->maps; map < s->maps + s->map_count; map++) {
        outcome result = run(s, c, map, s->scaling);
        log_error += log(display_error(map, &result.decoded));
        log_sampled += log(result.sampled);
        texels += (double)map->width * map->height;
        seconds += result.seconds;
        wall[0] += result.wall_seconds[0];
        wall[1] += result.wall_seconds[1];
        free(result.decoded.texels);
    }
    double speed = 1e-6 * texels / seconds;
    if (*baseline == 0)
        *baseline = speed;
    bench_map ramps = run(s, c, &s->ramps, false).decoded;
    print_row(s, c,
              (double[]){exp(log_error / (double)s->map_count), speed, speed / *baseline,
                         wall[1] > 0 ? wall[0] / wall[1] : NAN, hue_drift(&s->ramps, &ramps),
                         exp(log_sampled / (double)s->map_count)});
    free(ramps.texels);
    return speed;
}

static void measure_peers(session *s, const bench_peer *peer, const char *formats)
{
    for (; peer->name; peer++)
        if (!formats || has_word(formats, peer->format))
            measure(s, &(contestant){peer->name, peer->format, peer->preset, "-", .peer = peer},
                    &s->baseline_speed);
}

/* False if this CPU lacks the tier. */
static bool select_tier(const bench *b, const char *tier)
{
    host_error error;
    if (!has_word("baseline,avx2,avx512", tier)) {
        fail(&error, CODE_USAGE, "--cpu %s: the tiers are baseline, avx2 and avx512", tier);
        give_up(&error);
    }
    setenv("LMCODEC_CPU", tier, 1);
    lm_codec *codec = open_codec(b, &(convert_settings){0}, &(bench_map){0});
    lm_codec_info info = ABI_STRUCT(lm_codec_info);
    CALL(b, codec_info, codec, &info);
    CALL(b, close, codec);
    return strcmp(info.cpu, tier) == 0;
}

static void measure_tier(session *s, const char *tier)
{
    char format[MAX_NAME_BYTES], preset[MAX_NAME_BYTES];
    host_error error;
    for (const char *formats = s->formats; next_word(&formats, format);)
        for (const char *presets = s->presets; next_word(&presets, preset);) {
            contestant c = {"lmcodec", format, preset, tier, .settings = s->b.settings};
            c.settings.format = format;
            if (!settings_add_option(&c.settings, "quality", preset, &error))
                give_up(&error);
            double speed = measure(s, &c, &s->baseline_speed);
            if (!s->rdo)
                continue;
            c.name = "with-rdo";
            if (!settings_add_option(&c.settings, "rdo", s->rdo, &error))
                give_up(&error);
            measure(s, &c, &speed);
        }
    if (s->fit) {
        double speed = time_fit(&s->b);
        print_row(s, &(contestant){"lmcodec", "ahd-fit", "l2", tier, .peer = NULL},
                  (double[]){NAN, speed, speed / s->baseline_speed, NAN, NAN, NAN});
    }
}

static void measure_all(session *s)
{
    printf("%-11s %-19s %-9s %-9s %10s %10s %10s %10s %10s%s\n", "encoder", "format", "preset",
           "cpu", "display", "Mtexel/s", "baselines", "2-threads", "hue-drift",
           s->b.sampled ? "    sampled" : "");
    measure_peers(s, lm_bench_peers(), NULL);
    for (uint32_t n = 0; n < s->peer_count; n++)
        measure_peers(s, load_peers(s->peer_paths[n]), s->formats);
    char tier[MAX_NAME_BYTES];
    for (const char *tiers = s->tiers; next_word(&tiers, tier);)
        if (select_tier(&s->b, tier))
            measure_tier(s, tier);
}

int main(int argc, char **argv)
{
    static session s = {.b = {.settings.tile = 64, .seconds = 0.05},
                        .formats = USUAL_FORMATS,
                        .presets = "fast,default,best",
                        .tiers = "avx512,avx2,baseline"};
    const flag_group group = {"Flags", flags, &s};
    host_error error;
    host_plugin plugin;
    uint32_t operands;
    if (!parse_flags(argv + 1, (uint32_t)argc - 1, &group, 1, &operands, &error))
        give_up(&error);
    if (s.help || operands != 1) {
        FILE *stream = s.help ? stdout : stderr;
        fputs("Usage: lmbench FOLDER|FILE [FLAGS]\nMeasures the error and speed of encoders on "
              "lightmaps.\n",
              stream);
        print_flags(stream, &group, 1);
        return s.help ? CODE_OK : CODE_USAGE;
    }
    if (!plugin_load(s.b.settings.plugin_path, &plugin, &error))
        give_up(&error);
    s.b.api = plugin.api;
    s.b.one_thread = pool_create(1);
    s.b.two_threads = pool_create(2);
    if (!s.b.one_thread || !s.b.two_threads) {
        fail_memory(&error);
        give_up(&error);
    }
    s.maps = load_maps(&s.b, argv[1], &s.map_count);
    s.ramps = grey_ramps();
    measure_all(&s);
    pool_destroy(s.b.one_thread);
    pool_destroy(s.b.two_threads);
    return CODE_OK;
}
