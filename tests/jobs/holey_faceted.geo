// The polygons that `gmsh -2` makes of the circles in holey.geo.
Macro Ring
  first = newp;
  For k In {0:sides - 1}
    Point(first + k) = {x + r * Cos(2 * Pi * k / sides), y + r * Sin(2 * Pi * k / sides), 0, 0.25};
  EndFor
  For k In {0:sides - 1}
    Line(first + k) = {first + k, first + (k + 1) % sides};
  EndFor
  n += 1;
  Curve Loop(n) = {first:first + sides - 1};
Return
n = 0; r = 0.7; sides = 18;
For i In {-3:3}
  For j In {-3:3}
    If (Abs(i + j) <= 3 && (i != 0 || j != 0))
      x = 2.3 * (i + j / 2); y = 2.3 * j * Sqrt(3) / 2;
      Call Ring;
      Plane Surface(n) = {n};
    EndIf
  EndFor
EndFor
x = 0; y = 0; r = 7.8; sides = 197;
Call Ring;
Plane Surface(n) = {n, 1:n - 1};
Physical Surface("air") = {1:n - 1};
Physical Surface("silica") = {n};
