"""The check that every request passes before it reaches any route: its host name, or its token."""

import hashlib
import os
import re
import secrets
from ipaddress import ip_address
from typing import Any
from urllib.parse import parse_qsl, urlencode

from tornado.httputil import HTTPMessageDelegate, HTTPServerRequest
from tornado.routing import Router
from tornado.web import Application, RequestHandler

from demolab_widgets.site.errors import CommandError

TOKEN_VARIABLE = "DEMOLAB_TOKEN"
_LETTERS = "abcdefghjkmnpqrstuvwxyz23456789"  # None that a class could misread on a screen.


def choose_token(*, needed: bool) -> str | None:
    """The token in ``DEMOLAB_TOKEN``, or else a new one if one is needed."""
    if given := os.environ.pop(TOKEN_VARIABLE, None):  # Kernels have no need to inherit it.
        if not re.fullmatch(r"[\w-]{12,}", given, re.ASCII):
            raise CommandError(f"{TOKEN_VARIABLE} needs 12 or more letters, digits or hyphens")
        return given
    groups = ("".join(secrets.choice(_LETTERS) for _ in range(4)) for _ in range(3))
    return "-".join(groups) if needed else None


class RequestGuard(Router):
    """Passes on to ``app`` the requests that have the cookie or, with no token, a local host."""

    def __init__(self, app: Application, *, token: str | None, port: int | None) -> None:
        """``port`` is None for a server on a socket file."""
        self.app, self.token = app, token
        self.base_url: str = app.settings["base_url"]
        self.is_behind_proxy = self.base_url != "/" or port is None
        # Browsers send a cookie to every port of a host, so it does not hold the token itself.
        # It is a slow hash of it, so that it still serves after a restart with the same token.
        self.cookie_name, self.cookie_value = f"demolab-{port}", ""
        if token:
            salt = self.cookie_name.encode()
            self.cookie_value = hashlib.pbkdf2_hmac("sha256", token.encode(), salt, 200_000).hex()

    def find_handler(self, request: HTTPServerRequest, **_: Any) -> HTTPMessageDelegate:
        if self._admits(request):
            return self.app.find_handler(request)
        return self.app.get_handler_delegate(request, _TokenPage, {"guard": self})

    def _admits(self, request: HTTPServerRequest) -> bool:
        if self.token is None:
            # Only a proxy has reason to reach us under another host name.
            return self.is_behind_proxy or _is_local(request.host_name)
        if _matches_secret(request.headers.get("Demolab-Token", ""), self.token):
            return True  # A proxy sends this for a learner whom it has already signed in.
        cookie = request.cookies.get(self.cookie_name)
        has_cookie = cookie is not None and _matches_secret(cookie.value, self.cookie_value)
        return has_cookie and "token" not in request.query_arguments


class _TokenPage(RequestHandler):
    """Swaps the right token for a cookie, and refuses any other request."""

    def initialize(self, guard: RequestGuard) -> None:
        self.guard = guard

    def prepare(self) -> None:
        guard, query = self.guard, dict(parse_qsl(self.request.query))
        given = query.pop("token", "").strip()
        self.set_header("Cache-Control", "no-store")
        if guard.token and _matches_secret(given, guard.token):
            name, value = guard.cookie_name, guard.cookie_value
            self.set_cookie(name, value, path=guard.base_url, httponly=True, samesite="Lax")
            path = "/" + self.request.path.lstrip("/\\")  # Two slashes would name another site.
            self.redirect(f"{path}?{urlencode(query)}" if query else path)
        else:
            self.set_status(403)
            if guard.token:
                self.set_header("Demolab-Wants", "token")  # An open page then asks for it.
            page = self.settings["voila_jinja2_env"].get_template("refusal.html")
            self.finish(page.render(wants_token=bool(guard.token), is_wrong=bool(given)))


def _matches_secret(given: str, secret: str) -> bool:
    return secrets.compare_digest(given.encode(errors="replace"), secret.encode())


def _is_local(host: str) -> bool:
    try:
        return ip_address(host.strip("[]")).is_loopback
    except ValueError:
        return host == "localhost"
