"""The HTTP routes: Slack's own, and those for probes and metrics."""

from collections.abc import Callable, Iterable
from wsgiref.types import StartResponse, WSGIApplication, WSGIEnvironment

from flask import Flask, Response, abort, jsonify, request
from prometheus_client import CONTENT_TYPE_LATEST, generate_latest
from slack_bolt import App
from slack_bolt.adapter.wsgi import SlackRequestHandler

from bot.slack.manifest import EVENTS_PATH
from bot.slack.services import Services
from bot.store.errors import StoreUnavailable
from bot.turns import taking_a_turn

_PROXY_HEADERS = ("X-Forwarded-For", "Forwarded", "X-Real-IP")


def routes(services: Services, bolt: App | None, not_ready: Callable[[], str]) -> WSGIApplication:
    """`bolt` is None in Socket Mode. `not_ready` gives the reason, if there is one."""
    probes = _probes(services, not_ready)
    if bolt is None:
        return probes
    slack = SlackRequestHandler(bolt, EVENTS_PATH)

    def route(environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
        if not environ.get("PATH_INFO", "").startswith("/slack/"):
            return probes(environ, start_response)
        try:
            with taking_a_turn():
                return slack(environ, start_response)
        except (ValueError, TypeError, AttributeError, KeyError):
            # Bolt parses a body before it checks the signature.
            refusal = Response("That is not a request from Slack.", 400)
        except StoreUnavailable:
            refusal = Response("altbot can't reach its database. Try again in a minute.", 503)
        return refusal(environ, start_response)

    return route


def _probes(services: Services, not_ready: Callable[[], str]) -> Flask:
    app = Flask(__name__, static_folder=None)

    @app.get("/healthz")
    def healthz() -> Response:
        return jsonify(status="ok")

    @app.get("/readyz")
    def readyz() -> tuple[Response, int]:
        """Ready without the store too: calculations still answer, on every replica alike."""
        reason, store = not_ready(), "ok" if services.store.health.ok else "unavailable"
        return jsonify(status=reason or "ok", store=store), 503 if reason else 200

    @app.get("/metrics")
    def metrics() -> Response:
        if any(header in request.headers for header in _PROXY_HEADERS):
            abort(404)
        return Response(
            generate_latest(services.metrics.registry), content_type=CONTENT_TYPE_LATEST
        )

    return app
