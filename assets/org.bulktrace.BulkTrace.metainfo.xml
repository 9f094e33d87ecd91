<?xml version="1.0" encoding="UTF-8"?>
<component type="desktop-application">
  <id>org.bulktrace.BulkTrace</id>
  <name>BulkTrace</name>
  <summary>Watch a whole family of ropes or membranes deform</summary>
  <metadata_license>CC0-1.0</metadata_license>
  <project_license>GPL-3.0-or-later</project_license>
  <description>
    <p>
      Type a domain, a level-set function and an interval. BulkTrace treats every level set as a
      rope or a membrane and solves for all of them at once, with the Bulk Trace finite element
      method. It makes its own curved mesh and says how accurate the answer is.
    </p>
    <p>Results can be explored in the window, or exported as pictures, tables and VTK files.</p>
  </description>
  <launchable type="desktop-id">org.bulktrace.BulkTrace.desktop</launchable>
  <provides>
    <binary>bulktrace</binary>
    <mediatype>application/x-bulktrace</mediatype>
  </provides>
  <content_rating type="oars-1.1"/>
</component>
