Columns
    Index Status        Lower        Upper       Primal         Dual  Type        Name
        0                   0          185          185               Continuous  T_1
        1                   0          185           70               Continuous  T_2
        2                   0          185          115               Continuous  T_3
        3                   0            1            1               Integer     Y_1_2
        4                   0            1           -0               Integer     Y_2_1
        5                   0            1            1               Integer     Y_1_3
        6                   0            1            0               Integer     Y_3_1
        7                   0            1            1               Integer     Y_1_4
        8                   0            1           -0               Integer     Y_4_1
        9                   0            1           -0               Integer     Y_2_3
       10                   0            1            1               Integer     Y_3_2
       11                   0            1           -0               Integer     Y_2_4
       12                   0            1            1               Integer     Y_4_2
       13                   0            1            1               Integer     Y_3_4
       14                   0            1           -0               Integer     Y_4_3
       15                   0            1            1               Integer     X_1_2_3
       16                   0            1           -0               Integer     X_1_3_2
       17                   0            1            1               Integer     X_3_1_3
       18                   0            1           -0               Integer     X_3_3_1
       19                   0            1            0               Integer     X_3_1_2
       20                   0            1            1               Integer     X_3_2_1
       21                   0            1            0               Integer     X_3_3_2
       22                   0            1            1               Integer     X_3_2_3
       23                   0            1            1               Integer     X_4_3_1
       24                   0            1           -0               Integer     X_4_1_3
       25                   0          185           15               Continuous  C_2_1
       26                   0          185           30               Continuous  C_3_1
       27                   0          185          185               Continuous  C_1_2
       28                   0          185           80               Continuous  C_1_3
       29                   0          185           90               Continuous  C_3_3
       30                   0          185           70               Continuous  C_2_3
       31                   0          185          115               Continuous  C_3_4
       32                   0          185          135               Continuous  C_1_4
Rows
    Index Status        Lower        Upper       Primal         Dual  Name
        0                   1            1            1               lot_pair_1_2
        1                   1            1            1               lot_pair_1_3
        2                   1            1            1               lot_pair_1_4
        3                   1            1            1               lot_pair_2_3
        4                   1            1            1               lot_pair_2_4
        5                   1            1            1               lot_pair_3_4
        6                -inf            2            1               lot_cycle_1_2_3
        7                -inf            2            2               lot_cycle_1_3_2
        8                -inf            2            1               lot_cycle_1_2_4
        9                -inf            2            2               lot_cycle_1_4_2
       10                -inf            2            2               lot_cycle_1_3_4
       11                -inf            2            1               lot_cycle_1_4_3
       12                -inf            2            2               lot_cycle_2_3_4
       13                -inf            2            1               lot_cycle_2_4_3
       14                   1            1            1               sublot_pair_1_2_3
       15                   1            1            1               sublot_pair_3_1_3
       16                   1            1            1               sublot_pair_3_1_2
       17                   1            1            1               sublot_pair_3_3_2
       18                -inf            2            2               sublot_cycle_3_1_3_2
       19                -inf            2            1               sublot_cycle_3_1_2_3
       20                   1            1            1               sublot_pair_4_3_1
       21                  15           15           15               operation_end_2_1
       22                  25           25           25               operation_end_3_1
       23                  50           50           50               operation_end_1_2
       24                  20           20           20               operation_end_1_3
       25                  20           20           20               operation_end_3_3
       26                  40           40           40               operation_end_2_3
       27                  25           25           25               operation_end_3_4
       28                  30           30           30               operation_end_1_4
       29                -inf            0            0               order_end_1_2
       30                -inf            0         -105               order_end_1_3
       31                -inf            0          -50               order_end_1_4
       32                -inf            0          -55               order_end_2_1
       33                -inf            0            0               order_end_2_3
       34                -inf            0          -85               order_end_3_1
       35                -inf            0          -25               order_end_3_3
       36                -inf            0            0               order_end_3_4

Model status: Optimal

Objective value: 370
Objective bound: 370
MIP rel gap: 0%
