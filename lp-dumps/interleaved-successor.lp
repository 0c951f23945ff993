\ Model successor of lotwise: our model for any condition: each operation's successor, timed by big-M rows.
\ Problem interleaved, objective total-completion; 2 orders, 2 products, 4 operations.
\ product 1 is "white"
\ product 2 is "black"
\ order 1 is "O1"
\ order 2 is "O2"
Minimize
 objective: + T_1 + T_2
Subject To
 position_1_2_1_1: + 4 x_1_2_1_1 - u_1_1 + u_1_2 <= 3
 position_2_1_1_1: + 4 x_2_1_1_1 - u_1_1 + u_2_1 <= 3
 position_2_2_1_1: + 4 x_2_2_1_1 - u_1_1 + u_2_2 <= 3
 position_1_1_1_2: + 4 x_1_1_1_2 + u_1_1 - u_1_2 <= 3
 position_2_1_1_2: + 4 x_2_1_1_2 - u_1_2 + u_2_1 <= 3
 position_2_2_1_2: + 4 x_2_2_1_2 - u_1_2 + u_2_2 <= 3
 position_1_1_2_1: + 4 x_1_1_2_1 + u_1_1 - u_2_1 <= 3
 position_1_2_2_1: + 4 x_1_2_2_1 + u_1_2 - u_2_1 <= 3
 position_2_2_2_1: + 4 x_2_2_2_1 - u_2_1 + u_2_2 <= 3
 position_1_1_2_2: + 4 x_1_1_2_2 + u_1_1 - u_2_2 <= 3
 position_1_2_2_2: + 4 x_1_2_2_2 + u_1_2 - u_2_2 <= 3
 position_2_1_2_2: + 4 x_2_1_2_2 + u_2_1 - u_2_2 <= 3
 start: + f_1_1 + f_1_2 + f_2_1 + f_2_2 <= 1
 into_1_1: + f_1_1 + x_1_2_1_1 + x_2_1_1_1 + x_2_2_1_1 = 1
 out_of_1_1: + x_1_1_1_2 + x_1_1_2_1 + x_1_1_2_2 <= 1
 into_1_2: + f_1_2 + x_1_1_1_2 + x_2_1_1_2 + x_2_2_1_2 = 1
 out_of_1_2: + x_1_2_1_1 + x_1_2_2_1 + x_1_2_2_2 <= 1
 into_2_1: + f_2_1 + x_1_1_2_1 + x_1_2_2_1 + x_2_2_2_1 = 1
 out_of_2_1: + x_2_1_1_1 + x_2_1_1_2 + x_2_1_2_2 <= 1
 into_2_2: + f_2_2 + x_1_1_2_2 + x_1_2_2_2 + x_2_1_2_2 = 1
 out_of_2_2: + x_2_2_1_1 + x_2_2_1_2 + x_2_2_2_1 <= 1
 available_1_1_1: - 2 f_1_1 - 5 x_1_2_1_1 - 5 x_2_2_1_1 + done_1_1 >= 3
 release_1_1: + done_1_1 >= 3
 available_1_1_2: - 4 f_1_2 - x_1_1_1_2 - x_2_1_1_2 + done_1_2 >= 2
 release_1_2: + done_1_2 >= 2
 available_1_2_1: - 2 f_2_1 - 5 x_1_2_2_1 - 5 x_2_2_2_1 + done_2_1 >= 12
 release_2_1: + done_2_1 >= 12
 available_1_2_2: - 4 f_2_2 - x_1_1_2_2 - x_2_1_2_2 + done_2_2 >= 4
 release_2_2: + done_2_2 >= 4
 follow_1_1_2_1_1: + 47 x_1_2_1_1 - done_1_1 + done_1_2 <= 39
 follow_1_2_1_1_1: + 42 x_2_1_1_1 - done_1_1 + done_2_1 <= 39
 follow_1_2_2_1_1: + 47 x_2_2_1_1 - done_1_1 + done_2_2 <= 39
 follow_1_1_1_1_2: + 42 x_1_1_1_2 + done_1_1 - done_1_2 <= 39
 follow_1_2_1_1_2: + 42 x_2_1_1_2 - done_1_2 + done_2_1 <= 39
 follow_1_2_2_1_2: + 41 x_2_2_1_2 - done_1_2 + done_2_2 <= 39
 follow_1_1_1_2_1: + 51 x_1_1_2_1 + done_1_1 - done_2_1 <= 39
 follow_1_1_2_2_1: + 56 x_1_2_2_1 + done_1_2 - done_2_1 <= 39
 follow_1_2_2_2_1: + 56 x_2_2_2_1 - done_2_1 + done_2_2 <= 39
 follow_1_1_1_2_2: + 44 x_1_1_2_2 + done_1_1 - done_2_2 <= 39
 follow_1_1_2_2_2: + 43 x_1_2_2_2 + done_1_2 - done_2_2 <= 39
 follow_1_2_1_2_2: + 44 x_2_1_2_2 + done_2_1 - done_2_2 <= 39
 order_end_1_1: + done_1_1 - T_1 <= 0
 order_end_1_2: + done_1_2 - T_1 <= 0
 order_end_2_1: + done_2_1 - T_2 <= 0
 order_end_2_2: + done_2_2 - T_2 <= 0
Bounds
 0 <= f_1_1 <= 1
 0 <= x_1_2_1_1 <= 1
 0 <= x_2_1_1_1 <= 1
 0 <= x_2_2_1_1 <= 1
 0 <= f_1_2 <= 1
 0 <= x_1_1_1_2 <= 1
 0 <= x_2_1_1_2 <= 1
 0 <= x_2_2_1_2 <= 1
 0 <= f_2_1 <= 1
 0 <= x_1_1_2_1 <= 1
 0 <= x_1_2_2_1 <= 1
 0 <= x_2_2_2_1 <= 1
 0 <= f_2_2 <= 1
 0 <= x_1_1_2_2 <= 1
 0 <= x_1_2_2_2 <= 1
 0 <= x_2_1_2_2 <= 1
 0 <= u_1_1 <= 3
 0 <= u_1_2 <= 3
 0 <= u_2_1 <= 3
 0 <= u_2_2 <= 3
 0 <= done_1_1 <= 39
 0 <= done_1_2 <= 39
 0 <= done_2_1 <= 39
 0 <= done_2_2 <= 39
 0 <= T_1 <= 39
 0 <= T_2 <= 39
Generals
 f_1_1 x_1_2_1_1 x_2_1_1_1 x_2_2_1_1 f_1_2 x_1_1_1_2 x_2_1_1_2 x_2_2_1_2 f_2_1 x_1_1_2_1 x_1_2_2_1
   x_2_2_2_1 f_2_2 x_1_1_2_2 x_1_2_2_2 x_2_1_2_2
End
