"""The tests in this folder stay as the first release wrote them. These of their imports have other homes."""

import sys
from importlib import import_module

for old, new in {
    "planproof.loading": "planproof.use_cases.loading",
    "planproof_schema.plant_tables": "planproof_schema.tables.plant",
    "planproof_schema.result_tables": "planproof_schema.tables.results",
    "planproof_schema.run_tables": "planproof_schema.tables.runs",
    "planproof_schema.settings": "planproof_schema.tables.settings",
}.items():
    sys.modules[old] = import_module(new)


def pytest_itemcollected(item):
    item.add_marker("unmigrated")
