/* Flat soap films in a polygon with held corners. Each side is clamped or has a cable.
 *
 * A cable of force T under the tension s becomes an arc of radius T / s, and pulls at its corners
 * along that arc. A clamped side carries s times its length. */
#include "tests/verification/draws.h"

#define MOST_CORNERS 5
#define N_MEMBERS 4

/* In units of `scale`, the film c lies at z = c, and its polygon is enlarged by 1 + flare c. */
typedef struct {
    int n_corners;
    double corners[MOST_CORNERS + 1][2]; /* anticlockwise, and the first again */
    double radii[MOST_CORNERS];          /* of the cables at c = 0; 0 for a clamped side */
    double scale, flare, tension, rise;  /* the tension grows by 1 + rise c */
} Film;

static const char *const side_names[] = {"a", "b", "c1", "d", "e"};
static const char *const corner_names[] = {"pa", "pb", "pc", "pd", "pe"}; /* where those start */

/* Returns its length, and gives its direction. */
static double side_of(const Film *film, int s, double along[2]) {
    const double *from = film->corners[s], *to = film->corners[s + 1];
    double length = hypot(to[0] - from[0], to[1] - from[1]);
    for (int d = 0; d < 2; d++)
        along[d] = (to[d] - from[d]) / length;
    return length;
}

static Film draw_film(GRand *random) {
    Film film = {.n_corners = g_rand_int_range(random, 3, MOST_CORNERS + 1)};
    double turn = bt_uniform(random, 0, 2 * G_PI), width = bt_uniform(random, 0.8, 1);
    for (int k = 0; k < film.n_corners; k++) {
        double angle = turn + 2 * G_PI * (k + bt_maybe(random, 0.3, 0.1)) / film.n_corners;
        film.corners[k][0] = cos(angle);
        film.corners[k][1] = width * sin(angle);
    }
    memcpy(film.corners[film.n_corners], film.corners[0], sizeof *film.corners);
    for (int s = 0; s < film.n_corners; s++) {
        double radius = side_of(&film, s, (double[2]){0}) * bt_uniform(random, 2, 6);
        film.radii[s] = s == 0 || g_rand_double(random) < 0.7 ? radius : 0;
    }
    film.scale = pow(10, bt_maybe(random, 0.3, 2));
    film.flare = bt_maybe(random, 0.5, 0.5);
    film.tension = pow(10, bt_uniform(random, -2, 3));
    film.rise = bt_maybe(random, 0.3, 0.8);
    return film;
}

static char *write_film(const Film *film) {
    GString *text = g_string_new(NULL);
    g_string_printf(text,
                    "[problem]\ndimension = 3\n[parameters]\nscale = %.17g\ntension = %.17g\n"
                    "[levelset]\nphi = z/scale\nmin = -0.2\nmax = 0.2\n[material]\nlaw = soap\n"
                    "prestress = tension*(1 + %.17g*phi)\n[domain]\n",
                    film->scale, film->tension, film->rise);
    for (int s = 0; s < film->n_corners; s++) {
        double along[2];
        side_of(film, s, along);
        g_string_append_printf(text, "%s = (%.17g*x - %.17g*y)/scale < %.17g*(1 + %.17g*phi)\n",
                               side_names[s], along[1], along[0],
                               along[1] * film->corners[s][0] - along[0] * film->corners[s][1],
                               film->flare);
    }
    for (int s = 0; s < film->n_corners; s++) {
        g_string_append_printf(
            text, "[point %s]\nat = %s, %s\nclamped = true\n[boundary %s]\n", corner_names[s],
            side_names[s], side_names[(s + film->n_corners - 1) % film->n_corners], side_names[s]);
        if (film->radii[s] > 0)
            g_string_append_printf(text, "cable_force = %.17g*tension*scale\n", film->radii[s]);
        else
            g_string_append(text, "clamped = true\n");
    }
    return g_string_free(text, FALSE);
}

static BtKnownMember solve_film(const Film *film, double c) {
    BtKnownMember member = {c, .limit = NAN, .n_reactions = film->n_corners};
    double size = film->scale * (1 + film->flare * c);
    for (int s = 0; s < film->n_corners; s++)
        member.reactions[s] = (BtKnownReaction){
            corner_names[s], true,
            .place = {size * film->corners[s][0], size * film->corners[s][1], film->scale * c}};
    for (int s = 0; s < film->n_corners; s++) {
        double along[2], cable = film->radii[s] * film->tension * film->scale;
        double pull = film->tension * (1 + film->rise * c) * size * side_of(film, s, along);
        double outward[2] = {along[1], -along[0]};
        if (cable == 0)
            member.reactions[member.n_reactions++] =
                (BtKnownReaction){side_names[s], .force = {pull * outward[0], pull * outward[1]}};
        for (int end = 0; cable > 0 && end < 2; end++)
            for (int d = 0; d < 2; d++)
                member.reactions[(s + end) % film->n_corners].force[d] +=
                    pull / 2 * outward[d] +
                    (end ? 1 : -1) * sqrt(cable * cable - pull * pull / 4) * along[d];
    }
    return member;
}

void bt_draw_cables(GRand *random, BtDraw *draw) {
    Film film = draw_film(random);
    draw->text = write_film(&film);
    draw->field_uncertainty = 1e-7;
    for (int m = 0; m < N_MEMBERS; m++) {
        BtKnownMember member = solve_film(&film, 0.2 * bt_member_place(random, m));
        g_array_append_val(draw->supported, member);
    }
}
