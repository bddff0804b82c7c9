"""Data files in, and charts and tables out."""

import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from types import SimpleNamespace

import pytest

from bot.settings import Settings
from bot.slack.delivery.download import download, is_slacks
from handlers.reply.errors import UserError
from tests.shared import ROOT

HEAT = "af arrhenius ea=0.7 tuse=30 tstress=100"
OVEN, WORKBOOK = ROOT / "examples/oven.csv", ROOT / "examples/capacitors.xlsx"
AMBIGUOUS = b"Time,Censor,Temp\n900,0,85\n1500,0,85\n2000,1,85\n200,0,125\n350,0,125\n600,0,125\n"
SLOW = 60


def test_a_private_results_chart_goes_to_a_direct_message(engineer, reviewer):
    engineer.click(engineer.type(f"/alt {HEAT}"), "Chart")
    assert engineer.wait_for("direct messages", timeout=SLOW).ephemeral
    (chart,) = engineer.wait_for(".png", "alt").files
    assert chart.content.startswith(b"\x89PNG")
    assert "152×" in chart.alt_text
    assert reviewer.sees() == []


def test_a_shared_results_chart_goes_in_its_thread_or_says_why_not(engineer, reviewer, settle):
    for channel in ("reliability", "general"):
        engineer.type(f"/alt {HEAT} share", channel)
        settle()
        reviewer.click(reviewer.wait_for("152×", channel), "Chart")
    engineer.wait_for(".png", thread=engineer.wait_for("ALT-1"), timeout=SLOW)
    reviewer.wait_for("/invite @alt", "general", timeout=SLOW)
    reviewer.wait_for("ALT-2", "alt")


def test_blocked_uploads_are_explained_and_the_text_stands(slack, engineer):
    slack.faults.uploads_blocked = True
    assert "AF" in engineer.type("/alt sweep arrhenius ea=0.7 tuse=30 tstress=60..150 step=10")
    engineer.wait_for("blocks that upload", timeout=SLOW)


def test_a_long_table_is_shortened_and_comes_whole_as_csv(engineer):
    reply = engineer.type("/alt sweep arrhenius ea=0.7 tuse=30 tstress=50..149.9 step=0.1")
    assert "of 1,000 rows" in reply
    engineer.click(reply, next(label for label in reply.buttons if "CSV" in label))
    assert len(engineer.wait_for(".csv", "alt").files[0].content.splitlines()) == 1001


def test_a_workbook_in_a_thread_gives_the_answer_plots_a_refit_and_the_report(
    slack, engineer, settle
):
    asked = engineer.type("@alt fit tuse=85 vuse=35V", file=WORKBOOK)
    fitted = engineer.wait_for("ALT-1", thread=asked, timeout=SLOW)
    assert len(engineer.wait_for(".png", thread=asked, timeout=SLOW).files) >= 4
    settle()
    assert not any("Working on it" in message for message in engineer.sees(thread=asked))
    engineer.type("@alt dist=lognormal", thread=asked)
    assert "weibull → lognormal" in engineer.wait_for(
        "Compared with ALT-1", thread=asked, timeout=SLOW
    )
    engineer.click(fitted, "Report")
    engineer.wait_for("ALT-1.pdf", thread=asked, timeout=SLOW)
    assert slack.audit.call_counts["files.info"] == 1


def test_a_refit_on_other_data_says_that_the_data_changed(engineer):
    engineer.wait_for("ALT-1 ·", thread=engineer.type("@alt fit tuse=55", file=OVEN), timeout=SLOW)
    fewer = b"\n".join(OVEN.read_bytes().splitlines()[:-1])
    asked = engineer.type("@alt fit ALT-1", file=(OVEN.name, fewer))
    assert "Data: oven.csv" in engineer.wait_for("Compared with ALT-1", thread=asked, timeout=SLOW)


def test_with_no_store_pasted_rows_still_give_a_fit_and_its_plots(app, engineer):
    app.services.store.close()
    engineer.type(f"/alt fit tuse=40 failed=0\n{AMBIGUOUS.decode()}")
    assert "B10" in engineer.wait_for("not saved", timeout=SLOW)
    engineer.wait_for(".png", "alt", timeout=SLOW)


def test_an_ambiguous_file_gets_a_question_with_buttons(engineer):
    asked = engineer.type("@alt fit tuse=40", file=("lab.csv", AMBIGUOUS))
    question = engineer.wait_for("failed=", thread=asked, timeout=SLOW)
    engineer.click(question, next(label for label in question.buttons if "0" in label))
    assert "failed=0" in engineer.wait_for("ALT-1", thread=asked, timeout=SLOW)


