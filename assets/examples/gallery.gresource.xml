<?xml version="1.0" encoding="UTF-8"?>
<gresources>
  <gresource prefix="/org/bulktrace/BulkTrace/gallery">
    <file>catalogue.ini</file>
    <file>thumbnails/case1.png</file>
    <file>thumbnails/case2.png</file>
    <file>thumbnails/case3.png</file>
    <file>thumbnails/case4.png</file>
    <file>thumbnails/case5.png</file>
    <file>thumbnails/discrete-fibres.png</file>
    <file>thumbnails/case1-whole.png</file>
    <file>thumbnails/chains.png</file>
    <file>thumbnails/best-sag.png</file>
    <file>thumbnails/power-line.png</file>
    <file>thumbnails/pulled-ropes.png</file>
    <file>thumbnails/rings.png</file>
    <file>thumbnails/holed-plate.png</file>
    <file>thumbnails/invalid.png</file>
    <file>thumbnails/hencky.png</file>
    <file>thumbnails/domes.png</file>
    <file>thumbnails/saddle-roofs.png</file>
    <file>thumbnails/spheres.png</file>
    <file>thumbnails/balloons.png</file>
    <file>thumbnails/hoses.png</file>
    <file>thumbnails/sheared-sheets.png</file>
  </gresource>
</gresources>
