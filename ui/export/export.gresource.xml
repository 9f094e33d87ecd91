<?xml version="1.0" encoding="UTF-8"?>
<gresources>
  <gresource prefix="/org/bulktrace/BulkTrace/export">
    <file>web-page.html</file>
  </gresource>
</gresources>
