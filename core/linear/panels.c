#include "core/linear/panels.h"

/* A subtree is one task if it has at most this share of the work, or this many operations. */
#define TASK_SHARE (1.0 / 128)
#define LEAST_TASK_FLOPS 4e6

/* A supernode is cut into panels of so many unknowns, so that the factors of a product stay in the
 * cache and threads can share it. A tall one gets wider panels, for BLAS. */
#define LEAST_WIDTH 96
#define MOST_WIDENING 4
#define ROWS_PER_WIDENING 500

/* Some supernodes, each a child of the next, that are stored as one. The sizes are in nodes. */
typedef struct {
    int first_node, n_columns;
    int last; /* supernode, whose rows below serve all */
    int n_below;
    double zeros; /* entries that are stored only for that */
} SupernodeRun;

static SupernodeRun run_of(const BtOrdering *ordering, const int *first_node, int supernode) {
    const int *own = ordering->first_group + supernode,
              *first_row = ordering->rows.first + supernode;
    SupernodeRun run = {first_node[own[0]], first_node[own[1]] - first_node[own[0]], supernode, 0,
                        0};
    for (int r = first_row[0] + own[1] - own[0]; r < first_row[1]; r++)
        run.n_below +=
            first_node[ordering->rows.items[r] + 1] - first_node[ordering->rows.items[r]];
    return run;
}

static bool is_child_of_next(const BtOrdering *ordering, int supernode) {
    const int *own = ordering->first_group + supernode,
              *first_row = ordering->rows.first + supernode;
    int below = first_row[0] + own[1] - own[0];
    return below < first_row[1] && ordering->rows.items[below] < own[2];
}

/* Relaxed supernodes, after Ashcraft and Grimes: narrow ones are worth many zeros. */
static bool join(SupernodeRun *run, SupernodeRun parent, int block) {
    SupernodeRun both = parent;
    both.first_node = run->first_node;
    both.n_columns += run->n_columns;
    both.zeros +=
        run->zeros + (double)run->n_columns * (parent.n_columns + parent.n_below - run->n_below);
    double share = both.zeros / (both.n_columns * ((both.n_columns + 1) / 2.0 + both.n_below));
    int width = both.n_columns * block;
    if (share > (width <= 16 ? 0.8 : width <= 48 ? 0.1 : 0.05))
        return false;
    *run = both;
    return true;
}

/* From the root down, since a run grows by its last child. */
static GArray *list_runs(const BtOrdering *ordering, const int *first_node, int block) {
    GArray *runs = g_array_new(false, false, sizeof(SupernodeRun));
    for (int s = ordering->rows.count - 1; s >= 0; s--) {
        SupernodeRun run = run_of(ordering, first_node, s);
        if (runs->len > 0 && is_child_of_next(ordering, s) &&
            join(&run, g_array_index(runs, SupernodeRun, runs->len - 1), block))
            g_array_set_size(runs, runs->len - 1);
        g_array_append_val(runs, run);
    }
    return runs;
}

static void add_panel(BtPanels *panels, const BtOrdering *ordering, const int *first_node,
                      const SupernodeRun *run, int first) {
    int *row = panels->rows.items + panels->rows.first[panels->count];
    int end = run->first_node + run->n_columns;
    for (int node = first; node < end; node++)
        *row++ = node;
    for (int r = ordering->rows.first[run->last]; r < ordering->rows.first[run->last + 1]; r++) {
        const int *nodes = first_node + ordering->rows.items[r];
        for (int node = MAX(nodes[0], end); node < nodes[1]; node++)
            *row++ = node;
    }
    panels->first_node[panels->count] = first;
    panels->rows.count = ++panels->count;
    panels->first_node[panels->count] = end;
    panels->rows.first[panels->count] = (int)(row - panels->rows.items);
}

/* In nodes. */
static int width_of(const SupernodeRun *run, int block) {
    int widening = (run->n_columns + run->n_below) * block / ROWS_PER_WIDENING;
    return CLAMP(widening, 1, MOST_WIDENING) * LEAST_WIDTH / block;
}

static BtPanels cut_runs(const BtOrdering *ordering, const int *first_node, int block) {
    g_autoptr(GArray) runs = list_runs(ordering, first_node, block);
    const SupernodeRun *list = (const SupernodeRun *)runs->data;
    size_t count = 1, n_rows = 1;
    for (guint k = 0; k < runs->len; k++)
        for (int left = list[k].n_columns; left > 0; left -= width_of(&list[k], block), count++)
            n_rows += left + list[k].n_below;
    BtPanels panels = {.first_node = g_new0(int, count),
                       .rows = {0, g_new0(int, count), g_new0(int, n_rows)}};
    for (int k = (int)runs->len - 1; k >= 0; k--)
        for (int cut = 0; cut < list[k].n_columns; cut += width_of(&list[k], block))
            add_panel(&panels, ordering, first_node, &list[k], list[k].first_node + cut);
    return panels;
}

