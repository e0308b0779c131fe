"""The profile's columns that only name things, such as a customer, and so must never stop a load."""

from planproof_etl.guessing.writing.draft import Draft, Entry, given


def labels(draft: Draft, take: str | None = None, **roles: str) -> Entry:
    """For each of our columns, the rule for its role, if the sheet has that. A 0 stands for none."""
    entries = {}
    for name, role in roles.items():
        if column := draft.solution.column(role):
            when = "0" in column.distinct and {"header": draft.header(role), "is_not": ["0"]}
            entries[name] = draft.entry(role, take=take, when=when, optional=True)
    return given(entries)
