"""Serves the stand-in, on loopback only and to its own page only."""

from wsgiref.types import WSGIApplication

from flask import Flask, Response, abort, request

from bot.sandbox.api.routes import api_routes
from bot.sandbox.page.actions import action_routes
from bot.sandbox.page.routes import page_routes
from bot.sandbox.world import World
from bot.server.http import HttpServer

POLICY = "default-src 'self'; base-uri 'none'; frame-ancestors 'none'"


def web_app(world: World) -> Flask:
    app = Flask(__name__, static_folder="page/static", template_folder="page/templates")
    app.register_blueprint(api_routes(world))
    app.register_blueprint(page_routes(world))
    app.register_blueprint(action_routes(world))

    @app.before_request
    def refuse_other_sites() -> None:
        """Any site open in the person's browser can send requests to loopback."""
        port = world.url.rpartition(":")[2]
        host = request.headers.get("Host")
        if host not in (f"127.0.0.1:{port}", f"localhost:{port}"):
            abort(403, f"The sandbox answers only at {world.url}.")
        if request.headers.get("Origin") not in (None, f"http://{host}"):
            abort(403, "The sandbox answers only its own page.")

    @app.after_request
    def confine(response: Response) -> Response:
        response.headers["Content-Security-Policy"] = POLICY
        response.headers["X-Content-Type-Options"] = "nosniff"
        return response

    return app


class LoopbackServer(HttpServer):
    """The app's own server, on loopback. Port 0 takes a free one."""

    largest_body = 2**30  # It takes uploads too.

    def __init__(self, app: WSGIApplication, port: int = 0, threads: int = 32) -> None:
        super().__init__(app, "127.0.0.1", port, threads)
        self.url = f"http://127.0.0.1:{self.port}"

    def close(self, seconds: float = 0.5) -> None:
        """Soon, since the page always holds a request open."""
        super().close(seconds)
