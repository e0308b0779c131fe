"""The levers. Each proposes measures from the findings of a run, and says what its measures come to."""
