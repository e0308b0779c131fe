"""Version 1 of the gRPC service. `make proto` generates the Python files from `planproof.proto`."""
