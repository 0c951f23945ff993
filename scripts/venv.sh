#!/usr/bin/env bash
# Makes .venv if it is missing, and installs the given requirement files into it.
set -euo pipefail
cd "$(dirname "$0")/.."

if [ ! -x .venv/bin/pip ]; then
  bash scripts/setup.sh python
  python3 -m venv .venv
fi
for requirements in "$@"; do
  .venv/bin/pip install --quiet --disable-pip-version-check --requirement "$requirements"
done
