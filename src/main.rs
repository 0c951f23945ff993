//! The `lotwise` program.

fn main() {
    lotwise::cli::main()
}
