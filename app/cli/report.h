/* What `bulktrace solve` prints. */
#pragma once

#include "core/design/design.h"
#include "core/io/json.h"
#include "core/results/field.h"
#include "core/results/level.h"
#include "core/results/result.h"

typedef struct {
    BtResult *result;
    GArray *probes;     /* BtState */
    GArray *levels;     /* BtLevel */
    BtProfile *profile; /* NULL unless it was asked for */
    BtDesign design;
} BtCliReport;

void bt_cli_report_print_json(const BtCliReport *report);
void bt_cli_report_print_text(const BtCliReport *report);

void bt_cli_design_write_json(BtJson *json, const BtDesign *design);
void bt_cli_design_print_text(const BtDesign *design, const BtProblem *problem);

/* The name of the mesh's cells, or "mixed". */
const char *bt_cli_report_element(const BtMesh *mesh);
