#include "ui/teaching/lesson.h"

#include <math.h>

struct _BtLesson {
    GtkBox parent;
    GtkLabel *notes, *quantity, *computed, *source, *reference;
    GtkWidget *comparison;
};

G_DEFINE_FINAL_TYPE(BtLesson, bt_lesson, GTK_TYPE_BOX)

void bt_lesson_set_notes(BtLesson *self, const char *notes) {
    gtk_label_set_text(self->notes, notes ? notes : "");
    gtk_widget_set_visible(GTK_WIDGET(self), notes && *notes);
}

static void show_value(GtkLabel *label, double value) {
    char text[G_ASCII_DTOSTR_BUF_SIZE];
    gtk_label_set_text(label,
                       isfinite(value) ? g_ascii_formatd(text, sizeof text, "%.8g", value) : "–");
}

void bt_lesson_set_comparison(BtLesson *self, const BtComparison *comparison) {
    gtk_widget_set_visible(self->comparison, comparison != NULL);
    if (!comparison)
        return;
    gtk_label_set_text(self->quantity, comparison->quantity);
    g_autofree char *source = g_strdup_printf("Reference (%s)", comparison->source);
    gtk_label_set_text(self->source, source);
    show_value(self->computed, comparison->computed);
    show_value(self->reference, comparison->reference);
}

static void bt_lesson_class_init(BtLessonClass *class) {
    GtkWidgetClass *widget = GTK_WIDGET_CLASS(class);
    gtk_widget_class_set_template_from_resource(widget, BT_UI "teaching/lesson.ui");
    gtk_widget_class_bind_template_child(widget, BtLesson, notes);
    gtk_widget_class_bind_template_child(widget, BtLesson, comparison);
    gtk_widget_class_bind_template_child(widget, BtLesson, quantity);
    gtk_widget_class_bind_template_child(widget, BtLesson, computed);
    gtk_widget_class_bind_template_child(widget, BtLesson, source);
    gtk_widget_class_bind_template_child(widget, BtLesson, reference);
}

static void bt_lesson_init(BtLesson *self) {
    gtk_widget_init_template(GTK_WIDGET(self));
}
