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


def test_a_night_tells_the_news_since_its_last_night_and_writes_the_files_for_the_erp_system(tmp_path):
    (tmp_path / "own.toml").write_text(
        '[[write_back]]\nfile = "erp.csv"\ncolumns = { No = "order_number", End = "end" }'
    )
    (config := tmp_path / "nightly.toml").write_text('source = "export"\nprofile = "own.toml"\nout = "out"')
    write_export(tmp_path / "export", **PUMP_SHOP)
    planproof.nightly(config)
    write_export(tmp_path / "export", receipts=PUMP_SHOP["receipts"].replace("02-15", "02-17"))
    planproof.run(tmp_path / "export")
    assert dict(rows_of(planproof.nightly(config).result.customers, "line news")) == {
        "10": "later",
        "20": "unchanged",
    }
    assert (tmp_path / "out" / "erp.csv").read_text().splitlines()[-1] == "3,2027-02-17 09:00:00"
