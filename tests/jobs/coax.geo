// A coaxial line in mm, with a shield of this thickness. Without `solid` only the gap is meshed.
SetFactory("OpenCASCADE");
DefineConstant[a = 0.5, b = 1.75, shield = 0.25, solid = 0];
e = 1e-4 * a;
Disk(1) = {0, 0, 0, a};
Disk(2) = {0, 0, 0, b};
If (solid)
  Disk(3) = {0, 0, 0, b + shield};
EndIf
BooleanFragments{Surface{:}; Delete;}{}
wire() = Surface In BoundingBox{-a - e, -a - e, -e, a + e, a + e, e};
gap() = Surface In BoundingBox{-b - e, -b - e, -e, b + e, b + e, e};
tube() = Surface{:};
tube() -= gap();
gap() -= wire();
Physical Surface("gap") = gap();
If (solid)
  Physical Surface("wire") = wire();
  Physical Surface("tube") = tube();
Else
  rims() = Abs(Boundary{Surface{gap()};});
  core() = Abs(Boundary{Surface{wire()};});
  rims() -= core();
  Physical Curve("centre") = core();
  Physical Curve("shield") = rims();
  Delete{Surface{wire()};}
EndIf
