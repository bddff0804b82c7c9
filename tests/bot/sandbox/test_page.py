"""The page, in Chromium."""

import io

import pytest
from PIL import Image
from playwright.sync_api import expect

from tests.bot.sandbox.toy import actions, button, field, modal, option, plain, section, table
from tests.browser import PHONE, open_page

pytestmark = pytest.mark.xdist_group("page")


@pytest.fixture
def page(browser, slack, app):
    with open_page(browser, slack.url) as page:
        yield page


def write(page, text, box="Message"):
    page.get_by_role("textbox", name=box).fill(text)
    page.get_by_role("textbox", name=box).press("Enter")


def test_a_suggested_command_is_private_until_it_is_shared(app, page):
    app.command("/alt")(lambda ack: ack(blocks=[section("AF 152"), actions(button("Share"))]))

    @app.action("share")
    def share(ack, respond):
        ack()
        respond("Shared 152", response_type="in_channel", replace_original=False)

    messages = page.get_by_role("log", name="Messages")
    page.get_by_role("button", name="/alt af arrhenius").click()
    expect(messages).to_contain_text("Only visible to you")
    page.get_by_role("button", name="Share").click()
    page.get_by_role("radio", name="Reviewer").check()
    expect(messages).to_contain_text("Shared 152")
    expect(messages).not_to_contain_text("AF 152")
    expect(page.get_by_role("link", name="failure-lab")).to_have_count(0)


def test_a_thread_takes_a_file_and_keeps_a_refused_command(app, page, engineer):
    app.event("app_mention")(
        lambda event, say: say(f"Read {event['files'][0]['name']}", thread_ts=event["thread_ts"])
    )
    write(page, "A claim")
    page.get_by_role("button", name="Reply in thread").click()
    thread = page.get_by_role("complementary", name="Thread")
    write(page, "/alt af", "Reply")
    expect(thread.get_by_role("alert")).to_contain_text("not supported in threads")
    expect(thread.get_by_role("textbox")).to_have_value("/alt af")
    with page.expect_file_chooser() as chooser:
        thread.get_by_role("button", name="Attach a file").click()
    chooser.value.set_files({"name": "lives.csv", "mimeType": "text/csv", "buffer": b"1,2"})
    write(page, "@alt fit", "Reply")
    expect(thread).to_contain_text("Read lives.csv")
    expect(page.get_by_role("button", name="2 replies")).to_be_visible()
    with page.expect_download() as download:
        thread.get_by_role("link", name="lives.csv").click()
    assert download.value.path().read_bytes() == b"1,2"

    thread.get_by_role("button", name="More actions").last.click()
    page.get_by_role("menuitem", name="Copy link").click()
    expect(page.get_by_role("status")).to_have_text("Link copied.")
    link = page.evaluate("navigator.clipboard.readText()")
    assert link == engineer.copy_link(engineer.sees(thread=engineer.sees()[0])[-1])
    page.goto(link)
    expect(thread).to_contain_text("Read lives.csv")


def test_a_live_update_leaves_focus_caret_and_text_alone(app, page):
    def form(preview):
        live = {"trigger_actions_on": ["on_character_entered"]}
        around = {"dispatch_action": True, "hint": plain(f"Hint for {preview}")}
        ea = field("Ea", block=around, dispatch_action_config=live, initial_value=preview)
        return modal(section(f"Preview {preview}"), ea)

    @app.shortcut("calculate")
    def open_form(ack, body, client):
        ack()
        client.views_open(trigger_id=body["trigger_id"], view=form(""))

    @app.action("value")
    def preview(ack, body, action, client):
        ack()
        client.views_update(view_id=body["view"]["id"], view=form(action["value"]))

    page.get_by_role("button", name="Shortcuts").click()
    page.get_by_role("menuitem", name="Calculate").click()
    page.get_by_label("Ea", exact=True).click()
    page.keyboard.type("07")
    page.keyboard.press("ArrowLeft")
    expect(page.get_by_role("dialog")).to_contain_text("Preview 07")
    page.keyboard.type(".")
    expect(page.get_by_role("dialog")).to_contain_text("Hint for 0.7")


