"""The HTTP side of what the app calls, where the faults that a test asked for strike."""

import contextlib
import json
from collections.abc import Callable

from flask import Blueprint, Response, jsonify, request

from bot.sandbox.api import files, methods, responses
from bot.sandbox.basics import SlackError
from bot.sandbox.blockkit.tree import Json
from bot.sandbox.world import World

SIGN_IN_PAGE = "<!DOCTYPE html><html><title>Sign in</title><p>Sign in to see this file.</html>"


def api_routes(world: World) -> Blueprint:
    routes = Blueprint("api", __name__)

    @routes.route("/api/<method>", methods=["GET", "POST"])
    def web_api(method: str) -> Response:
        args = _arguments()
        token = _bearer() or args.pop("token", "")

        def work() -> Response:
            response = jsonify({"ok": True} | methods.answer(world, method, token, args))
            if token in world.tokens:
                scopes = world.tokens[token].installation.scopes
                response.headers["x-oauth-scopes"] = ",".join(scopes)
            return response

        return _attempt(world, method, args, work, _api_error)

    @routes.post("/actions/<_team>/<key>")
    def response_url(_team: str, key: str) -> Response:
        body = _arguments()

        def work() -> Response:
            responses.respond(world, key, body)
            return Response("ok")

        return _attempt(world, "response_url", body, work, _plain_error)

    @routes.post("/upload/v1/<file_id>")
    def upload(file_id: str) -> Response:
        content = request.get_data()

        def work() -> Response:
            files.upload(world, file_id, content)
            return Response(f"OK - {len(content)}")

        return _attempt(world, "upload", {"file": file_id}, work, _plain_error)

    @routes.get("/files-pri/<_team>-<file_id>/<path:_name>")
    def download(_team: str, file_id: str, _name: str) -> Response:
        def work() -> Response:
            file = files.download(world, _bearer(), file_id)
            return Response(file.content, content_type=file.mimetype)

        # A failed download is a page for people, with no sign of failure in its status.
        return _attempt(
            world, "download", {"file": file_id}, work, lambda _: Response(SIGN_IN_PAGE)
        )

    return routes


def _attempt(
    world: World,
    method: str,
    args: Json,
    work: Callable[[], Response],
    refusal: Callable[[SlackError], Response],
) -> Response:
    fault = world.faults.take(method)
    world.faults.pause(fault.hang_before)
    with world.lock:
        try:
            if fault.error:
                raise SlackError(fault.error)
            response, code = work(), None
        except SlackError as error:
            response, code = refusal(error), error.code
        world.audit.called(method, args, code)
    if fault.status != 200:
        response.status_code = fault.status
    if fault.retry_after is not None:
        response.headers["Retry-After"] = str(fault.retry_after)
    world.faults.pause(fault.hang_after)
    return response


def _api_error(error: SlackError) -> Response:
    return jsonify({"ok": False, "error": error.code} | error.details)


def _plain_error(error: SlackError) -> Response:
    status = 404 if error.code in ("expired_url", "used_url") else 400
    return Response(error.code, status, content_type="text/plain")


def _bearer() -> str:
    header = request.headers.get("Authorization", "")
    return header.removeprefix("Bearer ") if header.startswith("Bearer ") else ""


def _arguments() -> Json:
    body = request.get_json(silent=True)
    args: Json = request.values.to_dict() | (body if isinstance(body, dict) else {})
    for name in ("blocks", "view", "message", "files"):
        if isinstance(args.get(name), str):
            # What does not parse stays a string, which the validator then names.
            with contextlib.suppress(ValueError):
                args[name] = json.loads(args[name])
    if (client := request.authorization) and client.type == "basic":
        args |= {"client_id": client.username, "client_secret": client.password}
    return args
