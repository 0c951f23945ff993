#!/usr/bin/env bash
# Installs what is missing to build lotwise; with `test`, `slurm`, `browser` or `python`, also what those parts run.
# On Debian and its relatives it uses apt; elsewhere it names the packages.
set -euo pipefail

declare -r goal="${1:-build}"
declare -a missing=()

has() { command -v "$1" >/dev/null 2>&1; }
has_daemon() { has "$1" || [ -x "/usr/sbin/$1" ]; }
has_libclang() { compgen -G '/usr/lib/llvm-*/lib/libclang.so' >/dev/null || { ! has apt-get && has clang; }; }
has_cbc_library() { has pkg-config && pkg-config --exists cbc; }
as_root() { if [ "$(id -u)" -eq 0 ]; then "$@"; else sudo "$@"; fi; }

has g++ || missing+=(g++)
has make || missing+=(make)
has cmake || missing+=(cmake)
has pkg-config || missing+=(pkg-config)
has_libclang || missing+=(libclang-dev)
has_cbc_library || missing+=(coinor-libcbc-dev)
has cargo || has curl || missing+=(curl ca-certificates)
case "$goal" in
  test)
    has cbc || missing+=(coinor-cbc)
    has glpsol || missing+=(glpk-utils)
    ;;
  slurm)
    has sbatch || missing+=(slurm-client)
    has_daemon slurmctld || missing+=(slurmctld)
    has_daemon slurmd || missing+=(slurmd)
    has_daemon munged || missing+=(munge)
    ;;
  browser)
    has chromium || missing+=(chromium fonts-liberation)
    ;;
  python)
    python3 -c 'import ensurepip' 2>/dev/null || missing+=(python3 python3-venv)
    ;;
esac

if [ "${#missing[@]}" -gt 0 ]; then
  if ! has apt-get; then
    echo "Install your system's equivalents of these Debian packages, then try again: ${missing[*]}" >&2
    echo "  Fedora:   gcc-c++ make cmake pkgconf clang coin-or-Cbc coin-or-Cbc-devel glpk-utils" >&2
    echo "  Homebrew: cmake pkgconf llvm cbc glpk" >&2
    exit 1
  fi
  echo "Installing: ${missing[*]}" >&2
  as_root apt-get update -qq
  as_root env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "${missing[@]}"
fi

# Debian's own Rust is too old.
if ! has cargo; then
  echo "Installing Rust with rustup" >&2
  curl --proto '=https' --tlsv1.2 -sSf https://sh.rustup.rs | sh -s -- -y --no-modify-path
fi
