#include "ui/model/view-model.h"

#include "core/scene/sampling.h"
#include "ui/charts/plots.h"

struct _BtViewModel {
    GObject parent;
    BtViewChoices chosen;
    BtViewChoices settled; /* its field is NULL while the problem has the chosen one */
    BtProblem *problem;
};

G_DEFINE_FINAL_TYPE(BtViewModel, bt_view_model, G_TYPE_OBJECT)

static const BtViewOption window_options[] = {
    {"charts", BT_OPTION_SWITCH, .offset = offsetof(BtViewChoices, charts)},
    {"chart", BT_OPTION_CHOICE, offsetof(BtViewChoices, chart), .choices = BT_PLOT_NAMES},
    {"presenting", BT_OPTION_SWITCH, .offset = offsetof(BtViewChoices, presenting)},
    {0},
};

/* A property of a row of a table, whose offset here counts from the start of BtViewChoices. */
typedef struct {
    BtViewOption option;
    bool tells_if_set;
    GParamSpec *spec;
} OptionProperty;

enum { RANGE_SET = 1, NOTIFYING, FIRST_OPTION = NOTIFYING + 5 };

static GArray *option_properties;

static BtViewChoices show(const BtViewChoices *chosen, const BtViewChoices *settled) {
    BtViewChoices shown = *chosen;
    for (guint i = 0; i < option_properties->len; i++) {
        const BtViewOption *option = &g_array_index(option_properties, OptionProperty, i).option;
        if (!bt_option_is_set(option, chosen))
            bt_option_put(option, &shown, bt_option_get(option, settled));
    }
    if (settled->view.field)
        shown.view.field = settled->view.field;
    if (isnan(chosen->view.min)) {
        shown.view.min = settled->view.min;
        shown.view.max = settled->view.max;
    }
    return shown;
}

const BtViewChoices *bt_view_model_get(BtViewModel *self) {
    return &self->chosen;
}

BtViewChoices bt_view_model_get_shown(BtViewModel *self) {
    return show(&self->chosen, &self->settled);
}

bool bt_viewpoint_equal(const BtViewpoint *a, const BtViewpoint *b) {
    return a->standard == b->standard && a->is_turned == b->is_turned &&
           a->is_placed == b->is_placed && a->camera.perspective == b->camera.perspective &&
           bt_camera_equal(&a->camera, &b->camera);
}

static bool same_view(const BtView *a, const BtView *b) {
    g_auto(GStrv) first = bt_view_to_options(a), second = bt_view_to_options(b);
    return g_strv_equal((const char *const *)first, (const char *const *)second);
}

/* Within the interval; of a discrete model the nearest fibre. */
static double nearest_level(BtLevelChoice levels, double c) {
    double span = levels.max - levels.min;
    if (isnan(c) || span <= 0)
        return c;
    c = CLAMP(c, levels.min, levels.max);
    if (levels.discrete > 0) {
        int index = (int)lround((c - levels.min) / span * (levels.discrete - 1));
        c = bt_level_spaced(levels.min, levels.max, index, levels.discrete);
    }
    return fabs(c) < 1e-12 * span ? CLAMP(0, levels.min, levels.max) : c;
}

static void notify_if(BtViewModel *self, const char *name, bool differs) {
    if (differs)
        g_object_notify(G_OBJECT(self), name);
}

static void notify_shown(BtViewModel *self, const BtViewChoices *old,
                         const BtViewChoices *was_chosen) {
    BtViewChoices now = bt_view_model_get_shown(self);
    for (guint i = 0; i < option_properties->len; i++) {
        const OptionProperty *property = &g_array_index(option_properties, OptionProperty, i);
        const BtViewOption *option = &property->option;
        if (property->tells_if_set
                ? bt_option_is_set(option, was_chosen) != bt_option_is_set(option, &self->chosen)
                : bt_option_get(option, old) != bt_option_get(option, &now))
            g_object_notify_by_pspec(G_OBJECT(self), property->spec);
    }
    notify_if(self, "field", old->view.field != now.view.field);
    notify_if(self, "range", old->view.min != now.view.min || old->view.max != now.view.max);
    notify_if(self, "range-set", isnan(was_chosen->view.min) != isnan(self->chosen.view.min));
    notify_if(self, "viewpoint", !bt_viewpoint_equal(&old->view.viewpoint, &now.view.viewpoint));
    notify_if(self, "animate", !g_str_equal(old->exports.animate, now.exports.animate));
    notify_if(self, "interval",
              old->levels.min != now.levels.min || old->levels.max != now.levels.max ||
                  old->levels.discrete != now.levels.discrete);
}

/* Every change goes through here. */
static void update(BtViewModel *self, BtViewChoices chosen, BtViewChoices settled) {
    BtViewChoices old = bt_view_model_get_shown(self), was_chosen = self->chosen;
    chosen.view.level = nearest_level(chosen.levels, chosen.view.level);
    if (!isnan(chosen.view.level))
        settled.view.level = chosen.view.level;
    bool has_field = !self->problem || bt_view_check(&chosen.view, self->problem, NULL);
    settled.view.field = has_field ? NULL : bt_view_default().field;
    self->chosen = chosen;
    self->settled = settled;
    g_object_freeze_notify(G_OBJECT(self));
    notify_shown(self, &old, &was_chosen);
    g_object_thaw_notify(G_OBJECT(self));
    was_chosen.view.viewpoint = chosen.view.viewpoint;
    if (!same_view(&was_chosen.view, &chosen.view))
        g_signal_emit_by_name(self, "changed");
}

