export PATH := $(PATH):$(HOME)/.cargo/bin

.PHONY: run test test-slurm lint bench

# Builds the program as target/release/lotwise, and solves an example.
run:
	bash scripts/setup.sh
	cargo run --release --locked -- solve models/examples/five-orders.json

test:
	bash scripts/setup.sh test
	cargo test --locked

# Starts a Slurm cluster of one node in a temporary folder, and submits a study to it.
test-slurm:
	bash scripts/setup.sh slurm
	cargo test --locked --test slurm -- --ignored

# Every check uses the dev profile, so HiGHS is not built for release.
lint:
	bash scripts/setup.sh
	cargo fmt --version >/dev/null 2>&1 || rustup component add rustfmt
	cargo clippy --version >/dev/null 2>&1 || rustup component add clippy
	cargo fmt --check
	cargo clippy --locked --all-targets -- -D warnings
	cargo clippy --locked --all-targets --no-default-features -- -D warnings
	bash scripts/venv.sh scripts/lint-requirements.txt benches/peers/requirements.txt
	.venv/bin/ruff format --check .
	.venv/bin/ruff check .
	.venv/bin/mypy benches/peers

# Runs all five problems beside the papers' models on HiGHS and beside CP-SAT, and times the study itself.
bench:
	bash scripts/setup.sh
	bash scripts/venv.sh benches/peers/requirements.txt
	PATH="$(CURDIR)/.venv/bin:$$PATH" cargo bench --locked --bench study
