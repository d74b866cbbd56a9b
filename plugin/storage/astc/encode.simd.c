/* The passes of the ASTC search. */
#include "storage/astc/search.h"

typedef struct trial_queue {
    astc_trial *trials, **sorted;
    int count, *ends; /* of each recipe's run in `sorted` */
} trial_queue;

static int batch_size(int first, int count)
{
    return count - first < LANES ? count - first : LANES;
}

/* A trial that was solved before keeps only its better result. */
static void add_finalist(astc_result *result, const astc_trial *trial)
{
    int place = 0;
    for (const astc_trial *rival = result->finalists; place < result->finalist_count;
         place++, rival++)
        if (place == MOST_FINALISTS - 1 ||
            (rival->recipe == trial->recipe && rival->view == trial->view &&
             rival->variant == trial->variant))
            break;
    if (place == result->finalist_count)
        result->finalist_count++;
    else if (result->finalists[place].error <= trial->error)
        return;
    for (; place > 0 && trial->error < result->finalists[place - 1].error; place--)
        result->finalists[place] = result->finalists[place - 1];
    result->finalists[place] = *trial;
}

static void note_error(const astc_search *s, const astc_trial *trial)
{
    float *noted = &s->recipe_errors[trial->block * s->book->count + trial->recipe];
    *noted = trial->error < *noted ? trial->error : *noted;
}

/* Trials are weeded out before any is solved, so that the number of lanes plays no part. */
static void solve_recipe(const astc_search *s, const astc_pass *pass, astc_trial **trials,
                         int count)
{
    int kept = 0;
    for (int n = 0; n < count; n++)
        if (trials[n]->error <= pass->doubt * s->scores[trials[n]->block].error)
            trials[kept++] = trials[n];
    for (int first = 0; first < kept; first += LANES)
        KERNEL(solve_trials)(s, &pass->effort, trials + first, batch_size(first, kept));
    for (int n = 0; n < kept; n++) {
        add_finalist(&s->results[trials[n]->block], trials[n]);
        if (s->recipe_errors)
            note_error(s, trials[n]);
    }
}

static void solve_queue(const astc_search *s, const astc_pass *pass, const trial_queue *queue)
{
    int *ends = memset(queue->ends, 0, (size_t)(s->book->count + 1) * sizeof *ends);
    for (int n = 0; n < queue->count; n++)
        ends[queue->trials[n].recipe + 1]++;
    for (int recipe = 1; recipe < s->book->count; recipe++)
        ends[recipe] += ends[recipe - 1];
    for (int n = 0; n < queue->count; n++)
        queue->sorted[ends[queue->trials[n].recipe]++] = &queue->trials[n];
    for (int recipe = 0, first = 0; recipe < s->book->count; first = ends[recipe++])
        if (ends[recipe] > first)
            solve_recipe(s, pass, queue->sorted + first, ends[recipe] - first);
}

static void run_pass(const astc_search *s, const astc_pass *pass, const int *blocks, int count,
                     trial_queue *queue)
{
    queue->count = 0;
    for (int first = 0; first < count && pass->copies == 0; first += LANES)
        queue->count +=
            KERNEL(survey_blocks)(s, &pass->scope, blocks + first, batch_size(first, count),
                                  queue->trials + queue->count);
    for (int n = 0; n < count && pass->copies > 0; n++) {
        astc_result *result = &s->results[blocks[n]];
        for (int k = 0; k < result->finalist_count && k < pass->finalists; k++)
            for (int copy = 0; copy < pass->copies; copy++) {
                queue->trials[queue->count] = result->finalists[k];
                queue->trials[queue->count++].copy = copy;
            }
        result->finalist_count = 0;
    }
    solve_queue(s, pass, queue);
}

static void *take_zeroed(workspace *space, size_t bytes)
{
    void *memory = workspace_take(space, bytes);
    return memory ? memset(memory, 0, bytes) : NULL;
}

static bool take_memory(astc_search *s, trial_queue *queue, workspace *space)
{
    size_t blocks = (size_t)s->block_count, views = (size_t)s->view_count;
    size_t records = blocks * (size_t)s->texels * sizeof(float[4]);
    bool has_corners = s->job->transfer.alpha == ALPHA_MULTIPLIER && s->job->method == METHOD_JOINT;
    return (!has_corners ||
            (s->corners = workspace_take(space, blocks * KERNEL(corner_record_bytes)(s)))) &&
           (s->seen = workspace_take(space, records)) &&
           (s->roots = workspace_take(space, records)) &&
           (s->aims = workspace_take(space, views * records)) &&
           (s->stiffnesses = workspace_take(space, views * records)) &&
           (s->block_views = workspace_take(space, views * blocks * sizeof *s->block_views)) &&
           (s->results = workspace_take(space, blocks * sizeof *s->results)) &&
           (s->lanes = workspace_take(space, sizeof *s->lanes)) &&
           (s->system = take_zeroed(space, sizeof *s->system)) &&
           (s->solutions = take_zeroed(space, 2 * sizeof *s->solutions)) &&
           (s->survey = workspace_take(space, KERNEL(survey_bytes)())) &&
           (s->pattern_sums = workspace_take(space, KERNEL(pattern_sum_bytes)(s->texels))) &&
           (queue->ends =
                workspace_take(space, (size_t)(s->book->count + 1) * sizeof *queue->ends)) &&
           (queue->trials = workspace_take(space, blocks * MOST_TRIALS * sizeof *queue->trials)) &&
           (queue->sorted = workspace_take(space, blocks * MOST_TRIALS * sizeof *queue->sorted));
}

static lm_status search_blocks(astc_search *s, pass_table passes, const patch *source,
                               const block_window *blocks, workspace *space)
{
    const storage_job *job = s->job;
    pass_run run = start_passes(blocks, passes, job->cancelled, space);
    s->plan = plan_of(job);
    s->texels = s->plan->texels;
    s->columns = blocks->columns;
    s->block_count = blocks->columns * blocks->rows;
    s->scores = run.scores;
    KERNEL(choose_views)(s);
    trial_queue queue;
    patch values = {0};
    bool has_multiplier = job->transfer.alpha == ALPHA_MULTIPLIER;
    if (run.status != LM_OK || !take_memory(s, &queue, space) ||
        (has_multiplier && !take_patch(space, &source->shape, &values)))
        return LM_ERROR_MEMORY;
    if (has_multiplier)
        KERNEL(find_guides)(job, source, &values);
    for (int first = 0; first < s->block_count; first += LANES)
        KERNEL(view_blocks)(s, source, &values, first, batch_size(first, s->block_count));
    while (next_pass(&run))
        run_pass(s, (const astc_pass *)run.pass, run.list, run.count, &queue);
    for (int n = 0; n < s->block_count; n++)
        pack_astc(&s->plan->codes, s->plan->size, &s->results[n].best,
                  block_at(blocks, n % blocks->columns, n / blocks->columns));
    return run.status;
}

lm_status KERNEL(encode_astc)(const storage_job *job, const patch *source,
                              const block_window *blocks, workspace *space)
{
    astc_search s = {.job = job, .book = &plan_of(job)->book, .is_rough = is_rough_search(job)};
    return search_blocks(&s, astc_passes(job), source, blocks, space);
}

lm_status KERNEL(study_astc)(const storage_job *job, const astc_book *book, const patch *source,
                             const block_window *blocks, workspace *space, float *errors)
{
    astc_search s = {.job = job, .book = book, .recipe_errors = errors};
    return search_blocks(&s, astc_study_passes, source, blocks, space);
}
