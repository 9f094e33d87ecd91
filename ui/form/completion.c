#include "ui/form/completion.h"

#include "core/expr/functions.h"
#include "core/expr/lexer.h"

enum { MAX_OFFERS = 7 };

struct _BtCompletion {
    GtkPopover parent;
    BtEditor *editor;
    GtkEditable *entry;
    GtkListBox *list; /* a row's name is the text that it inserts */
    int count;
    int start; /* of the word, in characters */
};

G_DEFINE_FINAL_TYPE(BtCompletion, bt_completion, GTK_TYPE_POPOVER)

/* The name that ends at the cursor, or NULL. */
static char *word_at_cursor(BtCompletion *self) {
    const char *text = gtk_editable_get_text(self->entry);
    const char *cursor = g_utf8_offset_to_pointer(text, gtk_editable_get_position(self->entry));
    BtToken token = bt_token_read(text);
    while (token.kind != BT_TOKEN_END && token.end < cursor)
        token = bt_token_read(token.end);
    self->start = (int)g_utf8_pointer_to_offset(text, token.start);
    return token.kind == BT_TOKEN_NAME && token.end == cursor ? bt_token_name(&token) : NULL;
}

static void offer(BtCompletion *self, const char *word, const char *inserted, const char *shown,
                  const char *help) {
    if (self->count == MAX_OFFERS || g_ascii_strncasecmp(word, inserted, strlen(word)) != 0)
        return;
    g_autofree char *markup =
        g_markup_printf_escaped("%s  <span alpha='60%%'>%s</span>", shown, help);
    GtkWidget *label =
        g_object_new(GTK_TYPE_LABEL, "label", markup, "use-markup", true, "xalign", 0.0,
                     "ellipsize", PANGO_ELLIPSIZE_END, "max-width-chars", 34, NULL);
    gtk_list_box_append(self->list, g_object_new(GTK_TYPE_LIST_BOX_ROW, "name", inserted, "child",
                                                 label, "focusable", false, NULL));
    self->count++;
}

static void offer_all(BtCompletion *self, const char *word) {
    const GArray *parameters = bt_editor_get_parameters(self->editor);
    for (guint i = 0; i < parameters->len; i++) {
        const BtParameter *parameter = &g_array_index(parameters, BtParameter, i);
        offer(self, word, parameter->name, parameter->name,
              isnan(parameter->value) ? "" : bt_show_number(parameter->value).text);
    }
    const BtWord *known;
    for (int i = 0; (known = bt_word_get(i)); i++)
        offer(self, word, known->name, known->name, known->help);
    const BtFunction *function;
    for (int i = 0; (function = bt_function_get(i)); i++) {
        g_autofree char *call = g_strconcat(function->name, "(", NULL);
        offer(self, word, call, function->usage, function->help);
    }
}

static bool is_whole_name(BtCompletion *self, const char *word) {
    return (bt_is_built_in(word) && !bt_function_find(word)) ||
           bt_editor_find_parameter(self->editor, word);
}

void bt_completion_update(BtCompletion *self) {
    for (; self->count > 0; self->count--)
        gtk_list_box_remove(self->list, GTK_WIDGET(gtk_list_box_get_row_at_index(self->list, 0)));
    g_autofree char *word = word_at_cursor(self);
    if (word && !is_whole_name(self, word))
        offer_all(self, word);
    gtk_list_box_select_row(self->list, gtk_list_box_get_row_at_index(self->list, 0));
    gtk_widget_set_visible(GTK_WIDGET(self), self->count > 0);
    if (self->count > 0)
        gtk_popover_present(GTK_POPOVER(self));
}

static void take(BtCompletion *self, GtkListBoxRow *row) {
    g_autofree char *text = g_strdup(gtk_widget_get_name(GTK_WIDGET(row)));
    g_autofree char *word = word_at_cursor(self);
    int position = self->start;
    if (word) {
        gtk_editable_delete_text(self->entry, position, gtk_editable_get_position(self->entry));
        gtk_editable_insert_text(self->entry, text, -1, &position);
        gtk_editable_set_position(self->entry, position);
    }
    gtk_widget_set_visible(GTK_WIDGET(self), false);
}

static gboolean on_key(BtCompletion *self, guint key) {
    GtkListBoxRow *row = gtk_list_box_get_selected_row(self->list);
    if (!row || !gtk_widget_get_visible(GTK_WIDGET(self)))
        return false;
    int step = (key == GDK_KEY_Down) - (key == GDK_KEY_Up);
    int index = (gtk_list_box_row_get_index(row) + step + self->count) % self->count;
    if (key == GDK_KEY_Tab)
        take(self, row);
    else if (step != 0)
        gtk_list_box_select_row(self->list, gtk_list_box_get_row_at_index(self->list, index));
    else if (key == GDK_KEY_Escape || key == GDK_KEY_Return)
        gtk_widget_set_visible(GTK_WIDGET(self), false);
    return key == GDK_KEY_Tab || key == GDK_KEY_Escape || step != 0;
}

GtkWidget *bt_completion_new(BtEditor *editor, GtkEntry *entry) {
    BtCompletion *self = g_object_new(BT_TYPE_COMPLETION, "autohide", false, "has-arrow", false,
                                      "can-focus", false, "halign", GTK_ALIGN_START, NULL);
    self->editor = editor;
    self->entry = GTK_EDITABLE(entry);
    GtkEventController *keys = gtk_event_controller_key_new();
    gtk_event_controller_set_propagation_phase(keys, GTK_PHASE_CAPTURE);
    g_signal_connect_object(keys, "key-pressed", G_CALLBACK(on_key), self, G_CONNECT_SWAPPED);
    gtk_widget_add_controller(GTK_WIDGET(entry), keys);
    return GTK_WIDGET(self);
}

static void bt_completion_class_init(G_GNUC_UNUSED BtCompletionClass *class) {
}

static void bt_completion_init(BtCompletion *self) {
    self->list = GTK_LIST_BOX(gtk_list_box_new());
    gtk_widget_add_css_class(GTK_WIDGET(self), "completion");
    gtk_popover_set_child(GTK_POPOVER(self), GTK_WIDGET(self->list));
    g_signal_connect_swapped(self->list, "row-activated", G_CALLBACK(take), self);
}