/* The later panels that each has rows in. The first is its parent in the elimination tree. */
static BtLists list_targets(const BtPanels *panels) {
    g_autofree int *panel_of = g_new0(int, panels->first_node[panels->count]);
    for (int p = 0; p < panels->count; p++)
        for (int node = panels->first_node[p]; node < panels->first_node[p + 1]; node++)
            panel_of[node] = p;
    BtLists targets = {panels->count, g_new0(int, panels->count + 1),
                       g_new0(int, panels->rows.first[panels->count] + 1)};
    for (int p = 0, total = 0; p < panels->count; targets.first[++p] = total)
        for (int r = panels->rows.first[p], last = p; r < panels->rows.first[p + 1]; r++)
            if (panel_of[panels->rows.items[r]] != last)
                last = targets.items[total++] = panel_of[panels->rows.items[r]];
    return targets;
}

static int parent_of(const BtLists *targets, int panel) {
    return bt_lists_length(targets, panel) > 0 ? targets->items[targets->first[panel]] : -1;
}

/* For each panel, 0 if it lies in a subtree that is one task, or else how far it is above those. */
static int *heights_new(const BtPanels *panels, const BtLists *targets, int block) {
    g_autofree double *flops = g_new0(double, panels->count);
    double total = 0;
    for (int p = 0; p < panels->count; p++) {
        double rows = block * bt_lists_length(&panels->rows, p);
        double own = block * (panels->first_node[p + 1] - panels->first_node[p]) * rows * rows;
        total += own;
        flops[p] += own;
        if (parent_of(targets, p) >= 0)
            flops[parent_of(targets, p)] += flops[p];
    }
    int *heights = g_new0(int, panels->count);
    for (int p = 0; p < panels->count; p++) {
        heights[p] += flops[p] > fmax(TASK_SHARE * total, LEAST_TASK_FLOPS);
        if (parent_of(targets, p) >= 0)
            heights[parent_of(targets, p)] = MAX(heights[parent_of(targets, p)], heights[p]);
    }
    return heights;
}

static int compare_heights(const void *a, const void *b, void *heights) {
    int first = *(const int *)a, second = *(const int *)b;
    int rise = ((const int *)heights)[first] - ((const int *)heights)[second];
    return rise != 0 ? rise : first - second;
}

/* The panels are in postorder, so a subtree is a run that ends with its root. */
static void list_tasks(BtPanels *panels, const BtLists *targets, int block) {
    g_autofree int *heights = heights_new(panels, targets, block);
    panels->tasks = g_malloc_n(panels->count + 1, sizeof *panels->tasks);
    for (int p = 0, first = 0; p < panels->count; p++)
        if (parent_of(targets, p) < 0 || heights[parent_of(targets, p)] > 0) {
            panels->tasks[panels->n_tasks][0] = first;
            panels->tasks[panels->n_tasks++][1] = first = p + 1;
        }
    g_qsort_with_data(panels->tasks, panels->n_tasks, sizeof *panels->tasks, compare_heights,
                      heights);
}

static void list_sources(BtPanels *panels, const BtLists *targets) {
    BtLists *sources = &panels->sources;
    *sources = bt_lists_transpose(targets, panels->count);
    g_autofree int *next = g_memdup2(sources->first, (panels->count + 1) * sizeof(int));
    for (int t = 0; t < panels->n_tasks; t++)
        for (int p = panels->tasks[t][0]; p < panels->tasks[t][1]; p++)
            for (int k = targets->first[p]; k < targets->first[p + 1]; k++)
                sources->items[next[targets->items[k]]++] = p;
}

BtPanels bt_panels_make(const BtOrdering *ordering, const int *first_node, int block) {
    BtPanels panels = cut_runs(ordering, first_node, block);
    g_auto(BtLists) targets = list_targets(&panels);
    list_tasks(&panels, &targets, block);
    list_sources(&panels, &targets);
    return panels;
}

void bt_panels_clear(BtPanels *panels) {
    g_free(panels->first_node);
    bt_lists_clear(&panels->rows);
    bt_lists_clear(&panels->sources);
    g_free(panels->tasks);
}
