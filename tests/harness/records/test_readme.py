import re
from pathlib import Path

from hublab.datasets import catalogue
from hublab.harness.records.table import SHIPPED, read_table

ROW = re.compile(r"^\| `(\w+)`[^|]* \| ([\d,]+) \| ([\d.]+) \| ([\d.]+)( ‡)? \| ([\d.]+) \|$", re.MULTILINE)


def test_the_readme_gives_the_figures_of_the_records():
    records = {record.graph: record for record in read_table(SHIPPED).values() if record.p == 1}
    rows = ROW.findall((Path(__file__).parents[3] / "README.md").read_text("utf-8"))
    assert len(rows) >= 5
    for name, n, cost, bound, mark, ratio in rows:
        record = records[name]
        labels = record.n * (2 if catalogue.find(name).directed else 1)
        expected = (record.cost / labels, record.bound / labels, record.cost / record.bound)
        assert (cost, bound, ratio) == tuple(f"{figure:.2f}" for figure in expected), name
        assert (n, bool(mark)) == (f"{record.n:,}", record.lp_cut_short), name
        assert (record.cost_method, record.cost_cut_short) == ("best", False), name
