#include "ui/teaching/manual-page.h"

#include <cmark-gfm-core-extensions.h>
#include <stdbool.h>

enum { SPACING = 10, SHORT_CELL = 12 }; /* pixels, and characters */

#define FOR_EACH_NODE(child, parent)                                                               \
    for (cmark_node * (child) = cmark_node_first_child(parent); (child);                           \
         (child) = cmark_node_next(child))

/* The Pango markup of what a node holds. */
static void append_inlines(GString *markup, cmark_node *parent) {
    FOR_EACH_NODE(node, parent) {
        cmark_node_type type = cmark_node_get_type(node);
        const char *tag = type == CMARK_NODE_EMPH     ? "i"
                          : type == CMARK_NODE_STRONG ? "b"
                          : type == CMARK_NODE_CODE   ? "tt"
                          : type == CMARK_NODE_LINK   ? "a"
                                                      : "span";
        bool is_text = type == CMARK_NODE_TEXT || type == CMARK_NODE_CODE;
        g_autofree char *start =
            type == CMARK_NODE_LINK
                ? g_markup_printf_escaped("<a href=\"%s\">", cmark_node_get_url(node))
                : g_markup_printf_escaped("<%s>%s", tag,
                                          is_text ? cmark_node_get_literal(node) : "");
        g_string_append(markup, start);
        if (type == CMARK_NODE_SOFTBREAK || type == CMARK_NODE_LINEBREAK)
            g_string_append_c(markup, type == CMARK_NODE_SOFTBREAK ? ' ' : '\n');
        if (type != CMARK_NODE_IMAGE)
            append_inlines(markup, node);
        g_string_append_printf(markup, "</%s>", tag);
    }
}

static gboolean on_link(GtkWidget *label, const char *address) {
    return !strstr(address, "://") &&
           gtk_widget_activate_action(label, "manual.follow", "s", address);
}

static GtkWidget *new_text(cmark_node *node) {
    g_autoptr(GString) markup = g_string_new(NULL);
    append_inlines(markup, node);
    GtkWidget *label = g_object_new(GTK_TYPE_LABEL, "label", markup->str, "use-markup", true,
                                    "wrap", true, "wrap-mode", PANGO_WRAP_WORD_CHAR, "xalign", 0.0F,
                                    "yalign", 0.0F, "selectable", true, "focusable", false, NULL);
    g_signal_connect(label, "activate-link", G_CALLBACK(on_link), NULL);
    return label;
}

/* Its name is its anchor: in small letters, with hyphens for spaces and no punctuation. */
static GtkWidget *new_heading(cmark_node *node) {
    static const char *const styles[] = {"title-1", "title-3", "heading"};
    GtkWidget *label = new_text(node);
    g_autoptr(GString) anchor = g_string_new("#");
    for (const char *at = gtk_label_get_text(GTK_LABEL(label)); *at; at = g_utf8_next_char(at)) {
        gunichar letter = g_utf8_get_char(at);
        if (g_unichar_isalnum(letter) || letter == ' ' || letter == '-' || letter == '_')
            g_string_append_unichar(anchor, letter == ' ' ? '-' : g_unichar_tolower(letter));
    }
    gtk_widget_set_name(label, anchor->str);
    gtk_widget_add_css_class(label, styles[MIN(cmark_node_get_heading_level(node), 3) - 1]);
    gtk_widget_set_margin_top(label, SPACING);
    return label;
}

static GtkWidget *new_picture(cmark_node *image) {
    g_autofree char *path = g_strconcat(BT_MANUAL_RESOURCE, cmark_node_get_url(image), NULL);
    GtkWidget *picture = gtk_picture_new_for_resource(path);
    cmark_node *words = cmark_node_first_child(image);
    gtk_picture_set_alternative_text(GTK_PICTURE(picture),
                                     words ? cmark_node_get_literal(words) : NULL);
    return picture;
}

/* NULL unless the node is such a comment. */
static GtkWidget *new_set_up_button(cmark_node *node) {
    if (cmark_node_get_type(node) != CMARK_NODE_HTML_INLINE &&
        cmark_node_get_type(node) != CMARK_NODE_HTML_BLOCK)
        return NULL;
    g_auto(GStrv) parts = g_regex_split_simple("^<!-- set-up:(.*)-->", cmark_node_get_literal(node),
                                               G_REGEX_DOTALL, 0);
    if (g_strv_length(parts) < 2)
        return NULL;
    GtkWidget *button = gtk_button_new_with_label("Set Up");
    gtk_actionable_set_action_name(GTK_ACTIONABLE(button), "manual.set-up");
    gtk_actionable_set_action_target(GTK_ACTIONABLE(button), "s", g_strstrip(parts[1]));
    gtk_widget_set_tooltip_text(button, "Set up the window for this step");
    gtk_widget_set_halign(button, GTK_ALIGN_START);
    gtk_widget_add_css_class(button, "set-up");
    return button;
}

