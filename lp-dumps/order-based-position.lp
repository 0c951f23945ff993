\ Model position of lotwise: orders at positions, with a variable for each saved setup (ours).
\ Problem order-based, objective total-completion; 3 orders, 4 products, 6 operations.
\ product 1 is "T1"
\ product 2 is "T2"
\ product 3 is "T3"
\ product 4 is "T4"
\ order 1 is "Part1"
\ order 2 is "Part2"
\ order 3 is "Part3"
Minimize
 objective: + 51 x_1_1 + 34 x_1_2 + 17 x_1_3 + 54 x_2_1 + 36 x_2_2 + 18 x_2_3 + 33 x_3_1 + 22 x_3_2
   + 11 x_3_3 - 8 z_2_3 - 6 z_2_1 - 4 z_3_3 - 3 z_3_1
Subject To
 order_once_1: + x_1_1 + x_1_2 + x_1_3 = 1
 order_once_2: + x_2_1 + x_2_2 + x_2_3 = 1
 order_once_3: + x_3_1 + x_3_2 + x_3_3 = 1
 position_once_1: + x_1_1 + x_2_1 + x_3_1 = 1
 position_once_2: + x_1_2 + x_2_2 + x_3_2 = 1
 position_once_3: + x_1_3 + x_2_3 + x_3_3 = 1
 given_2_3: - z_2_3 + give_1_1_3 + give_3_1_3 = 0
 taken_2_3: - z_2_3 + take_1_2_3 + take_3_2_3 = 0
 not_itself_1_2_3: - z_2_3 + give_1_1_3 + take_1_2_3 <= 0
 not_itself_3_2_3: - z_2_3 + give_3_1_3 + take_3_2_3 <= 0
 given_2_1: - z_2_1 + give_1_1_1 + give_2_1_1 = 0
 taken_2_1: - z_2_1 + take_1_2_1 + take_2_2_1 = 0
 not_itself_1_2_1: - z_2_1 + give_1_1_1 + take_1_2_1 <= 0
 not_itself_2_2_1: - z_2_1 + give_2_1_1 + take_2_2_1 <= 0
 give_one_1_1: - x_1_1 + give_1_1_3 + give_1_1_1 <= 0
 take_one_1_2: - x_1_2 + take_1_2_3 + take_1_2_1 <= 0
 give_one_2_1: - x_2_1 + give_2_1_1 <= 0
 take_one_2_2: - x_2_2 + take_2_2_1 <= 0
 give_one_3_1: - x_3_1 + give_3_1_3 <= 0
 take_one_3_2: - x_3_2 + take_3_2_3 <= 0
 given_3_3: - z_3_3 + give_1_2_3 + give_3_2_3 = 0
 taken_3_3: - z_3_3 + take_1_3_3 + take_3_3_3 = 0
 not_itself_1_3_3: - z_3_3 + give_1_2_3 + take_1_3_3 <= 0
 not_itself_3_3_3: - z_3_3 + give_3_2_3 + take_3_3_3 <= 0
 given_3_1: - z_3_1 + give_1_2_1 + give_2_2_1 = 0
 taken_3_1: - z_3_1 + take_1_3_1 + take_2_3_1 = 0
 not_itself_1_3_1: - z_3_1 + give_1_2_1 + take_1_3_1 <= 0
 not_itself_2_3_1: - z_3_1 + give_2_2_1 + take_2_3_1 <= 0
 give_one_1_2: - x_1_2 + give_1_2_3 + give_1_2_1 <= 0
 take_one_1_3: - x_1_3 + take_1_3_3 + take_1_3_1 <= 0
 give_one_2_2: - x_2_2 + give_2_2_1 <= 0
 take_one_2_3: - x_2_3 + take_2_3_1 <= 0
 give_one_3_2: - x_3_2 + give_3_2_3 <= 0
 take_one_3_3: - x_3_3 + take_3_3_3 <= 0
 first_or_last_1_2_3: - x_1_2 + take_1_2_3 + give_1_2_3 <= 0
 first_or_last_1_2_1: - x_1_2 + take_1_2_1 + give_1_2_1 <= 0
 first_or_last_2_2_1: - x_2_2 + take_2_2_1 + give_2_2_1 <= 0
Bounds
 0 <= x_1_1 <= 1
 0 <= x_1_2 <= 1
 0 <= x_1_3 <= 1
 0 <= x_2_1 <= 1
 0 <= x_2_2 <= 1
 0 <= x_2_3 <= 1
 0 <= x_3_1 <= 1
 0 <= x_3_2 <= 1
 0 <= x_3_3 <= 1
 0 <= z_2_3 <= 1
 0 <= z_2_1 <= 1
 0 <= give_1_1_3 <= 1
 0 <= take_1_2_3 <= 1
 0 <= give_1_1_1 <= 1
 0 <= take_1_2_1 <= 1
 0 <= give_2_1_1 <= 1
 0 <= take_2_2_1 <= 1
 0 <= give_3_1_3 <= 1
 0 <= take_3_2_3 <= 1
 0 <= z_3_3 <= 1
 0 <= z_3_1 <= 1
 0 <= give_1_2_3 <= 1
 0 <= take_1_3_3 <= 1
 0 <= give_1_2_1 <= 1
 0 <= take_1_3_1 <= 1
 0 <= give_2_2_1 <= 1
 0 <= take_2_3_1 <= 1
 0 <= give_3_2_3 <= 1
 0 <= take_3_3_3 <= 1
Generals
 x_1_1 x_1_2 x_1_3 x_2_1 x_2_2 x_2_3 x_3_1 x_3_2 x_3_3 z_2_3 z_2_1 z_3_3 z_3_1
End
