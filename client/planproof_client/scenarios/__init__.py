"""Scenarios: changes on top of whatever the plant is today."""

from planproof_client.scenarios.scenario import BASELINE, Change, Scenario

__all__ = ["BASELINE", "Change", "Scenario"]
