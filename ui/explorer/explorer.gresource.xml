<?xml version="1.0" encoding="UTF-8"?>
<gresources>
  <gresource prefix="/org/bulktrace/BulkTrace/explorer">
    <file>canvas.ui</file>
    <file>chart-column.ui</file>
    <file>display-options.ui</file>
    <file>explorer.ui</file>
    <file>goal-bar.ui</file>
    <file>level-picker.ui</file>
    <file>place-menu.ui</file>
    <file>result-bar.ui</file>
    <file>timeline.ui</file>
    <file>tour-bar.ui</file>
    <file>wall-menu.ui</file>
  </gresource>
</gresources>