def test_a_question_can_be_answered_in_text_with_no_new_upload(engineer, settle):
    asked = engineer.type("@alt fit tuse=40", file=("lab.csv", AMBIGUOUS))
    engineer.wait_for("failed=", thread=asked, timeout=SLOW)
    settle()
    engineer.type("@alt failed=0", thread=asked)
    assert "tuse=40" in engineer.wait_for("ALT-1", thread=asked, timeout=SLOW)


def test_pasted_rows_do_not_count_toward_the_length_limit(engineer):
    rows = "\n".join(
        f"{100 + i * (3 if i % 2 else 1)}\tfailed\t{85 if i % 2 else 125}" for i in range(600)
    )
    assert "Working on it" in engineer.type(f"/alt fit tuse=40\nhours\tstatus\ttemp C\n{rows}")
    assert "600 units" in engineer.wait_for("ALT-1", timeout=SLOW)


def test_the_shortcut_on_a_file_the_form_and_a_bare_file_all_fit(engineer, reviewer):
    dropped = reviewer.type("Here is the oven log", file=OVEN)
    engineer.shortcut("Calculate in thread", dropped)
    form = engineer.wait_for_modal("I have the data already")
    form.fill("Use temperature", "55")
    form.submit()
    first = reviewer.wait_for("ALT-1", thread=dropped, timeout=SLOW)

    engineer.type("/alt fit")
    form = engineer.wait_for_modal()
    form.submit()
    assert "Attach a file" in form.errors["Or paste rows"]
    form.fill("Data file", OVEN)
    form.fill("Use temperature", "55")
    form.submit()
    second = engineer.wait_for("ALT-2", timeout=SLOW)

    engineer.type("tuse=55", "alt", file=OVEN)
    third = engineer.wait_for("ALT-3 ·", "alt", timeout=SLOW)
    titles = {
        b["text"]["text"] for m in (first, second, third) for b in m.blocks if b["type"] == "header"
    }
    assert len(titles) == 1


def test_a_file_past_the_limit_is_refused_before_it_is_downloaded(slack, engineer):
    slack.faults.server_error("download", times=9)
    asked = engineer.type("@alt fit", file=("big.csv", bytes(25 * 2**20 + 1)))
    engineer.wait_for("is over 25 MB", thread=asked)


@pytest.mark.parametrize(
    ("url", "trusted"),
    [
        ("https://files.slack.com/files-pri/T1-F1/a.csv", True),
        ("http://127.0.0.1:9/files/a.csv", True),
        ("http://files.slack.com/a.csv", False),
        ("https://files.slack.com.example.org/a.csv", False),
        ("http://127.0.0.1:10/files/a.csv", False),
        ("file:///a.csv", False),
    ],
)
def test_only_slacks_hosts_and_the_api_address_are_trusted(url, trusted):
    assert is_slacks(url, "http://127.0.0.1:9/api/") is trusted


@pytest.fixture
def serve():
    servers = []

    def start(status, headers):
        class Handler(BaseHTTPRequestHandler):
            def do_GET(self):
                server.heard.append(self.headers["Authorization"])
                self.send_response(status)
                for header in headers.items():
                    self.send_header(*header)
                self.end_headers()

        server = ThreadingHTTPServer(("127.0.0.1", 0), Handler)
        server.heard, server.url = [], f"http://127.0.0.1:{server.server_port}/"
        threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        servers.append(server)
        return server

    yield start
    for server in servers:
        server.shutdown()
        server.server_close()


def fetch(api, url):
    file = {"file": {"name": "a.csv", "url_private": url}}
    courier = SimpleNamespace(call=lambda *_, **__: file, web=SimpleNamespace(token="xoxb-made-up"))
    return download(courier, Settings(slack_api_url=api.url), "F1")


def test_the_token_goes_to_no_other_server_even_by_a_redirect(serve):
    other = serve(200, {})
    api = serve(302, {"Location": other.url})
    for url in (api.url, other.url):
        with pytest.raises(UserError, match=r"a\.csv"):
            fetch(api, url)
    assert (api.heard, other.heard) == (["Bearer xoxb-made-up"], [])


@pytest.mark.parametrize(
    "headers", [{"Content-Type": "text/html; charset=utf-8"}, {"Content-Length": "9"}]
)
def test_a_sign_in_page_or_a_cut_download_is_not_taken_for_the_file(serve, headers):
    api = serve(200, headers)
    with pytest.raises(UserError, match="could not be downloaded"):
        fetch(api, api.url)
