<?xml version="1.0" encoding="UTF-8"?>
<gresources>
  <gresource prefix="/org/bulktrace/BulkTrace/examples">
    <file>case1.btrace</file>
    <file>case2.btrace</file>
    <file>case3.btrace</file>
    <file>case4.btrace</file>
    <file>case5.btrace</file>
    <file>discrete-fibres.btrace</file>
    <file>case1-whole.btrace</file>
    <file>chains.btrace</file>
    <file>best-sag.btrace</file>
    <file>power-line.btrace</file>
    <file>pulled-ropes.btrace</file>
    <file>rings.btrace</file>
    <file>holed-plate.btrace</file>
    <file>invalid.btrace</file>
    <file>hencky.btrace</file>
    <file>domes.btrace</file>
    <file>saddle-roofs.btrace</file>
    <file>spheres.btrace</file>
    <file>balloons.btrace</file>
    <file>hoses.btrace</file>
    <file>sheared-sheets.btrace</file>
  </gresource>
</gresources>
