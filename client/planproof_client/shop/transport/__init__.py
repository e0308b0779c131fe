"""Orders ride loops and conveyors from one operation to the next."""

from planproof_client.shop.transport.journeys import install

__all__ = ["install"]
