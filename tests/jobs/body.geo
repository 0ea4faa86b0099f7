// A unit disk, or a regular polygon in it, off the middle of a window that is round or rectangular.
SetFactory("OpenCASCADE");
DefineConstant[sides = 0, round = 1, window = 2, offset = 0, turn = 0];
If (sides == 0)
  Disk(1) = {0, 0, 0, 1};
Else
  For j In {1:sides}
    Point(j) = {Cos(2 * Pi * j / sides), Sin(2 * Pi * j / sides), 0};
  EndFor
  For j In {1:sides}
    Line(j) = {j, j % sides + 1};
  EndFor
  Curve Loop(1) = {1:sides};
  Plane Surface(1) = {1};
EndIf
If (round)
  Disk(2) = {offset, 0, 0, window + offset};
Else
  Rectangle(2) = {-window, -window, 0, 2 * window + offset, 2 * window};
EndIf
Rotate{{0, 0, 1}, {0, 0, 0}, turn}{Surface{2};}
BooleanFragments{Surface{1, 2}; Delete;}{}
Physical Surface("core") = {1};
Physical Surface("cladding") = {2};
