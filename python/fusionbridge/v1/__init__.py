"""The stubs of protos/fusionbridge/v1, for bare gRPC clients too. scripts/generate-stubs.sh writes them."""
