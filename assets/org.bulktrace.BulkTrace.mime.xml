<?xml version="1.0" encoding="UTF-8"?>
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="application/x-bulktrace">
    <comment>BulkTrace problem</comment>
    <sub-class-of type="text/plain"/>
    <icon name="org.bulktrace.BulkTrace"/>
    <glob pattern="*.btrace"/>
  </mime-type>
</mime-info>
