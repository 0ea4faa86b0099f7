// Up to three strips of no thickness on y = 0, in the box |x| < side, |y| < 1. They are `pitch`
// apart, about x = 0. With `grounds` > 0, the plane conducts for |x| beyond that too.
SetFactory("OpenCASCADE");
DefineConstant[count = 1, width = 1, pitch = 1.5, side = 10, grounds = 0];
e = 1e-4;
Rectangle(1) = {-side, -1, 0, 2 * side, 1};
Rectangle(2) = {-side, 0, 0, 2 * side, 1};
For k In {0:count - 1}
  left[k] = (k - (count - 1) / 2) * pitch - width / 2;
  Point(100 + 2 * k) = {left[k], 0, 0};
  Point(101 + 2 * k) = {left[k] + width, 0, 0};
EndFor
ends() = {100:99 + 2 * count};
If (grounds > 0)
  Point(200) = {-grounds, 0, 0};
  Point(201) = {grounds, 0, 0};
  ends() += {200, 201};
EndIf
BooleanFragments{Surface{:}; Delete;}{Point{ends()}; Delete;}
Physical Surface("below") = Surface In BoundingBox{-side - e, -1 - e, -e, side + e, e, e};
Physical Surface("above") = Surface In BoundingBox{-side - e, -e, -e, side + e, 1 + e, e};
For k In {0:count - 1}
  Physical Curve(Sprintf("strip%g", k + 1)) =
    Curve In BoundingBox{left[k] - e, -e, -e, left[k] + width + e, e, e};
EndFor
If (grounds > 0)
  planes() = Curve In BoundingBox{-side - e, -e, -e, -grounds + e, e, e};
  planes() += Curve In BoundingBox{grounds - e, -e, -e, side + e, e, e};
  Physical Curve("grounds") = planes();
EndIf