def test_a_form_sends_every_kind_of_field_and_shows_errors(app, page, command, client, engineer):
    submitted = []

    @app.view("form")
    def on_submit(ack, view):
        submitted.append({key: held["value"] for key, held in view["state"]["values"].items()})
        ack(response_action="push", view=modal(title="Second"))

    laws = [option("Arrhenius"), option("Peck")]
    view = modal(
        field("Model", "static_select", options=laws),
        field("Solve", "radio_buttons", options=laws),
        field("Also", "checkboxes", options=laws),
        field("Where", "conversations_select"),
        field("Data", "file_input"),
        field("Rows", multiline=True),
    )
    client.views_open(trigger_id=command()["trigger_id"], view=view)
    form = page.get_by_role("dialog", name="Form")
    form.get_by_label("Model").select_option(label="Peck")
    form.get_by_role("radio", name="Peck").check()
    form.get_by_role("checkbox", name="Arrhenius").check()
    form.get_by_label("Where").select_option(label="#general")
    form.get_by_label("Data").set_input_files({"name": "a.csv", "mimeType": "", "buffer": b"1"})
    form.get_by_role("button", name="Go").click()
    expect(form.get_by_role("alert")).to_have_text("Please complete this required field.")
    form.get_by_label("Rows").fill("1\n2")
    form.get_by_role("button", name="Go").click()
    page.get_by_role("dialog", name="Second").get_by_role("button", name="Back").click()
    expect(form.get_by_label("Rows")).to_have_value("1\n2")
    page.keyboard.press("Escape")
    expect(form).to_be_hidden()
    [values] = submitted
    assert values["model"]["selected_option"] == values["solve"]["selected_option"] == laws[1]
    assert values["also"]["selected_options"] == laws[:1]
    assert values["where"]["selected_conversation"] == engineer.channel("general").id
    assert (values["data"]["files"][0]["name"], values["rows"]["value"]) == ("a.csv", "1\n2")


def test_home_has_menus_and_a_button_that_asks_first(app, page):
    pressed = []
    ask = {key: plain(key) for key in ("title", "text", "confirm", "deny")}
    menu = {"type": "overflow", "action_id": "menu", "options": [option("Report")]}
    home = {"type": "home", "blocks": [actions(button("Delete", confirm=ask), menu)]}
    app.event("app_home_opened")(
        lambda event, client: client.views_publish(user_id=event["user"], view=home)
    )
    app.action("delete")(lambda ack: (pressed.append("delete"), ack()))
    page.get_by_role("link", name="Home").click()
    for answer in ("deny", "confirm"):
        page.get_by_role("button", name="Delete").click()
        page.get_by_role("alertdialog").get_by_role("button", name=answer).click()
    page.get_by_role("button", name="More options").click()
    page.get_by_role("menuitem", name="Report").click()
    expect(page.get_by_role("status")).to_contain_text("did not respond")
    assert pressed == ["delete"]


def test_markup_is_drawn_and_typed_html_stays_text(slack, page, client, channel, reviewer):
    text = (
        f"*_AF_* `a*b*` <@{reviewer.id}> <!date^1700049600^{{date_num}}|x>\n> said\n```1 &lt; 2```"
    )
    client.chat_postMessage(channel=channel, text="x", blocks=[section(text)])
    reviewer.type("<b>bold</b> &amp;")
    drawn, typed = page.get_by_role("article").first, page.get_by_role("article").nth(1)
    expect(typed).to_contain_text("<b>bold</b> &amp;")
    expect(drawn).to_contain_text("@Reviewer 2023-11-1")
    tags = {"strong em": "AF", "code": "a*b*", "blockquote": "said", "pre": "1 < 2"}
    assert {tag: drawn.locator(tag).inner_text() for tag in tags} == tags


def test_a_wide_table_and_a_picture_fit_a_phone(browser, slack, client, engineer):
    slack.faults.file_delay = 0
    png = io.BytesIO()
    Image.new("RGB", (1200, 600)).save(png, "PNG")
    key = client.files_upload_v2(filename="chart.png", content=png.getvalue())["file"]["id"]
    picture = {"type": "image", "alt_text": "A chart", "slack_file": {"id": key}}
    blocks = [table(["A long heading"] * 8, ["1"] * 8), section("x" * 200), picture]
    client.chat_postMessage(channel=engineer.id, text="x", blocks=blocks)
    with open_page(browser, slack.url, PHONE) as page:
        page.get_by_role("button", name="Show conversations").click()
        page.get_by_role("link", name="alt", exact=True).click()
        expect(page.get_by_role("img", name="A chart")).to_have_js_property("naturalWidth", 1200)
        expect(page.get_by_role("columnheader")).to_have_count(8)
        assert page.get_by_role("article").evaluate("node => node.scrollWidth") == PHONE["width"]


def test_allow_sends_the_browser_back_with_a_code(slack, page, client):
    slack.world.manifest["oauth_config"]["redirect_urls"] = [f"{slack.url}/"]
    page.goto(f"{slack.authorize_url}?client_id={slack.client_id}&scope=commands&state=s")
    page.get_by_role("button", name="Allow").click()
    page.wait_for_url("**/?code=*&state=s")
    code = page.url.partition("code=")[2].partition("&")[0]
    granted = client.oauth_v2_access(
        client_id=slack.client_id, client_secret=slack.client_secret, code=code
    )
    assert (granted["scope"], granted["team"]["id"]) == ("commands", slack.workspace.id)
