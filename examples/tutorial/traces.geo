// One or more copper traces side by side on a circuit board, in a metal box, in mm.
SetFactory("OpenCASCADE");
DefineConstant[count = 1, width = 1.1, gap = 0.2, copper = 0.035, height = 0.508, box = 20];
e = 1e-3 * copper;

Rectangle(1) = {-box / 2, 0, 0, box, height};
Rectangle(2) = {-box / 2, height, 0, box, box / 2 - height};
For k In {1:count}
  left[k] = (k - (count + 1) / 2) * (width + gap) - width / 2;
  Rectangle(2 + k) = {left[k], height, 0, width, copper};
EndFor
BooleanFragments{Surface{:}; Delete;}{}

air() = Surface In BoundingBox{-box, height - e, -e, box, box, e};
For k In {1:count}
  trace() = Surface In BoundingBox{left[k] - e, height - e, -e,
                                   left[k] + width + e, height + copper + e, e};
  Physical Surface(Sprintf("trace%g", k)) = trace();
  air() -= trace();
EndFor
Physical Surface("substrate") = Surface In BoundingBox{-box, -e, -e, box, height + e, e};
Physical Surface("air") = air();
Physical Curve("ground") = Curve In BoundingBox{-box, -e, -e, box, e, e};
