/* Makes the scenes of solutions. It remembers what depends on the mesh alone, so further load steps
 * and other fields cost less. One thread uses a builder at a time. */
#pragma once

#include "core/scene/scene.h"

typedef struct BtSceneBuilder BtSceneBuilder;

BtSceneBuilder *bt_scene_builder_new(void);
void bt_scene_builder_free(BtSceneBuilder *builder);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(BtSceneBuilder, bt_scene_builder_free)

/* The options of the scene that it gives are settled. With those, another load step gets the same
 * magnification, cut and length of arrows. */
BtScene *bt_scene_builder_build(BtSceneBuilder *builder, BtSolution *solution,
                                const BtSceneOptions *options);

/* What `make` gives for a geometry, which is slow and so is remembered. Borrowed, or NULL. */
BtMesh *bt_scene_builder_mesh(BtSceneBuilder *builder, BtGeometry *geometry,
                              BtMesh *make(BtGeometry *));

bool bt_scene_options_equal(const BtSceneOptions *a, const BtSceneOptions *b);
