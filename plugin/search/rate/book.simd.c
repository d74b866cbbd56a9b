#include "search/rate/book.h"

/* Ends that lie further back than this seldom save enough to be worth looking for. */
enum { PAGES_OF_ENDS = 32 };

/* The pages that are left to visit, from the latest back. */
typedef struct walk {
    book book;
    book_query query;
    int page, left;
} walk;

INLINE walk start_walk(const book *b, const book_query *query, int most_pages)
{
    const int pages = (b->added + PAGE_ENTRIES - 1) / PAGE_ENTRIES,
              room = b->capacity / PAGE_ENTRIES;
    most_pages = most_pages < room ? most_pages : room;
    return (walk){*b, *query, pages % room, pages < most_pages ? pages : most_pages};
}

INLINE bool turn_page(walk *w)
{
    w->page = (w->page ? w->page : w->book.capacity / PAGE_ENTRIES) - 1;
    return w->left-- > 0;
}

/* `first` is the first field of a vector of entries. */
#define FOR_ENTRIES(w, entry, first)                                                             \
    while (turn_page(&(w)))                                                                      \
        for (int entry = (w).page * PAGE_ENTRIES, n_ = 0; n_ < PAGE_ENTRIES;                     \
             n_ += LANES, (entry) += LANES)                                                      \
            for (const float *first =                                                            \
                     (w).book.pages + (ptrdiff_t)(w).page * (w).book.fields * PAGE_ENTRIES + n_; \
                 first; (first) = NULL)

INLINE vfloat load_field(const float *first, int field)
{
    return v_load(first + (ptrdiff_t)field * PAGE_ENTRIES);
}

static void clear_list(shortlist *restrict list)
{
    for (int n = 0; n < PAGE_ENTRIES; n++)
        list->keys[n] = INT32_MAX;
}

INLINE void offer(shortlist *restrict list, int entry, vfloat cost)
{
    static const int32_t columns[PAGE_ENTRIES] = {0, 1, 2,  3,  4,  5,  6,  7,
                                                  8, 9, 10, 11, 12, 13, 14, 15};
    vint numbers, keys;
    memcpy(&numbers, columns, sizeof numbers);
    memcpy(&keys, list->keys + (entry & (PAGE_ENTRIES - 1)), sizeof keys);
    keys = i_min(keys, ((vint)v_max(cost, v_splat(0)) & -MOST_ENTRIES) | (numbers + entry));
    memcpy(list->keys + (entry & (PAGE_ENTRIES - 1)), &keys, sizeof keys);
}

/* A float's bits are near its logarithm. */
INLINE vfloat match_cost(const walk *w, int entry, const float *first)
{
    vfloat distance = w->query.place - load_field(first, FIELD_PLACE);
    vfloat bits = i_to_float((vint)distance) * 0x1p-23f + (w->query.fixed_bits - 127);
    return v_select(first_lanes(w->book.added - entry), bits * w->query.lambda,
                    v_splat(PROHIBITIVE));
}

/* Sums over the channels, each by its share. `offset` leads from the aim's mean to the start. */
typedef struct line_products {
    vfloat run_run, run_axis, offset_offset, offset_run;
} line_products;

INLINE line_products multiply_lines(const line_aim *aim, const float *first)
{
    line_products p = {v_splat(1e-20f), {0}, {0}, {0}};
    for (int c = 0; c < aim->channels; c++) {
        vfloat run = load_field(first, FIELD_RUN + c), shared = run * aim->share[c];
        vfloat offset = load_field(first, FIELD_START + c) - aim->mean[c];
        p.run_run += shared * run;
        p.run_axis += shared * aim->axis[c];
        p.offset_offset += offset * offset * aim->share[c];
        p.offset_run += shared * offset;
    }
    return p;
}

/* With new indices: the distance from the line, what lies past its ends, and the rounding. */
INLINE vfloat error_on_line(const line_aim *aim, const line_products *p, line_order order,
                            vfloat steps)
{
    vfloat per_length = 1 / p->run_run, pace = p->run_axis * per_length;
    vfloat middle = -p->offset_run * per_length, past = {0};
    for (int end = 0; end < 2; end++) {
        vfloat beyond = v_abs(middle + pace * (end ? aim->highest : aim->lowest) - 0.5f) - 0.5f;
        past += v_max(beyond, v_splat(0)) * v_max(beyond, v_splat(0));
    }
    vfloat error = p->offset_offset + p->offset_run * middle +
                   p->run_run * (past * 0.15f + (1 / 12.0f) / (steps * steps));
    error = error * aim->total_mass - aim->spread * pace * p->run_axis;
    if (order == START_IS_DARKER)
        return error;
    vfloat beyond = v_max(middle + pace * aim->along[0] - 0.47f, v_splat(0));
    return error + beyond * beyond * p->run_run * aim->mass[0];
}

