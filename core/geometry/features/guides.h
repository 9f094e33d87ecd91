/* Guides: surfaces along narrow peaks, and through the apexes of cones. Private to the features. */
#pragma once

#include "core/geometry/features/search.h"

/* Adds the source's narrow profiles, with their guides and peaks. */
void bt_search_add_peaks(BtFeatureSearch *search);

/* Adds two guides through the apex of each cone in the source, so that it becomes a vertex. */
void bt_search_add_apexes(BtFeatureSearch *search);
