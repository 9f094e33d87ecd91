#include "ui/model/tour-route.h"

#include "core/scene/tour.h"

/* The level sets of the co-area formula are doubled until there are at least so many. */
enum { ENOUGH_LEVELS = 16 };

void bt_tour_go_to(BtViewModel *view, BtTourStop stop) {
    BtView next = bt_view_model_get(view)->view;
    if (next.tour == (int)stop)
        return;
    if (next.tour == BT_TOUR_CO_AREA || stop == BT_TOUR_CO_AREA)
        next.n_levels = BT_AUTOMATIC;
    next.tour = (int)stop;
    bt_view_model_set_view(view, &next);
}

void bt_tour_advance(BtViewModel *view, bool forward) {
    BtView next = bt_view_model_get(view)->view;
    int first = bt_tour_levels(BT_TOUR_CO_AREA, 0);
    int count = next.n_levels == BT_AUTOMATIC ? first : MAX(next.n_levels, 1);
    if (next.tour == BT_TOUR_CO_AREA && (forward ? count < ENOUGH_LEVELS : count > first)) {
        next.n_levels = forward ? 2 * count : count / 2;
        bt_view_model_set_view(view, &next);
    } else if (forward) {
        bt_tour_go_to(view, next.tour == BT_TOUR_SOLUTION ? BT_TOUR_NONE : next.tour + 1);
    } else if (next.tour > BT_TOUR_BULK) {
        bt_tour_go_to(view, next.tour - 1);
    }
}
