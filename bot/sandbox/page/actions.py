"""What a person does on the page. Each action is a form post: `args` as JSON, and any files."""

import json
from collections.abc import Callable

from flask import Blueprint, abort, request
from flask.typing import ResponseReturnValue

from bot.sandbox import interactions
from bot.sandbox.basics import NotPossibleError
from bot.sandbox.blockkit.tree import Json, all_controls, options
from bot.sandbox.model import Message, View
from bot.sandbox.person import Person
from bot.sandbox.screen import Upload, resolve
from bot.sandbox.world import World

GONE = "That is no longer there."


def action_routes(world: World) -> Blueprint:
    routes = Blueprint("actions", __name__)

    @routes.post("/page/<user_id>/<action>")
    def act(user_id: str, action: str) -> ResponseReturnValue:
        person = Person(world, world.user(user_id) or abort(404))
        perform = ACTIONS.get(action) or abort(404)
        try:
            perform(world, person, json.loads(request.form["args"]))
        except NotPossibleError as error:
            return {"error": str(error)}
        return {}

    return routes


def _say(_world: World, person: Person, args: Json) -> None:
    person.type(args["text"], args["channel"], args.get("thread"), _uploads())


def _press(world: World, person: Person, args: Json) -> None:
    place, block, element = _control(person, args)
    option = next((item for item in options(element) if item["value"] == args.get("value")), None)
    interactions.press(world, person.user, place, block, element, option)


def _enter(world: World, person: Person, args: Json) -> None:
    place, block, element = _control(person, args)
    value = resolve(world, person.user, element, _uploads() or args.get("value"))
    interactions.enter(world, person.user, place, block, element, value, args["trigger"])


def _submit(world: World, person: Person, args: Json) -> None:
    interactions.submit(world, _view(person, args))


def _close(world: World, person: Person, args: Json) -> None:
    interactions.close(world, _view(person, args), everything=args["everything"])


def _shortcut(_world: World, person: Person, args: Json) -> None:
    person.shortcut(args["name"], _message(person, args) if "ts" in args else None)


def _open_home(_world: World, person: Person, _args: Json) -> None:
    person.open_home()


def _move_clock(world: World, _person: Person, args: Json) -> None:
    world.clock.advance(max(0, float(args["hours"])) * 3600)


def _dismiss_notice(_world: World, person: Person, _args: Json) -> None:
    person.user.notice = ""


ACTIONS: dict[str, Callable[[World, Person, Json], None]] = {
    "say": _say,
    "press": _press,
    "enter": _enter,
    "submit": _submit,
    "close": _close,
    "shortcut": _shortcut,
    "open-home": _open_home,
    "move-clock": _move_clock,
    "dismiss-notice": _dismiss_notice,
}


def _uploads() -> list[Upload]:
    return [(file.filename or "file", file.read()) for file in request.files.getlist("files")]


def _control(person: Person, args: Json) -> tuple[Message | View, Json, Json]:
    place = _view(person, args) if "view" in args else _message(person, args)
    for block, element in all_controls(place.blocks):
        if (block["block_id"], element["action_id"]) == (args["block_id"], args["action_id"]):
            return place, block, element
    raise NotPossibleError(GONE)


def _message(person: Person, args: Json) -> Message:
    message = person.channel(args["channel"]).messages.get(args["ts"])
    if message is None or message.only_for not in (None, person.id):
        raise NotPossibleError(GONE)
    return message


def _view(person: Person, args: Json) -> View:
    for view in (*person.user.modals[-1:], person.user.home):
        if view and view.id == args["view"]:
            return view
    raise NotPossibleError(GONE)
