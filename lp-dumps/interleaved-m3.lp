\ Model m3 of lotwise: immediate successors, timed by big-M rows (Zakharova and Zakharov 2024, M3).
\ Problem interleaved, objective total-completion; 2 orders, 2 products, 4 operations.
\ product 1 is "white"
\ product 2 is "black"
\ order 1 is "O1"
\ order 2 is "O2"
Minimize
 objective: + T_1 + T_2
Subject To
 one_first: + first_1_1 + first_1_2 + first_2_1 + first_2_2 = 1
 one_last: + last_1_1 + last_1_2 + last_2_1 + last_2_2 = 1
 successor_1_1: + last_1_1 + x_1_1_1_2 + x_1_1_2_1 + x_1_1_2_2 = 1
 successor_1_2: + last_1_2 + x_1_2_1_1 + x_1_2_2_1 + x_1_2_2_2 = 1
 successor_2_1: + last_2_1 + x_2_1_1_1 + x_2_1_1_2 + x_2_1_2_2 = 1
 successor_2_2: + last_2_2 + x_2_2_1_1 + x_2_2_1_2 + x_2_2_2_1 = 1
 predecessor_1_1: + first_1_1 + x_1_2_1_1 + x_2_1_1_1 + x_2_2_1_1 = 1
 predecessor_1_2: + first_1_2 + x_1_1_1_2 + x_2_1_1_2 + x_2_2_1_2 = 1
 predecessor_2_1: + first_2_1 + x_1_1_2_1 + x_1_2_2_1 + x_2_2_2_1 = 1
 predecessor_2_2: + first_2_2 + x_1_1_2_2 + x_1_2_2_2 + x_2_1_2_2 = 1
 first_end_1_1: - 2 first_1_1 + t_1_1 >= 3
 first_end_1_2: - 4 first_1_2 + t_1_2 >= 2
 first_end_2_1: - 2 first_2_1 + t_2_1 >= 12
 first_end_2_2: - 4 first_2_2 + t_2_2 >= 4
 operation_end_1_1_1_2: + 40 x_1_1_1_2 + t_1_1 - t_1_2 <= 37
 operation_end_1_1_2_1: + 39 x_1_1_2_1 + t_1_1 - t_2_1 <= 27
 operation_end_1_1_2_2: + 40 x_1_1_2_2 + t_1_1 - t_2_2 <= 35
 operation_end_1_2_1_1: + 44 x_1_2_1_1 - t_1_1 + t_1_2 <= 36
 operation_end_1_2_2_1: + 44 x_1_2_2_1 + t_1_2 - t_2_1 <= 27
 operation_end_1_2_2_2: + 39 x_1_2_2_2 + t_1_2 - t_2_2 <= 35
 operation_end_2_1_1_1: + 39 x_2_1_1_1 - t_1_1 + t_2_1 <= 36
 operation_end_2_1_1_2: + 40 x_2_1_1_2 - t_1_2 + t_2_1 <= 37
 operation_end_2_1_2_2: + 40 x_2_1_2_2 + t_2_1 - t_2_2 <= 35
 operation_end_2_2_1_1: + 44 x_2_2_1_1 - t_1_1 + t_2_2 <= 36
 operation_end_2_2_1_2: + 39 x_2_2_1_2 - t_1_2 + t_2_2 <= 37
 operation_end_2_2_2_1: + 44 x_2_2_2_1 - t_2_1 + t_2_2 <= 27
 order_end_1_1: + t_1_1 - T_1 <= 0
 order_end_1_2: + t_1_2 - T_1 <= 0
 order_end_2_1: + t_2_1 - T_2 <= 0
 order_end_2_2: + t_2_2 - T_2 <= 0
Bounds
 0 <= first_1_1 <= 1
 0 <= first_1_2 <= 1
 0 <= first_2_1 <= 1
 0 <= first_2_2 <= 1
 0 <= last_1_1 <= 1
 0 <= last_1_2 <= 1
 0 <= last_2_1 <= 1
 0 <= last_2_2 <= 1
 0 <= x_1_1_1_2 <= 1
 0 <= x_1_1_2_1 <= 1
 0 <= x_1_1_2_2 <= 1
 0 <= x_1_2_1_1 <= 1
 0 <= x_1_2_2_1 <= 1
 0 <= x_1_2_2_2 <= 1
 0 <= x_2_1_1_1 <= 1
 0 <= x_2_1_1_2 <= 1
 0 <= x_2_1_2_2 <= 1
 0 <= x_2_2_1_1 <= 1
 0 <= x_2_2_1_2 <= 1
 0 <= x_2_2_2_1 <= 1
 3 <= t_1_1 <= 39
 2 <= t_1_2 <= 39
 12 <= t_2_1 <= 39
 4 <= t_2_2 <= 39
 0 <= T_1 <= 39
 0 <= T_2 <= 39
Generals
 first_1_1 first_1_2 first_2_1 first_2_2 last_1_1 last_1_2 last_2_1 last_2_2 x_1_1_1_2 x_1_1_2_1
   x_1_1_2_2 x_1_2_1_1 x_1_2_2_1 x_1_2_2_2 x_2_1_1_1 x_2_1_1_2 x_2_1_2_2 x_2_2_1_1 x_2_2_1_2
   x_2_2_2_1
End
