"""What is new to the customers, from run to run."""

import planproof
from tests.plants import PUMP_SHOP, rows_of, write_export


def test_news_is_since_the_last_baseline_and_a_repeat_tells_it_again(tmp_path, url):
    def news(**options):
        rows = planproof.run(db=url, **options).customers
        return dict(rows_of(rows, "line news"))

    assert news(source=write_export(tmp_path / "monday", **PUMP_SHOP)) == {"10": None, "20": None}
    (scenario := tmp_path / "faster.toml").write_text('[[add_units]]\nresource = "MILL"\n')
    assert news(scenario=scenario) == {"10": "unchanged", "20": "recovered"}
    later = PUMP_SHOP | {"receipts": PUMP_SHOP["receipts"].replace("02-15", "02-17")}
    assert news(source=write_export(tmp_path / "tuesday", **later)) == {"10": "later", "20": "unchanged"}
    assert news(repeat=3) == {"10": "later", "20": "unchanged"}
