//! Tests through the real program, in one binary so that it is linked once.

mod casting;
mod dumps;
mod flow_shop;
mod interleaved;
mod order_based;
mod outside_solvers;
mod solve;
mod study;
mod support;
mod tables;
