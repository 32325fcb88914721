#!/usr/bin/env bash
# Runs the linux-arm64 engine under QEMU on a small project, and compares its maps with this x64 machine's.
#
#   FUSIONBRIDGE_ENGINE   the x64 engine; without it one is published
#
# Debian's packages for it: qemu-user-static libc6-arm64-cross libstdc++6-arm64-cross python3-mrcfile
set -euo pipefail
python=${PYTHON:-/usr/bin/python3}
repository=$(cd "$(dirname "$0")/.." && pwd)
libraries=/usr/aarch64-linux-gnu
if ! command -v qemu-aarch64-static >/dev/null || [[ ! -e $libraries/lib/libstdc++.so.6 ]]; then
    echo "error: Install the packages that $0 lists at its top." >&2
    exit 2
fi

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
publish() {
    dotnet publish "$repository/src/FusionBridge.Cli" -c Release -p:RunAnalyzers=false --artifacts-path "$work/build" "$@"
}
[[ -n ${FUSIONBRIDGE_ENGINE:-} ]] || publish -o "$work/x64"
engine=$(cd "${FUSIONBRIDGE_ENGINE:-$work/x64}" && pwd)
publish -o "$work/arm64" --runtime linux-arm64 --self-contained

"$python" "$repository/scripts/small_case.py" make "$work/project"
cd "$work/project"
fuse=(fuse Refine3D/job012 --saxs curve.dat)
"$engine/fusionbridge" "${fuse[@]}" --out x64 >/dev/null

# QEMU does not see code that is written through a second mapping, and keeps a record of every page that is reserved.
DOTNET_EnableWriteXorExecute=0 DOTNET_GCHeapHardLimit=0x80000000 \
    qemu-aarch64-static -cpu neoverse-n1 -L "$libraries" "$work/arm64/fusionbridge" "${fuse[@]}" --out arm64 >/dev/null
"$python" "$repository/scripts/small_case.py" compare x64 arm64
