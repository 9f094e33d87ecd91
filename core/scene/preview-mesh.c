#include "core/scene/preview-mesh.h"

#include "core/scene/builder.h"
#include "core/scene/conditions.h"
#include "core/scene/preview-notes.h"
#include "core/scene/skin.h"
#include "core/scene/supports.h"

static void add_group(BtForces *forces, const BtGeometry *geometry, int boundary) {
    BtScene *scene = forces->scene;
    const BtMesh *mesh = geometry->file_mesh;
    const char *name = geometry->boundary_names[boundary];
    g_autoptr(GArray) sides = g_array_new(false, false, sizeof(BtFacet));
    for (int i = 0; i < mesh->n_facets; i++)
        if (mesh->facets[i].boundary == boundary)
            g_array_append_val(sides, mesh->facets[i]);
    g_autoptr(BtPatch) patch = bt_skin_sample_sides(mesh, sides, 2 * mesh->order - 1);

    g_auto(BtPrimitives) alone = bt_primitives_make();
    bt_scene_append_at_rest(scene, &alone, mesh, patch);
    const BtCondition *condition = bt_scene_find_condition(scene->problem, name);
    if (boundary >= BT_BOUNDARY_FIRST_WALL || condition)
        bt_preview_note_boundary(forces, name, &alone);
    if (boundary >= BT_BOUNDARY_FIRST_WALL && bt_condition_is_support(condition))
        bt_scene_add_support(scene, condition, &alone);
}

BtScene *bt_preview_of_mesh(BtProblem *problem, const BtGeometry *geometry,
                            const BtSceneOptions *options) {
    BtMesh *mesh = geometry->file_mesh;
    g_autoptr(BtSolution) rest = bt_solution_new(problem, mesh, g_new0(BtVector, mesh->n_nodes), 0);
    g_autoptr(BtSceneBuilder) builder = bt_scene_builder_new();
    BtScene *scene = bt_scene_builder_build(builder, rest, options);
    g_clear_pointer(&scene->solution, bt_solution_unref);
    return scene;
}

void bt_preview_add_groups(BtForces *forces, const BtGeometry *geometry) {
    for (int boundary = 0; boundary < geometry->n_boundaries; boundary++)
        add_group(forces, geometry, boundary);
}
