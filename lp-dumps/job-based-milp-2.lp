\ Model milp-2 of lotwise: precedence variables (Yeloğlu 2020, MILP-2).
\ Problem job-based, objective total-completion; 3 orders, 4 products, 8 operations.
\ product 1 is "J1"
\ product 2 is "J2"
\ product 3 is "J3"
\ product 4 is "J4"
\ order 1 is "O1"
\ order 2 is "O2"
\ order 3 is "O3"
Minimize
 objective: + T_1 + T_2 + T_3
Subject To
 lot_pair_1_2: + Y_1_2 + Y_2_1 = 1
 lot_pair_1_3: + Y_1_3 + Y_3_1 = 1
 lot_pair_1_4: + Y_1_4 + Y_4_1 = 1
 lot_pair_2_3: + Y_2_3 + Y_3_2 = 1
 lot_pair_2_4: + Y_2_4 + Y_4_2 = 1
 lot_pair_3_4: + Y_3_4 + Y_4_3 = 1
 lot_cycle_1_2_3: + Y_1_2 + Y_2_3 + Y_3_1 <= 2
 lot_cycle_1_3_2: + Y_1_3 + Y_2_1 + Y_3_2 <= 2
 lot_cycle_1_2_4: + Y_1_2 + Y_2_4 + Y_4_1 <= 2
 lot_cycle_1_4_2: + Y_1_4 + Y_2_1 + Y_4_2 <= 2
 lot_cycle_1_3_4: + Y_1_3 + Y_3_4 + Y_4_1 <= 2
 lot_cycle_1_4_3: + Y_1_4 + Y_3_1 + Y_4_3 <= 2
 lot_cycle_2_3_4: + Y_2_3 + Y_3_4 + Y_4_2 <= 2
 lot_cycle_2_4_3: + Y_2_4 + Y_3_2 + Y_4_3 <= 2
 sublot_pair_1_2_3: + X_1_2_3 + X_1_3_2 = 1
 sublot_pair_3_1_3: + X_3_1_3 + X_3_3_1 = 1
 sublot_pair_3_1_2: + X_3_1_2 + X_3_2_1 = 1
 sublot_pair_3_3_2: + X_3_3_2 + X_3_2_3 = 1
 sublot_cycle_3_1_3_2: + X_3_1_3 + X_3_3_2 + X_3_2_1 <= 2
 sublot_cycle_3_1_2_3: + X_3_1_2 + X_3_3_1 + X_3_2_3 <= 2
 sublot_pair_4_3_1: + X_4_3_1 + X_4_1_3 = 1
 operation_end_2_1: - 50 Y_2_1 - 60 Y_3_1 - 45 Y_4_1 - 15 X_1_3_2 + C_2_1 = 15
 operation_end_3_1: - 50 Y_2_1 - 60 Y_3_1 - 45 Y_4_1 - 5 X_1_2_3 + C_3_1 = 25
 operation_end_1_2: - 30 Y_1_2 - 60 Y_3_2 - 45 Y_4_2 + C_1_2 = 50
 operation_end_1_3: - 30 Y_1_3 - 50 Y_2_3 - 45 Y_4_3 - 10 X_3_3_1 - 30 X_3_2_1 + C_1_3 = 20
 operation_end_3_3: - 30 Y_1_3 - 50 Y_2_3 - 45 Y_4_3 - 10 X_3_1_3 - 30 X_3_2_3 + C_3_3 = 20
 operation_end_2_3: - 30 Y_1_3 - 50 Y_2_3 - 45 Y_4_3 - 10 X_3_1_2 - 10 X_3_3_2 + C_2_3 = 40
 operation_end_3_4: - 30 Y_1_4 - 50 Y_2_4 - 60 Y_3_4 - 20 X_4_1_3 + C_3_4 = 25
 operation_end_1_4: - 30 Y_1_4 - 50 Y_2_4 - 60 Y_3_4 - 15 X_4_3_1 + C_1_4 = 30
 order_end_1_2: + C_1_2 - T_1 <= 0
 order_end_1_3: + C_1_3 - T_1 <= 0
 order_end_1_4: + C_1_4 - T_1 <= 0
 order_end_2_1: + C_2_1 - T_2 <= 0
 order_end_2_3: + C_2_3 - T_2 <= 0
 order_end_3_1: + C_3_1 - T_3 <= 0
 order_end_3_3: + C_3_3 - T_3 <= 0
 order_end_3_4: + C_3_4 - T_3 <= 0
Bounds
 0 <= Y_1_2 <= 1
 0 <= Y_1_3 <= 1
 0 <= Y_1_4 <= 1
 0 <= Y_2_1 <= 1
 0 <= Y_2_3 <= 1
 0 <= Y_2_4 <= 1
 0 <= Y_3_1 <= 1
 0 <= Y_3_2 <= 1
 0 <= Y_3_4 <= 1
 0 <= Y_4_1 <= 1
 0 <= Y_4_2 <= 1
 0 <= Y_4_3 <= 1
 0 <= X_1_2_3 <= 1
 0 <= X_1_3_2 <= 1
 0 <= X_3_1_3 <= 1
 0 <= X_3_1_2 <= 1
 0 <= X_3_3_1 <= 1
 0 <= X_3_3_2 <= 1
 0 <= X_3_2_1 <= 1
 0 <= X_3_2_3 <= 1
 0 <= X_4_3_1 <= 1
 0 <= X_4_1_3 <= 1
 0 <= C_1_2 <= 185
 0 <= C_1_3 <= 185
 0 <= C_1_4 <= 185
 0 <= C_2_1 <= 185
 0 <= C_2_3 <= 185
 0 <= C_3_1 <= 185
 0 <= C_3_3 <= 185
 0 <= C_3_4 <= 185
 0 <= T_1 <= 185
 0 <= T_2 <= 185
 0 <= T_3 <= 185
Generals
 Y_1_2 Y_1_3 Y_1_4 Y_2_1 Y_2_3 Y_2_4 Y_3_1 Y_3_2 Y_3_4 Y_4_1 Y_4_2 Y_4_3 X_1_2_3 X_1_3_2 X_3_1_3
   X_3_1_2 X_3_3_1 X_3_3_2 X_3_2_1 X_3_2_3 X_4_3_1 X_4_1_3
End
