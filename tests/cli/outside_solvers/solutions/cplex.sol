<?xml version = "1.0" encoding="UTF-8" standalone="yes"?>
<CPLEXSolution version="1.2">
 <header
   problemName="m.lp"
   solutionName="incumbent"
   solutionIndex="-1"
   objectiveValue="370"
   solutionTypeValue="3"
   solutionTypeString="primal"
   solutionStatusValue="101"
   solutionStatusString="integer optimal solution"
   solutionMethodString="mip"
   primalFeasible="1"
   dualFeasible="1"
   MIPNodes="0"
   MIPIterations="31"
   writeLevel="1"/>
 <quality
   epInt="1.0000000000000001e-05"
   epRHS="9.9999999999999995e-07"
   maxIntInfeas="0"
   maxPrimalInfeas="0"
   maxX="185"
   maxSlack="95"/>
 <linearConstraints>
  <constraint name="lot_pair_1_2" index="0" slack="0"/>
  <constraint name="lot_pair_1_3" index="1" slack="0"/>
  <constraint name="lot_pair_1_4" index="2" slack="0"/>
  <constraint name="lot_pair_2_3" index="3" slack="0"/>
  <constraint name="lot_pair_2_4" index="4" slack="0"/>
  <constraint name="lot_pair_3_4" index="5" slack="0"/>
  <constraint name="lot_cycle_1_2_3" index="6" slack="1"/>
  <constraint name="lot_cycle_1_3_2" index="7" slack="0"/>
  <constraint name="lot_cycle_1_2_4" index="8" slack="1"/>
  <constraint name="lot_cycle_1_4_2" index="9" slack="0"/>
  <constraint name="lot_cycle_1_3_4" index="10" slack="0"/>
  <constraint name="lot_cycle_1_4_3" index="11" slack="1"/>
  <constraint name="lot_cycle_2_3_4" index="12" slack="0"/>
  <constraint name="lot_cycle_2_4_3" index="13" slack="1"/>
  <constraint name="sublot_pair_1_2_3" index="14" slack="0"/>
  <constraint name="sublot_pair_3_1_3" index="15" slack="0"/>
  <constraint name="sublot_pair_3_1_2" index="16" slack="0"/>
  <constraint name="sublot_pair_3_3_2" index="17" slack="0"/>
  <constraint name="sublot_cycle_3_1_3_2" index="18" slack="1"/>
  <constraint name="sublot_cycle_3_1_2_3" index="19" slack="0"/>
  <constraint name="sublot_pair_4_3_1" index="20" slack="0"/>
  <constraint name="operation_end_2_1" index="21" slack="0"/>
  <constraint name="operation_end_3_1" index="22" slack="0"/>
  <constraint name="operation_end_1_2" index="23" slack="0"/>
  <constraint name="operation_end_1_3" index="24" slack="0"/>
  <constraint name="operation_end_3_3" index="25" slack="0"/>
  <constraint name="operation_end_2_3" index="26" slack="0"/>
  <constraint name="operation_end_3_4" index="27" slack="0"/>
  <constraint name="operation_end_1_4" index="28" slack="0"/>
  <constraint name="order_end_1_2" index="29" slack="0"/>
  <constraint name="order_end_1_3" index="30" slack="95"/>
  <constraint name="order_end_1_4" index="31" slack="50"/>
  <constraint name="order_end_2_1" index="32" slack="55"/>
  <constraint name="order_end_2_3" index="33" slack="0"/>
  <constraint name="order_end_3_1" index="34" slack="85"/>
  <constraint name="order_end_3_3" index="35" slack="35"/>
  <constraint name="order_end_3_4" index="36" slack="0"/>
 </linearConstraints>
 <variables>
  <variable name="T_1" index="0" value="185"/>
  <variable name="T_2" index="1" value="70"/>
  <variable name="T_3" index="2" value="115"/>
  <variable name="Y_1_2" index="3" value="1"/>
  <variable name="Y_2_1" index="4" value="0"/>
  <variable name="Y_1_3" index="5" value="1"/>
  <variable name="Y_3_1" index="6" value="0"/>
  <variable name="Y_1_4" index="7" value="1"/>
  <variable name="Y_4_1" index="8" value="0"/>
  <variable name="Y_2_3" index="9" value="0"/>
  <variable name="Y_3_2" index="10" value="1"/>
  <variable name="Y_2_4" index="11" value="0"/>
  <variable name="Y_4_2" index="12" value="1"/>
  <variable name="Y_3_4" index="13" value="1"/>
  <variable name="Y_4_3" index="14" value="0"/>
  <variable name="X_1_2_3" index="15" value="1"/>
  <variable name="X_1_3_2" index="16" value="-0"/>
  <variable name="X_3_1_3" index="17" value="0"/>
  <variable name="X_3_3_1" index="18" value="1"/>
  <variable name="X_3_1_2" index="19" value="0"/>
  <variable name="X_3_2_1" index="20" value="1"/>
  <variable name="X_3_3_2" index="21" value="0"/>
  <variable name="X_3_2_3" index="22" value="1"/>
  <variable name="X_4_3_1" index="23" value="1"/>
  <variable name="X_4_1_3" index="24" value="-0"/>
  <variable name="C_2_1" index="25" value="15"/>
  <variable name="C_3_1" index="26" value="30"/>
  <variable name="C_1_2" index="27" value="185"/>
  <variable name="C_1_3" index="28" value="90"/>
  <variable name="C_3_3" index="29" value="80"/>
  <variable name="C_2_3" index="30" value="70"/>
  <variable name="C_3_4" index="31" value="115"/>
  <variable name="C_1_4" index="32" value="135"/>
 </variables>
</CPLEXSolution>
