#include "ui/model/clicker.h"

#include "ui/charts/plots.h"
#include "ui/model/tour-route.h"

/* Past either end there is no chart. Newton's is passed over. */
static void turn_chart(BtViewModel *view, bool forward) {
    const BtViewChoices *chosen = bt_view_model_get(view);
    int direction = forward ? 1 : -1, plot = chosen->charts ? chosen->chart + direction : 0;
    plot += plot == BT_PLOT_NEWTON ? direction : 0;
    bool is_chart = plot >= 0 && plot < BT_N_PLOTS;
    g_object_set(view, "chart", is_chart ? plot : 0, "charts", is_chart, NULL);
}

void bt_clicker_press(const BtModels *models, bool forward) {
    BtPlayer *player = models->player;
    if (bt_view_model_get(models->view)->view.tour != BT_TOUR_NONE)
        bt_tour_advance(models->view, forward);
    else if (!forward && !bt_view_model_get(models->view)->charts)
        bt_player_go_to(player, 0);
    else if (forward && bt_player_is_playing(player))
        bt_player_go_to(player, G_MAXINT);
    else if (forward && bt_player_get_place(player) < bt_solve_model_get(models->solve)->n_steps)
        bt_player_toggle(player);
    else
        turn_chart(models->view, forward);
}
