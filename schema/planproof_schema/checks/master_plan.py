"""Checks of what the break-down reads: the master plan, the product mix and the lot rules."""

import numpy as np
import pandas as pd

from planproof_schema.checks.keys import refuse_unknown
from planproof_schema.columns import Tables
from planproof_schema.findings import Findings
from planproof_schema.tables.plant import ARTICLES, MASTER_PLAN, PRODUCT_MIX, has_deliveries


def check_master_plan(tables: Tables, findings: Findings) -> None:
    plan, mix, articles = tables["master_plan"], tables["product_mix"], tables["articles"]
    if not has_deliveries(tables):
        return
    if not findings.unreadable & {"articles", "product_mix"}:
        known = pd.concat([articles["article_number"], mix["family"]])
        where = f"{findings.place_of(ARTICLES)} and is no family in {findings.place_of(PRODUCT_MIX)}"
        refuse_unknown(MASTER_PLAN, plan, "article_number", known, where, findings)
    nested = mix[mix["article_number"].isin(mix["family"]) & (mix["article_number"] != mix["family"])]
    findings.refuse(PRODUCT_MIX, nested, "article_number", "is a family itself; list its articles instead")
    backwards = plan[plan["period_start"].dt.normalize() > plan["due_date"]]
    findings.refuse(MASTER_PLAN, backwards, "period_start", "is after the due date; correct one of them")
    is_weightless = mix.groupby("family")["share"].transform("max") == 0
    weightless = mix[is_weightless & mix["family"].isin(plan["article_number"])].drop_duplicates("family")
    findings.refuse(
        PRODUCT_MIX, weightless, "family", "has only shares of 0; give one of its articles a share"
    )

    least, multiple = articles["lot_minimum"].fillna(0), articles["lot_multiple"]
    smallest_lot = (np.maximum(np.ceil(least / multiple - 1e-9), 1) * multiple).where(multiple > 0, least)
    cramped = articles[(articles["lot_maximum"] > 0) & (articles["lot_maximum"] < smallest_lot - 1e-9)]
    why = "is below the smallest lot that lot_minimum and lot_multiple allow; change one of the three"
    findings.refuse(ARTICLES, cramped, "lot_maximum", why)