static void choose(BtViewModel *self, const char *name, BtViewChoices chosen) {
    BtViewChoices before = self->chosen;
    if (chosen.view.alone && !before.view.alone && isnan(chosen.view.level))
        chosen.view.level = self->settled.view.level;
    update(self, chosen, self->settled);
    if (!same_view(&before.view, &chosen.view) ||
        !bt_export_options_equal(&before.exports, &chosen.exports))
        g_signal_emit(self, g_signal_lookup("chosen", BT_TYPE_VIEW_MODEL),
                      g_quark_from_string(name));
}

void bt_view_model_set_view(BtViewModel *self, const BtView *view) {
    BtViewChoices chosen = self->chosen;
    chosen.view = *view;
    update(self, chosen, self->settled);
}

void bt_view_model_set_exports(BtViewModel *self, const BtExportOptions *options) {
    BtViewChoices chosen = self->chosen;
    chosen.exports = *options;
    update(self, chosen, self->settled);
}

bool bt_view_model_set_option(BtViewModel *self, const char *name, const char *value,
                              GError **error) {
    BtViewChoices chosen = self->chosen;
    bool is_read;
    if (g_str_equal(name, "chart") || g_str_equal(name, "charts")) {
        chosen.charts = true;
        is_read = bt_option_read(bt_option_find(window_options, name), &chosen, value, error);
    } else if (bt_export_options_has(name)) {
        is_read = bt_export_options_set(&chosen.exports, name, value, error);
    } else {
        is_read = bt_view_set(&chosen.view, name, value, error);
    }
    if (is_read && self->problem && g_str_equal(name, "profile"))
        is_read = bt_plot_check_profile(self->problem, chosen.view.profile.text, error);
    if (is_read)
        choose(self, name, chosen);
    return is_read;
}

bool bt_view_model_apply(BtViewModel *self, const char *option, GError **error) {
    g_auto(GStrv) parts = g_strsplit(option, "=", 2);
    if (g_strv_length(parts) != 2)
        return bt_fail(error, BT_ERROR_INPUT, "An option of the view is NAME=VALUE.");
    return bt_view_model_set_option(self, g_strstrip(parts[0]), g_strstrip(parts[1]), error);
}

void bt_view_model_pick_level(BtViewModel *self, double c) {
    BtViewChoices chosen = self->chosen;
    chosen.view.level = c;
    choose(self, "level", chosen);
}

void bt_view_model_reset(BtViewModel *self) {
    BtViewChoices chosen = self->chosen;
    BtViewChoices settled = {.view = {.scale = 1, .max = 1}, .exports = self->settled.exports};
    chosen.view = bt_view_default();
    chosen.view.map = self->chosen.view.map;
    chosen.view.axes = self->chosen.view.axes;
    chosen.levels = (BtLevelChoice){0};
    g_clear_pointer(&self->problem, bt_problem_unref);
    update(self, chosen, settled);
}

void bt_view_model_settle_problem(BtViewModel *self, BtProblem *problem, BtInterval levels) {
    BtViewChoices chosen = self->chosen, settled = self->settled;
    BtSceneOptions defaults = bt_scene_options_default(problem);
    G_GNUC_UNUSED g_autoptr(BtProblem) before = self->problem;
    self->problem = bt_problem_ref(problem);
    chosen.levels = (BtLevelChoice){levels.min, levels.max, problem->levelset.discrete};
    settled.view.level = nearest_level(chosen.levels, (levels.min + levels.max) / 2);
    settled.view.n_levels = defaults.n_levels;
    settled.view.bulk = defaults.bulk;
    update(self, chosen, settled);
}

void bt_view_model_settle_scene(BtViewModel *self, const BtScene *reference) {
    BtViewChoices settled = self->settled;
    settled.view.n_levels = reference->options.n_levels;
    settled.view.arrangement = reference->options.arrangement;
    if (reference->solution) {
        settled.view.min = reference->min;
        settled.view.max = reference->max;
    }
    if (reference->solution && reference->options.show != BT_SHOW_UNDEFORMED)
        settled.view.scale = reference->options.magnification;
    update(self, self->chosen, settled);
}

void bt_view_model_settle_exports(BtViewModel *self, const BtExportOptions *options) {
    BtViewChoices settled = self->settled;
    settled.exports = *options;
    update(self, self->chosen, settled);
}

