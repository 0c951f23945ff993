\ Model slices of lotwise: what is begun, done and complete by the end of each slice of time.
\ Problem interleaved, objective total-completion; 2 orders, 2 products, 4 operations.
\ Note: this model is a relaxation: its optimum is only a bound.
\ product 1 is "white"
\ product 2 is "black"
\ order 1 is "O1"
\ order 2 is "O2"
Minimize
 objective: - c_1_1 - c_2_1 - 7 c_1_2 - 7 c_2_2 - 7 c_1_3 - 7 c_2_3 - 7 c_1_4 - 7 c_2_4 + 44 constant
Subject To
 complete_1_1_1: + c_1_1 - x_1_1_1 <= 0
 begun_1_1_1: - u_1_1 + x_1_1_1 <= 0
 complete_1_2_1: + c_1_1 - x_1_2_1 <= 0
 begun_1_2_1: - u_2_1 + x_1_2_1 <= 0
 complete_2_1_1: + c_2_1 - x_2_1_1 <= 0
 begun_2_1_1: - u_1_1 + x_2_1_1 <= 0
 complete_2_2_1: + c_2_1 - x_2_2_1 <= 0
 begun_2_2_1: - u_2_1 + x_2_2_1 <= 0
 capacity_1_1: + 2 u_1_1 + u_2_1 + 3 x_1_1_1 + 2 x_1_2_1 + 12 x_2_1_1 + 4 x_2_2_1 <= 0
 complete_1_1_2: + c_1_2 - x_1_1_2 <= 0
 begun_1_1_2: - u_1_2 + x_1_1_2 <= 0
 complete_1_2_2: + c_1_2 - x_1_2_2 <= 0
 begun_1_2_2: - u_2_2 + x_1_2_2 <= 0
 complete_2_1_2: + c_2_2 - x_2_1_2 <= 0
 begun_2_1_2: - u_1_2 + x_2_1_2 <= 0
 complete_2_2_2: + c_2_2 - x_2_2_2 <= 0
 begun_2_2_2: - u_2_2 + x_2_2_2 <= 0
 capacity_1_2: + 2 u_1_2 + u_2_2 + 3 x_1_1_2 + 2 x_1_2_2 + 12 x_2_1_2 + 4 x_2_2_2 <= 7
 stays_1_2: + c_1_1 - c_1_2 <= 0
 stays_2_2: + c_2_1 - c_2_2 <= 0
 stays_3_2: + x_1_1_1 - x_1_1_2 <= 0
 stays_4_2: + x_1_2_1 - x_1_2_2 <= 0
 stays_5_2: + x_2_1_1 - x_2_1_2 <= 0
 stays_6_2: + x_2_2_1 - x_2_2_2 <= 0
 stays_7_2: + u_1_1 - u_1_2 <= 0
 stays_8_2: + u_2_1 - u_2_2 <= 0
 complete_1_1_3: + c_1_3 - x_1_1_3 <= 0
 begun_1_1_3: - u_1_3 + x_1_1_3 <= 0
 complete_1_2_3: + c_1_3 - x_1_2_3 <= 0
 begun_1_2_3: - u_2_3 + x_1_2_3 <= 0
 complete_2_1_3: + c_2_3 - x_2_1_3 <= 0
 begun_2_1_3: - u_1_3 + x_2_1_3 <= 0
 complete_2_2_3: + c_2_3 - x_2_2_3 <= 0
 begun_2_2_3: - u_2_3 + x_2_2_3 <= 0
 capacity_1_3: + 2 u_1_3 + u_2_3 + 3 x_1_1_3 + 2 x_1_2_3 + 12 x_2_1_3 + 4 x_2_2_3 <= 14
 stays_1_3: + c_1_2 - c_1_3 <= 0
 stays_2_3: + c_2_2 - c_2_3 <= 0
 stays_3_3: + x_1_1_2 - x_1_1_3 <= 0
 stays_4_3: + x_1_2_2 - x_1_2_3 <= 0
 stays_5_3: + x_2_1_2 - x_2_1_3 <= 0
 stays_6_3: + x_2_2_2 - x_2_2_3 <= 0
 stays_7_3: + u_1_2 - u_1_3 <= 0
 stays_8_3: + u_2_2 - u_2_3 <= 0
 complete_1_1_4: + c_1_4 - x_1_1_4 <= 0
 begun_1_1_4: - u_1_4 + x_1_1_4 <= 0
 complete_1_2_4: + c_1_4 - x_1_2_4 <= 0
 begun_1_2_4: - u_2_4 + x_1_2_4 <= 0
 complete_2_1_4: + c_2_4 - x_2_1_4 <= 0
 begun_2_1_4: - u_1_4 + x_2_1_4 <= 0
 complete_2_2_4: + c_2_4 - x_2_2_4 <= 0
 begun_2_2_4: - u_2_4 + x_2_2_4 <= 0
 capacity_1_4: + 2 u_1_4 + u_2_4 + 3 x_1_1_4 + 2 x_1_2_4 + 12 x_2_1_4 + 4 x_2_2_4 <= 21
 stays_1_4: + c_1_3 - c_1_4 <= 0
 stays_2_4: + c_2_3 - c_2_4 <= 0
 stays_3_4: + x_1_1_3 - x_1_1_4 <= 0
 stays_4_4: + x_1_2_3 - x_1_2_4 <= 0
 stays_5_4: + x_2_1_3 - x_2_1_4 <= 0
 stays_6_4: + x_2_2_3 - x_2_2_4 <= 0
 stays_7_4: + u_1_3 - u_1_4 <= 0
 stays_8_4: + u_2_3 - u_2_4 <= 0
Bounds
 0 <= c_1_1 <= 1
 0 <= c_2_1 <= 1
 0 <= u_1_1 <= 1
 0 <= u_2_1 <= 1
 0 <= x_1_1_1 <= 1
 0 <= x_1_2_1 <= 1
 0 <= x_2_1_1 <= 1
 0 <= x_2_2_1 <= 1
 0 <= c_1_2 <= 1
 0 <= c_2_2 <= 1
 0 <= u_1_2 <= 1
 0 <= u_2_2 <= 1
 0 <= x_1_1_2 <= 1
 0 <= x_1_2_2 <= 1
 0 <= x_2_1_2 <= 1
 0 <= x_2_2_2 <= 1
 0 <= c_1_3 <= 1
 0 <= c_2_3 <= 1
 0 <= u_1_3 <= 1
 0 <= u_2_3 <= 1
 0 <= x_1_1_3 <= 1
 0 <= x_1_2_3 <= 1
 0 <= x_2_1_3 <= 1
 0 <= x_2_2_3 <= 1
 0 <= c_1_4 <= 1
 0 <= c_2_4 <= 1
 0 <= u_1_4 <= 1
 0 <= u_2_4 <= 1
 0 <= x_1_1_4 <= 1
 0 <= x_1_2_4 <= 1
 0 <= x_2_1_4 <= 1
 0 <= x_2_2_4 <= 1
 constant = 1
Generals
 c_1_1 c_2_1 u_1_1 u_2_1 x_1_1_1 x_1_2_1 x_2_1_1 x_2_2_1 c_1_2 c_2_2 u_1_2 u_2_2 x_1_1_2 x_1_2_2
   x_2_1_2 x_2_2_2 c_1_3 c_2_3 u_1_3 u_2_3 x_1_1_3 x_1_2_3 x_2_1_3 x_2_2_3 c_1_4 c_2_4 u_1_4 u_2_4
   x_1_1_4 x_1_2_4 x_2_1_4 x_2_2_4
End
