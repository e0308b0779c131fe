"""The break-down of a master plan into deliveries, production orders and purchases (rule 10)."""

from planproof_client.planning.plan import Plan, break_down

__all__ = ["Plan", "break_down"]
