#!/usr/bin/env bash
# Writes the Python stubs of protos/ into python/, or into the folder given.
#
# It needs protoc 3.21 and grpc_python_plugin (Debian 12: protobuf-compiler, protobuf-compiler-grpc). Their output
# loads on protobuf 4.21 and later, while a newer protoc's demands a protobuf as new as itself.
set -euo pipefail
repository=$(cd "$(dirname "$0")/.." && pwd)
out=${1:-$repository/python}

[[ $(protoc --version) == "libprotoc 3.21."* ]] || { echo "error: This needs protoc 3.21." >&2; exit 2; }
protoc -I "$repository/protos" --python_out="$out" --pyi_out="$out" fusionbridge/v1/{tasks,service}.proto
protoc -I "$repository/protos" --grpc_out="$out" --plugin=protoc-gen-grpc="$(command -v grpc_python_plugin)" \
    fusionbridge/v1/service.proto
for stub in "$out"/fusionbridge/v1/*_pb2*.py*; do
    printf '# flake8: noqa\n%s\n' "$(cat "$stub")" > "$stub"
done
