\ Model idle-time of lotwise: precedence variables, machine 2's idle time and each order's load (ours).
\ Problem flow-shop, objective total-completion; 2 orders, 2 products, 4 operations.
\ product 1 is "J1"
\ product 2 is "J2"
\ order 1 is "O1"
\ order 2 is "O2"
Minimize
 objective: + T_1 + T_2
Subject To
 lot_pair_1_2: + Y_1_2 + Y_2_1 = 1
 sublot_pair_1_1_2: + X_1_1_2 + X_1_2_1 = 1
 sublot_pair_2_2_1: + X_2_2_1 + X_2_1_2 = 1
 work_before_1_1: - 40 Y_2_1 + B_1_1 = 0
 work_before_1_2: - 25 Y_2_1 + B_1_2 = 0
 run_in_1: - B_1_1 + B_1_2 + F_1 >= 10
 work_before_2_1: - 20 Y_1_2 + B_2_1 = 0
 work_before_2_2: - 40 Y_1_2 + B_2_2 = 0
 run_in_2: - B_2_1 + B_2_2 + F_2 >= 20
 transfer_1_1: - 10 X_1_2_1 + B_1_1 - B_1_2 - I_1_1 <= 0
 attached_setup_1_1: + 20 X_1_2_1 - B_1_1 + B_1_2 + I_1_1 >= 10
 order_end_1_1: - 20 X_1_2_1 - B_1_2 - I_1_1 + T_1 >= 20
 transfer_2_1: + 5 X_1_1_2 - B_1_1 + B_1_2 + I_2_1 >= 5
 attached_setup_2_1: + 15 X_1_1_2 - B_1_1 + B_1_2 + I_2_1 >= 15
 order_end_2_1: - 10 X_1_1_2 - B_1_2 - I_2_1 + T_2 >= 30
 transfer_2_2: - 10 X_2_1_2 - B_2_1 + B_2_2 + I_2_2 >= 10
 attached_setup_2_2: - B_2_1 + B_2_2 + I_2_2 >= 20
 order_end_2_2: - 10 X_2_1_2 - B_2_2 - I_2_2 + T_2 >= 15
 transfer_1_2: - 5 X_2_2_1 - B_2_1 + B_2_2 + I_1_2 >= 20
 attached_setup_1_2: + 5 X_2_2_1 - B_2_1 + B_2_2 + I_1_2 >= 30
 order_end_1_2: - 5 X_2_2_1 - B_2_2 - I_1_2 + T_1 >= 20
 first_idle_1_1: - I_1_1 + F_1 <= 0
 last_idle_1_1: + I_1_1 - L_1 <= 0
 first_idle_2_1: - I_2_1 + F_1 <= 0
 last_idle_2_1: + I_2_1 - L_1 <= 0
 sublot_idle_1_1_2: + 10 X_1_1_2 + I_1_1 - I_2_1 <= 10
 sublot_idle_1_2_1: + 10 X_1_2_1 - I_1_1 + I_2_1 <= 10
 lot_idle_1_2: + 60 Y_1_2 + L_1 - F_2 <= 60
 first_idle_2_2: - I_2_2 + F_2 <= 0
 last_idle_2_2: + I_2_2 - L_2 <= 0
 first_idle_1_2: - I_1_2 + F_2 <= 0
 last_idle_1_2: + I_1_2 - L_2 <= 0
 sublot_idle_2_2_1: + 20 X_2_2_1 + I_2_2 - I_1_2 <= 20
 sublot_idle_2_1_2: + 20 X_2_1_2 - I_2_2 + I_1_2 <= 20
 lot_idle_2_1: + 60 Y_2_1 - F_1 + L_2 <= 60
 one_last_lot_1: + W_1_1 + W_1_2 = 1
 last_lot_1_1_2: - Y_2_1 + W_1_1 <= 0
 last_lot_1_2_1: - Y_1_2 + W_1_2 <= 0
 one_last_lot_2: + W_2_1 + W_2_2 = 1
 last_lot_2_1_2: - Y_2_1 + W_2_1 <= 0
 last_lot_2_2_1: - Y_1_2 + W_2_2 <= 0
 order_load_1_1: + T_1 >= 60
 order_load_1_2: + 20 W_1_1 + 5 W_1_2 + T_1 >= 75
 order_load_2_1: - 15 W_2_1 + 15 W_2_2 + T_2 >= 60
 order_load_2_2: + 10 W_2_1 + 10 W_2_2 + T_2 >= 75
Bounds
 0 <= Y_1_2 <= 1
 0 <= Y_2_1 <= 1
 0 <= X_1_1_2 <= 1
 0 <= X_1_2_1 <= 1
 0 <= B_1_1 <= 125
 0 <= B_1_2 <= 125
 0 <= I_1_1 <= 60
 0 <= I_2_1 <= 60
 0 <= F_1 <= 60
 0 <= L_1 <= 60
 0 <= X_2_2_1 <= 1
 0 <= X_2_1_2 <= 1
 0 <= B_2_1 <= 125
 0 <= B_2_2 <= 125
 0 <= I_2_2 <= 60
 0 <= I_1_2 <= 60
 0 <= F_2 <= 60
 0 <= L_2 <= 60
 0 <= W_1_1 <= 1
 0 <= W_1_2 <= 1
 0 <= W_2_1 <= 1
 0 <= W_2_2 <= 1
 0 <= T_1 <= 125
 0 <= T_2 <= 125
Generals
 Y_1_2 Y_2_1 X_1_1_2 X_1_2_1 X_2_2_1 X_2_1_2
End
