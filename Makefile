export PATH := $(PATH):$(HOME)/.cargo/bin

.PHONY: run test

# Builds the program as target/release/lotwise, and solves an example.
run:
	bash scripts/setup.sh
	cargo run --release --locked -- solve models/examples/five-orders.json

test:
	bash scripts/setup.sh test
	cargo test --locked
