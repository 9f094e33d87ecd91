// Small meshes in every format, for the fuzzer to start from.
Point(1) = {0, 0, 0};
Extrude {1, 0, 0} { Point{1}; Layers{1}; }
Extrude {0, 1, 0} { Curve{1}; Layers{1}; }
Extrude {1, 0, 0} { Curve{4}; Layers{1}; Recombine; }
Physical Curve("side") = {3};
Physical Surface("base") = {5, 9};
For dimension In {2:3}
  If (dimension == 3)
    Extrude {0, 0, 1} { Surface{5, 9}; Layers{1}; Recombine; }
    Physical Volume(9) = {1, 2};
  EndIf
  For i In {0:7}
    Mesh.Binary = i % 2;
    Mesh.MshFileVersion = (i % 4 < 2) ? 2.2 : 4.1;
    Mesh.SecondOrderIncomplete = 1;
    Mesh.SaveParametric = i > 3;
    Delete Meshes;
    Mesh 3;
    If (i > 3)
      SetOrder 2;
    EndIf
    Save Sprintf("%g-%g.msh", dimension, i);
  EndFor
EndFor
