// The meshes beside this file: gmsh -2 plate.geo -format msh22|msh41 [-bin] [-part 2 -save_parametric]
Point(1) = {0, 0, 0, 2}; Point(2) = {1, 0, 0, 2}; Point(3) = {2, 0, 0, 2};
Point(4) = {1, 1, 0, 2}; Point(5) = {0, 1, 0, 2};
Line(1) = {1, 2}; Line(2) = {2, 3}; Line(3) = {3, 4}; Line(4) = {4, 5}; Line(5) = {5, 1}; Line(6) = {2, 4};
Curve Loop(1) = {1, 6, 4, 5}; Plane Surface(1) = {1};
Curve Loop(2) = {2, 3, -6}; Plane Surface(2) = {2};
Physical Curve("floor", 1) = {1, 2};
Physical Curve(2) = {2, 3};
Physical Curve("seam", 3) = {6};
Physical Surface("core", 4) = {1};
Physical Surface("shell", 5) = {2};
