#!/usr/bin/env bash
# Lints all Python in the repository, checks its types, and runs pytest: both back ends, the server, the examples and
# the installations. Arguments go to pytest; -m "not packaging" leaves out the installations, which take minutes.
#
#   FUSIONBRIDGE_ENGINE   a folder that "dotnet publish src/FusionBridge.Cli" wrote; without it one is published
#   PYTHON                the interpreter; by default the system's
#
# Debian's packages for it: flake8 mypy openssl protobuf-compiler protobuf-compiler-grpc python3-build python3-grpcio
# python3-ipython python3-mrcfile python3-numpy python3-pandas python3-pip python3-protobuf python3-pytest
# python3-pytest-timeout python3-tqdm python3-venv python3-wheel binutils systemd twine util-linux
set -euo pipefail
python=${PYTHON:-/usr/bin/python3}
repository=$(cd "$(dirname "$0")/.." && pwd)

if [[ -z ${FUSIONBRIDGE_ENGINE:-} ]]; then
    FUSIONBRIDGE_ENGINE=$repository/artifacts/engine
    dotnet publish "$repository/src/FusionBridge.Cli" -c Release -o "$FUSIONBRIDGE_ENGINE"
fi
FUSIONBRIDGE_ENGINE=$(cd "$FUSIONBRIDGE_ENGINE" && pwd)
export FUSIONBRIDGE_ENGINE

cd "$repository"
"$python" -m flake8
"$python" -m mypy
"$python" -m pytest "$@"
