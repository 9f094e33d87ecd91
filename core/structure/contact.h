/* Contact with rigid, frictionless obstacles. At each point of a member the pressure p and the
 * clearance s are unknowns that cannot be negative, and s is the gap to the obstacle. The
 * interior-point method keeps p s at a barrier that falls to nothing, so the contact is exact. */
#pragma once

#include "core/structure/body.h"

/* Adds the nodal forces of all obstacles on the body. */
void bt_body_add_contact_forces(const BtBody *body, BtNodal *forces);

/* Appends a BtLevelForce for each obstacle and each level of the body's nodes. */
void bt_body_list_contacts(const BtBody *body, GArray *forces);

/* A rope that should leave an obstacle just inside an element may stick to it up to the element's
 * end, at any order, and leave with a kink. Returns the greatest such angle, which is the force
 * that holds the rope down over its tension. Raises `shares` to that of each element. */
double bt_body_adhesion(const BtBody *body, double *shares);
