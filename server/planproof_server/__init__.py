"""The gRPC service: the only way in which a client reaches the simulation database."""
