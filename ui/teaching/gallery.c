#include "ui/teaching/gallery.h"

struct _BtGallery {
    AdwBin parent;
    GtkBox *shelves;
    GtkWidget *shelf; /* the last one; its widget name is its heading */
};

G_DEFINE_FINAL_TYPE(BtGallery, bt_gallery, ADW_TYPE_BIN)

static void add_shelf(BtGallery *self, const char *name) {
    GtkWidget *heading = g_object_new(GTK_TYPE_LABEL, "label", name, "xalign", 0.0, NULL);
    gtk_widget_add_css_class(heading, "title-3");
    self->shelf =
        g_object_new(GTK_TYPE_FLOW_BOX, "name", name, "selection-mode", GTK_SELECTION_NONE,
                     "homogeneous", true, "column-spacing", 12, "row-spacing", 12,
                     "max-children-per-line", 8, "margin-bottom", 12, NULL);
    gtk_box_append(self->shelves, heading);
    gtk_box_append(self->shelves, self->shelf);
}

void bt_gallery_add(BtGallery *self, const BtCard *card) {
    if (!self->shelf || !g_str_equal(gtk_widget_get_name(self->shelf), card->shelf))
        add_shelf(self, card->shelf);
    g_autoptr(GtkBuilder) builder = gtk_builder_new_from_resource(BT_UI "teaching/card.ui");
    GtkWidget *button = GTK_WIDGET(gtk_builder_get_object(builder, "card"));
    gtk_picture_set_resource(GTK_PICTURE(gtk_builder_get_object(builder, "thumbnail")),
                             card->thumbnail);
    gtk_label_set_text(GTK_LABEL(gtk_builder_get_object(builder, "title")), card->title);
    gtk_widget_set_tooltip_text(button, card->notes);
    gtk_actionable_set_detailed_action_name(GTK_ACTIONABLE(button), card->action);
    gtk_accessible_update_property(GTK_ACCESSIBLE(button), GTK_ACCESSIBLE_PROPERTY_LABEL,
                                   card->title, -1);
    gtk_flow_box_append(GTK_FLOW_BOX(self->shelf), button);
    gtk_widget_set_focusable(gtk_widget_get_parent(button), false);
}

bool bt_gallery_is_empty(BtGallery *self) {
    return self->shelf == NULL;
}

static void bt_gallery_class_init(BtGalleryClass *class) {
    GtkWidgetClass *widget = GTK_WIDGET_CLASS(class);
    gtk_widget_class_set_template_from_resource(widget, BT_UI "teaching/gallery.ui");
    gtk_widget_class_bind_template_child(widget, BtGallery, shelves);
}

static void bt_gallery_init(BtGallery *self) {
    gtk_widget_init_template(GTK_WIDGET(self));
}
