#!/usr/bin/env bash
# Sets up, lints and tests everything. It needs the .NET 10 SDK.
#
# The tests hold us against RELION, mrcfile, freesas, MPI and Chromium. On Debian and its kin those are installed here,
# as root or through sudo. Elsewhere, or with FUSIONBRIDGE_NO_INSTALL=1, tests skip where their program is missing.
set -euo pipefail
cd "$(dirname "$0")/.."

packages=(
    chromium flake8 git libpython3-dev mpich mypy openmpi-bin openssl protobuf-compiler protobuf-compiler-grpc relion
    python3-build python3-freesas python3-gemmi python3-grpcio python3-h5py python3-ipython python3-mrcfile
    python3-numpy python3-pandas python3-pil python3-pip python3-protobuf python3-pytest python3-pytest-timeout
    python3-scipy python3-setuptools python3-tqdm python3-venv python3-wheel
    binutils systemd twine util-linux python3-onnx python3-torch
)

install_packages() {
    local package missing=() as_root=()
    [[ -z ${FUSIONBRIDGE_NO_INSTALL:-} ]] && command -v apt-get >/dev/null || return 0
    for package in "${packages[@]}"; do
        [[ $(dpkg-query -W -f='${db:Status-Status}' "$package" 2>/dev/null) == installed ]] || missing+=("$package")
    done
    ((${#missing[@]})) || return 0
    ((EUID == 0)) || as_root=(sudo)
    echo "Installing ${missing[*]}"
    "${as_root[@]}" apt-get update -qq &&
        "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
            apt-get install -y -qq --no-install-recommends "${missing[@]}" >/dev/null
}

# Skips a part that cannot run here, unless that is not allowed.
skip() {
    echo "SKIPPED: $1" >&2
    [[ -z ${FUSIONBRIDGE_REQUIRE_EXTERNAL:-} ]]
}

install_packages || skip "the reference programs could not be installed"

# The build runs the analyzers and the nullable checks, with warnings as errors.
dotnet build FusionBridge.sln -c Release
dotnet format FusionBridge.sln --no-restore --verify-no-changes
dotnet test FusionBridge.sln -c Release --no-build --blame-hang-timeout 20m --blame-hang-dump-type none

# Arm has vectors of four floats, where x64 has eight. This runs the numerical code at that width.
DOTNET_EnableAVX=0 dotnet test FusionBridge.sln -c Release --no-build \
    --filter "FftTests|BackprojectionTests|StepTests|KernelTests"

export FUSIONBRIDGE_ENGINE=$PWD/artifacts/engine
dotnet publish src/FusionBridge.Cli -c Release -o "$FUSIONBRIDGE_ENGINE"

python=${PYTHON:-/usr/bin/python3}
check=${FUSIONBRIDGE_SHARED:-../shared}/bench/check.py
if [[ -f $check ]] && command -v relion_project >/dev/null && "$python" -c "import gemmi, mrcfile, scipy"; then
    PYTHONDONTWRITEBYTECODE=1 "$python" "$check" "$FUSIONBRIDGE_ENGINE/fusionbridge" --bar beat
else
    skip "the accuracy check needs RELION and the reference material"
fi

if "$python" -c "import flake8, grpc, mypy, numpy, pytest"; then
    scripts/test-python.sh
else
    skip "the Python tests need the packages that scripts/test-python.sh lists"
fi
