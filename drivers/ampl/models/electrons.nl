g3 1 1 0	# problem electrons
 36 12 1 0 12 	# vars, constraints, objectives, ranges, eqns
 12 1 0 0 0 0	# nonlinear constrs, objs; ccons: lin, nonlin, nd, nzlb
 0 0	# network constraints: nonlinear, linear
 36 36 36 	# nonlinear vars in constraints, objectives, both
 0 0 0 1	# linear network variables; functions; arith, flags
 0 0 0 0 0 	# discrete variables: binary, integer, nonlinear (b,c,o)
 36 36 	# nonzeros in Jacobian, obj. gradient
 10 7	# max name lengths: constraints, variables
 0 0 0 0 0	# common exprs: b,c,o,c1,o1
C0	#sphere[0]
o54	# sumlist
3	# (n)
o5	#^
v0	#p[0,0]
n2
o5	#^
v1	#p[0,1]
n2
o5	#^
v2	#p[0,2]
n2
C1	#sphere[1]
o54	# sumlist
3	# (n)
o5	#^
v3	#p[1,0]
n2
o5	#^
v4	#p[1,1]
n2
o5	#^
v5	#p[1,2]
n2
C2	#sphere[2]
o54	# sumlist
3	# (n)
o5	#^
v6	#p[2,0]
n2
o5	#^
v7	#p[2,1]
n2
o5	#^
v8	#p[2,2]
n2
C3	#sphere[3]
o54	# sumlist
3	# (n)
o5	#^
v9	#p[3,0]
n2
o5	#^
v10	#p[3,1]
n2
o5	#^
v11	#p[3,2]
n2
C4	#sphere[4]
o54	# sumlist
3	# (n)
o5	#^
v12	#p[4,0]
n2
o5	#^
v13	#p[4,1]
n2
o5	#^
v14	#p[4,2]
n2
C5	#sphere[5]
o54	# sumlist
3	# (n)
o5	#^
v15	#p[5,0]
n2
o5	#^
v16	#p[5,1]
n2
o5	#^
v17	#p[5,2]
n2
C6	#sphere[6]
o54	# sumlist
3	# (n)
o5	#^
v18	#p[6,0]
n2
o5	#^
v19	#p[6,1]
n2
o5	#^
v20	#p[6,2]
n2
C7	#sphere[7]
o54	# sumlist
3	# (n)
o5	#^
v21	#p[7,0]
n2
o5	#^
v22	#p[7,1]
n2
o5	#^
v23	#p[7,2]
n2
C8	#sphere[8]
o54	# sumlist
3	# (n)
o5	#^
v24	#p[8,0]
n2
o5	#^
v25	#p[8,1]
n2
o5	#^
v26	#p[8,2]
n2
C9	#sphere[9]
o54	# sumlist
3	# (n)
o5	#^
v27	#p[9,0]
n2
o5	#^
v28	#p[9,1]
n2
o5	#^
v29	#p[9,2]
n2
C10	#sphere[10]
o54	# sumlist
3	# (n)
o5	#^
v30	#p[10,0]
n2
o5	#^
v31	#p[10,1]
n2
o5	#^
v32	#p[10,2]
n2
C11	#sphere[11]
o54	# sumlist
3	# (n)
o5	#^
v33	#p[11,0]
n2
o5	#^
v34	#p[11,1]
n2
o5	#^
v35	#p[11,2]
n2
O0 0	#energy
o54	# sumlist
66	# (n)
o3	# /
n1
o39	#sqrt
o54	# sumlist
3	# (n)
o5	#^
o0	#+
v0	#p[0,0]
o2	#*
n-1
v3	#p[1,0]
n2
o5	#^
o0	#+
v1	#p[0,1]
o2	#*
n-1
v4	#p[1,1]
n2
o5	#^
o0	#+
v2	#p[0,2]
o2	#*
n-1
v5	#p[1,2]
n2
o3	# /
n1
o39	#sqrt
o54	# sumlist
3	# (n)
o5	#^
o0	#+
v0	#p[0,0]
o2	#*
n-1
v6	#p[2,0]
n2
o5	#^
o0	#+
v1	#p[0,1]
o2	#*
n-1
v7	#p[2,1]
n2
o5	#^
o0	#+
v2	#p[0,2]
o2	#*
n-1
v8	#p[2,2]
n2
o3	# /
n1
o39	#sqrt
o54	# sumlist
3	# (n)
o5	#^
o0	#+
v0	#p[0,0]
o2	#*
n-1
v9	#p[3,0]
n2
o5	#^
o0	#+
v1	#p[0,1]
o2	#*
n-1
v10	#p[3,1]
n2
o5	#^
o0	#+
v2	#p[0,2]
o2	#*
n-1
v11	#p[3,2]
n2
o3	# /
n1
o39	#sqrt
o54	# sumlist
3	# (n)
o5	#^
o0	#+
v0	#p[0,0]
o2	#*
n-1
v12	#p[4,0]
n2
o5	#^
o0	#+
v1	#p[0,1]
o2	#*
n-1
v13	#p[4,1]
n2
o5	#^
o0	#+
v2	#p[0,2]
o2	#*
n-1
v14	#p[4,2]
n2
o3	# /
n1
o39	#sqrt
o54	# sumlist
3	# (n)
o5	#^
o0	#+
v0	#p[0,0]
o2	#*
n-1
v15	#p[5,0]
n2
o5	#^
o0	#+
v1	#p[0,1]
o2	#*
n-1
v16	#p[5,1]
n2
o5	#^
o0	#+
v2	#p[0,2]
o2	#*
n-1
v17	#p[5,2]
n2
o3	# /
n1
o39	#sqrt
o54	# sumlist
3	# (n)
o5	#^
o0	#+
v0	#p[0,0]
o2	#*
n-1
v18	#p[6,0]
n2
o5	#^
o0	#+
v1	#p[0,1]
o2	#*
n-1
v19	#p[6,1]
n2
o5	#^
o0	#+
v2	#p[0,2]
o2	#*
n-1
v20	#p[6,2]
n2
o3	# /
n1
o39	#sqrt
o54	# sumlist
3	# (n)
o5	#^
o0	#+
v0	#p[0,0]
o2	#*
n-1
v21	#p[7,0]
n2
o5	#^
o0	#+
v1	#p[0,1]
o2	#*
n-1
v22	#p[7,1]
n2
o5	#^
o0	#+
v2	#p[0,2]
o2	#*
n-1
v23	#p[7,2]
n2
o3	# /
n1
o39	#sqrt
o54	# sumlist
3	# (n)
o5	#^
o0	#+
v0	#p[0,0]
o2	#*
n-1
v24	#p[8,0]
n2
o5	#^
o0	#+
v1	#p[0,1]
o2	#*
n-1
v25	#p[8,1]
n2
o5	#^
o0	#+
v2	#p[0,2]
o2	#*
n-1
v26	#p[8,2]
n2
o3	# /
n1
o39	#sqrt
o54	# sumlist
3	# (n)
o5	#^
o0	#+
v0	#p[0,0]
o2	#*
n-1
v27	#p[9,0]
n2
o5	#^
o0	#+
v1	#p[0,1]
o2	#*
n-1
v28	#p[9,1]
n2
o5	#^
o0	#+
v2	#p[0,2]
o2	#*
n-1
v29	#p[9,2]
n2
o3	# /
n1
o39	#sqrt
o54	# sumlist
3	# (n)
o5	#^
o0	#+
v0	#p[0,0]
o2	#*
n-1
v30	#p[10,0]
n2
o5	#^
o0	#+
v1	#p[0,1]
o2	#*
n-1
v31	#p[10,1]
n2
o5	#^
o0	#+
v2	#p[0,2]
o2	#*
n-1
v32	#p[10,2]
n2
o3	# /
n1
o39	#sqrt
o54	# sumlist
3	# (n)
o5	#^
o0	#+
v0	#p[0,0]
o2	#*
n-1
v33	#p[11,0]
n2
o5	#^
o0	#+
v1	#p[0,1]
o2	#*
n-1
v34	#p[11,1]
n2
o5	#^
o0	#+
v2	#p[0,2]
o2	#*
n-1
v35	#p[11,2]
n2
o3	# /
n1
o39	#sqrt
o54	# sumlist
3	# (n)
o5	#^
o0	#+
v3	#p[1,0]
o2	#*
n-1
v6	#p[2,0]
n2
o5	#^
o0	#+
v4	#p[1,1]
o2	#*
n-1
v7	#p[2,1]
n2
o5	#^
o0	#+
v5	#p[1,2]
o2	#*
n-1
v8	#p[2,2]
n2
o3	# /
n1
o39	#sqrt
o54	# sumlist
3	# (n)
o5	#^
o0	#+
v3	#p[1,0]
o2	#*
n-1
v9	#p[3,0]
n2
o5	#^
o0	#+
v4	#p[1,1]
o2	#*
n-1
v10	#p[3,1]
n2
o5	#^
o0	#+
v5	#p[1,2]
o2	#*
n-1
v11	#p[3,2]
n2
o3	# /
n1
o39	#sqrt
o54	# sumlist
3	# (n)
o5	#^
o0	#+
v3	#p[1,0]
o2	#*
n-1
v12	#p[4,0]
n2
o5	#^
o0	#+
v4	#p[1,1]
o2	#*
n-1
v13	#p[4,1]
n2
o5	#^
o0	#+
v5	#p[1,2]
o2	#*
n-1
v14	#p[4,2]
n2
o3	# /
n1
o39	#sqrt
o54	# sumlist
3	# (n)
o5	#^
o0	#+
v3	#p[1,0]
o2	#*
n-1
v15	#p[5,0]
n2
o5	#^
o0	#+
v4	#p[1,1]
o2	#*
n-1
v16	#p[5,1]
n2
o5	#^
o0	#+
v5	#p[1,2]
o2	#*
n-1
v17	#p[5,2]
n2
o3	# /
n1
o39	#sqrt
o54	# sumlist
3	# (n)
o5	#^
o0	#+
v3	#p[1,0]
o2	#*
n-1
v18	#p[6,0]
n2
o5	#^
o0	#+
v4	#p[1,1]
o2	#*
n-1
v19	#p[6,1]
n2
o5	#^
o0	#+
v5	#p[1,2]
o2	#*
n-1
v20	#p[6,2]
n2
o3	# /
n1
o39	#sqrt
o54	# sumlist
3	# (n)
o5	#^
o0	#+
v3	#p[1,0]
o2	#*
n-1
v21	#p[7,0]
n2
o5	#^
o0	#+
v4	#p[1,1]
o2	#*
n-1
v22	#p[7,1]
n2
o5	#^
o0	#+
v5	#p[1,2]
o2	#*
n-1
v23	#p[7,2]
n2
o3	# /
n1
o39	#sqrt
o54	# sumlist
3	# (n)
o5	#^
o0	#+
v3	#p[1,0]
o2	#*
n-1
v24	#p[8,0]
n2
o5	#^
o0	#+
v4	#p[1,1]
o2	#*
n-1
v25	#p[8,1]
n2
o5	#^
o0	#+
v5	#p[1,2]
o2	#*
n-1
v26	#p[8,2]
n2
o3	# /
n1
o39	#sqrt
o54	# sumlist
3	# (n)
o5	#^
o0	#+
v3	#p[1,0]
o2	#*
n-1
v27	#p[9,0]
n2
o5	#^
o0	#+
v4	#p[1,1]
o2	#*
n-1
v28	#p[9,1]
n2
o5	#^
o0	#+
v5	#p[1,2]
o2	#*
n-1
v29	#p[9,2]
n2
o3	# /
n1
o39	#sqrt
o54	# sumlist
3	# (n)
o5	#^
o0	#+
v3	#p[1,0]
o2	#*
n-1
v30	#p[10,0]
n2
o5	#^
o0	#+
v4	#p[1,1]
o2	#*
n-1
v31	#p[10,1]
n2
o5	#^
o0	#+
v5	#p[1,2]
o2	#*
n-1
v32	#p[10,2]
n2
o3	# /
n1
o39	#sqrt
o54	# sumlist
3	# (n)
o5	#^
o0	#+
v3	#p[1,0]
o2	#*
n-1
v33	#p[11,0]
n2
o5	#^
o0	#+
v4	#p[1,1]
o2	#*
n-1
v34	#p[11,1]
n2
o5	#^
o0	#+
v5	#p[1,2]
o2	#*
n-1
v35	#p[11,2]
n2
o3	# /
n1
o39	#sqrt
o54	# sumlist
3	# (n)
o5	#^
o0	#+
v6	#p[2,0]
o2	#*
n-1
v9	#p[3,0]
n2
o5	#^
o0	#+
v7	#p[2,1]
o2	#*
n-1
v10	#p[3,1]
n2
o5	#^
o0	#+
v8	#p[2,2]
o2	#*
n-1
v11	#p[3,2]
n2
o3	# /
n1
o39	#sqrt
o54	# sumlist
3	# (n)
o5	#^
o0	#+
v6	#p[2,0]
o2	#*
n-1
v12	#p[4,0]
n2
o5	#^
o0	#+
v7	#p[2,1]
o2	#*
n-1
v13	#p[4,1]
n2
o5	#^
o0	#+
v8	#p[2,2]
o2	#*
n-1
v14	#p[4,2]
n2
o3	# /
n1
o39	#sqrt
o54	# sumlist
3	# (n)
o5	#^
o0	#+
v6	#p[2,0]
o2	#*
n-1
v15	#p[5,0]
n2
o5	#^
o0	#+
v7	#p[2,1]
o2	#*
n-1
v16	#p[5,1]
n2
o5	#^
o0	#+
v8	#p[2,2]
o2	#*
n-1
v17	#p[5,2]
n2
o3	# /
n1
o39	#sqrt
o54	# sumlist
3	# (n)
o5	#^
o0	#+
v6	#p[2,0]
o2	#*
n-1
v18	#p[6,0]
n2
o5	#^
o0	#+
v7	#p[2,1]
o2	#*
n-1
v19	#p[6,1]
n2
o5	#^
o0	#+
v8	#p[2,2]
o2	#*
n-1
v20	#p[6,2]
n2
o3	# /
n1
o39	#sqrt
o54	# sumlist
3	# (n)
o5	#^
o0	#+
v6	#p[2,0]
o2	#*
n-1
v21	#p[7,0]
n2
o5	#^
o0	#+
v7	#p[2,1]
o2	#*
n-1
v22	#p[7,1]
n2
o5	#^
o0	#+
v8	#p[2,2]
o2	#*
n-1
v23	#p[7,2]
n2
o3	# /
n1
o39	#sqrt
o54	# sumlist
3	# (n)
o5	#^
o0	#+
v6	#p[2,0]
o2	#*
n-1
v24	#p[8,0]
n2
o5	#^
o0	#+
v7	#p[2,1]
o2	#*
n-1
v25	#p[8,1]
n2
o5	#^
o0	#+
v8	#p[2,2]
o2	#*
n-1
v26	#p[8,2]
n2
o3	# /
n1
o39	#sqrt
o54	# sumlist
3	# (n)
o5	#^
o0	#+
v6	#p[2,0]
o2	#*
n-1
v27	#p[9,0]
n2
o5	#^
o0	#+
v7	#p[2,1]
o2	#*
n-1
v28	#p[9,1]
n2
o5	#^
o0	#+
v8	#p[2,2]
o2	#*
n-1
v29	#p[9,2]
n2
o3	# /
n1
o39	#sqrt
o54	# sumlist
3	# (n)
o5	#^
o0	#+
v6	#p[2,0]
o2	#*
n-1
v30	#p[10,0]
n2
o5	#^
o0	#+
v7	#p[2,1]
o2	#*
n-1
v31	#p[10,1]
n2
o5	#^
o0	#+
v8	#p[2,2]
o2	#*
n-1
v32	#p[10,2]
n2
o3	# /
n1
o39	#sqrt
o54	# sumlist
3	# (n)
o5	#^
o0	#+
v6	#p[2,0]
o2	#*
n-1
v33	#p[11,0]
n2
o5	#^
o0	#+
v7	#p[2,1]
o2	#*
n-1
v34	#p[11,1]
n2
o5	#^
o0	#+
v8	#p[2,2]
o2	#*
n-1
v35	#p[11,2]
n2
o3	# /
n1
o39	#sqrt
o54	# sumlist
3	# (n)
o5	#^
o0	#+
v9	#p[3,0]
o2	#*
n-1
v12	#p[4,0]
n2
o5	#^
o0	#+
v10	#p[3,1]
o2	#*
n-1
v13	#p[4,1]
n2
o5	#^
o0	#+
v11	#p[3,2]
o2	#*
n-1
v14	#p[4,2]
n2
o3	# /
n1
o39	#sqrt
o54	# sumlist
3	# (n)
o5	#^
o0	#+
v9	#p[3,0]
o2	#*
n-1
v15	#p[5,0]
n2
o5	#^
o0	#+
v10	#p[3,1]
o2	#*
n-1
v16	#p[5,1]
n2
o5	#^
o0	#+
v11	#p[3,2]
o2	#*
n-1
v17	#p[5,2]
n2
o3	# /
n1
o39	#sqrt
o54	# sumlist
3	# (n)
o5	#^
o0	#+
v9	#p[3,0]
o2	#*
n-1
v18	#p[6,0]
n2
o5	#^
o0	#+
v10	#p[3,1]
o2	#*
n-1
v19	#p[6,1]
n2
o5	#^
o0	#+
v11	#p[3,2]
o2	#*
n-1
v20	#p[6,2]
n2
o3	# /
n1
o39	#sqrt
o54	# sumlist
3	# (n)
o5	#^
o0	#+
v9	#p[3,0]
o2	#*
n-1
v21	#p[7,0]
n2
o5	#^
o0	#+
v10	#p[3,1]
o2	#*
n-1
v22	#p[7,1]
n2
o5	#^
o0	#+
v11	#p[3,2]
o2	#*
n-1
v23	#p[7,2]
n2
o3	# /
n1
o39	#sqrt
o54	# sumlist
3	# (n)
o5	#^
o0	#+
v9	#p[3,0]
o2	#*
n-1
v24	#p[8,0]
n2
o5	#^
o0	#+
v10	#p[3,1]
o2	#*
n-1
v25	#p[8,1]
n2
o5	#^
o0	#+
v11	#p[3,2]
o2	#*
n-1
v26	#p[8,2]
n2
o3	# /
n1
o39	#sqrt
o54	# sumlist
3	# (n)
o5	#^
o0	#+
v9	#p[3,0]
o2	#*
n-1
v27	#p[9,0]
n2
o5	#^
o0	#+
v10	#p[3,1]
o2	#*
n-1
v28	#p[9,1]
n2
o5	#^
o0	#+
v11	#p[3,2]
o2	#*
n-1
v29	#p[9,2]
n2
o3	# /
n1
o39	#sqrt
o54	# sumlist
3	# (n)
o5	#^
o0	#+
v9	#p[3,0]
o2	#*
n-1
v30	#p[10,0]
n2
o5	#^
o0	#+
v10	#p[3,1]
o2	#*
n-1
v31	#p[10,1]
n2
o5	#^
o0	#+
v11	#p[3,2]
o2	#*
n-1
v32	#p[10,2]
n2
o3	# /
n1
o39	#sqrt
o54	# sumlist
3	# (n)
o5	#^
o0	#+
v9	#p[3,0]
o2	#*
n-1
v33	#p[11,0]
n2
o5	#^
o0	#+
v10	#p[3,1]
o2	#*
n-1
v34	#p[11,1]
n2
o5	#^
o0	#+
v11	#p[3,2]
o2	#*
n-1
v35	#p[11,2]
n2
o3	# /
n1
o39	#sqrt
o54	# sumlist
3	# (n)
o5	#^
o0	#+
v12	#p[4,0]
o2	#*
n-1
v15	#p[5,0]
n2
o5	#^
o0	#+
v13	#p[4,1]
o2	#*
n-1
v16	#p[5,1]
n2
o5	#^
o0	#+
v14	#p[4,2]
o2	#*
n-1
v17	#p[5,2]
n2
o3	# /
n1
o39	#sqrt
o54	# sumlist
3	# (n)
o5	#^
o0	#+
v12	#p[4,0]
o2	#*
n-1
v18	#p[6,0]
n2
o5	#^
o0	#+
v13	#p[4,1]
o2	#*
n-1
v19	#p[6,1]
n2
o5	#^
o0	#+
v14	#p[4,2]
o2	#*
n-1
v20	#p[6,2]
n2
o3	# /
n1
o39	#sqrt
o54	# sumlist
3	# (n)
o5	#^
o0	#+
v12	#p[4,0]
o2	#*
n-1
v21	#p[7,0]
n2
o5	#^
o0	#+
v13	#p[4,1]
o2	#*
n-1
v22	#p[7,1]
n2
o5	#^
o0	#+
v14	#p[4,2]
o2	#*
n-1
v23	#p[7,2]
n2
o3	# /
n1
o39	#sqrt
o54	# sumlist
3	# (n)
o5	#^
o0	#+
v12	#p[4,0]
o2	#*
n-1
v24	#p[8,0]
n2
o5	#^
o0	#+
v13	#p[4,1]
o2	#*
n-1
v25	#p[8,1]
n2
o5	#^
o0	#+
v14	#p[4,2]
o2	#*
n-1
v26	#p[8,2]
n2
o3	# /
n1
o39	#sqrt
o54	# sumlist
3	# (n)
o5	#^
o0	#+
v12	#p[4,0]
o2	#*
n-1
v27	#p[9,0]
n2
o5	#^
o0	#+
v13	#p[4,1]
o2	#*
n-1
v28	#p[9,1]
n2
o5	#^
o0	#+
v14	#p[4,2]
o2	#*
n-1
v29	#p[9,2]
n2
o3	# /
n1
o39	#sqrt
o54	# sumlist
3	# (n)
o5	#^
o0	#+
v12	#p[4,0]
o2	#*
n-1
v30	#p[10,0]
n2
o5	#^
o0	#+
v13	#p[4,1]
o2	#*
n-1
v31	#p[10,1]
n2
o5	#^
o0	#+
v14	#p[4,2]
o2	#*
n-1
v32	#p[10,2]
n2
o3	# /
n1
o39	#sqrt
o54	# sumlist
3	# (n)
o5	#^
o0	#+
v12	#p[4,0]
o2	#*
n-1
v33	#p[11,0]
n2
o5	#^
o0	#+
v13	#p[4,1]
o2	#*
n-1
v34	#p[11,1]
n2
o5	#^
o0	#+
v14	#p[4,2]
o2	#*
n-1
v35	#p[11,2]
n2
o3	# /
n1
o39	#sqrt
o54	# sumlist
3	# (n)
o5	#^
o0	#+
v15	#p[5,0]
o2	#*
n-1
v18	#p[6,0]
n2
o5	#^
o0	#+
v16	#p[5,1]
o2	#*
n-1
v19	#p[6,1]
n2
o5	#^
o0	#+
v17	#p[5,2]
o2	#*
n-1
v20	#p[6,2]
n2
o3	# /
n1
o39	#sqrt
o54	# sumlist
3	# (n)
o5	#^
o0	#+
v15	#p[5,0]
o2	#*
n-1
v21	#p[7,0]
n2
o5	#^
o0	#+
v16	#p[5,1]
o2	#*
n-1
v22	#p[7,1]
n2
o5	#^
o0	#+
v17	#p[5,2]
o2	#*
n-1
v23	#p[7,2]
n2
o3	# /
n1
o39	#sqrt
o54	# sumlist
3	# (n)
o5	#^
o0	#+
v15	#p[5,0]
o2	#*
n-1
v24	#p[8,0]
n2
o5	#^
o0	#+
v16	#p[5,1]
o2	#*
n-1
v25	#p[8,1]
n2
o5	#^
o0	#+
v17	#p[5,2]
o2	#*
n-1
v26	#p[8,2]
n2
o3	# /
n1
o39	#sqrt
o54	# sumlist
3	# (n)
o5	#^
o0	#+
v15	#p[5,0]
o2	#*
n-1
v27	#p[9,0]
n2
o5	#^
o0	#+
v16	#p[5,1]
o2	#*
n-1
v28	#p[9,1]
n2
o5	#^
o0	#+
v17	#p[5,2]
o2	#*
n-1
v29	#p[9,2]
n2
o3	# /
n1
o39	#sqrt
o54	# sumlist
3	# (n)
o5	#^
o0	#+
v15	#p[5,0]
o2	#*
n-1
v30	#p[10,0]
n2
o5	#^
o0	#+
v16	#p[5,1]
o2	#*
n-1
v31	#p[10,1]
n2
o5	#^
o0	#+
v17	#p[5,2]
o2	#*
n-1
v32	#p[10,2]
n2
o3	# /
n1
o39	#sqrt
o54	# sumlist
3	# (n)
o5	#^
o0	#+
v15	#p[5,0]
o2	#*
n-1
v33	#p[11,0]
n2
o5	#^
o0	#+
v16	#p[5,1]
o2	#*
n-1
v34	#p[11,1]
n2
o5	#^
o0	#+
v17	#p[5,2]
o2	#*
n-1
v35	#p[11,2]
n2
o3	# /
n1
o39	#sqrt
o54	# sumlist
3	# (n)
o5	#^
o0	#+
v18	#p[6,0]
o2	#*
n-1
v21	#p[7,0]
n2
o5	#^
o0	#+
v19	#p[6,1]
o2	#*
n-1
v22	#p[7,1]
n2
o5	#^
o0	#+
v20	#p[6,2]
o2	#*
n-1
v23	#p[7,2]
n2
o3	# /
n1
o39	#sqrt
o54	# sumlist
3	# (n)
o5	#^
o0	#+
v18	#p[6,0]
o2	#*
n-1
v24	#p[8,0]
n2
o5	#^
o0	#+
v19	#p[6,1]
o2	#*
n-1
v25	#p[8,1]
n2
o5	#^
o0	#+
v20	#p[6,2]
o2	#*
n-1
v26	#p[8,2]
n2
o3	# /
n1
o39	#sqrt
o54	# sumlist
3	# (n)
o5	#^
o0	#+
v18	#p[6,0]
o2	#*
n-1
v27	#p[9,0]
n2
o5	#^
o0	#+
v19	#p[6,1]
o2	#*
n-1
v28	#p[9,1]
n2
o5	#^
o0	#+
v20	#p[6,2]
o2	#*
n-1
v29	#p[9,2]
n2
o3	# /
n1
o39	#sqrt
o54	# sumlist
3	# (n)
o5	#^
o0	#+
v18	#p[6,0]
o2	#*
n-1
v30	#p[10,0]
n2
o5	#^
o0	#+
v19	#p[6,1]
o2	#*
n-1
v31	#p[10,1]
n2
o5	#^
o0	#+
v20	#p[6,2]
o2	#*
n-1
v32	#p[10,2]
n2
o3	# /
n1
o39	#sqrt
o54	# sumlist
3	# (n)
o5	#^
o0	#+
v18	#p[6,0]
o2	#*
n-1
v33	#p[11,0]
n2
o5	#^
o0	#+
v19	#p[6,1]
o2	#*
n-1
v34	#p[11,1]
n2
o5	#^
o0	#+
v20	#p[6,2]
o2	#*
n-1
v35	#p[11,2]
n2
o3	# /
n1
o39	#sqrt
o54	# sumlist
3	# (n)
o5	#^
o0	#+
v21	#p[7,0]
o2	#*
n-1
v24	#p[8,0]
n2
o5	#^
o0	#+
v22	#p[7,1]
o2	#*
n-1
v25	#p[8,1]
n2
o5	#^
o0	#+
v23	#p[7,2]
o2	#*
n-1
v26	#p[8,2]
n2
o3	# /
n1
o39	#sqrt
o54	# sumlist
3	# (n)
o5	#^
o0	#+
v21	#p[7,0]
o2	#*
n-1
v27	#p[9,0]
n2
o5	#^
o0	#+
v22	#p[7,1]
o2	#*
n-1
v28	#p[9,1]
n2
o5	#^
o0	#+
v23	#p[7,2]
o2	#*
n-1
v29	#p[9,2]
n2
o3	# /
n1
o39	#sqrt
o54	# sumlist
3	# (n)
o5	#^
o0	#+
v21	#p[7,0]
o2	#*
n-1
v30	#p[10,0]
n2
o5	#^
o0	#+
v22	#p[7,1]
o2	#*
n-1
v31	#p[10,1]
n2
o5	#^
o0	#+
v23	#p[7,2]
o2	#*
n-1
v32	#p[10,2]
n2
o3	# /
n1
o39	#sqrt
o54	# sumlist
3	# (n)
o5	#^
o0	#+
v21	#p[7,0]
o2	#*
n-1
v33	#p[11,0]
n2
o5	#^
o0	#+
v22	#p[7,1]
o2	#*
n-1
v34	#p[11,1]
n2
o5	#^
o0	#+
v23	#p[7,2]
o2	#*
n-1
v35	#p[11,2]
n2
o3	# /
n1
o39	#sqrt
o54	# sumlist
3	# (n)
o5	#^
o0	#+
v24	#p[8,0]
o2	#*
n-1
v27	#p[9,0]
n2
o5	#^
o0	#+
v25	#p[8,1]
o2	#*
n-1
v28	#p[9,1]
n2
o5	#^
o0	#+
v26	#p[8,2]
o2	#*
n-1
v29	#p[9,2]
n2
o3	# /
n1
o39	#sqrt
o54	# sumlist
3	# (n)
o5	#^
o0	#+
v24	#p[8,0]
o2	#*
n-1
v30	#p[10,0]
n2
o5	#^
o0	#+
v25	#p[8,1]
o2	#*
n-1
v31	#p[10,1]
n2
o5	#^
o0	#+
v26	#p[8,2]
o2	#*
n-1
v32	#p[10,2]
n2
o3	# /
n1
o39	#sqrt
o54	# sumlist
3	# (n)
o5	#^
o0	#+
v24	#p[8,0]
o2	#*
n-1
v33	#p[11,0]
n2
o5	#^
o0	#+
v25	#p[8,1]
o2	#*
n-1
v34	#p[11,1]
n2
o5	#^
o0	#+
v26	#p[8,2]
o2	#*
n-1
v35	#p[11,2]
n2
o3	# /
n1
o39	#sqrt
o54	# sumlist
3	# (n)
o5	#^
o0	#+
v27	#p[9,0]
o2	#*
n-1
v30	#p[10,0]
n2
o5	#^
o0	#+
v28	#p[9,1]
o2	#*
n-1
v31	#p[10,1]
n2
o5	#^
o0	#+
v29	#p[9,2]
o2	#*
n-1
v32	#p[10,2]
n2
o3	# /
n1
o39	#sqrt
o54	# sumlist
3	# (n)
o5	#^
o0	#+
v27	#p[9,0]
o2	#*
n-1
v33	#p[11,0]
n2
o5	#^
o0	#+
v28	#p[9,1]
o2	#*
n-1
v34	#p[11,1]
n2
o5	#^
o0	#+
v29	#p[9,2]
o2	#*
n-1
v35	#p[11,2]
n2
o3	# /
n1
o39	#sqrt
o54	# sumlist
3	# (n)
o5	#^
o0	#+
v30	#p[10,0]
o2	#*
n-1
v33	#p[11,0]
n2
o5	#^
o0	#+
v31	#p[10,1]
o2	#*
n-1
v34	#p[11,1]
n2
o5	#^
o0	#+
v32	#p[10,2]
o2	#*
n-1
v35	#p[11,2]
n2
x36	# initial guess
0 1.0	#p[0,0]
1 0.0	#p[0,1]
2 -1.0	#p[0,2]
3 0.5403023058681398	#p[1,0]
4 0.8414709848078965	#p[1,1]
5 -0.8333333333333334	#p[1,2]
6 -0.4161468365471424	#p[2,0]
7 0.9092974268256817	#p[2,1]
8 -0.6666666666666667	#p[2,2]
9 -0.9899924966004454	#p[3,0]
10 0.1411200080598672	#p[3,1]
11 -0.5	#p[3,2]
12 -0.6536436208636119	#p[4,0]
13 -0.7568024953079282	#p[4,1]
14 -0.33333333333333337	#p[4,2]
15 0.28366218546322625	#p[5,0]
16 -0.9589242746631385	#p[5,1]
17 -0.16666666666666663	#p[5,2]
18 0.960170286650366	#p[6,0]
19 -0.27941549819892586	#p[6,1]
20 0.0	#p[6,2]
21 0.7539022543433046	#p[7,0]
22 0.6569865987187891	#p[7,1]
23 0.16666666666666674	#p[7,2]
24 -0.14550003380861354	#p[8,0]
25 0.9893582466233818	#p[8,1]
26 0.33333333333333326	#p[8,2]
27 -0.9111302618846769	#p[9,0]
28 0.4121184852417566	#p[9,1]
29 0.5	#p[9,2]
30 -0.8390715290764524	#p[10,0]
31 -0.5440211108893698	#p[10,1]
32 0.6666666666666667	#p[10,2]
33 0.004425697988050785	#p[11,0]
34 -0.9999902065507035	#p[11,1]
35 0.8333333333333333	#p[11,2]
r	#12 ranges (rhs's)
4 1	#sphere[0]
4 1	#sphere[1]
4 1	#sphere[2]
4 1	#sphere[3]
4 1	#sphere[4]
4 1	#sphere[5]
4 1	#sphere[6]
4 1	#sphere[7]
4 1	#sphere[8]
4 1	#sphere[9]
4 1	#sphere[10]
4 1	#sphere[11]
b	#36 bounds (on variables)
3	#p[0,0]
3	#p[0,1]
3	#p[0,2]
3	#p[1,0]
3	#p[1,1]
3	#p[1,2]
3	#p[2,0]
3	#p[2,1]
3	#p[2,2]
3	#p[3,0]
3	#p[3,1]
3	#p[3,2]
3	#p[4,0]
3	#p[4,1]
3	#p[4,2]
3	#p[5,0]
3	#p[5,1]
3	#p[5,2]
3	#p[6,0]
3	#p[6,1]
3	#p[6,2]
3	#p[7,0]
3	#p[7,1]
3	#p[7,2]
3	#p[8,0]
3	#p[8,1]
3	#p[8,2]
3	#p[9,0]
3	#p[9,1]
3	#p[9,2]
3	#p[10,0]
3	#p[10,1]
3	#p[10,2]
3	#p[11,0]
3	#p[11,1]
3	#p[11,2]
k35	#intermediate Jacobian column lengths
1
2
3
4
5
6
7
8
9
10
11
12
13
14
15
16
17
18
19
20
21
22
23
24
25
26
27
28
29
30
31
32
33
34
35
J0 3	#sphere[0]
0 0
1 0
2 0
J1 3	#sphere[1]
3 0
4 0
5 0
J2 3	#sphere[2]
6 0
7 0
8 0
J3 3	#sphere[3]
9 0
10 0
11 0
J4 3	#sphere[4]
12 0
13 0
14 0
J5 3	#sphere[5]
15 0
16 0
17 0
J6 3	#sphere[6]
18 0
19 0
20 0
J7 3	#sphere[7]
21 0
22 0
23 0
J8 3	#sphere[8]
24 0
25 0
26 0
J9 3	#sphere[9]
27 0
28 0
29 0
J10 3	#sphere[10]
30 0
31 0
32 0
J11 3	#sphere[11]
33 0
34 0
35 0
G0 36	#energy
0 0
1 0
2 0
3 0
4 0
5 0
6 0
7 0
8 0
9 0
10 0
11 0
12 0
13 0
14 0
15 0
16 0
17 0
18 0
19 0
20 0
21 0
22 0
23 0
24 0
25 0
26 0
27 0
28 0
29 0
30 0
31 0
32 0
33 0
34 0
35 0
