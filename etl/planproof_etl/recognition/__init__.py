"""Which profile fits an export, which sheet gives which table, and where the headers stand."""
