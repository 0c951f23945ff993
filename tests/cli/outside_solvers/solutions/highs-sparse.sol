Model status
Optimal

# Primal solution values
Feasible
Objective 370
Objective_bound 370
MIP_rel_gap 0
# Columns -22 sparse
T_1 185 0
T_2 70 1
T_3 115 2
Y_1_2 1 3
Y_1_3 1 5
Y_1_4 1 7
Y_3_2 1 10
Y_4_2 1 12
Y_3_4 1 13
X_1_2_3 1 15
X_3_1_3 1 17
X_3_2_1 1 20
X_3_2_3 1 22
X_4_3_1 1 23
C_2_1 15 25
C_3_1 30 26
C_1_2 185 27
C_1_3 80 28
C_3_3 90 29
C_2_3 70 30
C_3_4 115 31
C_1_4 135 32
