<?xml version="1.0" encoding="UTF-8"?>
<gresources>
  <gresource prefix="/org/bulktrace/BulkTrace">
    <file>style.css</file>
    <file alias="gtk/help-overlay.ui">teaching/shortcuts.ui</file>
  </gresource>
  <gresource prefix="/org/bulktrace/BulkTrace/ui">
    <file alias="notice.ui">widgets/notice.ui</file>
    <file alias="window.ui">window/window.ui</file>
    <file>form/fault-view.ui</file>
    <file>form/form.ui</file>
    <file>form/interval-slider.ui</file>
    <file>form/key-group.ui</file>
    <file>form/key-row.ui</file>
    <file>form/parameter-slider.ui</file>
    <file>report/report-window.ui</file>
    <file>teaching/card.ui</file>
    <file>teaching/gallery.ui</file>
    <file>teaching/lesson.ui</file>
    <file>teaching/manual.ui</file>
    <file>window/export-dialog.ui</file>
  </gresource>
</gresources>
