g3 1 1 0	# problem fence
 7 8 1 0 2 	# vars, constraints, objectives, ranges, eqns
 2 1 0 0 0 0	# nonlinear constrs, objs; ccons: lin, nonlin, nd, nzlb
 0 0	# network constraints: nonlinear, linear
 7 7 7 	# nonlinear vars in constraints, objectives, both
 0 0 0 1	# linear network variables; functions; arith, flags
 0 0 0 0 0 	# discrete variables: binary, integer, nonlinear (b,c,o)
 26 7 	# nonzeros in Jacobian, obj. gradient
 9 10	# max name lengths: constraints, variables
 0 0 0 0 0	# common exprs: b,c,o,c1,o1
C0	#closed_x
o54	# sumlist
7	# (n)
o46	#cos
v0	#heading[1]
o46	#cos
v1	#heading[2]
o46	#cos
v2	#heading[3]
o46	#cos
v3	#heading[4]
o46	#cos
v4	#heading[5]
o46	#cos
v5	#heading[6]
o46	#cos
v6	#heading[7]
C1	#closed_y
o54	# sumlist
7	# (n)
o41	#sin
v0	#heading[1]
o41	#sin
v1	#heading[2]
o41	#sin
v2	#heading[3]
o41	#sin
v3	#heading[4]
o41	#sin
v4	#heading[5]
o41	#sin
v5	#heading[6]
o41	#sin
v6	#heading[7]
C2	#convex[2]
n0
C3	#convex[3]
n0
C4	#convex[4]
n0
C5	#convex[5]
n0
C6	#convex[6]
n0
C7	#convex[7]
n0
O0 1	#area
o2	#*
n0.5
o54	# sumlist
28	# (n)
o41	#sin
v0	#heading[1]
o41	#sin
v1	#heading[2]
o41	#sin
v2	#heading[3]
o41	#sin
v3	#heading[4]
o41	#sin
v4	#heading[5]
o41	#sin
v5	#heading[6]
o41	#sin
v6	#heading[7]
o41	#sin
o0	#+
v1	#heading[2]
o2	#*
n-1
v0	#heading[1]
o41	#sin
o0	#+
v2	#heading[3]
o2	#*
n-1
v0	#heading[1]
o41	#sin
o0	#+
v3	#heading[4]
o2	#*
n-1
v0	#heading[1]
o41	#sin
o0	#+
v4	#heading[5]
o2	#*
n-1
v0	#heading[1]
o41	#sin
o0	#+
v5	#heading[6]
o2	#*
n-1
v0	#heading[1]
o41	#sin
o0	#+
v6	#heading[7]
o2	#*
n-1
v0	#heading[1]
o41	#sin
o0	#+
v2	#heading[3]
o2	#*
n-1
v1	#heading[2]
o41	#sin
o0	#+
v3	#heading[4]
o2	#*
n-1
v1	#heading[2]
o41	#sin
o0	#+
v4	#heading[5]
o2	#*
n-1
v1	#heading[2]
o41	#sin
o0	#+
v5	#heading[6]
o2	#*
n-1
v1	#heading[2]
o41	#sin
o0	#+
v6	#heading[7]
o2	#*
n-1
v1	#heading[2]
o41	#sin
o0	#+
v3	#heading[4]
o2	#*
n-1
v2	#heading[3]
o41	#sin
o0	#+
v4	#heading[5]
o2	#*
n-1
v2	#heading[3]
o41	#sin
o0	#+
v5	#heading[6]
o2	#*
n-1
v2	#heading[3]
o41	#sin
o0	#+
v6	#heading[7]
o2	#*
n-1
v2	#heading[3]
o41	#sin
o0	#+
v4	#heading[5]
o2	#*
n-1
v3	#heading[4]
o41	#sin
o0	#+
v5	#heading[6]
o2	#*
n-1
v3	#heading[4]
o41	#sin
o0	#+
v6	#heading[7]
o2	#*
n-1
v3	#heading[4]
o41	#sin
o0	#+
v5	#heading[6]
o2	#*
n-1
v4	#heading[5]
o41	#sin
o0	#+
v6	#heading[7]
o2	#*
n-1
v4	#heading[5]
o41	#sin
o0	#+
v6	#heading[7]
o2	#*
n-1
v5	#heading[6]
x7	# initial guess
0 0.5	#heading[1]
1 1.0	#heading[2]
2 1.5	#heading[3]
3 2.0	#heading[4]
4 2.5	#heading[5]
5 3.0	#heading[6]
6 3.5	#heading[7]
r	#8 ranges (rhs's)
4 -1.0	#closed_x
4 0.0	#closed_y
1 0	#convex[2]
1 0	#convex[3]
1 0	#convex[4]
1 0	#convex[5]
1 0	#convex[6]
1 0	#convex[7]
b	#7 bounds (on variables)
0 0 6.283185307179586	#heading[1]
0 0 6.283185307179586	#heading[2]
0 0 6.283185307179586	#heading[3]
0 0 6.283185307179586	#heading[4]
0 0 6.283185307179586	#heading[5]
0 0 6.283185307179586	#heading[6]
0 0 6.283185307179586	#heading[7]
k6	#intermediate Jacobian column lengths
3
7
11
15
19
23
J0 7	#closed_x
0 0
1 0
2 0
3 0
4 0
5 0
6 0
J1 7	#closed_y
0 0
1 0
2 0
3 0
4 0
5 0
6 0
J2 2	#convex[2]
0 1
1 -1
J3 2	#convex[3]
1 1
2 -1
J4 2	#convex[4]
2 1
3 -1
J5 2	#convex[5]
3 1
4 -1
J6 2	#convex[6]
4 1
5 -1
J7 2	#convex[7]
5 1
6 -1
G0 7	#area
0 0
1 0
2 0
3 0
4 0
5 0
6 0
