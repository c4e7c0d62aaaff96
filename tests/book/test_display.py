import base64
import re

import pandas as pd

from shoalstat import ledger
from shoalstat.book import ledger_page, table


def test_a_table_is_rounded_on_the_page_and_whole_in_its_download():
    frame = pd.DataFrame(
        {"Name": ["<b>", "=1+1"], "CV": [0.12345, None], "Total": [-1234.5678, 0.5]}
    )
    html = table(frame, "Totals", {"CV": ".1%"})._repr_html_()
    assert re.findall(r"<td[^>]*>(.*?)</td>", html) == [
        "&lt;b&gt;",
        "12.3%",
        "−1,235",
        "=1+1",
        "–",
        "0.500",
    ]
    download = base64.b64decode(re.search(r"base64,([^\"]*)", html)[1]).decode("utf-8-sig")
    assert download == "Name,CV,Total\n<b>,0.12345,-1234.5678\n'=1+1,,0.5\n"


def test_the_ledger_writes_a_large_number_as_the_paper_does():
    number = ledger.Printed("total", "paper", "Table 1", "a total", "101178")
    html = ledger_page.filterable([ledger.recomputed(number, 101171.3, 580)])._repr_html_()
    assert re.findall(r'<td class="number">(.*?)</td>', html) == ["101178", "101171", "580"]
