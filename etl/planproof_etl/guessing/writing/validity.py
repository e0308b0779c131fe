"""The profile's columns for the days between which a row of a route or a bill counts."""

from planproof_etl.guessing.writing.draft import Draft, Entry, varies


def validity(draft: Draft) -> Entry:
    """A start that all rows of a route share, with no end, is only the day on which it was entered."""
    begin = draft.own("valid_from")
    is_chosen = begin is not None and begin.name in draft.choices.roles
    if draft.has("valid_to") or is_chosen:
        return draft.headers(valid_from="valid_from", valid_to="valid_to")
    if begin and draft.has("step") and varies(draft.reading, "valid_from", within=[draft.owner, "step"]):
        draft.ask(
            f"until when is each row valid? An operation has several under {begin.title!r}, and no column "
            "ends them, so it is not read. Export that column too.",
            begin,
        )
        return {}
    return (
        draft.headers(valid_from="valid_from")
        if varies(draft.reading, "valid_from", within=[draft.owner])
        else {}
    )
