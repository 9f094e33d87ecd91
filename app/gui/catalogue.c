#include "app/gui/catalogue.h"

#include "app/examples.h"
#include "core/results/level.h"
#include "ui/form/editor.h"

#define GALLERY_RESOURCE "/org/bulktrace/BulkTrace/gallery"

struct BtCatalogue {
    GKeyFile *keys;
    char *source; /* of the last reference */
};

static double energy(const BtResult *result) {
    return result->summary.energy;
}

static double max_displacement(const BtResult *result) {
    return result->summary.max_displacement;
}

static double last_energy(const BtResult *result) {
    double min, max;
    BtLevel level;
    bt_solution_level_range(result->solution, &min, &max);
    return bt_level_evaluate(result->solution, max, &level, NULL) ? level.energy : NAN;
}

static double least_stress(const BtResult *result) {
    g_autoptr(BtProfile) profile = bt_profile_new(result->solution, 101);
    return profile->levels[profile->least_stress].max_von_mises;
}

static const struct {
    const char *name, *label;
    double (*measure)(const BtResult *result);
} quantities[] = {
    {"energy", "Stored energy", energy},
    {"last_energy", "Energy of the last member", last_energy},
    {"max_displacement", "Largest displacement", max_displacement},
    {"least_stress", "Stress of the best member", least_stress},
};

BtCatalogue *bt_catalogue_new(void) {
    BtCatalogue *self = g_new0(BtCatalogue, 1);
    g_autoptr(GBytes) text = g_resources_lookup_data(GALLERY_RESOURCE "/catalogue.ini", 0, NULL);
    self->keys = g_key_file_new();
    g_key_file_load_from_bytes(self->keys, text, G_KEY_FILE_NONE, NULL);
    return self;
}

void bt_catalogue_free(BtCatalogue *self) {
    g_key_file_unref(self->keys);
    g_free(self->source);
    g_free(self);
}

void bt_catalogue_fill_gallery(BtCatalogue *self, BtGallery *gallery) {
    g_auto(GStrv) names = g_key_file_get_groups(self->keys, NULL);
    for (char **name = names; *name; name++) {
        g_autoptr(BtSource) source = bt_examples_load(*name, NULL);
        g_autofree char *shelf = g_key_file_get_string(self->keys, *name, "shelf", NULL);
        g_autofree char *thumbnail = g_strdup_printf(GALLERY_RESOURCE "/thumbnails/%s.png", *name);
        g_autofree char *action = g_strdup_printf("app.confirm('example %s')", *name);
        bt_gallery_add(gallery,
                       &(BtCard){shelf, bt_source_get(source, "problem", "title"),
                                 bt_source_get(source, "problem", "notes"), thumbnail, action});
    }
}

static bool reference_holds(BtCatalogue *self, const char *example, const BtSource *source) {
    g_autoptr(GStrvBuilder) builder = g_strv_builder_new();
    g_strv_builder_add_many(builder, "problem.title", "problem.notes", "problem.length_unit",
                            "problem.force_unit", "view", "solver", "sweep", "goal",
                            "mesh.accuracy", "mesh.tolerance", "mesh.order", "mesh.size",
                            "mesh.layout", "mesh.element", NULL);
    g_auto(GStrv) any = g_key_file_get_string_list(self->keys, example, "any", NULL, NULL);
    for (char **name = any; name && *name; name++) {
        g_autofree char *key = g_strconcat("parameters.", *name, NULL);
        g_strv_builder_add(builder, key);
    }
    g_auto(GStrv) ignored = g_strv_builder_end(builder);
    g_autoptr(BtSource) original = bt_examples_load(example, NULL);
    return bt_sources_agree(original, source, (const char *const *)ignored);
}

static double evaluate_with(BtSource *source, const char *expression, double unknown) {
    char text[G_ASCII_DTOSTR_BUF_SIZE];
    double value;
    bt_source_set(source, "parameters", "unknown", g_ascii_dtostr(text, sizeof text, unknown));
    return bt_source_evaluate(source, expression, &value, NULL) ? value : NAN;
}

/* Bisection. `root` has the function and the two ends. NAN if its sign is the same at both. */
static double find_root(BtSource *source, char **root) {
    double low = evaluate_with(source, root[1], 0), high = evaluate_with(source, root[2], 0);
    double first = evaluate_with(source, root[0], low);
    if (!(first * evaluate_with(source, root[0], high) <= 0))
        return NAN;
    while (high - low > 1e-11 * fabs(high)) {
        double middle = (low + high) / 2;
        *(first * evaluate_with(source, root[0], middle) > 0 ? &low : &high) = middle;
    }
    return low;
}

static double evaluate_reference(BtCatalogue *self, const char *example, const BtSource *source) {
    g_autofree char *reference = g_key_file_get_string(self->keys, example, "reference", NULL);
    g_auto(GStrv) root = g_key_file_get_string_list(self->keys, example, "root", NULL, NULL);
    g_autoptr(BtSource) copy = bt_source_copy(source);
    double unknown = root ? find_root(copy, root) : 0;
    return isnan(unknown) ? NAN : evaluate_with(copy, reference, unknown);
}

bool bt_catalogue_compare(BtCatalogue *self, const char *example, const BtSource *source,
                          const BtResult *result, BtComparison *comparison) {
    if (!g_key_file_has_key(self->keys, example, "reference", NULL))
        return false;
    comparison->reference =
        reference_holds(self, example, source) ? evaluate_reference(self, example, source) : NAN;
    g_free(self->source);
    comparison->source = self->source = g_key_file_get_string(self->keys, example, "source", NULL);
    g_autofree char *quantity = g_key_file_get_string(self->keys, example, "quantity", NULL);
    for (size_t i = 0; i < G_N_ELEMENTS(quantities); i++) {
        if (g_strcmp0(quantities[i].name, quantity) == 0) {
            comparison->quantity = quantities[i].label;
            comparison->computed = result ? quantities[i].measure(result) : NAN;
            return true;
        }
    }
    return false;
}
