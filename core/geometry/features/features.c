#include "core/geometry/features/features.h"

#include "core/geometry/domain-bounds.h"
#include "core/geometry/features/search.h"

static void clear_feature(void *data) {
    BtFeature *feature = data;
    bt_expr_unref(feature->function);
    g_ptr_array_unref(feature->owners);
    g_free(feature->boundary);
}

static void clear_profile(void *data) {
    BtNarrowProfile *profile = data;
    bt_expr_unref(profile->argument);
    g_array_unref(profile->knots);
    g_free(profile->boundary);
}

static GArray *feature_list_new(void) {
    GArray *list = g_array_new(FALSE, FALSE, sizeof(BtFeature));
    g_array_set_clear_func(list, clear_feature);
    return list;
}

static void add_switches(BtFeatureSearch *search) {
    const BtExpr *expr = search->source.expr;
    bool is_complete;
    g_autoptr(GArray) switches = bt_expr_switches(expr, &search->region, &is_complete);
    for (guint s = 0; s < switches->len; s++) {
        const BtSwitch *next = &g_array_index(switches, BtSwitch, s);
        BtSpeck speck = {.key = search->source.key};
        BtSurfaceQuery query = {
            .function = next->function, .owner = expr, .branches = next->branches, .speck = &speck};
        g_autoptr(GArray) points = bt_search_sample(search, query);
        bt_search_add(search, next->function, points);
        if (speck.is_found && !search->features->speck.is_hopeless)
            search->features->speck = speck;
    }
    if (!is_complete)
        bt_search_give_up(search);
}

/* A domain that is the box around a mesh file. */
static BtDomain *domain_around(const BtProblem *problem, const BtGeometry *geometry) {
    BtDomain *domain = g_new0(BtDomain, 1);
    domain->dimension = problem->dimension;
    domain->phi = bt_expr_ref(problem->levelset.phi);
    BtBox box = {.axes = {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}};
    for (int d = 0; d < problem->dimension; d++) {
        double length = geometry->upper[d] - geometry->lower[d];
        box.center[d] = geometry->lower[d] + 0.5013 * length; /* off the planes that people type */
        box.half[d] = 0.5029 * length;
    }
    bt_domain_set_box(domain, &box);
    return domain;
}

BtFeatures *bt_features_new(const BtProblem *problem, const BtGeometry *geometry) {
    g_autoptr(BtDomain) around = geometry->domain ? NULL : domain_around(problem, geometry);
    g_autoptr(GPtrArray) points = g_ptr_array_new_with_free_func((GDestroyNotify)g_array_unref);
    BtFeatureSearch search = {geometry, around ? around : geometry->domain, g_new(BtFeatures, 1),
                              points, .source = {0}};
    g_assert(search.domain);
    search.region = bt_box_region(&search.domain->box);
    *search.features = (BtFeatures){.surfaces = feature_list_new(),
                                    .levels = feature_list_new(),
                                    .peaks = g_array_new(FALSE, FALSE, sizeof(BtPeak)),
                                    .profiles = g_array_new(FALSE, FALSE, sizeof(BtNarrowProfile)),
                                    .span = search.domain->diameter};
    g_array_set_clear_func(search.features->profiles, clear_profile);
    g_autoptr(GArray) functions = bt_problem_functions(problem);
    for (guint f = 0; f < functions->len; f++) {
        search.source = g_array_index(functions, BtKeyFunction, f);
        if (bt_expr_is_constant(search.source.expr))
            continue;
        add_switches(&search);
        bt_search_add_peaks(&search);
        bt_search_add_apexes(&search);
    }
    return search.features;
}

void bt_features_free(BtFeatures *features) {
    g_array_unref(features->surfaces);
    g_array_unref(features->levels);
    g_array_unref(features->peaks);
    g_array_unref(features->profiles);
    g_free(features);
}

bool bt_feature_is_live(const BtFeatures *features, const BtFeature *feature,
                        const double point[3]) {
    for (guint o = 0; o < feature->owners->len; o++)
        if (bt_expr_break_on(feature->owners->pdata[o], feature->function, point, features->span))
            return true;
    return feature->kind == BT_FEATURE_GUIDE;
}

static bool same_features(const GArray *a, const GArray *b) {
    bool same = a->len == b->len;
    for (guint f = 0; same && f < a->len; f++) {
        const BtFeature *first = &g_array_index(a, BtFeature, f);
        const BtFeature *second = &g_array_index(b, BtFeature, f);
        same = first->kind == second->kind && first->is_on_boundary == second->is_on_boundary &&
               first->key == second->key && bt_expr_equal(first->function, second->function) &&
               bt_distance(first->place, second->place) == 0;
    }
    return same;
}

static bool same_profiles(const GArray *a, const GArray *b) {
    bool same = a->len == b->len;
    for (guint p = 0; same && p < a->len; p++) {
        const BtNarrowProfile *first = &g_array_index(a, BtNarrowProfile, p);
        const BtNarrowProfile *second = &g_array_index(b, BtNarrowProfile, p);
        same = first->key == second->key &&
               bt_narrow_profile_is(first, second->argument, second->knots, second->boundary);
    }
    return same;
}

/* The peaks follow from the profiles. */
bool bt_features_equal(const BtFeatures *a, const BtFeatures *b) {
    return a->unlisted == b->unlisted && a->speck.key == b->speck.key &&
           a->speck.is_hopeless == b->speck.is_hopeless &&
           same_features(a->surfaces, b->surfaces) && same_features(a->levels, b->levels) &&
           same_profiles(a->profiles, b->profiles);
}
