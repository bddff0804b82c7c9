"""files.*: the three steps of an upload, and downloads."""

from bot.sandbox import payloads, publishing
from bot.sandbox.api.call import Call, authenticate
from bot.sandbox.basics import SlackError
from bot.sandbox.blockkit.tree import Json
from bot.sandbox.model import Conversation, File
from bot.sandbox.world import World


def get_upload_url(call: Call) -> Json:
    call.need("files:write")
    if call.world.faults.uploads_blocked:
        raise SlackError("file_uploads_disabled")
    workspace = call.installation.workspace
    file = File(
        call["filename"],
        workspace.bot_user_id,
        workspace,
        alt_text=call.args.get("alt_txt", ""),
        ready_at=None,
        length=int(call["length"]),
        given_to_app=True,
    )
    if file.length < 1:
        raise SlackError("invalid_arguments")
    call.world.files[file.id] = file
    return {"file_id": file.id, "upload_url": f"{call.world.url}/upload/v1/{file.id}"}


def upload(world: World, file_id: str, content: bytes) -> None:
    file = world.files.get(file_id)
    if file is None or file.ready_at is not None:
        raise SlackError("file_not_found")
    if len(content) != file.length:
        raise SlackError("length_mismatch")
    file.content = content


def complete_upload(call: Call) -> Json:
    call.need("files:write")
    files = [call.file(entry["id"]) for entry in call["files"]]
    if any(file.ready_at is not None or not file.content for file in files):
        raise SlackError("file_not_found")
    channel, comment = _destination(call), _comment(call)
    for file, entry in zip(files, call["files"], strict=True):
        file.title = entry.get("title") or file.name
        file.ready_at = call.world.clock.now() + call.world.faults.file_delay
    if channel:
        thread_ts = call.args.get("thread_ts")
        publishing.post(call.world, channel, comment, thread_ts=thread_ts, files=files)
    return {"files": [payloads.file(call.world, file) for file in files]}


def info(call: Call) -> Json:
    call.need("files:read")
    return {"file": payloads.file(call.world, call.file(call["file"]))}


def delete(call: Call) -> Json:
    call.need("files:write")
    file = call.file(call["file"])
    for channel in file.shared_in:
        for message in [each for each in channel.messages.values() if file in each.files]:
            publishing.delete(call.world, message)
    del call.world.files[file.id]
    return {}


def download(world: World, token: str, file_id: str) -> File:
    call = Call(world, authenticate(world, token), "download", {})
    call.need("files:read")
    return call.file(file_id)


def _destination(call: Call) -> Conversation | None:
    key = call.args.get("channel_id") or call.args.get("channels")
    channel = call.conversation(key) if key else None
    if channel and not channel.has_bot:
        raise SlackError("not_in_channel")
    return channel


def _comment(call: Call) -> Json:
    text, blocks = call.args.get("initial_comment"), call.args.get("blocks")
    if not (text or blocks):
        return {}
    body = {"text": text} if text else {"blocks": blocks}
    return publishing.accept(call.world, call.installation.workspace, call.method, body)
