/* bulktrace check: whether the level sets are valid, and over which intervals. */
#include "app/cli/command.h"
#include "app/cli/terminal.h"
#include "core/io/json.h"

static const char *const kind_names[] = {
    [BT_CRITICAL_MINIMUM] = "minimum",
    [BT_CRITICAL_MAXIMUM] = "maximum",
    [BT_CRITICAL_SADDLE] = "saddle",
    [BT_CRITICAL_BOUNDARY] = "boundary",
};

static void write_interval(BtJson *json, const char *key, BtInterval interval) {
    bt_json_numbers(json, key, (double[]){interval.min, interval.max}, 2);
}

/* Several points may share a value. */
static void write_critical_values(BtJson *json, const BtGeometry *geometry) {
    const BtCriticalPoint *points = geometry->critical_points;
    double noise = 1e-9 * (geometry->members.max - geometry->members.min);
    bt_json_begin_array(json, "critical_values");
    for (int i = 0; i < geometry->n_critical_points; i++)
        if (i == 0 || points[i].value - points[i - 1].value > noise)
            bt_json_number(json, NULL, points[i].value);
    bt_json_end(json);
}

static void write_warnings(BtJson *json, const BtGeometry *geometry) {
    bt_json_begin_array(json, "warnings");
    if (geometry->unjoined) {
        bt_json_begin_object(json, NULL);
        bt_json_string(json, "code", "unjoined");
        bt_json_string(json, "message", geometry->unjoined);
        bt_json_numbers(json, "place", geometry->unjoined_place, geometry->problem->dimension);
        bt_json_end(json);
    }
    bt_json_end(json);
}

static void print_json(const BtGeometry *geometry, bool is_valid) {
    int dimension = geometry->problem->dimension;
    BtJson *json = bt_json_new();
    bt_json_boolean(json, "valid", is_valid);
    write_interval(json, "interval", geometry->members);
    bt_json_numbers(json, "lower", geometry->lower, dimension);
    bt_json_numbers(json, "upper", geometry->upper, dimension);
    write_critical_values(json, geometry);
    bt_json_begin_array(json, "critical_points");
    for (int i = 0; i < geometry->n_critical_points; i++) {
        const BtCriticalPoint *point = &geometry->critical_points[i];
        bt_json_begin_object(json, NULL);
        bt_json_string(json, "kind", kind_names[point->kind]);
        bt_json_number(json, "value", point->value);
        bt_json_numbers(json, "place", point->place, dimension);
        bt_json_end(json);
    }
    bt_json_end(json);
    bt_json_begin_array(json, "valid_intervals");
    for (int i = 0; i < geometry->n_valid_intervals; i++)
        write_interval(json, NULL, geometry->valid_intervals[i]);
    bt_json_end(json);
    write_warnings(json, geometry);
    g_autofree char *text = bt_json_finish(json);
    fputs(text, stdout);
}

static void print_text(const BtGeometry *geometry, bool is_valid) {
    int dimension = geometry->problem->dimension;
    printf("The problem is %s.\n", is_valid ? "valid" : "not valid");
    printf("  Extent           %s to %s\n", bt_show_point(geometry->lower, dimension).text,
           bt_show_point(geometry->upper, dimension).text);
    printf("  Level sets       %g to %g\n", geometry->members.min, geometry->members.max);
    for (int i = 0; i < geometry->n_critical_points; i++) {
        const BtCriticalPoint *point = &geometry->critical_points[i];
        printf("  Critical value   %s: %s at %s\n", bt_show_number(point->value).text,
               point->kind == BT_CRITICAL_BOUNDARY ? "a level set touches the boundary"
                                                   : kind_names[point->kind],
               bt_show_point(point->place, dimension).text);
    }
    for (int i = 0; i < geometry->n_valid_intervals; i++)
        printf("  Valid interval   %g to %g\n", geometry->valid_intervals[i].min,
               geometry->valid_intervals[i].max);
    if (geometry->unjoined)
        printf("Warning: %s\n", geometry->unjoined);
}

bool bt_command_check(const BtInvocation *invocation, GError **error) {
    g_autoptr(BtGeometry) geometry =
        bt_geometry_new(invocation->problem, invocation->cancellable, error);
    if (!geometry)
        return false;
    g_autoptr(GArray) parts = bt_geometry_parts(geometry, error);
    (invocation->options.json ? print_json : print_text)(geometry, parts != NULL);
    return parts != NULL;
}
