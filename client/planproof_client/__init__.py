"""The simulator. Data moves one way: connection → plant → shop → analysis."""
