"""The Web API's methods, by name."""

from collections.abc import Callable

from bot.sandbox.api import chat, conversations, files, oauth, users, views
from bot.sandbox.api.call import Call, authenticate
from bot.sandbox.basics import SlackError
from bot.sandbox.blockkit.tree import Json
from bot.sandbox.world import World


def auth_test(call: Call) -> Json:
    workspace, org_wide = call.installation.workspace, call.installation.org_wide
    body = {
        "url": f"{call.world.url}/",
        "team": workspace.name,
        "team_id": workspace.enterprise_id if org_wide else workspace.id,
        "user": call.world.bot_name,
        "user_id": workspace.bot_user_id,
        "bot_id": workspace.bot_id,
        "is_enterprise_install": org_wide,
    }
    return body | ({"enterprise_id": workspace.enterprise_id} if workspace.enterprise_id else {})


def open_connection(world: World, token: str) -> Json:
    if token != world.app_token:
        raise SlackError("not_allowed_token_type" if token in world.tokens else "invalid_auth")
    url = world.sender.transport.socket_url()
    if url is None:
        raise SlackError("socket_mode_not_enabled")
    return {"url": url}


def validate_blocks(call: Call) -> Json:
    if view := call.args.get("view"):
        call.world.audit.check_view(call.method, view, view.get("type"))
    else:
        call.world.audit.check_message(call.method, call["message"])
    return {}


BOT_METHODS: dict[str, Callable[[Call], Json]] = {
    "auth.test": auth_test,
    "blocks.validate": validate_blocks,
    "chat.delete": chat.delete,
    "chat.getPermalink": chat.get_permalink,
    "chat.postEphemeral": chat.post_ephemeral,
    "chat.postMessage": chat.post_message,
    "chat.update": chat.update,
    "conversations.history": conversations.history,
    "conversations.info": conversations.info,
    "conversations.members": conversations.members,
    "conversations.open": conversations.open_direct,
    "files.completeUploadExternal": files.complete_upload,
    "files.delete": files.delete,
    "files.getUploadURLExternal": files.get_upload_url,
    "files.info": files.info,
    "users.info": users.info,
    "views.open": views.open_modal,
    "views.publish": views.publish,
    "views.push": views.push,
    "views.update": views.update,
}


def answer(world: World, method: str, token: str, args: Json) -> Json:
    if method == "oauth.v2.access":
        return oauth.access(world, args)
    if method == "apps.connections.open":
        return open_connection(world, token)
    if method not in BOT_METHODS:
        raise SlackError("unknown_method")
    return BOT_METHODS[method](Call(world, authenticate(world, token), method, args))
