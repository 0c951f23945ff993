Model status
Optimal

# Primal solution values
Feasible
Objective 370
Objective_bound 370
MIP_rel_gap 0
# Columns 33
T_1 185
T_2 70
T_3 115
Y_1_2 1
Y_2_1 0
Y_1_3 1
Y_3_1 0
Y_1_4 1
Y_4_1 0
Y_2_3 0
Y_3_2 1
Y_2_4 0
Y_4_2 1
Y_3_4 1
Y_4_3 0
X_1_2_3 1
X_1_3_2 0
X_3_1_3 1
X_3_3_1 0
X_3_1_2 0
X_3_2_1 1
X_3_3_2 0
X_3_2_3 1
X_4_3_1 1
X_4_1_3 0
C_2_1 15
C_3_1 30
C_1_2 185
C_1_3 80
C_3_3 90
C_2_3 70
C_3_4 115
C_1_4 135
# Rows 37
lot_pair_1_2 1
lot_pair_1_3 1
lot_pair_1_4 1
lot_pair_2_3 1
lot_pair_2_4 1
lot_pair_3_4 1
lot_cycle_1_2_3 1
lot_cycle_1_3_2 2
lot_cycle_1_2_4 1
lot_cycle_1_4_2 2
lot_cycle_1_3_4 2
lot_cycle_1_4_3 1
lot_cycle_2_3_4 2
lot_cycle_2_4_3 1
sublot_pair_1_2_3 1
sublot_pair_3_1_3 1
sublot_pair_3_1_2 1
sublot_pair_3_3_2 1
sublot_cycle_3_1_3_2 2
sublot_cycle_3_1_2_3 1
sublot_pair_4_3_1 1
operation_end_2_1 15
operation_end_3_1 25
operation_end_1_2 50
operation_end_1_3 20
operation_end_3_3 20
operation_end_2_3 40
operation_end_3_4 25
operation_end_1_4 30
order_end_1_2 0
order_end_1_3 -105
order_end_1_4 -50
order_end_2_1 -55
order_end_2_3 0
order_end_3_1 -85
order_end_3_3 -25
order_end_3_4 0

# Dual solution values
None

# Basis
HiGHS_basis_file v2
None
