/* The built-in examples as cards, shelf by shelf. */
#pragma once

#include <adwaita.h>
#include <stdbool.h>

#define BT_TYPE_GALLERY (bt_gallery_get_type())
G_DECLARE_FINAL_TYPE(BtGallery, bt_gallery, BT, GALLERY, AdwBin)

typedef struct {
    const char *shelf, *title, *notes;
    const char *thumbnail; /* a resource */
    const char *action;    /* detailed */
} BtCard;

/* Cards of one shelf come one after another. */
void bt_gallery_add(BtGallery *self, const BtCard *card);
bool bt_gallery_is_empty(BtGallery *self);
