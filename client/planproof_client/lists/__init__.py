"""The lists that a planner hands out: to the foremen, to sales, to purchasing, and to the ERP system."""

from planproof_client.lists.customers import CALLED_TABLES, days_late, has_customers, with_news
from planproof_client.lists.lists import with_expected_dates, with_lists

__all__ = ["CALLED_TABLES", "days_late", "has_customers", "with_expected_dates", "with_lists", "with_news"]