static void append_paragraph(GtkBox *box, cmark_node *paragraph) {
    cmark_node *first = cmark_node_first_child(paragraph);
    if (cmark_node_get_type(first) != CMARK_NODE_IMAGE || cmark_node_next(first))
        gtk_box_append(box, new_text(paragraph));
    FOR_EACH_NODE(node, paragraph) {
        GtkWidget *extra = cmark_node_get_type(node) == CMARK_NODE_IMAGE ? new_picture(node)
                                                                         : new_set_up_button(node);
        if (extra)
            gtk_box_append(box, extra);
    }
}

static GtkWidget *new_code(cmark_node *node) {
    g_autofree char *code = g_strchomp(g_strdup(cmark_node_get_literal(node)));
    return g_object_new(GTK_TYPE_LABEL, "label", code, "xalign", 0.0F, "wrap", true, "wrap-mode",
                        PANGO_WRAP_WORD_CHAR, "selectable", true, "focusable", false, "css-classes",
                        (const char *[]){"code", "monospace", NULL}, NULL);
}

static GtkWidget *new_table(cmark_node *table) {
    GtkWidget *grid = gtk_grid_new();
    int y = 0;
    FOR_EACH_NODE(row, table) {
        int x = 0;
        FOR_EACH_NODE(cell, row) {
            GtkWidget *label = new_text(cell);
            glong length = g_utf8_strlen(gtk_label_get_text(GTK_LABEL(label)), -1);
            /* The longer a cell, the greater its share of the width. */
            if (length > SHORT_CELL)
                g_object_set(label, "width-chars", SHORT_CELL, "max-width-chars",
                             SHORT_CELL + (int)length / 2, NULL);
            gtk_label_set_wrap(GTK_LABEL(label), length > SHORT_CELL);
            gtk_widget_add_css_class(label, y == 0 ? "head" : "cell");
            gtk_grid_attach(GTK_GRID(grid), label, x++, y, 1, 1);
        }
        y++;
    }
    return grid;
}

static GtkWidget *new_blocks(cmark_node *parent);

static GtkWidget *new_list(cmark_node *list) {
    GtkWidget *grid =
        g_object_new(GTK_TYPE_GRID, "row-spacing", SPACING, "column-spacing", SPACING, NULL);
    int y = 0;
    FOR_EACH_NODE(item, list) {
        g_autofree char *number = g_strdup_printf("%d.", cmark_node_get_list_start(list) + y);
        const char *mark = cmark_node_get_list_type(list) == CMARK_ORDERED_LIST ? number : "•";
        gtk_grid_attach(GTK_GRID(grid),
                        g_object_new(GTK_TYPE_LABEL, "label", mark, "yalign", 0.0F, NULL), 0, y, 1,
                        1);
        gtk_grid_attach(GTK_GRID(grid), new_blocks(item), 1, y++, 1, 1);
    }
    return grid;
}

/* NULL for what shows nothing. */
static GtkWidget *new_block(cmark_node *node) {
    switch (cmark_node_get_type(node)) {
    case CMARK_NODE_HEADING:
        return new_heading(node);
    case CMARK_NODE_CODE_BLOCK:
        return new_code(node);
    case CMARK_NODE_LIST:
        return new_list(node);
    case CMARK_NODE_BLOCK_QUOTE:
        return new_blocks(node);
    default:
        return g_str_equal(cmark_node_get_type_string(node), "table") ? new_table(node)
                                                                      : new_set_up_button(node);
    }
}

static GtkWidget *new_blocks(cmark_node *parent) {
    GtkWidget *box = gtk_box_new(GTK_ORIENTATION_VERTICAL, SPACING), *block;
    gtk_widget_set_hexpand(box, true);
    FOR_EACH_NODE(node, parent) {
        if (cmark_node_get_type(node) == CMARK_NODE_PARAGRAPH)
            append_paragraph(GTK_BOX(box), node);
        else if ((block = new_block(node)))
            gtk_box_append(GTK_BOX(box), block);
    }
    return box;
}

GtkWidget *bt_manual_page_new(const char *markdown) {
    cmark_gfm_core_extensions_ensure_registered();
    cmark_parser *parser = cmark_parser_new(CMARK_OPT_DEFAULT);
    cmark_parser_attach_syntax_extension(parser, cmark_find_syntax_extension("table"));
    cmark_parser_feed(parser, markdown, strlen(markdown));
    cmark_node *document = cmark_parser_finish(parser);
    GtkWidget *page = new_blocks(document);
    gtk_widget_add_css_class(page, "manual");
    cmark_node_free(document);
    cmark_parser_free(parser);
    return page;
}

GtkWidget *bt_manual_page_find(GtkWidget *page, const char *anchor) {
    GtkWidget *child = gtk_widget_get_first_child(page);
    while (child && !g_str_equal(gtk_widget_get_name(child), anchor))
        child = gtk_widget_get_next_sibling(child);
    return child;
}
