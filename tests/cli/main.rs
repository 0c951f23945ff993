//! Tests through the real program, in one binary so that it is linked once.

mod bounds;
mod casting;
mod certificates;
mod dumps;
mod flow_shop;
mod format_1;
mod interleaved;
mod manual;
mod order_based;
mod outside_solvers;
mod shop_outputs;
mod solve;
mod study;
mod support;
mod tables;
