#include "core/problem/material.h"

#include "core/problem/keys.h"
#include "core/problem/sample.h"

static const BtLaw *first_law_with(const BtKey *key) {
    int index = 0;
    while (!bt_law_has_key(bt_law_get(index), key))
        index++;
    return bt_law_get(index);
}

/* It is checked too, so that changing the law holds no surprise. The default law's keys may stay
 * when another law is tried. */
static void read_idle_key(BtReader *reader, BtMaterial *material, const BtKey *key) {
    bt_expr_unref(bt_reader_function(reader, "material", key->name));
    const BtLaw *owner = first_law_with(key);
    if (owner == bt_law_get(0) || material->idle_key)
        return;
    material->idle_key = key;
    if (!bt_reader_has(reader, "material", "law"))
        bt_reader_fault(reader, "material", key->name,
                        "This is a key of another law: write 'law = %s' under [material].",
                        owner->name);
}

static void read_parameters(BtReader *reader, BtMaterial *material) {
    const BtKey *key;
    for (int i = 0; (key = bt_key_get(i)); i++)
        if (key->is_of_law && !bt_law_has_key(material->law, key) &&
            bt_reader_has(reader, "material", key->name))
            read_idle_key(reader, material, key);
    for (int k = 0; k < BT_MAX_LAW_PARAMETERS && (key = material->law->keys[k]); k++)
        material->parameters[k] =
            bt_reader_function_within(reader, key, bt_law_range(material->law, key));
}

/* Parameters that vary are checked where they are sampled. */
static void check_constants(BtReader *reader, const BtMaterial *material) {
    BtLawInput input = {.thickness = 1};
    for (int k = 0; k < BT_MAX_LAW_PARAMETERS && material->parameters[k]; k++) {
        if (!bt_expr_is_constant(material->parameters[k]))
            return;
        input.parameters[k] = bt_expr_value(material->parameters[k], (BtVector){0});
    }
    BtLawFault fault = material->law->check(&input, reader->dimension - 1);
    if (fault.key)
        bt_reader_fault(reader, "material", fault.key->name, "%s", fault.cause);
}

static void check_soap(BtReader *reader, const BtMaterial *material) {
    if (material->prestress && bt_expr_is_constant(material->prestress) &&
        !(bt_expr_value(material->prestress, (BtVector){0}) > 0))
        bt_reader_fault(reader, "material", "prestress",
                        "A soap film needs its stress: write 'prestress = ...', greater than 0.");
    if (!bt_expr_is_zero(material->elongation))
        bt_reader_fault(reader, "material", "elongation",
                        "A soap film has no stress-free size, so it takes no elongation.");
}

static bool is_uniform(const BtMaterial *material) {
    for (int k = 0; k < BT_MAX_LAW_PARAMETERS; k++)
        if (material->parameters[k] && !bt_expr_is_constant(material->parameters[k]))
            return false;
    return !bt_law_has_warp(material->law) && bt_expr_is_constant(material->thickness) &&
           bt_expr_is_constant(material->prestress) && bt_expr_is_constant(material->elongation);
}

void bt_material_finish(BtReader *reader, BtProblem *problem) {
    BtMaterial *material = &problem->material;
    bool has_bulk = bt_reader_has(reader, "bulk", NULL);
    guint n_faults = reader->faults->len;
    material->law = bt_law_get(material->law_index);
    read_parameters(reader, material);
    if (!bt_reader_has(reader, "material", "wrinkling"))
        material->wrinkling = !has_bulk;
    if (material->law == &bt_law_soap) {
        material->wrinkling = false;
        check_soap(reader, material);
    }
    if (material->law == &bt_law_fibres) {
        material->slackens = material->wrinkling;
        material->wrinkling = false;
        if (!has_bulk)
            bt_reader_fault(reader, "material", "law",
                            "Parallel fibres need a [bulk] material to hold them together. For a "
                            "cloth, write 'law = fabric'.");
    }
    const BtExpr *young = bt_material_parameter(material, &bt_key_young);
    if (!has_bulk && young && bt_expr_is_zero(young))
        bt_reader_fault(reader, "material", "young",
                        "The value must be greater than 0, unless there is a bulk material.");
    if (material->law->check && reader->faults->len == n_faults)
        check_constants(reader, material);
    if (reader->faults->len == 0 && is_uniform(material))
        material->uniform = bt_sample_membrane(problem, (BtVector){0}, NULL, NULL);
}
