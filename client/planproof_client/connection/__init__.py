"""The client's end of the gRPC service."""

from planproof_client.connection.channel import Credentials
from planproof_client.connection.connection import Connection, LoadSummary
from planproof_client.connection.reply import Parameters, Reply

__all__ = ["Connection", "Credentials", "LoadSummary", "Parameters", "Reply"]
