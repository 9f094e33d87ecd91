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

static double least_stress(const BtResult *result) {
    g_autoptr(BtProfile) profile = bt_profile_new(result->solution, 101);
    return profile->levels[profile->least_stress].max_von_mises;
}

static const struct {
    const char *name, *label;
    double (*measure)(const BtResult *result);
} quantities[] = {
    {"energy", "Computed energy", energy},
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
    g_strv_builder_add_many(builder, "problem.title", "problem.notes", "solver", "mesh.tolerance",
                            "mesh.order", "mesh.size", "mesh.layout", "mesh.element", NULL);
    g_auto(GStrv) any = g_key_file_get_string_list(self->keys, example, "any", NULL, NULL);
    for (char **name = any; name && *name; name++) {
        g_autofree char *key = g_strconcat("parameters.", *name, NULL);
        g_strv_builder_add(builder, key);
    }
    g_auto(GStrv) ignored = g_strv_builder_end(builder);
    g_autoptr(BtSource) original = bt_examples_load(example, NULL);
    return bt_sources_agree(original, source, (const char *const *)ignored);
}

bool bt_catalogue_compare(BtCatalogue *self, const char *example, const BtSource *source,
                          const BtResult *result, BtComparison *comparison) {
    g_autofree char *reference = g_key_file_get_string(self->keys, example, "reference", NULL);
    if (!reference || !reference_holds(self, example, source) ||
        !bt_source_evaluate(source, reference, &comparison->reference, NULL))
        return false;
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

GStrv bt_catalogue_dup_view(BtCatalogue *self, const char *example) {
    return g_key_file_get_string_list(self->keys, example, "view", NULL, NULL);
}
