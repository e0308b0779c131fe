"""The plant: checked tables, and the orders, resources and jobs that follow from them."""

from planproof_client.plant.plant import Plant

__all__ = ["Plant"]
