\ Model m1 of lotwise: operations in positions, timed by big-M rows (Zakharova and Zakharov 2024, M1).
\ Problem interleaved, objective total-completion; 2 orders, 2 products, 4 operations.
\ product 1 is "white"
\ product 2 is "black"
\ order 1 is "O1"
\ order 2 is "O2"
Minimize
 objective: + T_1 + T_2
Subject To
 placed_1_1: + x_1_1_1 + x_1_1_2 + x_1_1_3 + x_1_1_4 = 1
 placed_1_2: + x_1_2_1 + x_1_2_2 + x_1_2_3 + x_1_2_4 = 1
 placed_2_1: + x_2_1_1 + x_2_1_2 + x_2_1_3 + x_2_1_4 = 1
 placed_2_2: + x_2_2_1 + x_2_2_2 + x_2_2_3 + x_2_2_4 = 1
 filled_1: + x_1_1_1 + x_1_2_1 + x_2_1_1 + x_2_2_1 = 1
 filled_2: + x_1_1_2 + x_1_2_2 + x_2_1_2 + x_2_2_2 = 1
 filled_3: + x_1_1_3 + x_1_2_3 + x_2_1_3 + x_2_2_3 = 1
 filled_4: + x_1_1_4 + x_1_2_4 + x_2_1_4 + x_2_2_4 = 1
 first_end: + 5 x_1_1_1 + 6 x_1_2_1 + 14 x_2_1_1 + 8 x_2_2_1 - t_1 <= 0
 position_end_1_1_2: + 8 x_1_1_2 + 5 x_1_2_1 + 5 x_2_2_1 + t_1 - t_2 <= 5
 position_end_1_1_3: + 8 x_1_1_3 + 5 x_1_2_2 + 5 x_2_2_2 + t_2 - t_3 <= 5
 position_end_1_1_4: + 8 x_1_1_4 + 5 x_1_2_3 + 5 x_2_2_3 + t_3 - t_4 <= 5
 position_end_1_2_2: + x_1_1_1 + 3 x_1_2_2 + x_2_1_1 + t_1 - t_2 <= 1
 position_end_1_2_3: + x_1_1_2 + 3 x_1_2_3 + x_2_1_2 + t_2 - t_3 <= 1
 position_end_1_2_4: + x_1_1_3 + 3 x_1_2_4 + x_2_1_3 + t_3 - t_4 <= 1
 position_end_2_1_2: + 5 x_1_2_1 + 17 x_2_1_2 + 5 x_2_2_1 + t_1 - t_2 <= 5
 position_end_2_1_3: + 5 x_1_2_2 + 17 x_2_1_3 + 5 x_2_2_2 + t_2 - t_3 <= 5
 position_end_2_1_4: + 5 x_1_2_3 + 17 x_2_1_4 + 5 x_2_2_3 + t_3 - t_4 <= 5
 position_end_2_2_2: + x_1_1_1 + x_2_1_1 + 5 x_2_2_2 + t_1 - t_2 <= 1
 position_end_2_2_3: + x_1_1_2 + x_2_1_2 + 5 x_2_2_3 + t_2 - t_3 <= 1
 position_end_2_2_4: + x_1_1_3 + x_2_1_3 + 5 x_2_2_4 + t_3 - t_4 <= 1
 order_end_1_1_1: + 39 x_1_1_1 + t_1 - T_1 <= 39
 order_end_1_1_2: + 39 x_1_1_2 + t_2 - T_1 <= 39
 order_end_1_1_3: + 39 x_1_1_3 + t_3 - T_1 <= 39
 order_end_1_1_4: + 39 x_1_1_4 + t_4 - T_1 <= 39
 order_end_1_2_1: + 39 x_1_2_1 + t_1 - T_1 <= 39
 order_end_1_2_2: + 39 x_1_2_2 + t_2 - T_1 <= 39
 order_end_1_2_3: + 39 x_1_2_3 + t_3 - T_1 <= 39
 order_end_1_2_4: + 39 x_1_2_4 + t_4 - T_1 <= 39
 order_end_2_1_1: + 39 x_2_1_1 + t_1 - T_2 <= 39
 order_end_2_1_2: + 39 x_2_1_2 + t_2 - T_2 <= 39
 order_end_2_1_3: + 39 x_2_1_3 + t_3 - T_2 <= 39
 order_end_2_1_4: + 39 x_2_1_4 + t_4 - T_2 <= 39
 order_end_2_2_1: + 39 x_2_2_1 + t_1 - T_2 <= 39
 order_end_2_2_2: + 39 x_2_2_2 + t_2 - T_2 <= 39
 order_end_2_2_3: + 39 x_2_2_3 + t_3 - T_2 <= 39
 order_end_2_2_4: + 39 x_2_2_4 + t_4 - T_2 <= 39
Bounds
 0 <= x_1_1_1 <= 1
 0 <= x_1_1_2 <= 1
 0 <= x_1_1_3 <= 1
 0 <= x_1_1_4 <= 1
 0 <= x_1_2_1 <= 1
 0 <= x_1_2_2 <= 1
 0 <= x_1_2_3 <= 1
 0 <= x_1_2_4 <= 1
 0 <= x_2_1_1 <= 1
 0 <= x_2_1_2 <= 1
 0 <= x_2_1_3 <= 1
 0 <= x_2_1_4 <= 1
 0 <= x_2_2_1 <= 1
 0 <= x_2_2_2 <= 1
 0 <= x_2_2_3 <= 1
 0 <= x_2_2_4 <= 1
 0 <= t_1 <= 39
 0 <= t_2 <= 39
 0 <= t_3 <= 39
 0 <= t_4 <= 39
 0 <= T_1 <= 39
 0 <= T_2 <= 39
Generals
 x_1_1_1 x_1_1_2 x_1_1_3 x_1_1_4 x_1_2_1 x_1_2_2 x_1_2_3 x_1_2_4 x_2_1_1 x_2_1_2 x_2_1_3 x_2_1_4
   x_2_2_1 x_2_2_2 x_2_2_3 x_2_2_4
End
