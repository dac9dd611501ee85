import io
import json
import shutil

import pandas as pd
import pytest
from playwright.sync_api import expect

from core.cli import main
from tests.support.servers import ROOT, free_port, hosted_app, running

NAMES = [
    "<img src=x onerror=alert(1)>",
    "**bold** $x$ `y`",
    "[a](http://example.org)",
    ":red[c] :smile: -> d",
    "</script>=1+1",
]
# The Curves page shows a block of Python, which is not the user's text.
MARKUP = "main :is(img, a[href*=example], .katex, code:not([data-testid=stCode] *), em, s)"


def marked_up_files():
    ties = pd.DataFrame({"source": [NAMES[0]] * 4 + [NAMES[1]], "target": [*NAMES[1:], NAMES[2]]})
    clients = pd.DataFrame(
        {
            "id": NAMES,
            "vendor": [NAMES[0], NAMES[1]] * 2 + [NAMES[0]],
            NAMES[2]: [NAMES[3]] * 5,
            "price": 50,
            "usage": 90,
        }
    )
    return (table.to_csv(index=False).encode() for table in (ties, clients))


def test_markup_in_names_is_text_on_every_page_and_in_the_report(visit, address, tmp_path):
    ties, clients = marked_up_files()
    visitor = visit(f"{address}/network")
    visitor.upload("**a** <b>.csv", ties)
    visitor.sees(f"“{NAMES[1]}” depends on “{NAMES[0]}”")
    visitor.upload("**c** <b>.csv", clients)
    visitor.sees("Do these match your accounts?")
    expect(visitor.page.locator(MARKUP)).to_have_count(0)
    for title in ("Dashboard", "Prices", "Curves", "Competition", "Insurer", "Evidence", "Business case"):
        visitor.open(title)
        expect(visitor.page.locator(MARKUP)).to_have_count(0)
        if title == "Dashboard":
            for name in NAMES:
                visitor.page.mouse.click(*visitor.spot(name))
                visitor.settle()
                expect(visitor.page.locator(".card .summary")).to_contain_text(f"“{name}” ")
                expect(visitor.page.locator(MARKUP)).to_have_count(0)
            visitor.page.mouse.move(*visitor.spot(NAMES[0]))
            expect(visitor.page.locator(".tooltip").first).to_contain_text(NAMES[0])
        if title == "Insurer":
            visitor.main.get_by_text("Share the gain with an insurer").click()
            visitor.settle()
        if title == "Competition":
            visitor.page.get_by_role("combobox", name="Clients are assigned").click()
            visitor.page.get_by_role("option", name="From the client table").click()
            expect(visitor.page.locator(".legendtext").nth(1)).to_have_text(NAMES[0])
            expect(visitor.page.locator(MARKUP)).to_have_count(0)
    assert "onerror" not in visitor.page.url

    (tmp_path / "report.html").write_bytes(visitor.download("The report"))
    reader = visit((tmp_path / "report.html").as_uri())
    expect(reader.page.locator(".main-svg .xtitle")).to_have_count(3)
    assert all(name in reader.page.locator("body").inner_text() for name in ["**c** <b>.csv", *NAMES])
    expect(reader.page.locator("body :is(img, b, a)")).to_have_count(0)


def test_a_scenario_carries_an_upload_to_another_visitor_and_the_command_line(visit, address, tmp_path, capsys):
    sender = visit(f"{address}/network?beta=3&scheme=tiers")
    sender.upload("private.csv", b"secret,a\nsecret,b\na,b\n")
    sender.sees("Read 3 firms")
    expect(sender.page.get_by_test_id("stSidebar")).to_contain_text("This tab keeps your network")
    (tmp_path / "scenario.json").write_bytes(sender.save_scenario())
    main(["price", str(tmp_path / "scenario.json"), "--json"])
    expected = [row["price"] for row in json.loads(capsys.readouterr().out)["prices"]]

    receiver = visit(sender.page.url)
    receiver.sees("an uploaded network that this tab does not hold")
    receiver.settle()
    assert "private" not in receiver.page.locator("body").inner_text()
    receiver.upload("scenario.json", (tmp_path / "scenario.json").read_bytes())
    receiver.sees("3 clients, 3 ties")
    receiver.open("Prices")
    receiver.sees("3 tiers earn")
    assert pd.read_csv(io.BytesIO(receiver.download("Price list (CSV)")))["price"].tolist() == pytest.approx(expected)


def test_behind_nginx_under_a_sub_path(visit, need, tmp_path):

    nginx, port = need(shutil.which("nginx") or shutil.which("/usr/sbin/nginx"), "nginx"), free_port()
    with hosted_app("spillover") as (inner, _):
        location = (
            (ROOT / "deploy/nginx.conf").read_text().replace("http://127.0.0.1:8501", inner.removesuffix("/spillover"))
        )
        folders = "".join(
            f"{kind}_temp_path {tmp_path};" for kind in ("client_body", "proxy", "fastcgi", "uwsgi", "scgi")
        )
        (tmp_path / "nginx.conf").write_text(
            f"daemon off; master_process off; pid {tmp_path}/pid; events {{}}"
            f"http {{ access_log off; {folders} server {{ listen 127.0.0.1:{port};\n{location}"
            "location ~ [.]js$ { return 404; } } }"
        )
        outer = f"http://127.0.0.1:{port}/spillover"
        with running([nginx, "-e", "stderr", "-c", tmp_path / "nginx.conf"], f"{outer}/_stcore/health"):
            visitor = visit(f"{outer}/network?beta=3")
            visitor.upload("log.csv", b"hub,a\nhub,b\nhub,c\n" * 120_000)  # past nginx's default of 1 MB
            visitor.sees("Read 4 firms and 3 ties")
            visitor.open("Prices")
            assert visitor.page.url.startswith(outer)
            assert len(pd.read_csv(io.BytesIO(visitor.download("Price list (CSV)")))) == 4
            assert visitor.page.request.get(f"{outer}/_stcore/metrics").status == 404
            visitor.page.goto("about:blank")