INLINE void rate_lines_of(int texels, const book *b, const book_query *query,
                          const line_aim *restrict aim, line_order order,
                          shortlist lists[restrict BORROWINGS])
{
    float pulls[MOST_TEXELS];
    for (int t = 0; t < texels; t++)
        pulls[t] = aim->mass[t] * aim->along[t];
    for (int n = 0; n < BORROWINGS; n++)
        clear_list(&lists[n]);
    const float variance = quad_sum(aim->variance), per_mass = 1 / aim->total_mass;
    walk w = start_walk(b, query, MOST_ENTRIES);
    FOR_ENTRIES(w, entry, first)
    {
        vfloat sum = {0}, square = {0}, product = {0};
        UNROLL
        for (int t = 0; t < texels; t++) {
            vfloat position = load_field(first, FIELD_POSITIONS + t),
                   heavy = position * aim->mass[t];
            sum += heavy;
            square += heavy * position;
            product += position * pulls[t];
        }
        const line_products p = multiply_lines(aim, first);
        vfloat cost = match_cost(&w, entry, first) + variance, mean = sum * per_mass;
        vfloat spread = v_max(square - sum * mean, v_splat(aim->total_mass * 1e-5f));
        vfloat shifted = cost + p.run_run * spread - p.run_axis * (product + product);
        vfloat apart = p.offset_offset + mean * (p.offset_run + p.offset_run + p.run_run * mean);
        offer(&lists[BORROW_ALL], entry, shifted + apart * aim->total_mass);
        offer(&lists[BORROW_INDICES_AND_RUN], entry, shifted);
        product = order == START_IS_DARKER ? v_max(product, v_splat(0)) : product;
        offer(&lists[BORROW_INDICES], entry,
              cost - product * product / spread + load_field(first, FIELD_INDICES_FEE));
        offer(&lists[BORROW_ENDS], entry,
              cost + error_on_line(aim, &p, order, load_field(first, FIELD_STEPS)) +
                  load_field(first, FIELD_ENDS_FEE));
    }
}

static void rate_lines(const book *b, const book_query *query, const line_aim *aim,
                       line_order order, shortlist lists[BORROWINGS])
{
    if (aim->texels == 16)
        rate_lines_of(16, b, query, aim, order, lists);
    else
        rate_lines_of(aim->texels, b, query, aim, order, lists);
}

static void rate_ends(const book *b, const book_query *query, const line_sums *sums, int kind,
                      shortlist *restrict list)
{
    const line_aim *aim = sums->aim;
    const quad position = sums->position * 2, product = sums->product * 2;
    clear_list(list);
    walk w = start_walk(b, query, PAGES_OF_ENDS);
    FOR_ENTRIES(w, entry, first)
    {
        vfloat cost = match_cost(&w, entry, first) + quad_sum(aim->variance);
        for (int c = 0; c < aim->channels; c++) {
            vfloat start = load_field(first, FIELD_START + c) - aim->mean[c];
            vfloat run = load_field(first, FIELD_RUN + c);
            cost += start * (start * aim->total_weight[c] + run * position[c]) +
                    run * (run * sums->square[c] - product[c]);
        }
        vmask fits = v_equal(load_field(first, FIELD_KIND), v_splat((float)kind));
        offer(list, entry, v_select(fits, cost, v_splat(PROHIBITIVE)));
    }
}

static void rate_starts(const book *b, const book_query *query, quad start, quad stiffness,
                        int form, shortlist *restrict list)
{
    clear_list(list);
    walk w = start_walk(b, query, PAGES_OF_ENDS);
    FOR_ENTRIES(w, entry, first)
    {
        vfloat cost = match_cost(&w, entry, first);
        for (int c = 0; c < 3; c++) {
            vfloat miss = load_field(first, FIELD_START + c) - start[c];
            cost += miss * miss * stiffness[c];
        }
        vmask fits = v_equal(load_field(first, FIELD_START_FORM), v_splat((float)form));
        offer(list, entry, form ? v_select(fits, cost, v_splat(PROHIBITIVE)) : cost);
    }
}

INLINE vfloat plain_color_error(const block_aim *aim, const float *first)
{
    vfloat error = {0};
    for (int t = 0; t < aim->texels; t++)
        for (int c = 0; c < 3; c++) {
            vfloat miss = load_field(first, FIELD_SHADES + 3 * t + c) - aim->level[c][t];
            error += miss * miss * aim->stiffness[c][t];
        }
    return error;
}

/* What m cannot mend, the rounding of m, and the jump from the shades around. */
INLINE vfloat split_color_error(const block_aim *aim, const float *first)
{
    vfloat error = {0}, firmness = {0}, lowest = v_splat(1), highest = {0};
    for (int t = 0; t < aim->texels; t++) {
        if (aim->coverage[t] <= UNSEEN_WEIGHT)
            continue;
        vfloat square = v_splat(1e-20f), cross = {0};
        float whole = 0;
        UNROLL
        for (int c = 0; c < 3; c++) {
            vfloat shade = load_field(first, FIELD_SHADES + 3 * t + c);
            vfloat weighted = shade * aim->stiffness[c][t];
            square += weighted * shade;
            cross += weighted * aim->level[c][t];
            whole += aim->stiffness[c][t] * aim->level[c][t] * aim->level[c][t];
        }
        vfloat m = v_clamp(cross / square, aim->task->transfer.threshold, 1);
        error += whole + m * (m * square - (cross + cross));
        firmness += square;
        lowest = v_min(lowest, m);
        highest = v_max(highest, m);
        for (int axis = 0; axis < 2; axis++)
            if (aim->outer_share[axis][t] > 0) {
                vfloat jump = m - aim->outside[axis][3][t];
                vfloat step =
                    load_field(first, FIELD_SHADES + 3 * t + 1) - aim->outside[axis][1][t];
                error += jump * jump * step * step *
                         (aim->stiffness[1][t] * aim->outer_share[axis][t] * (3 / 16.0f));
            }
    }
    return error + firmness * (highest - lowest) * (highest - lowest) * (1 / 300.0f);
}

static void rate_colors(const book *b, const book_query *query, const block_aim *aim,
                        shortlist *restrict list)
{
    clear_list(list);
    walk w = start_walk(b, query, MOST_ENTRIES);
    FOR_ENTRIES(w, entry, first)
    {
        offer(list, entry,
              match_cost(&w, entry, first) + (has_multiplier(aim->task)
                                                  ? split_color_error(aim, first)
                                                  : plain_color_error(aim, first)));
    }
}

const book_kernels KERNEL(rate_book) = {rate_lines, rate_ends, rate_starts, rate_colors};
