/* A problem's notes, and its reference value beside the computed one. */
#pragma once

#include <gtk/gtk.h>

typedef struct {
    const char *quantity, *source;
    double reference;
    double computed; /* NAN until it is solved */
} BtComparison;

#define BT_TYPE_LESSON (bt_lesson_get_type())
G_DECLARE_FINAL_TYPE(BtLesson, bt_lesson, BT, LESSON, GtkBox)

/* Either may be NULL. */
void bt_lesson_set_notes(BtLesson *self, const char *notes);
void bt_lesson_set_comparison(BtLesson *self, const BtComparison *comparison);
