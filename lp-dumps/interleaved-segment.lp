\ Model segment of lotwise: segments between completions, each a path through products; far stronger bounds than m1 to m4.
\ Problem interleaved, objective total-completion; 2 orders, 2 products, 4 operations.
\ Note: this model is a relaxation: its optimum is only a bound.
\ product 1 is "white"
\ product 2 is "black"
\ order 1 is "O1"
\ order 2 is "O2"
Minimize
 objective: + 6 w_1_1_1_1 + 6 w_1_1_2_1 + 3 w_1_1_2_2 + 4 w_1_2_1_1 + 4 w_1_2_2_1 + 2 w_1_2_2_2
   + 24 w_2_1_1_1 + 24 w_2_1_2_1 + 12 w_2_1_2_2 + 8 w_2_2_1_1 + 8 w_2_2_2_1 + 4 w_2_2_2_2
   + 10 x_2_1_1 + 4 first_1 + 2 x_1_2_1 + 6 first_2 + 5 x_2_1_2 + x_1_2_2
Subject To
 placed_1: + y_1_1 + y_1_2 = 1
 placed_2: + y_2_1 + y_2_2 = 1
 filled_1: + y_1_1 + y_2_1 = 1
 filled_2: + y_1_2 + y_2_2 = 1
 made_1_1_1: - y_1_1 + w_1_1_1_1 = 0
 made_1_1_2: - y_1_2 + w_1_1_2_1 + w_1_1_2_2 = 0
 made_1_2_1: - y_1_1 + w_1_2_1_1 = 0
 made_1_2_2: - y_1_2 + w_1_2_2_1 + w_1_2_2_2 = 0
 made_2_1_1: - y_2_1 + w_2_1_1_1 = 0
 made_2_1_2: - y_2_2 + w_2_1_2_1 + w_2_1_2_2 = 0
 made_2_2_1: - y_2_1 + w_2_2_1_1 = 0
 made_2_2_2: - y_2_2 + w_2_2_2_1 + w_2_2_2_2 = 0
 visited_1_1: + x_2_1_1 + first_1 - v_1_1 = 0
 visited_2_1: + x_1_2_1 + first_2 - v_2_1 = 0
 left_1_1: - v_1_1 + last_1_1 + x_1_2_1 = 0
 left_2_1: + x_2_1_1 - v_2_1 + last_2_1 = 0
 one_first: + first_1 + first_2 = 1
 visited_1_2: + x_2_1_2 - v_1_2 = 0
 visited_2_2: + x_1_2_2 - v_2_2 = 0
 left_1_2: - last_1_1 - v_1_2 + last_1_2 + x_1_2_2 = 0
 left_2_2: - last_2_1 + x_2_1_2 - v_2_2 + last_2_2 = 0
 two_cycle_1_2_1: + x_2_1_1 - v_1_1 + x_1_2_1 <= 0
 two_cycle_2_1_1: + x_2_1_1 + x_1_2_1 - v_2_1 <= 0
 two_cycle_1_2_2: - last_1_1 - last_2_1 + x_2_1_2 - v_1_2 + x_1_2_2 <= 0
 two_cycle_2_1_2: - last_1_1 - last_2_1 + x_2_1_2 + x_1_2_2 - v_2_2 <= 0
 order_visit_1_1_1: + w_1_1_1_1 + w_1_1_2_1 - v_1_1 <= 0
 order_visit_2_1_1: + w_2_1_1_1 + w_2_1_2_1 - v_1_1 <= 0
 position_visit_1_1_1: + w_1_1_1_1 + w_2_1_1_1 - v_1_1 <= 0
 position_visit_1_2_1: + w_1_1_2_1 + w_2_1_2_1 - v_1_1 <= 0
 order_visit_1_1_2: + w_1_1_2_2 - last_1_1 - v_1_2 <= 0
 order_visit_2_1_2: + w_2_1_2_2 - last_1_1 - v_1_2 <= 0
 position_visit_1_2_2: + w_1_1_2_2 + w_2_1_2_2 - last_1_1 - v_1_2 <= 0
 order_visit_1_2_1: + w_1_2_1_1 + w_1_2_2_1 - v_2_1 <= 0
 order_visit_2_2_1: + w_2_2_1_1 + w_2_2_2_1 - v_2_1 <= 0
 position_visit_2_1_1: + w_1_2_1_1 + w_2_2_1_1 - v_2_1 <= 0
 position_visit_2_2_1: + w_1_2_2_1 + w_2_2_2_1 - v_2_1 <= 0
 order_visit_1_2_2: + w_1_2_2_2 - last_2_1 - v_2_2 <= 0
 order_visit_2_2_2: + w_2_2_2_2 - last_2_1 - v_2_2 <= 0
 position_visit_2_2_2: + w_1_2_2_2 + w_2_2_2_2 - last_2_1 - v_2_2 <= 0
 completes_1_1: - w_1_1_1_1 - w_2_1_1_1 + last_1_1 <= 0
 completes_1_2: - w_1_1_2_2 - w_2_1_2_2 + last_1_2 <= 0
 completes_2_1: - w_1_2_1_1 - w_2_2_1_1 + last_2_1 <= 0
 completes_2_2: - w_1_2_2_2 - w_2_2_2_2 + last_2_2 <= 0
Bounds
 0 <= y_1_1 <= 1
 0 <= y_1_2 <= 1
 0 <= y_2_1 <= 1
 0 <= y_2_2 <= 1
 0 <= w_1_1_1_1 <= 1
 0 <= w_1_1_2_1 <= 1
 0 <= w_1_1_2_2 <= 1
 0 <= w_1_2_1_1 <= 1
 0 <= w_1_2_2_1 <= 1
 0 <= w_1_2_2_2 <= 1
 0 <= w_2_1_1_1 <= 1
 0 <= w_2_1_2_1 <= 1
 0 <= w_2_1_2_2 <= 1
 0 <= w_2_2_1_1 <= 1
 0 <= w_2_2_2_1 <= 1
 0 <= w_2_2_2_2 <= 1
 0 <= x_2_1_1 <= 1
 0 <= first_1 <= 1
 0 <= v_1_1 <= 1
 0 <= last_1_1 <= 1
 0 <= x_1_2_1 <= 1
 0 <= first_2 <= 1
 0 <= v_2_1 <= 1
 0 <= last_2_1 <= 1
 0 <= x_2_1_2 <= 1
 0 <= v_1_2 <= 1
 0 <= last_1_2 <= 1
 0 <= x_1_2_2 <= 1
 0 <= v_2_2 <= 1
 0 <= last_2_2 <= 1
Generals
 y_1_1 y_1_2 y_2_1 y_2_2 w_1_1_1_1 w_1_1_2_1 w_1_1_2_2 w_1_2_1_1 w_1_2_2_1 w_1_2_2_2 w_2_1_1_1
   w_2_1_2_1 w_2_1_2_2 w_2_2_1_1 w_2_2_2_1 w_2_2_2_2 x_2_1_1 first_1 v_1_1 last_1_1 x_1_2_1 first_2
   v_2_1 last_2_1 x_2_1_2 v_1_2 last_1_2 x_1_2_2 v_2_2 last_2_2
End