static void bt_view_model_get_property(GObject *object, guint id, GValue *value,
                                       G_GNUC_UNUSED GParamSpec *spec) {
    BtViewModel *self = BT_VIEW_MODEL(object);
    if (id == RANGE_SET)
        g_value_set_boolean(value, !isnan(self->chosen.view.min));
    if (id < FIRST_OPTION)
        return;
    const OptionProperty *property =
        &g_array_index(option_properties, OptionProperty, id - FIRST_OPTION);
    BtViewChoices shown = bt_view_model_get_shown(self);
    double number = property->tells_if_set ? bt_option_is_set(&property->option, &self->chosen)
                                           : bt_option_get(&property->option, &shown);
    if (G_VALUE_HOLDS_DOUBLE(value))
        g_value_set_double(value, number);
    else if (G_VALUE_HOLDS_INT(value))
        g_value_set_int(value, (int)number);
    else
        g_value_set_boolean(value, number != 0);
}

static void bt_view_model_set_property(GObject *object, guint id, const GValue *value,
                                       G_GNUC_UNUSED GParamSpec *spec) {
    BtViewModel *self = BT_VIEW_MODEL(object);
    BtViewChoices chosen = self->chosen, shown = bt_view_model_get_shown(self);
    double number = G_VALUE_HOLDS_DOUBLE(value) ? g_value_get_double(value)
                    : G_VALUE_HOLDS_INT(value)  ? g_value_get_int(value)
                                                : g_value_get_boolean(value);
    if (id == RANGE_SET) {
        chosen.view.min = number != 0 ? shown.view.min : NAN;
        chosen.view.max = number != 0 ? shown.view.max : NAN;
        choose(self, "range", chosen);
        return;
    }
    const OptionProperty *property =
        &g_array_index(option_properties, OptionProperty, id - FIRST_OPTION);
    const BtViewOption *option = &property->option;
    if (property->tells_if_set)
        bt_option_put(option, &chosen,
                      number != 0 ? bt_option_get(option, &shown) : option->absent);
    else if (number != bt_option_get(option, &shown))
        bt_option_put(option, &chosen, number);
    choose(self, option->name, chosen);
}

/* A NAN is no value within any range, so the numbers are not validated. */
static const GParamFlags FLAGS =
    G_PARAM_READWRITE | G_PARAM_EXPLICIT_NOTIFY | G_PARAM_LAX_VALIDATION;

static void install(GObjectClass *class, OptionProperty property) {
    g_object_class_install_property(class, FIRST_OPTION + option_properties->len, property.spec);
    g_array_append_val(option_properties, property);
}

static void install_table(GObjectClass *class, const BtViewOption *table, size_t offset) {
    for (; table->name; table++) {
        BtViewOption option = *table;
        option.offset += offset;
        const char *name = option.name;
        GParamSpec *spec =
            option.kind == BT_OPTION_SWITCH ? g_param_spec_boolean(name, NULL, NULL, false, FLAGS)
            : option.kind == BT_OPTION_NUMBER
                ? g_param_spec_double(name, NULL, NULL, -G_MAXDOUBLE, G_MAXDOUBLE, 0, FLAGS)
                : g_param_spec_int(name, NULL, NULL, 0, G_MAXINT, 0, FLAGS);
        install(class, (OptionProperty){option, false, spec});
        g_autofree char *set = g_strconcat(name, "-set", NULL);
        if (option.unset)
            install(class, (OptionProperty){option, true,
                                            g_param_spec_boolean(set, NULL, NULL, false, FLAGS)});
    }
}

static void bt_view_model_finalize(GObject *object) {
    g_clear_pointer(&BT_VIEW_MODEL(object)->problem, bt_problem_unref);
    G_OBJECT_CLASS(bt_view_model_parent_class)->finalize(object);
}

static void bt_view_model_class_init(BtViewModelClass *model_class) {
    static const char *const notifying[FIRST_OPTION - NOTIFYING] = {"field", "range", "viewpoint",
                                                                    "animate", "interval"};
    GObjectClass *class = G_OBJECT_CLASS(model_class);
    class->finalize = bt_view_model_finalize;
    class->get_property = bt_view_model_get_property;
    class->set_property = bt_view_model_set_property;
    g_object_class_install_property(class, RANGE_SET,
                                    g_param_spec_boolean("range-set", NULL, NULL, false, FLAGS));
    for (guint i = 0; i < G_N_ELEMENTS(notifying); i++)
        g_object_class_install_property(
            class, NOTIFYING + i, g_param_spec_pointer(notifying[i], NULL, NULL, G_PARAM_READABLE));
    option_properties = g_array_new(false, false, sizeof(OptionProperty));
    install_table(class, bt_view_options, offsetof(BtViewChoices, view));
    install_table(class, bt_export_options, offsetof(BtViewChoices, exports));
    install_table(class, window_options, 0);
    g_signal_new("changed", BT_TYPE_VIEW_MODEL, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL, G_TYPE_NONE,
                 0);
    g_signal_new("chosen", BT_TYPE_VIEW_MODEL, G_SIGNAL_RUN_LAST | G_SIGNAL_DETAILED, 0, NULL, NULL,
                 NULL, G_TYPE_NONE, 0);
}

static void bt_view_model_init(BtViewModel *self) {
    self->chosen = (BtViewChoices){bt_view_default(), .charts = true};
    bt_view_model_reset(self);
}
