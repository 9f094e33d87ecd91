<?xml version="1.0" encoding="UTF-8"?>
<gresources>
  <gresource prefix="/org/bulktrace/BulkTrace/gallery">
    <file>catalogue.ini</file>
  </gresource>
</gresources>
