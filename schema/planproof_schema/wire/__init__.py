"""What both ends of the gRPC service agree on, beside the `.proto` in `v1`."""
