"""From a recognised sheet to typed rows: its data rows, those that a rule selects, and their cells."""
